//go:build external

package agda

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

// A slip is a liberty that the generator takes in one program. Most slips make it wrong, but not all.
type slip uint8

const (
	anyOccurrence slip = iota
	anySort
	missingBranch
	claimEmpty
	stuckSplit
	anyRecursion
	wrongLeaf
	wrongClaim
)

var (
	slips = []slip{
		anyOccurrence, anyOccurrence, anySort, missingBranch, missingBranch, claimEmpty, claimEmpty,
		stuckSplit, stuckSplit, stuckSplit, anyRecursion, anyRecursion, anyRecursion, wrongLeaf, wrongLeaf, wrongClaim,
	}
	nat, boolean, set = node(family, "Nat"), node(family, "Bool"), node(family, "Set")
	parameterA, zero  = node(variable, "A"), node(constructor, "zero")
)

type generator struct {
	*rand.Rand
	program
	slip      slip
	slipped   bool
	names     int
	datas     map[string]*datatype
	order     []*datatype // the complete ones
	defined   map[string]*function
	callable  []*function
	recursive []*function // the group in hand
}

func generate(seed, number uint64) *program {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, number)), datas: map[string]*datatype{}, defined: map[string]*function{}}
	g.slip, g.numerals = pick(g, slips), g.oneIn(2)
	g.prelude()
	for range 1 + g.IntN(3) {
		g.datatypeGroup()
	}
	for range 1 + g.IntN(3) {
		g.functionGroup()
	}
	g.claim()
	return &g.program
}

func pick[T any](g *generator, xs []T) T { return xs[g.IntN(len(xs))] }

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

// slips decides whether to make a slip of this kind here. A program gets one at most.
func (g *generator) slips(kind slip, oneIn int) bool {
	now := g.slip == kind && !g.slipped && g.oneIn(oneIn)
	g.slipped = g.slipped || now
	return now
}

