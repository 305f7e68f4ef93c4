package elab

import (
	"cmp"
	"fmt"
	"slices"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// elim elaborates case analysis. Scrutinees that are no variables are bound by lets around it.
func (e *elaborator) elim(c context, x *syntax.Elim, want core.Value) core.Term {
	for _, b := range x.Branches {
		if len(b.Patterns) != len(x.Scrutinees) {
			return e.errorTerm(c, diag.Pattern, b.Patterns[0].Span().To(b.Patterns[len(b.Patterns)-1].Span()),
				fmt.Sprintf("this branch has %s, for %s", count(len(b.Patterns), "pattern"), count(len(x.Scrutinees), "term")))
		}
	}
	if x.With.Name != "" {
		return e.with(c, x, want)
	}
	var result core.Term
	slot := &result
	subjects := make([]*subject, len(x.Scrutinees))
	for i, scrutinee := range x.Scrutinees {
		subjects[i] = e.scrutinee(c, scrutinee)
		if s := subjects[i]; s.v == nil {
			if c = c.with(&local{Ident: ident("", scrutinee.Span()), scrut: s.value}); len(subjects) > 1 {
				c, slot = e.letSubject(c, s, slot)
			}
		}
	}
	*slot = e.matchWhenKnown(c, x, subjects, want)
	return result
}

func (e *elaborator) scrutinee(c context, x syntax.Expr) *subject {
	s := e.subjects.new()
	s.expr = x
	s.term, s.typ = e.infer(c, x)
	if e.m.Open(s.typ) == core.Value(core.LevelType) {
		e.errorf(diag.Universe, x.Span(), "a level cannot be matched", levelRule)
		s.term, s.typ = e.broken(c)
	}
	s.value = e.m.Lazy(s.term, c.env)
	if i, ok := s.term.(core.Index); ok {
		s.v = c.env.At(i).(*core.Var)
	} else {
		s.term = e.typed(c, s.term, s.typ)
	}
	return s
}

// letSubject fills slot with a let for a scrutinee, and returns the context and the slot of its body.
func (e *elaborator) letSubject(c context, s *subject, slot *core.Term) (context, *core.Term) {
	let := &core.Let{Name: "scrutinee", Value: s.term}
	c, s.v = c.hidden("", s.typ, s.value)
	*slot = let
	return c, &let.Body
}

func (e *elaborator) matchWhenKnown(c context, x *syntax.Elim, subjects []*subject, want core.Value) core.Term {
	try := func(force bool) core.Term {
		if !force && e.wait(e.unsolvedIn(want)) {
			return nil
		}
		return e.match(c, x, subjects, want, force)
	}
	if t := try(false); t != nil {
		return t
	}
	forced := false // once it has been told to go ahead, it waits only for its scrutinees
	return e.postpone(c, x.Span(), want, structureTier, func(force bool) core.Term {
		forced = forced || force
		return try(forced)
	}, func() bool {
		for _, s := range subjects {
			if blocker(e.m.Force(s.typ)) != nil {
				e.errorf(diag.Unsolved, s.expr.Span(), "cannot infer the type of this term, so it cannot be matched",
					hint("give it, as in `(term : Type)`"))
				return true
			}
		}
		return false
	})
}

// match compiles the patterns, and then elaborates each body with what its branch has learnt.
// It returns nil to wait.
func (e *elaborator) match(c context, x *syntax.Elim, subjects []*subject, want core.Value, force bool) core.Term {
	m := e.m
	k := &matcher{e: e, x: x, want: want, force: force, subjects: subjects}
	var result core.Term
	outer, inner, slot := c, c, &result
	if s := subjects[0]; s.v == nil && k.namesWhole(c, s) {
		named := *s
		inner, slot = e.letSubject(c, &named, slot)
		k.subjects = []*subject{&named}
	}
	rows, tests := make([]row, len(x.Branches)), make([]test, len(x.Branches)*len(subjects))
	for i, b := range x.Branches {
		rows[i], tests = row{branch: i, tests: tests[:len(subjects)]}, tests[len(subjects):]
		for j, p := range b.Patterns {
			rows[i].tests[j] = test{k.subjects[j], p}
		}
	}
	if !k.stopped {
		k.compile(inner, rows, slot)
	}
	if k.waiting {
		return nil
	}
	if k.stopped {
		return e.brokenTerm(outer)
	}
	if k.missing != nil {
		k.reportMissing(outer)
	}
	slices.SortStableFunc(k.leaves, func(a, b leaf) int { return cmp.Compare(a.branch, b.branch) })
	scope, reached := m.Scope(), 0
	for i, l := range k.leaves {
		for ; reached < l.branch; reached++ {
			e.unreachable(x, reached)
		}
		reached = l.branch + 1
		m.Enter(l.scope)
		*l.slot = e.check(e.bindPatterns(l.c, l.binds), x.Branches[l.branch].Body, want)
		if i == 0 && blocker(m.Force(want)) != nil {
			e.applyDefaults(lenientTier) // the first branch gives the type
		}
	}
	m.Enter(scope)
	for ; reached < len(x.Branches); reached++ {
		e.unreachable(x, reached)
	}
	return result
}

// namesWhole reports whether the only scrutinee needs a variable: it does unless it is split at once, and never named.
func (k *matcher) namesWhole(c context, s *subject) bool {
	for i, b := range k.x.Branches {
		switch unparen(b.Patterns[0]).(type) {
		case *syntax.Name, *syntax.Wild:
			if p := k.read(c, b.Patterns[0], s); p.con == nil && (i == 0 || p.name.Name != "") {
				return true
			}
		}
	}
	return false
}

func (e *elaborator) bindPatterns(c context, b *binding) context {
	if b == nil {
		return c
	}
	for other := b.next; other != nil; other = other.next {
		if other.name.Name == b.name.Name {
			span := b.name.Span()
			if other.name.Start > span.Start {
				span = other.name.Span()
			}
			e.errorf(diag.Pattern, span, fmt.Sprintf("`%s` is bound twice in this branch", b.name.Name),
				hint("a pattern cannot ask for two parts to be equal; name one of them `_`"))
		}
	}
	return e.alias(e.bindPatterns(c, b.next), b.name, b.s.v)
}

// unreachable warns of a branch that is dropped. What it leaves unfinished still counts.
func (e *elaborator) unreachable(x *syntax.Elim, i int) {
	b := x.Branches[i]
	d := diag.Diagnostic{Severity: diag.Warning, Code: diag.Unreachable, Message: "this branch is never taken",
		Span:  b.Patterns[0].Span().To(b.Patterns[len(b.Patterns)-1].Span()),
		Notes: []diag.Note{hint("the types rule it out, or an earlier branch takes all its cases; it is not checked")}}
	if _, isIf := b.Patterns[0].(*truth); isIf {
		d.Span, d.Notes = b.Span(), []diag.Note{hint("the value of the condition is known here; this branch is not checked")}
	}
	for _, earlier := range x.Branches[:i] {
		if name, ok := earlier.Patterns[0].(*syntax.Name); ok && len(earlier.Patterns) == 1 &&
			!slices.ContainsFunc(e.scope.entry(name.Name).symbols, isConstructor) {
			d.Notes = []diag.Note{hint("`%s`, in an earlier branch, is no constructor: it is a variable, which matches everything", name.Name)}
		}
	}
	e.report(d)
	syntax.Inspect(b.Body, func(part syntax.Expr) bool {
		switch part.(type) {
		case *syntax.Goal:
			e.errorf(diag.Hole, part.Span(), "open goal, in a branch that is never taken", hint("remove the branch"))
		case *syntax.Undef:
			e.admissions = append(e.admissions, Admission{In: e.decl.Name, Span: part.Span()})
		}
		return true
	})
}
