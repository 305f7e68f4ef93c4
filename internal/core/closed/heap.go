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
	size, lacks     int // lacks is above 0 only for a function
	con             *core.Constructor
	proc            *proc
	origin          core.Value // if not nil, the shape's only object is a copy of this
	asked, needsAll bool       // see needsAll
}

func (w word) kind() word    { return word(uint32(w)) }
func (w word) at() int       { return int(w >> halfWord) }
func (w word) isSmall() bool { return w&1 != 0 }
func (w word) isThunk() bool { return w&(stride-1) == thunkBit }

// shapeOf gives a small numeral the first shape, which is empty.
func (vm *machine) shapeOf(w word) *shape { return &vm.shapes[w.kind()/stride&(w&1-1)] }

func (vm *machine) object(w word) []word { return vm.heap[w.at():][:vm.shapeOf(w).size] }

func (vm *machine) newShape(s shape) word {
	if vm.shapes = append(vm.shapes, s); s.size > maxSlots {
		panic(stuck{})
	}
	return word(len(vm.shapes)-1) * stride
}

// alloc makes an object. The heap always has room past its end, so that a match can read more than there is.
func (vm *machine) alloc(kind word, parts ...word) word {
	vm.heap = append(roomy(vm.heap, len(parts)+atOnce), parts...)
	return kind | word((len(vm.heap)-len(parts))*min(len(parts), 1))<<halfWord
}

// roomy returns s with room for n more. Unlike append it doubles, and leaves the memory of the new room untouched.
func roomy[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(make([]T, 0, max(len(s)+n, 2*cap(s))), s...)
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
	// An old thunk that has died keeps all of the stream that it began, so little is never left to grow old.
	all := vm.old+vm.oldBulk >= vm.oldLimit || vm.old+vm.oldBulk+len(vm.frames) < vm.nursery/8
	if all {
		vm.old, vm.oldBigs, vm.oldBulk, vm.changed = 0, 0, 0, vm.changed[:0]
	}
	vm.copies, vm.bigCopies = roomy(vm.copies[:0], len(vm.heap)-vm.old), nil
	for _, roots := range [][]word{args, vm.statics, vm.goals, vm.left, vm.right} {
		for i, w := range roots {
			roots[i] = vm.move(w)
		}
	}
	for i := len(vm.frames) - 1; i >= 0 && (all || !vm.frames[i].old); i-- {
		f := &vm.frames[i]
		live := f.at.uses()
		if f.thunk, f.old = vm.move(f.thunk), true; f.at.op == opCall { // its arguments are the callee's to keep
			live = f.at.next.uses()
		}
		for x := range int(f.at.top) {
			if live.Bit(x) != 0 {
				vm.stack[f.base+x] = vm.move(vm.stack[f.base+x])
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
		vm.oldLimit = 3*(len(vm.copies)+len(vm.frames)) + 2*vm.oldBulk + vm.nursery/2
	}
	clear(vm.bigs[vm.oldBigs:])
	vm.heap = append(roomy(vm.heap[:vm.old], max(len(vm.copies), vm.oldLimit-vm.old)+vm.nursery*5/4+atOnce), vm.copies...)
	vm.bigs = append(vm.bigs[:vm.oldBigs], vm.bigCopies...)
	vm.old, vm.oldBigs, vm.bulk, vm.changed, vm.imported = len(vm.heap), len(vm.bigs), 0, vm.changed[:0], map[core.Value]word{}
	vm.before, vm.nursery = min(vm.before, vm.old), vm.m.Nursery+3*(len(vm.statics)+len(vm.goals)+len(vm.left)) // these roots are read each time
	clear(vm.seen)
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
