package pretty

import (
	"slices"
	"strings"

	"delc/internal/core"
	"delc/internal/syntax"
)

// argument is an argument with what its binder says of it.
type argument struct {
	value, typ      core.Value
	name            string
	implicit, shown bool
	level           bool
	blank           bool // an instance that a search finds, and whose value may have private names
}

// call writes a function applied to arguments.
func (p *Printer) call(head core.Value, values []core.Value, prec int) {
	var tele core.Telescope
	var leading []argument
	name, unseen := "", 0
	switch f := head.(type) {
	case *core.Global:
		switch {
		case f == core.Eq && len(values) == 3:
			p.equation(values, prec)
			return
		case f.Kind == core.Undef:
			name, values = "undef", values[min(1, len(values)):]
		default:
			if name = p.names.Global(f, p.Qualified); name == "_" && f.Kind == core.Definition {
				p.nameless(f, values, prec)
				return
			} else if p.taken[name] { // a variable hides it
				name = p.names.Global(f, true)
			}
		}
		tele.Over(f.Type, nil, nil)
		unseen = p.names.Unseen(f)
	case *core.Field:
		name, leading = p.fieldAsName(f)
	case *core.Var:
		if f.Meta != nil {
			p.write("_")
			return
		}
		name = p.NameOf(f)
	case *core.Instance:
		p.write("_")
		return
	case *core.FixVal:
		if named := p.namedFix(f); named != nil {
			head, args := core.Spine(named)
			p.call(head, append(args, values...), prec)
			return
		}
	}
	args := make([]argument, len(values))
	_, typed := head.(*core.Global)
	if !typed {
		typ := p.typeOf(head)
		typed, p.untyped = typ != nil, p.untyped || typ == nil
		tele.OverValue(typ)
	}
	for i, v := range slices.Clone(values) {
		args[i] = argument{value: v, shown: true}
		if !typed {
			continue
		}
		pi := tele.Next(p.m)
		if typed = pi != nil; typed {
			args[i] = argument{v, nil, pi.Name, pi.Implicit, !pi.Implicit || p.Explicit, pi.Dom == core.Term(core.LevelType), false}
			p.Omitted = p.Omitted || pi.Implicit
			if p.typing {
				args[i].typ = tele.Domain(p.m)
			}
			if x, ok := p.m.Peel(v).(*core.Var); ok && i < unseen && int(x.Depth) == i {
				args[i].shown = false
			} else if pi.Implicit && p.Instances != nil && p.isInstance(tele.Domain(p.m)) {
				_, variable := p.view(v).(*core.Var)
				found := p.found(v, tele.Domain(p.m))
				args[i].shown, args[i].blank = p.Explicit || !found, found && !variable
			}
			tele.Push(v)
		}
	}
	if g, ok := head.(*core.Global); ok && !p.Explicit {
		if p.literalCall(g.Name, args, prec) {
			return
		}
		if shown := visible(args); len(shown) == 1 && !shown[0].implicit && syntax.IsOperator(name) && name != "-" && standsFirst(g) {
			p.prefix(name, shown[0], prec)
			return
		}
	}
	if name != "" {
		p.applied(name, append(leading, args...), prec)
		return
	}
	if len(visible(args)) == 0 {
		p.value(head, prec)
		return
	}
	p.bracket(application, prec, func() {
		p.inferable(head, application)
		p.arguments(args)
	})
}

func (p *Printer) equation(args []core.Value, prec int) {
	p.Omitted = true
	p.bracket(equality, prec, func() {
		if p.Explicit || p.numeric(args[1], numericDepth) && p.numeric(args[2], numericDepth) {
			p.annotated(args[1], args[0])
		} else {
			p.typed(args[1], args[0], equality+1)
		}
		p.write(" = ")
		p.typed(args[2], args[0], equality+1)
	})
}

func visible(args []argument) []argument {
	return slices.DeleteFunc(slices.Clone(args), func(a argument) bool { return !a.shown })
}

// applied writes a name with its arguments, infix if it is an operator with two.
func (p *Printer) applied(name string, args []argument, prec int) {
	shown := visible(args)
	switch {
	case len(shown) == 0:
		p.write(Bracketed(name))
	case len(shown) == 2 && !shown[0].implicit && !shown[1].implicit && syntax.IsOperator(name):
		assoc, level := p.names.Fixity(name)
		p.bracket(level, prec, func() {
			p.operand(shown[0], name, level, assoc == syntax.Left)
			p.write(" ", name, " ")
			p.operand(shown[1], name, level, assoc == syntax.Right)
		})
	default:
		p.bracket(application, prec, func() {
			p.write(Bracketed(name))
			p.arguments(args)
		})
	}
}

// operand leaves out the brackets on the side that op associates to, if the operator there agrees.
func (p *Printer) operand(a argument, op string, level int, associates bool) {
	v := p.view(a.value)
	inner := ""
	if con, ok := v.(*core.ConVal); ok {
		inner = con.Con.Name
	} else if head, _ := core.Spine(v); head != core.Value(core.Eq) {
		if g, ok := head.(*core.Global); ok {
			inner = g.Name
		} else if f, ok := p.m.Peel(head).(*core.Field); ok {
			inner, _ = p.fieldAsName(f)
		}
	}
	outerAssoc, _ := p.names.Fixity(op)
	if assoc, _ := p.names.Fixity(inner); !associates || inner == "" || assoc != outerAssoc {
		level++
	}
	p.typed(v, a.typ, level)
}

