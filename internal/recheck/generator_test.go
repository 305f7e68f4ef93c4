package recheck_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"delc/internal/coretest"
)

var programs = flag.Int("programs", 1500, "how many programs TestGenerated tries")

const generatorPrelude = `
(data Le 0 (-> Nat Nat Set) (lz (-> [n Nat] (Le 0 n))) (ls (-> [m n Nat] (Le m n) (Le (suc m) (suc n)))))
(data Ord 0 Set (oz Ord) (os (-> Ord Ord)) (ol (-> (-> Nat Ord) Ord)))
(data Is 0 (-> (Pair Nat Nat) Set) (is (-> [a b Nat] (Is (pair a b)))))
(data Pred 1 (-> [A Set] Set) (test (-> (-> A Bool) (Pred A))))
(data Over 1 (-> [A Set] A Set) (over (-> [a A] (Over A a))))
(data Tagged 1 (-> [A Set] Set) (tagged (-> Nat (Tagged A))))
(data At 1 (-> [F (-> Nat Set)] Set) (at (-> (F 0) (At F))))
(def If (-> Bool Set Set Set) (\ b A B (elim b Bool [B] [A])))
(rec plus (-> Nat Nat Nat) (\ m n (elim m Nat [n] [k (suc (plus k n))])))
(theorem sealed (-> Nat Nat) (\ n n))`

// TestGenerated requires the kernels to agree on generated functions and datatypes, and to accept those that are well-typed by construction.
func TestGenerated(t *testing.T) {
	k := newKernels(mutantFuel)
	names := k.prelude(t)
	for _, form := range coretest.Read(generatorPrelude) {
		if o := k.ask(names.Group(form), true); o.first != accepted || o.second != accepted {
			t.Fatalf("line %d of the prelude: %v", form.Line, o)
		}
	}
	counts, safe, reports := map[[2]answer]int{}, 0, 0
	for i := range *programs {
		g := &generator{Rand: rand.New(rand.NewPCG(*seed, uint64(i)))}
		text := []func() string{g.proof, g.proof, g.recursion, g.recursion, g.datatypes}[i%5]()
		o := k.ask(names.Group(coretest.Read(text)[0]), false)
		if counts[[2]answer{o.first, o.second}]++; !g.risky {
			safe++
		}
		if !o.agrees() || !g.risky && o.first != accepted {
			if t.Errorf("program %d: %v\n%s", i, o, text); reports == mostReports {
				t.FailNow()
			}
			reports++
		}
	}
	t.Logf("%d well-typed by construction; answers of the first and the second: %v", safe, counts)
	requireBothVerdicts(t, counts, *programs)
}

// A generator writes one declaration in the notation of the scripts.
type generator struct {
	*rand.Rand
	names int
	slips int  // one choice in so many is a near miss; 0 for none
	risky bool // it has a near miss, or something else that the generator does not vouch for
}

var sprintf = fmt.Sprintf

func (g *generator) fresh() string { g.names++; return sprintf("v%d", g.names) }

func (g *generator) slip() bool {
	slipped := g.slips > 0 && g.IntN(g.slips) == 0
	g.risky = g.risky || slipped
	return slipped
}

func (g *generator) pick(texts ...string) string { return oneOf(g.Rand, texts) }

// An index is n successors of a variable, or of zero if base is empty.
type index struct {
	n    int
	base string
}

func (i index) String() string {
	if i.base == "" {
		return fmt.Sprint(i.n)
	} else if i.n == 0 {
		return i.base
	}
	return sprintf("(suc %d %s)", i.n, i.base)
}

// A binding is a variable, whose type is a family on indices, or a simple type if there are none.
type binding struct {
	name, family string
	indices      []index
}

// A world is the variables in scope, and what the branches have learnt of the numbers among them.
type world struct {
	bindings []binding
	learnt   map[string]index
}

func (w world) with(bs ...binding) world {
	return world{slices.Concat(w.bindings, bs), maps.Clone(w.learnt)}
}

func (w world) of(family string) (names []string) {
	for _, b := range w.bindings {
		if b.family == family {
			names = append(names, b.name)
		}
	}
	return names
}

func (w world) resolve(i index) index {
	for known, ok := w.learnt[i.base]; ok; known, ok = w.learnt[i.base] {
		i = index{i.n + known.n, known.base}
	}
	return i
}

