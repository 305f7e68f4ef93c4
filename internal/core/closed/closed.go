// Package closed is the second evaluator, for long computations that do not get stuck. It is part
// of the trusted base, and not a supported interface. Its interface is Attach and Adviser.
//
// It copies a value into a heap of its own, compiles each definition as it is first called, and
// computes lazily, but early where that is sure to be needed or soon done. Given two values, it
// compares them as far as they are data. Then it copies back what is left, and forgets all else.
// It takes only steps that the general evaluator would take.
// A variable, a type or a theorem's call can be passed around; if one is matched on, the
// computation is given up, and goes back to the general evaluator.
package closed

import (
	"slices"

	"delc/internal/core"
)

// machine is one computation.
type machine struct {
	m       *core.Machine
	adviser Adviser

	heap, copies, statics, stack []word
	goals, left, right           []word           // the pairs still to compare, and the results
	seen                         map[[2]word]bool // the pairs that have been taken apart since the last collection
	avoidable                    bool             // it may have missed a short cut: two parts that are equal as they stand, or fast arithmetic
	bigs, bigCopies              []core.Natural
	old, oldBigs                 int   // how much of heap and of bigs has been through a collection
	bulk, oldBulk                int   // the words of the young and the old bigs
	nursery, oldLimit            int   // the young words at which to collect, and the old at which to collect all
	changed, unmoved             []int // the old words that have been set; the words of copies that are still as they were

	frames                   []frame
	base, roof               int   // where the frame in hand starts; the highest base with room above it
	calls, paid, alarm, last int64 // calls made, the steps charged for them, the call at which to poll, and the last that may be made, or 0
	guessing, before         int   // the frames up to that of the outermost guess, or 0; and the heap's size when it began
	sure, guessed            int64 // the last call that is known to lie outside any guess, and how many before it lay inside one
	lastGuess, giveUp        int64 // the calls from which no guess starts inside that one, and the innermost is abandoned

	first     instr // it returns the only slot
	shapes    []shape
	atoms     []core.Value
	procs     map[procKey]*proc
	datatypes map[*core.Global]word
	globals   map[*core.Global]int
	constants []*core.Global // those that it has to compute itself
	imported  map[core.Value]word
}

// stuck is the panic that gives a computation up.
type stuck struct{}

// Attach has m hand its long computations to this evaluator. Each gets a new adviser.
func Attach(m *core.Machine, adviser func() Adviser) {
	computed := map[*core.Global]bool{}
	m.Second = func(a, b core.Value) (as, bs []core.Value, calls int64) {
		vm := &machine{m: m, adviser: adviser(), nursery: m.Nursery, heap: make([]word, 0, atOnce), first: instr{op: opReturn, top: 1, reads: []slot{0}},
			shapes: []shape{suc / stride: {size: 2}}, procs: map[procKey]*proc{}, datatypes: map[*core.Global]word{},
			globals: map[*core.Global]int{}, imported: map[core.Value]word{}, seen: map[[2]word]bool{}}
		defer func() {
			if r := recover(); r == core.OutOfFuel && vm.pastGeneral() && !vm.avoidable {
				m.Exhaust()
			} else if r != nil && r != (stuck{}) {
				panic(r)
			}
		}()
		if b == nil {
			vm.left = []word{vm.force(vm.load(a), 0)}
		} else {
			vm.compare(vm.load(a), vm.load(b))
		}
		vm.keepConstants(computed)
		return vm.unloadAll(vm.left), vm.unloadAll(vm.right), vm.calls
	}
}

// keepConstants copies out the constants that earlier computations have computed too: they may well be wanted again.
func (vm *machine) keepConstants(computed map[*core.Global]bool) {
	for _, g := range vm.constants {
		if w := vm.follow(vm.statics[vm.globals[g]]); !w.isThunk() && w.kind() != moved {
			if computed[g] {
				vm.m.SetConstant(g, vm.unload(vm.m, w))
			}
			computed[g] = true
		}
	}
}

// compare takes a and b apart by the rules Compute, Parts and Number, from the left.
// What is no data goes to left and right; so do the first difference, and all that comes after it.
func (vm *machine) compare(a, b word) {
	vm.goals = []word{a, b}
	for first, differ := true, false; len(vm.goals) > 0; first = false {
		vm.m.Tick()
		top := len(vm.goals) - 2
		x, y := vm.follow(vm.goals[top]), vm.follow(vm.goals[top+1])
		both := x.isThunk() && y.isThunk()
		same := x == y || both && x.kind() == y.kind() && slices.Equal(vm.object(x), vm.object(y)) || vm.seen[[2]word{x, y}]
		if (x.isThunk() || y.isThunk()) && !same && !differ {
			if both && !first { // the general evaluator might find them equal without computing either
				vm.avoidable = true
				vm.force(x, 4*vm.calls+16*vm.m.LookAhead)
			}
			vm.force(vm.goals[top], 0)
			vm.force(vm.goals[top+1], 0)
			continue
		}
		vm.goals = vm.goals[:top]
		n, restX := vm.number(x)
		k, restY := vm.number(y)
		switch common := n.Min(k); {
		case same:
		case !common.IsZero():
			vm.goals = append(vm.goals, vm.successors(n.Sub(common), restX), vm.successors(k.Sub(common), restY))
		case vm.isCon(x) && x.kind() == y.kind() && !differ:
			for i, field := range slices.Backward(vm.object(x)) {
				vm.goals = append(vm.goals, field, vm.object(y)[i])
			}
			if top > 0 { // shared data costs its size as a graph
				vm.seen[[2]word{x, y}] = true
			}
		default:
			vm.left, vm.right = append(vm.left, x), append(vm.right, y)
			differ = differ || vm.isCon(x) && vm.isCon(y) || x == zero || y == zero
		}
	}
}

