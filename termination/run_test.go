package termination_test

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"delc/internal/coretest"
	"delc/internal/strictness"
	"delc/kernel"
	"delc/termination"
)

// Every domain of a function here is finite, so every size is a natural number.
const treeType = `(data T 0 Set (leaf T) (one (-> T T)) (node (-> T T T)) (num (-> Nat T T)) (box (-> (Pair T T) T))
  (fork (-> (-> Bool T) T)) (wide (-> (-> Bool (Pair T T)) T)) (void (-> (-> Empty T) T)))`

const tree, nat, couple, branches, couples, nothing = "T", "Nat", "(Pair T T)", "(-> Bool T)", "(-> Bool (Pair T T))", "(-> Empty T)"

type constructor struct {
	name   string
	fields []string
}

var (
	constructors = map[string][]constructor{
		tree: {{"leaf", nil}, {"one", []string{tree}}, {"node", []string{tree, tree}}, {"num", []string{nat, tree}},
			{"box", []string{couple}}, {"fork", []string{branches}}, {"wide", []string{couples}}, {"void", []string{nothing}}},
		nat:    {{"0", nil}, {"suc", []string{nat}}},
		couple: {{"pair", []string{tree, tree}}},
		"Bool": {{"false", nil}, {"true", nil}},
	}
	arrows = map[string][2]string{branches: {"Bool", tree}, couples: {"Bool", couple}, nothing: {"Empty", tree}}
)

// expr is a variable, a constructor, or one of the forms below. A lambda's first argument is its variable.
type expr struct {
	form, typ string
	args      []*expr
}

