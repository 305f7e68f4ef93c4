package core

// Thresholds say how long a short cut is tried, and what is worth remembering.
// They change what a check costs, and never its answer; tests run with them tiny and huge.
type Thresholds struct {
	EagerDepth  int   // how many levels of a term are built at once
	SingleSteps int   // unfoldings after which two values are simply computed
	Unrecorded  int   // values that a search visits before it keeps a record
	Speculation int64 // steps that comparing the arguments of two folded calls may compute
	WorthNoting int64 // steps of a comparison whose answer is kept
	LookAhead   int64 // steps that arithmetic may spend on what its definition would not need yet
	Long        int64 // steps after which a computation goes to the second evaluator
	Guess       int64 // calls that it spends on what may not be needed
	Nursery     int   // words that it allocates between collections
}
