package instance

import (
	"math/bits"
	"slices"

	"delc/elab/internal/meta"
	"delc/internal/core"
)

// search is one call of Find.
type search struct {
	*Searcher
	stack    []*node // the goals in hand, each a premise of the last
	failed   []*node // in the order in which they failed
	goals    int
	deadline int64           // in steps of the machine
	wild     core.Occurrence // of wildcards
	givenUp  bool
	// loose is set if the goal may have variables of no context. Nothing can be read back then, and unreadable says that it had to be.
	loose, unreadable bool
	hashes            map[core.Value]uint64
}

// frame is a context, with the goals that have been met in it.
type frame struct {
	env    *core.Env
	locals []local // its variables of a class's type, innermost first
	table  map[uint64][]*node
	// outer is the frame around a binder that is no instance itself: its answers hold here too.
	outer *frame
}

type local struct {
	x     *core.Var
	class *core.Global
}

// node is a goal.
type node struct {
	goal    core.Value
	value   core.Value // nil if it has failed, or is still in hand
	answers []answer   // they are to agree; value is the first
	cause   *node      // the premise that best explains its failure

	inHand    bool
	consulted bool // it was asked for while in hand, and taken to fail
	lapsed    bool // it failed for want of a goal that has been reached since
}

// answer is what one rule gives.
type answer struct {
	value    core.Value
	instance *core.Global // nil for a variable
	premises []*node
}

func (x *search) outermost(env *core.Env) *frame {
	f := &frame{env: env}
	for i := range core.Index(env.Len()) {
		v := env.At(i).(*core.Var)
		if class, _ := x.ClassOf(v.Type); class != nil && !x.state.Selves[v] {
			f.locals = append(f.locals, local{v, class})
		}
	}
	return f
}

// under returns the frame under a binder.
func (x *search) under(f *frame, name string, typ core.Value) (*frame, *core.Var) {
	env, v := f.env.Bind(name, typ, nil)
	if class, _ := x.ClassOf(typ); class != nil {
		x.m.Charge(int64(len(f.locals)))
		return &frame{env: env, locals: append([]local{{v, class}}, f.locals...)}, v
	}
	return &frame{env: env, locals: f.locals, outer: f}, v
}

// solve returns the node of a goal, working on it if it is new.
func (x *search) solve(f *frame, goal core.Value) *node {
	hash := x.hash(goal)
	for in := f; in != nil; in = in.outer {
		x.m.Tick()
		for _, n := range in.table[hash] {
			if x.m.Tick(); !n.lapsed && x.m.Conv(n.goal, goal) {
				n.consulted = n.consulted || n.inHand
				return n
			}
		}
	}
	n := &node{goal: goal, inHand: true}
	if x.goals++; x.goals > mostGoals || x.m.Steps() > x.deadline {
		x.givenUp = true
		return n
	}
	if f.table == nil {
		f.table = map[uint64][]*node{}
	}
	f.table[hash], x.stack = append(f.table[hash], n), append(x.stack, n)
	earlier := len(x.failed)
	if x.m.Descend() {
		core.OnNewStack(func() bool { x.work(f, n); return true })
	} else {
		x.work(f, n)
	}
	if x.m.Ascend(); x.givenUp {
		return n
	}
	n.inHand, x.stack = false, x.stack[:len(x.stack)-1]
	switch {
	case n.value == nil:
		x.failed = append(x.failed, n)
	case n.consulted:
		for _, failed := range x.failed[earlier:] {
			failed.lapsed = true
		}
		x.failed = x.failed[:earlier]
	}
	return n
}

func (x *search) work(f *frame, n *node) {
	forced := x.m.Force(n.goal)
	if pi, ok := forced.(*core.PiVal); ok {
		x.function(f, n, pi)
		return
	}
	class, args := meta.Datatype(forced)
	if !x.IsClass(class) {
		return
	}
	var blamed rule
	try := func(r rule) (answer, bool) {
		a, cause := x.apply(f, r, class, args)
		// A rule that is there for a superclass of any type at all would only lead the reader astray.
		if cause != nil && (r.specific || r.path == nil) && (n.cause == nil || r.explainsBetter(blamed)) {
			n.cause, blamed = cause, r
		}
		return a, a.value != nil
	}
	for r := range x.localRules(f, class) {
		if a, ok := try(r); ok {
			n.value, n.answers = a.value, []answer{a}
			return
		}
	}
	var last core.Value // the head that has answered last: its later paths do not count
	nearest := 0
	for _, r := range x.candidates(class, args) {
		if r.head == last || x.givenUp {
			continue
		}
		if a, ok := try(r); ok {
			// They are all to be equal, and the shortest is the one to read in a message.
			if last, n.answers = r.head, append(n.answers, a); len(n.answers) == 1 || len(r.path) < nearest {
				n.answers[0], n.answers[len(n.answers)-1], nearest = a, n.answers[0], len(r.path)
			}
		}
	}
	if n.answers != nil {
		n.value = n.answers[0].value
	}
}

