package scope_test

import (
	"slices"
	"testing"

	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/syntax"
)

// module returns an interface with a definition for each name.
func module(name string, names ...string) *scope.Interface {
	i := &scope.Interface{Module: core.Module{Name: name}}
	for _, n := range names {
		i.Symbols = append(i.Symbols, &scope.Symbol{Name: n, Global: &core.Global{Module: &i.Module, Name: n}})
	}
	return i
}

func importing(imports ...scope.Reexport) *scope.Scope {
	s := scope.New(&core.Module{Name: "Main"}, scope.DefaultFuel, 0)
	for _, r := range imports {
		s.Import(&scope.Import{Reexport: r, Name: r.From.Module.Name}, false)
	}
	return s
}

func TestWhatAnImportBrings(t *testing.T) {
	a := module("A", "x", "y")
	passing := module("B")
	passing.Reexports = []scope.Reexport{{From: a, Hiding: true, Names: []string{"y"}}}
	for _, c := range []struct {
		line scope.Reexport
		want []string
	}{
		{scope.Reexport{From: a}, []string{"x", "y", "A.x", "A.y"}},
		{scope.Reexport{From: a, Only: true, Names: []string{"x"}}, []string{"x", "A.x", "A.y"}},
		{scope.Reexport{From: a, Hiding: true, Names: []string{"x"}}, []string{"y", "A.x", "A.y"}},
		{scope.Reexport{From: a, As: "T"}, []string{"T.x"}},
		{scope.Reexport{From: passing}, []string{"x", "A.x", "A.y", "B.x"}},
	} {
		s := importing(c.line)
		got := slices.DeleteFunc([]string{"x", "y", "A.x", "A.y", "B.x", "T.x"}, func(name string) bool { return s.Lookup(name) == nil })
		if !slices.Equal(got, c.want) {
			t.Errorf("%+v brings %v, want %v", c.line, got, c.want)
		}
	}
}

func TestOnlyImportsThatServeAreUsed(t *testing.T) {
	s := importing(scope.Reexport{From: module("A", "x")}, scope.Reexport{From: module("B", "x")})
	n := s.Entry("x")
	if len(n.Symbols) != 2 {
		t.Fatalf("x has %d meanings", len(n.Symbols))
	}
	if s.NoteUse(n, n.Symbols[1]); len(s.Unused()) != 1 || s.Unused()[0].Name != "A" {
		t.Errorf("unused: %v", s.Unused())
	}
}

func TestMarksReachThroughPrivateImports(t *testing.T) {
	deep, middle := module("Deep", "law"), module("Middle")
	mark := scope.Mark{Role: scope.Simp, Symbol: deep.Symbols[0]}
	deep.Beyond = func() ([]*scope.Interface, []scope.Mark) { return nil, []scope.Mark{mark} }
	middle.Beyond = func() ([]*scope.Interface, []scope.Mark) { return []*scope.Interface{deep, deep}, []scope.Mark{mark} }
	s := importing(scope.Reexport{From: middle})
	if got := s.Marked(scope.Simp); !slices.Equal(got, deep.Symbols) || s.Lookup("law") != nil || s.Marked(scope.Trans) != nil {
		t.Errorf("marked: %v; in scope: %v", got, s.Lookup("law"))
	}
	if s.UseModule(deep.Module); len(s.Unused()) != 0 {
		t.Error("the import that leads to the mark is unused")
	}
}

func TestAssociativitiesAreTheParsers(t *testing.T) {
	if scope.Left != scope.Assoc(syntax.Left) || scope.Right != scope.Assoc(syntax.Right) || scope.NonAssoc != scope.Assoc(syntax.NonAssoc) {
		t.Error("one is converted to the other by its number")
	}
}
