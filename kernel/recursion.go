package kernel

import (
	"slices"

	"delc/internal/core"
	"delc/termination"
)

// function is a node of the call graph: a member of the group, or a fix.
// The parameters of a fix are those of the function around it, and then its own.
type function struct {
	id      int
	name    string
	fix     *core.Fix
	params  []core.Value // at first, the captured ones
	settled bool
	called  bool
}

func (c *checker) newFunction(name string, captured []core.Value) *function {
	c.created++
	return &function{id: c.created, name: name, params: captured}
}

// call records an occurrence of callee, if that is a function whose termination is open.
// args are the values of t.Args.
func (c *checker) call(callee *function, t *core.App, args []core.Value, env *core.Env) {
	if callee == nil || callee.settled {
		return
	}
	callee.called = true
	if len(callee.params) > 0 {
		args = slices.Concat(callee.params, args)
	}
	arcs := termination.Arcs(c.m, c.caller.params, args, c.matches)
	c.calls = append(c.calls, termination.Call{From: c.caller.id, To: callee.id, Arcs: arcs})
	c.places = append(c.places, Call{Decl: c.decl, Pos: t.Pos, Caller: c.caller.name, Callee: callee.name,
		Env: env, Params: c.caller.params, Captured: len(callee.params), Args: t.Args, Arcs: arcs})
}

// enter records the occurrence of a fix that is not applied. If it is the caller's result,
// the arguments that it takes are the caller's next ones; else they are unknown.
func (c *checker) enter(fix *function, env *core.Env, tail bool, arity int) {
	c.call(fix, &core.App{}, nil, env)
	if tail && !fix.settled {
		last := &c.calls[len(c.calls)-1]
		for i := range arity {
			at := int32(len(fix.params) + i)
			last.Arcs = append(last.Arcs, termination.Arc{From: at, To: at, Size: termination.Equal})
		}
	}
}

// endLet counts a fix that a let names and never uses as an occurrence too.
func (c *checker) endLet(fix *function, env *core.Env) {
	if fix != nil && !fix.called {
		c.call(fix, &core.App{}, nil, env)
	}
}

// checkFix implements rule Fix.
//
//	Γ, f : A ⊢ t ⇐ A    the calls terminate
//	----------------------------------------
//	           Γ ⊢ fix f. t ⇐ A
//
// If it calls nothing outside itself that is open, it is settled here. If it does, it stays
// frozen until the function that it calls is settled.
func (c *checker) checkFix(t *core.Fix, want core.Value, env *core.Env) *function {
	c.survey(t, want, env)
	outer, calls, pending := c.caller, len(c.calls), len(c.pending)
	fn := c.newFunction(t.Name, outer.params)
	inner, self := env.Bind(t.Name, want, nil)
	if c.local == nil {
		c.local, c.frozen = map[*core.Var]*function{}, map[*core.Fix]int{}
		if !c.advisory {
			c.m.Frozen = func(fix *core.FixVal) bool { return c.frozen[fix.Fix] > 0 }
		}
	}
	fn.fix, c.local[self], c.caller = t, fn, *fn
	c.pending = append(c.pending, fn)
	c.frozen[t]++
	c.check(t.Body, want, inner, true)
	c.caller = outer

	for _, call := range c.calls[calls:] {
		if call.To < fn.id {
			return fn
		}
	}
	c.settle(calls)
	for _, done := range c.pending[pending:] {
		done.settled = true
		c.frozen[done.fix]--
	}
	c.pending = c.pending[:pending]
	return fn
}

// settle checks the termination of the calls from the given one on, and forgets them.
func (c *checker) settle(first int) {
	if i := termination.Check(c.m, c.calls[first:]); i >= 0 {
		call := &c.places[first+i]
		panic(&Error{Code: Termination, Message: "a recursive call may not terminate",
			Decl: call.Decl, Pos: call.Pos, Call: call})
	}
	c.calls, c.places = c.calls[:first], c.places[:first]
}