func (r rule) explainsBetter(other rule) bool {
	return r.specific && !other.specific || r.specific == other.specific && len(r.path) < len(other.path)
}

// localRules yields the ways from the variables to a class, in the order in which they win.
func (x *search) localRules(f *frame, class *core.Global) func(yield func(rule) bool) {
	return func(yield func(rule) bool) {
		for _, l := range f.locals {
			if x.m.Tick(); !x.index.reaches(l.class, class) {
				continue
			}
			var rules []rule
			x.index.eachPath(x.m, x.index.general(x.m, l.x, l.x.Type), class, func(path []int, _ member) {
				rules = append(rules, rule{head: l.x, path: slices.Clone(path), specific: true})
			})
			if slices.ContainsFunc(rules, func(r rule) bool { return !yield(r) }) {
				return
			}
		}
	}
}

// function searches for a function into a class, under its binder.
func (x *search) function(f *frame, n *node, pi *core.PiVal) {
	inner, v := x.under(f, pi.Pi.Name, x.m.Eval(pi.Pi.Dom, pi.Env))
	body := x.solve(inner, x.m.Under(pi.Pi.Cod, pi.Env, v))
	if body.value == nil {
		n.cause = body
		return
	}
	lam := &core.Lam{Name: pi.Pi.Name, Implicit: pi.Pi.Implicit, Body: x.quote(inner.env, body.value)}
	n.value = x.m.Eval(lam, f.env)
	n.answers = []answer{{value: n.value, premises: []*node{body}}}
}

func (x *search) quote(env *core.Env, v core.Value) core.Term {
	if x.loose {
		x.unreadable, x.givenUp = true, true
		return meta.ZeroTerm
	}
	return x.state.MustQuote(env, v)
}

// hash returns a number that goals which are equal by computation nearly always share. If two do not, one is worked on twice.
func (x *search) hash(v core.Value) uint64 {
	v = x.m.Open(v)
	h, known := x.hashes[v]
	if known {
		return h
	}
	mix := func(n uint64) {
		h = (bits.RotateLeft64(h, 23) + n + 1) * 0x9e3779b97f4a7c15
		h ^= h >> 29
	}
	mixName := func(name string) {
		for i := range len(name) {
			mix(uint64(name[i]))
		}
	}
	x.m.Tick()
	head, args := core.Spine(x.state.Glimpse(v))
	switch head := x.m.Open(head).(type) {
	case *core.Global:
		mixName(head.Name)
		args = withoutLevels(head, args)
	case *core.Var:
		mix(uint64(head.Depth))
	case *core.NumVal:
		h = x.hashNumber(head)
	case *core.PiVal:
		args = []core.Value{x.m.Eval(head.Pi.Dom, head.Env), x.m.Under(head.Pi.Cod, head.Env, core.Fresh(""))}
	case *core.ConVal:
		if !head.Con.Data.Record { // which would be equal to a variable, by η
			mixName(head.Con.Name)
			args = slices.DeleteFunc(slices.Clone(head.Fields), func(field core.Value) bool { return !x.isComputed(field) })
		}
	}
	for _, arg := range slices.Clone(args) {
		mix(x.hash(arg))
	}
	x.hashes[v] = h
	return h
}

// mostLinks is how many runs of successors are computed for a hash. A large number may have as many as its value.
const mostLinks = 32

func (x *search) hashNumber(v *core.NumVal) (h uint64) {
	for range mostLinks {
		n, _ := v.N.Uint64()
		if h += n; v.Base == nil {
			break
		}
		next, ok := x.state.Glimpse(v.Base).(*core.NumVal)
		if !ok {
			return h + x.hash(v.Base)
		}
		v = next
	}
	return h
}

// isComputed reports whether looking at a field of a constructor takes no work. The rest of a list may be endless to compute.
func (x *search) isComputed(v core.Value) bool {
	switch v := x.m.Open(v).(type) {
	case *core.Case, *core.Field:
		return false
	case *core.Call:
		data, _ := meta.Datatype(v)
		return data != nil
	}
	return true
}
