package elab

import (
	"fmt"
	"slices"
	"strings"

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

func conditional(x *syntax.If) *syntax.Elim {
	branch := func(value bool, body syntax.Expr) syntax.Branch {
		return syntax.Branch{Loc: syntax.Loc(body.Span()), Patterns: []syntax.Expr{&truth{x.Cond, value}}, Body: body}
	}
	return &syntax.Elim{Loc: x.Loc, Scrutinees: []syntax.Expr{x.Cond}, Branches: []syntax.Branch{branch(true, x.Then), branch(false, x.Else)}}
}

// read reads the top of the pattern x for s. If it cannot, it stops the match.
func (k *matcher) read(c context, x syntax.Expr, s *subject) pattern {
	e := k.e
	x = unparen(x)
	if _, ok := x.(*syntax.Wild); ok {
		return pattern{}
	}
	typ := e.m.Force(s.typ)
	// If only the branches can tell the type of a field, a name that no constructor in scope has is a variable.
	if name, ok := x.(*syntax.Name); ok && k.force && s.expr == nil && blocker(typ) != nil && blocker(typ).kind < pendingMeta &&
		!slices.ContainsFunc(e.scope.entry(name.Name).symbols, isConstructor) {
		return pattern{name: syntax.Ident(*name)}
	}
	if k.await(blocker(typ)) {
		return pattern{}
	}
	data, _ := datatype(typ)
	if name, ok := x.(*syntax.Name); ok {
		if con := k.constructor(data, name.Name); con == nil || explicitFields(con) > 0 {
			if k.stopped = k.stopped || e.excused(typ); k.stopped {
				e.fail()
			}
			return pattern{name: syntax.Ident(*name)}
		}
	}
	if data == nil || slices.Contains(e.group, data) {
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
			return k.refuse(x, "a numeral is a pattern only for a Nat", e.labelled(c, "matching", s.typ))
		}
		return k.read(c, &numeralPattern{x, natural(x)}, s)
	case *numeralPattern:
		if x.n.IsZero() {
			return pattern{con: core.Nat.Cons[0]}
		}
		return pattern{con: core.Nat.Cons[1], numeral: x}
	case *syntax.Ops:
		return k.read(c, e.regroup(x), s)
	case *syntax.Bad:
		k.stopped = true
		return pattern{}
	case *syntax.Tuple:
		if !data.Record {
			return k.refuse(x, "a tuple is a pattern only for a record", e.labelled(c, "matching", s.typ))
		}
		if k.stopped = e.shortTuple(diag.Pattern, x, data.Cons[0]); k.stopped {
			return pattern{}
		}
		return pattern{con: data.Cons[0], fields: nest(x, data.Cons[0].Fields)}
	case *syntax.List:
		if head = nameAt("[]", x); len(x.Elems) > 0 {
			head, args = nameAt("::", x), explicit(x.Elems[0], tail(x))
		}
	case *syntax.App:
		head, args = unparen(x.Fun), x.Args
	}
	con := k.named(c, head, s, data)
	if con == nil {
		return pattern{}
	}
	if list, literal := x.(*syntax.List); !literal || len(list.Elems) == 0 {
		e.noteGlobal(nameSpan(head), candidate{target: target{g: data, con: con}})
	}
	return k.withFields(x, con, args)
}

