package match

import (
	"cmp"
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/internal/resolve"
	"delc/internal/core"
	"delc/internal/syntax"
)

// A branch such as `_, _` takes many cases, and each has learnt something else, so its body is elaborated for each.
// This file makes that cheap. Only a hasty attempt does so: if that meets an error, the careful one gives the answer.

const (
	manyLeaves = 8   // of one branch, beyond which they are not kept until the tree is finished
	largeBody  = 16  // terms, from which a body is worth a let
	hugeLeaves = 512 // from which it is worth one even if it recurses, or names parts of the scrutinees
	// shortFrame is the most variables that a recursive function may have around such a let: core ends a call's trial at a let under 64.
	shortFrame = 48
)

// fate is what becomes of the leaves of a branch.
type fate uint8

const (
	kept    fate = iota // they wait until the tree is finished
	atOnce              // the body is elaborated at each as it is reached, so that what that has learnt can be freed
	hoisted             // the body is elaborated once, in a let around the tree, which is then made again
	lowered             // likewise, but in a let around each part of the tree where the branch has no pattern left to match; else as atOnce
)

// usage is how a branch has been reached.
type usage struct {
	leaves   int
	fate     fate
	binds    *binding  // at its first leaf
	let      *core.Var // once it is hoisted
	recurses bool      // its lets are functions of an argument that they ignore

	original *original // to be tried at the next leaf
	varies   bool      // no copy is to be tried
}

// leaf notes that the case in hand goes to r.
func (k *compiler) leaf(c meta.Context, r row, slot *core.Term) {
	u := k.reach(r)
	switch use := k.shared(c.Env.Len(), r); {
	case use != nil:
		*slot = use
	case k.again:
	case u.fate != kept:
		*slot = k.bodyAt(c, r)
	default:
		k.leaves = append(k.leaves, leaf{c, k.e.M.Scope(), r, slot})
	}
}

// reach counts a leaf of r, and decides what becomes of those after it.
func (k *compiler) reach(r row) *usage {
	u, body := &k.usage[r.branch], k.bodies[r.branch].Body
	switch u.leaves++; {
	case u.leaves == manyLeaves && u.fate == kept && k.e.Hasty && k.settled():
		if u.fate, u.binds = atOnce, r.binds; !k.remade && k.bindsWhole(r.binds) {
			if independent, recurses := k.independent(body, r.binds); independent && !recurses {
				u.fate, k.again = hoisted, true
			}
		}
	case u.leaves == hugeLeaves && u.fate == atOnce && !k.remade:
		if independent, recurses := k.independent(body, r.binds); independent {
			u.fate, u.recurses, k.again, k.lowers = lowered, recurses, true, true
		}
	}
	return u
}

// shared returns the use of the let that has the body of r, under depth variables; or nil if there is none.
func (k *compiler) shared(depth int, r row) core.Term {
	u := &k.usage[r.branch]
	let := cmp.Or(r.let, u.let)
	if let == nil {
		return nil
	}
	var t core.Term = core.Index(depth - 1 - int(let.Depth))
	if u.recurses {
		t = &core.App{Fun: t, Args: []core.Term{meta.ZeroTerm}}
	}
	return t
}

// lower fills slot with a let for the first catch-all of rows, if its body is to be shared from here on.
// It returns the context and the slot of the rest.
func (k *compiler) lower(c meta.Context, rows []row, slot *core.Term) (meta.Context, *core.Term) {
	e := k.e
	i := slices.IndexFunc(rows, func(r row) bool { return k.isCatchAll(r, nil) })
	if i <= 0 || rows[i].let != nil || k.usage[rows[i].branch].fate != lowered || c.Env.Len() > shortFrame || !k.unrelatedFields(c) {
		return c, slot
	}
	r := &rows[i]
	for _, t := range r.tests {
		r.binds = k.bound(r.binds, k.read(c, t.x, t.s).name, t.s)
	}
	let, inner := &core.Let{Name: "otherwise"}, c
	typ, value := &let.Type, &let.Value
	if k.usage[r.branch].recurses { // as a function, it keeps a tail call one
		pi, lam := &core.Pi{Dom: core.Nat}, &core.Lam{Name: "_"}
		let.Type, let.Value, typ, value = pi, lam, &pi.Cod, &lam.Body
		inner, _ = c.Hidden("", core.Nat, nil)
	}
	*typ, *value = e.Later(inner, k.want), e.Check(e.bindPatterns(inner, r.binds), k.bodies[r.branch].Body, k.want)
	c, r.let = c.Hidden("", e.M.Eval(let.Type, c.Env), e.M.Lazy(let.Value, c.Env))
	*slot, r.tests, e.Copied = let, nil, true
	return c, &let.Body
}

// unrelatedFields reports whether the types of the variables that the match has bound in c mention none of those.
func (k *compiler) unrelatedFields(c meta.Context) bool {
	first := k.around.Env.Len()
	search := core.Occurrence{M: k.e.M, Wanted: func(v core.Value) bool {
		x, ok := v.(*core.Var)
		return ok && (int(x.Depth) >= first || k.isSubject(x))
	}}
	for i := range core.Index(c.Env.Len() - first) {
		if search.In(c.Env.At(i).(*core.Var).Type) {
			return false
		}
	}
	return true
}

// beginsWithMatch reports whether body may begin by matching a variable. A recursive function stays folded until it
// gets through such a match, which it would not do if that stood in a let.
func beginsWithMatch(body syntax.Expr) bool {
	isVariable := func(x syntax.Expr) bool {
		switch resolve.Unparen(x).(type) {
		case *syntax.App, *syntax.Ops:
			return false
		}
		return true
	}
	switch x := resolve.Unparen(body).(type) {
	case *syntax.Elim:
		return slices.ContainsFunc(x.Scrutinees, isVariable)
	case *syntax.If:
		return isVariable(x.Cond)
	case *syntax.LetPattern:
		return true
	case *syntax.Let:
		return beginsWithMatch(x.Body)
	case *syntax.Ann:
		return beginsWithMatch(x.X)
	}
	return false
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
// mentions a matched variable, and the body neither matches on one nor looks at its goal. It also reports whether the body recurses.
func (k *compiler) independent(body syntax.Expr, binds *binding) (independent, recurses bool) {
	if (k.e.Decl.Rec || len(k.e.Selves) > 0) && beginsWithMatch(body) {
		return false, false
	}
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
	return plain && size >= largeBody && !k.anyAround(search.In), recurses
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
	k.again, k.remade, k.leaves, k.missing = false, true, nil, nil
	return c, slot
}
