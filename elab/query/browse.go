package query

import (
	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/term"
	"delc/elab/scope"
	"delc/internal/core"
)

// TypeOf prints the declared type of a loaded symbol. It is empty if it has none, as Level does.
func TypeOf(s *scope.Scope, sym *scope.Symbol) (text string) {
	if sym.Global == nil || sym.Con == 0 && sym.Global.Type == nil {
		return ""
	}
	e := asker{term.New(s)}
	e.M.Stop = nil
	e.M.Within(10*message.Explaining, func() {
		text = e.Printer(meta.Context{}, message.LongStyle).Print(e.M.Eval(e.FullType(sym.Target()), nil))
	})
	return text
}

// targetsIn returns the globals, constructors and fields in a term.
func targetsIn(t core.Term) map[scope.Target]bool {
	found, seen := map[scope.Target]bool{}, map[core.Term]bool{}
	for todo := []core.Term{t}; len(todo) > 0; {
		t, todo = todo[len(todo)-1], todo[:len(todo)-1]
		if seen[t] {
			continue
		}
		seen[t] = true
		switch t := t.(type) {
		case *core.Global:
			found[scope.Target{Global: t}] = true
		case *core.Con:
			found[scope.Target{Global: t.Con.Data, Con: t.Con}] = true
		case *core.Proj:
			found[scope.Target{Global: t.Con.Data, Con: t.Con, Field: t.Field + 1}] = true
		case *core.Sort: // its numeral is a level
			continue
		case *core.Num:
			if t.Base != nil {
				found[scope.Target{Global: core.Nat, Con: core.Nat.Cons[1]}] = true
			} else if t.N.IsZero() {
				found[scope.Target{Global: core.Nat, Con: core.Nat.Cons[0]}] = true
			}
		}
		core.Children(t, func(part *core.Term, _ int) { todo = append(todo, *part) })
	}
	return found
}
