package instance

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/internal/meta/trial"
	"delc/internal/core"
)

// attempt is a rule whose arguments are being found.
type attempt struct {
	*search
	frame *frame
	rule
	class *core.Global
	goal  []core.Value // the arguments of the class

	// args has a wildcard for each argument that is not known yet, and types their types in terms of the earlier ones.
	args, types []core.Value
	result      member
	premises    []*node
	cause       *node
}

// apply tries a rule on a goal. If it fits, and one of its premises has no instance, that is the cause.
func (x *search) apply(f *frame, r rule, class *core.Global, goal []core.Value) (_ answer, cause *node) {
	a := x.start(f, r, class, goal)
	if !a.match(a.result.args, goal) || !a.finish() {
		return answer{}, a.cause
	}
	instance, _ := r.head.(*core.Global)
	return answer{a.result.value, instance, a.premises}, nil
}

func (x *search) start(f *frame, r rule, class *core.Global, goal []core.Value) *attempt {
	a := &attempt{search: x, frame: f, rule: r, class: class, goal: goal}
	if g, ok := r.head.(*core.Global); ok {
		a.args = x.index.top.Block.Arguments(g, f.env)
	}
	a.instantiate()
	return a
}

// instantiate works out the types and the result again, from the arguments that are known.
func (a *attempt) instantiate() {
	m := a.m
	var tele core.Telescope
	tele.OverValue(a.state.TypeOf(a.head))
	a.types = nil
	for i := 0; tele.Next(m) != nil; i++ {
		if a.types = append(a.types, tele.Domain(m)); i == len(a.args) {
			a.args = append(a.args, meta.Wildcard(a.types[i]))
		}
		tele.Push(a.args[i])
	}
	class, params := meta.Datatype(m.Force(tele.Rest(m)))
	a.result = member{applied(m, a.head, a.args), class, params}
	for _, field := range a.path {
		a.result = a.result.field(m, field)
	}
}

func isWild(v core.Value) bool {
	x, ok := v.(*core.Var)
	return ok && meta.IsWildcard(x)
}

// isOpen reports whether one of vals mentions an argument that is not known yet.
func (a *attempt) isOpen(vals ...core.Value) bool {
	return slices.ContainsFunc(a.args, isWild) && a.wild.InAny(vals)
}

// match takes what values it can for the arguments from making patterns the same as actual.
// It reports false if the rule is sure not to fit.
func (a *attempt) match(patterns, actual []core.Value) bool {
	if slices.ContainsFunc(a.args, isWild) {
		p := proposer{search: a.search, env: a.frame.env, base: a.frame.env, wildcards: a.args, found: make([]core.Value, len(a.args))}
		if !p.all(a.class, patterns, actual) {
			return false
		}
		p.fromTypes(a.types)
		a.args = slices.Clone(a.args)
		for i, v := range p.found {
			if v != nil {
				a.args[i] = v
			}
		}
		a.instantiate()
	}
	return true
}

// finish finds the arguments that the goal does not give, and reports whether the result is then the goal.
func (a *attempt) finish() bool {
	// A rule that does not fit is not to be followed into its premises, which may never end.
	fits := sameArguments(a.m, a.result.args, a.goal)
	if !fits && !a.isOpen(a.result.args...) {
		return false
	}
	for {
		first, open := slices.IndexFunc(a.args, isWild), -1
		if first < 0 {
			return fits || sameArguments(a.m, a.result.args, a.goal)
		}
		var value core.Value
		for i := first; i < len(a.args) && value == nil; i++ {
			if !isWild(a.args[i]) {
				continue
			}
			switch class, _ := a.ClassOf(a.types[i]); {
			case class == nil:
				value = a.condition(a.types[i])
			case a.isOpen(a.types[i]):
				if open < 0 {
					open = i
				}
			default:
				premise := a.solve(a.frame, a.types[i])
				if value = premise.value; value == nil {
					a.cause = premise
					return false
				}
				a.premises = append(a.premises, premise)
			}
			if value != nil {
				a.args[i] = value
			}
		}
		if value == nil {
			return open >= 0 && a.throughPremise(open)
		}
		a.instantiate()
	}
}

// condition returns refl for an equation that holds by computation, and otherwise nil.
func (a *attempt) condition(typ core.Value) core.Value {
	if data, sides := meta.Datatype(a.state.Glimpse(typ)); data == core.Eq && !a.isOpen(sides...) && a.m.Conv(sides[1], sides[2]) {
		return a.m.Eval(meta.ReflTerm, nil)
	}
	return nil
}

// throughPremise goes on with a premise that mentions an argument which the goal does not give, as the
// B in a rule from Sub A B and Sub B C. It tries the values that the rules for that premise propose, in turn.
func (a *attempt) throughPremise(i int) bool {
	class, pattern := meta.Datatype(a.m.Force(a.types[i]))
	if class == nil {
		return false
	}
	for _, r := range slices.Concat(slices.Collect(a.localRules(a.frame, class)), a.candidates(class, pattern)) {
		other := a.start(a.frame, r, class, pattern)
		if a.givenUp || !other.match(other.result.args, pattern) || other.isOpen(other.result.args...) || a.isOpen(other.result.args...) {
			continue
		}
		next := *a
		next.premises = slices.Clip(a.premises)
		if next.class = class; next.match(pattern, other.result.args) && !next.isOpen(next.types[i]) && next.finish() {
			*a = next
			return true
		}
	}
	return false
}

// Identify solves the instance in ?m.op x = M.op y, if it has the type of M, and reports whether it has.
// So a lemma about a class fits a goal about any instance, and not only about the one that a search finds.
func (s *Searcher) Identify(a, b core.Value) bool {
	m := s.m
	a, _ = core.Spine(m.Open(a))
	b, _ = core.Spine(m.Open(b))
	for {
		x, y := s.asField(a), s.asField(b)
		if x == nil || y == nil || x.Con != y.Con || x.Field != y.Field {
			return false
		}
		a, b = x.Of, y.Of
		if s.IsClass(x.Con.Data) && (s.state.IsFlexible(a) || s.state.IsFlexible(b)) {
			break
		}
	}
	unknowns := []*meta.Unknown{s.state.AsFlex(a).Unknown, s.state.AsFlex(b).Unknown}
	typeA, typeB := s.typeOf(a), s.typeOf(b)
	if typeA == nil || typeB == nil || unknowns[0] == unknowns[1] {
		return false
	}
	try := trial.On(s.state)
	fits := m.Conv(typeA, typeB) || s.state.UnsolvedIn(typeA, typeB) != nil &&
		try.Undoing(func() bool { return try.MayUnify(typeA, typeB) }) && m.Unify(typeA, typeB)
	return fits && m.Unify(a, b) && slices.ContainsFunc(unknowns, func(n *meta.Unknown) bool { return n != nil && n.Def != nil })
}

// typeOf is TypeOf that also sees through an unknown whose context has changed, once it is solved.
func (s *Searcher) typeOf(v core.Value) core.Value {
	for {
		typ, next := s.state.TypeOf(v), s.m.Step(s.m.Open(v))
		if typ != nil || next == v {
			return typ
		}
		v = next
	}
}

func (s *Searcher) asField(v core.Value) *core.Field {
	field, ok := s.m.Open(v).(*core.Field)
	if !ok {
		field, _ = s.state.Glimpse(v).(*core.Field)
	}
	return field
}