const lambda, apply, first, second = `\`, "@", ".0", ".1"

func (e *expr) String() string {
	switch {
	case e.form == apply:
		return fmt.Sprintf("((: %v %s) %v)", e.args[0], e.args[0].typ, e.args[1])
	case e.form == first || e.form == second:
		return fmt.Sprintf("(. (: %v %s) pair %s)", e.args[0], couple, e.form[1:])
	case e.args == nil:
		return e.form
	}
	return "(" + e.form + " " + join(e.args) + ")"
}

func join(es []*expr) string { return strings.Trim(fmt.Sprint(es), "[]") }

// body matches a scrutinee, or calls the function with args, or returns.
type body struct {
	scrutinee *expr
	inPlace   bool // the scrutinee is passed to a lambda, which matches it
	patterns  []*expr
	branches  []*body
	args      []*expr
	arcs      []termination.Arc // what the kernel claims of args
}

// source prints b, with the name that callee gives each call; one that gets none is left out.
func (b *body) source(callee func(*body) string) string {
	if b.scrutinee == nil {
		if b.args == nil || callee(b) == "" {
			return "0"
		}
		return "(" + callee(b) + " " + join(b.args) + ")"
	}
	typ := b.scrutinee.typ
	rest := strings.Fields(strings.Trim(typ, "("))[0]
	for i, branch := range b.branches {
		rest += " [" + join(b.patterns[i].args) + " " + branch.source(callee) + "]"
	}
	if b.inPlace {
		return fmt.Sprintf(`((: (\ y (elim y %s)) (-> %s Nat)) %v)`, rest, typ, b.scrutinee)
	}
	return fmt.Sprintf("(elim %v %s)", b.scrutinee, rest)
}

// writer writes a function whose arguments are mostly near misses of its parameters.
type writer struct {
	*rand.Rand
	params, scope []*expr
	known         map[string]*expr // the pattern that each scrutinee has
	calls         []*body
	names         int
}

func pick[T any](r *rand.Rand, from []T) T { return from[r.IntN(len(from))] }

func (w *writer) variable(typ string) *expr {
	w.names++
	return &expr{form: fmt.Sprint("x", w.names), typ: typ}
}

func mapped[A, B any](from []A, f func(A) B) (to []B) {
	for _, a := range from {
		to = append(to, f(a))
	}
	return to
}

func fields(e *expr) []*expr { return []*expr{{first, tree, []*expr{e}}, {second, tree, []*expr{e}}} }

// path takes some fields and results of a variable.
func (w *writer) path() *expr {
	e := pick(w.Rand, w.scope[w.IntN(len(w.scope)):])
	for w.IntN(4) > 0 {
		if arrow := arrows[e.typ]; arrow[0] == "Bool" {
			e = &expr{apply, arrow[1], []*expr{e, {form: pick(w.Rand, []string{"false", "true"})}}}
		} else if e.typ == couple {
			e = pick(w.Rand, fields(e))
		}
	}
	return e
}

func (w *writer) function(typ string, result func(x *expr, typ string) *expr) *expr {
	x := w.variable(arrows[typ][0])
	w.scope = append(w.scope, x)
	defer func() { w.scope = w.scope[:len(w.scope)-1] }()
	return &expr{lambda, typ, []*expr{x, result(x, arrows[typ][1])}}
}

// any returns a term of a type, of at most the given depth unless the type asks for more.
func (w *writer) any(typ string, depth int) *expr {
	for range min(len(w.scope), 6) {
		if e := w.path(); e.typ == typ {
			return e
		}
	}
	if _, ok := arrows[typ]; ok {
		return w.function(typ, func(_ *expr, typ string) *expr { return w.any(typ, depth) })
	}
	con := constructors[typ][0]
	if depth > 0 {
		con = pick(w.Rand, constructors[typ])
	}
	return &expr{con.name, typ, mapped(con.fields, func(typ string) *expr { return w.any(typ, depth-1) })}
}

// like returns e, or e built again from its pattern or by η, with a change here and there.
func (w *writer) like(e *expr) *expr {
	pattern, choice := w.known[e.String()], w.IntN(10)
	switch {
	case choice < 2:
		return w.any(e.typ, 1)
	case pattern != nil && choice < 5 && pattern.args != nil && pattern.args[len(pattern.args)-1].typ == e.typ:
		return w.like(pattern.args[len(pattern.args)-1])
	case pattern != nil:
		return &expr{pattern.form, e.typ, mapped(pattern.args, w.like)}
	case e.typ == couple && choice < 8:
		return &expr{"pair", couple, mapped(fields(e), w.like)}
	case arrows[e.typ][0] != "" && choice < 8:
		return w.function(e.typ, func(x *expr, typ string) *expr { return w.like(&expr{apply, typ, []*expr{e, x}}) })
	}
	return e
}

func (w *writer) body(depth int) *body {
	b := &body{}
	for try := 0; try < 8 && depth > 0 && b.scrutinee == nil; try++ {
		// The field of a matched record is a variable, which may have been matched in its turn.
		if e := w.path(); constructors[e.typ] != nil && w.known[e.String()] == nil && (e.form[0] != '.' || w.known[e.args[0].String()] == nil) {
			b.scrutinee, b.inPlace = e, w.IntN(5) == 0
		}
	}
	if b.scrutinee == nil {
		b.args = mapped(w.params, func(param *expr) *expr {
			if other := pick(w.Rand, w.params); other.typ == param.typ && w.IntN(3) == 0 {
				param = other
			}
			return w.like(param)
		})
		w.calls = append(w.calls, b)
		return b
	}
	cons, scope := constructors[b.scrutinee.typ], w.scope
	chosen := len(cons) - 1 - w.IntN(max(1, len(cons)-1))
	for i, con := range cons {
		pattern, branch := &expr{con.name, b.scrutinee.typ, mapped(con.fields, w.variable)}, &body{}
		if i == chosen || w.IntN(4*len(cons)) == 0 {
			w.scope, w.known[b.scrutinee.String()] = slices.Concat(scope, pattern.args), pattern
			branch = w.body(depth - 1)
		}
		b.patterns, b.branches = append(b.patterns, pattern), append(b.branches, branch)
	}
	w.scope = scope
	delete(w.known, b.scrutinee.String())
	return b
}

// datum is a closed value. A function is the table of its results.
type datum struct {
	form  string
	parts []*datum
	size  *big.Int
}

func build(form string, parts ...*datum) *datum {
	d := &datum{form, parts, new(big.Int)}
	if form != lambda {
		d.size.SetInt64(1)
	}
	for _, part := range parts {
		if form != lambda {
			d.size.Add(d.size, part.size)
		} else if part.size.Cmp(d.size) > 0 {
			d.size = part.size
		}
	}
	return d
}

func evaluate(e *expr, env map[string]*datum) *datum {
	if d := env[e.form]; d != nil {
		return d
	}
	if e.form == lambda {
		return build(lambda, mapped(constructors[e.args[0].typ], func(c constructor) *datum {
			env[e.args[0].form] = build(c.name)
			return evaluate(e.args[1], env)
		})...)
	}
	parts := mapped(e.args, func(arg *expr) *datum { return evaluate(arg, env) })
	switch {
	case e.form == first || e.form == apply && parts[1].form == "false":
		return parts[0].parts[0]
	case e.form == second || e.form == apply:
		return parts[0].parts[1]
	}
	return build(e.form, parts...)
}

// input returns a value of a type, which is likely to have the constructors in liked.
func input(r *rand.Rand, typ string, depth int, liked []string) *datum {
	if arrow, ok := arrows[typ]; ok {
		return build(lambda, mapped(constructors[arrow[0]], func(constructor) *datum { return input(r, arrow[1], depth, liked) })...)
	}
	con := constructors[typ][0]
	for try := 0; depth > 0 && try < 6 && (try == 0 || !slices.Contains(liked, con.name)); try++ {
		con = pick(r, constructors[typ])
	}
	return build(con.name, mapped(con.fields, func(typ string) *datum { return input(r, typ, depth-1, liked) })...)
}

// live returns the constructors on the way to calls.
func (b *body) live() (names []string) {
	for i, branch := range b.branches {
		if branch.scrutinee != nil || branch.args != nil {
			names = append(append(names, b.patterns[i].form), branch.live()...)
		}
	}
	return names
}

// step runs b as far as its call, and returns that with its arguments; or nil.
func (b *body) step(env map[string]*datum) (*body, []*datum) {
	for b.scrutinee != nil {
		d := evaluate(b.scrutinee, env)
		i := slices.IndexFunc(b.patterns, func(p *expr) bool { return p.form == d.form })
		for k, x := range b.patterns[i].args {
			env[x.form] = d.parts[k]
		}
		b = b.branches[i]
	}
	return b, mapped(b.args, func(arg *expr) *datum { return evaluate(arg, env) })
}

// TestSizesAgreeWithRuns runs random functions. At every call, each size that the kernel
// claims must hold; and a function that it accepts must end.
func TestSizesAgreeWithRuns(t *testing.T) {
	const inputs, longRun, endless = 6, 12, 5000
	names, k := coretest.Prelude(true), kernel.New(1_000_000, nil, strictness.New)
	add := func(text string) (refusal *kernel.Error) {
		if err := k.Add(names.Group(coretest.Read(text)[0])); err != nil && (!errors.As(err, &refusal) || refusal.Code != kernel.Termination) {
			t.Fatalf("%v in %s", err, text)
		}
		return refusal
	}
	if add(treeType) != nil || add("(axiom some (-> [A Set] A))") != nil {
		t.Fatal("the declarations are refused")
	}
	seen := map[string]int{}
	rapid.Check(t, func(t *rapid.T) {
		w := &writer{Rand: rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), uint64(seen["functions"]))), known: map[string]*expr{}}
		for range 1 + w.IntN(2) {
			w.params = append(w.params, w.variable(pick(w.Rand, []string{tree, tree, tree, nat, couple, branches, couples})))
		}
		w.scope = slices.Clone(w.params)
		root := w.body(1 + w.IntN(4))
		types := mapped(w.params, func(p *expr) string { return p.typ })
		define := func(name, body string) string {
			return fmt.Sprintf(`(rec %s (-> %s Nat) (\ %s %s))`, name, strings.Join(types, " "), join(w.params), body)
		}
		// The kernel tells the sizes of a call when it refuses it, so each is put on a loop that loses them.
		lose := define("g", "(f (some "+strings.Join(types, ") (some ")+"))")
		for _, call := range w.calls {
			only := root.source(func(b *body) string { return map[*body]string{call: "g"}[b] })
			refusal := add("(mutual " + lose + define("f", only) + ")")
			if refusal == nil || refusal.Call.Callee != "g" {
				t.Fatalf("the call of g is not refused in %s", only)
			}
			call.arcs = refusal.Call.Arcs
		}
		source := define("f", root.source(func(*body) string { return "f" }))
		accepted := add(source) == nil
		if seen["functions"]++; accepted {
			seen["accepted"]++
		}
		for range inputs {
			values := mapped(types, func(typ string) *datum { return input(w.Rand, typ, 4, root.live()) })
			for steps := 0; values != nil && (accepted || steps < longRun); steps++ {
				if steps == endless {
					t.Fatalf("%s is accepted, and does not end", source)
				}
				env := map[string]*datum{}
				for i, param := range w.params {
					env[param.form] = values[i]
				}
				call, args := root.step(env)
				for _, arc := range call.arcs {
					if order := args[arc.To].size.Cmp(values[arc.From].size); order > 0 || order == 0 && arc.Size == termination.Smaller {
						t.Fatalf("in %s, the call on %v has the false arc %v", source, call.args, arc)
					}
					seen[fmt.Sprint(call.args[arc.To].form, arc.Size)]++
				}
				values = args
			}
		}
	})
	for _, kind := range []string{"node2", "pair1", "pair2", "fork1", "02", `\1`, "@1", "@2", ".02"} {
		if seen[kind] == 0 {
			t.Errorf("no run had the form and size %s", kind)
		}
	}
	if accepted := seen["accepted"]; min(accepted, seen["functions"]-accepted)*10 < seen["functions"] {
		t.Errorf("the verdicts are lopsided: %d of %d are accepted", accepted, seen["functions"])
	}
	t.Log(seen["accepted"], "of", seen["functions"], "are accepted")
}
