// Package recheck is a second kernel. It checks an export file by the rules of docs/kernel.md and
// docs/export-format.md, and shares no code with the first: it imports only Go's library, so that a
// false proof needs one mistake made twice.
//
// [Check] gives the verdict. It accepts axioms and undefs; [File.Assumptions] lists them, and
// [File.Statements] prints what they say.
//
// Read it in this order:
//
//	term.go, decode.go                 terms, and how they are read
//	value.go, eval.go, arithmetic.go   computation
//	equal.go, occurs.go, unify.go      conversion, and what a branch learns
//	typing.go, declare.go              the rules for terms, declarations and positivity
//	calls.go, sizes.go                 termination
//	budget.go, assumptions.go          limits; axioms and their statements
//
// What a branch learns is a substitution, which is passed along and never changes. The evaluator does
// not see it, so whatever a thunk remembers is true in every branch.
package recheck

import (
	"cmp"
	"context"
	"fmt"
	"slices"
)

// A Verdict says why a file was not accepted. Its number is the exit status that delc has for it.
type Verdict int

const (
	Refused Verdict = 1 // a declaration breaks a rule
	Damaged Verdict = 2 // the bytes are no export file
	Limit   Verdict = 3 // the check gave up
	Fault   Verdict = 4 // this package has a fault
)

// A Failure is the first thing that kept a file from being accepted.
type Failure struct {
	Verdict     Verdict
	Declaration string // as MODULE.NAME, made safe to print; empty if the failure is in none
	Reason      string
	Accepted    int // how many groups were accepted before it
}

// Limits are the steps for each declaration, and the bytes of heap and stacks in the whole process. Zero means the default.
type Limits struct{ Fuel, Memory int64 }

// A File is an export file whose declarations have all been accepted.
type File struct{ declarations []*declaration }

// Len is the number of declarations.
func (f *File) Len() int { return len(f.declarations) }

// A machine holds what one call of Check shares.
type machine struct {
	budget
	level, nat, equality *declaration
	current              *declaration // the one that a failure is laid to
	variables, unviewed  int          // how many variables have been made; how often a call or an elim was needed
	mentioned            map[term]mentions
	calls                callGraph
}

// Check reads an export file and checks each declaration. Exactly one result is nil.
func Check(ctx context.Context, data []byte, limits Limits) (file *File, failure *Failure) {
	limits = Limits{cmp.Or(limits.Fuel, DefaultFuel), cmp.Or(limits.Memory, DefaultMemory)}
	m := &machine{budget: budget{ctx: ctx, limits: limits, deadline: never}}
	accepted := 0
	defer func() {
		if stopped := recover(); stopped != nil {
			if failure, _ = stopped.(*Failure); failure == nil {
				failure = &Failure{Verdict: Fault, Reason: fmt.Sprint(stopped)}
			}
			if failure.Accepted = accepted; m.current != nil {
				failure.Declaration = m.current.String()
			}
		}
	}()
	m.declareBuiltins()
	groups := m.decode(data)
	for _, group := range groups {
		m.checkGroup(group)
		accepted++
	}
	return &File{slices.Concat(groups...)}, nil
}

// demand ends the check unless something holds. No rule goes on after a failure, so it unwinds to Check in one go.
func demand(holds bool, verdict Verdict, otherwise string) {
	if !holds {
		panic(&Failure{Verdict: verdict, Reason: otherwise})
	}
}

// Each of these states a premise, and what is wrong otherwise: of a rule, of the format, and of going on.
func require(holds bool, otherwise string)    { demand(holds, Refused, otherwise) }
func wellFormed(holds bool, otherwise string) { demand(holds, Damaged, otherwise) }
func within(holds bool, otherwise string)     { demand(holds, Limit, otherwise) }
