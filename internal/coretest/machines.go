package coretest

import (
	"delc/internal/core"
	"delc/internal/core/closed"
	"delc/internal/strictness"
)

// Machines returns a machine with both evaluators for each scale of thresholds: usual, tiny and huge.
func Machines(fuel int64) (all []*core.Machine) {
	for _, scale := range []core.Thresholds{
		core.NewMachine(0, nil).Thresholds,
		{EagerDepth: 1, SingleSteps: 2, Speculation: 1, LookAhead: 1, Guess: 1, Nursery: 1},
		{EagerDepth: 1 << 10, SingleSteps: 1 << 12, Unrecorded: 1 << 12, Speculation: 1 << 16, WorthNoting: 1 << 12, LookAhead: 1 << 19, Long: 1 << 18, Guess: 1 << 12, Nursery: 1 << 21},
	} {
		m := core.NewMachine(fuel, nil)
		m.Thresholds = scale
		closed.Attach(m, strictness.New)
		m.Begin()
		all = append(all, m)
	}
	return all
}
