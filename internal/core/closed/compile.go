package closed

import (
	"math"
	"slices"

	"delc/internal/core"
)

// nesting is how deep one procedure goes into a term. What lies deeper is a procedure of its own,
// and is searched for its variables: so a low bound would make a long cascade of cases costly.
const nesting = 240

// compiler writes the code of one procedure. A copy of it writes a branch.
type compiler struct {
	*machine
	free   []core.Index // the variables outside the term, which are in the first slots
	locals []slot       // the places of those inside it, the innermost last
	top    int
	end    **instr // where the next instruction goes
}

func (vm *machine) compile(p *proc) {
	c := compiler{machine: vm, free: p.free, top: p.arity, end: &p.code.next}
	t := bodyOf(p.term)
	switch term := p.term.(type) {
	case *core.Global:
		c.enter(term, upTo[slot](p.arity))
	case *core.Fix:
		c.locals = []slot{c.build(vm.partial(p, len(p.free)), upTo[slot](len(p.free)))}
	}
	c.locals = append(c.locals, upTo[slot](p.arity)[len(p.free):]...)
	c.tail(Inside(t), nesting)
	p.code = *p.code.next
}

func (c *compiler) enter(g *core.Global, args []slot) {
	if g.Fast.Op != core.NoOp || c.m.Unfolded != nil {
		c.emit(&instr{op: opEnter, proc: c.procFor(g, nil)}, 0, args)
	}
}

// emit adds an instruction that fills n slots, and returns the first. x has at most one element.
func (c *compiler) emit(in *instr, n int, args []slot, x ...slot) slot {
	if c.m.Tick(); c.top > maxSlots || len(args) > maxSlots {
		panic(stuck{})
	}
	*c.end, c.end, in.top = in, &in.next, slot(c.top)
	in.rest, in.size, in.reads = args[copy(in.first[:], args):], in.size+len(args), slices.Concat(args, x)
	if c.top += n; len(x) > 0 {
		in.x = x[0]
	}
	return in.top
}

func (c *compiler) variable(i core.Index) slot {
	if at := len(c.locals) - 1 - int(i); at >= 0 {
		return c.locals[at]
	}
	return slot(slices.Index(c.free, i-core.Index(len(c.locals))))
}

// captures returns the variables that a procedure for t takes, of the size that are in scope.
// To read a value back, the elaborator may need those that t does not mention too.
func (vm *machine) captures(t core.Term, size int) []core.Index {
	if size > 0 && vm.m.Solver == nil {
		return vm.m.Free(t)
	}
	vm.m.Charge(int64(size))
	return upTo[core.Index](size)
}

// suspend returns t as a procedure, and the slots that it captures.
func (c *compiler) suspend(t core.Term) (*proc, []slot) {
	p := c.procFor(t, c.captures(t, len(c.free)+len(c.locals)))
	args := make([]slot, len(p.free))
	c.m.Charge(int64(len(args)*len(c.free)) / 64)
	for k, i := range p.free {
		args[k] = c.variable(i)
	}
	return p, args
}

func (c *compiler) build(kind word, args []slot) slot {
	if len(args) == 0 {
		return c.emit(&instr{op: opStatic, size: c.static(kind)}, 1, nil)
	}
	return c.emit(&instr{op: opBuild, kind: kind}, 1, args)
}

// Bare returns t without what only gives it a type or a place.
func Bare(t core.Term) core.Term {
	for {
		if ann, ok := t.(*core.Ann); ok {
			t = ann.Term
		} else if app, ok := t.(*core.App); ok && len(app.Args) == 0 {
			t = app.Fun
		} else {
			return t
		}
	}
}

// Inside returns t without the lambdas that it starts with.
func Inside(t core.Term) core.Term {
	for lam, ok := t.(*core.Lam); ok; lam, ok = t.(*core.Lam) {
		t = lam.Body
	}
	return t
}

// callee returns the definition that t calls with just its arguments, or nil.
func (vm *machine) callee(t *core.App) *core.Global {
	if g, ok := Bare(t.Fun).(*core.Global); ok && vm.m.Unfolds(g) && g.Arity == len(t.Args) {
		return g
	}
	return nil
}

// inert reports whether t is left to the general evaluator: a type, a level, a call of what
// does not unfold, or a fix that is frozen or takes no argument.
func (vm *machine) inert(t core.Term) bool {
	switch t := t.(type) {
	case *core.App:
		g, ok := Bare(t.Fun).(*core.Global)
		return ok && !vm.m.Unfolds(g)
	case *core.Fix:
		return core.Lambdas(t.Body) == 0 || vm.m.IsFrozen(&core.FixVal{Fix: t})
	case *core.Pi, *core.Sort, *core.LevelMax, *core.Hole:
		return true
	}
	return false
}

// choice returns t as an elim, if it calls a definition that only chooses among its arguments and
// constants, as && does; or else nil. That elim is not of the source, so it must never become a procedure.
func (vm *machine) choice(t *core.App) *core.Elim {
	g := vm.callee(t)
	if g == nil || g.Fast.Op != core.NoOp {
		return nil
	}
	e, ok := core.Clone(Bare(Inside(g.Body))).(*core.Elim)
	if unused := slices.Clone(t.Args); ok {
		core.Children(e, func(part *core.Term, binders int) {
			if i, isVar := Bare(*part).(core.Index); isVar && binders == 0 && unused[g.Arity-1-int(i)] != nil {
				*part, unused[g.Arity-1-int(i)] = t.Args[g.Arity-1-int(i)], nil
			} else if con, isCon := Bare(*part).(*core.Con); !isCon || len(con.Fields) > 0 {
				e = nil
			}
		})
	}
	return e
}

