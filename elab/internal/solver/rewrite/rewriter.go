package rewrite

import (
	"slices"

	"delc/elab/internal/solver/dag"
)

const (
	// deepest is how deep rules may apply within one another's results before a loop is looked for.
	deepest    = 200
	normalCost = 6
)

// Context is what the premises of rules are proved from.
type Context interface {
	// Premise returns a proof of a type without holes, or nil.
	Premise(typ *dag.Term) dag.Proof
	// Known returns the facts that may give values to the holes of a premise.
	Known() []dag.Fact
}

// Rewriter normalises terms in one scope of the machine, with one set of rules.
type Rewriter struct {
	*Library
	context Context
	local   map[any][]*Rule
	ground  []*dag.Term // the left sides of the local equations without holes
	ownLaws bool

	laws    map[*dag.Term]*laws
	normal  map[*dag.Term]dag.Equation // without a To while it is being worked out
	ordered map[*dag.Term]dag.Equation
	applied []use // the rules whose results are being normalised
}

// use is a rule, and the size of what it gave.
type use struct {
	rule *Rule
	size int32
}

// New returns a rewriter with the marked lemmas and these rules, of which the last goes first.
func (l *Library) New(rules []*Rule, context Context) *Rewriter {
	r := &Rewriter{Library: l, context: context, local: map[any][]*Rule{}, laws: map[*dag.Term]*laws{},
		normal: map[*dag.Term]dag.Equation{}, ordered: map[*dag.Term]dag.Equation{}}
	for _, rule := range slices.Backward(rules) {
		l.B.Spend(matchCost)
		symbol := symbolOf(rule.Left)
		r.local[symbol] = append(r.local[symbol], rule)
		if rule.holes == nil {
			r.ground = append(r.ground, rule.Left)
		}
		r.ownLaws = r.ownLaws || rule.Kind == assoc || rule.Kind == comm
	}
	return r
}

// loop is the panic that cuts a rule off.
type loop struct {
	in   *Rewriter
	rule *Rule
}

// Normal returns the normal form of t. A rule that loops is noted in the Library, and not used again.
func (r *Rewriter) Normal(t *dag.Term) dag.Equation {
	t = r.B.Current(t)
	for {
		e, looping := r.attempt(t)
		if looping == nil {
			return e
		}
		if r.banned[looping.source] = true; looping.Name != "" && !slices.Contains(r.Looping, looping.Name) {
			r.Looping = append(r.Looping, looping.Name)
		}
		r.applied = nil
		clear(r.normal)
	}
}

func (r *Rewriter) attempt(t *dag.Term) (e dag.Equation, looping *Rule) {
	defer func() {
		if p := recover(); p != nil {
			cut, ok := p.(loop)
			if !ok || cut.in != r {
				panic(p)
			}
			looping = cut.rule
		}
	}()
	return r.normalise(t), nil
}

func (r *Rewriter) normalise(t *dag.Term) dag.Equation {
	b := r.B
	if e, known := r.normal[t]; known {
		if e.To != nil {
			return e
		}
		if len(r.applied) == 0 {
			return dag.Same(t)
		}
		panic(loop{r, r.applied[len(r.applied)-1].rule})
	}
	b.Spend(normalCost)
	r.normal[t] = dag.Equation{}
	e := r.collapse(t)
	if e.To == t {
		e = r.inside(t)
	}
	if e.To != t {
		e = b.Trans(e, r.normalise(e.To))
	} else if step, rule := r.step(t); step != nil {
		e = b.Trans(*step, r.after(rule, step.To))
	}
	r.normal[t], r.normal[e.To] = e, dag.Same(e.To)
	return e
}

// after normalises the result of a rule, which is nil for a step that cannot go on for ever.
func (r *Rewriter) after(rule *Rule, t *dag.Term) dag.Equation {
	if rule == nil {
		return r.normalise(t)
	}
	// A rule that has come round so often, to a term no smaller than its first, is going nowhere.
	if n := len(r.applied); n >= deepest {
		if first := slices.IndexFunc(r.applied[n-deepest:], func(u use) bool { return u.rule == rule }); first >= 0 && r.applied[n-deepest+first].size <= t.Size {
			panic(loop{r, rule})
		}
	}
	r.applied = append(r.applied, use{rule, t.Size})
	e := r.normalise(t)
	r.applied = r.applied[:len(r.applied)-1]
	return e
}

