// Package strictness tells the second evaluator which arguments it is sure to need, so that it can compute them
// before the call. It is outside the trusted base: every function is total, so wrong advice changes only the cost.
// It is not a supported interface. Its interface is New.
package strictness

import (
	"slices"

	"delc/internal/core"
	"delc/internal/core/closed"
)

const (
	noFunction   = -1 << 30 // a variable that stays out of scope under any number of binders
	fewArguments = 16       // among more, no function is looked for
	maxDepth     = 64       // levels of terms and calls that one question looks into
	maxQuestions = 20_000   // those that one question may lead to
)

type adviser struct {
	answers map[question]answer
	bodies  map[*core.Global]core.Term // without their lambdas
	agreed  []question                 // those answered with yes, in order
	left    int                        // how many more may be asked
}

// New returns an adviser for one computation.
func New() closed.Adviser { return &adviser{answers: map[question]answer{}} }

// question asks whether computing term computes its variable i, given that its variable f needs all its arguments.
type question struct {
	term core.Term
	i, f core.Index
}

type answer uint8

const (
	no      answer = iota + 1
	yes            // as far as is known
	open           // it is being answered
	assumed        // it is open, has met itself again, and was then taken to hold
)

// When implements closed.Adviser.
func (a *adviser) When(t core.Term, i int) closed.Urgency {
	if let, ok := t.(*core.Let); ok {
		if a.ask(question{let.Body, 0, noFunction}) {
			return closed.Now
		}
		return closed.IfCheap
	}
	app := t.(*core.App)
	g := callee(app)
	if g == nil {
		if f, ok := closed.Bare(app.Fun).(core.Index); ok {
			return closed.Urgency(f)
		}
		return closed.IfCheap
	}
	q := a.parameter(g, i, -1)
	if a.ask(q) {
		return closed.Now
	}
	for f, arg := range app.Args[:min(len(app.Args), fewArguments)] {
		if x, ok := arg.(core.Index); ok && a.ask(a.parameter(g, i, f)) {
			return closed.Urgency(x)
		}
	}
	if !g.Rec && spares(q) {
		return closed.Later
	}
	return closed.IfCheap
}

// NeedsAll implements closed.Adviser.
func (a *adviser) NeedsAll(function core.Term, n int) bool {
	self := core.Index(noFunction)
	switch f := function.(type) {
	case *core.Global:
		function = f.Body
	case *core.Fix:
		if function = f.Body; n == core.Lambdas(f.Body) {
			self = core.Index(n) // if it needs them all, then so do its own calls
		}
	}
	for i := range core.Index(n) {
		if !a.ask(question{closed.Inside(function), i, self}) {
			return false
		}
	}
	return true
}

// spares reports whether q's term is a case analysis with a branch that does without the variable, as that of && is.
func spares(q question) bool {
	e, ok := closed.Bare(q.term).(*core.Elim)
	for tag := 0; ok && tag < len(e.Branches); tag++ {
		if body := e.Branches[tag].Body; body != nil && !mayMention(body, q.i+core.Index(e.Binders(tag)), maxDepth) {
			return true
		}
	}
	return false
}

func mayMention(t core.Term, i core.Index, depth int) bool {
	found := t == i || depth == 0
	core.Children(t, func(part *core.Term, binders int) {
		found = found || mayMention(*part, i+core.Index(binders), depth-1)
	})
	return found
}

// callee returns the definition that t calls with just its arguments, or nil.
func callee(t *core.App) *core.Global {
	if g, ok := closed.Bare(t.Fun).(*core.Global); ok && g.Kind == core.Definition && g.Body != nil && g.Arity == len(t.Args) {
		return g
	}
	return nil
}

// parameter asks about the i-th parameter of g, given the f-th. For an f of -1 that is no variable of the body.
func (a *adviser) parameter(g *core.Global, i, f int) question {
	if a.bodies[g] == nil {
		core.Put(&a.bodies, g, closed.Inside(g.Body))
	}
	return question{a.bodies[g], core.Index(g.Arity - 1 - i), core.Index(g.Arity - 1 - f)}
}

func (a *adviser) ask(q question) bool {
	a.left = maxQuestions
	return a.needs(q, maxDepth)
}

// needs answers q, or says no where it gives up. A recursive function is taken to need what it is
// asked about; if it then does not, whatever was agreed to meanwhile is forgotten.
func (a *adviser) needs(q question, depth int) bool {
	if known := a.answers[q]; known != 0 {
		if known == open {
			a.answers[q] = assumed
		}
		return known != no
	}
	if a.left--; a.left < 0 || depth == 0 {
		return false
	}
	earlier := len(a.agreed)
	a.answers[q] = open
	if a.inParts(q, depth-1) {
		a.answers[q], a.agreed = yes, append(a.agreed, q)
		return true
	}
	if a.answers[q] == assumed {
		for _, doubtful := range a.agreed[earlier:] {
			delete(a.answers, doubtful)
		}
		a.agreed = a.agreed[:earlier]
	}
	a.answers[q] = no
	return false
}

func (a *adviser) inParts(q question, depth int) bool {
	in := func(t core.Term, binders int) bool {
		i := q.i + core.Index(binders)
		if x, ok := t.(core.Index); ok {
			return x == i
		}
		return a.needs(question{t, i, q.f + core.Index(binders)}, depth)
	}
	switch t := closed.Bare(q.term).(type) {
	case core.Index:
		return t == q.i
	case *core.Proj:
		return in(t.Of, 0)
	case *core.Let:
		return in(t.Body, 1) || in(t.Value, 0) && a.needs(question{t.Body, 0, q.f + 1}, depth)
	case *core.Elim:
		if in(t.Scrut, 0) {
			return true
		}
		for tag, b := range t.Branches {
			if b.Body != nil && !in(b.Body, t.Binders(tag)) {
				return false
			}
		}
		return true
	case *core.App:
		g, f := callee(t), slices.Index(t.Args, core.Term(q.f))
		for i, arg := range t.Args {
			if in(arg, 0) && (closed.Bare(t.Fun) == q.f || g != nil && a.needs(a.parameter(g, i, f), depth)) {
				return true
			}
		}
		return in(t.Fun, 0)
	}
	return false
}