// constructor finds a constructor by name, through an index if there are many.
func (k *matcher) constructor(data *core.Global, name string) *core.Constructor {
	if data == nil || len(data.Cons) < 16 {
		return constructorNamed(data, name)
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
func (k *matcher) named(c context, head syntax.Expr, s *subject, data *core.Global) *core.Constructor {
	e := k.e
	var name string
	var con *core.Constructor
	switch head := head.(type) {
	case *syntax.Name:
		name, con = head.Name, k.constructor(data, head.Name)
		if n := e.scope.entry(name); con != nil {
			if i := slices.IndexFunc(n.symbols, func(s *Symbol) bool { return s.Global == data }); i >= 0 {
				e.scope.noteUse(n, n.symbols[i])
			}
		}
	case *syntax.Dot:
		cands, isName := e.qualifiedName(context{}, head)
		if isName && cands == nil {
			k.stopped = true
			e.fail()
			return nil
		}
		name = joined(path(head))
		if i := slices.IndexFunc(cands, func(c candidate) bool { return c.g == data && c.con != nil && c.field == 0 }); i >= 0 {
			con = cands[i].con
			e.chosen(nameSpan(head), cands[i])
		}
	default:
		k.refuse(head, "a constructor is expected here")
		return nil
	}
	if con == nil {
		names := constructorNames(data)
		d := diag.Diagnostic{Code: diag.Pattern, Span: head.Span(), Message: fmt.Sprintf("`%s` is not a constructor of this type", name),
			Notes: []diag.Note{e.labelled(c, "matching", s.typ), {Label: "constructors", Text: listed(names, ", ")}}}
		k.stopped = true
		if symbols := e.scope.entry(name).symbols; len(symbols) > 0 && !slices.ContainsFunc(symbols, isConstructor) {
			d.Notes = append(d.Notes, hint("a function cannot be run backwards: a pattern is made of constructors, numerals and variables"))
		} else {
			d = suggest(d, name, names)
		}
		e.report(d)
	}
	return con
}

// mostListed is how many items of a list a message shows.
const mostListed = 20

func listed(items []string, separator string) string {
	if len(items) == 0 {
		return "none"
	}
	if len(items) > mostListed {
		items = append(items[:mostListed:mostListed], fmt.Sprintf("… and %d more", len(items)-mostListed))
	}
	return strings.Join(items, separator)
}

// withFields gives each argument of a constructor pattern its field.
func (k *matcher) withFields(x syntax.Expr, con *core.Constructor, args []syntax.Arg) pattern {
	if given, fields := explicitCount(args), explicitFields(con); given != fields {
		return k.refuse(x, fmt.Sprintf("`%s` has %s, and this pattern gives %d", con.Name, count(fields, "field"), given),
			k.fieldsHint(con, args))
	}
	p := pattern{con: con, fields: make([]syntax.Expr, con.Fields)}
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
		return k.refuse(args[0].X, fmt.Sprintf("`%s` has %s", con.Name, what), hint("a datatype's parameters are not fields, and have no patterns"))
	}
	return p
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

func (k *matcher) refuse(x syntax.Expr, message string, notes ...diag.Note) pattern {
	k.stopped = true
	k.e.errorf(diag.Pattern, x.Span(), message, notes...)
	return pattern{}
}

// unmatchable reports a subject whose type is no datatype, or the unfinished datatype data.
func (k *matcher) unmatchable(c context, x syntax.Expr, s *subject, data *core.Global) {
	e := k.e
	k.stopped = true
	_, isIf := x.(*truth)
	switch {
	case data != nil:
		e.incomplete(x.Span(), data)
	case e.excused(e.m.Force(s.typ)):
		e.fail()
	case isIf:
		e.errorf(diag.Mismatch, x.Span(), "the condition of `if` must be `true` or `false`", e.labelled(c, "its type", s.typ),
			conditionHint(e.m.Force(s.typ)))
	default:
		code := diag.Pattern
		if s.expr != nil {
			code, x = diag.Mismatch, s.expr
		}
		e.errorf(code, x.Span(), "only a value of a datatype can be matched",
			append([]diag.Note{e.labelled(c, "its type", s.typ)}, e.opaqueNotes(s.typ)...)...)
	}
}

func (e *elaborator) incomplete(span diag.Span, data *core.Global) {
	e.errorf(diag.Coverage, span, fmt.Sprintf("%s cannot be taken apart while it is being declared", data.Name),
		hint("until its declaration is complete, its constructors are not known"))
}
