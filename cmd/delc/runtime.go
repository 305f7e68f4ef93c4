package main

import (
	"context"
	"math"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"
	"time"

	"delc/internal/memory"
)

const (
	// Most runs end before the heap reaches firstCollection, and never collect.
	firstCollection = 60 << 20
	// After that the heap may grow by headroom, or by leastPercent, whichever is more.
	headroom     = 96 << 20
	leastPercent = 200
	// Go never collects a heap below 4 MiB times GOGC percent.
	maxPercent = 100 * firstCollection / (4 << 20)
)

// tuneRuntime trades a bounded amount of memory for time, unless the user has set GOGC.
func tuneRuntime() {
	memory.ReserveStack()
	debug.SetMaxStack(math.MaxInt32) // depth is limited by counting, not by the stack
	if os.Getenv("GOGC") == "" {
		pace(startHeap(), maxPercent, firstCollection)
	}
}

// pace prepares for the heap to grow by room, and is called again after the next collection.
func pace(heap uintptr, percent, room int64) {
	debug.SetGCPercent(int(percent))
	memory.Uncounted(func() { preferHugePages(heap, room) })
	runtime.AddCleanup(new([32]byte), func(struct{}) {
		live := max(int64(memory.Live()), 1)
		percent := min(max(100*headroom/live, leastPercent), maxPercent)
		pace(heap, percent, live*percent/100)
	}, struct{}{})
}

// interruptible returns a context that Ctrl-C cancels, so that what was checked is still cached.
// In its first moments there is little to keep, and the process simply dies; if the work
// does not wind up promptly, it dies too.
func interruptible() context.Context {
	const young, patience = 25 * time.Millisecond, 500 * time.Millisecond
	ctx, cancel := context.WithCancel(context.Background())
	time.AfterFunc(young, func() {
		signals := make(chan os.Signal, 1)
		signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
		<-signals
		cancel()
		select {
		case <-signals:
		case <-time.After(patience):
		}
		os.Exit(int(interrupted))
	})
	return ctx
}
