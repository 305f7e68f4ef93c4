// Package crowd indexes the meanings of a name that has very many, so that a use of the name does not look at each.
//
// Its interface is Crowd, which grows with its name, and Calls, its view for one number of arguments.
// They leave out only what overloading would rule out by the heads of types.
package crowd

import (
	"slices"

	"delc/elab/scope"
	"delc/internal/core"
)

// Least is the number of meanings from which a name gets a Crowd.
const Least = 32

// Outline is what is indexed of one meaning. A nil head may be anything.
type Outline struct {
	Type   core.Term      // in full
	Params []*core.Global // the heads of its explicit arguments
	Result *core.Global
	// Polymorphic is set if an explicit argument takes implicit arguments itself.
	Polymorphic bool
	// Standing is the same for two meanings of which neither is preferred to the other.
	Standing int
}

// Crowd is the meanings of one name.
type Crowd struct {
	// All lists them in order. It may not be changed.
	All []scope.Candidate

	outlines  []Outline
	function  *core.Global // the head of a function type
	byData    map[*core.Global]int
	functions bool // some meaning is no constructor
	calls     map[int]*Calls
}

// New returns an empty Crowd. function is the head of function types.
func New(function *core.Global) *Crowd {
	return &Crowd{function: function, byData: map[*core.Global]int{}, calls: map[int]*Calls{}}
}

// Begins reports whether symbols begin with the meanings of k. They do not once a name has been retracted.
func (k *Crowd) Begins(symbols []*scope.Symbol) bool {
	n := len(k.All)
	return n == 0 || n <= len(symbols) && k.All[n-1].Symbol == symbols[n-1]
}

// Add appends a meaning.
func (k *Crowd) Add(cand scope.Candidate, o Outline) {
	k.byData[cand.Global], k.functions = len(k.All), k.functions || cand.Con == nil || cand.Field > 0
	k.All, k.outlines = append(k.All, cand), append(k.outlines, o)
}

// ConstructorOf returns the meaning that builds data, if all the meanings are constructors.
func (k *Crowd) ConstructorOf(data *core.Global) (scope.Candidate, bool) {
	i, ok := k.byData[data]
	return k.All[i], ok && !k.functions
}

// Calls is the meanings that can take some number of explicit arguments. A place is an argument, or after those the result.
type Calls struct {
	// Fitting lists them in order. It may not be changed.
	Fitting []scope.Candidate
	// Uneven is set if they differ in standing, or one is polymorphic.
	Uneven bool

	read     int // how many of the crowd have been looked at
	standing int
	places   []place
}

type place struct {
	byHead map[*core.Global][]int // positions in Fitting
	first  written
	unlike bool // not all write their type here as the first does
}

// written is a type, under so many binders.
type written struct {
	typ   core.Term
	depth int
}

// Taking returns the meanings for calls with n explicit arguments.
func (k *Crowd) Taking(n int) *Calls {
	c := k.calls[n]
	if c == nil {
		c = &Calls{places: make([]place, n+1)}
		for i := range c.places {
			c.places[i].byHead = map[*core.Global][]int{}
		}
		k.calls[n] = c
	}
	for ; c.read < len(k.All); c.read++ {
		if o := k.outlines[c.read]; n <= len(o.Params) || o.Result == nil {
			c.add(k.All[c.read], o, k.function)
		}
	}
	return c
}

func (c *Calls) add(cand scope.Candidate, o Outline, function *core.Global) {
	n, number := len(c.places)-1, len(c.Fitting)
	heads := make([]*core.Global, n+1)
	copy(heads[:n], o.Params)
	if heads[n] = o.Result; n < len(o.Params) {
		heads[n] = function
	}
	rest := written{typ: o.Type}
	for i := range c.places {
		pi, ok := rest.typ.(*core.Pi)
		for ; ok && pi.Implicit; pi, ok = pi.Cod.(*core.Pi) {
			rest = written{pi.Cod, rest.depth + 1}
		}
		here := rest
		if i < n && ok {
			here.typ, rest = pi.Dom, written{pi.Cod, rest.depth + 1}
		} else if i < n {
			here, rest = written{}, written{}
		}
		p := &c.places[i]
		if p.byHead[heads[i]] = append(p.byHead[heads[i]], number); number == 0 {
			p.first, c.standing = here, o.Standing
		}
		p.unlike = p.unlike || here.depth != p.first.depth || !alike(here.typ, p.first.typ)
	}
	c.Fitting, c.Uneven = append(c.Fitting, cand), c.Uneven || o.Polymorphic || o.Standing != c.standing
}

// alike reports whether two types are the same names, applied alike.
func alike(a, b core.Term) bool {
	switch x := a.(type) {
	case core.Index, *core.Global:
		return a == b
	case *core.Num:
		y, ok := b.(*core.Num)
		return ok && x.Base == nil && y.Base == nil && x.N.Cmp(y.N) == 0
	case *core.App:
		y, ok := b.(*core.App)
		return ok && alike(x.Fun, y.Fun) && slices.EqualFunc(x.Args, y.Args, alike)
	}
	return false
}

// Admitting counts the meanings that may have this head, which is not nil, at a place.
func (c *Calls) Admitting(place int, head *core.Global) int {
	return len(c.places[place].byHead[head]) + len(c.places[place].byHead[nil])
}

// Narrowed returns a new list that has every meaning which fits the heads, one for each place. If the known heads
// stand only where all the meanings have one type, what fits one fits all; it then reports false, and returns no list.
func (c *Calls) Narrowed(heads []*core.Global) (left []scope.Candidate, told bool) {
	best := -1
	for i, head := range heads {
		if head != nil && (c.places[i].unlike || c.Admitting(i, head) < len(c.Fitting)) &&
			(best < 0 || c.Admitting(i, head) < c.Admitting(best, heads[best])) {
			best = i
		}
	}
	if best < 0 {
		return nil, false
	}
	byHead := c.places[best].byHead
	chosen := slices.Concat(byHead[heads[best]], byHead[nil])
	slices.Sort(chosen)
	for _, i := range chosen {
		left = append(left, c.Fitting[i])
	}
	return left, true
}
