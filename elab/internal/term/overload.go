package term

import (
	"fmt"
	"slices"

	"delc/elab/internal/crowd"
	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/inspect"
	"delc/elab/internal/meta/trial"
	"delc/elab/internal/resolve"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

// overload is a call of a name with several meanings. Candidates are only ever ruled out, by the
// types that are known, and each argument is elaborated once; so there is no search.
type overload struct {
	call
	all, left []scope.Candidate
	types     []core.Value // of the explicit arguments; nil where not elaborated
	// crowd is set while left is the list of a crowd, whose meanings nothing has told apart, and none of which is preferred.
	crowd *crowd.Calls
}

// name returns the name as it is written, without its qualifier.
func (o *overload) name() string {
	if name, ok := o.fun.(*syntax.Name); ok {
		return name.Name
	}
	return o.all[0].Name()
}

// functionType stands for the type of a lambda that has not been elaborated.
var functionType core.Value = &core.PiVal{Pi: &core.Pi{}}

func (e *Elaborator) overloaded(a *call, cands []scope.Candidate) (core.Term, core.Value) {
	if a.want != nil {
		// The usual case: constructors, of which the expected datatype has one.
		data, _ := meta.Datatype(e.M.Force(a.want))
		i := slices.IndexFunc(cands, func(c scope.Candidate) bool { return c.Global == data && c.Con != nil })
		if i >= 0 && !slices.ContainsFunc(cands, func(c scope.Candidate) bool { return c.Con == nil || c.Field > 0 }) {
			return e.applyCandidate(a, cands[i])
		}
	}
	shown := len(cands)
	if e.Hasty { // its errors are not shown
		shown = 1
	}
	both := slices.Concat(cands[:shown], cands)
	return e.choose(&overload{call: *a, all: both[:shown], left: both[shown:]})
}

// choose elaborates a call by the meaning that its types leave, now or once they are known.
func (e *Elaborator) choose(o *overload) (core.Term, core.Value) {
	o.types, o.args = make([]core.Value, resolve.ExplicitCount(o.args)), slices.Clone(o.args)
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
		return e.applyCandidate(&o.call, o.left[0])
	}
	if o.want == nil {
		o.want = e.NewType(o.c, o.x.Span())
	}
	if t := e.resolve(o, false); t != nil {
		return t, o.want
	}
	if o.crowd == nil && e.mayYield(o.left) {
		return e.postponeYielding(o), o.want
	}
	return e.postponeChoice(o), o.want
}

// postponeChoice returns a placeholder for a call that resolve has just found must wait.
func (e *Elaborator) postponeChoice(o *overload) core.Term {
	return e.Postpone(o.c, o.x.Span(), o.want, meta.OwnTier,
		func(force bool) core.Term { return e.resolve(o, force) }, func() bool { return e.ambiguous(o) })
}

// probe finds out the type of an argument, if that can be done without knowing the function.
func (e *Elaborator) probe(o *overload, arg *syntax.Arg, position int) {
	if o.crowd == nil && slices.ContainsFunc(o.left, func(c scope.Candidate) bool {
		s := e.shapeOf(c)
		return position < len(s.polymorphic) && s.polymorphic[position]
	}) {
		return
	}
	// A numeral that no candidate takes as a Nat waits for the choice; by itself it would default to one.
	if _, numeral := resolve.Unparen(arg.X).(*syntax.Number); numeral && !e.mayTakeNat(o, position) {
		return
	}
	switch x := resolve.Unparen(arg.X).(type) {
	case *syntax.Lambda, *syntax.Fix, *syntax.ElimFunc:
		o.types[position] = functionType
	case *codePoints, *syntax.Wild, *syntax.Goal, *syntax.Undef:
	case *elaborated:
		o.types[position] = x.typ
	default:
		t, typ := e.Infer(o.c, x)
		arg.X, o.types[position] = &elaborated{x, t, typ}, typ
	}
}

func (e *Elaborator) mayTakeNat(o *overload, position int) bool {
	if o.crowd != nil {
		return o.crowd.Admitting(position, core.Nat) > 0
	}
	return slices.ContainsFunc(o.left, func(c scope.Candidate) bool {
		params := e.shapeOf(c).params
		return position >= len(params) || !inspect.Clash(params[position], core.Nat)
	})
}

// probeImplicit is probe for an implicit argument that is written out, if it is a name or a call.
func (e *Elaborator) probeImplicit(o *overload, arg *syntax.Arg) {
	if slices.ContainsFunc(o.left, func(c scope.Candidate) bool { return e.shapeOf(c).implicitPolymorphic }) {
		return
	}
	switch x := resolve.Unparen(arg.X).(type) {
	case *syntax.Name, *syntax.Dot, *syntax.App, *syntax.Ops, *syntax.Ann:
		t, typ := e.Infer(o.c, x)
		arg.X = &elaborated{x, t, typ}
	}
}

