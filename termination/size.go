// Package termination decides the size-change principle for a call graph. Arcs compares the
// arguments of one call with the caller's parameters, and Check judges the calls together.
// docs/kernel.md has the measure, and the rules that the comments here name.
// It is part of the trusted base, and not a supported interface.
package termination

import (
	"slices"

	"delc/internal/core"
)

// Size is how an argument compares with a parameter. Greater is better.
type Size uint8

// The sizes.
const (
	Unknown Size = iota
	Equal        // or smaller: all that is known is that it is no larger
	Smaller
)

// Arc says that the callee's parameter To is no larger than, or Smaller than, the caller's From.
type Arc struct {
	From, To int32
	Size     Size
}

// Match says that, wherever a call is reached, Value has turned out to be Pattern.
type Match struct{ Value, Pattern core.Value }

// Arcs compares each argument of a call with each parameter of the caller, given what the enclosing
// elims have learnt and matched, the outermost first. An argument tells its type by being a variable
// that is defined as it.
//
// A size is an ordinal. That of a constructor is one more than the natural sum of its fields',
// and that of a function is the supremum of its results'.
func Arcs(m *core.Machine, params, args []core.Value, matches []Match) []Arc {
	var usable []Match
	for _, match := range matches {
		if v := view(m, match.Value); match.Pattern != nil && isPath(m, v) && computed(v) {
			usable = append(usable, Match{v, match.Pattern})
		}
	}
	var arcs []Arc
	s := &sizer{m: m, matches: usable}
	for i, param := range params {
		for j, arg := range args {
			s.noted, s.taught = nil, false
			size := s.compare(arg, param, 0)
			if size != Smaller && s.taught {
				size = max(size, recognise(m, arg, param))
			}
			if size != Unknown {
				arcs = append(arcs, Arc{int32(i), int32(j), size})
			}
		}
	}
	return arcs
}

// view opens an argument. Local lets unfold, and so does a field of a known record; no call does.
func view(m *core.Machine, v core.Value) core.Value {
	var fields []*core.Field // still to be taken, the outermost first
	for {
		v = m.Open(v)
		if field, ok := v.(*core.Field); ok {
			m.Tick()
			fields, v = append(fields, field), field.Of
			continue
		}
		if call, ok := v.(*core.Call); ok {
			if _, local := m.Open(call.Head).(*core.Closure); local {
				v = m.Step(v)
				continue
			}
		}
		if len(fields) == 0 {
			return v
		}
		con, ok := v.(*core.ConVal)
		if !ok {
			return fields[0]
		}
		fields, v = fields[:len(fields)-1], con.Fields[fields[len(fields)-1].Field]
	}
}

// source returns the record that a viewed value is a field of, or the function that it is a result of,
// with its size against that; or else nil.
func source(v core.Value) (core.Value, Size) {
	switch v := v.(type) {
	case *core.Field:
		return v.Of, Smaller
	case *core.Call:
		return v.Head, Equal
	}
	return nil, Unknown
}

// isPath reports whether a viewed value is a variable under any applications and projections.
func isPath(m *core.Machine, v core.Value) bool {
	for inner, _ := source(v); inner != nil; inner, _ = source(v) {
		m.Tick()
		v = view(m, inner)
	}
	return !computed(v)
}

// both returns the size of a against c, from those of a against b and of b against c.
func both(first, second Size) Size {
	if first == Unknown || second == Unknown {
		return Unknown
	}
	return max(first, second)
}

// worthNoting is the steps of a comparison whose answer is kept.
const worthNoting = 16

// sizer compares one argument with one parameter.
type sizer struct {
	m       *core.Machine
	matches []Match
	noted   map[question]Size
	taught  bool // it has met a leaf that is no variable: else recognise would add nothing
}

// question is a viewed argument, a forced whole, and the first of the matches that may be used.
// Using them only in order keeps the search finite, even where a branch has learnt a cycle.
type question struct {
	arg, whole core.Value
	from       int
}

// compare returns the size of arg against whole.
func (s *sizer) compare(arg, whole core.Value, from int) (size Size) {
	m := s.m
	m.Tick()
	q := question{view(m, arg), m.Force(whole), from}
	if q.arg == q.whole {
		return Equal
	}
	if s.noted != nil { // even an empty map inspects such a key
		if size, ok := s.noted[q]; ok {
			return size
		}
	}
	start := m.Steps()
	if size = core.Nested(m, (*sizer).answer, s, m, q); m.Steps()-start > worthNoting {
		core.Put(&s.noted, q, size)
	}
	return size
}

func (s *sizer) answer(m *core.Machine, q question) Size {
	switch whole := q.whole.(type) {
	case *core.NumVal:
		return s.number(q, whole)
	case *core.ConVal:
		return s.constructor(q, whole)
	}
	size := s.leaf(q)
	for i := q.from; i < len(s.matches) && size != Smaller; i++ { // rule Match
		if outer := s.compare(s.matches[i].Value, q.whole, len(s.matches)); outer != Unknown {
			size = max(size, both(s.compare(q.arg, s.matches[i].Pattern, i+1), outer))
		}
	}
	return size
}