// unify learns that the indices are equal in pairs, and reports whether they can be.
func (w world) unify(pairs ...index) bool {
	for pair := range slices.Chunk(pairs, 2) {
		a, b := w.resolve(pair[0]), w.resolve(pair[1])
		if a.n > b.n || a.n == b.n && a.base == "" {
			a, b = b, a
		}
		if a.base == b.base || a.base == "" {
			if a != b {
				return false
			}
		} else {
			w.learnt[a.base] = index{b.n - a.n, b.base}
		}
	}
	return true
}

func (g *generator) index(w world) index {
	return index{g.IntN(5) / 2, g.pick(append(w.of("Nat"), w.of("Nat")[0], "")...)}
}

// typeOf writes a binding's type. Each index may be disguised, or by a slip be stuck.
func (g *generator) typeOf(w world, b binding) string {
	var indices []any
	for _, i := range b.indices {
		text := g.disguise(i.String())
		if g.slip() {
			text = sprintf(g.pick("(add %s 0)", "(pred %s)", "(sealed %s)", "(suc %s)", "(add %[1]s %[1]s)", "(: (plain %s Nat [0] [j j]) Nat)"), text)
		}
		indices = append(indices, text)
	}
	return sprintf(b.family, indices...)
}

const (
	vector, less, equation = "(Vec Nat %s)", "(Le %s %s)", "(= Nat %s %s)"
	pairEquation, pairIs   = "(= (Pair Nat Nat) (pair %s %s) (pair %s %s))", "(Is (pair %s %s))"
	pairs                  = "(Pair Nat Nat)"
)

// proof writes a function that matches on its arguments, and then states equations that hold by what was learnt.
func (g *generator) proof() string {
	g.slips = oneOf(g.Rand, []int{0, 20, 60})
	w := world{learnt: map[string]index{}}
	for _, family := range []string{"Nat", "Nat", "Nat", "Bool", pairs} {
		w = w.with(binding{name: g.fresh(), family: family})
	}
	for range 1 + g.IntN(3) {
		b := binding{name: g.fresh(), family: g.pick(vector, less, equation, pairEquation, pairIs)}
		for range strings.Count(b.family, "%s") {
			b.indices = append(b.indices, g.index(w))
		}
		w = w.with(b)
	}
	var binders, names []string
	for _, b := range w.bindings {
		binders, names = append(binders, sprintf("[%s %s]", b.name, g.typeOf(w, b))), append(names, b.name)
	}
	return sprintf(`(def f (-> %s Unit) (\ %s %s))`, strings.Join(binders, " "), strings.Join(names, " "), g.split(w, 1+g.IntN(4)))
}

// split matches on a variable, and gives just the possible constructors a branch.
func (g *generator) split(w world, depth int) string {
	if depth == 0 || len(w.bindings) == 0 {
		return g.claim(w)
	}
	at := g.IntN(len(w.bindings))
	b, x, y, z := w.bindings[at], g.fresh(), g.fresh(), g.fresh()
	if b.family != "Nat" { // the generator does not follow what is learnt of these, so each is matched once
		w.bindings = slices.Delete(slices.Clone(w.bindings), at, at+1)
	}
	nat := func(name string) binding { return binding{name: name, family: "Nat"} }
	branch := func(fields []binding, equations ...index) string {
		inner := w.with(fields...)
		if inner.unify(equations...) == g.slip() {
			return "_"
		}
		text := "["
		for _, f := range fields {
			text += f.name + " "
		}
		return text + g.split(inner, depth-1) + "]"
	}
	is, branches := b.indices, ""
	switch b.family {
	case "Nat":
		self, width := index{0, b.name}, 1+g.IntN(5)/3
		below := "_"
		if width == 1 {
			below = branch(nil, self, index{})
		} else if w.resolve(self).n < width {
			below = branch(nil)
		}
		branches = sprintf("%d %s %s", width, below, branch([]binding{nat(x)}, self, index{width, x}))
	case vector:
		branches = "Vec " + branch(nil, is[0], index{}) + branch([]binding{nat(x), nat(y), {z, vector, []index{{0, x}}}}, is[0], index{1, x})
	case less:
		branches = "Le " + branch([]binding{nat(x)}, is[0], index{}, is[1], index{0, x}) + " " +
			branch([]binding{nat(x), nat(y), {z, less, []index{{0, x}, {0, y}}}}, is[0], index{1, x}, is[1], index{1, y})
	case equation:
		branches = "= " + branch(nil, is...)
	case pairEquation:
		branches = "= " + branch(nil, is[0], is[2], is[1], is[3])
	case pairIs:
		branches = "Is " + branch([]binding{nat(x), nat(y)}, is[0], index{0, x}, is[1], index{0, y})
	case pairs:
		branches = "Pair " + branch([]binding{nat(x), nat(y)})
	default:
		branches = "Bool " + branch(nil) + " " + branch(nil)
	}
	form := "elim"
	if g.slip() {
		form = "plain"
	}
	return sprintf("(%s %s %s)", form, b.name, strings.ReplaceAll(branches, "_[", "_ ["))
}

