package resolve

import (
	"sync/atomic"

	"delc/elab/internal/meta"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
)

// Index says what the names of a module mean. Its functions are for one goroutine at a time.
type Index struct {
	Refs   []Ref // in no order; a branch that takes several cases has its names once for each
	Goals  []OpenGoal
	Gaps   []Gap
	Solved []Solved

	declared []declared // in source order
}

// declared is one of the module's own names or marks.
type declared struct {
	at     int32
	symbol *scope.Symbol
	mark   *scope.Mark // in place of symbol
}

// Ref is one occurrence of a name.
type Ref struct {
	Span diag.Span
	// Global is the declaration that it names, or whose constructor or field it names; nil for a variable.
	Global *core.Global
	Con    *core.Constructor
	Field  int       // 1 + the position of the field of Con, or 0
	Binder diag.Span // for a variable, where it is bound
	// As is the name that an import has given the declaration in place of its own, or "".
	As string
	// Declares is set where a top-level name is declared.
	Declares bool
	Type     func() string
}

// OpenGoal is an open goal.
type OpenGoal struct {
	Span  diag.Span
	Notes []diag.Note // its type and its context, as its error shows them
	Goal  *diag.Goal  // the same, as data

	// The rest is for the package query, which goes on computing where the goal stands.
	State   *meta.State
	Scope   *scope.Scope
	Unknown *meta.Unknown
	Group   []*core.Global     // of its declaration
	Selves  map[*core.Var]bool // the local recursive functions
}

// Gap is a case that an elim leaves out.
type Gap struct {
	Elim    diag.Span
	Pattern string // with fresh names for its variables
}

// Solved is a goal that a solver has proved.
type Solved struct {
	Span               diag.Span // of the solver's name
	Solver             string
	Lemmas, Hypotheses []string // that its proof uses
}

// Mark is how long the lists of an Index are.
type Mark struct{ refs, goals, gaps, solved int }

// Mark returns the point to which Rewind can go back. x may be nil.
func (x *Index) Mark() Mark {
	if x == nil {
		return Mark{}
	}
	return Mark{len(x.Refs), len(x.Goals), len(x.Gaps), len(x.Solved)}
}

// Rewind drops what was noted after mark.
func (x *Index) Rewind(mark Mark) {
	if x != nil {
		x.Refs, x.Goals, x.Gaps = x.Refs[:mark.refs], x.Goals[:mark.goals], x.Gaps[:mark.gaps]
		x.Solved = x.Solved[:mark.solved]
	}
}

// lazyType prints a type when it is asked for. It is empty if that runs into a limit.
func (e *Resolver) lazyType(c meta.Context, typ func() core.Value) func() string {
	learnt, block := e.M.Scope(), e.Scope.Block
	return func() (text string) {
		defer func(outer *scope.Block) { _, e.Scope.Block = recover(), outer }(e.Scope.Block)
		e.Scope.Block = block
		e.M.Begin()
		return meta.InScope(e.M, learnt, func() string { return e.Show(c, typ()) })
	}
}

// NoteLocal notes that the name at span is a variable.
func (e *Resolver) NoteLocal(c meta.Context, span diag.Span, l *meta.Local) {
	if e.Index != nil {
		e.Index.Refs = append(e.Index.Refs, Ref{Span: span, Binder: l.At, Type: e.lazyType(c, func() core.Value { return l.Var.Type })})
	}
}

// NoteGlobal notes that the name at span means cand.
func (e *Resolver) NoteGlobal(span diag.Span, cand scope.Candidate) {
	if e.Index != nil {
		e.Index.Refs = append(e.Index.Refs, Ref{Span: span, Global: cand.Global, Con: cand.Con, Field: cand.Field, As: cand.Alias(),
			Type: e.lazyType(meta.Context{}, func() core.Value { return e.M.Eval(e.FullType(cand.Target), nil) })})
	}
}

// NoteDeclaration notes where sym is declared.
func (e *Resolver) NoteDeclaration(span diag.Span, sym *scope.Symbol) {
	if e.Index == nil {
		return
	}
	e.Index.declared = append(e.Index.declared, declared{at: span.Start, symbol: sym})
	if sym.Global != nil {
		e.NoteGlobal(span, scope.Candidate{Target: sym.Target()})
		e.Index.Refs[len(e.Index.Refs)-1].Declares = true
	}
}

// Mark gives a declaration a role, from span on.
func (e *Resolver) Mark(span diag.Span, mark scope.Mark) {
	if e.Scope.Mark(mark); e.Index != nil {
		e.Index.declared = append(e.Index.declared, declared{at: span.Start, mark: &mark})
	}
}

// NoteGoal notes an open goal, with what its error shows.
func (e *Resolver) NoteGoal(n *meta.Unknown, notes []diag.Note, goal *diag.Goal) {
	if e.Index != nil {
		top := e.Scope
		if top.Block != nil { // it will have ended by the time of any question
			inside := *top
			top = &inside
		}
		e.Index.Goals = append(e.Index.Goals, OpenGoal{n.At, notes, goal, e.State, top, n, e.Group, e.Selves})
	}
}

// Before returns the scope that a declaration at the offset sees, given that at the end of the module.
func (x *Index) Before(end *scope.Scope, offset int32, stop *atomic.Bool) *scope.Scope {
	s := end.Emptied()
	s.StopWhen(stop)
	for _, d := range x.declared {
		switch {
		case d.at >= offset:
		case d.mark != nil:
			s.Mark(*d.mark)
		default:
			s.Declare(d.symbol)
		}
	}
	return s
}
