package meta

import (
	"delc/internal/core"
	"delc/kernel"
)

// Span is a range of source bytes. Any struct with these two fields can be assigned to it, and from it.
type Span = struct{ Start, End int32 }

// Origin is the comparison of types that an equation came from.
type Origin struct {
	Context     Context
	Source      any // the term whose type is compared; opaque here
	Found, Want core.Value
}

// Trouble is a kind of Failure.
type Trouble uint8

// The kinds of failure. The last two are no errors by themselves: a step has been
// taken that only the kernel can vouch for, and is to blame if the kernel refuses.
const (
	Unequal       Trouble = iota // the two types of Origin differ
	Undecided                    // they wait for unknowns that nothing solves
	WrongUniverse                // Type, which is at Level, had to be in Sort
	EndlessCall                  // Call, in a local function, may not terminate
	DoubtfulValue                // Unknown was solved without some variables of its context
	DoubtfulLevel                // a type of Origin was taken to be in the expected universe
)

// Failure is what went wrong, as data. Its Trouble says which other fields are set.
type Failure struct {
	Trouble
	Origin
	Unknown     *Unknown
	Type, Level core.Value // Level may be NoSet
	Sort        *core.SortVal
	Call        *kernel.Call
}
