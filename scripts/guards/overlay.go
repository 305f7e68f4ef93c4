package main

import (
	"cmp"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

//go:embed switches.go.txt
var switches string

// writeOverlay writes the trusted base with its switches, and returns the guards. The switch of guards[i] is i+1.
func writeOverlay(scratch string) (guards []guard, err error) {
	overlay := map[string]string{}
	write := func(path, text string) {
		overlay[path] = filepath.Join(scratch, strings.ReplaceAll(filepath.ToSlash(path), "/", "-"))
		err = errors.Join(err, os.WriteFile(overlay[path], []byte(text), 0o600))
	}
	write("internal/core/guard_switches.go", switches)
	for _, dir := range trusted {
		paths, _ := filepath.Glob(filepath.Join(dir, "*.go"))
		if len(paths) == 0 {
			return nil, fmt.Errorf("there is no %s here: run this from the root of the repository", dir)
		}
		prefix := "core."
		if dir == "internal/core" {
			prefix = ""
		}
		for _, path := range paths {
			if strings.HasSuffix(path, "_test.go") {
				continue
			}
			text, err := os.ReadFile(path)
			if err != nil {
				return nil, err
			}
			found, err := find(path, text)
			if err != nil {
				return nil, err
			}
			write(path, withSwitches(string(text), prefix, found, len(guards)+1))
			guards = append(guards, found...)
		}
	}
	index, jsonErr := json.Marshal(map[string]any{"Replace": overlay})
	return guards, errors.Join(err, jsonErr, os.WriteFile(filepath.Join(scratch, "overlay.json"), index, 0o600))
}

// withSwitches wraps each guard in its switch, numbered from first.
func withSwitches(text, prefix string, guards []guard, first int) string {
	type insertion struct {
		at, order int
		text      string
	}
	var insertions []insertion
	for i, g := range guards {
		insertions = append(insertions,
			insertion{g.at.Offset, i + 1, fmt.Sprintf(g.before, prefix, first+i)}, insertion{g.end, -i - 1, g.after})
	}
	slices.SortFunc(insertions, func(a, b insertion) int { return cmp.Or(b.at-a.at, b.order-a.order) })
	for _, in := range insertions {
		text = text[:in.at] + in.text + text[in.at:]
	}
	return text
}
