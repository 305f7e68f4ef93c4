package elab

import (
	"sync/atomic"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// Index says what the names of a module mean. Its functions are for one goroutine at a time.
type Index struct {
	Refs  []Ref // in no order; a branch that takes several cases has its names once for each
	Goals []Goal
	Gaps  []Gap

	declared []declared // in source order
}

// declared is one of the module's own names.
type declared struct {
	at     int32
	symbol *Symbol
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
	Span  diag.Span
	Notes []diag.Note // its type and its context, as its error shows them

	e      *elaborator
	meta   *meta
	group  []*core.Global     // of its declaration
	selves map[*core.Var]bool // the local recursive functions
}

// Gap is a case that an elim leaves out.
type Gap struct {
	Elim    diag.Span
	Pattern string // with fresh names for its variables
}

func (x *Index) mark() [3]int {
	if x == nil {
		return [3]int{}
	}
	return [3]int{len(x.Refs), len(x.Goals), len(x.Gaps)}
}

func (x *Index) rewind(mark [3]int) {
	if x != nil {
		x.Refs, x.Goals, x.Gaps = x.Refs[:mark[0]], x.Goals[:mark[1]], x.Gaps[:mark[2]]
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
	if e.index == nil {
		return
	}
	e.index.declared = append(e.index.declared, declared{span.Start, sym})
	if sym.Global != nil {
		e.noteGlobal(span, candidate{target: target{g: sym.Global, con: sym.constructor()}})
		e.index.Refs[len(e.index.Refs)-1].Declares = true
	}
}

func (e *elaborator) noteGoal(n *meta, notes []diag.Note) {
	if e.index != nil {
		e.index.Goals = append(e.index.Goals, Goal{n.span, notes, e, n, e.group, e.selves})
	}
}

// noteGap notes the case in hand, which is rendered as pattern.
func (k *matcher) noteGap(c context, pattern string) {
	if x := k.e.index; x != nil {
		x.Gaps = append(x.Gaps, Gap{k.x.Span(), k.e.withNames(c, pattern, k.subjects)})
	}
}

// before returns the scope that a declaration at the offset sees.
func (x *Index) before(end *Scope, offset int32, stop *atomic.Bool) *Scope {
	s := newScope(end.module, end.fuel, len(x.declared))
	s.interrupt, s.fixities, s.partial, s.library = stop, end.fixities, end.partial, end.library
	for _, imp := range end.imports {
		copied := *imp
		s.imports = append(s.imports, &copied)
	}
	for _, d := range x.declared {
		if d.at < offset {
			s.declare(d.symbol)
		}
	}
	return s
}

// Recheck checks d in place of the declaration that starts at the offset, and changes nothing.
// It returns the outcome of d alone, and whether the kernel has accepted it. r must have an Index.
func (r *Result) Recheck(offset int32, d syntax.Decl, stop *atomic.Bool) (_ *Result, proved bool) {
	scope := r.Index.before(r.Scope, offset, stop)
	cfg := Config{Module: *scope.module, Fuel: scope.fuel, Stop: stop}
	result := &Result{Interface: &Interface{Module: cfg.Module}, Scope: scope, Index: &Index{}}
	k := &moduleChecker{elaborator: newElaborator(scope), cfg: cfg, kernel: newKernelQueue(cfg, false), result: result}
	k.index = result.Index
	switch d := d.(type) {
	case *syntax.Fixity, *syntax.BadDecl:
	case *syntax.Mutual:
		proved = k.declaration(d.Decls)
	default:
		proved = k.declaration([]syntax.Decl{d})
	}
	return result, proved
}
