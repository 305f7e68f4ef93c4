package match

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/internal/core"
	"delc/internal/syntax"
)

// A branch such as `_, _` takes many cases, and each has learnt something else, so its body is elaborated for each.
// This file makes that cheap. Only a hasty attempt does so: if that meets an error, the careful one gives the answer.

const (
	manyLeaves = 8  // of one branch, beyond which they are not kept until the tree is finished
	largeBody  = 16 // terms, from which a body is worth a let
)

// fate is what becomes of the leaves of a branch.
type fate uint8

const (
	kept    fate = iota // they wait until the tree is finished
	atOnce              // the body is elaborated at each as it is reached, so that what that has learnt can be freed
	hoisted             // the body is elaborated once, in a let around the tree, which is then made again
)

// usage is how a branch has been reached.
type usage struct {
	leaves int
	fate   fate
	binds  *binding  // at its first leaf
	let    *core.Var // once it is hoisted

	original *original // to be tried at the next leaf
	varies   bool      // no copy is to be tried
}

// leaf notes that the case in hand goes to r.
func (k *compiler) leaf(c meta.Context, r row, slot *core.Term) {
	u := &k.usage[r.branch]
	if u.leaves++; u.leaves == manyLeaves && u.let == nil && k.e.Hasty && k.settled() {
		if u.fate, u.binds = atOnce, r.binds; k.independent(k.bodies[r.branch].Body, r.binds) {
			u.fate, k.again = hoisted, true
		}
	}
	switch {
	case u.let != nil:
		*slot = c.Term(u.let)
	case k.again:
	case u.fate == atOnce:
		*slot = k.bodyAt(c, r)
	default:
		k.leaves = append(k.leaves, leaf{c, k.e.M.Scope(), r, slot})
	}
}

// bindsWhole reports whether binds names only whole scrutinees, and so the same variables at every leaf.
func (k *compiler) bindsWhole(binds *binding) bool {
	for ; binds != nil; binds = binds.next {
		if !slices.Contains(k.subjects, binds.s) {
			return false
		}
	}
	return true
}

// anyAround reports whether f holds of the goal, or of the type or the value of a variable around the match.
// It is asked as it would be there, with nothing that the match has learnt.
func (k *compiler) anyAround(f func(core.Value) bool) bool {
	return meta.InScope(k.e.M, k.scope, func() bool {
		for i := range core.Index(k.around.Env.Len()) {
			x := k.around.Env.At(i).(*core.Var)
			if x.Type != nil && f(x.Type) || x.Def != nil && !k.isSubject(x) && f(x.Def) {
				return true
			}
		}
		return f(k.want)
	})
}

func (k *compiler) isSubject(x *core.Var) bool {
	return slices.ContainsFunc(k.subjects, func(s *Subject) bool { return s.Var == x })
}

// settled reports whether no unknown links the branches, so that their order does not matter.
func (k *compiler) settled() bool {
	unknown := func(v core.Value) bool { return k.e.UnsolvedIn(v) != nil }
	return !k.e.AnyUnsolved() || !k.anyAround(unknown) &&
		!slices.ContainsFunc(k.subjects, func(s *Subject) bool { return unknown(s.Value) || unknown(s.Type) })
}

// independent reports whether a large body means the same with what the match learns and without. So it does if no type
// mentions a matched variable, and the body neither matches on one, nor recurses, nor looks at its goal.
func (k *compiler) independent(body syntax.Expr, binds *binding) bool {
	matched := map[core.Value]bool{}
	collect := core.Occurrence{M: k.e.M, Wanted: func(v core.Value) bool {
		_, matched[v] = v.(*core.Var)
		return false
	}}
	meta.InScope(k.e.M, k.scope, func() bool {
		for _, s := range k.subjects {
			collect.In(s.Value)
			if data, args := meta.Datatype(k.e.M.Force(s.Type)); data != nil && data.Indices > 0 {
				collect.InAny(args)
			}
		}
		return false
	})
	bound := map[string]bool{}
	for b := binds; b != nil; b = b.next {
		bound[b.name.Name] = true
	}
	search := core.Occurrence{M: k.e.M, Wanted: func(v core.Value) bool { return matched[v] }}
	isMatched := func(name string) bool {
		l := k.around.Lookup(name)
		return bound[name] || l != nil && meta.InScope(k.e.M, k.scope, func() bool { return search.In(l.Var) })
	}
	size, plain, recurses := k.survey(body, isMatched)
	return plain && !recurses && size >= largeBody && k.bindsWhole(binds) && !k.anyAround(search.In)
}

// survey counts the terms of body, and reports whether none looks at its goal or matches on what isMatched, and whether one recurses.
func (k *compiler) survey(body syntax.Expr, isMatched func(name string) bool) (size int, plain, recurses bool) {
	plain = true
	var deciding []syntax.Expr // the terms that are matched, or that may be under another name
	syntax.Inspect(body, func(x syntax.Expr) bool {
		switch x := x.(type) {
		case *syntax.Goal, *syntax.Undef, *syntax.By, *syntax.Rewrite, *syntax.Calc, *syntax.OpenIn:
			plain = false
		case *syntax.Name:
			recurses = recurses || k.recurses(x.Name)
		case *syntax.Ops:
			recurses = recurses || slices.ContainsFunc(x.Ops, func(op syntax.Ident) bool { return k.recurses(op.Name) })
		case *syntax.Prefix:
			recurses = recurses || k.recurses(x.Op.Name)
		case *syntax.Elim:
			deciding = append(deciding, x.Scrutinees...)
		case *syntax.If:
			deciding = append(deciding, x.Cond)
		case *syntax.Let:
			deciding = append(deciding, x.Value)
		case *syntax.LetPattern:
			deciding = append(deciding, x.Value)
		}
		size++
		return plain
	})
	seen := map[syntax.Expr]bool{}
	for _, x := range deciding {
		syntax.Inspect(x, func(x syntax.Expr) bool {
			if name, ok := x.(*syntax.Name); ok && isMatched(name.Name) {
				plain = false
			}
			fresh := !seen[x]
			seen[x] = true
			return plain && fresh
		})
	}
	return size, plain, recurses
}

// recurses reports whether name may be a function whose termination is open. What a case has learnt may show that its call is smaller.
func (k *compiler) recurses(name string) bool {
	if l := k.around.Lookup(name); l != nil {
		return k.e.Selves[l.Var]
	}
	return slices.ContainsFunc(k.e.Group, func(g *core.Global) bool { return g.Name == name })
}

// hoist fills slot with a let for each body that is to be shared, and returns the context and the slot of the tree.
func (k *compiler) hoist(c meta.Context, slot *core.Term) (meta.Context, *core.Term) {
	e := k.e
	if s := k.subjects[0]; s.Var == nil { // its term holds in c alone
		named := *s
		c, slot = e.LetSubject(c, &named, slot)
		k.subjects = []*Subject{&named}
	}
	for i := range k.usage {
		if u := &k.usage[i]; u.fate == hoisted {
			let := &core.Let{Name: "otherwise", Type: e.Later(c, k.want), Value: e.Check(e.bindPatterns(c, u.binds), k.bodies[i].Body, k.want)}
			c, u.let = c.Hidden("", k.want, e.M.Lazy(let.Value, c.Env))
			*slot, slot = let, &let.Body
		}
	}
	for i := range k.usage {
		k.usage[i].original = nil // its variables have moved
	}
	k.again, k.leaves, k.missing = false, nil, nil
	return c, slot
}
