package rewrite

import (
	"slices"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/occur"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// relation is a call with two places left open.
type relation struct {
	head        core.Value
	args        []core.Value
	left, right int // the places among args; left is the later one if the relation is taken the other way round
}

// relationIn splits a statement, as it is written, into a relation and its two sides: the last two explicit arguments.
func (e *Rewriter) relationIn(statement core.Value) (r relation, left, right core.Value, ok bool) {
	head, args := core.Spine(e.M.Open(statement))
	r = relation{head, slices.Clone(args), -1, -1}
	e.eachArgument(r, func(i int, pi *core.Pi, _ *core.Telescope) {
		if pi == nil || !pi.Implicit {
			r.left, r.right = r.right, i
		}
	})
	if r.left < 0 {
		return r, nil, nil, false
	}
	return r, args[r.left], args[r.right], true
}

// eachArgument calls f with the binder of each argument of r, and a telescope that stands at it. The binder is nil if it is not known.
func (e *Rewriter) eachArgument(r relation, f func(i int, pi *core.Pi, tele *core.Telescope)) {
	var tele core.Telescope
	typ := e.TypeOf(r.head)
	tele.OverValue(typ)
	for i, arg := range r.args {
		var pi *core.Pi
		if typ != nil {
			pi = tele.Next(e.M)
		}
		if f(i, pi, &tele); pi != nil {
			tele.Push(arg)
		}
	}
}

func (r relation) at(x, y core.Value) core.Value {
	args := slices.Clone(r.args)
	args[r.left], args[r.right] = x, y
	return core.Apply(r.head, args...)
}

// fixed returns the arguments of r other than its two sides.
func (r relation) fixed() (args []core.Value) {
	for i, arg := range r.args {
		if i != r.left && i != r.right {
			args = append(args, arg)
		}
	}
	return args
}

// isEquality reports whether r is `=`, under any name.
func (r relation) isEquality(m *core.Machine) bool {
	x, y := core.Fresh(""), core.Fresh("")
	data, args := meta.Datatype(m.Force(r.at(x, y)))
	return data == core.Eq && m.Force(args[1]) == core.Value(x) && m.Force(args[2]) == core.Value(y)
}

// joiner is a lemma `… -> a R b -> b S c -> a T c`, with a wildcard for each argument.
type joiner struct {
	params   []*core.Var // those before the two premises
	ends     [3]*core.Var
	premises [2]core.Value
}

// asJoiner returns nil unless the lemma has the form of a joiner.
func (e *Rewriter) asJoiner(lemma scope.Target) *joiner {
	m := e.M
	var tele core.Telescope
	var vars []*core.Var
	tele.Over(e.FullType(lemma), nil, nil)
	sides := func(statement core.Value) (x, y *core.Var) {
		if _, left, right, ok := e.relationIn(statement); ok {
			x, _ = m.Open(left).(*core.Var)
			y, _ = m.Open(right).(*core.Var)
		}
		return x, y
	}
	// The conclusion may itself compute to a function type, so the first place at which the form fits counts.
	for tele.Next(m) != nil {
		vars = append(vars, meta.Wildcard(tele.Domain(m)))
		tele.Push(vars[len(vars)-1])
		n := len(vars) - 2
		if n < 0 {
			continue
		}
		a, b := sides(vars[n].Type)
		middle, c := sides(vars[n+1].Type)
		from, to := sides(tele.Rest(m))
		if a != nil && b != nil && c != nil && a != b && b != c && a != c && middle == b && from == a && to == c {
			return &joiner{vars[:n], [3]*core.Var{a, b, c}, [2]core.Value{vars[n].Type, vars[n+1].Type}}
		}
	}
	return nil
}

// CheckJoiner returns the error of a mark `@trans`, at span, on a lemma that cannot join two steps; or nil.
func (e *Rewriter) CheckJoiner(span diag.Span, lemma scope.Target) []diag.Diagnostic {
	if e.asJoiner(lemma) != nil {
		return nil
	}
	return []diag.Diagnostic{{Code: diag.Mismatch, Span: span, Message: "`" + lemma.Name() + "` cannot join two steps of a `calc`",
		Notes: []diag.Note{e.Labelled(meta.Context{}, "its type", e.M.Eval(e.FullType(lemma), nil)),
			message.Hint("a lemma marked `@trans` ends in `a R b -> b S c -> a T c`, for three variables and any relations")}}}
}

// joint is a lemma that fits two relations, and what that says of its arguments.
type joint struct {
	lemma scope.Target
	*joiner
	pattern *occur.Pattern
	flipped bool // it fits with its premises exchanged, as one about `<` does for `>`
}

// findJoint returns the first marked lemma that fits the relations as they are written; failing that,
// once they are unfolded; failing that, the other way round. It returns nil if none does.
func (e *Rewriter) findJoint(first, second relation) *joint {
	x, y, z := core.Fresh("x"), core.Fresh("y"), core.Fresh("z")
	fits := func(lemma scope.Target, unfold, flipped bool) *joint {
		j := &joint{lemma, e.asJoiner(lemma), occur.NewPattern(e.State), flipped}
		if j.joiner == nil {
			return nil
		}
		ends, steps := []core.Value{x, y, z}, []core.Value{first.at(x, y), second.at(y, z)}
		if flipped {
			slices.Reverse(ends)
			slices.Reverse(steps)
		}
		for i, end := range j.ends {
			j.pattern.Bindings = append(j.pattern.Bindings, occur.Binding{Var: end, Value: ends[i]})
		}
		if !j.pattern.Match(j.premises[:], steps, unfold) {
			return nil
		}
		return j
	}
	for _, way := range []struct{ unfold, flipped bool }{{false, false}, {true, false}, {true, true}} {
		for _, sym := range e.Scope.Marked(scope.Trans) {
			sym.Ready()
			if j := fits(sym.Target(), way.unfold, way.flipped); j != nil {
				e.Scope.UseModule(*sym.Global.Module)
				return j
			}
		}
	}
	return nil
}

// apply joins two links by the lemma of j. at is to blame if their types do not fit it after all.
func (e *Rewriter) apply(c meta.Context, at syntax.Expr, j *joint, first, second link) link {
	m := e.M
	ends, links := []end{first.from, first.to, second.to}, []link{first, second}
	if j.flipped {
		slices.Reverse(ends)
		slices.Reverse(links)
	}
	var tele core.Telescope
	tele.Over(e.FullType(j.lemma), nil, nil)
	app := &core.App{Fun: e.Lemma(j.lemma)}
	for _, param := range j.params {
		name := tele.Next(m).Name
		n := e.NewUnknown(c, meta.Implicit, name, at.Span(), tele.Domain(m))
		n.Source = &syntax.Name{Loc: syntax.Loc(at.Span()), Name: j.lemma.Name()}
		if i := slices.Index(j.ends[:], param); i >= 0 {
			e.Unify(c, at, ends[i].typ, n.Type)
			e.Unify(c, at, &n.Var, ends[i].value)
		} else if v := j.pattern.Bound(param); v != nil {
			e.solve(c, at, &n.Var, v)
		}
		app.Args = append(app.Args, &n.Hole)
		tele.Push(&n.Var)
	}
	for _, l := range links {
		tele.Next(m)
		e.Unify(c, at, l.statement(), tele.Domain(m))
		app.Args = append(app.Args, l.proof)
		tele.Push(core.Fresh("")) // no joiner's conclusion has a premise among its sides
	}
	r, _, _, _ := e.relationIn(tele.Rest(m))
	if j.flipped {
		r.left, r.right = r.right, r.left
	}
	return link{first.from, second.to, r, app}
}
