package resolve

import (
	"fmt"
	"slices"
	"strings"

	"delc/elab/internal/meta"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// NameSpan returns the place of the last name of a path.
func NameSpan(x syntax.Expr) diag.Span {
	if dot, ok := x.(*syntax.Dot); ok {
		return dot.Name.Span()
	}
	return x.Span()
}

// ExplicitCount counts the arguments that are not in braces.
func ExplicitCount(args []syntax.Arg) (n int) {
	for _, arg := range args {
		if !arg.Implicit {
			n++
		}
	}
	return n
}

// Unparen returns x without the brackets around it.
func Unparen(x syntax.Expr) syntax.Expr {
	for p, ok := x.(*syntax.Paren); ok; p, ok = x.(*syntax.Paren) {
		x = p.X
	}
	return x
}

// Ident returns a name that is written nowhere, at the given place.
func Ident(name string, at diag.Span) syntax.Ident {
	return syntax.Ident{Loc: syntax.Loc(at), Name: name}
}

// NameAt returns a name that x stands for, at the place of x.
func NameAt(name string, x syntax.Expr) *syntax.Name {
	return &syntax.Name{Loc: syntax.Loc(x.Span()), Name: name}
}

// Explicit returns xs as explicit arguments.
func Explicit(xs ...syntax.Expr) []syntax.Arg {
	args := make([]syntax.Arg, len(xs))
	for i, x := range xs {
		args[i].X = x
	}
	return args
}

// Natural returns the value of a numeral.
func Natural(x *syntax.Number) core.Natural {
	if x.Big != nil {
		return core.FromBig(x.Big)
	}
	return core.Small(x.Small)
}

// Tail returns a list literal without its first element.
func Tail(x *syntax.List) *syntax.List {
	rest := &syntax.List{Loc: x.Loc, Elems: x.Elems[1:]}
	if len(rest.Elems) > 0 {
		rest.Start = rest.Elems[0].Span().Start
	}
	return rest
}

// Path returns the names of a.b.c, or nil if x is anything else.
func Path(x syntax.Expr) (names []syntax.Ident) {
	for {
		switch y := x.(type) {
		case *syntax.Dot:
			names, x = append(names, y.Name), y.X
		case *syntax.Name:
			names = append(names, syntax.Ident(*y))
			slices.Reverse(names)
			return names
		default:
			return nil
		}
	}
}

// Joined writes a path with dots.
func Joined(names []syntax.Ident) string {
	parts := make([]string, len(names))
	for i, name := range names {
		parts[i] = name.Name
	}
	return strings.Join(parts, ".")
}

// Nest fits the elements of a tuple, or of a tuple pattern, to n fields: the last takes the rest.
func Nest(x *syntax.Tuple, n int) []syntax.Expr {
	if len(x.Elems) == n {
		return x.Elems
	}
	rest := x.Elems[n-1:]
	return append(slices.Clone(x.Elems[:n-1]), &syntax.Tuple{Loc: syntax.Loc(rest[0].Span().To(x.Span())), Elems: rest})
}

// ShortTuple reports a tuple that has fewer elements than con has fields.
func (e *Resolver) ShortTuple(code diag.Code, x *syntax.Tuple, con *core.Constructor) bool {
	if len(x.Elems) < con.Fields {
		e.Errorf(code, x.Span(), fmt.Sprintf("the record %s has %d fields, and this tuple has %d", con.Data.Name, con.Fields, len(x.Elems)),
			diag.Note{Label: "fields", Text: strings.Join(meta.FieldNames(con), ", ")})
	}
	return len(x.Elems) < con.Fields
}
