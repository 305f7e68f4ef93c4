package match

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/internal/core"
	"delc/unify"
)

// uncovered handles a case that no branch matches.
func (k *compiler) uncovered(c meta.Context, slot *core.Term) {
	if k.presumedAbsurd(c, slot) || k.absurd(c, k.subjects, slot) || k.stopped {
		return
	}
	// With no branch at all, say which constructors are possible.
	if first := k.subjects[0]; len(k.x.Branches) == 0 && first.con == nil {
		if data, _ := meta.Datatype(k.e.M.Force(first.Type)); data == nil || slices.Contains(k.e.Group, data) {
			k.unmatchable(c, first.Expr, first, data)
		} else {
			k.split(c, first, nil, slot)
		}
		return
	}
	if !k.refuted(c, slot) && !k.stopped {
		*slot = meta.ZeroTerm
		k.noteMissing(c)
	}
}

// presumedAbsurd fills slot for `elim p {}`, if p is an equation that a hasty attempt leaves the kernel to refute.
func (k *compiler) presumedAbsurd(c meta.Context, slot *core.Term) bool {
	e, s := k.e, k.subjects[0]
	if !e.Hasty || len(k.x.Branches) > 0 || len(k.subjects) > 1 || s.con != nil {
		return false
	}
	data, args := meta.Datatype(e.M.Force(s.Type))
	if data != core.Eq || e.UnknownsIn(s.Type) != nil || e.Quickly(func() { e.M.Conv(args[1], args[2]) }) {
		return false
	}
	*slot, e.Assumed = k.newElim(c, s, data, core.Natural{}), true
	return true
}

// absurd fills slot with an elim on one of subjects, or of their parts, that has no possible constructor.
func (k *compiler) absurd(c meta.Context, subjects []*Subject, slot *core.Term) bool {
	for _, s := range subjects {
		if s.con != nil {
			if k.absurd(c, s.parts, slot) {
				return true
			}
		} else if k.await(meta.Blocker(k.e.M.Force(s.Type))) {
			return false
		} else if k.empty(c, s, slot) {
			return true
		}
	}
	return false
}

// empty fills slot with an elim on s, if that has no possible constructor.
func (k *compiler) empty(c meta.Context, s *Subject, slot *core.Term) bool {
	data, _ := meta.Datatype(k.e.M.Force(s.Type))
	if data == nil || slices.Contains(k.e.Group, data) || data.Indices == 0 && len(data.Cons) > 0 {
		return false
	}
	alts := k.alternatives(c, s, core.Natural{})
	if k.stopped || slices.ContainsFunc(alts, func(a alternative) bool { return a.Outcome != unify.Impossible }) {
		return false
	}
	*slot = k.newElim(c, s, data, core.Natural{})
	return true
}

// emptyField is empty for the fields of s, if that is a record, and for theirs: by η, they are in scope too.
func (k *compiler) emptyField(c meta.Context, s *Subject, slot *core.Term) bool {
	m := k.e.M
	data, params := meta.Datatype(m.Force(s.Type))
	if data == nil || !data.Record || slices.Contains(k.e.Group, data) {
		return false
	}
	con := data.Cons[0]
	for i, field := range core.Fields(s.Value, con) {
		m.Tick()
		part := &Subject{Term: &core.Proj{Of: s.In(c), Con: con, Field: i}, Value: field, Type: m.FieldType(s.Value, con, params, i)}
		if k.unknownIn(part) == nil && k.empty(c, part, slot) || k.emptyField(c, part, slot) {
			return true
		}
	}
	return false
}

// refuted is absurd for all the variables in scope. If none will do, it waits for any whose type is not known yet.
// A recursive function is left out: to match on it would be to call it.
func (k *compiler) refuted(c meta.Context, slot *core.Term) bool {
	var unknown *meta.Unknown
	for i := range core.Index(c.Env.Len()) {
		x := c.Env.At(i).(*core.Var)
		if x.Type == nil || k.e.Selves[x] {
			continue
		}
		if s := (&Subject{Var: x, Value: x, Type: x.Type}); k.unknownIn(s) != nil {
			unknown = k.unknownIn(s)
		} else if k.empty(c, s, slot) || k.emptyField(c, s, slot) {
			return true
		}
	}
	if !k.force && unknown != nil && unknown.Kind != meta.Broken {
		k.await(unknown)
	}
	return false
}
