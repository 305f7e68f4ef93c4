package variable

import (
	"slices"
	"strings"

	"delc/internal/syntax"
)

// mentioned returns the variables that are free in `params -> result`, where some names are bound already.
func (s Scope) mentioned(bound []string, params []syntax.Binder, result syntax.Expr) []*Variable {
	if s.last == nil {
		return nil
	}
	r := reader{Scope: s, bound: slices.Clip(bound)}
	r.under(params, result)
	return r.found
}

// reader follows the binders of a term.
type reader struct {
	Scope
	bound []string
	found []*Variable
}

func (r *reader) name(name string) {
	name, _, _ = strings.Cut(name, ".") // of a qualified operator
	if v := r.Lookup(name); v != nil && !slices.Contains(r.bound, name) && !slices.Contains(r.found, v) {
		r.found = append(r.found, v)
	}
}

// scoped runs f, and then forgets what it has bound.
func (r *reader) scoped(f func()) {
	outer := len(r.bound)
	f()
	r.bound = r.bound[:outer]
}

func (r *reader) bind(names ...syntax.Ident) {
	for _, name := range names {
		r.bound = append(r.bound, name.Name)
	}
}

// pattern binds the names of a pattern. One that is a constructor is no mention either.
func (r *reader) pattern(x syntax.Expr) {
	syntax.Inspect(x, func(part syntax.Expr) bool {
		if name, ok := part.(*syntax.Name); ok {
			r.bind(syntax.Ident(*name))
		}
		return true
	})
}

func (r *reader) under(binders []syntax.Binder, xs ...syntax.Expr) {
	r.scoped(func() {
		for _, b := range binders {
			r.terms(b.Type)
			if r.bind(b.Names...); b.Form != nil {
				r.pattern(b.Form.Pattern)
			}
		}
		r.terms(xs...)
	})
}

func (r *reader) branches(branches []syntax.Branch) {
	for _, b := range branches {
		r.scoped(func() {
			for _, p := range b.Patterns {
				r.pattern(p)
			}
			r.terms(b.Body)
		})
	}
}

func (r *reader) terms(xs ...syntax.Expr) {
	for _, x := range xs {
		syntax.Inspect(x, func(part syntax.Expr) (descend bool) {
			r.scoped(func() { descend = r.visit(part) })
			return descend
		})
	}
}

// visit reads a term that binds something, or names something itself. It reports whether its parts are still to be read.
func (r *reader) visit(x syntax.Expr) bool {
	switch x := x.(type) {
	case *syntax.Pi:
		r.under(x.Binders, x.Body)
	case *syntax.Lambda:
		r.under(x.Binders, x.Body)
	case *syntax.Quantifier:
		r.name(x.Op.Name)
		r.under(x.Binders, x.Body)
	case *syntax.Fix:
		r.bind(x.Name)
		r.under(x.Binders, x.Body)
	case *syntax.Let:
		if x.Rec {
			r.bind(x.Name)
		}
		r.under(x.Params, x.Type, x.Value)
		r.bind(x.Name)
		r.terms(x.Body)
	case *syntax.LetPattern:
		r.terms(x.Value)
		r.pattern(x.Pattern)
		r.terms(x.Body)
	case *syntax.Elim:
		r.terms(x.Scrutinees...)
		r.bind(x.With)
		r.bind(x.MoreWith...)
		r.branches(x.Branches)
	case *syntax.ElimFunc:
		r.branches(x.Branches)
	case *syntax.OpenIn:
		if r.terms(x.Open.Record); x.Open.Only {
			for i := range x.Open.Names {
				r.bind(Brought(x.Open.Selection, i))
			}
		}
		r.terms(x.Body)
	default:
		r.names(x)
		return true
	}
	return false
}

// names reads the names that are in x itself, and in none of its parts.
func (r *reader) names(x syntax.Expr) {
	switch x := x.(type) {
	case *syntax.Name:
		r.name(x.Name)
	case *syntax.Prefix:
		r.name(x.Op.Name)
	case *syntax.Ops:
		for _, op := range x.Ops {
			r.name(op.Name)
		}
	case *syntax.Calc:
		for _, step := range x.Steps {
			r.name(step.Rel.Name)
		}
	}
}

// Brought returns the name under which the list of an import brings its i-th name.
func Brought(list syntax.Selection, i int) syntax.Ident {
	if list.Renames != nil && list.Renames[i].Name != "" {
		return list.Renames[i]
	}
	return list.Names[i]
}
