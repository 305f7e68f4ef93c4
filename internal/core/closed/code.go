package closed

import (
	"math/big"
	"slices"

	"delc/internal/core"
)

// op is a kind of instruction. Those that make a value put it in the slot top, and go on to next.
type op uint8

const (
	opCompile  op = iota // the code of proc is yet to be written
	opStuck              // a branch that was left out
	opMatch              // x is a constructor of the datatype whose first shape is kind: size fields go from top on
	opMatchNat           // x is below n, or n successors of what goes in top; kind is n if that is small
	opStatic             // make the static whose number is size
	opSuc                // make n successors of x
	opBuild              // make an object of the shape kind from the arguments
	opCall               // make the result of proc on the arguments
	opGuess              // opCall if that is soon done, and else make a thunk of the shape kind
	opIfNeeded           // opCall if x is a function that needs all its arguments, and else opGuess
	opJump               // end as proc on the arguments
	opApply              // end as x applied to the arguments
	opReturn             // end as x
	opEnter              // count an unfolding of proc, and try its fast arithmetic
)

// slot is a place in a frame. Slots are filled in order, and only the entry to a procedure changes one's value.
type slot uint16

// window is the stack from a frame on. It has room for any slot, so that Go checks no bounds.
type window = [1<<16 + atOnce]word

// instr is an instruction.
type instr struct {
	op          op
	top, x      slot // top is the number of slots in use before it
	first       [atOnce]slot
	rest, reads []slot // the arguments after the first few; all of them, and then x if it has one
	size        int    // the number of arguments, if there can be any
	kind        word
	cases       []*instr
	few         [3]*instr // the first cases again, a load nearer
	next        *instr
	proc        *proc
	n           core.Natural

	skip, failures int64 // of an opGuess: how often it will not be tried, and how costly it has lately been
	live           *big.Int
}

// uses returns the set of slots that are read from in on. While a frame waits, the collector
// ignores its other slots, so that a fold does not hold on to what it has passed.
func (in *instr) uses() *big.Int {
	if in.live == nil {
		in.live = new(big.Int)
		for _, next := range append(slices.Clip(in.cases), in.next) {
			if next != nil {
				in.live.Or(in.live, next.uses())
			}
		}
		for _, x := range in.reads {
			in.live.SetBit(in.live, int(x), 1)
		}
	}
	return in.live
}

// proc is a term as a procedure. Its arguments are the values of free, and then those of the term's lambdas.
type proc struct {
	code     instr
	term     core.Term
	free     []core.Index
	arity    int
	thunk    word
	partials map[int]word
}

type procKey struct {
	term any
	free int
}

func (vm *machine) procFor(t core.Term, free []core.Index) *proc {
	key := procKey{t, len(free)}
	if vm.procs[key] == nil {
		p := &proc{term: t, free: free, arity: len(free) + core.Lambdas(bodyOf(t)), partials: map[int]word{}}
		p.thunk = vm.newShape(shape{size: 1 + p.arity, proc: p}) | thunkBit
		vm.procs[key], p.code.proc = p, p
	}
	return vm.procs[key]
}

func bodyOf(t core.Term) core.Term {
	switch t := t.(type) {
	case *core.Global:
		return t.Body
	case *core.Fix:
		return t.Body
	}
	return t
}

// partial returns the shape of p with n arguments: a function, unless that is all of them.
func (vm *machine) partial(p *proc, n int) word {
	if p.partials[n] == pending {
		p.partials[n] = vm.newShape(shape{size: n, lacks: p.arity - n, proc: p})
	}
	return p.partials[n]
}

// constructor returns the shape of a constructor.
func (vm *machine) constructor(data *core.Global, tag int) word {
	if vm.datatypes[data] == pending {
		vm.datatypes[data] = word(len(vm.shapes)) * stride
		for _, con := range data.Cons {
			vm.newShape(shape{size: con.Fields, con: con})
		}
	}
	return vm.datatypes[data] + word(tag)*stride
}

// application returns the procedure that applies its first argument to n more.
func (vm *machine) application(n int) *proc {
	key := procKey{"application", n}
	if vm.procs[key] == nil {
		app, free := &core.App{Fun: core.Index(0)}, upTo[core.Index](n+1)
		for _, i := range free[1:] {
			app.Args = append(app.Args, i)
		}
		vm.procs[key] = vm.procFor(app, free)
	}
	return vm.procs[key]
}

func upTo[T slot | core.Index](n int) []T {
	all := make([]T, n)
	for i := range all {
		all[i] = T(i)
	}
	return all
}
