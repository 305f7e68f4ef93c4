package closed

import (
	"slices"

	"delc/internal/core"
)

// nesting is how deep one procedure goes into a term. What lies deeper is a procedure of its own.
const nesting = 48

// urgency says when a term is computed. Every function is total, so it changes only the cost.
type urgency uint8

const (
	later   urgency = iota // when it is needed
	ifCheap                // at once if a few calls finish it
	now                    // at once, since it is sure to be needed
)

// noOperand is the first static, which nothing reads.
const noOperand = ^0

// compiler writes the code of one procedure. A copy of it writes a branch.
type compiler struct {
	*machine
	free   []core.Index // the variables outside the term, which are in the first slots
	locals []int        // the operands of those inside it, the innermost last
	top    int
	end    **instr // where the next instruction goes
}

func (vm *machine) compile(p *proc) {
	c := compiler{machine: vm, free: p.free, top: p.arity, end: &p.code}
	t := bodyOf(p.term)
	switch term := p.term.(type) {
	case *core.Global:
		if term.Fast.Op != core.NoOp || vm.m.Unfolded != nil {
			c.emit(&instr{op: opEnter, proc: p, x: noOperand, args: upTo[int](p.arity)}, 0)
		}
	case *core.Fix:
		c.locals = []int{c.build(vm.partial(p, len(p.free)), upTo[int](len(p.free)))}
	}
	for slot := len(p.free); slot < p.arity; slot++ {
		t, c.locals = t.(*core.Lam).Body, append(c.locals, slot)
	}
	c.tail(t, nesting)
}

// emit adds an instruction that fills n slots, and returns the first.
func (c *compiler) emit(in *instr, n int) int {
	c.m.Tick()
	*c.end, c.end, in.top = in, &in.next, c.top
	c.top += n
	c.widest = max(c.widest, c.top, len(in.args))
	return in.top
}

