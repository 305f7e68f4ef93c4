package elab

import (
	"fmt"
	"slices"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

// The heads of types, besides datatypes and axioms, which are their own. A nil head may be anything.
var (
	functionHead = &core.Global{Name: "a function"}
	sortHead     = &core.Global{Name: "a universe"}
	stuckHead    = &core.Global{Name: "a stuck type"}
)

// wildcard is the Depth of a variable that stands for an argument of a candidate.
const wildcard = -4

func headOf(forced core.Value) *core.Global {
	if on := core.Blocker(forced); on != nil && (on.Meta != nil || on.Depth == wildcard) {
		return nil
	}
	switch head, _ := core.Spine(forced); head := head.(type) {
	case *core.PiVal:
		return functionHead
	case *core.SortVal:
		return sortHead
	case *core.Global:
		switch head.Kind {
		case core.Failed:
			return nil
		case core.Datatype, core.Axiom:
			return head
		}
	}
	return stuckHead
}

// shape is the outline of a candidate's type.
type shape struct {
	params []*core.Global // the heads of its explicit arguments
	// polymorphic marks the arguments that take implicit arguments themselves.
	polymorphic         []bool
	implicitPolymorphic bool // an implicit argument does
	result              *core.Global
	// independent is set for a constructor whose result mentions none of its fields from the first explicit one on.
	independent bool
}

func (e *elaborator) shapeOf(t target) *shape {
	if s := e.shapes[t]; s != nil {
		return s
	}
	m, s := e.m, &shape{}
	var tele core.Telescope
	tele.Over(e.fullType(t), nil, nil)
	for pi := tele.Next(m); pi != nil; pi = tele.Next(m) {
		dom := m.Force(tele.Domain(m))
		inner, ok := dom.(*core.PiVal)
		if polymorphic := ok && inner.Pi.Implicit; pi.Implicit {
			s.implicitPolymorphic = s.implicitPolymorphic || polymorphic
		} else {
			s.params, s.polymorphic = append(s.params, headOf(dom)), append(s.polymorphic, polymorphic)
		}
		tele.Push(&core.Var{Depth: wildcard})
	}
	s.result = headOf(m.Force(tele.Rest(m)))
	if t.con != nil && t.field == 0 {
		result := t.con.Type
		first := t.con.Fields
		for i := range t.con.Fields {
			pi := result.(*core.Pi)
			if result = pi.Cod; !pi.Implicit {
				first = min(first, i)
			}
		}
		s.independent = !slices.ContainsFunc(m.Free(result), func(i core.Index) bool { return int(i) < t.con.Fields-first })
	}
	if e.shapes == nil {
		e.shapes = map[target]*shape{}
	}
	e.shapes[t] = s
	return s
}

func clash(a, b *core.Global) bool { return a != nil && b != nil && a != b }

// overload is a call of a name with several meanings. Candidates are only ever ruled out, by the
// types that are known, and each argument is elaborated once; so there is no search.
type overload struct {
	call
	all, left []candidate
	types     []core.Value // of the explicit arguments; nil where not elaborated
	literal   syntax.Expr
}

// functionType stands for the type of a lambda that has not been elaborated.
var functionType core.Value = &core.PiVal{Pi: &core.Pi{}}

func (e *elaborator) overloaded(a call, cands []candidate) (core.Term, core.Value) {
	if a.want != nil {
		// The usual case: constructors, of which the expected datatype has one.
		data, _ := datatype(e.m.Force(a.want))
		i := slices.IndexFunc(cands, func(c candidate) bool { return c.g == data && c.con != nil })
		if i >= 0 && !slices.ContainsFunc(cands, func(c candidate) bool { return c.con == nil || c.field > 0 }) {
			return e.applyCandidate(a, cands[i])
		}
	}
	o := &overload{call: a, all: slices.Clone(cands), left: slices.Clone(cands), literal: e.literal,
		types: make([]core.Value, explicitCount(a.args))}
	o.args, e.literal = slices.Clone(a.args), nil
	e.narrow(o)
	position := 0
	for i, arg := range o.args {
		if len(o.left) <= 1 {
			break
		}
		if !arg.Implicit {
			e.probe(o, &o.args[i], position)
			e.narrow(o)
			position++
		}
	}
	for i, arg := range o.args {
		if arg.Implicit && len(o.left) > 1 {
			e.probeImplicit(o, &o.args[i])
			e.narrow(o)
		}
	}
	if len(o.left) == 1 {
		e.literal = o.literal
		return e.applyCandidate(o.call, o.left[0])
	}
	if o.want == nil {
		o.want = e.newType(a.c, a.x.Span())
	}
	try := func(force bool) core.Term { return e.resolve(o, force) }
	if t := try(false); t != nil {
		return t, o.want
	}
	return e.postpone(a.c, a.x.Span(), o.want, ownTier, try, func() bool { return e.ambiguous(o) }), o.want
}

// probe finds out the type of an argument, if that can be done without knowing the function.
func (e *elaborator) probe(o *overload, arg *syntax.Arg, position int) {
	if slices.ContainsFunc(o.left, func(c candidate) bool {
		s := e.shapeOf(c.target)
		return position < len(s.polymorphic) && s.polymorphic[position]
	}) {
		return
	}
	// A numeral that no candidate takes as a Nat waits for the choice; by itself it would default to one.
	if _, numeral := unparen(arg.X).(*syntax.Number); numeral && !slices.ContainsFunc(o.left, func(c candidate) bool {
		params := e.shapeOf(c.target).params
		return position >= len(params) || !clash(params[position], headOf(core.Nat))
	}) {
		return
	}
	switch x := unparen(arg.X).(type) {
	case *syntax.Lambda, *syntax.Fix:
		o.types[position] = functionType
	case *codePoints, *syntax.Wild, *syntax.Goal, *syntax.Undef:
	case *elaborated:
		o.types[position] = x.typ
	default:
		t, typ := e.infer(o.c, x)
		arg.X, o.types[position] = &elaborated{x, t, typ}, typ
	}
}

// probeImplicit is probe for an implicit argument that is written out, if it is a name or a call.
func (e *elaborator) probeImplicit(o *overload, arg *syntax.Arg) {
	if slices.ContainsFunc(o.left, func(c candidate) bool { return e.shapeOf(c.target).implicitPolymorphic }) {
		return
	}
	switch x := unparen(arg.X).(type) {
	case *syntax.Name, *syntax.Dot, *syntax.App, *syntax.Ops, *syntax.Ann:
		t, typ := e.infer(o.c, x)
		arg.X = &elaborated{x, t, typ}
	}
}

// narrow rules out candidates: first by the heads of the types, and only then by all of them,
// so that a call with a wrong index is still reported as a mismatch.
func (e *elaborator) narrow(o *overload) {
	heads := make([]*core.Global, len(o.types))
	for i, typ := range o.types {
		if typ != nil {
			heads[i] = headOf(e.m.Force(typ))
		}
	}
	var want *core.Global
	if o.want != nil {
		want = headOf(e.m.Force(o.want))
	}
	o.left = slices.DeleteFunc(o.left, func(c candidate) bool {
		s := e.shapeOf(c.target)
		for i := range min(len(heads), len(s.params)) {
			if clash(heads[i], s.params[i]) {
				return true
			}
		}
		switch {
		case len(heads) < len(s.params):
			return clash(want, functionHead)
		case len(heads) > len(s.params):
			return s.result != nil
		}
		return clash(want, s.result)
	})
	if len(o.left) > 1 {
		o.left = slices.DeleteFunc(o.left, func(c candidate) bool { return !e.mayFit(o, c) })
	}
}

// mayFit matches a candidate's whole type against what is known, without solving anything.
func (e *elaborator) mayFit(o *overload, c candidate) bool {
	m := e.m
	var tele core.Telescope
	tele.Over(e.fullType(c.target), nil, nil)
	args, position := o.args, 0
	for pi := tele.Next(m); pi != nil && (pi.Implicit || len(args) > 0); pi = tele.Next(m) {
		switch {
		case pi.Implicit:
			if len(args) > 0 && args[0].Implicit && (args[0].Name.Name == "" || args[0].Name.Name == pi.Name) {
				if x, ok := args[0].X.(*elaborated); ok && !e.compatible(tele.Domain(m), x.typ, 0) {
					return false
				}
				args = args[1:]
			}
		case args[0].Implicit:
			return false
		default:
			if typ := o.types[position]; typ != nil && typ != functionType && !e.compatible(tele.Domain(m), typ, 0) {
				return false
			}
			args, position = args[1:], position+1
		}
		tele.Push(&core.Var{Depth: wildcard})
	}
	return len(args) > 0 || o.want == nil || e.compatible(tele.Rest(m), o.want, 0)
}

// compatibleDepth is how far into two types overloading looks.
const compatibleDepth = 8

// compatible reports false only if no values of the wildcards in pattern make it actual.
func (e *elaborator) compatible(pattern, actual core.Value, depth int) bool {
	m := e.m
	if x, ok := m.Open(pattern).(*core.Var); ok && x.Depth == wildcard {
		if _, unknown := m.Open(actual).(*core.Var); !unknown || e.rigidVar(actual) != nil && e.rigidVar(actual).Depth != wildcard {
			x.Def = actual
		}
		return true
	}
	var a, b core.Value
	if depth > compatibleDepth || !m.Within(1000, func() { a, b = m.Force(pattern), m.Force(actual) }) {
		return true
	}
	all := func(as, bs []core.Value) bool {
		return slices.EqualFunc(as, bs, func(a, b core.Value) bool { return e.compatible(a, b, depth+1) })
	}
	switch x := a.(type) {
	case *core.ConVal:
		y, ok := b.(*core.ConVal)
		return !ok || x.Con == y.Con && all(x.Fields, y.Fields)
	case *core.NumVal:
		y, ok := b.(*core.NumVal)
		return !ok || (x.Base != nil || x.N.Cmp(y.N) >= 0) && (y.Base != nil || y.N.Cmp(x.N) >= 0)
	case *core.PiVal:
		if y, ok := b.(*core.PiVal); ok {
			v := &core.Var{Depth: wildcard}
			return x.Pi.Implicit != y.Pi.Implicit || all(
				[]core.Value{m.Eval(x.Pi.Dom, x.Env), m.Under(x.Pi.Cod, x.Env, v)},
				[]core.Value{m.Eval(y.Pi.Dom, y.Env), m.Under(y.Pi.Cod, y.Env, &core.Var{Depth: wildcard})})
		}
	}
	g, h := headOf(a), headOf(b)
	if g == nil || h == nil || g == h && (g == stuckHead || g == sortHead) {
		return true
	}
	_, as := core.Spine(a)
	_, bs := core.Spine(b)
	// Only types clash by their heads; a stuck value may yet be a constructor, by η.
	return g == h && all(as, bs) || g != h && (m.IsFunction(a) || m.IsFunction(b))
}

// known returns the types of the call and its arguments, as far as there are any.
func (o *overload) known() []core.Value {
	return slices.DeleteFunc(append(slices.Clone(o.types), o.want), func(v core.Value) bool { return v == nil || v == functionType })
}

// mostAwaited is how many metavariables of one type an overload waits for at a time.
const mostAwaited = 16

// unsolvedAmong appends the unsolved metavariables of typ: any one of them may rule a candidate out.
func (e *elaborator) unsolvedAmong(found []*meta, typ core.Value) []*meta {
	if e.unsolvedIn(typ) == nil {
		return found
	}
	room := len(found) + mostAwaited
	search := core.Occurrence{M: e.m, Wanted: func(v core.Value) bool {
		if x, ok := v.(*core.Var); ok && x.Meta != nil && len(found) < room && !slices.Contains(found, metaOf(x)) {
			found = append(found, metaOf(x))
		}
		return len(found) == room
	}}
	search.In(typ)
	return found
}

// resolve applies the one candidate left, or returns nil to wait.
func (e *elaborator) resolve(o *overload, force bool) core.Term {
	e.narrow(o)
	if len(o.left) == 0 {
		return e.noCandidate(o)
	}
	var unknown []*meta
	if len(o.left) > 1 {
		for _, typ := range o.known() {
			unknown = e.unsolvedAmong(unknown, typ)
		}
	}
	own := slices.DeleteFunc(slices.Clone(o.left), func(c candidate) bool { return c.g.Module != e.scope.module })
	if len(own) > 0 && (force || unknown == nil || e.sameTypes(o.left)) {
		o.left = own
	}
	if len(o.left) > 1 {
		e.waitFor = append(e.waitFor, unknown...)
		return nil
	}
	e.literal = o.literal
	t, _ := e.applyCandidate(o.call, o.left[0])
	return t
}

func (e *elaborator) sameTypes(cands []candidate) bool {
	first := e.m.Eval(e.fullType(cands[0].target), nil)
	return !slices.ContainsFunc(cands[1:], func(c candidate) bool { return !e.m.Conv(first, e.m.Eval(e.fullType(c.target), nil)) })
}

// mostCandidates is how many meanings of a name a message lists.
const mostCandidates = 8

func (e *elaborator) candidateNotes(c context, cands []candidate) (notes []diag.Note) {
	names := scopeNames{e.scope}
	for i, cand := range cands {
		if i == mostCandidates {
			return append(notes, diag.Note{Text: fmt.Sprintf("and %d more", len(cands)-i)})
		}
		name := names.Global(cand.g, true)
		if cand.con != nil && cand.field == 0 {
			name = names.Constructor(cand.con, false)
			if name == cand.con.Name && cand.g != core.Eq {
				name = names.Global(cand.g, false) + "." + name
			}
		}
		notes = append(notes, diag.Note{Label: "could be",
			Text: pretty.Bracketed(name) + " : " + e.show(c, e.m.Eval(e.fullType(cand.target), nil))})
	}
	return notes
}

func (e *elaborator) noCandidate(o *overload) core.Term {
	if o.literal != nil {
		return e.noConversion(o.c, o.literal, o.want)
	}
	if e.mentionsFailure(o.known()...) {
		return e.brokenTerm(o.c)
	}
	var notes []diag.Note
	if blocker(e.m.Force(o.want)) == nil {
		notes = append(notes, e.labelled(o.c, "expected", o.want))
	}
	for i, typ := range o.types {
		if typ != nil && typ != functionType && blocker(e.m.Force(typ)) == nil {
			notes = append(notes, e.labelled(o.c, fmt.Sprintf("argument %d", i+1), typ))
		}
	}
	notes = append(notes, e.candidateNotes(o.c, o.all)...)
	if want := headOf(e.m.Force(o.want)); want != nil && want != functionHead &&
		!slices.ContainsFunc(o.all, func(c candidate) bool { return len(e.shapeOf(c.target).params) <= len(o.types) }) {
		notes = append(notes, hint("each of them needs more arguments"))
	}
	return e.errorTerm(o.c, diag.Mismatch, o.fun.Span(), fmt.Sprintf("no meaning of `%s` fits here", o.all[0].name()), notes...)
}

func (e *elaborator) ambiguous(o *overload) bool {
	if e.mentionsFailure(o.known()...) {
		return true
	}
	message, fix := fmt.Sprintf("`%s` is ambiguous here", o.left[0].name()), "write one of these names, or give the type, as in `(term : Type)`"
	notes := e.candidateNotes(o.c, o.left)
	if _, isList := o.x.(*syntax.List); isList {
		message, fix = "this list could have several types", "give the type, as in `([…] : "+o.left[0].g.Name+" …)`"
	} else if o.literal != nil {
		message, fix = "this literal could have several types", "give the type, as in `(literal : Type)`"
		for i, cand := range o.left[:min(len(o.left), mostCandidates)] { // the reader's own type would be noise
			if result := e.shapeOf(cand.target).result; result != nil && result.Module != nil {
				notes[i].Text = scopeNames{e.scope}.Global(result, false) + ", by " + scopeNames{e.scope}.Global(cand.g, true)
			}
		}
	}
	e.errorf(diag.Ambiguous, o.fun.Span(), message, append(notes, hint("%s", fix))...)
	return true
}
