package pretty

import (
	"slices"

	"delc/internal/core"
)

// What the user does not write is not printed either: an instance that a search would find, and the record of a
// field that is a name by itself. Any other instance is shown, since it is then what the reader needs to see.

// Instances is what the printer needs to know of classes.
type Instances interface {
	// IsClass reports whether a type is a class, or a function into one.
	IsClass(typ core.Value) bool
	// Finds reports whether a search for typ gives v, where the printer has bound some further variables.
	Finds(v, typ core.Value, bound []*core.Var) bool
}

// isInstance reports whether typ, which may be nil, is a class.
func (p *Printer) isInstance(typ core.Value) bool {
	return typ != nil && p.Instances != nil && p.Instances.IsClass(typ)
}

// found reports whether the instance v goes without saying.
func (p *Printer) found(v, typ core.Value) bool {
	if p.Instances == nil || typ == nil {
		return false
	}
	return p.Instances.Finds(v, typ, p.instances)
}

// noteInstance has x, which the printer has just bound, count in searches until it is unbound.
func (p *Printer) noteInstance(x *core.Var) bool {
	is := p.isInstance(x.Type)
	if is {
		p.instances = append(p.instances, x)
	}
	return is
}

// fieldAsName returns the name by which a field can be written without its record, or "";
// and the implicit arguments that then stand for the record.
func (p *Printer) fieldAsName(f *core.Field) (name string, implicit []argument) {
	if p.Imported != nil && !p.Explicit {
		if name = p.Imported(f); name != "" && !p.taken[name] {
			return name, nil
		}
	}
	if name = p.names.Method(f.Con, f.Field); name == "" || p.taken[name] || p.Explicit && !p.ofNameless(f) {
		return "", nil
	}
	typ := p.typeOf(f.Of)
	if !p.found(f.Of, typ) {
		return "", nil
	}
	p.Omitted = true
	params, _ := p.parameters(f.Con, typ)
	field, binder := f.Con.Type, f.Con.Data.Type
	for range f.Field {
		field = field.(*core.Pi).Cod
	}
	for i, v := range params {
		pi := binder.(*core.Pi)
		// Nothing infers a parameter that the type of the field does not mention, as in size {Bool}.
		mentioned := slices.Contains(p.m.Free(field.(*core.Pi).Dom), core.Index(f.Field+len(params)-1-i))
		implicit, binder = append(implicit, argument{value: v, name: pi.Name, implicit: true,
			shown: p.Explicit || !mentioned && !pi.Implicit && !p.speaksOfFields(field, f.Field), level: pi.Dom == core.Term(core.LevelType)}), pi.Cod
	}
	return name, append(implicit, argument{name: "self", implicit: true})
}

// speaksOfFields reports whether the type of a field mentions one of the n before it.
func (p *Printer) speaksOfFields(field core.Term, n int) bool {
	return slices.ContainsFunc(p.m.Free(field.(*core.Pi).Dom), func(i core.Index) bool { return int(i) < n })
}

// nameless writes an instance that has no name: as a blank if a search fills that, and otherwise by its value.
func (p *Printer) nameless(g *core.Global, args []core.Value, prec int) {
	v := p.m.Eval(g, nil)
	if len(args) > 0 {
		v = core.Apply(g, slices.Clone(args)...)
	}
	if next := p.m.Step(v); next != v && !p.found(v, p.typeOf(v)) {
		p.value(next, prec)
	} else {
		p.write("_")
	}
}

// ofNameless reports whether a field is one of an instance that has no name, at any depth.
func (p *Printer) ofNameless(f *core.Field) bool {
	head, _ := core.Spine(p.view(f.Of))
	switch head := p.m.Peel(head).(type) {
	case *core.Field:
		return p.ofNameless(head)
	case *core.Global:
		return head.Kind == core.Definition && p.names.Global(head, false) == "_"
	}
	return false
}

func (p *Printer) field(f *core.Field, prec int) {
	if name, implicit := p.fieldAsName(f); name != "" {
		p.applied(name, implicit, prec)
	} else if p.ofNameless(f) && p.m.Step(f) != core.Value(f) {
		p.value(p.m.Step(f), prec)
	} else {
		p.inferable(f.Of, atom)
		p.write(".", Bracketed(FieldName(f.Con, f.Field)))
	}
}

// blank is a binder `_` that has been written at an offset of the output.
type blank struct {
	x  *core.Var
	at int
}

// nameBlanks gives their names to those binders that have come to be mentioned after all.
func (p *Printer) nameBlanks(blanks []blank) {
	for _, b := range slices.Backward(blanks) {
		if name := p.vars[b.x]; name != "" {
			p.out = slices.Replace(p.out, b.at, b.at+1, []byte(name)...)
		}
	}
}

// prefix writes an operator before its one argument, as a binder if that is a function.
func (p *Printer) prefix(op string, a argument, prec int) {
	lambda, ok := p.view(a.value).(*core.Closure)
	if !ok || lambda.Lam.Implicit || lambda.Lam.Name == "" {
		_, level := p.names.Fixity(op)
		p.bracket(level, prec, func() { p.write(op, " "); p.typed(a.value, a.typ, level+1) })
		return
	}
	x := core.Fresh(lambda.Lam.Name)
	var typ core.Value
	x.Type, typ = p.under(a.typ, x)
	p.bracket(loosest, prec, func() {
		if p.untyped = true; x.Type == nil {
			p.write(op, " ", p.NameOf(x), ". ")
		} else {
			p.write(op, " (", p.NameOf(x), " : ")
			p.value(x.Type, loosest)
			p.write("). ")
		}
		p.typed(p.m.Under(lambda.Lam.Body, lambda.Env, x), typ, loosest)
	})
	p.unbind(x)
}

// standsFirst reports whether a global is written with just one explicit argument, so that it may stand before it.
func standsFirst(g *core.Global) bool {
	explicit := 0
	for pi, ok := g.Type.(*core.Pi); ok; pi, ok = pi.Cod.(*core.Pi) {
		if !pi.Implicit {
			explicit++
		}
	}
	return explicit == 1
}
