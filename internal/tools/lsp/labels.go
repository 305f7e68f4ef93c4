package lsp

import (
	"delc/elab"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// This file links the n of \{n := x} to the implicit argument that it names, in the type that the source gives the function.

// labels returns those of a file. refs has the resolved names by their spans.
func labels(file *syntax.File, refs map[diag.Span]elab.Ref) (found []name) {
	// The type of value is written as typ; or, if that is nil, it is a part of the type of callee.
	link := func(value, typ syntax.Expr, callee elab.Ref) {
		if typ != nil {
			callee = refs[headSpan(resultOf(typ))] // which may be an alias
		}
		for _, label := range labelsOf(value) {
			n := name{Ref: elab.Ref{Span: label.Span()}, text: label.Name}
			if binders := implicitsNamed(label.Name, func(visit func(syntax.Expr) bool) { syntax.Inspect(typ, visit) }); binders != nil {
				n.Binder = binders[0]
			} else if n.callee, n.Con, n.label = callee.Global, callee.Con, true; n.callee == nil {
				continue
			}
			found = append(found, n)
		}
	}
	for d := range syntax.Headers(file.Decls) {
		if def, ok := d.(*syntax.Def); ok {
			link(def.Body, def.Type, elab.Ref{})
		}
		syntax.InspectDecl(d, func(x syntax.Expr) bool {
			switch x := x.(type) {
			case *syntax.Let:
				link(x.Value, x.Type, elab.Ref{})
			case *syntax.Ann:
				link(x.X, x.Type, elab.Ref{})
			case *syntax.App:
				for _, arg := range x.Args {
					link(arg.X, nil, refs[headSpan(x)])
				}
			}
			return true
		})
	}
	return found
}

// labelsOf returns the labels of the functions that x is, or ends in.
func labelsOf(x syntax.Expr) (found []syntax.Ident) {
	for todo := []syntax.Expr{x}; len(todo) > 0; todo = todo[1:] {
		var binders []syntax.Binder
		switch x := todo[0].(type) {
		case *syntax.Paren:
			todo = append(todo, x.X)
		case *syntax.Let:
			todo = append(todo, x.Body)
		case *syntax.Elim:
			for _, b := range x.Branches {
				todo = append(todo, b.Body)
			}
		case *syntax.Lambda:
			binders, todo = x.Binders, append(todo, x.Body)
		case *syntax.Fix:
			binders, todo = x.Binders, append(todo, x.Body)
		}
		for _, b := range binders {
			if b.Form != nil && b.Form.Label.Name != "" {
				found = append(found, b.Form.Label)
			}
		}
	}
	return found
}

// labelBinder finds what the label n names in d, which is an alias or takes the function. An argument of d itself is not it.
func labelBinder(d syntax.Decl, n name) (diag.Span, bool) {
	own, _ := implicitBinder(d, n.Con, n.text)
	for _, at := range implicitsNamed(n.text, func(visit func(syntax.Expr) bool) { syntax.InspectDecl(d, visit) }) {
		if at != own {
			return at, true
		}
	}
	return diag.Span{}, false
}

// implicitsNamed returns where the function types that inspect visits bind an implicit argument of this name.
func implicitsNamed(text string, inspect func(func(syntax.Expr) bool)) (found []diag.Span) {
	inspect(func(x syntax.Expr) bool {
		if pi, ok := x.(*syntax.Pi); ok {
			for _, b := range pi.Binders {
				for _, id := range b.Names {
					if b.Implicit && id.Name == text {
						found = append(found, id.Span())
					}
				}
			}
		}
		return true
	})
	return found
}

// resultOf returns what a function type ends in.
func resultOf(typ syntax.Expr) syntax.Expr {
	switch x := typ.(type) {
	case *syntax.Pi:
		return resultOf(x.Body)
	case *syntax.Arrow:
		return resultOf(x.To)
	}
	return typ
}

// headSpan returns the place of the name that x is, or calls.
func headSpan(x syntax.Expr) diag.Span {
	if app, ok := x.(*syntax.App); ok {
		x = app.Fun
	}
	if dot, ok := x.(*syntax.Dot); ok {
		return dot.Name.Span()
	}
	return x.Span()
}
