package decide

import (
	"slices"

	"delc/elab/internal/solver"
	"delc/elab/internal/solver/arith"
	"delc/internal/core"
)

// deepestValue bounds the nesting of the values of a type that counts as finite.
const deepestValue = 12

// fewCases is how many values the variables of a goal may have together, for HasFewCases.
const fewCases = 64

// HasFewCases reports whether the target has variables, all of Bool or of Fin with a numeral, and those few values.
func HasFewCases(g *solver.Goal) bool {
	g, _ = g.Intros()
	vars, cases := g.Variables(g.Target), uint64(1)
	for _, x := range vars {
		data, args := g.Datatype(x.Type)
		if data == nil || !hasQuantifier(data) {
			return false
		}
		values := uint64(len(data.Cons))
		if len(args) > 0 {
			size, ok := g.M.Open(args[0]).(*core.NumVal)
			if !ok || size.Base != nil || size.N.Cmp(core.Small(fewCases)) > 0 {
				return false
			}
			values, _ = size.N.Uint64()
		}
		if cases *= values; cases > fewCases {
			return false
		}
	}
	return len(vars) > 0
}

// forAll proves the target for all values of its variables, or returns nil. It matches on those of finite datatypes,
// and puts the others under quantifiers that have instances.
func forAll(g *solver.Goal, most uint64) solver.Proof {
	s := &statement{Goal: g}
	for _, f := range g.Facts {
		if v, ok := f.Proof.(core.Value); ok {
			s.note(v, f.Type)
		}
	}
	if !s.quantifyAll(g.Target) {
		return nil
	}
	// Hypotheses about other variables multiply the cases, and help only by contradicting one another. They come last.
	tried := -1
	for _, unrelated := range []bool{false, true} {
		for count := -1; count < len(s.binders); { // a hypothesis may bring in a variable that an earlier one is about
			count = len(s.binders)
			for _, h := range s.hypotheses {
				s.assume(h, unrelated)
			}
		}
		if s.split != nil {
			return byCases(g, s.split)
		}
		if tried < len(s.binders) {
			if proof, _, _ := run(g.To(s.value()), most); proof != nil {
				return solver.Apply(proof, s.args...)
			}
		}
		tried = len(s.binders)
	}
	return nil
}

func byCases(g *solver.Goal, x *core.Var) solver.Proof {
	data, cases := g.Cases(x, x.Type)
	elim := &solver.Elim{Scrut: x, Data: data}
	defer g.M.Enter(g.M.Scope())
	for _, c := range cases {
		if c.Goal != nil {
			g.M.Enter(c.Scope)
			if c.Body = forAll(c.Goal, 0); c.Body == nil {
				return nil
			}
		}
		elim.Branches = append(elim.Branches, c.Branch)
	}
	return elim
}

// statement is the target under binders: each variable after those that it needs, and a number just before its bound.
type statement struct {
	*solver.Goal
	hypotheses []solver.Fact
	binders    []*core.Var
	args       []solver.Proof // what each binder stands for
	waiting    []*core.Var    // numbers whose bounds are being quantified
	split      *core.Var      // a variable that has to be matched first
}

// value returns the statement as a type. A variable that a let or a match has defined is hidden meanwhile,
// so that its value is written, and the variables in that come under the binders.
func (s *statement) value() core.Value {
	hidden := *s.Goal
	hidden.Env = nil
	for i := core.Index(s.Env.Len() - 1); i >= 0; i-- {
		v := s.Env.At(i)
		if x := v.(*core.Var); x.Def != nil && len(s.Variables(x)) > 0 {
			v = core.Fresh("_")
		}
		hidden.Env = hidden.Env.Push(v)
	}
	return s.M.Eval(hidden.Term(&solver.Pi{Vars: s.binders, Body: s.Target}), s.Env)
}

// note keeps a fact as a hypothesis, and a conjunction as its parts.
func (s *statement) note(v, typ core.Value) {
	if data, args := s.Datatype(typ); data != nil && solver.Is(data, "Std.Logic", "Pair") {
		for i := range 2 {
			s.note(&core.Field{Of: v, Con: data.Cons[0], Field: i}, args[2+i])
		}
	} else {
		s.hypotheses = append(s.hypotheses, solver.Fact{Proof: v, Type: typ})
	}
}

