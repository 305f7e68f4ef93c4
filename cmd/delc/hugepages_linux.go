//go:build amd64 || arm64

package main

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	hugePage  = 2 << 20
	hugeStack = 64 << 20
)

// startHeap returns the address of the huge page in which the heap begins. That has small pages already, each
// of which would cost a fault. So the rest of it is spent on an object that is never touched.
func startHeap() uintptr {
	const large = 40 << 10 // Go puts such an object at the lowest free address, and does not clear new memory
	top := onHeap(large) + large
	onHeap(hugePage - top%hugePage)
	return top &^ (hugePage - 1)
}

func advise(start, end, advice uintptr) {
	if end > start {
		_, _, _ = unix.RawSyscall(unix.SYS_MADVISE, start, end-start, advice)
	}
}

// onHeap allocates an object, and returns its address.
func onHeap(size uintptr) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(allocate(size)))) }

//go:noinline
func allocate(size uintptr) []byte { return make([]byte, size) }

// preferHugePages asks Linux to back the heap from start, and room bytes of growth, with 2 MiB
// pages. A short run spends more time on the faults of 4 KiB pages than on anything else, above
// all in a virtual machine, and most systems give huge pages only on request.
//
// The advice holds only for what Go has mapped already, and Go maps its heap bit by bit. So
// goroutines take huge stacks, without touching them, and end: unlike an object, a stack goes
// back to the heap at once, with no collection. Should that change, only speed is lost.
func preferHugePages(start uintptr, room int64) {
	if room > 0 {
		done := make(chan struct{})
		go func() {
			adviseUpToFrame(start, room, nil)
			close(done) // only once the frame is gone, or it would count as memory in use
		}()
		<-done
	}
}

// filler makes a frame of more than half a hugeStack, since a call keeps two copies of it.
type filler [hugeStack / 4]byte

//go:noinline
func adviseUpToFrame(start uintptr, room int64, never *filler) {
	if never != nil {
		discard(*never)
	}
	preferHugePages(start, room-hugeStack)
	advise(start, uintptr(unsafe.Pointer(&never))&^(hugePage-1), unix.MADV_HUGEPAGE)
}

//go:noinline
func discard(filler) {}
