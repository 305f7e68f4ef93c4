package by

import (
	"slices"
	"strings"

	"delc/elab/internal/meta"
	"delc/elab/internal/resolve"
	"delc/elab/internal/solver"
	"delc/elab/internal/solver/refute"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

// Closes reports whether `by name` proves want. It tries only what looks like a proposition, and is not false.
func (e *Prover) Closes(name string, c meta.Context, want core.Value) bool {
	if want == nil || e.UnsolvedIn(want) != nil {
		return false
	}
	g, _ := e.goal(c, want, nil)
	closes := false
	e.withLibrary(func() {
		if entry := find(name); isProposition(g) && refute.Find(g, openGoalSteps) == nil {
			_, failure := e.attempt(entry, g, entry.steps)
			closes = failure == nil
		}
	})
	return closes
}

// isProposition reports whether any term of the goal's type is as good as another. A number or a list is the user's to choose.
func isProposition(g *solver.Goal) bool {
	g, _ = g.Intros()
	if _, isSort := g.M.Force(g.Target).(*core.SortVal); isSort {
		return false
	}
	switch data, args := g.Datatype(g.Target); {
	case data == nil || data == core.Eq:
		return true
	case solver.Is(data, "Std.Logic", "Pair") || solver.Is(data, "Std.Logic", "Either"):
		return isProposition(g.To(args[2])) && isProposition(g.To(args[3]))
	case data.Module.Name == "Std.Logic" || data.Module.Name == "Std.Decidable.Class" || data.Name == "Divides":
		return true
	default:
		return data.Indices > 0 && data.Name != "Vec" && data.Name != "Fin" || syntax.IsOperator(data.Name)
	}
}

// noteUses counts the imports that a proof draws on as used, and tells an editor's index what it rests on.
func (e *Prover) noteUses(c meta.Context, x *syntax.By, g *solver.Goal, t core.Term) {
	var globals []*core.Global
	seen := map[*core.Global]bool{}
	for todo := []core.Term{t}; len(todo) > 0; {
		part := todo[len(todo)-1]
		if g, ok := part.(*core.Global); ok && !seen[g] {
			seen[g], globals = true, append(globals, g)
			e.Scope.UseModule(*g.Module)
		}
		todo = todo[:len(todo)-1]
		core.Children(part, func(part *core.Term, _ int) { todo = append(todo, *part) })
	}
	if e.Index != nil {
		e.Index.Solved = append(e.Index.Solved, resolve.Solved{Span: x.Solver.Span(), Solver: x.Solver.Name,
			Lemmas: e.lemmas(g, globals), Hypotheses: e.hypotheses(c, g, t)})
	}
}

// lemmas names those of the globals that state laws, short of the ones that every proof is glued together with.
func (e *Prover) lemmas(g *solver.Goal, globals []*core.Global) (names []string) {
	for _, global := range globals {
		module := global.Module.Name
		given := slices.ContainsFunc(g.Facts, func(f solver.Fact) bool { return f.Proof == solver.Proof(global) })
		law := global.Kind == core.Theorem || global.Kind == core.Axiom || strings.Contains(module, ".Properties") || e.Scope.Has(global, scope.Simp)
		if given || law && !strings.HasPrefix(module, "Std.Internal.") {
			names = append(names, pretty.Bracketed(global.Name))
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// hypotheses names the variables and given terms that t mentions, although no type does.
func (e *Prover) hypotheses(c meta.Context, g *solver.Goal, t core.Term) (names []string) {
	inTypes := map[core.Value]bool{}
	search := core.Occurrence{M: e.M, Wanted: func(v core.Value) bool { inTypes[v] = true; return false }}
	search.In(g.Target)
	for _, f := range g.Facts {
		search.In(f.Type)
	}
	free, p := slices.Clone(e.M.Free(t)), e.Printer(c, pretty.Style{Limit: hoverWidth})
	slices.Sort(free)
	for _, i := range slices.Backward(free) {
		switch x := c.Env.At(i).(*core.Var); {
		case x.Name == "" && x.Def != nil:
			names = append(names, p.Print(x.Def))
		case !inTypes[e.M.Open(x)] && (x.Def == nil || isProposition(g.To(x.Type))):
			names = append(names, pretty.Bracketed(p.NameOf(x)))
		}
	}
	return names
}

// hoverWidth is the most that a given term may take in the list of what was used.
const hoverWidth = 80
