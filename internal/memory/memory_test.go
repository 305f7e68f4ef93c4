package memory

import (
	"runtime"
	"testing"
)

const (
	limit = 16 << 20
	large = 4 * limit
)

// below calls f beneath at least size bytes of stack frames.
//
//go:noinline
func below(size int, f func()) byte {
	var frame [32 << 10]byte
	frame[size%len(frame)] = 1
	if size <= 0 {
		f()
		return 0
	}
	return frame[below(size-len(frame), f)]
}

func TestObjectsCountWhileTheyLive(t *testing.T) {
	object := make([]byte, large)
	if !Exceeds(limit) {
		t.Error("a live object is not counted")
	}
	runtime.KeepAlive(object)
	if Exceeds(limit) {
		t.Error("garbage is counted")
	}
}

func TestFramesCountUntilTheyReturn(t *testing.T) {
	below(large, func() {
		if !Exceeds(limit) {
			t.Error("a deep recursion is not counted")
		}
	})
	if Exceeds(limit) {
		t.Error("the stack that a recursion left behind is counted")
	}
}

func TestStackCountsAtItsFullSize(t *testing.T) {
	below(large+large/8, func() { // the stack has just doubled
		if !Exceeds(large + large/2) {
			t.Error("only its frames are counted")
		}
	})
}

func TestUncountedFramesAreNotSeen(t *testing.T) {
	exceeds := make(chan bool, 1)
	Uncounted(func() {
		below(large, func() {
			go func() { exceeds <- Exceeds(limit) }()
			for range 5 { // time for a measurement that does not wait
				runtime.GC()
			}
		})
	})
	if <-exceeds {
		t.Error("they are counted")
	}
}