func (vm *machine) isCon(w word) bool { return vm.shapeOf(w).con != nil }

func (vm *machine) static(w word) int {
	vm.statics = append(vm.statics, w)
	return len(vm.statics) - 1
}

func (vm *machine) atom(v core.Value) word {
	vm.atoms = append(vm.atoms, v)
	return atom | word(len(vm.atoms)-1)<<halfWord
}

// global returns the static that g is.
func (vm *machine) global(g *core.Global) int {
	if _, met := vm.globals[g]; !met {
		var w word
		if !vm.m.Unfolds(g) {
			w = vm.atom(g)
		} else if g.Arity > 0 {
			w = vm.partial(vm.procFor(g, nil), 0)
		} else if call := vm.m.Eval(g, nil); vm.m.Computed(call) != call {
			w = vm.load(vm.m.Computed(call))
		} else {
			w, vm.constants = vm.alloc(vm.procFor(g, nil).thunk, pending), append(vm.constants, g)
		}
		vm.globals[g] = vm.static(w)
	}
	return vm.globals[g]
}

// load copies v into the heap, as far as it is computed.
func (vm *machine) load(v core.Value) word {
	vm.m.Tick()
	v = vm.m.Computed(v)
	w, seen := vm.imported[v]
	if !seen {
		vm.imported[v] = pending
		w = core.Nested(vm.m, (*machine).loadParts, vm, vm.m, v)
		vm.imported[v] = w
	} else if w == pending {
		panic(stuck{}) // it mentions itself
	}
	return w
}

func (vm *machine) loadParts(m *core.Machine, v core.Value) word {
	object := func(kind word, vals ...core.Value) word {
		parts := make([]word, vm.shapeOf(kind).size-len(vals)) // a thunk starts with pending
		for _, part := range vals {
			parts = append(parts, vm.load(part))
		}
		return vm.alloc(kind, parts...)
	}
	closure := func(t core.Term, env *core.Env) word {
		p := vm.procFor(t, vm.captures(t, env.Len()))
		vals := make([]core.Value, len(p.free))
		for k, i := range p.free {
			vals[k] = env.At(i)
		}
		if p.arity == len(vals) {
			return object(vm.newShape(shape{size: 1 + p.arity, proc: p, origin: v})|thunkBit, vals...)
		}
		return object(vm.newShape(shape{size: len(vals), lacks: p.arity - len(vals), proc: p, origin: v}), vals...)
	}
	switch v := v.(type) {
	case *core.Global:
		static := vm.global(v)
		return vm.statics[static]
	case *core.Var:
		// What is computed from a branch's variable must keep its calls, for rule Same. And the elaborator
		// reads an open term back by the very environment that it was made in.
		if v.InBranch() || m.Solver != nil {
			panic(stuck{})
		}
	case *core.ConVal:
		return object(vm.constructor(v.Con.Data, v.Con.Tag), v.Fields...)
	case *core.NumVal:
		if v.Base == nil {
			return vm.numeral(v.N)
		}
		return vm.successors(v.N, vm.load(v.Base))
	case *core.Call:
		if len(v.Args) > 0 {
			return object(vm.application(len(v.Args)).thunk, append([]core.Value{v.Head}, v.Args...)...)
		} else if _, constant := v.Head.(*core.Global); constant {
			return vm.load(v.Head)
		}
	case *core.Field:
		return closure(&core.Proj{Of: core.Index(0), Con: v.Con, Field: v.Field}, (*core.Env)(nil).Push(v.Of))
	case *core.Case:
		return closure(v.Elim, v.Env)
	case *core.Closure:
		return closure(v.Lam, v.Env)
	case *core.FixVal:
		if core.Lambdas(v.Fix.Body) > 0 && !m.IsFrozen(v) {
			return closure(v.Fix, v.Env.Drop(1))
		}
	}
	return vm.atom(v)
}

func (vm *machine) unloadAll(words []word) []core.Value {
	vals := []core.Value{}
	for _, w := range words {
		if w != pending {
			vals = append(vals, core.Nested(vm.m, (*machine).unload, vm, vm.m, w))
		}
	}
	return vals
}

// unload copies w out of the heap, and marks its objects as moved to atoms. What is not computed stays so.
func (vm *machine) unload(m *core.Machine, w word) core.Value {
	m.Tick()
	n, w := vm.number(w)
	switch {
	case w == zero:
		return core.Numeral(n)
	case w.kind() == atom || w.kind() == moved:
		return core.Successors(n, vm.atoms[w.at()])
	case vm.shapeOf(w).origin != nil: // termination tells a function or a stuck elim from a copy of it
		return core.Successors(n, vm.shapeOf(w).origin)
	}
	parts := vm.object(w)
	if len(parts) > 0 && parts[0].kind() == moved {
		return core.Successors(n, vm.atoms[parts[0].at()])
	}
	v := vm.valueOf(vm.shapeOf(w), vm.unloadAll(parts))
	if len(parts) > 0 {
		parts[0] = vm.atom(v) - atom + moved
	}
	return core.Successors(n, v)
}

func (vm *machine) valueOf(s *shape, vals []core.Value) core.Value {
	p := s.proc
	if p == nil {
		return &core.ConVal{Con: s.con, Fields: vals}
	}
	// Nat stands for the variables that the term does not mention.
	env := slices.Repeat([]core.Value{core.Nat}, 1+int(slices.Max(append(slices.Clip(p.free), -1))))
	for k, i := range p.free {
		env[len(env)-1-int(i)] = vals[k]
	}
	vm.m.Charge(int64(len(env)) / 8)
	return core.Apply(vm.m.Under(p.term, nil, env...), vals[len(p.free):]...)
}