// number implements the rules Zero, Rebuild and Part for successors, many at a time.
func (s *sizer) number(q question, whole *core.NumVal) Size {
	n, ok := q.arg.(*core.NumVal)
	switch {
	case ok && n.N.IsZero() && whole.N.IsZero():
		return Equal
	case ok && n.N.IsZero():
		return Smaller
	case ok && !whole.N.IsZero():
		common := n.N.Min(whole.N)
		return s.compare(s.m.Less(n, common), s.m.Less(whole, common), q.from)
	case whole.Base != nil:
		return both(s.compare(q.arg, whole.Base, q.from), Smaller)
	}
	return Unknown
}

// constructor implements the rules Rebuild and Part.
func (s *sizer) constructor(q question, whole *core.ConVal) Size {
	hopeless := -1
	if con, ok := q.arg.(*core.ConVal); ok && con.Con == whole.Con {
		size, failed := s.fields(con, whole.Fields, q.from)
		if size != Unknown {
			return size
		}
		// Where a field of the argument does not fit, the argument does not, unless by rule Eta.
		// So two lists are compared in one pass.
		if !con.Con.Data.Record {
			hopeless = failed
		}
	}
	for i, field := range whole.Fields {
		if i != hopeless && s.compare(q.arg, field, q.from) != Unknown {
			return Smaller
		}
	}
	return Unknown
}

// fields compares those of con with others, in pairs. If the size is Unknown, it also says at which.
// Those of con's own datatype may be long, and so come last.
func (s *sizer) fields(con *core.ConVal, others []core.Value, from int) (size Size, failed int) {
	size = Equal
	for _, long := range [...]bool{false, true} {
		for i, field := range con.Fields {
			field = view(s.m, field)
			if inner, ok := field.(*core.ConVal); long != (ok && inner.Con.Data == con.Con.Data) {
				continue
			}
			if size = both(size, s.compare(field, others[i], from)); size == Unknown {
				return Unknown, i
			}
		}
	}
	return size, -1
}

// leaf compares with a whole that is neither a constructor nor a number.
func (s *sizer) leaf(q question) Size {
	m := s.m
	if computed(q.whole) {
		s.taught = true
		if (isPath(m, q.arg) || !isPath(m, q.whole)) && sameSpine(m, pair{q.arg, q.whole}) {
			return Equal
		}
	}
	switch arg := q.arg.(type) {
	case *core.Closure: // rule Lambda: a supremum of smaller sizes need not be smaller
		return min(Equal, s.compare(m.Under(arg.Lam.Body, arg.Env, core.Fresh(arg.Lam.Name)), q.whole, q.from))
	case *core.ConVal:
		if arg.Con.Data.Record {
			return s.record(q, arg)
		}
	}
	if inner, step := source(q.arg); inner != nil { // rules Field and Apply
		return both(step, s.compare(inner, q.whole, q.from))
	}
	return Unknown
}

// record implements rule Eta. The whole may be of any type, but only a projection in a checked term
// leads to one of its fields, and a record has a field: so if all fit, it is such a record.
func (s *sizer) record(q question, con *core.ConVal) Size {
	size, _ := s.fields(con, core.Fields(q.whole, con.Con), q.from)
	for i, field := range con.Fields {
		if f, ok := view(s.m, field).(*core.Field); ok && f.Con == con.Con && f.Field == i {
			if outer := s.compare(f.Of, q.whole, q.from); outer != Unknown && size == Unknown {
				inner, _ := s.fields(con, core.Fields(f.Of, con.Con), q.from)
				return both(inner, outer)
			}
			break
		}
	}
	return size
}

// computed reports whether a part is there, and is no plain variable.
func computed(part core.Value) bool {
	_, isVar := part.(*core.Var)
	return part != nil && !isVar
}

// pair is something of an argument, and the same of a part of a parameter.
type pair struct{ arg, part core.Value }

// sameSpine reports whether both are one head under equal arguments and fields, and so of one type.
func sameSpine(m *core.Machine, p pair) bool {
	for {
		m.Tick()
		arg, part := m.Force(p.arg), m.Force(p.part)
		if arg == part {
			return true
		}
		switch part := part.(type) {
		case *core.Call:
			call, ok := arg.(*core.Call)
			if !ok || !slices.EqualFunc(call.Args, part.Args, m.Conv) {
				return false
			}
			p = pair{call.Head, part.Head}
		case *core.Field:
			field, ok := arg.(*core.Field)
			if !ok || field.Con != part.Con || field.Field != part.Field {
				return false
			}
			p = pair{field.Of, part.Of}
		default:
			return false
		}
	}
}
