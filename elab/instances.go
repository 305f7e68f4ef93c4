package elab

import (
	"fmt"
	"slices"
	"strings"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/resolve"
	"delc/elab/internal/term"
	"delc/elab/scope"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// checkInstances reports each instance of the group whose type ends in no class.
func (e declarer) checkInstances(decls []syntax.Decl) {
	for i, d := range decls {
		if def := d.(*syntax.Def); def.Instance && e.Group[i].Type != nil {
			typ := e.M.Eval(e.Group[i].Type, nil)
			if class, _ := e.Instances.ClassOf(typ); class == nil && !e.MentionsFailure(typ) {
				e.Errorf(diag.Instance, def.Name.Span(), "the type of an instance must end in a class", e.Labelled(meta.Context{}, "its type", typ),
					message.Hint("declare the record with `class`, or this with `let`"))
			}
		}
	}
}

// mostWords is how many names of its type the name of an instance `_` has.
const mostWords = 4

// instanceName makes up a name such as instance(Monoid,Pair), by which `audit` and `judge` tell an instance `_` from the others.
// It comes from the type, so that it stays the same when other declarations move.
func (e declarer) instanceName(d *syntax.Def) string {
	params := term.Flatten(d.Params)
	var words []string
	syntax.Inspect(d.Type, func(x syntax.Expr) bool {
		switch x := x.(type) {
		case *syntax.Name:
			if e.variables.Lookup(x.Name) == nil && !slices.ContainsFunc(params, func(p term.Param) bool { return p.Name.Name == x.Name }) {
				words = append(words, x.Name)
			}
		case *syntax.Dot:
			words = append(words, x.Name.Name)
			return false
		case *syntax.Number:
			words = append(words, resolve.Natural(x).String())
		}
		return true
	})
	base := scope.NamelessPrefix + strings.Join(words[:min(len(words), mostWords)], ",") + ")"
	name := base
	for n := 2; e.nameless[name] != nil && e.nameless[name] != d; n++ {
		name = fmt.Sprint(base, n)
	}
	e.nameless[name] = d
	return name
}