// collapse rewrites t by a rule whose right side is a part of its left, before its parts are normalised.
// Other rules might change those so that it no longer applied, as in take n (map f xs) ++ drop n (map f xs).
// A hypothesis about one of those parts goes first.
func (r *Rewriter) collapse(t *dag.Term) dag.Equation {
	inside := func(left *dag.Term) bool { return r.B.Occurs(left, t) }
	if t.Kind == dag.App && slices.ContainsFunc(t.Args(), func(arg *dag.Term) bool { return arg.Kind == dag.App && r.normal[arg].To != arg }) {
		for _, rule := range r.candidates(t) {
			if rule.Kind == Equal && !rule.conditional && rule.Right.Kind == dag.Hole && !slices.ContainsFunc(r.ground, inside) {
				if e := r.apply(rule, t); e != nil {
					return *e
				}
			}
		}
	}
	return dag.Same(t)
}

// inside normalises the parts of t.
func (r *Rewriter) inside(t *dag.Term) dag.Equation {
	b := r.B
	if len(t.Parts) == 0 {
		return dag.Same(t)
	}
	if t.Kind == dag.Lam || t.Kind == dag.Pi {
		if computed := b.Compute(t); computed != t || t.Kind == dag.Pi {
			return dag.Equation{From: t, To: computed}
		}
		return r.pastBinders(t)
	}
	slots := b.Slots(t)
	parts := make([]dag.Equation, len(t.Parts))
	for i, p := range t.Parts {
		switch {
		case t.Kind == dag.Case && i > dag.CaseScrut && parts[dag.CaseScrut].To.Constructed():
			parts[i] = dag.Same(p)
		case t.Guarded(i):
			parts[i] = r.pastBinders(p)
		case slots[i] == dag.Free:
			parts[i] = r.normalise(p)
		default:
			parts[i] = dag.Equation{From: p, To: b.Compute(p)}
		}
	}
	return b.Congruence(t, parts)
}

// step rewrites t, whose parts are normal, at its root; or returns nil.
func (r *Rewriter) step(t *dag.Term) (*dag.Equation, *Rule) {
	if e := r.arrange(t); e != nil {
		return e, nil
	}
	rules := r.candidates(t)
	by := func(conditional bool) (*dag.Equation, *Rule) {
		for _, rule := range rules {
			if rule.Kind == Equal && rule.conditional == conditional {
				if e := r.apply(rule, t); e != nil {
					return e, rule
				}
			}
		}
		return nil, nil
	}
	if e, rule := by(false); e != nil {
		return e, rule
	}
	// Computing is cheaper than proving a premise, but it would take a wrapper away from its rules.
	next := r.B.Step(t)
	if next == nil || IsWrapper(t.Definition()) {
		if e, rule := by(true); e != nil {
			return e, rule
		}
	}
	if next != nil {
		return &dag.Equation{From: t, To: next}, nil
	}
	for _, rule := range rules {
		if rule.Kind == pointwise {
			if e := r.underBinder(rule, t); e != nil {
				return e, rule
			}
		}
	}
	if e, rule := r.partly(rules, t); e != nil {
		return e, rule
	}
	return r.tied(t), nil
}

// partly rewrites the function of a call, with some of its arguments, by an equation between functions.
func (r *Rewriter) partly(rules []*Rule, t *dag.Term) (*dag.Equation, *Rule) {
	b := r.B
	for _, rule := range rules {
		cut := max(len(rule.Left.Parts), 1)
		if rule.Kind != Equal || t.Kind != dag.App || cut >= len(t.Parts) || t.Constructed() {
			continue
		}
		if e := r.apply(rule, b.App(t.Parts[0], t.Parts[1:cut]...)); e != nil {
			rest := t.Parts[cut:]
			return &dag.Equation{From: t, To: b.App(e.To, rest...), Proof: b.Along([]dag.Equation{*e},
				func(ys, _ []*dag.Term) *dag.Term { return b.Eq(b.TypeOf(t), t, b.App(ys[0], rest...)) }, dag.Refl)}, rule
		}
	}
	return nil, nil
}

// candidates returns the rules whose left sides may match t.
func (r *Rewriter) candidates(t *dag.Term) []*Rule {
	rules := r.local[symbolOf(t)]
	if shelf := r.shelf(t); shelf != nil {
		if marked := r.marked(shelf, t); rules == nil {
			rules = marked
		} else {
			rules = append(slices.Clip(rules), marked...)
		}
	}
	if len(r.banned) > 0 {
		rules = slices.DeleteFunc(slices.Clone(rules), func(rule *Rule) bool { return r.banned[rule.source] })
	}
	return rules
}