func (p *Printer) arguments(args []argument) {
	skipped, blanks := false, 0
	for i, a := range args {
		if !a.shown {
			skipped = true
			if a.implicit {
				blanks++
			}
			continue
		}
		if a.implicit && skipped && a.name == "_" { // it can be given by its position alone
			p.write(strings.Repeat(" {_}", blanks))
			skipped = false
		}
		blanks = 0
		p.write(" ")
		write := func(v core.Value, prec int) { p.typed(v, a.typ, prec) }
		if a.level {
			write = p.level
		} else if a.blank {
			write = func(core.Value, int) { p.write("_") }
		}
		if !a.implicit {
			skipped = false
			if _, sort := p.view(a.value).(*core.SortVal); sort && i < len(args)-1 {
				p.bracket(loosest, atom, func() { write(a.value, loosest) }) // Set 2 would be one atom
			} else {
				write(a.value, atom)
			}
			continue
		}
		p.write("{")
		if skipped {
			p.write(Bracketed(a.name), " := ")
		}
		write(a.value, loosest)
		p.write("}")
	}
}

func constructorArgs(con *core.Constructor, fields []core.Value) []argument {
	args := make([]argument, len(fields))
	t := con.Type
	for i, field := range fields {
		pi := t.(*core.Pi)
		args[i], t = argument{value: field, name: pi.Name, implicit: pi.Implicit, shown: !pi.Implicit}, pi.Cod
	}
	return args
}

// determines reports whether unifying with t is sure to give the variable x its value.
func determines(t core.Term, x core.Index) bool {
	in := func(part core.Term) bool { return determines(part, x) }
	switch t := t.(type) {
	case core.Index:
		return t == x
	case *core.Num:
		return in(t.Base)
	case *core.Con:
		return slices.ContainsFunc(t.Fields, in)
	case *core.App:
		g, ok := t.Fun.(*core.Global)
		return ok && g.Kind == core.Datatype && slices.ContainsFunc(t.Args, in)
	}
	return false
}

// fields decides which fields of a constructor to show. One that the type of the whole
// determines is never needed. Parameters are no fields, and come from the type too.
func (p *Printer) fields(v *core.ConVal) []argument {
	args := constructorArgs(v.Con, v.Fields)
	result := v.Con.Type
	for range args {
		result = result.(*core.Pi).Cod
	}
	for i := range args {
		if args[i].implicit && !determines(result, core.Index(len(args)-1-i)) {
			args[i].shown, p.Omitted = p.Explicit, true
		}
	}
	return args
}

func (p *Printer) constructor(v *core.ConVal, typ core.Value, prec int) {
	if p.literal(v, prec) || !p.Qualified && (p.list(v, typ) || p.tuple(v, typ)) {
		return
	}
	args := p.fields(v)
	p.typeFields(v.Con, args, typ)
	if v.Con.Data.Params > 0 { // so that an implicit field is given by name
		args = slices.Insert(args, 0, argument{implicit: true})
	}
	p.applied(p.names.Constructor(v.Con, p.Qualified || p.taken[v.Con.Name]), args, prec)
}

// elements returns the elements of a chain of :: that ends in [].
func (p *Printer) elements(v core.Value) (elems []core.Value, ok bool) {
	for {
		p.m.Tick()
		con, ok := p.view(v).(*core.ConVal)
		if !ok || con.Con.Name != "::" && con.Con.Name != "[]" {
			return nil, false
		}
		shown := visible(p.fields(con))
		if con.Con.Name == "[]" {
			return elems, len(shown) == 0
		}
		if len(shown) != 2 || shown[0].implicit || shown[1].implicit {
			return nil, false
		}
		elems, v = append(elems, shown[0].value), shown[1].value
	}
}

func (p *Printer) list(v *core.ConVal, typ core.Value) bool {
	if p.inOpenList == v {
		p.inOpenList = p.tail(v)
		return false
	}
	elems, ok := p.elements(v)
	if !ok || p.names.Constructor(v.Con, false) != v.Con.Name {
		p.inOpenList = p.tail(v)
		return false
	}
	p.sequence("[", elems, p.cellTypes(v, typ, len(elems)), "]")
	return true
}

// tail returns the next cell of a list, which is no literal if this one is none.
func (p *Printer) tail(v *core.ConVal) *core.ConVal {
	if v.Con.Name != "::" || len(v.Fields) == 0 {
		return p.inOpenList
	}
	next, _ := p.view(v.Fields[len(v.Fields)-1]).(*core.ConVal)
	return next
}

// IsPair reports whether a constructor is written as a tuple.
func IsPair(con *core.Constructor) bool {
	data := con.Data
	return data.Record && con.Fields == 2 && (data.Name == "Pair" || data.Name == "Sigma")
}

func (p *Printer) tuple(v *core.ConVal, typ core.Value) bool {
	if !IsPair(v.Con) {
		return false
	}
	first, elems := v, v.Fields[:1:1]
	for {
		next, ok := p.view(v.Fields[1]).(*core.ConVal)
		if !ok || !IsPair(next.Con) {
			break
		}
		v, elems = next, append(elems, next.Fields[0])
	}
	p.sequence("(", append(elems, v.Fields[1]), p.cellTypes(first, typ, len(elems)), ")")
	return true
}

func (p *Printer) sequence(left string, elems, types []core.Value, right string) {
	p.write(left)
	for i, elem := range elems {
		if i > 0 {
			p.write(", ")
		}
		full := p.full()
		if i < len(types) {
			p.want = types[i]
		}
		if p.value(elem, loosest); full {
			break
		}
	}
	p.write(right)
}
