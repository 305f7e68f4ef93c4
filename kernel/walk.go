package kernel

import (
	"slices"

	"delc/internal/core"
)

// walk shows visit the terms of g from left to right, and goes into those for which it returns true.
func walk(g *core.Global, visit func(core.Term) bool) {
	const perStack = 1 << 12
	depth := 0
	var step func(t *core.Term, _ int)
	step = func(t *core.Term, _ int) {
		if !visit(*t) {
			return
		}
		if depth++; depth%perStack == 0 {
			core.OnNewStack(func() bool { core.Children(*t, step); return true })
		} else {
			core.Children(*t, step)
		}
		depth--
	}
	step(&g.Type, 0)
	step(&g.Body, 0)
	for _, con := range g.Cons {
		if con != nil {
			step(&con.Type, 0)
		}
	}
}

// Uses returns the globals, other than the built-in ones, that g mentions itself, in order.
func Uses(g *core.Global) []*core.Global {
	var uses []*core.Global
	seen := map[*core.Global]bool{nil: true}
	note := func(g *core.Global) {
		if !seen[g] && !builtin(g) {
			seen[g], uses = true, append(uses, g)
		}
	}
	walk(g, func(t core.Term) bool {
		switch t := t.(type) {
		case *core.Global:
			note(t)
		case *core.Con:
			note(t.Con.Data)
		case *core.Proj:
			note(t.Con.Data)
		case *core.Elim:
			note(t.Data)
		}
		return true
	})
	note(g.Fast.Uses)
	return uses
}

// incomplete reports whether g has a nil pointer for a term, or an elim that cannot be walked.
func incomplete(g *core.Global) (found bool) {
	seen := map[core.Term]bool{}
	if g != nil {
		walk(g, func(t core.Term) bool {
			if found = found || broken(t); found || seen[t] {
				return false
			}
			seen[t] = true
			return true
		})
	}
	return found
}

func broken(t core.Term) bool {
	switch t {
	case (*core.Global)(nil), (*core.Sort)(nil), (*core.LevelMax)(nil), (*core.Pi)(nil), (*core.Lam)(nil),
		(*core.App)(nil), (*core.Con)(nil), (*core.Num)(nil), (*core.Proj)(nil), (*core.Let)(nil),
		(*core.Ann)(nil), (*core.Fix)(nil), (*core.Elim)(nil), (*core.Hole)(nil):
		return true
	}
	elim, ok := t.(*core.Elim)
	return ok && (elim.Data == nil || len(elim.Branches) > len(elim.Data.Cons) || slices.Contains(elim.Data.Cons, nil))
}