// quantifyAll binds the variables of v. If one has no finite range, it binds none and reports false.
func (s *statement) quantifyAll(v core.Value) bool {
	before := *s
	for _, x := range s.Variables(v) {
		if !s.quantify(x) {
			*s = before
			return false
		}
	}
	return true
}

func (s *statement) quantify(x *core.Var) bool {
	switch data, _ := s.Datatype(x.Type); {
	case slices.Contains(s.binders, x):
	case data == nil || slices.Contains(s.waiting, x):
		return false
	case data == core.Nat:
		s.waiting = append(s.waiting, x)
		defer func() { s.waiting = s.waiting[:len(s.waiting)-1] }()
		for _, h := range s.hypotheses {
			if h, n := s.bound(x, h); n != nil && s.quantifyAll(n) {
				s.bind(x, x)
				s.premise(h)
				return true
			}
		}
		return false
	case hasQuantifier(data):
		if !s.quantifyAll(x.Type) {
			return false
		}
		s.bind(x, x)
	case !finite(s.Goal, x, deepestValue):
		return false
	case s.split == nil:
		s.split = x
	}
	return true
}

// bound returns what h says of x in the form that a quantifier takes, x < n or x <= n, and n; or a nil n.
func (s *statement) bound(x *core.Var, h solver.Fact) (_ solver.Fact, n core.Value) {
	data, args := s.Datatype(h.Type)
	if data == nil || !solver.Is(data, "Std.Nat", "<=") || !slices.Contains(s.Variables(args[0]), x) {
		return h, nil
	}
	if s.Alike(args[0], x) || s.Alike(args[0], core.Successors(core.Small(1), x)) {
		return h, args[1]
	}
	weaker := s.To(core.Apply(data, x, args[1])) // as from 2 * x + 3 <= n
	weaker.Facts = []solver.Fact{h}
	if proof, _ := arith.Solve(weaker); proof != nil {
		return solver.Fact{Proof: proof, Type: weaker.Target}, args[1]
	}
	return h, nil
}

// assume adds a hypothesis, if it can be decided for all values of its variables.
// Unless unrelated is set, one of those must be bound already.
func (s *statement) assume(h solver.Fact, unrelated bool) {
	bound := func(x *core.Var) bool { return slices.Contains(s.binders, x) }
	if slices.Contains(s.args, h.Proof) || !unrelated && !slices.ContainsFunc(s.Variables(h.Type), bound) {
		return
	}
	before := *s
	if !s.quantifyAll(h.Type) || instanceFor(s.Goal, h.Type) == nil {
		*s = before
	} else if !slices.Contains(s.args, h.Proof) {
		s.premise(h)
	}
}

func (s *statement) premise(h solver.Fact) {
	s.bind(&core.Var{Name: "_", Type: h.Type, Depth: -1}, h.Proof)
}

func (s *statement) bind(x *core.Var, arg solver.Proof) {
	s.binders, s.args = append(s.binders, x), append(s.args, arg)
}

func hasQuantifier(data *core.Global) bool {
	return solver.Is(data, "Std.Bool", "Bool") || solver.Is(data, "Std.Fin", "Fin")
}

// finite reports whether matching on x, and on its fields up to a depth, leaves only types that have quantifiers.
func finite(g *solver.Goal, x *core.Var, depth int) bool {
	data, _ := g.Datatype(x.Type)
	if x.Def != nil || data != nil && hasQuantifier(data) {
		return true
	}
	if data == nil || data == core.Nat || depth == 0 {
		return false
	}
	data, cases := g.Cases(x, x.Type)
	defer g.M.Enter(g.M.Scope())
	for _, c := range cases {
		if c.Goal == nil {
			continue
		}
		g.M.Enter(c.Scope)
		if slices.ContainsFunc(c.Fields, func(field *core.Var) bool { return !finite(c.Goal, field, depth-1) }) {
			return false
		}
	}
	return data != nil
}
