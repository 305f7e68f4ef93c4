package tests

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/txtar"
)

// update has the tests rewrite their golden files, as it does the scripts.
var update = flag.Bool("update", os.Getenv("DELC_UPDATE") != "", "rewrite the golden files")

var (
	heading     = regexp.MustCompile(`(?m)^\S+: (?:error|warning)\[([a-z]+)\]`)
	countedName = regexp.MustCompile(`_x(\d)\.del$`)
	// innards matches what no message may show: a numbered metavariable or index, an auxiliary name, a Go value.
	innards = regexp.MustCompile(`[?#@_]\d|\w\.(aux|undef)|scrutinee|the term\b.*:=|%!|0x[0-9a-f]{6}`)
)

// TestMistakes pins what a learner is told. Each file of mistakes/CODE.txtar is a program with one
// mistake, and must give one diagnostic, of that code; NAME_x2.del makes its mistake twice.
// The messages are in CODE.golden, which go test ./tests -run Mistakes -update rewrites.
func TestMistakes(t *testing.T) {
	cache := t.TempDir()
	files, err := filepath.Glob("mistakes/*")
	if err != nil || len(files) == 0 {
		t.Fatalf("found no mistakes: %v", err)
	}
	for _, file := range files {
		stem := strings.TrimSuffix(file, filepath.Ext(file))
		archive, err := txtar.ParseFile(stem + ".txtar")
		if err != nil {
			t.Errorf("%s is an orphan: %v", file, err)
		}
		if err != nil || filepath.Ext(file) != ".txtar" {
			continue
		}
		t.Run(filepath.Base(stem), func(t *testing.T) {
			t.Parallel()
			var got strings.Builder
			for _, program := range archive.Files {
				got.WriteString(runMistake(t, cache, filepath.Base(stem), program) + "\n")
			}
			compareGolden(t, stem+".golden", got.String())
		})
	}
}

// runMistake returns the diagnostics of a program, without the summary.
func runMistake(t *testing.T, cache, code string, program txtar.File) string {
	dir, args := t.TempDir(), []string{"check"}
	writeFiles(t, dir, map[string]string{program.Name: string(program.Data)})
	_, marks := readMarks(t, dir)
	if program.Name != "dep.toml" {
		args = append(args, program.Name)
	}
	text := delc(t, dir, cache, append(args, strings.Fields(strings.Join(marks["flags"], " "))...)...).Stderr
	text = text[:strings.LastIndexByte(strings.TrimSpace(text), '\n')+1]

	want := 1
	if n := countedName.FindStringSubmatch(program.Name); n != nil {
		want, _ = strconv.Atoi(n[1])
	}
	var codes []string
	for _, h := range heading.FindAllStringSubmatch(text, -1) {
		codes = append(codes, h[1])
	}
	if fmt.Sprint(codes) != fmt.Sprint(strings.Fields(strings.Repeat(code+" ", want))) {
		t.Errorf("%s gives %v, want %d of %s", program.Name, codes, want, code)
	}
	if shown := innards.FindString(quoteLine.ReplaceAllString(text, "")); shown != "" {
		t.Errorf("%s shows %q", program.Name, shown)
	}
	return text
}

func compareGolden(t *testing.T, path, got string) {
	t.Helper()
	if *update {
		if err := os.WriteFile(path, []byte(got), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if diff := cmp.Diff(readLines(t, path), strings.Split(got, "\n")); diff != "" {
		t.Errorf("%s (-golden +got); read it, and accept it with -update:\n%s", path, diff)
	}
}
