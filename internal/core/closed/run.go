package closed

import (
	"math/bits"
	"slices"

	"delc/internal/core"
)

const (
	callsPerStep = 2    // a call here mostly takes that much less time than a step of the general evaluator
	pollCalls    = 1024 // calls between looks at the fuel and at the heap
	maxBackoff   = 40
)

// frame is a procedure that waits: for a thunk, to run its instruction again; or else for a call.
type frame struct {
	at    *instr
	base  int
	thunk word
}

// operand returns the place of a slot of the frame at base, or of a static.
func (vm *machine) operand(base, x int) *word {
	if x < 0 {
		return &vm.statics[^x]
	}
	return &vm.stack[base+x]
}

// gather puts the arguments of in on the stack, from the given place on.
func (vm *machine) gather(in *instr, base, to int) {
	for i, x := range in.args {
		vm.stack[to+i] = *vm.operand(base, x)
	}
}

// force returns the weak head normal form of w. Any other word is lost, unless it is a static or a goal.
func (vm *machine) force(w word) word {
	var p *proc
	in, base := &vm.first, 0
	vm.stack[0] = w
	for {
		for in.op == opMatch { // most instructions are, and a loop of its own is easier to predict
			w = *vm.operand(base, in.x)
			// A datatype's shapes are consecutive, and any other word gives a number past them.
			tag := uint(bits.RotateLeft32(uint32(w-in.kind), -2))
			if tag >= uint(len(in.cases)) {
				goto unready
			}
			c, to := &in.cases[tag], base+in.top
			for i := range c.fields {
				vm.stack[to+i] = vm.heap[w.at()+i]
			}
			in = c.body
		}
		switch in.op {
		case opMatchNat:
			if w = *vm.operand(base, in.x); w.isSmall() && in.kind.isSmall() {
				if w < in.kind {
					in = in.cases[0].body
				} else {
					vm.stack[base+in.top], in = w-in.kind+zero, in.cases[1].body
				}
				continue
			}
			n, rest := vm.number(w)
			if n.Cmp(in.n) >= 0 {
				vm.stack[base+in.top], in = vm.successors(n.Sub(in.n), rest), in.cases[1].body
			} else if w = rest; rest == zero {
				in = in.cases[0].body
			} else {
				goto compute
			}
			continue
		case opSuc:
			vm.stack[base+in.top], in = vm.successors(in.n, *vm.operand(base, in.x)), in.next
			continue
		case opGuess:
			if in.skip > 0 || vm.guessing != 0 && vm.calls >= vm.lastGuess {
				in.skip--
				w = in.kind | word(len(vm.heap))<<halfWord
				vm.heap = append(vm.heap, pending)
				goto build
			}
			if vm.guessing == 0 {
				vm.guess(vm.m.Guess, 2*vm.m.Guess)
			}
			fallthrough
		case opCall:
			vm.gather(in, base, base+in.top)
			vm.frames = append(vm.frames, frame{at: in, base: base})
			p, base = in.proc, base+in.top
			goto call
		case opBuild:
			w = in.kind | word(len(vm.heap))<<halfWord
			goto build
		case opJump:
			vm.gather(in, base, base)
			p = in.proc
			goto call
		case opSwapJump:
			vm.gather(in, base, base+in.top)
			copy(vm.stack[base:], vm.stack[base+in.top:][:len(in.args)])
			p = in.proc
			goto call
		case opApply:
			if w = *vm.operand(base, in.x); w.isThunk() {
				goto unready
			}
			if w, p = vm.apply(in, base, w); p != nil {
				goto call
			}
			goto result
		case opEnter:
			g := in.proc.term.(*core.Global)
			if w = pending; g.Fast.Op != core.NoOp {
				w = vm.arithmetic(in, g, vm.stack[base:base+in.top])
			}
			if w.isThunk() {
				goto compute
			}
			if vm.m.Unfolded != nil {
				vm.m.Unfolded[g]++
			}
			if in = in.next; w == pending {
				continue
			}
			goto result
		case opReturn:
			if w = *vm.operand(base, in.x); !w.isThunk() {
				goto result
			}
		default:
			in, base = vm.abandon()
			continue
		}

	unready: // the operand w is not what in can use
		if result := vm.follow(w); result != w {
			*vm.operand(base, in.x) = result
			continue
		}
	compute: // in needs w computed
		if !w.isThunk() || vm.heap[w.at()] != pending {
			in, base = vm.abandon()
			continue
		}
		if last := len(vm.frames) - 1; in.op == opReturn && vm.guessing == 0 && last >= 0 && vm.frames[last].thunk != pending {
			vm.set(w.at(), vm.frames[last].thunk) // the two have one result, so a loop through thunks needs one frame
		} else {
			vm.frames = append(vm.frames, frame{in, base, w})
			if base += in.top; vm.guessing == 0 { // a guess may be abandoned, and the thunk be wanted again
				vm.heap[w.at()] = running
			} else if w.at() < vm.before { // each thunk has its own allowance, or a pile of them could never be cleared
				vm.giveUp += vm.m.Guess / 2
			}
		}
		p = vm.shapeOf(w).proc
		for i := range p.arity {
			vm.stack[base+i] = vm.heap[w.at()+1+i]
		}
	call: // p has its arguments at base
		in = p.code
		if vm.calls++; vm.calls >= vm.alarm || base > vm.roof || in == nil {
			in, base = vm.poll(p, base)
		}
		continue
	build: // w is the object that starts with what the heap ends in
		for _, x := range in.args {
			vm.heap = append(vm.heap, *vm.operand(base, x))
		}
		vm.stack[base+in.top], in = w, in.next
		continue
	result: // w is the result of the procedure in hand
		last := len(vm.frames) - 1
		if last < 0 {
			return w
		}
		f := &vm.frames[last]
		if in, base = f.at, f.base; f.thunk == pending {
			vm.stack[base+in.top], in = w, in.next
		} else if f.thunk.isThunk() {
			vm.set(f.thunk.at(), w)
		}
		if vm.frames = vm.frames[:last]; last < vm.guessing {
			vm.guessing = 0
			f.at.judge(vm.calls < vm.giveUp-vm.m.Guess)
		}
	}
}

