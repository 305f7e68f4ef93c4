//go:build amd64 || arm64

package main

import (
	"syscall"
	"unsafe"
)

const (
	hugePage  = 2 << 20
	hugeStack = 64 << 20
)

// heapStart returns an address at the bottom of the heap, if little is allocated yet.
func heapStart() uintptr { return uintptr(unsafe.Pointer(onHeap())) &^ (hugePage - 1) }

//go:noinline
func onHeap() *int { return new(int) }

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
		go adviseUpToFrame(start, room, done, nil)
		<-done
	}
}

// filler makes a frame of more than half a hugeStack, since a call keeps two copies of it.
type filler [hugeStack / 4]byte

//go:noinline
func adviseUpToFrame(start uintptr, room int64, done chan struct{}, never *filler) {
	if never != nil {
		discard(*never)
	}
	preferHugePages(start, room-hugeStack)
	if end := uintptr(unsafe.Pointer(&never)) &^ (hugePage - 1); end > start {
		_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start, end-start, syscall.MADV_HUGEPAGE)
	}
	close(done)
}

//go:noinline
func discard(filler) {}
