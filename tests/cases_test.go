package tests

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// TestCases runs each .del file, and each folder with a dep.toml, under cases. A case's
// comments (with # in dep.toml) say what must happen:
//
//	// error: CODE[|CODE]   such an error lies between here and the next blank line, and none lies outside
//	// says: TEXT           a diagnostic contains TEXT, apart from the source that it quotes
//	// prints: TEXT         delc run prints this, white space aside; without it, delc check is run
//	// flags: ARGS          further arguments
//	// exit: N              the exit status; by default 1 if an error is marked, and else 0
//
// Each case runs before it is cached, again after, and on one core with no cache, to the same output.
// The second kernel must accept each case that is proved. The short form has only the first run.
func TestCases(t *testing.T) {
	found := 0
	err := filepath.WalkDir("cases", func(path string, d fs.DirEntry, err error) error {
		_, missing := os.Stat(filepath.Join(path, "dep.toml"))
		if err != nil || missing != nil && filepath.Ext(path) != ".del" {
			return err
		}
		found++
		t.Run(strings.TrimPrefix(filepath.ToSlash(path), "cases/"), func(t *testing.T) {
			t.Parallel()
			runCase(t, path, d.IsDir())
		})
		if d.IsDir() {
			return fs.SkipDir
		}
		return nil
	})
	if err != nil || found == 0 {
		t.Fatalf("found %d cases: %v", found, err)
	}
}

var (
	markLine  = regexp.MustCompile(`^\s*(?://|#) (error|says|prints|flags|exit): (.*?)\s*$`)
	errorLine = regexp.MustCompile(`(?m)^(.+?):(\d+):\d+: error\[([a-z-]+)\]`)
	quoteLine = regexp.MustCompile(`(?m)^\s*\d+ \|.*$`)
)

// paragraph is a range of lines in which an error is expected.
type paragraph struct {
	file        string
	first, last int
	codes       []string
}

func readMarks(t *testing.T, root string) (paragraphs []paragraph, marks map[string][]string) {
	marks = map[string][]string{}
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() {
			return err
		}
		lines := append(readLines(t, filepath.Join(root, name)), "")
		for i, line := range lines {
			mark := markLine.FindStringSubmatch(line)
			if mark == nil {
				continue
			}
			marks[mark[1]] = append(marks[mark[1]], mark[2])
			if mark[1] == "error" {
				length := slices.IndexFunc(lines[i:], func(l string) bool { return strings.TrimSpace(l) == "" })
				paragraphs = append(paragraphs, paragraph{name, i + 1, i + length, strings.Split(mark[2], "|")})
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return paragraphs, marks
}

func runCase(t *testing.T, path string, isPackage bool) {
	root, cache := t.TempDir(), filepath.Join(binDir, "cases-cache") // shared, so that Std is checked once
	args := []string{"check"}
	if !isPackage {
		writeFiles(t, root, map[string]string{filepath.Base(path): strings.Join(readLines(t, path), "\n")})
		args = append(args, filepath.Base(path))
	} else if err := os.CopyFS(root, os.DirFS(path)); err != nil {
		t.Fatal(err)
	}
	paragraphs, marks := readMarks(t, root)
	if marks["prints"] != nil {
		args[0] = "run"
	}
	args = append(args, strings.Fields(strings.Join(marks["flags"], " "))...)
	got := delc(t, root, cache, args...)
	defer func() {
		if t.Failed() {
			t.Logf("delc %s\n%s", strings.Join(args, " "), got.Stderr)
		}
	}()

	status := min(len(paragraphs), 1)
	if marks["exit"] != nil {
		status, _ = strconv.Atoi(marks["exit"][0])
	}
	if got.Status != status {
		t.Errorf("exit %d, want %d", got.Status, status)
	}
	if marks["exit"] == nil || len(paragraphs) > 0 {
		matchErrors(t, got.Stderr, paragraphs)
	}
	for _, text := range marks["says"] {
		if !strings.Contains(quoteLine.ReplaceAllString(got.Stderr, ""), text) {
			t.Errorf("does not say %q", text)
		}
	}
	if want := strings.Join(marks["prints"], " "); !slices.Equal(strings.Fields(got.Stdout), strings.Fields(want)) {
		t.Errorf("printed %q, want %q", got.Stdout, want)
	}
	if testing.Short() {
		return
	}
	afresh := []string{"--no-cache", "-j", "1"}
	if args[0] == "check" {
		afresh = append(afresh, "--recheck")
	} else if status == 0 {
		if again := delc(t, root, cache, slices.Concat([]string{"check", "--recheck"}, args[1:])...); again.Status != 0 {
			t.Errorf("the second kernel does not accept it:\n%s", again.Stderr)
		}
	}
	for _, more := range [][]string{nil, afresh} {
		if diff := cmp.Diff(got, delc(t, root, cache, append(args, more...)...)); diff != "" {
			t.Errorf("run again with %q (-first +second):\n%s", more, diff)
		}
	}
}

func matchErrors(t *testing.T, stderr string, paragraphs []paragraph) {
	met := make([]bool, len(paragraphs))
	for _, e := range errorLine.FindAllStringSubmatch(stderr, -1) {
		line, _ := strconv.Atoi(e[2])
		marked := false
		for i, p := range paragraphs {
			if p.file == filepath.ToSlash(e[1]) && p.first <= line && line <= p.last {
				marked, met[i] = true, met[i] || slices.Contains(p.codes, e[3])
			}
		}
		if !marked {
			t.Errorf("unexpected: %s", e[0])
		}
	}
	for i, p := range paragraphs {
		if !met[i] {
			t.Errorf("%s:%d: no error[%s]", p.file, p.first, strings.Join(p.codes, "|"))
		}
	}
}
