package engine

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"delc/internal/diag"
	"delc/internal/memory"
)

const (
	memoryPoll = 10 * time.Millisecond
	mebibyte   = 1 << 20
)

// Within runs work within the memory limit, and sets stop if it should end early. It returns the
// diagnostics of work, in which a stop is explained. If ctx is cancelled, r becomes Interrupted.
func (r *Result) Within(ctx context.Context, stop *atomic.Bool, work func() []diag.Diagnostic) (ds []diag.Diagnostic) {
	l := newLimiter(ctx, r.opts.MaxMemory)
	defer l.close()
	l.watch(stop, func() { ds = work() })
	switch stopped := stop.Swap(false); {
	case ctx.Err() != nil:
		r.Interrupt()
		return nil
	case stopped:
		return outOfMemory(ds, r.opts.MaxMemory)
	}
	return ds
}

// limiter stops work when the context is cancelled or the process uses too much memory.
type limiter struct {
	ctx    context.Context
	limit  uint64
	detach func() bool

	mu      sync.Mutex
	timer   *time.Timer
	closed  bool
	running map[*atomic.Bool]bool // by stop flag: whether it was stopped along with others
}

func newLimiter(ctx context.Context, limit int64) *limiter {
	l := &limiter{ctx: ctx, limit: uint64(limit), running: map[*atomic.Bool]bool{}}
	l.detach = context.AfterFunc(ctx, func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		for stop := range l.running {
			stop.Store(true)
		}
	})
	return l
}

func (l *limiter) close() {
	l.detach()
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.closed = true; l.timer != nil {
		l.timer.Stop()
	}
}

// watch runs work, and sets stop if it should end early. It reports whether that was for
// lack of memory while other work was running too.
func (l *limiter) watch(stop *atomic.Bool, work func()) (crowded bool) {
	l.mu.Lock()
	l.running[stop] = false
	stop.Store(l.ctx.Err() != nil)
	if l.timer == nil {
		l.timer = time.AfterFunc(memoryPoll, l.poll)
	}
	l.mu.Unlock()
	defer func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		crowded = l.running[stop]
		delete(l.running, stop)
	}()
	work()
	return false
}

func (l *limiter) busy() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.running)
}

// resume clears stop, if work that was stopped by itself has let go of the memory.
func (l *limiter) resume(stop *atomic.Bool) bool {
	if l.ctx.Err() != nil || memory.Exceeds(l.limit) {
		return false
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	stop.Store(l.running[stop] || l.ctx.Err() != nil)
	return !stop.Load()
}

func (l *limiter) poll() {
	var suspects []*atomic.Bool
	l.mu.Lock()
	crowded := len(l.running) > 1
	for stop := range l.running {
		if !stop.Load() { // one that is winding up may resume before the answer is known
			suspects = append(suspects, stop)
		}
	}
	l.mu.Unlock()
	exhausted := len(suspects) > 0 && memory.Exceeds(l.limit)
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, stop := range suspects {
		if _, still := l.running[stop]; still && exhausted {
			stop.Store(true)
			l.running[stop] = crowded || len(l.running) > 1
		}
	}
	if !l.closed {
		l.timer.Reset(memoryPoll)
	}
}

// outOfMemory makes the errors of what was stopped say why, and adds one if there is none.
func outOfMemory(ds []diag.Diagnostic, limit int64) []diag.Diagnostic {
	why := diag.Diagnostic{Code: diag.Limit, Message: fmt.Sprintf("this needs more than the %d MiB of memory allowed", limit/mebibyte),
		Notes: diag.Hint("--max-memory raises the limit")}
	said := false
	for i, d := range ds {
		if d.Stopped {
			why.Span, said = d.Span, true
			ds[i] = why
		}
	}
	if !said {
		ds = append(ds, why)
	}
	return ds
}