// narrow rules out candidates: first by the heads of the types, and only then by all of them,
// so that a call with a wrong index is still reported as a mismatch.
func (e *Elaborator) narrow(o *overload) {
	heads := make([]*core.Global, 0, 8)
	for _, typ := range o.types {
		heads = append(heads, e.headOf(typ))
	}
	want := e.headOf(o.want)
	if o.crowd != nil && e.thin(o, append(heads, want)) {
		return
	}
	o.left = slices.DeleteFunc(o.left, func(c scope.Candidate) bool {
		s := e.shapeOf(c)
		for i := range min(len(heads), len(s.params)) {
			if inspect.Clash(heads[i], s.params[i]) {
				return true
			}
		}
		switch {
		case len(heads) < len(s.params):
			return inspect.Clash(want, meta.FunctionHead)
		case len(heads) > len(s.params):
			return s.Result != nil
		}
		return inspect.Clash(want, s.Result)
	})
	// Types without heads fit anything.
	known := want != nil || len(o.types) < len(o.args)
	for i, head := range heads {
		known = known || head != nil && o.types[i] != functionType
	}
	if len(o.left) > 1 && known {
		o.left = slices.DeleteFunc(o.left, func(c scope.Candidate) bool { return !e.mayFit(o, c) })
	}
}

// headOf returns the head of a type, which may be nil.
func (e *Elaborator) headOf(typ core.Value) *core.Global {
	if typ == nil {
		return nil
	}
	return meta.HeadOf(e.M.Force(typ))
}

// mayFit matches a candidate's whole type against what is known, without solving anything.
func (e *Elaborator) mayFit(o *overload, c scope.Candidate) bool {
	try := trial.On(e.State)
	return try.Undoing(func() bool { return e.mayTake(try, o, c, nil) })
}

// mayTake is mayFit inside a trial. It fills in taken, if that is not nil.
func (e *Elaborator) mayTake(try trial.Trial, o *overload, c scope.Candidate, taken *takenTypes) bool {
	m := e.M
	var tele core.Telescope
	e.OverMeaning(&tele, c)
	args, position := o.args, 0
	for pi := tele.Next(m); pi != nil && (pi.Implicit || len(args) > 0); pi = tele.Next(m) {
		switch {
		case pi.Implicit:
			if taken != nil && e.bindsInstance(pi) {
				taken.instances = append(taken.instances, tele.Domain(m))
			}
			if len(args) > 0 && args[0].Implicit && (args[0].Name.Name == "" || args[0].Name.Name == pi.Name) {
				if x, ok := args[0].X.(*elaborated); ok && !try.MayUnify(tele.Domain(m), x.typ) {
					return false
				}
				args = args[1:]
			}
		case args[0].Implicit:
			return false
		default:
			if typ := o.types[position]; typ != nil && typ != functionType && !try.MayUnify(tele.Domain(m), typ) {
				return false
			}
			if taken != nil {
				taken.types[position] = tele.Domain(m)
			}
			args, position = args[1:], position+1
		}
		tele.Push(meta.Wildcard(nil))
	}
	if taken != nil && len(args) == 0 {
		taken.types[position] = tele.Rest(m)
	}
	return len(args) > 0 || o.want == nil || try.MayUnify(tele.Rest(m), o.want)
}

// known returns the types of the call and its arguments, as far as there are any.
func (o *overload) known() []core.Value {
	return slices.DeleteFunc(append(slices.Clone(o.types), o.want), func(v core.Value) bool { return v == nil || v == functionType })
}

// mostAwaited is how many metavariables of one type an overload waits for at a time.
const mostAwaited = 16

// unsolvedAmong appends the unsolved metavariables of typ: any one of them may rule a candidate out.
func (e *Elaborator) unsolvedAmong(found []*meta.Unknown, typ core.Value) []*meta.Unknown {
	if e.UnsolvedIn(typ) == nil {
		return found
	}
	room := len(found) + mostAwaited
	search := core.Occurrence{M: e.M, Wanted: func(v core.Value) bool {
		if x, ok := v.(*core.Var); ok && x.Meta != nil && len(found) < room && !slices.Contains(found, meta.Of(x)) {
			found = append(found, meta.Of(x))
		}
		return len(found) == room
	}}
	search.In(typ)
	return found
}

