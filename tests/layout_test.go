package tests

import (
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var (
	trusted = []string{"internal/core", "unify", "termination", "positivity", "kernel"}
	// pure lists all of Go's library that the trusted base may use: none of it does I/O or is unsafe.
	pure = []string{"cmp", "errors", "iter", "maps", "math", "math/big", "math/bits", "slices", "sort", "strconv", "strings", "sync", "sync/atomic"}

	belowElab = slices.Concat(trusted, []string{"internal/syntax", "internal/diag", "internal/pretty"})
	// mayImport gives what each package, with those inside it, may import of this module.
	// The tools under internal may import anything but the command and the tests.
	mayImport = map[string][]string{
		"internal/core":   nil,
		"unify":           {"internal/core"},
		"termination":     {"internal/core"},
		"positivity":      {"internal/core"},
		"kernel":          trusted,
		"internal/diag":   nil,
		"internal/memory": nil,
		"internal/syntax": {"internal/diag"},
		"internal/pretty": belowElab,
		"elab":            belowElab,
		"stdlib":          nil,
		"modules":         slices.Concat(belowElab, []string{"elab", "stdlib", "internal/atomicfile", "internal/memory"}),
		"cmd/delc":        {"modules", "internal"},
	}
)

const trustedLines = 5000

func under(path string, roots ...string) bool {
	return slices.ContainsFunc(roots, func(root string) bool { return path == root || strings.HasPrefix(path, root+"/") })
}

// forbidden says why the package in dir may not import path, or returns "".
func forbidden(dir, path string) string {
	inner, own := strings.CutPrefix(path, "delc/")
	switch {
	case !own && under(dir, trusted...) && !slices.Contains(pure, path):
		return "the trusted base may only use the pure parts of Go's library"
	case !own:
		return ""
	case under(inner, "cmd", "tests") && !under(dir, "tests"):
		return "nothing lies above the command"
	case dir == "cmd/delc" && under(inner, trusted...):
		return "the command reaches the checker through modules"
	}
	for root, allowed := range mayImport {
		if under(dir, root) && !under(inner, root) && !under(inner, allowed...) {
			return "it is not below " + root
		}
	}
	return ""
}

// goFiles visits the module's Go files other than tests.
func goFiles(t *testing.T, visit func(dir, path string)) {
	t.Helper()
	err := walkSources(func(path string) error {
		if strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go") && !strings.Contains(path, "testdata") {
			visit(strings.TrimPrefix(filepath.ToSlash(filepath.Dir(path)), "../"), path)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestImportRules(t *testing.T) {
	comments := map[string]string{}
	goFiles(t, func(dir, path string) {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly|parser.ParseComments)
		if err != nil {
			t.Fatal(err)
		}
		if file.Name.Name != "main" && !slices.Contains(strings.Split(dir, "/"), "internal") {
			comments[dir] += strings.Join(strings.Fields(file.Doc.Text()), " ")
		}
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			if why := forbidden(dir, imported); why != "" {
				t.Errorf("%s imports %s: %s", path, imported, why)
			}
		}
	})
	for dir, comment := range comments {
		if !strings.Contains(comment, "not a supported interface") {
			t.Errorf("the comment of the package %s must say that it is not a supported interface", dir)
		}
	}
}

func TestImportRulesRefuse(t *testing.T) {
	for _, pair := range [][2]string{
		{"kernel", "unsafe"}, {"kernel", "os"}, {"unify", "fmt"}, {"internal/core", "golang.org/x/sync/errgroup"},
		{"kernel", "delc/elab"}, {"unify", "delc/kernel"}, {"internal/syntax", "delc/internal/core"},
		{"elab", "delc/modules"}, {"modules/internal/unit", "delc/internal/tools/report"},
		{"cmd/delc", "delc/elab"}, {"cmd/delc", "delc/internal/core"}, {"internal/tools/report", "delc/cmd/delc"},
	} {
		if forbidden(pair[0], pair[1]) == "" {
			t.Errorf("%s may import %s", pair[0], pair[1])
		}
	}
}

func TestTrustedBaseIsSmall(t *testing.T) {
	lines := 0
	goFiles(t, func(dir, path string) {
		if !under(dir, trusted...) {
			return
		}
		for _, line := range readLines(t, path) {
			if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "//") {
				lines++
			}
		}
	})
	if t.Logf("%d lines of code", lines); lines == 0 || lines > trustedLines {
		t.Errorf("the trusted base must have at most %d lines of code", trustedLines)
	}
}
