package elab

import (
	"delc/internal/core"
	"delc/internal/diag"
)

// Index says what the names of a module mean. Its functions are for one goroutine at a time.
type Index struct {
	Refs  []Ref // in no order; a branch that takes several cases has its names once for each
	Goals []Goal
}

// Ref is one occurrence of a name.
type Ref struct {
	Span diag.Span
	// Global is the declaration that it names, or whose constructor or field it names; nil for a variable.
	Global *core.Global
	Con    *core.Constructor
	Field  int       // 1 + the position of the field of Con, or 0
	Binder diag.Span // for a variable, where it is bound
	// Declares is set where a top-level name is declared.
	Declares bool
	Type     func() string
}

// Goal is an open goal.
type Goal struct {
	Span    diag.Span
	Type    string
	Context []string
}

func (x *Index) mark() [2]int {
	if x == nil {
		return [2]int{}
	}
	return [2]int{len(x.Refs), len(x.Goals)}
}

func (x *Index) rewind(mark [2]int) {
	if x != nil {
		x.Refs, x.Goals = x.Refs[:mark[0]], x.Goals[:mark[1]]
	}
}

// lazyType prints a type when it is asked for. It is empty if that runs into a limit.
func (e *elaborator) lazyType(c context, typ func() core.Value) func() string {
	scope := e.m.Scope()
	return func() (text string) {
		defer func() { _ = recover() }()
		e.m.Begin()
		return inScope(e.m, scope, func() string { return e.show(c, typ()) })
	}
}

func (e *elaborator) noteLocal(c context, span diag.Span, l *local) {
	if e.index != nil {
		e.index.Refs = append(e.index.Refs, Ref{Span: span, Binder: l.Span(), Type: e.lazyType(c, func() core.Value { return l.v.Type })})
	}
}

func (e *elaborator) noteGlobal(span diag.Span, cand candidate) {
	if e.index != nil {
		t := cand.target
		e.index.Refs = append(e.index.Refs, Ref{Span: span, Global: t.g, Con: t.con, Field: t.field,
			Type: e.lazyType(context{}, func() core.Value { return e.m.Eval(e.fullType(t), nil) })})
	}
}

func (e *elaborator) noteDeclaration(span diag.Span, sym *Symbol) {
	if e.index != nil && sym.Global != nil {
		e.noteGlobal(span, candidate{target: target{g: sym.Global, con: sym.constructor()}})
		e.index.Refs[len(e.index.Refs)-1].Declares = true
	}
}

func (e *elaborator) noteGoal(n *meta, typ string, context []string) {
	if e.index != nil {
		e.index.Goals = append(e.index.Goals, Goal{n.span, typ, context})
	}
}
