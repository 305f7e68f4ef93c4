package closed

import (
	"math/bits"

	"delc/internal/core"
)

const (
	callsPerStep   = 6    // a call here takes about that much less time than a step of the general evaluator
	guessedPerStep = 2    // of those, so many may go to guesses
	pollCalls      = 1024 // calls between looks at the fuel and at the heap
	maxBackoff     = 40
	maxSlots       = 1 << 14 // of a frame or an object
	atOnce         = 4       // words that are moved without a loop, even where fewer are wanted
)

// frame is a procedure that waits: for a thunk, to run its instruction again; or else for a call.
type frame struct {
	at    *instr
	base  int
	thunk word
	old   bool // it has waited through a collection, so it holds nothing young
}

// at returns the stack from base on.
func (vm *machine) at(base int) *window { return (*window)(vm.stack[base : base+len(window{})]) }

// force returns the weak head normal form of w, or gives up after lastCall, if that is not 0.
// Any other word is lost, unless it is a static, a goal or a result.
func (vm *machine) force(w word, lastCall int64) word {
	var p *proc
	var to *window
	vm.base, vm.last = 0, lastCall
	vm.reserve()
	in, f := &vm.first, vm.at(0)
	f[0] = w
	for {
		for in.op == opMatch { // most instructions are, and a loop of its own is easier to predict
			w = f[in.x]
			// A datatype's shapes are consecutive, and any other word gives a number past them.
			tag := uint(bits.RotateLeft32(uint32(w-in.kind), -2))
			if tag >= uint(len(in.cases)) {
				goto unready
			}
			top, fields := int(in.top), vm.heap[w.at():w.at()+2]
			f[top], f[top+1] = fields[0], fields[1]
			if in.size > 2 {
				for i, field := range vm.object(w) {
					f[slot(top+i)] = field
				}
			}
			switch tag { // a processor guesses which case is taken and runs ahead, but would wait for cases[tag]
			case 0:
				in = in.few[0]
			case 1:
				in = in.few[1]
			case 2:
				in = in.few[2]
			default:
				in = in.cases[tag]
			}
		}
		switch in.op {
		case opMatchNat:
			if w = f[in.x]; (w & in.kind).isSmall() && w < in.kind {
				in = in.few[0]
			} else if (w & in.kind).isSmall() {
				f[in.top], in = w-in.kind+zero, in.few[1]
			} else if w.isThunk() {
				goto unready
			} else if w.kind() == suc && vm.heap[w.at()] == in.kind && in.kind.isSmall() {
				f[in.top], in = vm.heap[w.at()+1], in.few[1]
			} else if n, rest := vm.number(w); n.Cmp(in.n) >= 0 {
				f[in.top], in = vm.successors(n.Sub(in.n), rest), in.few[1]
			} else if w = rest; rest == zero {
				in = in.few[0]
			} else {
				goto compute
			}
			continue
		case opStatic:
			f[in.top], in = vm.statics[in.size], in.next
			continue
		case opSuc:
			f[in.top], in = vm.successors(in.n, f[in.x]), in.next
			continue
		case opBuild:
			w = in.kind | word(len(vm.heap))<<halfWord
			goto build
		case opIfNeeded:
			if in.few[0] == nil { // the two that it stands for
				in.few = [3]*instr{new(*in), new(*in)}
				in.few[0].op, in.few[1].op = opGuess, opCall
			}
			if vm.needsAll(f[in.x]) {
				in = in.few[1]
			} else {
				in = in.few[0]
			}
			continue
		case opGuess:
			if in.skip > 0 || vm.guessing != 0 && vm.calls >= vm.lastGuess {
				in.skip--
				w = in.kind | word(len(vm.heap))<<halfWord
				vm.heap = append(vm.heap, pending)
				goto build
			} else if vm.guessing == 0 {
				vm.guess(vm.m.Guess, 2*vm.m.Guess)
			}
			fallthrough
		case opCall:
			vm.frames = append(vm.frames, frame{at: in, base: vm.base})
			vm.base += int(in.top)
			p, to = in.proc, vm.at(vm.base)
			goto pass
		case opJump:
			p, to = in.proc, f
			goto pass
		case opApply:
			if w = f[in.x]; w.isThunk() {
				goto unready
			} else if s := vm.shapeOf(w); s.lacks == in.size && in.size <= atOnce {
				a, b, c, d := f[in.first[0]], f[in.first[1]], f[in.first[2]], f[in.first[3]]
				for i := range s.size {
					f[slot(i)] = vm.heap[w.at()+i]
				}
				i := int(slot(s.size))
				p, f[i], f[i+1], f[i+2], f[i+3] = s.proc, a, b, c, d
				goto call
			}
			if w, p = vm.apply(in, f, w); p != nil {
				goto call
			}
			goto result
		case opEnter:
			g := in.proc.term.(*core.Global)
			if w = pending; g.Fast.Op != core.NoOp {
				w = vm.arithmetic(in, g, f[:in.top])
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
			if w = f[in.x]; !w.isThunk() {
				goto result
			}
		case opCompile:
			vm.compile(in.proc)
			continue
		default:
			in, f = vm.abandon()
			continue
		}

	unready: // the operand w is not what in can use
		if result := vm.follow(w); result != w {
			f[in.x] = result
			continue
		}
	compute: // in needs w computed
		if !w.isThunk() || vm.heap[w.at()] != pending {
			in, f = vm.abandon()
			continue
		}
		if last := len(vm.frames) - 1; in.op == opReturn && vm.guessing == 0 && last >= 0 && vm.frames[last].thunk != pending {
			vm.set(w.at(), vm.frames[last].thunk) // the two have one result, so a loop through thunks needs one frame
		} else {
			vm.frames = append(vm.frames, frame{at: in, base: vm.base, thunk: w})
			if vm.base += int(in.top); vm.guessing == 0 { // a guess may be abandoned, and the thunk be wanted again
				vm.heap[w.at()] = running
			} else if w.at() < vm.before { // each thunk has its own allowance, or a pile of them could never be cleared
				vm.giveUp += vm.m.Guess / 2
			}
		}
		p, f = vm.shapeOf(w).proc, vm.at(vm.base)
		for i, arg := range vm.heap[w.at()+1:][:p.arity] {
			f[slot(i)] = arg
		}
		goto call
	build: // w is the object that starts with what the heap ends in
		{
			end := len(vm.heap) + in.size
			vm.heap = append(vm.heap, f[in.first[0]], f[in.first[1]], f[in.first[2]], f[in.first[3]])
			for _, x := range in.rest {
				vm.heap = append(vm.heap, f[x])
			}
			vm.heap, f[in.top], in = vm.heap[:end], w, in.next
			continue
		}
	pass: // the arguments of in go to p, whose frame is to
		{
			a, b, c, d := f[in.first[0]], f[in.first[1]], f[in.first[2]], f[in.first[3]]
			for i, x := range in.rest {
				to[slot(atOnce+i)] = f[x]
			}
			f, to[0], to[1], to[2], to[3] = to, a, b, c, d
		}
	call: // p has its arguments in f
		in = &p.code
		if vm.calls++; vm.calls >= vm.alarm || vm.base > vm.roof {
			in, f = vm.poll(p)
		}
		continue
	result: // w is the result of the procedure in hand
		last := len(vm.frames) - 1
		if last < 0 {
			return w
		}
		waiting := &vm.frames[last]
		if in, f, vm.base = waiting.at, vm.at(waiting.base), waiting.base; waiting.thunk == pending {
			f[in.top], in = w, in.next
		} else if waiting.thunk.isThunk() {
			vm.set(waiting.thunk.at(), w)
		}
		if vm.frames = vm.frames[:last]; last < vm.guessing {
			vm.guessing, vm.guessed = 0, vm.guessed+vm.calls-vm.sure
			waiting.at.judge(vm.calls < vm.giveUp-vm.m.Guess)
		}
	}
}

// guess makes the next frame the outermost guess. Others may start inside it for some calls, and it may take more.
// Guesses leave enough of the fuel for all that the general evaluator could do with it.
func (vm *machine) guess(some, more int64) {
	if vm.sure = vm.calls; !vm.pastGeneral() {
		more = min(more, vm.m.Fuel-vm.guessed/guessedPerStep)
	}
	vm.guessing, vm.before, vm.lastGuess, vm.giveUp = len(vm.frames)+1, len(vm.heap), vm.calls+some, vm.calls+more
	vm.alarm = min(vm.alarm, vm.giveUp)
}

// pastGeneral reports whether the general evaluator, which takes a step for each call that is needed, would be out of fuel by now.
func (vm *machine) pastGeneral() bool { return vm.sure-vm.guessed > vm.m.Fuel }

// judge notes whether a guess was cheap. The more often it was not, the more seldom it is tried.
func (in *instr) judge(cheap bool) {
	if in.failures = max(in.failures-1, 0); !cheap {
		in.failures = min(in.failures+2, maxBackoff)
		in.skip = 1 << in.failures
	}
}

// apply applies fun to the arguments of in. It returns the result, or a procedure whose arguments it has put in f.
func (vm *machine) apply(in *instr, f *window, fun word) (word, *proc) {
	args := f[in.top:in.top]
	if vm.shapeOf(fun).lacks == 0 {
		args, fun = append(args, fun), vm.partial(vm.application(in.size), 0)
	}
	for _, held := range vm.object(fun) { //nolint:staticcheck // so few are copied quicker without a call
		args = append(args, held)
	}
	for _, x := range in.reads[:in.size] {
		args = append(args, f[x])
	}
	p := vm.shapeOf(fun).proc
	if extra := len(args) - p.arity; extra < 0 || len(args) > vm.shapeOf(fun).size+in.size {
		return vm.alloc(vm.partial(p, len(args)), args...), nil
	} else if extra > 0 { // p takes the first, and its result the rest
		first := vm.alloc(p.thunk, pending)
		vm.alloc(p.thunk, args[:p.arity]...)
		args = args[p.arity-1:]
		args[0], p = first, vm.application(extra)
	}
	for i, arg := range args {
		f[slot(i)] = arg
	}
	return pending, p
}

// poll does what a call seldom needs. It returns where to go on.
func (vm *machine) poll(p *proc) (*instr, *window) {
	vm.reserve()
	if len(vm.frames) > core.MaxDepth || len(vm.heap) > heapLimit {
		panic(core.TooDeep)
	} else if vm.last != 0 && vm.calls > vm.last {
		panic(stuck{})
	}
	if young := len(vm.heap) - vm.old; young+vm.bulk > vm.nursery {
		vm.collect(vm.stack[vm.base : vm.base+p.arity])
		vm.m.Charge(int64(young/32 + len(vm.copies)/8)) // one call may build much, and keeping it costs more
	}
	vm.m.Charge(vm.calls/callsPerStep - vm.paid)
	vm.paid, vm.alarm = vm.calls/callsPerStep, vm.calls+int64(min(pollCalls, vm.nursery))
	if vm.guessing == 0 {
		vm.sure = vm.calls
	} else if vm.alarm = min(vm.alarm, vm.giveUp); vm.calls >= vm.giveUp {
		return vm.abandon()
	}
	return &p.code, vm.at(vm.base)
}

// reserve makes room for the window of the frame in hand, and for that of the next.
func (vm *machine) reserve() {
	const margin = len(window{}) + maxSlots
	vm.stack, vm.frames = roomy(vm.stack, vm.base+margin+maxSlots/2-len(vm.stack)), roomy(vm.frames, pollCalls)
	vm.stack = vm.stack[:cap(vm.stack)]
	vm.roof = len(vm.stack) - margin
}

// abandon gives up the innermost guess, whose instruction then does without.
// Outside a guess, the computation is stuck.
func (vm *machine) abandon() (*instr, *window) {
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
		vm.guessing, vm.guessed = 0, vm.guessed+vm.calls-vm.sure
	}
	vm.base = f.base
	return f.at, vm.at(f.base)
}
