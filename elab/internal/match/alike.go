package match

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/internal/resolve"
	"delc/internal/core"
	"delc/internal/syntax"
	"delc/kernel"
)

// A catch-all over large datatypes has a leaf for each pair of constructors, and nearly always the same term at each.
// So a hasty attempt copies the term of one leaf. The kernel's rules try the first copies, and one more in each split;
// the rest are left to the kernel itself, and their constructors are not even unified with the scrutinee.

// triedCopies is how many copies of a body must pass before any goes untried.
const triedCopies = 8

// original is the finished term of a body at one leaf.
type original struct {
	term  core.Term
	depth int
	binds *binding
	fixed bool // it holds an elim or a fix, whose site is for that depth
	tried int
}

// bodyAt elaborates the body of r. The term of an earlier leaf will do, if the kernel's rules accept it here,
// as they do `no (\p. elim p {})` for each pair of different constructors.
func (k *compiler) bodyAt(c meta.Context, r row) core.Term {
	e, u, body := k.e, &k.usage[r.branch], k.bodies[r.branch].Body
	if t := k.copyAt(c.Env.Len(), r); t != nil {
		var probe core.Term = &core.Let{Type: k.wantAt(c), Value: t, Body: core.Nat}
		if kernel.SurveyType(e.M, probe, c.Env, nil) == nil {
			u.original.tried, e.Copied = u.original.tried+1, true
			return t
		}
		u.original, u.varies = nil, true
	}
	searches := e.Sought // at another leaf, a field may be the instance
	t := e.Check(e.bindPatterns(c, r.binds), body, k.want)
	if u.original == nil && !u.varies {
		_, plain, _ := k.survey(body, func(string) bool { return false })
		if u.varies = !plain || e.Sought > searches || k.wantAt(c) == nil || !e.Complete(&t, c.Env); !u.varies {
			u.original = &original{term: t, depth: c.Env.Len(), binds: r.binds, fixed: hasSite(t)}
		}
	}
	return t
}

// wantAt returns the goal as a finished term of c, or nil.
func (k *compiler) wantAt(c meta.Context) core.Term {
	if k.goal == nil || k.goalDepth != c.Env.Len() {
		k.goal, k.goalDepth = meta.InScope(k.e.M, k.scope, func() core.Term { return k.e.Later(c, k.want) }), c.Env.Len()
		if !k.e.Complete(&k.goal, c.Env) {
			k.goal = nil
		}
	}
	return k.goal
}

func hasSite(t core.Term) (found bool) {
	switch t.(type) {
	case *core.Elim, *core.Fix:
		return true
	}
	core.Children(t, func(part *core.Term, _ int) { found = found || hasSite(*part) })
	return found
}

// copyAt returns the original of r's body for a leaf under depth variables, or nil if there is none that can stand there.
func (k *compiler) copyAt(depth int, r row) core.Term {
	o := k.usage[r.branch].original
	if o == nil {
		return nil
	}
	moves, same := map[int]int{}, depth == o.depth
	for was := o.binds; was != nil; was = was.next {
		is := r.binds
		for is != nil && is.name != was.name {
			is = is.next
		}
		if is == nil || is.s.Var == nil || was.s.Var == nil {
			return nil
		}
		moves[int(was.s.Var.Depth)], same = int(is.s.Var.Depth), same && was.s.Var.Depth == is.s.Var.Depth
	}
	if same {
		return o.term
	} else if o.fixed {
		return nil
	}
	placed := true
	t := core.Replace(o.term, 0, func(t core.Term, under int) core.Term {
		i, ok := t.(core.Index)
		if !ok || int(i) < under {
			return nil
		}
		at := o.depth + under - 1 - int(i)
		if at >= k.around.Env.Len() {
			at, ok = moves[at]
			placed = placed && ok
		}
		return core.Index(depth + under - 1 - at)
	})
	if !placed {
		return nil
	}
	return t
}

// takenAlike reports whether each constructor of s is possible, and those that no row names are best taken together.
func (k *compiler) takenAlike(s *Subject, data *core.Global, catchAll row) bool {
	if len(data.Cons) < manyConstructors || data.Indices > 0 || !k.e.Hasty || s.then != nil || s.plain {
		return false
	}
	_, built := k.e.M.Force(s.Value).(*core.ConVal)
	return !built && k.isCatchAll(catchAll, s)
}

// isCatchAll reports whether the patterns left in r match anything, whatever is learnt of s, which may be nil.
func (k *compiler) isCatchAll(r row, s *Subject) bool {
	return !slices.ContainsFunc(r.tests, func(t test) bool {
		switch resolve.Unparen(t.x).(type) {
		case *syntax.Wild:
			return false
		case *syntax.Name:
			data, _ := meta.Datatype(k.e.M.Force(t.s.Type))
			return t.s != s && (data == nil || k.takesApart(t))
		}
		return true
	})
}

// branchesAlike is branches for such a split. The constructors of which named does not hold go to one catch-all.
func (k *compiler) branchesAlike(c meta.Context, s *Subject, slot *core.Term, named func(tag int) bool, fill filler) {
	m := k.e.M
	scrutinee, ok := k.scrutineeOf(c, s, core.Natural{})
	if !ok {
		return
	}
	elim, outer := k.newElim(c, s, scrutinee.Data, core.Natural{}), m.Scope()
	*slot = elim
	var catchAll *row
	bodies := map[int]core.Term{} // by the number of fields
	for tag, con := range scrutinee.Data.Cons {
		if m.Tick(); k.stopped {
			break
		}
		if !named(tag) && catchAll != nil {
			body, known := bodies[con.Fields]
			if !known {
				body = k.untried(c.Env.Len()+con.Fields, *catchAll)
			}
			if body != nil {
				if !known {
					bodies[con.Fields] = body
				}
				k.reach(*catchAll)
				elim.Branches[tag] = core.Branch{Names: k.fieldNames(con), Body: body}
				continue
			}
		}
		alt := alternative{Branch: scrutinee.Match(m, tag, nil), outer: outer}
		alt.scope = m.Scope()
		if rows := k.branch(c, s, elim, tag, alt, fill); !named(tag) {
			catchAll = &rows[0]
		}
	}
	s.con, s.parts = nil, nil
}

// untried returns the body of r for a leaf under depth variables, if that needs no look at the leaf; or nil.
func (k *compiler) untried(depth int, r row) core.Term {
	switch u, use := &k.usage[r.branch], k.shared(depth, r); {
	case use != nil:
		return use
	case k.again:
		return meta.ZeroTerm
	case u.original != nil && u.original.tried >= triedCopies:
		k.e.Assumed = true
		return k.copyAt(depth, r)
	}
	return nil
}

// fieldNames returns the names of the fields of con, in a list that all its branches share.
func (k *compiler) fieldNames(con *core.Constructor) []string {
	if con.Fields == 0 {
		return nil
	}
	if k.names[con] == nil {
		core.Put(&k.names, con, meta.FieldNames(con))
	}
	return k.names[con]
}