// claim uses what was learnt: in an equation, and in the type of a variable.
func (g *generator) claim(w world) string {
	a, b := g.twins(w, g.IntN(4))
	if g.IntN(2) == 0 {
		a, b = b, a
	}
	old := oneOf(g.Rand, w.bindings)
	recast := binding{old.name, old.family, slices.Clone(old.indices)}
	for i := range recast.indices {
		recast.indices[i] = w.resolve(recast.indices[i])
	}
	return sprintf("(let e (= Nat %s %s) refl (let r %s %s tt))", a, b, g.typeOf(w, recast), old.name)
}

// disguise writes a number in a way that computes to it.
func (g *generator) disguise(text string) string {
	if g.IntN(3) > 0 {
		return text
	}
	return sprintf(g.pick("(let d Nat %s d)", `((: (\ d d) (-> Nat Nat)) %s)`, "(. (: (pair %s 0) (Pair Nat Nat)) pair 0)", "(const %s v1)",
		"(add 0 %s)", "(pred (suc %s))", "(id Nat %s)", "(suc 0 %s)"), text)
}

// twins writes two numbers that are convertible, with calls and matches that are stuck.
func (g *generator) twins(w world, depth int) (a, b string) {
	if depth == 0 {
		i := g.index(w)
		if g.slip() {
			return i.String(), g.index(w).String()
		}
		return i.String(), g.disguise(w.resolve(i).String())
	}
	x := g.fresh()
	a1, b1 := g.twins(w, g.IntN(depth))
	a2, b2 := g.twins(w, g.IntN(depth))
	a3, b3 := g.twins(w.with(binding{name: x, family: "Nat"}), g.IntN(depth))
	match := func(on, zero, more string) string {
		return sprintf("(: (plain %s Nat [%s] [%s %s]) Nat)", on, zero, x, more)
	}
	loop := func(base, on string) string {
		return sprintf(`((: (fix g (\ i (elim i Nat [%s] [j (suc (g j))]))) (-> Nat Nat)) %s)`, base, on)
	}
	if g.slip() { // alike in meaning, and perhaps not by the rules
		return sprintf("(add %s %s)", a1, a2), g.pick(loop(b2, b1), match(b1, b2, sprintf("(suc (add %s %s))", x, b2)), sprintf("(add %s %s)", b2, b1),
			sprintf("(: (plain %s 2 [%s] [j (suc 2 (add j %[2]s))]) Nat)", b1, b2))
	}
	switch g.IntN(8) {
	case 0:
		return sprintf("(add %s %s)", a1, a2), sprintf("(%s %s %s)", g.pick("add", "plus", `(: (fix g (\ m n (elim m Nat [n] [k (suc (g k n))]))) (-> Nat Nat Nat))`), b1, b2)
	case 1:
		op := g.pick("mul", "sub", "max")
		return sprintf("(%s %s %s)", op, a1, a2), sprintf("(%s %s %s)", op, b1, b2)
	case 2:
		return sprintf("(pred %s)", a1), match(b1, "0", x)
	case 3:
		return loop(a2, a1), loop(b2, b1)
	case 4:
		return sprintf("(sealed %s)", a1), sprintf("(sealed %s)", b1)
	case 5:
		use := "(undef (-> (Pair Nat Nat) (-> Nat Nat) Nat) %s %s)"
		return sprintf(use, "v5", sprintf("(add %s)", a1)), sprintf(use, "(pair (. v5 pair 0) (. v5 pair 1))", sprintf(`(\ i (plus %s i))`, b1))
	}
	return match(a1, a2, a3), match(b1, b2, b3)
}

