package elab

import (
	"sync"
	"sync/atomic"

	"delc/internal/core"
	"delc/internal/strictness"
	"delc/kernel"
)

const (
	pipelineFrom  = 48 // declarations in a module that make a second goroutine worth its start
	pipelineBatch = 64 // each batch costs the waking of a thread
)

// kernelQueue hands groups to the kernel, which may run on a goroutine of its own.
// The two share only finished terms: each has its own machine, and so its own values.
type kernelQueue struct {
	checker  *kernel.Checker
	stop     *atomic.Bool
	accepted func([]*core.Global)

	batches chan [][]*core.Global // nil if the kernel runs in step
	batch   [][]*core.Global
	busy    sync.WaitGroup
	refused atomic.Bool // the kernel has refused something that was not waited for
}

func newKernelQueue(cfg Config, pipelined bool) *kernelQueue {
	q := &kernelQueue{checker: kernel.New(cfg.Fuel, cfg.Stop, strictness.New), stop: cfg.Stop, accepted: cfg.Accepted}
	if pipelined {
		q.batches = make(chan [][]*core.Global, 256)
		go func() {
			for batch := range q.batches {
				q.run(batch)
			}
		}()
	}
	return q
}

func (q *kernelQueue) run(batch [][]*core.Global) {
	defer q.busy.Done()
	defer func() {
		if recover() != nil { // it will happen again in step, where it can be reported
			q.refused.Store(true)
		}
	}()
	for _, group := range batch {
		if q.refused.Load() || q.check(group) != nil {
			q.refused.Store(true)
			return
		}
	}
}

func (q *kernelQueue) check(group []*core.Global) error {
	err := q.checker.Add(group)
	if err == nil && q.accepted != nil {
		q.accepted(group)
	}
	return err
}

// add has a group checked. Unless await is set, a refusal may show only later, in wait.
func (q *kernelQueue) add(group []*core.Global, await bool) error {
	if q.batches == nil || await {
		if !q.wait() {
			return nil
		}
		return q.check(group)
	}
	if q.batch = append(q.batch, group); len(q.batch) == pipelineBatch {
		q.flush()
	}
	return nil
}

func (q *kernelQueue) flush() {
	if q.batch != nil {
		q.busy.Add(1)
		q.batches <- q.batch
		q.batch = nil
	}
}

// wait reports whether the kernel has accepted all that was not awaited.
func (q *kernelQueue) wait() bool {
	q.flush()
	q.busy.Wait()
	return !q.refused.Load()
}

func (q *kernelQueue) stopped() bool { return q.stop != nil && q.stop.Load() }

func (q *kernelQueue) interrupted() bool { return q.refused.Load() || q.stopped() }

func (q *kernelQueue) close() {
	if q.batches != nil {
		close(q.batches)
	}
}
