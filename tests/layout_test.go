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

	belowElab = slices.Concat(trusted, []string{"internal/terms", "internal/strictness", "internal/syntax", "internal/diag", "internal/pretty"})
	wording   = []string{"internal/diag", "internal/pretty"}
	// The floors of the elaborator, each with all that is below it. Those up to forSolvers know no syntax.
	belowMeta  = slices.Concat(trusted, []string{"internal/terms", "internal/strictness", "elab/internal/slab"})
	forSolvers = slices.Concat(belowMeta, []string{"elab/internal/meta", "elab/scope"})
	forText    = slices.Concat(forSolvers, wording, []string{"internal/syntax", "elab/internal/message", "elab/internal/instance"})
	forForms   = slices.Concat(forText, []string{"elab/internal/resolve"})
	// The engine stands on the elaborator, and each other package of modules on the engine alone.
	belowEngine = slices.Concat(belowElab, []string{"elab", "stdlib", "internal/atomicfile", "internal/memory", "modules/internal"})
	aboveEngine = slices.Concat(belowEngine, []string{"modules/engine"})
	// mayImport gives what each package, with those inside it, may import of this module.
	// The tools under internal may import anything but the command and the tests.
	mayImport = map[string][]string{
		"internal/core":          nil,
		"unify":                  {"internal/core"},
		"termination":            {"internal/core"},
		"positivity":             {"internal/core"},
		"kernel":                 trusted,
		"internal/terms":         {"internal/core"},
		"internal/strictness":    {"internal/core"},
		"internal/diag":          nil,
		"internal/memory":        nil,
		"internal/syntax":        {"internal/diag"},
		"internal/pretty":        belowElab,
		"elab":                   belowElab,
		"elab/scope":             {"internal/core"},
		"elab/internal/slab":     nil,
		"elab/internal/meta":     belowMeta,
		"elab/internal/instance": forSolvers,
		"elab/internal/solver":   slices.Concat(forSolvers, []string{"elab/internal/instance"}),
		"elab/internal/message":  forText,
		"elab/internal/resolve":  forText,
		"elab/internal/match":    forForms,
		"elab/internal/rewrite":  slices.Concat(forForms, []string{"elab/internal/match"}),
		"elab/internal":          slices.Concat(belowElab, []string{"elab/scope"}),
		"stdlib":                 nil,
		"modules":                slices.Concat(belowEngine, []string{secondKernel}),
		"modules/internal":       belowEngine,
		"modules/engine":         belowEngine,
		"modules/evidence":       slices.Concat(aboveEngine, []string{secondKernel}),
		"modules/bazel":          aboveEngine,
		"modules/packages":       aboveEngine,
		"modules/browse":         aboveEngine,
		secondKernel:             nil,
		"cmd/delc-recheck":       {secondKernel},
		"cmd/delc":               {"modules", "internal"},
	}
)

const (
	trustedLines = 5000

	secondKernel      = "internal/recheck"
	secondKernelLines = 2500
)

func under(path string, roots ...string) bool {
	return slices.ContainsFunc(roots, func(root string) bool { return path == root || strings.HasPrefix(path, root+"/") })
}

// forbidden says why the package in dir may not import path, or returns "".
func forbidden(dir, path string) string {
	inner, own := strings.CutPrefix(path, "delc/")
	switch {
	case !own && under(dir, trusted...) && !slices.Contains(pure, path):
		return "the trusted base may only use the pure parts of Go's library"
	case !own && under(dir, secondKernel, "cmd/delc-recheck") && (strings.Contains(path, ".") || path == "unsafe" || path == "C"):
		return "the second kernel may only use the safe parts of Go's library"
	case !own:
		return ""
	case under(inner, "cmd", "tests") && !under(dir, "tests"):
		return "nothing lies above the command"
	case dir == "elab/internal/elabtest" || dir == "elab/internal/solver/solvertest": // only tests import them
		return ""
	case inner == "elab/query" && under(dir, "elab"):
		return "questions are asked of the elaborator from above"
	case dir == "modules/internal/modtest": // only tests import it
		return ""
	case dir == "modules" && inner != "modules/engine":
		return "the entry point offers the engine, and nothing that only tools use"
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
		{"elab", "delc/modules"}, {"modules/engine", "delc/modules/evidence"}, {"modules/browse", "delc/modules/bazel"},
		{"modules/internal/unit", "delc/modules/engine"}, {"modules", "delc/modules/browse"}, {"modules/internal/unit", "delc/internal/tools/report"},
		{"elab/internal/meta", "delc/internal/syntax"}, {"elab/internal/meta/build", "delc/internal/diag"}, {"elab/scope", "delc/internal/syntax"},
		{"elab/internal/solver/arith", "delc/internal/syntax"}, {"elab/internal/message", "delc/elab/internal/resolve"},
		{"elab/internal/match", "delc/elab/internal/term"}, {"elab/internal/term", "delc/elab"}, {"elab", "delc/elab/query"},
		{secondKernel, "delc/internal/core"}, {secondKernel, "delc/modules/internal/codec"}, {secondKernel, "unsafe"}, {"kernel", "delc/" + secondKernel},
		{"cmd/delc-recheck", "delc/internal/diag"}, {"cmd/delc-recheck", "github.com/spf13/cobra"},
		{"cmd/delc", "delc/elab"}, {"cmd/delc", "delc/internal/core"}, {"internal/tools/report", "delc/cmd/delc"},
	} {
		if forbidden(pair[0], pair[1]) == "" {
			t.Errorf("%s may import %s", pair[0], pair[1])
		}
	}
}

// requireSmall counts the lines of the packages that are neither blank nor comments.
func requireSmall(t *testing.T, most int, packages ...string) {
	t.Helper()
	lines := 0
	goFiles(t, func(dir, path string) {
		if !under(dir, packages...) {
			return
		}
		for _, line := range readLines(t, path) {
			if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "//") {
				lines++
			}
		}
	})
	if t.Logf("%d lines of code", lines); lines == 0 || lines > most {
		t.Errorf("%v must have at most %d lines of code", packages, most)
	}
}

func TestTrustedBaseIsSmall(t *testing.T)  { requireSmall(t, trustedLines, trusted...) }
func TestSecondKernelIsSmall(t *testing.T) { requireSmall(t, secondKernelLines, secondKernel) }

// packageLines is the most that a package may have, with its comments and without its tests.
const packageLines = 3000

func TestPackagesAreSmall(t *testing.T) {
	lines := map[string]int{}
	goFiles(t, func(dir, path string) { lines[dir] += len(readLines(t, path)) })
	delete(lines, "internal/syntax") // the grammar is one job
	for dir, n := range lines {
		if n > packageLines {
			t.Errorf("%s has %d lines; split it", dir, n)
		}
	}
}