// guess makes the next frame the outermost guess. Others may start inside it for some calls, and it may take more.
func (vm *machine) guess(some, more int64) {
	vm.guessing, vm.before, vm.lastGuess, vm.giveUp = len(vm.frames)+1, len(vm.heap), vm.calls+some, vm.calls+more
	vm.alarm = min(vm.alarm, vm.giveUp)
}

// judge notes whether a guess was cheap. The more often it was not, the more seldom it is tried.
func (in *instr) judge(cheap bool) {
	if in.failures = max(in.failures-1, 0); !cheap {
		in.failures = min(in.failures+2, maxBackoff)
		in.skip = 1 << in.failures
	}
}

// apply applies f to the arguments of in. It returns the result, or a procedure whose arguments it has put at base.
func (vm *machine) apply(in *instr, base int, f word) (word, *proc) {
	top := base + in.top
	if f.isSmall() || vm.shapeOf(f).proc == nil || vm.shapeOf(f).size >= vm.shapeOf(f).proc.arity {
		vm.stack[top] = f
		vm.gather(in, base, top+1)
		return vm.alloc(vm.partial(vm.application(len(in.args)), 1+len(in.args)), vm.stack[top:][:1+len(in.args)]...), nil
	}
	p, held := vm.shapeOf(f).proc, copy(vm.stack[top:], vm.object(f))
	vm.gather(in, base, top+held)
	args := vm.stack[top:][:held+len(in.args)]
	if extra := len(args) - p.arity; extra < 0 {
		return vm.alloc(vm.partial(p, len(args)), args...), nil
	} else if extra > 0 { // p takes the first, and its result the rest
		first := vm.alloc(p.thunk, pending)
		vm.heap, args = append(vm.heap, args[:p.arity]...), args[p.arity-1:]
		args[0], p = first, vm.application(extra)
	}
	copy(vm.stack[base:], args)
	return pending, p
}

// poll does what a call seldom needs. It returns where to go on.
func (vm *machine) poll(p *proc, base int) (*instr, int) {
	if p.code == nil {
		vm.compile(p)
	}
	vm.reserve(base)
	if len(vm.frames) > core.MaxDepth || len(vm.heap) > heapLimit {
		panic(core.TooDeep)
	}
	if young := len(vm.heap) - vm.old; young+vm.bulk > vm.nursery {
		vm.m.Charge(int64(young) / 64) // one call may build much
		vm.collect(vm.stack[base : base+p.arity])
	}
	vm.m.Charge(vm.calls/callsPerStep - vm.paid)
	vm.paid, vm.alarm = vm.calls/callsPerStep, vm.calls+int64(min(pollCalls, vm.nursery))
	if vm.guessing != 0 && vm.calls >= vm.giveUp {
		return vm.abandon()
	} else if vm.guessing != 0 {
		vm.alarm = min(vm.alarm, vm.giveUp)
	}
	return p.code, base
}

// reserve makes room for a frame at base, and for all that it may lay out for a call.
func (vm *machine) reserve(base int) {
	margin := 6*vm.widest + 2
	if len(vm.stack) <= base+margin {
		vm.stack = slices.Grow(vm.stack, len(vm.stack)+margin)
		vm.stack = vm.stack[:cap(vm.stack)]
	}
	vm.roof = len(vm.stack) - margin
}

// abandon gives up the innermost guess, whose instruction then does without.
// Outside a guess, the computation is stuck.
func (vm *machine) abandon() (*instr, int) {
	if vm.guessing == 0 {
		panic(stuck{})
	}
	last := len(vm.frames) - 1
	for last >= vm.guessing && vm.frames[last].at.op != opGuess {
		last--
	}
	f := vm.frames[last]
	f.at.judge(false)
	vm.giveUp, vm.alarm = max(vm.giveUp, vm.calls+vm.m.Guess), 0
	if vm.frames = vm.frames[:last]; last < vm.guessing {
		vm.guessing = 0
	}
	return f.at, f.base
}
