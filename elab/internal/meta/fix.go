package meta

import (
	"errors"
	"slices"

	"delc/internal/core"
	"delc/kernel"
)

// localFix is a fix of the declaration in hand.
type localFix struct {
	name     *core.Var // the variable of its let rec, if any
	checked  bool
	loops    bool
	unfolded int // while it could not be checked, for want of a solution
}

// unfoldsOnTrust is how often a fix may unfold while its termination cannot be checked.
const unfoldsOnTrust = 10_000

// NewFix starts a local recursive function of type typ, in the context c. self is its variable in its own body.
func (e *State) NewFix(c Context, name string, typ core.Value, self *core.Var) *core.Fix {
	if e.fixes == nil {
		e.fixes, e.Selves, e.frozen = map[*core.Fix]*localFix{}, map[*core.Var]bool{}, map[*core.FixVal]bool{}
	}
	fix := &core.Fix{Name: name}
	e.fixes[fix], e.Selves[self] = &localFix{}, true
	e.addSite(fix, site{Site: kernel.Site{Env: c.Env, Scope: e.M.Scope(), Type: typ}})
	return fix
}

// NameFix notes that a let rec has bound fix to x, which is then how it is read back.
func (e *State) NameFix(fix *core.Fix, x *core.Var) { e.fixes[fix].name, e.Selves[x] = x, true }

// isFrozen keeps a fix of the declaration in hand from unfolding while its termination is open, as
// the kernel will. The first time that one is needed, the kernel's rules say whether it terminates.
func (e *State) isFrozen(v *core.FixVal) bool {
	f := e.fixes[v.Fix]
	if f == nil || v.Env == nil { // with no environment, it is asked about every value of the fix
		return f != nil
	}
	frozen, known := e.frozen[v]
	if !known {
		frozen = e.callsOpen(v.Fix, v.Env.Drop(1))
		e.frozen[v] = frozen
	}
	if !frozen && !f.checked {
		if f.unfolded++; f.unfolded&(f.unfolded-1) == 0 { // at each power of two
			f.checked = true // so that the question does not arise again while it is being answered
			f.loops, f.checked = e.loops(v.Fix)
		}
		frozen = !f.checked && f.unfolded > unfoldsOnTrust
	}
	return frozen || f.loops
}

// callsOpen reports whether node, in env, mentions a function whose termination is open.
func (e *State) callsOpen(node core.Term, env *core.Env) bool {
	found, seen := false, map[*Unknown]bool{}
	var walk func(t core.Term, depth int)
	walk = func(t core.Term, depth int) {
		switch t := t.(type) {
		case *core.Global:
			found = found || t.Kind != core.Datatype && slices.Contains(e.Group, t)
		case core.Index:
			if x, ok := e.M.Peel(captured(env, t, depth)).(*core.Var); ok && e.Selves[x] {
				inner, isFix := e.M.Open(x).(*core.FixVal)
				found = found || !isFix || e.isFrozen(inner)
			}
		case *core.Hole:
			if n := Of(t.Meta); n.Kind == Pending && n.term != nil && t == &n.Hole && !seen[n] {
				seen[n] = true // it may hold the node around it
				walk(n.term, depth)
			}
		}
		core.Children(t, func(part *core.Term, binders int) { walk(*part, depth+binders) })
	}
	walk(node, 0)
	return found
}

// captured returns the value of a variable under depth binders, or nil if one of those binds it.
func captured(env *core.Env, i core.Index, depth int) core.Value {
	if int(i) < depth {
		return nil
	}
	return env.At(i - core.Index(depth))
}

// loops reports a fix that may not terminate. That is known only once it is complete.
func (e *State) loops(fix *core.Fix) (loops, known bool) {
	s := e.ownSites[fix]
	defer e.M.Enter(e.M.Scope())
	e.M.Enter(s.Scope)
	var probe core.Term = &core.Let{Type: e.Later(Context{Env: s.Env}, s.Type), Value: fix, Body: core.Nat}
	if !e.Complete(&probe, s.Env) {
		return false, false
	}
	var refusal *kernel.Error
	if !errors.As(kernel.SurveyType(e.M, probe, s.Env, nil), &refusal) || refusal.Code != kernel.Termination {
		return false, true
	}
	e.OnFailure(Failure{Trouble: EndlessCall, Call: refusal.Call})
	return true, true
}
