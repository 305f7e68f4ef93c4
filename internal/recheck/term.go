package recheck

import "math/big"

// A term is a pointer to one of the types below. Variables are de Bruijn indices.
type term any

type (
	varTerm    struct{ index int }
	globalTerm struct{ decl *declaration }
	setTerm    struct{ level term }
	maxTerm    struct{ left, right term }
	piTerm     struct {
		implicit         bool
		domain, codomain term
	}
	lambdaTerm struct{ body term }
	appTerm    struct {
		fun  term
		args []term
	}
	conTerm struct {
		con    *constructor
		fields []term
	}
	numberTerm struct { // n successors of rest, or of zero if rest is nil
		n    *big.Int
		rest term
	}
	fieldTerm struct {
		field
		record term
	}
	letTerm        struct{ typ, bound, body term } // typ may be nil
	annotationTerm struct{ term, typ term }
	fixTerm        struct {
		body  term
		arity int
		owner *declaration
		node  *node // it unfolds once that is settled
	}
	elimTerm struct {
		scrutinee term
		data      *declaration
		width     *big.Int
		plain     bool
		branches  []term // nil where one is left out
	}
)

// A field is a position in a constructor.
type field struct {
	con      *constructor
	position int
}

type kind int

const (
	definition kind = iota
	theorem
	axiom
	undef
	datatype
	builtinLevel
)

type module struct{ pkg, name, visible string }

// A declaration holds what the file claims, and then what checking has found.
type declaration struct {
	module                     module
	name                       string
	kind                       kind
	number                     int  // as a `global` of the format
	typ, body                  term // if it binds itself, the body is under one binder for that
	arity, parameters, indices int
	mutual, recursive, record  bool
	claim                      claim
	helper                     *declaration // what the claim relies on
	constructors               []*constructor

	sealed           bool
	typeValue, value value  // the value is a constant, unless it is a sealed definition
	positive         []bool // for each parameter of a datatype: is it strictly positive?
	node             *node  // in the call graph, while its group is checked
}

// bindsItself says whether d is read as a fix: a recursive function outside a mutual group is.
func (d *declaration) bindsItself() bool { return d.recursive && !d.mutual }

type constructor struct {
	data        *declaration
	name        string
	tag, fields int
	typ         term // under the datatype's parameters
}

const builtins = 3 // Level, Nat and =

// declareBuiltins makes the three declarations that every file starts with. Their typing rules are in typing.go.
func (m *machine) declareBuiltins() {
	builtin := func(number int, name string, k kind) *declaration {
		d := &declaration{number: number, name: name, kind: k, sealed: true}
		d.value = &constant{decl: d}
		return d
	}
	m.level, m.nat, m.equality = builtin(0, "Level", builtinLevel), builtin(1, "Nat", datatype), builtin(2, "=", datatype)
	nat := &globalTerm{m.nat}
	m.nat.typ, m.nat.typeValue = &setTerm{&numberTerm{n: zero}}, &universe{&number{n: zero}}
	m.nat.constructors = []*constructor{{m.nat, "zero", 0, 0, nat}, {m.nat, "suc", 1, 1, &piTerm{false, nat, nat}}}

	// data (=) (A : Set l) (x : A) : A -> Set l { refl : = A x x }
	typeA, x := &varTerm{1}, &varTerm{0}
	m.equality.parameters, m.equality.indices = 2, 1
	m.equality.typ = &piTerm{codomain: &piTerm{codomain: &piTerm{domain: typeA}}} // only the type of its index is read
	m.equality.constructors = []*constructor{{m.equality, "refl", 0, 0, &appTerm{&globalTerm{m.equality}, []term{typeA, x, x}}}}
}

// leadingLambdas counts the lambdas that t starts with.
func leadingLambdas(t term) (n int) {
	for l, ok := t.(*lambdaTerm); ok; l, ok = l.body.(*lambdaTerm) {
		n++
	}
	return n
}

// telescope takes n function types off t, as it is written.
func telescope(t term, n int) (domains []term, rest term) {
	for range n {
		p, ok := t.(*piTerm)
		require(ok, "its type is not written with enough function types")
		domains, t = append(domains, p.domain), p.codomain
	}
	return domains, t
}

// subterms gives the terms directly inside a checked term: those under no further binder, and one under one.
// Some may be nil. The branches of an elim are not among them.
func subterms(t term) (outside []term, under term) {
	switch t := t.(type) {
	case *setTerm:
		outside = []term{t.level}
	case *maxTerm:
		outside = []term{t.left, t.right}
	case *piTerm:
		return []term{t.domain}, t.codomain
	case *lambdaTerm:
		under = t.body
	case *appTerm:
		outside = append([]term{t.fun}, t.args...)
	case *conTerm:
		outside = t.fields
	case *numberTerm:
		outside = []term{t.rest}
	case *fieldTerm:
		outside = []term{t.record}
	case *letTerm:
		return []term{t.typ, t.bound}, t.body
	case *annotationTerm:
		outside = []term{t.term, t.typ}
	case *fixTerm:
		under = t.body
	case *elimTerm:
		outside = []term{t.scrutinee}
	}
	return outside, under
}

// mapped applies f to each element.
func mapped[X, Y any](xs []X, f func(X) Y) []Y {
	ys := make([]Y, len(xs))
	for i, x := range xs {
		ys[i] = f(x)
	}
	return ys
}

// isGlobal says whether t is d, as it is written.
func isGlobal(t term, d *declaration) bool { return is[*globalTerm](t) && t.(*globalTerm).decl == d }

// A list is an immutable stack; nil is empty. Each cell also points further down, at distances that
// double, so that any element is found in logarithmic time.
type list[T any] struct {
	top        T
	next, skip *list[T]
	size       int
}

func (l *list[T]) len() int {
	if l == nil {
		return 0
	}
	return l.size
}

func (l *list[T]) push(x T) *list[T] {
	skip := l
	if l != nil && l.skip != nil && l.size-l.skip.size == l.skip.size-l.skip.skip.len() {
		skip = l.skip.skip
	}
	return &list[T]{x, l, skip, l.len() + 1}
}

func (l *list[T]) pushAll(xs []T) *list[T] {
	for _, x := range xs {
		l = l.push(x)
	}
	return l
}

// at gives the element that has index others above it.
func (l *list[T]) at(index int) T {
	for size := l.size - index; l.size != size; {
		if l.skip.len() >= size {
			l = l.skip
		} else {
			l = l.next
		}
	}
	return l.top
}

// slice gives the elements, oldest first.
func (l *list[T]) slice() []T {
	xs := make([]T, l.len())
	for ; l != nil; l = l.next {
		xs[l.size-1] = l.top
	}
	return xs
}
