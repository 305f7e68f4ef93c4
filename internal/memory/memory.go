// Package memory measures what the process holds on to, and reserves stack.
package memory

import (
	"runtime"
	"runtime/metrics"
	"sync"
)

// measuring keeps a measurement and an Uncounted call apart.
var measuring sync.Mutex

// Exceeds reports whether live objects and stacks take more than limit bytes.
// It collects before it says yes, since garbage is nobody's fault.
func Exceeds(limit uint64) bool {
	measuring.Lock()
	defer measuring.Unlock()
	if now := read(); now.objects+now.stacks <= limit {
		return false
	}
	runtime.GC()
	// A stack grows by doubling, so anything past twice its frames is left over from calls that have returned.
	now := read()
	return now.liveObjects+min(now.stacks, 2*now.frames) > limit
}

// Live returns the bytes of objects and stack frames that the last collection found in use.
func Live() uint64 {
	now := read()
	return now.liveObjects + now.frames
}

// Uncounted runs f, and Exceeds does not see what f lets go of before it returns.
func Uncounted(f func()) {
	measuring.Lock()
	defer measuring.Unlock()
	f()
}

// usage is in bytes.
type usage struct {
	objects, stacks     uint64 // allocated now
	liveObjects, frames uint64 // as of the last collection
}

func read() usage {
	s := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/memory/classes/heap/stacks:bytes"},
		{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/stack:bytes"}}
	metrics.Read(s)
	return usage{s[0].Value.Uint64(), s[1].Value.Uint64(), s[2].Value.Uint64(), s[3].Value.Uint64()}
}
