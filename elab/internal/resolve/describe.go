package resolve

import (
	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// Marked is a term whose type is compared for a special reason, which a message should give.
type Marked struct {
	syntax.Expr
	Role  message.Role
	Blame diag.Span
}

// describe implements Reporter.Describe: every opaque source is an expression.
func (e *Resolver) describe(c meta.Context, source any) message.Source {
	x, ok := source.(syntax.Expr)
	if !ok {
		return message.Source{}
	}
	described := e.outline(c, x)
	switch x := Unparen(x).(type) {
	case *Marked:
		described.Role, described.Blame = x.Role, x.Blame
	case *syntax.App:
		call := e.DescribeCall(c, x.Fun, x.Args)
		described.Function, described.Args = call.Function, call.Args
	}
	return described
}

// outline describes x without looking into it.
func (e *Resolver) outline(c meta.Context, x syntax.Expr) message.Source {
	return message.Source{Span: x.Span(), Inner: Unparen(x).Span(), Name: Joined(Path(Unparen(x))), Types: e.TypesOfName(c, x)}
}

// DescribeCall describes a function and its arguments.
func (e *Resolver) DescribeCall(c meta.Context, fun syntax.Expr, args []syntax.Arg) message.Source {
	function := e.outline(c, fun)
	call := message.Source{Function: &function, Args: make([]message.Argument, len(args))}
	for i, arg := range args {
		described := message.Argument{Source: e.outline(c, arg.X), Implicit: arg.Implicit, Label: arg.Name.Name, LabelSpan: arg.Name.Span()}
		switch x := arg.X.(type) {
		case *syntax.Set:
			if n, ok := x.Level.(*syntax.Number); ok {
				described.Universe = Natural(n).String()
			}
		case *syntax.Tuple:
			described.Elements = len(x.Elems)
		}
		call.Args[i] = described
	}
	return call
}

// Meanings returns what x may mean, if it is a top-level name, bare or qualified by a module. It reports no error.
func (e *Resolver) Meanings(c meta.Context, x syntax.Expr) []scope.Candidate {
	names := Path(x)
	if len(names) == 1 {
		_, cands, _ := e.Bare(c, names[0].Name, nil)
		return cands
	}
	if names == nil || c.Lookup(names[0].Name) != nil || e.imported(c, names[0].Name) != nil {
		return nil
	}
	symbols, _ := e.symbolsAt(names)
	return e.inBlock(c, scope.Candidates(nil, symbols, nil))
}

// TypesOfName returns the type of each meaning of x, if it is a name, before its implicit arguments.
func (e *Resolver) TypesOfName(c meta.Context, x syntax.Expr) (types []core.Value) {
	names := Path(Unparen(x))
	if names == nil {
		return nil
	}
	if l := c.Lookup(names[0].Name); l != nil {
		if len(names) > 1 {
			return nil
		}
		return []core.Value{l.Var.Type}
	}
	for _, cand := range e.Meanings(c, Unparen(x)) {
		if cand.Global != core.LevelType {
			types = append(types, e.TypeOfMeaning(cand))
		}
	}
	return types
}
