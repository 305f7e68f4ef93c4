package deduce

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/internal/core"
)

const (
	// mostNesting ends an inversion that feeds itself, as in f ?x = suc (g ?y) with g ?y = suc (f ?x).
	mostNesting = 10_000
	// mostSplits is how many elims inside one another, and how many constructors deep, a branch is looked into.
	mostSplits = 8
	// branchSteps is what looking into the branches of a call inside a branch may take.
	branchSteps = 2000
)

// invert solves f ?x = c … by the one constructor for ?x whose branch may give c.
// That is forced: with anything but a constructor for ?x, the call would stay stuck.
func (d *deducer) invert(origin meta.Origin, stuck, target core.Value) bool {
	stuck, target = d.Glimpse(stuck), d.Glimpse(target)
	on := meta.Blocker(stuck)
	if on == nil || !isRigid(target) || d.mentions(target, &on.Var) {
		return false
	}
	fits := func(v core.Value) bool { return d.mayEqual(v, target, mostSplits) }
	for {
		head, rest := core.Spine(stuck)
		if field, ok := d.M.Open(head).(*core.Field); ok { // the record must have such a field
			inner := fits
			stuck, fits = d.Glimpse(field.Of), func(v core.Value) bool {
				return inner(core.Apply(&core.Field{Of: v, Con: field.Con, Field: field.Field}, slices.Clone(rest)...))
			}
			if f, ok := d.inferred(stuck); ok {
				return !d.Seeker.IsClass(field.Con.Data) && d.imitate(origin, f, field.Con)
			}
			continue
		}
		split, args := d.stuckElim(stuck)
		if split == nil || split.Elim.Width.Cmp(core.Small(1)) > 0 {
			return false
		}
		possible := d.fitting(split, args, fits, mostSplits)
		scrutinee := d.Glimpse(split.Scrut)
		if f, ok := d.inferred(scrutinee); ok {
			return len(possible) == 1 && d.imitate(origin, f, possible[0])
		}
		// The scrutinee is itself a stuck call, which must give one of these constructors.
		stuck, fits = scrutinee, func(v core.Value) bool {
			return slices.ContainsFunc(possible, func(con *core.Constructor) bool { return d.mayEqual(v, anyOf(con), 1) })
		}
	}
}

// isRigid reports whether no stuck elim can be equal to a forced value. By η, a record or a function can.
func isRigid(v core.Value) bool {
	switch v := v.(type) {
	case *core.ConVal:
		return !v.Con.Data.Record
	case *core.NumVal:
		return true
	}
	head := meta.HeadOf(v)
	return head != nil && (head != meta.StuckHead || headVariable(v) != nil)
}

func headVariable(forced core.Value) *core.Var {
	head, _ := core.Spine(forced)
	x, _ := head.(*core.Var)
	return x
}

func wildcards(n int) []core.Value {
	vals := make([]core.Value, n)
	for i := range vals {
		vals[i] = meta.Wildcard(nil)
	}
	return vals
}

// anyOf returns a value of con that has anything for its fields.
func anyOf(con *core.Constructor) core.Value {
	switch {
	case con.Data != core.Nat:
		return &core.ConVal{Con: con, Fields: wildcards(con.Fields)}
	case con.Tag == 0:
		return core.Numeral(core.Natural{})
	}
	return core.Successors(core.Small(1), meta.Wildcard(nil))
}

// stuckElim returns the elim that keeps a forced value from computing, and what it is applied to; or nil.
func (d *deducer) stuckElim(v core.Value) (*core.Case, []core.Value) {
	for range mostSplits {
		head, args := core.Spine(v)
		switch head := head.(type) {
		case *core.Case:
			return head, args
		case *core.FixVal:
			v = d.M.Eval(head.Fix.Body, head.Env)
		case *core.Global:
			if head.Kind != core.Definition || head.Body == nil {
				return nil, nil
			}
			v = d.M.Eval(head.Body, nil)
		default:
			return nil, nil
		}
		v = d.Glimpse(core.Apply(v, args...))
	}
	return nil, nil
}

// fitting returns the constructors whose branches may give a value that fits. It looks into elims inside a branch, depth deep.
func (d *deducer) fitting(split *core.Case, args []core.Value, fits func(core.Value) bool, depth int) (possible []*core.Constructor) {
	for tag, branch := range split.Elim.Branches {
		if branch.Body == nil {
			continue
		}
		result := d.Glimpse(core.Apply(d.M.Under(branch.Body, split.Env, wildcards(split.Elim.Binders(tag))...), args...))
		head, rest := core.Spine(result)
		if inner, ok := head.(*core.Case); ok && depth > 0 {
			if d.fitting(inner, rest, fits, depth-1) == nil {
				continue
			}
		} else if !fits(result) {
			continue
		}
		possible = append(possible, split.Elim.Data.Cons[tag])
	}
	return possible
}

// mayEqual reports false only if a and b differ, within so many constructors, whatever is solved.
func (d *deducer) mayEqual(a, b core.Value, depth int) bool {
	if a, b = d.Glimpse(a), d.Glimpse(b); depth == 0 || !isRigid(b) {
		return true
	}
	if !isRigid(a) { // a stuck call may be b if one of its branches may: so k + 2 is never 1
		possible := true
		d.M.Within(branchSteps, func() {
			if split, args := d.stuckElim(a); split != nil {
				possible = d.fitting(split, args, func(v core.Value) bool { return d.mayEqual(v, b, depth-1) }, depth) != nil
			}
		})
		return possible
	}
	all := func(as, bs []core.Value) bool {
		return slices.EqualFunc(as, bs, func(a, b core.Value) bool { return d.mayEqual(a, b, depth-1) })
	}
	switch x := a.(type) {
	case *core.ConVal:
		y, ok := b.(*core.ConVal)
		return ok && x.Con == y.Con && all(x.Fields, y.Fields)
	case *core.NumVal:
		y, ok := b.(*core.NumVal)
		if !ok || x.N.IsZero() || y.N.IsZero() {
			return ok && x.N.IsZero() == y.N.IsZero()
		}
		common := x.N.Min(y.N)
		return d.mayEqual(d.M.Less(x, common), d.M.Less(y, common), depth-1)
	}
	_, as := core.Spine(a)
	_, bs := core.Spine(b)
	return meta.HeadOf(a) == meta.HeadOf(b) && headVariable(a) == headVariable(b) && all(as, bs)
}
