// Package terms reads core terms and values for those who build, store and explain them. No verdict rests on it.
// Its interface is Uses, and what only an elaborator asks of a machine: Hole, Flexible and Spares.
package terms

import "delc/internal/core"

// Uses returns the globals, other than the built-in ones, that g mentions itself, in order.
func Uses(g *core.Global) []*core.Global {
	var uses []*core.Global
	seen := map[*core.Global]bool{nil: true, core.Nat: true, core.Eq: true, core.LevelType: true}
	note := func(g *core.Global) {
		if !seen[g] {
			seen[g], uses = true, append(uses, g)
		}
	}
	const perStack = 1 << 12
	depth := 0
	var visit func(t *core.Term, _ int)
	visit = func(t *core.Term, _ int) {
		switch t := (*t).(type) {
		case *core.Global:
			note(t)
		case *core.Con:
			note(t.Con.Data)
		case *core.Proj:
			note(t.Con.Data)
		case *core.Elim:
			note(t.Data)
		}
		if depth++; depth%perStack == 0 {
			core.OnNewStack(func() bool { core.Children(*t, visit); return true })
		} else {
			core.Children(*t, visit)
		}
		depth--
	}
	visit(&g.Type, 0)
	visit(&g.Body, 0)
	for _, con := range g.Cons {
		if con != nil {
			visit(&con.Type, 0)
		}
	}
	note(g.Fast.Uses)
	return uses
}
