package recheck

import (
	"context"
	"fmt"
	"slices"
)

// A Session checks one group after another, so that a mutant costs no more than its own group.
type Session struct {
	machine machine
	globals []*declaration
}

func NewSession() *Session {
	s := &Session{}
	s.machine.declareBuiltins()
	s.globals = []*declaration{s.machine.level, s.machine.nat, s.machine.equality}
	return s
}

// Add checks a group, given as its heads and then its contents. If keep is set, later groups may mention one that is accepted.
func (s *Session) Add(data []byte, fuel int64, keep bool) (failure *Failure) {
	defer func() {
		if stopped := recover(); stopped != nil {
			if failure, _ = stopped.(*Failure); failure == nil {
				failure = &Failure{Verdict: Fault, Reason: fmt.Sprint(stopped)}
			}
		}
	}()
	m := &s.machine
	m.budget, m.calls = budget{ctx: context.Background(), limits: Limits{fuel, DefaultMemory}, deadline: never, poll: pollSteps}, callGraph{}
	s.globals = slices.Grow(s.globals, len(data)) // so that the reader's heads need no copy of it
	r := &reader{m, data, s.globals}
	group := many(r, func() *declaration { return r.head([]module{{}}) })
	for _, d := range group {
		m.begin(d)
		r.content(d)
	}
	if m.checkGroup(group); keep {
		s.globals = r.globals
	}
	return nil
}
