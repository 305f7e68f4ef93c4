package tests

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// TestExamples proves the repository's own package, and compares each example's main with its "// prints:" line.
func TestExamples(t *testing.T) {
	t.Parallel()
	cache := t.TempDir()
	if got := delc(t, "..", cache, "check", "--deny-warnings"); got.Status != 0 {
		t.Fatalf("delc check: exit %d\n%s", got.Status, got.Stderr)
	}
	paths, err := filepath.Glob("../examples/*.del")
	if err != nil || !slices.Contains(paths, filepath.FromSlash("../examples/Main.del")) {
		t.Fatalf("found %q: %v", paths, err)
	}
	for _, path := range paths {
		name := filepath.Base(path)
		t.Run(name, func(t *testing.T) {
			want := ""
			for _, line := range readLines(t, path) {
				if text, ok := strings.CutPrefix(line, "// prints: "); ok {
					want += text + "\n"
				}
			}
			args := []string{"run", filepath.Join("examples", name)}
			if name == "Main.del" {
				args = args[:1]
			}
			got := delc(t, "..", cache, args...)
			if got.Status != 0 || !slices.Equal(strings.Fields(got.Stdout), strings.Fields(want)) {
				t.Errorf("exit %d with %q, want %q\n%s", got.Status, got.Stdout, want, got.Stderr)
			}
		})
	}
}