// apply rewrites t, or some of its operands, by an equation.
func (r *Rewriter) apply(rule *Rule, t *dag.Term) (result *dag.Equation) {
	b, op := r.B, r.lawsOf(t)
	if rule.permutes && op != nil && op.assoc != nil && op.comm != nil {
		return nil
	}
	in := Instance{rule, make([]*dag.Term, len(rule.holes))}
	m := matcher{b: b, laws: r.lawsOf, values: in.values, top: t}
	m.accept = func() bool {
		if !r.complete(in, 0, nil) {
			return false
		}
		e := in.equation(b, t)
		if m.rearranged {
			if e = in.equation(b, b.Current(b.Fill(rule.Left, in.values))); len(m.rest) > 0 {
				whole := b.App(op.op, e.From, op.join(b, m.rest))
				e = b.Within(whole, len(whole.Parts)-2, e)
			}
			first := r.rearrangement(t, e.From)
			if first == nil {
				return false
			}
			e = b.Trans(*first, e)
		}
		if e.To == t || rule.permutes && !dag.Less(b.Compute(e.To), t) {
			return false
		}
		result = &e
		return true
	}
	m.run(&task{pattern: rule.Left, term: t}, nil)
	return result
}

// complete gives values to the holes from the i-th on that matching has left open: those that the
// types of others tell, and then proofs of the premises. It leaves skip, if not nil, to the caller.
func (r *Rewriter) complete(in Instance, i int, skip []*dag.Term) bool {
	b := r.B
	for ; i < len(in.holes); i++ {
		hole, value := in.holes[i], in.values[i]
		if !slices.Contains(in.values, nil) {
			return true
		}
		if slices.Contains(skip, hole) || value == nil && in.mentionedLater(b, i) {
			continue
		}
		typ := b.Fill(b.TypeOf(hole), in.values)
		rest := func() bool { return r.complete(in, i+1, skip) }
		switch {
		case value != nil && typ.HasHole():
			m := matcher{b: b, values: in.values, accept: rest}
			return m.run(&task{typ, b.Current(b.TypeOf(value)), true, nil}, nil)
		case value != nil:
		case typ.HasHole():
			return slices.ContainsFunc(r.context.Known(), func(f dag.Fact) bool {
				return Match(b, b.Compute(typ), f.Type, in.values, false, func() bool { return r.given(in, i, f, rest) })
			})
		default:
			proof := r.context.Premise(typ)
			return proof != nil && r.given(in, i, dag.Fact{Type: typ, Proof: proof}, rest)
		}
	}
	for i, value := range in.values {
		if value == nil && !slices.Contains(skip, in.holes[i]) {
			return false
		}
	}
	return true
}

func (in Instance) mentionedLater(b *dag.Book, i int) bool {
	return slices.ContainsFunc(in.holes[i+1:], func(later *dag.Term) bool { return b.Occurs(in.holes[i], b.TypeOf(later)) })
}

func (r *Rewriter) given(in Instance, i int, f dag.Fact, then func() bool) bool {
	if in.values[i] = r.B.Named(f); then() {
		return true
	}
	in.values[i] = nil
	return false
}

// Find returns an instance of a rule of this kind for a normal proposition, with the equation from that to
// the instance's left side. A rule that Refutes is given the proof of the proposition, as its last premise.
func (r *Rewriter) Find(kind Kind, f dag.Fact) (found Instance, e dag.Equation, ok bool) {
	b := r.B
	for _, rule := range r.candidates(f.Type) {
		if rule.Kind != kind {
			continue
		}
		in := Instance{rule, make([]*dag.Term, len(rule.holes))}
		var skip []*dag.Term
		if kind == Refutes {
			skip = rule.holes[len(rule.holes)-1:]
		}
		m := matcher{b: b, laws: r.lawsOf, values: in.values}
		m.accept = func() bool {
			if !r.complete(in, 0, skip) {
				return false
			}
			if e = dag.Same(f.Type); m.rearranged {
				same := r.rearrangement(f.Type, b.Fill(rule.Left, in.values))
				if same == nil {
					return false
				}
				e = *same
			}
			return true
		}
		if m.run(&task{pattern: rule.Left, term: f.Type}, nil) {
			if kind == Refutes {
				in.values[len(in.values)-1] = b.Named(dag.Fact{Type: e.To, Proof: b.Forward(e, f.Proof)})
			}
			return in, e, true
		}
	}
	return found, e, false
}