// tail writes code that ends with the weak head normal form of t.
func (c compiler) tail(t core.Term, depth int) {
	t = Bare(t)
	_, let := t.(*core.Let)
	if _, elim := t.(*core.Elim); depth <= 0 && (let || elim) {
		c.jump(c.suspend(t))
		return
	}
	switch term := t.(type) {
	case *core.Let:
		c.locals = append(slices.Clip(c.locals), c.value(term.Value, c.adviser.When(term, 0), depth-1))
		c.tail(term.Body, depth-1)
	case *core.Elim:
		c.elim(term, depth-1)
	case *core.Proj:
		field := core.Branch{Body: core.Index(term.Con.Fields - 1 - term.Field)}
		c.elim(&core.Elim{Scrut: term.Of, Data: term.Con.Data, Branches: []core.Branch{field}}, depth-1)
	case *core.App:
		if g, e := c.callee(term), c.choice(term); e != nil && depth > 0 {
			c.enter(g, nil)
			c.elim(e, depth-1)
		} else if g != nil {
			c.jump(c.procFor(g, nil), c.arguments(term, depth-1))
		} else {
			c.emit(&instr{op: opApply}, 0, c.arguments(term, depth-1), c.value(term.Fun, Now, depth-1))
		}
	default:
		c.emit(&instr{op: opReturn}, 0, nil, c.value(t, Now, depth))
	}
}

// jump moves the later arguments one by one, so it first copies any that would be overwritten too soon,
// as 0 successors of itself.
func (c *compiler) jump(p *proc, args []slot) {
	for to, from := range args {
		if from >= atOnce && int(from) < to && args[from] != from {
			c.top = max(c.top, len(args))
			args[to] = c.emit(&instr{op: opSuc}, 1, nil, from)
		}
	}
	c.emit(&instr{op: opJump, proc: p}, 0, args)
}

func (c *compiler) elim(t *core.Elim, depth int) {
	in := &instr{op: opMatch, kind: c.constructor(t.Data, 0), n: t.Width, cases: make([]*instr, len(t.Branches))}
	if c.emit(in, 0, nil, c.value(t.Scrut, Now, depth)); t.Data == core.Nat {
		in.op, in.kind = opMatchNat, c.numeral(t.Width)
	}
	for tag, b := range t.Branches {
		inner := *c
		in.cases[tag], in.size = &instr{op: opStuck}, max(in.size, t.Binders(tag))
		inner.end, inner.locals = &in.cases[tag], slices.Clip(c.locals)
		for range t.Binders(tag) {
			inner.locals, inner.top = append(inner.locals, slot(inner.top)), inner.top+1
		}
		if b.Body != nil {
			inner.tail(b.Body, depth)
		}
	}
	copy(in.few[:], in.cases)
}

// arguments makes the arguments of a call that is about to be entered.
func (c *compiler) arguments(t *core.App, depth int) (args []slot) {
	for i, arg := range t.Args {
		args = append(args, c.value(arg, c.adviser.When(t, i), depth))
	}
	return args
}

// value returns a slot that holds t.
func (c *compiler) value(t core.Term, when Urgency, depth int) slot {
	t = Bare(t)
	var p *proc
	var args []slot
	switch term := t.(type) {
	case core.Index:
		return c.variable(term)
	case *core.Global:
		return c.emit(&instr{op: opStatic, size: c.global(term)}, 1, nil)
	case *core.Num:
		if term.Base == nil {
			return c.build(c.numeral(term.N), nil)
		} else if depth > 0 {
			return c.emit(&instr{op: opSuc, n: term.N}, 1, nil, c.value(term.Base, min(when, IfCheap), depth-1))
		}
	case *core.Con:
		if depth > 0 {
			for _, field := range term.Fields {
				args = append(args, c.value(field, min(when, IfCheap), depth-1))
			}
			return c.build(c.constructor(term.Con.Data, term.Con.Tag), args)
		}
	case *core.App:
		computed := func(t core.Term) bool { _, ok := Bare(t).(core.Index); return !ok }
		if g := c.callee(term); g != nil && depth > 0 && (when == Now && c.choice(term) == nil || !slices.ContainsFunc(term.Args, computed)) {
			p, args = c.procFor(g, nil), c.arguments(term, depth-1)
		}
	}
	if args == nil {
		p, args = c.suspend(t)
	}
	switch {
	case c.inert(t):
		return c.build(c.newShape(shape{size: len(args), proc: &proc{term: t, free: p.free}}), args)
	case p.arity > len(args):
		return c.build(c.partial(p, len(args)), args)
	case when == Now:
		return c.emit(&instr{op: opCall, proc: p}, 1, args)
	case when >= 0 && when <= math.MaxInt32 && int(c.variable(core.Index(when))) < c.top: // advice may name a variable that is in no slot
		return c.emit(&instr{op: opIfNeeded, proc: p, kind: p.thunk}, 1, args, c.variable(core.Index(when)))
	case when == Later:
		return c.emit(&instr{op: opGuess, kind: p.thunk, skip: math.MaxInt64}, 1, args)
	}
	return c.emit(&instr{op: opGuess, proc: p, kind: p.thunk}, 1, args)
}
