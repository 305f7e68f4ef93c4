package recheck

import (
	"maps"
	"slices"
)

// The mentions of a term are what its source refers to.
type mentions struct {
	free   []int // its variables, by index, the outermost first
	latest int   // the highest number of a declaration
}

func (m *machine) mentionsOf(t term) mentions {
	return memo(m, m.mentioned, t, func() (found mentions) {
		m.collect(&found, t, 0)
		slices.SortFunc(found.free, func(i, j int) int { return j - i })
		return mentions{slices.Compact(found.free), found.latest}
	})
}

func (m *machine) collect(found *mentions, t term, binders int) {
	m.deeper(func() {
		switch t := t.(type) {
		case nil:
			return
		case *varTerm:
			if t.index >= binders {
				found.free = append(found.free, t.index-binders)
			}
		case *globalTerm:
			found.latest = max(found.latest, t.decl.number)
		case *elimTerm:
			for tag, body := range t.branches {
				m.collect(found, body, binders+t.data.constructors[tag].fields)
			}
		}
		outside, under := subterms(t)
		for _, sub := range outside {
			m.collect(found, sub, binders)
		}
		m.collect(found, under, binders+1)
	})
}

// A search looks for a variable, or for the group that is being declared.
type search struct {
	*machine
	known        *substitution
	variable     *variable    // what is sought; or else
	group        *declaration // the group's first member
	throughTypes bool         // a variable contains its type

	written, computed, placed map[value]bool // the answers of mayOccur, occurs, and misplaced or builtAround
}

func (m *machine) newSearch(s search) *search {
	s.machine, s.written, s.computed, s.placed = m, map[value]bool{}, map[value]bool{}, map[value]bool{}
	return &s
}

// isSought says whether v itself is what is sought.
func (s *search) isSought(v value) bool {
	c, ok := v.(*constant)
	return ok && s.group != nil && c.decl.number >= s.group.number || v == s.variable
}

// occurs says whether what is sought is in v after computation. Computing brings in nothing new,
// so a value that does not mention it is left as it is.
func (s *search) occurs(v value) bool {
	return s.mayOccur(v) && s.remember(s.computed, v, func() bool {
		switch v := s.whnf(s.known, v).(type) {
		case *pi:
			return s.occurs(v.domain) || s.occurs(v.codomain.open(s.fresh(nil)))
		case *lambda:
			return s.occurs(v.open(s.fresh(nil)))
		default:
			return s.inside(v, s.occurs)
		}
	})
}

// mayOccur says whether what is sought is in v as it stands.
func (s *search) mayOccur(v value) bool {
	return s.remember(s.written, v, func() bool { return s.inside(v, s.mayOccur) })
}

// remember answers "yes" for a value that is met inside itself: finding too much is safe.
func (s *search) remember(answers map[value]bool, v value, look func() bool) bool {
	return v != nil && memo(s.machine, answers, v, func() bool { answers[v] = true; return look() })
}

// inside says whether v is what is sought, or has a part that has it.
func (s *search) inside(v value, has func(value) bool) bool {
	anyOf := func(vs []value) bool { s.spend(len(vs)); return slices.ContainsFunc(vs, has) }
	// A source contains all that it mentions, and all that is in the values of its variables.
	source := func(t term, e env, binders int) bool {
		found := s.mentionsOf(t)
		return s.group != nil && found.latest >= s.group.number ||
			slices.ContainsFunc(found.free, func(index int) bool { return index >= binders && has(e.at(index-binders)) })
	}
	if c := callOf(v); c != nil {
		return anyOf(c.args) || c.fun.fix != nil && source(c.fun.body, c.fun.env, 1)
	}
	switch v := v.(type) {
	case *variable:
		if learnt := s.known.of(v); learnt != nil {
			return has(learnt)
		}
		return s.isSought(v) || s.throughTypes && has(v.typ)
	case *thunk:
		if v.value != nil {
			return has(v.value)
		}
		return source(v.term, v.env, 0)
	case *pi:
		return has(v.domain) || source(v.codomain.body, v.codomain.env, 1)
	case *lambda:
		return source(v.body, v.env, 1)
	case *stuckElim:
		return source(v.source, v.env, 0)
	case *universe:
		return has(v.level)
	case *maximum:
		return anyOf(slices.Collect(maps.Keys(v.level)))
	case *constructed:
		return anyOf(v.fields)
	case *number:
		return has(v.rest)
	case *applied:
		return has(v.head) || anyOf(v.args)
	case *projected:
		return has(v.record)
	}
	return s.isSought(v)
}
