package match

import (
	"fmt"
	"slices"
	"strings"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/inspect"
	"delc/elab/internal/resolve"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

// pattern is the top of a pattern, read at the type of what it matches.
type pattern struct {
	con     *core.Constructor // nil for a variable or _
	name    syntax.Ident      // of a variable
	fields  []syntax.Expr     // one for each field of con; nil where there is none
	numeral *numeralPattern
}

// numeralPattern is what is left of a numeral as its successors are matched.
type numeralPattern struct {
	syntax.Expr
	n core.Natural
}

// truth is the pattern true or false of an if.
type truth struct {
	syntax.Expr
	value bool
}

// Conditional returns an if as the elim that it stands for.
func Conditional(x *syntax.If) *syntax.Elim {
	branch := func(value bool, body syntax.Expr) syntax.Branch {
		return syntax.Branch{Loc: syntax.Loc(body.Span()), Patterns: []syntax.Expr{&truth{x.Cond, value}}, Body: body}
	}
	return &syntax.Elim{Loc: x.Loc, Scrutinees: []syntax.Expr{x.Cond}, Branches: []syntax.Branch{branch(true, x.Then), branch(false, x.Else)}}
}

// read reads the top of the pattern x for s. If it cannot, it stops the match.
func (k *compiler) read(c meta.Context, x syntax.Expr, s *Subject) pattern {
	e := k.e
	x = resolve.Unparen(x)
	if _, ok := x.(*syntax.Wild); ok {
		return pattern{}
	}
	typ := e.M.Force(s.Type)
	// If only the branches can tell the type of a field, a name that no constructor in scope has is a variable.
	if name, ok := x.(*syntax.Name); ok && k.force && s.Expr == nil && meta.Blocker(typ) != nil && meta.Blocker(typ).Kind < meta.Pending &&
		!slices.ContainsFunc(e.Scope.Entry(name.Name).Symbols, scope.IsConstructor) {
		return pattern{name: syntax.Ident(*name)}
	}
	if k.await(meta.Blocker(typ)) {
		return pattern{}
	}
	data, _ := meta.Datatype(typ)
	if name, ok := x.(*syntax.Name); ok {
		if con := k.constructor(data, name.Name); con == nil || inspect.ExplicitFields(con) > 0 {
			if k.stopped = k.stopped || e.Excused(typ); k.stopped {
				e.Fail()
			}
			return pattern{name: syntax.Ident(*name)}
		}
	}
	if data == nil || slices.Contains(e.Group, data) {
		k.unmatchable(c, x, s, data)
		return pattern{}
	}
	head := x
	var args []syntax.Arg
	switch x := x.(type) {
	case *truth:
		yes, no, ok := pretty.Conditional(data)
		if !ok {
			k.unmatchable(c, x, s, nil)
			return pattern{}
		}
		return pattern{con: data.Cons[map[bool]int{true: yes, false: no}[x.value]]}
	case *syntax.Number:
		if data != core.Nat {
			return k.refuse(x, "a numeral is a pattern only for a Nat", e.Labelled(c, "matching", s.Type))
		}
		return k.read(c, &numeralPattern{x, resolve.Natural(x)}, s)
	case *numeralPattern:
		if x.n.IsZero() {
			return pattern{con: core.Nat.Cons[0]}
		}
		return pattern{con: core.Nat.Cons[1], numeral: x}
	case *syntax.Ops:
		return k.read(c, e.Regroup(x), s)
	case *syntax.Prefix:
		return k.read(c, &syntax.App{Loc: x.Loc, Fun: syntax.OperatorTerm(&x.Op), Args: resolve.Explicit(x.X)}, s)
	case *syntax.Bad:
		k.stopped = true
		return pattern{}
	case *syntax.Tuple:
		if !data.Record {
			return k.refuse(x, "a tuple is a pattern only for a record", e.Labelled(c, "matching", s.Type))
		}
		if k.stopped = e.ShortTuple(diag.Pattern, x, data.Cons[0]); k.stopped {
			return pattern{}
		}
		return pattern{con: data.Cons[0], fields: resolve.Nest(x, data.Cons[0].Fields)}
	case *syntax.List:
		if head = resolve.NameAt("[]", x); len(x.Elems) > 0 {
			head, args = resolve.NameAt("::", x), resolve.Explicit(x.Elems[0], resolve.Tail(x))
		}
	case *syntax.App:
		head, args = resolve.Unparen(x.Fun), x.Args
	}
	con := k.named(c, head, s, data)
	if con == nil {
		return pattern{}
	}
	if list, literal := x.(*syntax.List); !literal || len(list.Elems) == 0 {
		e.NoteGlobal(resolve.NameSpan(head), scope.Candidate{Target: scope.Target{Global: data, Con: con}})
	}
	return k.withFields(x, con, args)
}

// manyConstructors is the number from which looking for each pattern's in turn would be quadratic.
const manyConstructors = 16

// constructor finds a constructor by name, through an index if there are many. An import may have renamed it.
func (k *compiler) constructor(data *core.Global, name string) *core.Constructor {
	if con := k.e.Scope.RenamedConstructor(data, name); con != nil {
		return con
	}
	if data == nil || len(data.Cons) < manyConstructors {
		return inspect.ConstructorNamed(data, name)
	}
	if k.byName[data] == nil {
		if k.byName == nil {
			k.byName = map[*core.Global]map[string]*core.Constructor{}
		}
		k.byName[data] = map[string]*core.Constructor{}
		for _, con := range data.Cons {
			k.byName[data][con.Name] = con
		}
	}
	return k.byName[data][name]
}

// named returns the constructor of data that head names; or nil, having stopped the match.
func (k *compiler) named(c meta.Context, head syntax.Expr, s *Subject, data *core.Global) *core.Constructor {
	e := k.e
	var name string
	var con *core.Constructor
	switch head := head.(type) {
	case *syntax.Name:
		name, con = head.Name, k.constructor(data, head.Name)
		if n := e.Scope.Entry(name); con != nil {
			if i := slices.IndexFunc(n.Symbols, func(s *scope.Symbol) bool { return s.Global == data }); i >= 0 {
				e.Scope.NoteUse(n, n.Symbols[i])
			}
		}
	case *syntax.Dot:
		cands, isName := e.QualifiedName(meta.Context{}, head)
		if isName && cands == nil {
			k.stopped = true
			e.Fail()
			return nil
		}
		name = resolve.Joined(resolve.Path(head))
		if i := slices.IndexFunc(cands, func(c scope.Candidate) bool { return c.Global == data && c.Con != nil && c.Field == 0 }); i >= 0 {
			con = cands[i].Con
			e.Chosen(resolve.NameSpan(head), cands[i])
		}
	default:
		k.refuse(head, "a constructor is expected here")
		return nil
	}
	if con == nil {
		names := message.ConstructorNames(data)
		d := diag.Diagnostic{Code: diag.Pattern, Span: head.Span(), Message: fmt.Sprintf("`%s` is not a constructor of this type", name),
			Notes: []diag.Note{e.Labelled(c, "matching", s.Type), {Label: "constructors", Text: message.Listed(names, ", ")}}}
		k.stopped = true
		if symbols := e.Scope.Entry(name).Symbols; len(symbols) > 0 && !slices.ContainsFunc(symbols, scope.IsConstructor) {
			d.Notes = append(d.Notes, message.Hint("a function cannot be run backwards: a pattern is made of constructors, numerals and variables"))
		} else {
			d = message.Suggest(d, name, names)
		}
		e.Report(d)
	}
	return con
}

// withFields gives each argument of a constructor pattern its field.
func (k *compiler) withFields(x syntax.Expr, con *core.Constructor, args []syntax.Arg) pattern {
	if given, fields := resolve.ExplicitCount(args), inspect.ExplicitFields(con); given != fields {
		d := diag.Diagnostic{Code: diag.Pattern, Span: x.Span(), Notes: []diag.Note{k.fieldsHint(con, args)},
			Message: fmt.Sprintf("`%s` has %s, and this pattern gives %d", con.Name, message.Count(fields, "field"), given)}
		// Which of too many is one too many is anyone's guess.
		if app, ok := x.(*syntax.App); ok && given < fields && app.Fun.Span().Start <= app.Args[0].X.Span().Start {
			end := diag.Span{Start: d.Span.End, End: d.Span.End}
			d.Fixes = []diag.Fix{diag.Replace("Add the missing fields", end, strings.Repeat(" _", fields-given))}
		}
		k.stopped = true
		k.e.Report(d)
		return pattern{}
	}
	p := pattern{con: con, fields: k.e.fields.Make(con.Fields)}
	t := con.Type
	for i := range p.fields {
		pi := t.(*core.Pi)
		if t = pi.Cod; len(args) > 0 && args[0].Implicit == pi.Implicit && (args[0].Name.Name == "" || args[0].Name.Name == pi.Name) {
			p.fields[i], args = args[0].X, args[1:]
		} else if !pi.Implicit {
			break
		}
	}
	if len(args) > 0 {
		what := "no implicit field here"
		if args[0].Name.Name != "" {
			what = fmt.Sprintf("no implicit field `%s` here", args[0].Name.Name)
		}
		return k.refuse(args[0].X, fmt.Sprintf("`%s` has %s", con.Name, what), message.Hint("a datatype's parameters are not fields, and have no patterns"))
	}
	return p
}

func (k *compiler) refuse(x syntax.Expr, message string, notes ...diag.Note) pattern {
	k.stopped = true
	k.e.Errorf(diag.Pattern, x.Span(), message, notes...)
	return pattern{}
}

// unmatchable reports a subject whose type is no datatype, or the unfinished datatype data.
func (k *compiler) unmatchable(c meta.Context, x syntax.Expr, s *Subject, data *core.Global) {
	e := k.e
	k.stopped = true
	_, isIf := x.(*truth)
	switch {
	case data != nil:
		e.Incomplete(x.Span(), data)
	case e.Excused(e.M.Force(s.Type)):
		e.Fail()
	case isIf:
		e.Errorf(diag.Mismatch, x.Span(), "the condition of `if` must be `true` or `false`", e.Labelled(c, "its type", s.Type),
			conditionHint(e.M.Force(s.Type)))
	default:
		code := diag.Pattern
		if s.Expr != nil {
			code, x = diag.Mismatch, s.Expr
		}
		e.Errorf(code, x.Span(), "only a value of a datatype can be matched",
			append([]diag.Note{e.Labelled(c, "its type", s.Type)}, e.OpaqueNotes(s.Type)...)...)
	}
}
