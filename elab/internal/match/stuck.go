package match

import (
	"slices"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/build"
	"delc/elab/internal/meta/inspect"
	"delc/elab/internal/resolve"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/unify"
)

// unstick goes on from a split of s at which the kernel's unification is stuck for one constructor.
// The kernel's rule stays as it is: each way out makes elims that the rule accepts.
func (k *compiler) unstick(c meta.Context, s *Subject, rows []row, slot *core.Term, con *core.Constructor, alt alternative) {
	if k.absurd(c, k.subjects, slot) || k.stopped || k.await(k.e.UnsolvedIn(alt.Left, alt.Right)) {
		return
	}
	was := *s
	defer func() { *s = was }()
	if s.blame == nil { // a way out that fails is none of the user's business
		s.blame = func() { k.reportStuck(c, &was, con, alt) }
	}
	if k.restate(c, s, alt) {
		k.split(c, s, rows, slot)
		return
	}
	outer, inner := k.roots(c, alt)
	if outer == nil { // solving another equation may free this one
		_, args := meta.Datatype(k.e.M.Force(s.Type))
		outer = k.ownerAmong(c, args[con.Data.Params:])
	}
	if outer != nil {
		k.openRecord(c, s, outer, rows, slot)
		return
	}
	if later := k.laterColumn(c, s, rows); later != nil {
		*s = was
		k.split(c, later, rows, slot)
	} else if (!inner || !k.postponeIndex(c, s, con, alt, rows, slot)) && !k.refuted(c, slot) && !k.stopped {
		s.blame()
	}
}

// laterColumn returns another subject that some row takes apart, and whose split is not stuck; or nil.
func (k *compiler) laterColumn(c meta.Context, s *Subject, rows []row) *Subject {
	if s.auxiliary {
		return nil
	}
	tried := map[*Subject]bool{s: true}
	for _, r := range rows {
		for _, t := range r.tests {
			if tried[t.s] || !k.takesApart(t) {
				continue
			}
			tried[t.s] = true
			if data, _ := meta.Datatype(k.e.M.Force(t.s.Type)); k.unknownIn(t.s) == nil &&
				!slices.ContainsFunc(k.alternatives(c, t.s, inspect.NatWidth(data)), isStuck) {
				return t.s
			}
		}
	}
	return nil
}

func isStuck(a alternative) bool { return a.Outcome == unify.Stuck }

// takesApart reports whether the subject of t can be split, and its pattern asks for that. It reports no error.
func (k *compiler) takesApart(t test) bool {
	data, _ := meta.Datatype(k.e.M.Force(t.s.Type))
	if data == nil || slices.Contains(k.e.Group, data) {
		return false
	}
	switch x := resolve.Unparen(t.x).(type) {
	case *syntax.Wild:
		return false
	case *syntax.Name:
		con := k.constructor(data, x.Name)
		return con != nil && inspect.ExplicitFields(con) == 0
	}
	return true
}

// typeIsStuck reports whether t has a constructor's pattern, for a subject whose type waits for a variable.
func (k *compiler) typeIsStuck(t test) bool {
	switch resolve.Unparen(t.x).(type) {
	case *syntax.Wild, *syntax.Name:
		return false
	}
	return meta.HeadOf(k.e.M.Force(t.s.Type)) == meta.StuckHead
}

func (k *compiler) reportStuck(c meta.Context, s *Subject, con *core.Constructor, alt alternative) {
	e := k.e
	defer e.M.Enter(e.M.Scope())
	e.M.Enter(alt.outer)
	k.stopped = true
	if e.Excused(alt.Left) || e.Excused(alt.Right) {
		e.Fail()
		return
	}
	d := diag.Diagnostic{Code: diag.Index, Span: k.x.Span(), Message: "cannot tell whether the case `" + e.skeleton(con) + "` is possible"}
	if s.Expr != nil {
		d.Span = s.Expr.Span()
	}
	p := e.Printer(c, message.Style)
	typ, unrefined := p.Print(s.Type), e.Unrefined(c, s.Type)
	refining, fixes := e.Refining(c, s.name())
	e.M.Enter(alt.scope)
	data, args := meta.Datatype(e.M.Force(s.Type))
	left, right := alt.Left, alt.Right
	advice := "only variables and constructors can be unified; match on the variables in it first, or prove a lemma with a variable in place of the call"
	if data == core.Eq { // its index is its right side
		left, right, advice = right, left, "matching on an equation needs a variable or constructors on its sides; use `rewrite`, `sym` or `cong` instead"
	}
	if head := meta.HeadOf(e.M.Force(left)); head != nil && head != meta.StuckHead && head.Kind != core.Axiom {
		advice = "types are not constructors: two are never known to differ, nor to have equal arguments"
	}
	if unrefined != nil {
		advice = "matching on `" + p.Print(unrefined) + "` does not refine this type; `elim " + p.Print(unrefined) + " with h { … }` gives an equation to use"
	}
	d.Notes = []diag.Note{{Label: "stuck on", Text: p.Print(build.Equality(core.Nat, left, right))}, {Label: "matching", Text: typ}}
	if data != core.Eq {
		d.Notes = append(d.Notes, diag.Note{Label: "against", Text: p.Print(alt.Pattern) + " : " + p.Print(k.resultOf(con, args, alt))})
	}
	if refining == nil {
		refining = []diag.Note{message.Hint("%s", advice)}
	}
	d.Notes, d.Fixes = slices.Concat(d.Notes, e.OpaqueNotes(alt.Left, alt.Right), refining), fixes
	e.Report(d)
}

// resultOf returns the type of the pattern of an alternative, for the parameters that args starts with.
func (k *compiler) resultOf(con *core.Constructor, args []core.Value, alt alternative) core.Value {
	var result core.Telescope
	result.Over(con.Type, nil, args[:con.Data.Params])
	for _, field := range alt.Fields {
		result.Push(field)
	}
	return result.Rest(k.e.M)
}

// name returns the name that a scrutinee is written as, or "".
func (s *Subject) name() string {
	if name, ok := resolve.Unparen(s.Expr).(*syntax.Name); ok {
		return name.Name
	}
	return ""
}
