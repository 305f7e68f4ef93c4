// Guards takes out each guard of the trusted base in turn, and shows that a test then fails.
// Run it from the root of the repository, as go run ./scripts/guards.
//
// It builds the tests once, from an overlay in which every guard has a switch, and then runs them
// for each switch. It fails if a guard survives that redundant.txt does not account for.
package main

import (
	"cmp"
	_ "embed"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

//go:embed redundant.txt
var redundantText string

var trusted = []string{"internal/core", "unify", "termination", "positivity", "kernel"}

// suite is a package's tests, or some of them.
type suite struct{ dir, flag string }

var (
	quick = []suite{{"kernel", "-test.skip=TestDepth|TestMutation"}, {"termination", "-rapid.shrinktime=0"}, {"internal/core", "-rapid.shrinktime=0"}}
	deep  = []suite{{"kernel", "-test.run=TestDepth"}}
)

// switchFile is added to internal/core. Without its guard a test may run away, and is then ended.
const switchFile = `package core

import (
	"os"
	"runtime/metrics"
	"strconv"
	"time"
)

var guardOff, _ = strconv.Atoi(os.Getenv("GUARD_OFF"))

func GuardOff(n int) bool { return n == guardOff }

func init() {
	go func() {
		memory := []metrics.Sample{{Name: "/memory/classes/total:bytes"}}
		for range time.Tick(50 * time.Millisecond) {
			if metrics.Read(memory); memory[0].Value.Uint64() > 2<<30 {
				panic("out of memory")
			}
		}
	}()
}
`

func main() {
	only := flag.String("only", "", "take out only the guards whose function or text has this in it")
	list := flag.Bool("list", false, "list the guards, and run nothing")
	flag.Parse()
	if err := run(*only, *list); err != nil {
		fmt.Fprintln(os.Stderr, "guards:", err)
		os.Exit(1)
	}
}

func run(only string, list bool) error {
	scratch, err := os.MkdirTemp("", "guards")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	guards, err := writeOverlay(scratch)
	if err != nil {
		return err
	}
	if list {
		for _, g := range guards {
			fmt.Printf("%s: %s\n", g.at, g.name)
		}
		return nil
	}
	if err := build(scratch); err != nil {
		return err
	}
	if failure := firstFailure(scratch, 0, slices.Concat(quick, deep)); failure != "" {
		return fmt.Errorf("%s fails with every guard in place", failure)
	}
	redundant := strings.Split(redundantText, "\n")
	var caught, excused, survivors int
	for i, g := range guards {
		if !strings.Contains(g.name, only) {
			continue
		}
		suites := quick
		if g.shape == sameStack {
			suites = deep
		}
		verdict := firstFailure(scratch, i+1, suites)
		switch {
		case verdict != "":
			caught++
		case slices.Contains(redundant, g.name):
			verdict, excused = "redundant", excused+1
		default:
			verdict, survivors = "SURVIVES", survivors+1
		}
		fmt.Printf("%s:%d\t%s\t%s\n", g.at.Filename, g.at.Line, g.name, verdict)
	}
	fmt.Printf("%d caught by a test, %d redundant, %d survive\n", caught, excused, survivors)
	if survivors > 0 {
		return errors.New("some guards have no test")
	}
	return nil
}

// writeOverlay writes the trusted base with its switches. The switch of guards[i] is i+1.
func writeOverlay(scratch string) (guards []guard, err error) {
	overlay := map[string]string{}
	write := func(path, text string) {
		overlay[path] = filepath.Join(scratch, strings.ReplaceAll(filepath.ToSlash(path), "/", "-"))
		err = errors.Join(err, os.WriteFile(overlay[path], []byte(text), 0o600))
	}
	write("internal/core/guard_switch.go", switchFile)
	for _, dir := range trusted {
		paths, _ := filepath.Glob(filepath.Join(dir, "*.go"))
		if len(paths) == 0 {
			return nil, fmt.Errorf("there is no %s here: run this from the root of the repository", dir)
		}
		for _, path := range paths {
			if strings.HasSuffix(path, "_test.go") {
				continue
			}
			text, found, err := find(path)
			if err != nil {
				return nil, err
			}
			write(path, withSwitches(string(text), found, len(guards)+1))
			guards = append(guards, found...)
		}
	}
	index, jsonErr := json.Marshal(map[string]any{"Replace": overlay})
	return guards, errors.Join(err, jsonErr, os.WriteFile(filepath.Join(scratch, "overlay.json"), index, 0o600))
}

// withSwitches wraps each guard in its shape. An outer guard comes before those inside it.
func withSwitches(text string, guards []guard, first int) string {
	type insertion struct {
		at, order int
		text      string
	}
	var insertions []insertion
	for i, g := range guards {
		off := fmt.Sprintf("guardIsOff(%d)", first+i)
		insertions = append(insertions,
			insertion{g.start, i + 1, strings.ReplaceAll(g.shape.before, "%s", off)},
			insertion{g.end, -i - 1, strings.ReplaceAll(g.shape.after, "%s", off)})
	}
	slices.SortFunc(insertions, func(a, b insertion) int { return cmp.Or(b.at-a.at, b.order-a.order) })
	for _, in := range insertions {
		text = text[:in.at] + in.text + text[in.at:]
	}
	if strings.Contains(text, "\npackage core\n") || strings.HasPrefix(text, "package core\n") {
		return strings.ReplaceAll(text, "guardIsOff", "GuardOff")
	}
	return strings.ReplaceAll(text, "guardIsOff", "core.GuardOff")
}

func binary(scratch, dir string) string { return filepath.Join(scratch, filepath.Base(dir)+".test") }

func build(scratch string) error {
	for _, s := range quick {
		cmd := exec.Command("go", "test", "-c", "-vet=off", "-overlay", filepath.Join(scratch, "overlay.json"), "-o", binary(scratch, s.dir), "./"+s.dir)
		if out, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("building the tests of %s: %w\n%s", s.dir, err, out)
		}
	}
	return nil
}

// firstFailure runs the suites with one switch thrown, and returns the test that fails, or "".
func firstFailure(scratch string, off int, suites []suite) string {
	for _, s := range suites {
		cmd := exec.Command(binary(scratch, s.dir), s.flag, "-test.v", "-test.failfast", "-test.timeout=2m")
		cmd.Dir, cmd.Env = s.dir, append(os.Environ(), fmt.Sprint("GUARD_OFF=", off))
		out, err := cmd.CombinedOutput()
		if err == nil {
			continue
		}
		if started := regexp.MustCompile(`(?m)^=== RUN +(\S+)`).FindAllSubmatch(out, -1); started != nil {
			return string(started[len(started)-1][1])
		}
		return s.dir + " (" + err.Error() + ")"
	}
	return ""
}
