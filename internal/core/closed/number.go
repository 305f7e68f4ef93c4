package closed

import (
	"math/bits"

	"delc/internal/core"
)

// bulk returns the words that a large numeral takes outside the heap.
func bulk(n core.Natural) int { return len(n.Big().Bits()) }

func (vm *machine) numeral(n core.Natural) word {
	if small, ok := n.Uint64(); ok {
		return word(small<<1 | 1)
	}
	vm.bigs, vm.bulk, vm.alarm = append(vm.bigs, vm.m.Bounded(n)), vm.bulk+bulk(n), 0
	return large | word(len(vm.bigs)-1)<<halfWord
}

func (vm *machine) natural(w word) core.Natural {
	if w.isSmall() {
		return core.Small(uint64(w >> 1))
	}
	return vm.bigs[w.at()]
}

// number reads w as n successors of rest, computing nothing. If w is a numeral, rest is zero.
// It shortens the chain that it walks, so that no chain is walked twice.
func (vm *machine) number(w word) (n core.Natural, rest word) {
	w = vm.follow(w)
	for rest = w; rest.kind() == suc; rest = vm.follow(vm.heap[rest.at()+1]) {
		n = n.Add(vm.natural(vm.heap[rest.at()]))
	}
	if rest.isSmall() || rest.kind() == large {
		n, rest = n.Add(vm.natural(rest)), zero
	}
	for left := n; w.kind() == suc && vm.heap[w.at()+1] != rest; {
		own, next := vm.natural(vm.heap[w.at()]), vm.follow(vm.heap[w.at()+1])
		vm.set(w.at(), vm.numeral(left))
		vm.set(w.at()+1, rest)
		left, w = left.Sub(own), next
	}
	return n, rest
}

// successors returns n successors of w.
func (vm *machine) successors(n core.Natural, w word) word {
	if small, ok := n.Uint64(); ok && (small == 0 || w.isSmall() && w+word(small<<1) >= w) {
		return w + word(small<<1)
	} else if ok && w.isThunk() && vm.heap[w.at()] == pending {
		return vm.alloc(suc, word(small<<1|1), w)
	}
	more, rest := vm.number(w)
	if n = n.Add(more); rest == zero {
		return vm.numeral(n)
	}
	return vm.alloc(suc, vm.numeral(n), rest)
}

// arithmetic takes many steps of the equations of g at once. It returns the result; or a thunk
// that it needs computed first; or pending, if g's body must take over, perhaps with smaller args.
func (vm *machine) arithmetic(in *instr, g *core.Global, args []word) word {
	op, p := g.Fast.Op, in.proc
	if w, done := quick(op, args); done {
		return w
	}
	// The definition recurses on this argument, so it is needed. If it is 0, the body is quick.
	n, rest := vm.number(args[[...]int{core.Pow: 1, core.Quot: 2, core.Rem: 2}[op]])
	if n.IsZero() {
		return vm.wanted(in, n, rest, 0)
	} else if op == core.Cancel || op == core.Lift {
		k, other := vm.number(args[1])
		if k.IsZero() {
			return vm.wanted(in, k, other, 0)
		}
		common := n.Min(k)
		args[0], args[1] = vm.successors(n.Sub(common), rest), vm.successors(k.Sub(common), other)
		if op == core.Cancel {
			return vm.arithmetic(in, g, args) // one argument has no successor left, so this is the last time
		}
		return vm.successors(common, vm.alloc(p.thunk, pending, args[0], args[1]))
	}
	if op == core.Add && rest == zero {
		return vm.successors(n, args[1])
	} else if op == core.Add { // if it did not look ahead, each part of a sum would pass through all the sums around it
		if w := vm.wanted(in, n, rest, 2*vm.m.Guess); w != pending {
			return w
		}
		return vm.successors(n, vm.alloc(p.thunk, pending, rest, args[1]))
	}
	for i, arg := range args {
		if n, rest = vm.number(arg); rest != zero {
			vm.avoidable = vm.avoidable || in.failures > 0
			return vm.wanted(in, n, rest, vm.m.LookAhead<<min(in.failures, 20)) // twice as far after each failure
		}
		args[i] = vm.numeral(n)
	}
	return vm.operate(g, args)
}

// quick is arithmetic for the commonest cases, in which the operands and the result are small numerals.
func quick(op core.Op, args []word) (result word, done bool) {
	a, b := args[0]>>1, args[1]>>1
	switch {
	case !(args[0] & args[1]).isSmall():
	case op == core.Add:
		return (a+b)<<1 | 1, (a+b)>>63 == 0
	case op == core.Mul:
		high, low := bits.Mul64(uint64(a), uint64(b))
		return word(low)<<1 | 1, high|low>>63 == 0
	case op == core.Cancel:
		args[0], args[1] = (a-min(a, b))<<1|1, (b-min(a, b))<<1|1
		return pending, true
	case len(args) < 4 || a != 0 || args[1] != args[3] || !args[2].isSmall():
	case op == core.Quot:
		return (args[2]>>1)/(b+1)<<1 | 1, true
	default:
		return (args[2]>>1)%(b+1)<<1 | 1, true
	}
	return pending, false
}

// wanted returns the thunk that an operand waits for under n successors, or pending if there is none to compute.
// The definition may never need what is under successors, so that is a guess, of so many calls.
func (vm *machine) wanted(in *instr, n core.Natural, rest word, calls int64) word {
	if !rest.isThunk() || vm.heap[rest.at()] != pending {
		return pending
	} else if !n.IsZero() && vm.guessing == 0 {
		if in.skip--; in.skip >= 0 {
			return pending
		}
		vm.guess(0, calls)
	}
	return rest
}

// operate multiplies, divides or raises numerals. It leaves all but the commonest cases to the general
// evaluator. A guess affords a word of an operand, or a unit of an exponent, for each call that it has left:
// past that, operate returns a thunk that cannot be run.
func (vm *machine) operate(g *core.Global, args []word) word {
	if w, done := quick(g.Fast.Op, args); done {
		return w
	}
	operands := make([]core.Value, len(args))
	for i, arg := range args {
		n, left := vm.natural(arg), max(vm.giveUp-vm.calls, vm.m.Guess)
		if vm.guessing != 0 && (int64(bulk(n)) > left || g.Fast.Op == core.Pow && i == 1 && n.Cmp(core.Small(uint64(left))) > 0) {
			return vm.alloc(vm.procFor(g, nil).thunk, running)
		}
		operands[i] = core.Numeral(n)
	}
	return vm.numeral(vm.m.Step(core.Apply(g, operands...)).(*core.NumVal).N)
}
