package match

import (
	"cmp"
	"fmt"
	"slices"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/resolve"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// Elim elaborates case analysis that has no Misfit and no `with`.
func (e *Matcher) Elim(c meta.Context, x *syntax.Elim, want core.Value) core.Term {
	var result core.Term
	c, subjects, slot := e.Scrutinees(c, x, &result)
	*slot = e.MatchWhenKnown(c, x, subjects, want)
	return result
}

// Scrutinees elaborates the terms that x matches. If there are several, it fills slot with lets for
// those that are no variables. It returns the context and the slot of the match itself.
func (e *Matcher) Scrutinees(c meta.Context, x *syntax.Elim, slot *core.Term) (meta.Context, []*Subject, *core.Term) {
	subjects := e.parts.Make(len(x.Scrutinees))
	for i, scrutinee := range x.Scrutinees {
		subjects[i] = e.scrutinee(c, scrutinee)
		if s := subjects[i]; s.Var == nil || s.Var.Def != nil {
			note := &meta.Local{At: scrutinee.Span(), Scrut: s.Value}
			if isWritten(x) {
				note.Source = x
			}
			if c = c.With(note); s.Var == nil && len(subjects) > 1 {
				c, slot = e.LetSubject(c, s, slot)
			}
		}
	}
	return c, subjects, slot
}

// tupleLet is the pattern of `let (a, b) := t in u`.
type tupleLet struct{ syntax.Expr }

// Destructuring returns a let with a pattern as an elim.
func Destructuring(x *syntax.LetPattern) *syntax.Elim {
	return &syntax.Elim{Loc: x.Loc, Scrutinees: []syntax.Expr{x.Value}, Branches: []syntax.Branch{
		{Loc: syntax.Loc(x.Pattern.Span()), Patterns: []syntax.Expr{&tupleLet{x.Pattern}}, Body: x.Body}}}
}

// isWritten reports whether x stands in the source as an elim, and not as an if or a let.
func isWritten(x *syntax.Elim) bool {
	if len(x.Branches) > 0 {
		switch x.Branches[0].Patterns[0].(type) {
		case *truth, *tupleLet:
			return false
		}
	}
	return true
}

// Misfit reports a branch that has too few patterns or too many, if there is one.
func (e *Matcher) Misfit(x *syntax.Elim) bool {
	for _, b := range x.Branches {
		if len(b.Patterns) != len(x.Scrutinees) {
			e.Errorf(diag.Pattern, b.Patterns[0].Span().To(b.Patterns[len(b.Patterns)-1].Span()),
				fmt.Sprintf("this branch has %s, for %s", message.Count(len(b.Patterns), "pattern"), message.Count(len(x.Scrutinees), "term")))
			return true
		}
	}
	return false
}

func (e *Matcher) scrutinee(c meta.Context, x syntax.Expr) *Subject {
	s := e.subjects.New()
	s.Expr = x
	s.Term, s.Type = e.Infer(c, x)
	if e.M.Open(s.Type) == core.Value(core.LevelType) {
		e.Errorf(diag.Universe, x.Span(), "a level cannot be matched", message.LevelRule)
		s.Term, s.Type = e.Broken(c)
	}
	s.Value = e.M.Lazy(s.Term, c.Env)
	if i, ok := s.Term.(core.Index); ok {
		s.Var = c.Env.At(i).(*core.Var)
	} else {
		s.Term = e.Typed(c, s.Term, s.Type)
	}
	return s
}

// LetSubject fills slot with a let for a scrutinee, and returns the context and the slot of its body.
func (e *Matcher) LetSubject(c meta.Context, s *Subject, slot *core.Term) (meta.Context, *core.Term) {
	let := &core.Let{Name: "scrutinee", Value: s.Term}
	c, s.Var = c.Hidden("", s.Type, s.Value)
	*slot = let
	return c, &let.Body
}

// MatchWhenKnown matches subjects against the branches of x, once the types that it needs are known.
func (e *Matcher) MatchWhenKnown(c meta.Context, x *syntax.Elim, subjects []*Subject, want core.Value) core.Term {
	try := func(force bool) core.Term {
		if !force && e.Wait(e.UnsolvedIn(want)) {
			return nil
		}
		return e.match(c, x, subjects, want, force)
	}
	if t := try(false); t != nil {
		return t
	}
	forced := false // once it has been told to go ahead, it waits only for its scrutinees
	return e.Postpone(c, x.Span(), want, meta.StructureTier, func(force bool) core.Term {
		forced = forced || force
		return try(forced)
	}, func() bool {
		for _, s := range subjects {
			if meta.Blocker(e.M.Force(s.Type)) != nil {
				e.Errorf(diag.Unsolved, s.Expr.Span(), "cannot infer the type of this term, so it cannot be matched",
					message.Hint("give it, as in `(term : Type)`"))
				return true
			}
		}
		return false
	})
}

// match compiles the patterns, and then elaborates each body with what its branch has learnt.
// It returns nil to wait.
func (e *Matcher) match(c meta.Context, x *syntax.Elim, subjects []*Subject, want core.Value, force bool) core.Term {
	m := e.M
	defer e.giveBack(e.compilers.Mark(), len(e.alts))
	k := e.compilers.New()
	*k = compiler{e: e, x: x, want: want, force: force, subjects: subjects, bodies: x.Branches, scope: m.Scope()}
	var result core.Term
	outer, inner, slot := c, c, &result
	if len(x.Branches) == 1 {
		if let, ok := x.Branches[0].Patterns[0].(*tupleLet); ok {
			k.opening, k.x = true, &syntax.Elim{Loc: x.Loc, Branches: []syntax.Branch{{Patterns: []syntax.Expr{let.Expr}}}}
		}
	}
	if s := subjects[0]; s.Var == nil && k.namesWhole(c, s) {
		named := *s
		inner, slot = e.LetSubject(c, &named, slot)
		k.subjects = []*Subject{&named}
	}
	k.around, k.usage, k.leaves = inner, e.usages.Make(len(x.Branches)), e.leaves.Make(len(x.Branches))[:0]
	if !k.stopped {
		k.compile(inner, k.rows(), slot)
	}
	if k.again && !k.stopped {
		inner, slot = k.hoist(inner, slot)
		k.compile(inner, k.rows(), slot)
	}
	if k.waiting {
		return nil
	}
	if k.stopped {
		return e.BrokenTerm(outer)
	}
	if k.missing != nil {
		k.reportMissing(outer)
	}
	slices.SortStableFunc(k.leaves, func(a, b leaf) int { return cmp.Compare(a.branch, b.branch) })
	for i, l := range k.leaves {
		m.Enter(l.scope)
		*l.slot = e.Check(e.bindPatterns(l.c, l.binds), x.Branches[l.branch].Body, want)
		if i == 0 && meta.Blocker(m.Force(want)) != nil {
			e.ApplyDefaults(meta.LenientTier) // the first branch gives the type
		}
	}
	m.Enter(k.scope)
	for i, u := range k.usage {
		if u.leaves == 0 {
			e.unreachable(x, i)
		}
	}
	return result
}

func (e *Matcher) giveBack(compilers uint, alts int) {
	e.compilers.Rewind(compilers)
	e.alts = e.alts[:alts]
}

// rows returns the branches, with nothing matched yet.
func (k *compiler) rows() []row {
	n := len(k.subjects)
	rows, tests := k.e.rowLists.Make(len(k.x.Branches)), k.e.tests.Make(len(k.x.Branches)*n)
	for i, b := range k.x.Branches {
		rows[i], tests = row{branch: i, tests: tests[:n]}, tests[n:]
		for j, p := range b.Patterns {
			rows[i].tests[j] = test{k.subjects[j], p}
		}
	}
	return rows
}

// namesWhole reports whether the only scrutinee needs a variable: it does unless it is split at once, and never named.
func (k *compiler) namesWhole(c meta.Context, s *Subject) bool {
	for i, b := range k.x.Branches {
		switch resolve.Unparen(b.Patterns[0]).(type) {
		case *syntax.Name, *syntax.Wild:
			if p := k.read(c, b.Patterns[0], s); p.con == nil && (i == 0 || p.name.Name != "") {
				return true
			}
		}
	}
	return false
}

func (e *Matcher) bindPatterns(c meta.Context, b *binding) meta.Context {
	var uses map[string]int // of each name, if there are so many that comparing all pairs would be slow
	for n, each := 0, b; each != nil && uses == nil; n, each = n+1, each.next {
		if n == manyBindings {
			uses = map[string]int{}
			for each := b; each != nil; each = each.next {
				uses[each.name.Name]++
			}
		}
	}
	return e.bindEach(c, b, uses)
}

const manyBindings = 16

func (e *Matcher) bindEach(c meta.Context, b *binding, uses map[string]int) meta.Context {
	if b == nil {
		return c
	}
	for other := b.next; other != nil && (uses == nil || uses[b.name.Name] > 1); other = other.next {
		if other.name.Name == b.name.Name {
			span := b.name.Span()
			if other.name.Start > span.Start {
				span = other.name.Span()
			}
			e.Errorf(diag.Pattern, span, fmt.Sprintf("`%s` is bound twice in this branch", b.name.Name),
				message.Hint("a pattern cannot ask for two parts to be equal; name one of them `_`"))
		}
	}
	return e.Alias(e.bindEach(c, b.next, uses), b.name, b.s.Var)
}

// unreachable warns of a branch that is dropped. What it leaves unfinished still counts.
func (e *Matcher) unreachable(x *syntax.Elim, i int) {
	b := x.Branches[i]
	d := diag.Diagnostic{Severity: diag.Warning, Code: diag.Unreachable, Message: "this branch is never taken",
		Span:  b.Patterns[0].Span().To(b.Patterns[len(b.Patterns)-1].Span()),
		Notes: []diag.Note{message.Hint("the types rule it out, or an earlier branch takes all its cases; it is not checked")}}
	if _, isIf := b.Patterns[0].(*truth); isIf {
		d.Span, d.Notes = b.Span(), []diag.Note{message.Hint("the value of the condition is known here; this branch is not checked")}
	} else {
		removed := b.Span() // with the `;` after it, or else the one before
		if i+1 < len(x.Branches) {
			removed.End = x.Branches[i+1].Start
		} else if i > 0 {
			removed.Start = x.Branches[i-1].End
		}
		d.Fixes = []diag.Fix{diag.Replace("Remove the branch", removed, "")}
	}
	for _, earlier := range x.Branches[:i] {
		if name, ok := earlier.Patterns[0].(*syntax.Name); ok && len(earlier.Patterns) == 1 &&
			!slices.ContainsFunc(e.Scope.Entry(name.Name).Symbols, scope.IsConstructor) {
			d.Notes = []diag.Note{message.Hint("`%s`, in an earlier branch, is no constructor: it is a variable, which matches everything", name.Name)}
		}
	}
	e.Report(d)
	syntax.Inspect(b.Body, func(part syntax.Expr) bool {
		switch part.(type) {
		case *syntax.Goal:
			e.Errorf(diag.Hole, part.Span(), "open goal, in a branch that is never taken", message.Hint("remove the branch"))
		case *syntax.Undef:
			e.Admissions = append(e.Admissions, resolve.Admission{In: e.Decl.Name, Span: part.Span()})
		}
		return true
	})
}
