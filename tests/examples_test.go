package tests

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// TestExamples runs, as a case, each example that says what it prints.
func TestExamples(t *testing.T) {
	paths, err := filepath.Glob("../examples/*.del")
	paths = slices.DeleteFunc(paths, func(path string) bool {
		return !slices.ContainsFunc(readLines(t, path), func(line string) bool {
			return strings.HasPrefix(line, "// prints: ")
		})
	})
	if err != nil || len(paths) == 0 {
		t.Fatalf("found %d examples: %v", len(paths), err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			runCase(t, path, false)
		})
	}
}