// resolve applies the one candidate left, or returns nil to wait.
func (e *Elaborator) resolve(o *overload, force bool) core.Term {
	e.narrow(o)
	if len(o.left) == 0 {
		return e.noCandidate(o)
	}
	if o.choose != nil && len(o.left) > 1 {
		o.left = o.choose(o.left, force && !slices.ContainsFunc(o.left, func(c scope.Candidate) bool { return e.isOwn(c) }))
	}
	if o.crowd == nil {
		e.yield(o, force)
	}
	var unknown []*meta.Unknown
	if len(o.left) > 1 {
		for _, typ := range o.known() {
			unknown = e.unsolvedAmong(unknown, typ)
		}
	}
	if o.crowd == nil && slices.ContainsFunc(o.left, e.isOwn) && !e.mayYield(o.left) && (force || unknown == nil || e.sameTypes(o.left)) {
		o.left = slices.DeleteFunc(o.left, func(c scope.Candidate) bool { return !e.isOwn(c) })
	}
	if len(o.left) > 1 {
		for _, n := range unknown {
			e.Wait(n)
		}
		return nil
	}
	t, _ := e.applyCandidate(&o.call, o.left[0])
	return t
}

// isOwn reports whether the file declares a meaning, or takes it from a record itself.
func (e *Elaborator) isOwn(c scope.Candidate) bool {
	return c.Global.Module == e.Scope.Module || c.IsImportedField()
}

func (e *Elaborator) sameTypes(cands []scope.Candidate) bool {
	first := e.TypeOfMeaning(cands[0])
	return !slices.ContainsFunc(cands[1:], func(c scope.Candidate) bool { return !e.M.Conv(first, e.TypeOfMeaning(c)) })
}

// mostCandidates is how many meanings of a name a message lists.
const mostCandidates = 8

func (e *Elaborator) candidateNotes(c meta.Context, cands []scope.Candidate) (notes []diag.Note) {
	names := message.Names{Scope: e.Scope}
	for i, cand := range cands {
		if i == mostCandidates {
			return append(notes, diag.Note{Text: fmt.Sprintf("and %d more", len(cands)-i)})
		}
		name := names.Global(cand.Global, true)
		switch {
		case cand.IsImportedField():
			name = e.Show(c, &core.Field{Of: cand.Given[len(cand.Given)-1], Con: cand.Con, Field: cand.Field - 1})
			notes = append(notes, diag.Note{Label: "could be", Text: name + " : " + e.Show(c, e.TypeOfMeaning(cand))})
			continue
		case cand.Field > 0:
			name, cand.Method = names.Global(cand.Global, false)+"."+cand.FieldName(), false
		case cand.Con != nil:
			name = names.Constructor(cand.Con, false)
			if name == cand.Con.Name && cand.Global != core.Eq {
				name = names.Global(cand.Global, false) + "." + name
			}
		}
		notes = append(notes, diag.Note{Label: "could be",
			Text: pretty.Bracketed(name) + " : " + e.Show(c, e.TypeOfMeaning(cand))})
	}
	return notes
}

func (e *Elaborator) noCandidate(o *overload) core.Term {
	if o.literal != nil {
		return e.noConversion(o.c, o.literal, o.want)
	}
	if e.MentionsFailure(o.known()...) {
		return e.BrokenTerm(o.c)
	}
	var notes []diag.Note
	if meta.Blocker(e.M.Force(o.want)) == nil {
		notes = append(notes, e.Labelled(o.c, "expected", o.want))
	}
	for i, typ := range o.types {
		if typ != nil && typ != functionType && meta.Blocker(e.M.Force(typ)) == nil {
			notes = append(notes, e.Labelled(o.c, fmt.Sprintf("argument %d", i+1), typ))
		}
	}
	notes = append(notes, e.candidateNotes(o.c, o.all)...)
	if want := meta.HeadOf(e.M.Force(o.want)); want != nil && want != meta.FunctionHead &&
		!slices.ContainsFunc(o.all, func(c scope.Candidate) bool { return len(e.shapeOf(c).params) <= len(o.types) }) {
		notes = append(notes, message.Hint("each of them needs more arguments"))
	}
	return e.ErrorTerm(o.c, diag.Mismatch, o.fun.Span(), fmt.Sprintf("no meaning of `%s` fits here", o.name()), notes...)
}

func (e *Elaborator) ambiguous(o *overload) bool {
	if e.MentionsFailure(o.known()...) {
		return true
	}
	headline, fix := fmt.Sprintf("`%s` is ambiguous here", o.name()), "write one of these names, or give the type, as in `(term : Type)`"
	notes := e.candidateNotes(o.c, o.left)
	if _, isList := o.x.(*syntax.List); isList {
		headline, fix = "this list could have several types", "give the type, as in `([…] : "+o.left[0].Global.Name+" …)`"
	} else if o.literal != nil {
		headline, fix = "this literal could have several types", "give the type, as in `(literal : Type)`"
		for i, cand := range o.left[:min(len(o.left), mostCandidates)] { // the reader's own type would be noise
			if result := e.shapeOf(cand).Result; result != nil && result.Module != nil {
				notes[i].Text = message.Names{Scope: e.Scope}.Global(result, false) + ", by " + message.Names{Scope: e.Scope}.Global(cand.Global, true)
			}
		}
	}
	e.Errorf(diag.Ambiguous, o.fun.Span(), headline, append(notes, message.Hint("%s", fix))...)
	return true
}