const ordinals, lists, branching, nested = "Ord", "(List Nat)", "(-> Nat Ord)", "(Pair Ord Nat)"

// A recursion is the place in a body: the variables, and the functions that may be called, each with the types of its parameters.
type recursion struct {
	world
	callable [][]string
}

// recursion writes functions that are well-typed, and may or may not terminate.
func (g *generator) recursion() string {
	g.risky = true
	r := recursion{}
	for _, name := range []string{"f", "h"}[:1+g.IntN(5)/4] {
		r.callable = append(r.callable, g.signature(name))
	}
	text := "(mutual"
	for _, f := range r.callable {
		text += sprintf(" (rec %s %s %s)", f[0], arrow(f), g.function(r, f[1:], 3))
	}
	return text + ")"
}

func (g *generator) signature(name string) []string {
	f := []string{name}
	for range 1 + g.IntN(2) {
		f = append(f, g.pick("Nat", "Nat", ordinals, lists, pairs, nested))
	}
	return f
}

func arrow(f []string) string { return sprintf("(-> %s Nat)", strings.Join(f[1:], " ")) }

func (r recursion) bind(name, typ string) recursion {
	return recursion{r.with(binding{name: name, family: typ}), r.callable}
}

func (g *generator) function(r recursion, parameters []string, depth int) string {
	if len(parameters) == 0 {
		return g.body(r, depth)
	}
	x := g.fresh()
	return sprintf(`(\ %s %s)`, x, g.function(r.bind(x, parameters[0]), parameters[1:], depth))
}

func (g *generator) body(r recursion, depth int) string {
	call := func(head string, parameters []string) string {
		for _, typ := range parameters {
			head += " " + g.argument(r, typ, g.IntN(5)/2)
		}
		return "(" + head + ")"
	}
	x, y, b := g.fresh(), g.fresh(), oneOf(g.Rand, r.bindings)
	switch n := g.IntN(12); {
	case depth == 0:
		f := oneOf(g.Rand, r.callable)
		return g.pick("0", call(f[0], f[1:]))
	case n == 0: // a fix, applied or named
		f := g.signature(x)
		inner := recursion{r.world, append(slices.Clone(r.callable), f)}
		fix := sprintf("(fix %s %s)", x, g.function(inner, f[1:], depth-1))
		return g.pick(call(sprintf("(: %s %s)", fix, arrow(f)), f[1:]), sprintf("(let %s %s %s %s)", x, arrow(f), fix, g.body(inner, depth-1)))
	case n == 1:
		return sprintf("(let %s %s %s %s)", x, b.family, g.argument(r, b.family, 1), g.body(r.bind(x, b.family), depth-1))
	case n == 2: // a lambda applied in place
		typ := g.pick("Nat", b.family)
		return call(sprintf(`(: (\ %s %s) (-> %s Nat))`, x, g.body(r.bind(x, typ), depth-1), typ), []string{typ})
	}
	if g.IntN(8) == 0 { // a match that teaches a value
		typ := g.pick("Nat", b.family)
		value := g.argument(r, typ, 2)
		inner := g.body(r.bind(x, typ), depth-1)
		return g.pick(sprintf("(elim (: (cons %s nil) (List %s)) List _ [%s %s %s])", value, typ, x, y, inner),
			sprintf("(elim (undef (Over %s %s)) Over [%s %s])", typ, value, x, inner),
			sprintf("(elim (undef (Sigma %[1]s (\\ s (= %[1]s s %[2]s)))) Sigma [%[3]s %[4]s (elim %[4]s = [%[5]s])])", typ, value, x, y, inner))
	}
	on, typ := b.name, b.family
	if typ == branching {
		on, typ = sprintf("(%s 0)", on), ordinals
	} else if (typ == pairs || typ == nested) && g.IntN(2) == 0 {
		on, typ = sprintf("(. %s pair 0)", on), strings.Fields(typ)[1]
	}
	// An earlier match may have ruled out a branch, so a variable is mostly matched once.
	form := g.pick("elim", "elim", "elim", "plain")
	if at := slices.IndexFunc(r.bindings, func(other binding) bool { return other.name == b.name }); on == b.name && b.indices != nil {
		form = "plain"
	} else if on == b.name {
		r.world = r.with()
		r.bindings[at].indices = []index{}
	}
	branch := func(types ...string) string {
		inner := r
		for i, typ := range types {
			inner = inner.bind([]string{x, y}[i], typ)
		}
		if len(types) == 0 && g.IntN(4) > 0 {
			return "[0]"
		}
		return sprintf("[%s %s]", strings.Join([]string{x, y}[:len(types)], " "), g.body(inner, g.IntN(depth)))
	}
	switch typ {
	case "Nat":
		return sprintf("(%s %s %s %s %s)", form, on, g.pick("Nat", "Nat", "2"), branch(), branch("Nat"))
	case ordinals:
		return sprintf("(%s %s Ord %s %s %s)", form, on, branch(), branch(ordinals), branch(branching))
	case lists:
		return sprintf("(%s %s List %s %s)", form, on, branch(), branch("Nat", lists))
	}
	return sprintf("(%s %s Pair %s)", form, on, branch(strings.Fields(typ)[1], "Nat"))
}