func (g *generator) fresh(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

func (g *generator) normal(s substitution, t *term) *term {
	return (&evaluator{g.defined, 2000}).normal(s.fully(t))
}

// The prelude has this many datatypes, and as many functions.
const preludeSize = 2

func (g *generator) prelude() {
	m, n, k := node(variable, "m"), node(variable, "n"), node(variable, "k")
	yes, no := node(constructor, "true"), node(constructor, "false")
	builtin := &datatype{name: "Nat", constructors: []signature{{"zero", nil, nat}, {"suc", []binder{{"k", nat}}, nat}}}
	g.order = []*datatype{builtin, {name: "Bool", constructors: []signature{{"true", nil, boolean}, {"false", nil, boolean}}}, {name: "Empty"}}
	g.datatypes = [][]*datatype{{g.order[1]}, {g.order[2]}}
	for _, d := range g.order {
		g.datas[d.name] = d
	}
	g.callable = []*function{
		{signature: signature{"plus", []binder{{"m", nat}, {"n", nat}}, nat}, body: &tree{on: m.name, patterns: []*term{zero, node(constructor, "suc", k)},
			branches: []*tree{{leaf: n}, {leaf: node(constructor, "suc", node(call, "plus", k, n))}}}},
		{signature: signature{"not", []binder{{"m", boolean}}, boolean}, body: &tree{on: m.name, patterns: []*term{yes, no},
			branches: []*tree{{leaf: no}, {leaf: yes}}}},
	}
	for _, f := range g.callable {
		g.defined[f.name], g.functions = f, append(g.functions, []*function{f})
	}
}

// A scope is the variables at a place in the program, with what is known of them.
type scope struct {
	vars  []binder
	known substitution
	split []string
	owner *function // whose body this is, or nil in a type
}

func (g *generator) bind(s *scope, typ *term) *term {
	b := binder{g.fresh("x"), typ}
	s.vars = append(slices.Clip(s.vars), b)
	return node(variable, b.name)
}

// simple returns a small type without parameters or indices.
func (g *generator) simple() *term {
	if d := pick(g, g.order); !d.parameter && !d.large && len(d.indices) == 0 && len(d.constructors) > 0 {
		return node(family, d.name)
	}
	return nat
}

// instance applies d to arguments. Unless closed is set, it may bind variables for them.
func (g *generator) instance(s *scope, d *datatype, parameter *term, closed bool) *term {
	t, env := node(family, d.name), substitution{}
	if d.parameter {
		t.args = []*term{parameter}
	}
	for _, index := range d.indices {
		typ := env.once(index.typ)
		var value *term
		if closed || !g.oneIn(3) {
			value = g.term(*s, typ, 2)
		}
		if value == nil {
			value = g.bind(s, typ)
		}
		env[index.name], t.args = value, append(t.args, value)
	}
	return t
}

func (g *generator) equation(s *scope) *term {
	typ := g.simple()
	if len(s.vars) > 0 {
		typ = pick(g, s.vars).typ
	}
	if d := g.datas[typ.name]; !slices.Contains(g.order, d) || d.parameter || d.large {
		typ = nat
	}
	sides := []*term{typ}
	for range 2 {
		side := g.term(*s, typ, 2)
		if side == nil {
			side = g.bind(s, typ)
		}
		sides = append(sides, side)
	}
	return node(family, "=", sides...)
}

func (g *generator) datatypeGroup() {
	group := []*datatype{{name: g.fresh("D"), parameter: g.oneIn(4)}}
	if g.oneIn(5) {
		group = append(group, &datatype{name: g.fresh("D"), parameter: group[0].parameter})
	}
	large := g.slip == anySort && g.oneIn(3)
	for _, d := range group {
		var s scope
		for range pick(g, []int{0, 1, 1, 1, 2}) {
			if other := pick(g, g.order); len(other.indices) > 0 && !other.parameter && !other.large {
				g.bind(&s, g.instance(&s, other, nil, false))
			} else {
				g.bind(&s, g.simple())
			}
		}
		d.indices, d.large, g.datas[d.name] = s.vars, large, d
	}
	constructors := make([][]signature, len(group))
	for i, d := range group {
		for range pick(g, []int{0, 1, 2, 2, 2, 2, 3, 3, 3}) {
			var s scope
			for range g.IntN(4) {
				g.bind(&s, g.field(&s, group))
			}
			result := g.instance(&s, d, parameterA, true)
			if g.slips(anySort, 12) {
				result = g.instance(&s, pick(g, group), g.simple(), true)
			}
			constructors[i] = append(constructors[i], signature{g.fresh("c"), s.vars, result})
		}
	}
	for i, d := range group {
		d.constructors = constructors[i]
	}
	g.order, g.datatypes = append(g.order, group...), append(g.datatypes, group)
}

func (g *generator) field(s *scope, group []*datatype) *term {
	inner := func() *term {
		if group[0].parameter && g.oneIn(2) {
			return parameterA
		}
		return g.instance(s, pick(g, group), parameterA, false)
	}
	switch n := g.IntN(12); {
	case g.slips(anySort, 5):
		return pick(g, []*term{set, node(arrow, "", set, nat), node(arrow, "", nat, set)})
	case g.slip == anyOccurrence && n < 5:
		t := inner()
		for range 1 + g.IntN(2) {
			t = g.surround(s, t)
		}
		return t
	case n < 4:
		return inner()
	case n < 5:
		return node(arrow, "", g.simple(), inner())
	case n < 7:
		return g.instance(s, pick(g, g.order), inner(), false)
	case n < 8:
		return g.equation(s)
	}
	return g.simple()
}

// surround puts a type in a positive, a negative or a nested place.
func (g *generator) surround(s *scope, t *term) *term {
	for _, d := range slices.Backward(g.order) {
		if d.parameter && !g.oneIn(4) {
			return g.instance(s, d, t, false)
		}
	}
	if g.oneIn(3) {
		return node(arrow, "", g.simple(), t)
	}
	return node(arrow, "", t, g.simple())
}

func (g *generator) functionGroup() {
	group := make([]*function, pick(g, []int{1, 1, 1, 2}))
	for i := range group {
		var s scope
		for range 1 + g.IntN(3) {
			switch n := g.IntN(10); {
			case n < 2 || g.slip == anyRecursion && n < 6:
				g.bind(&s, nat)
			case n < 4:
				g.bind(&s, g.equation(&s))
			default:
				g.bind(&s, g.instance(&s, pick(g, g.order[3:]), g.simple(), false))
			}
		}
		result := nat
		switch n := g.IntN(10); {
		case n < 2:
			result = g.equation(&s)
		case n < 4:
			result = g.instance(&s, pick(g, g.order), g.simple(), true)
		case n < 5:
			result = pick(g, s.vars).typ
		}
		group[i] = &function{signature: signature{g.fresh("f"), s.vars, result}}
	}
	g.recursive = group
	defer func() { g.recursive = nil }()
	slipped := g.slipped
	for _, f := range group {
		for tries := 0; f.body == nil; tries++ {
			if tries == 8 { // the type may well be empty
				g.slipped = slipped
				return
			}
			f.body = g.tree(scope{vars: f.params, owner: f}, 0)
		}
		if f.flat = !f.body.hasAbsurd() && f.body.leaf == nil && g.oneIn(2); f.flat && len(f.result.args) == 0 && g.oneIn(2) && len(calls(group, f, f.body)) == 0 {
			// Agda 2.6.2 takes a last clause to end a loop in an earlier one, so recursive functions get none.
			f.fallback = g.term(scope{}, f.result, 1)
		}
	}
	for _, f := range group {
		g.defined[f.name] = f
	}
	g.callable, g.functions = append(g.callable, group...), append(g.functions, group)
}

func (t *tree) hasAbsurd() bool {
	return t.leaf == nil && (len(t.branches) == 0 || slices.ContainsFunc(t.branches, (*tree).hasAbsurd))
}

// tree returns a body for the scope's function, or nil.
func (g *generator) tree(s scope, depth int) *tree {
	if depth < 3 && g.IntN(4) >= depth {
		for _, i := range g.Perm(len(s.vars)) {
			if t := g.split(s, s.vars[i], depth); t != nil {
				return t
			}
		}
	}
	goal, known := s.owner.result, s.known
	if g.slips(wrongLeaf, 3) { // forget what was learnt, or learn what is not so
		if s.known = nil; g.oneIn(2) {
			goal = g.nearby(s, goal)
		}
	}
	if leaf := g.term(s, goal, 3); leaf != nil {
		return &tree{leaf: leaf, known: known}
	}
	if goal.name == "=" && g.slips(wrongLeaf, 1) {
		return &tree{leaf: node(constructor, "refl")}
	}
	return nil
}

// nearby returns the type of some variable, if it can one of the same family as t.
func (g *generator) nearby(s scope, t *term) *term {
	for _, i := range g.Perm(len(s.vars)) {
		if other := s.vars[i].typ; other.name == t.name && !other.equal(t) {
			return other
		}
	}
	return pick(g, s.vars).typ
}

// constructors returns those of a type, and whether it is a datatype.
func (g *generator) constructors(typ *term) ([]signature, bool) {
	if typ.name == "=" {
		return []signature{{"refl", nil, node(family, "=", typ.args[0], typ.args[1], typ.args[1])}}, true
	}
	d := g.datas[typ.name]
	if d == nil {
		return nil, false
	}
	return d.constructors, true
}

func (g *generator) split(s scope, on binder, depth int) *tree {
	typ, value := g.normal(s.known, on.typ), g.normal(s.known, node(variable, on.name))
	constructors, ok := g.constructors(typ)
	if !ok || slices.Contains(s.split, on.name) || value.form != variable && value.form != constructor {
		return nil
	}
	t := &tree{on: on.name}
	bare := g.slips(claimEmpty, 4)
	for _, c := range constructors {
		inner, pattern, got := g.enter(s, on, c)
		t.stuck = t.stuck || got == stuck && !slices.ContainsFunc(s.vars, func(v binder) bool { return g.isEmpty(s, v) })
		switch {
		case got == stuck && g.slip != stuckSplit:
			return nil
		case got == impossible:
			continue
		case bare, got == stuck && g.oneIn(2), g.slips(missingBranch, 4):
			void := func(v binder) bool { return g.isEmpty(inner, v) }
			t.gaps = append(t.gaps, gap{slices.ContainsFunc(inner.vars[len(s.vars):], void), slices.ContainsFunc(s.vars, void), g.emptyOnSplit(inner)})
			continue
		}
		branch := g.tree(inner, depth+1)
		if branch == nil {
			return nil
		}
		t.patterns, t.branches = append(t.patterns, pattern), append(t.branches, branch)
	}
	return t
}

// enter returns the scope in which a variable has matched a constructor.
func (g *generator) enter(s scope, on binder, c signature) (inner scope, pattern *term, got outcome) {
	typ, env := g.normal(s.known, on.typ), substitution{}
	inner, pattern = s, node(constructor, c.name)
	inner.split = append(slices.Clip(s.split), on.name)
	if d := g.datas[typ.name]; d != nil && d.parameter {
		env["A"] = typ.args[0]
	}
	for _, field := range c.params {
		env[field.name] = g.bind(&inner, env.once(field.typ))
		pattern.args = append(pattern.args, env[field.name])
	}
	result := env.once(c.result)
	if result.name != typ.name {
		return inner, pattern, impossible
	}
	inner.known, got = g.unify(s.known, append(typ.args, node(variable, on.name)), append(result.args, pattern))
	return inner, pattern, got
}

func (g *generator) isEmpty(s scope, v binder) bool {
	constructors, ok := g.constructors(g.normal(s.known, v.typ))
	return ok && !slices.ContainsFunc(constructors, func(c signature) bool {
		_, _, got := g.enter(s, v, c)
		return got != impossible
	})
}

// term returns a term of the type, or nil.
func (g *generator) term(s scope, typ *term, depth int) *term {
	typ = g.normal(s.known, typ)
	var ways []func() *term
	for _, v := range s.vars {
		x, has := node(variable, v.name), g.normal(s.known, v.typ)
		if has.equal(typ) {
			ways = append(ways, func() *term { return x }, func() *term { return x })
		} else if has.form == arrow && has.args[1].equal(typ) && has.args[0].equal(nat) && s.owner != nil {
			ways = append(ways, func() *term { return node(apply, "", x, zero) })
		}
	}
	if typ.form == arrow && s.owner != nil {
		if body := g.term(s, typ.args[1], depth-1); body != nil {
			return node(constant, "", body)
		}
	}
	if typ.name == "=" && typ.args[1].equal(typ.args[2]) {
		ways = append(ways, func() *term { return node(constructor, "refl") })
	}
	if d := g.datas[typ.name]; d != nil {
		for _, c := range d.constructors {
			if depth > 0 || len(c.params) == 0 {
				ways = append(ways, func() *term { return g.application(s, constructor, c, typ, depth) })
			}
		}
	}
	if depth > 0 && (g.oneIn(3) || g.slip == stuckSplit) {
		f := pick(g, g.callable)
		ways = append(ways, func() *term { return g.application(s, call, f.signature, typ, depth) })
	}
	g.Shuffle(len(ways), func(i, j int) { ways[i], ways[j] = ways[j], ways[i] })
	if s.owner != nil && depth > 1 && len(s.split) > 0 && g.IntN(3) < depth-1 {
		ways = slices.Insert(ways, 0, func() *term { return g.recursion(s, typ) })
	}
	for _, way := range ways {
		if t := way(); t != nil {
			return t
		}
	}
	return nil
}

func (g *generator) application(s scope, f form, sig signature, typ *term, depth int) *term {
	env, t := substitution{}, node(f, sig.name)
	if !match(env, sig.result, typ) {
		return nil
	}
	for _, p := range sig.params {
		if env[p.name] == nil {
			env[p.name] = g.term(s, env.once(p.typ), depth-1)
		}
		if env[p.name] == nil {
			return nil
		}
		t.args = append(t.args, env[p.name])
	}
	if !g.normal(s.known, env.once(sig.result)).equal(typ) {
		return nil
	}
	return t
}

// recursion returns a call in the group in hand, with a smaller argument. Without a slip that is
// always in the last place. With one it may be in any, so that the verdict rests on all the calls together.
func (g *generator) recursion(s scope, typ *term) *term {
	for range 12 {
		t := g.application(s, call, pick(g, g.recursive).signature, typ, 1+g.IntN(2))
		if t == nil {
			continue
		}
		arg, param := t.args[len(t.args)-1], s.owner.params[len(s.owner.params)-1]
		if g.slip == anyRecursion {
			arg, param = pick(g, t.args), pick(g, s.owner.params)
		}
		if arg.form == apply {
			arg = arg.args[0]
		}
		part, whole := s.known.fully(arg), s.known.fully(node(variable, param.name))
		if whole.holds(part) && (!whole.equal(part) || g.slips(anyRecursion, 6)) {
			return t
		}
	}
	return nil
}

// claim adds equations between closed calls and their values.
func (g *generator) claim() {
	for _, f := range g.callable[preludeSize:] {
		if !f.result.equal(nat) {
			continue
		}
		t := g.application(scope{}, call, f.signature, nat, 4)
		if t == nil {
			continue
		}
		value := g.normal(nil, t)
		if !value.holds(zero) {
			continue
		}
		if g.slips(wrongClaim, 1) {
			value = node(constructor, "suc", value)
		}
		g.claims = append(g.claims, node(family, "=", nat, t, value))
	}
}
