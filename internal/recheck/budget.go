package recheck

import (
	"context"
	"math"
	"runtime"
	"runtime/metrics"
)

const (
	DefaultFuel    = 200_000_000
	DefaultMemory  = 4 << 30
	maxDepth       = 5_000_000
	maxNumeralBits = 1 << 26
	stackDepth     = 20_000  // how much of the depth one goroutine's stack holds
	pollSteps      = 1 << 17 // steps between two looks at the memory and the context
	never          = math.MaxInt64
)

// A budget counts steps and depth. Nothing in this file can change an answer, only end in a limit.
type budget struct {
	ctx                   context.Context
	limits                Limits
	steps, start, wasted  int64 // in all; before this declaration; in failed guesses
	deadline, poll, alarm int64 // the step at which a guess ends, memory is looked at, and anything is due
	depth                 int
}

// refuel starts a declaration.
func (b *budget) refuel() { b.start, b.alarm = b.steps, 0 }

func (b *budget) spend(steps int) {
	if b.steps += int64(steps); b.steps > b.alarm {
		b.ring()
	}
}

// outOfTime unwinds to the guess under way.
type outOfTime struct{}

func (b *budget) ring() {
	left := b.limits.Fuel - (b.steps - b.start)
	within(left >= 0, "it takes more steps than the fuel allows")
	if b.steps > b.poll {
		b.poll = b.steps + pollSteps
		within(b.ctx.Err() == nil, "the check was interrupted")
		if memoryInUse() > b.limits.Memory {
			runtime.GC()
			within(memoryInUse() <= b.limits.Memory, "it takes more memory than is allowed")
		}
	}
	if b.steps > b.deadline {
		panic(outOfTime{})
	}
	b.alarm = min(b.steps+min(left, pollSteps), b.poll, b.deadline)
}

func memoryInUse() int64 {
	used := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/memory/classes/heap/stacks:bytes"}}
	metrics.Read(used)
	return int64(used[0].Value.Uint64() + used[1].Value.Uint64())
}

// guess runs a short cut, which may cost more than the long way. Failed guesses get about twice as many steps
// as all other work has taken. A guess inside another shares its allowance.
func (b *budget) guess(shortCut func() bool) (holds, gaveUp bool) {
	if b.deadline != never {
		return shortCut(), false
	}
	began, depth := b.steps, b.depth
	useful := began - b.wasted
	b.deadline = began + max(0, useful-b.wasted/2)
	b.alarm = min(b.alarm, b.deadline)
	defer func() {
		b.deadline, b.depth = never, depth
		if !holds {
			b.wasted += b.steps - began
		}
		stopped := recover()
		if _, gaveUp = stopped.(outOfTime); stopped != nil && !gaveUp {
			panic(stopped)
		}
	}()
	return shortCut(), false
}

// deeper runs f one level deeper. Every recursion that input can drive goes through it. Go ends the
// process when one stack grows too large, so a deep recursion is spread over the stacks of many goroutines.
func (b *budget) deeper(f func()) {
	b.spend(1)
	if b.depth++; b.depth%stackDepth != 0 {
		f()
	} else {
		within(b.depth < maxDepth, "it nests too deeply")
		stopped := make(chan any)
		go func() {
			defer func() { stopped <- recover() }()
			f()
		}()
		if reason := <-stopped; reason != nil {
			panic(reason)
		}
	}
	b.depth--
}

// memo gives the answer that a table has, or else finds it one level deeper and keeps it.
func memo[K comparable, V any](m *machine, table map[K]V, key K, find func() V) V {
	if _, ok := table[key]; !ok {
		m.deeper(func() { table[key] = find() })
	}
	return table[key]
}