func (c *compiler) variable(i core.Index) int {
	if at := len(c.locals) - 1 - int(i); at >= 0 {
		return c.locals[at]
	}
	return slices.Index(c.free, i-core.Index(len(c.locals)))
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

// suspend returns t as a procedure, and the operands that it captures.
func (c *compiler) suspend(t core.Term) (*proc, []int) {
	p := c.procFor(t, c.captures(t, len(c.free)+len(c.locals)))
	args := make([]int, len(p.free))
	c.m.Charge(int64(len(args)*len(c.free)) / 64)
	for k, i := range p.free {
		args[k] = c.variable(i)
	}
	return p, args
}

func (c *compiler) build(kind word, args []int) int {
	if len(args) == 0 {
		return c.static(kind)
	}
	return c.emit(&instr{op: opBuild, kind: kind, x: noOperand, args: args}, 1)
}

// bare returns t without what only gives it a type or a place.
func bare(t core.Term) core.Term {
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

// callee returns the definition that t calls with just its arguments, or nil.
func (vm *machine) callee(t *core.App) *core.Global {
	if g, ok := bare(t.Fun).(*core.Global); ok && vm.m.Unfolds(g) && g.Arity == len(t.Args) {
		return g
	}
	return nil
}

// inert reports whether t is left to the general evaluator: a type, a level, a call of what
// does not unfold, or a fix that is frozen or takes no argument.
func (vm *machine) inert(t core.Term) bool {
	switch t := t.(type) {
	case *core.App:
		g, ok := bare(t.Fun).(*core.Global)
		return ok && !vm.m.Unfolds(g)
	case *core.Fix:
		return core.Lambdas(t.Body) == 0 || vm.m.IsFrozen(&core.FixVal{Fix: t})
	case *core.Pi, *core.Sort, *core.LevelMax, *core.Hole:
		return true
	}
	return false
}

// tail writes code that ends with the weak head normal form of t.
func (c compiler) tail(t core.Term, depth int) {
	t = bare(t)
	_, let := t.(*core.Let)
	if _, elim := t.(*core.Elim); depth <= 0 && (let || elim) {
		c.jump(c.suspend(t))
		return
	}
	switch term := t.(type) {
	case *core.Let:
		c.locals = append(slices.Clip(c.locals), c.value(term.Value, c.urgencyIn(term.Body, 0, false), depth-1))
		c.tail(term.Body, depth-1)
	case *core.Elim:
		c.elim(term, depth-1)
	case *core.Proj:
		field := core.Branch{Body: core.Index(term.Con.Fields - 1 - term.Field)}
		c.elim(&core.Elim{Scrut: term.Of, Data: term.Con.Data, Branches: []core.Branch{field}}, depth-1)
	case *core.App:
		if g := c.callee(term); g != nil {
			c.jump(c.procFor(g, nil), c.arguments(g, term.Args, depth-1))
		} else {
			c.emit(&instr{op: opApply, x: c.value(term.Fun, now, depth-1), args: c.arguments(&core.Global{}, term.Args, depth-1)}, 0)
		}
	default:
		c.emit(&instr{op: opReturn, x: c.value(t, now, depth)}, 0)
	}
}

func (c *compiler) jump(p *proc, args []int) {
	in := &instr{op: opJump, proc: p, x: noOperand, args: args}
	for to, from := range args {
		if from >= 0 && from < to && args[from] != from {
			in.op = opSwapJump
		}
	}
	c.emit(in, 0)
}

func (c *compiler) elim(t *core.Elim, depth int) {
	in := &instr{op: opMatch, x: c.value(t.Scrut, now, depth), kind: c.constructor(t.Data, 0), n: t.Width, cases: make([]branch, len(t.Branches))}
	if c.emit(in, 0); t.Data == core.Nat {
		in.op, in.kind = opMatchNat, c.numeral(t.Width)
	}
	for tag, b := range t.Branches {
		inner := *c
		in.cases[tag] = branch{t.Binders(tag), &instr{op: opStuck, x: noOperand}}
		inner.end, inner.locals = &in.cases[tag].body, slices.Clip(c.locals)
		for range t.Binders(tag) {
			inner.locals, inner.top = append(inner.locals, inner.top), inner.top+1
		}
		if b.Body != nil {
			inner.tail(b.Body, depth)
		}
	}
}

// urgencyIn says when to compute the variable i of t. If t is a case analysis, and spares is set, it
// may be there to spare the variable, as && is: so it waits if some branch does not mention it.
func (vm *machine) urgencyIn(t core.Term, i int, spares bool) urgency {
	e, ok := bare(t).(*core.Elim)
	if ok && bare(e.Scrut) == core.Index(i) {
		return now
	}
	for tag := 0; ok && spares && tag < len(e.Branches); tag++ {
		if body := e.Branches[tag].Body; body != nil && !slices.Contains(vm.m.Free(body), core.Index(i+e.Binders(tag))) {
			return later
		}
	}
	return ifCheap
}

// arguments makes the arguments of a call that is about to be entered, of g if that has a body.
func (c *compiler) arguments(g *core.Global, terms []core.Term, depth int) (args []int) {
	body := g.Body
	for lam, ok := body.(*core.Lam); ok; lam, ok = body.(*core.Lam) {
		body = lam.Body
	}
	for i, t := range terms {
		args = append(args, c.value(t, c.urgencyIn(body, len(terms)-1-i, !g.Rec), depth))
	}
	return args
}

// value returns an operand for t.
func (c *compiler) value(t core.Term, when urgency, depth int) int {
	t = bare(t)
	var p *proc
	var args []int
	switch term := t.(type) {
	case core.Index:
		return c.variable(term)
	case *core.Global:
		return c.global(term)
	case *core.Num:
		if term.Base == nil {
			return c.static(c.numeral(term.N))
		} else if depth > 0 {
			return c.emit(&instr{op: opSuc, n: term.N, x: c.value(term.Base, min(when, ifCheap), depth-1)}, 1)
		}
	case *core.Con:
		if depth > 0 {
			for _, field := range term.Fields {
				args = append(args, c.value(field, min(when, ifCheap), depth-1))
			}
			return c.build(c.constructor(term.Con.Data, term.Con.Tag), args)
		}
	case *core.App:
		computed := func(t core.Term) bool { _, ok := bare(t).(core.Index); return !ok }
		if g := c.callee(term); g != nil && depth > 0 && (when == now || !slices.ContainsFunc(term.Args, computed)) {
			p, args = c.procFor(g, nil), c.arguments(g, term.Args, depth-1)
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
	case when == later:
		return c.build(p.thunk, append([]int{noOperand}, args...))
	case when == ifCheap:
		return c.emit(&instr{op: opGuess, proc: p, kind: p.thunk, x: noOperand, args: args}, 1)
	}
	return c.emit(&instr{op: opCall, proc: p, x: noOperand, args: args}, 1)
}