// argument writes a value out of the variables, the latest most often.
func (g *generator) argument(r recursion, typ string, depth int) string {
	if names := r.of(typ); depth <= 0 && names != nil {
		return names[max(g.IntN(len(names)), g.IntN(len(names)))]
	}
	part := func(typ string) string { return g.argument(r, typ, depth-1-g.IntN(2)) }
	field := func(record string, i int, otherwise string) string {
		if names := r.of(record); names != nil {
			return sprintf("(. %s pair %d)", g.pick(names...), i)
		}
		return otherwise
	}
	switch n := g.IntN(4); {
	case depth > 0 && n == 0:
		return sprintf(g.pick("(: %[1]s %[2]s)", "(let d %[2]s %[1]s d)", `((: (\ d d) (-> %[2]s %[2]s)) %[1]s)`, "(id %[2]s %[1]s)"), part(typ), typ)
	case typ == pairs || typ == nested:
		return sprintf("(pair %s %s)", part(strings.Fields(typ)[1]), g.pick(part("Nat"), field(typ, 1, "0")))
	case typ == branching:
		return sprintf(`(\ i %s)`, part(ordinals))
	case typ == ordinals && n == 1 && r.of(branching) != nil:
		return sprintf("(%s %d)", g.pick(r.of(branching)...), g.IntN(2))
	case depth <= 0 || n == 1:
		return map[string]string{"Nat": field(pairs, g.IntN(2), "0"), ordinals: field(nested, 0, "oz"), lists: "nil"}[typ]
	case typ == "Nat":
		return sprintf("(suc %s)", part(typ))
	case typ == lists:
		return sprintf("(cons %s %s)", part("Nat"), part(typ))
	}
	return g.pick(sprintf("(os %s)", part(typ)), sprintf("(ol %s)", part(branching)))
}

// datatypes writes a group with a parameter, which may or may not be strictly positive.
func (g *generator) datatypes() string {
	g.risky = true
	group := []string{"D", "E"}[:1+g.IntN(2)]
	var field func(depth int) string
	field = func(depth int) string {
		if depth == 0 {
			return g.pick("Nat", "A", sprintf("(%s A)", g.pick(group...)), sprintf("(%s Nat)", g.pick(group...)))
		}
		return sprintf(g.pick("(-> %s %s)", "(Pair %s %s)", "(If true %s %s)", "(If b %s %s)", `(Sigma %s (\ s %s))`, "(let T Set %s %s)", "(List %[1]s)", "(Pred %[1]s)",
			"(Tagged %[1]s)", `(At (\ i %[1]s))`, "(If false Nat %[1]s)", "(D %[1]s)", "(-> [o %[1]s] (Over %[1]s o))", "(-> [o %[1]s] (= %[1]s o o))"), field(g.IntN(depth)), field(g.IntN(depth)))
	}
	text := "(mutual"
	for _, name := range group {
		text += sprintf(" (%s %s 1 (-> [A Set] Set) (c%[2]s (-> [b Bool] %[3]s (%[2]s A))))", g.pick("data", "data", "data", "record"), name, field(g.IntN(4)))
	}
	return text + ")"
}
