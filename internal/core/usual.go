package core

// usual returns the thresholds of a new Machine. It has a file to itself, so that a build can replace it.
func usual() Thresholds {
	return Thresholds{EagerDepth: 6, SingleSteps: 64, Unrecorded: 32, Speculation: 2000, WorthNoting: 200,
		LookAhead: 100_000, Long: 10_000, Guess: 512, Nursery: 1 << 17}
}
