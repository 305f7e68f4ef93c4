package closed

import (
	"slices"

	"delc/internal/core"
)

// word is a value. An odd word is a numeral below 2^63, doubled. In an even one, the low half
// names a shape, and the high half is where its object lies in the heap. An object is only
// words, with no header, so the heap can be read word by word.
type word uint64

// The low halves of the shapes that every program has. Further shapes follow at steps of stride.
const (
	pending word = iota * stride // the first word of a thunk: not yet computed,
	running                      // or being computed, and without its arguments; else it is the result
	moved                        // the first word of an object that the collector has copied
	large                        // a numeral in bigs
	atom                         // a value in atoms, which cannot be computed with
	suc                          // a numeral above 0, and what it is so many successors of
	firstShape

	stride         = 4
	thunkBit  word = 2
	zero      word = 1
	halfWord       = 32
	heapLimit      = 1 << (halfWord - 1)
)

// shape describes a constructor's value, or a procedure with arguments. The procedure is a thunk
// if it has them all, after its first word; a function if it lacks some; or else it is inert.
type shape struct {
	size int
	con  *core.Constructor
	proc *proc
}

func (w word) kind() word    { return word(uint32(w)) }
func (w word) at() int       { return int(w >> halfWord) }
func (w word) isSmall() bool { return w&1 != 0 }
func (w word) isThunk() bool { return w&(stride-1) == thunkBit }

func (vm *machine) shapeOf(w word) *shape { return &vm.shapes[w.kind()/stride] }
func (vm *machine) object(w word) []word  { return vm.heap[w.at():][:vm.shapeOf(w).size] }

func (vm *machine) newShape(s shape) word {
	vm.shapes, vm.widest = append(vm.shapes, s), max(vm.widest, s.size)
	return word(len(vm.shapes)-1) * stride
}

func (vm *machine) alloc(kind word, parts ...word) word {
	vm.heap = append(vm.heap, parts...)
	return kind | word((len(vm.heap)-len(parts))*min(len(parts), 1))<<halfWord
}

// set changes a word of an object. An old one may then point to a young one.
func (vm *machine) set(at int, w word) {
	if vm.heap[at] = w; at < vm.old {
		vm.changed = append(vm.changed, at)
	}
}

// follow returns the result of a thunk that has one, and any other word as it is.
func (vm *machine) follow(w word) word {
	for w.isThunk() && vm.heap[w.at()] != pending && vm.heap[w.at()] != running {
		w = vm.heap[w.at()]
	}
	return w
}

// collect keeps what can be reached from args, the frames and the statics, and moves it down.
// Mostly it looks only at what is young: made since the last collection.
func (vm *machine) collect(args []word) {
	all := vm.old+vm.oldBulk >= vm.oldLimit
	if all {
		vm.old, vm.oldBigs, vm.oldBulk, vm.changed = 0, 0, 0, vm.changed[:0]
		vm.copies = slices.Grow(vm.copies[:0], len(vm.heap)*3/2+2*vm.nursery) // it will be the heap
	}
	vm.copies, vm.bigCopies = slices.Grow(vm.copies[:0], len(vm.heap)-vm.old), nil
	for _, roots := range [][]word{args, vm.statics, vm.goals} {
		for i, w := range roots {
			roots[i] = vm.move(w)
		}
	}
	for i := range vm.frames {
		f := &vm.frames[i]
		live := f.at.uses()
		if f.thunk = vm.move(f.thunk); f.at.op == opCall { // its arguments are the callee's to keep
			live = f.at.next.uses()
		}
		for slot := range f.at.top {
			if live.Bit(slot) != 0 {
				vm.stack[f.base+slot] = vm.move(vm.stack[f.base+slot])
			}
		}
	}
	slices.Sort(vm.changed)
	for _, at := range slices.Compact(vm.changed) { // no word may move twice
		vm.heap[at] = vm.move(vm.heap[at])
	}
	for len(vm.unmoved) > 0 { // depth first, so that a list or a number lies in one piece
		at := vm.unmoved[len(vm.unmoved)-1]
		vm.unmoved = vm.unmoved[:len(vm.unmoved)-1]
		vm.copies[at] = vm.move(vm.copies[at]) // there is room, so copies stays where it is
	}
	if all {
		vm.oldLimit = min(3*len(vm.copies), len(vm.heap)*3/2) + 2*vm.oldBulk + vm.nursery/2
		if vm.heap, vm.old, vm.copies = vm.copies, len(vm.copies), vm.heap[:0]; cap(vm.copies) > 16*vm.nursery {
			vm.copies = nil // too large to keep for the next time
		}
	}
	clear(vm.bigs[vm.oldBigs:])
	vm.heap, vm.bigs = append(vm.heap[:vm.old], vm.copies...), append(vm.bigs[:vm.oldBigs], vm.bigCopies...)
	vm.old, vm.oldBigs, vm.bulk, vm.changed, vm.imported = len(vm.heap), len(vm.bigs), 0, vm.changed[:0], map[core.Value]word{}
	vm.before, vm.nursery = min(vm.before, vm.old), vm.m.Nursery+3*(len(vm.frames)+len(vm.statics)) // the roots are read each time
}

// move returns what w is after the collection. A thunk that is computed gives way to its result.
func (vm *machine) move(w word) word {
	for !w.isSmall() {
		if w.kind() == large && w.at() >= vm.oldBigs {
			vm.bigCopies, vm.oldBulk = append(vm.bigCopies, vm.bigs[w.at()]), vm.oldBulk+bulk(vm.bigs[w.at()])
			return large | word(vm.oldBigs+len(vm.bigCopies)-1)<<halfWord
		}
		size := vm.shapeOf(w).size
		if size == 0 || w.at() < vm.old {
			break
		}
		first := vm.heap[w.at()]
		if first.kind() != moved {
			if w.isThunk() && first == running {
				size = 1
			} else if w.isThunk() && first != pending {
				w = first
				continue
			}
			first = moved | word(vm.old+len(vm.copies))<<halfWord
			for _, part := range vm.heap[w.at():][:size] {
				vm.copies, vm.unmoved = append(vm.copies, part), append(vm.unmoved, len(vm.copies))
			}
			vm.heap[w.at()] = first
		}
		return first - moved + w.kind()
	}
	return w
}
