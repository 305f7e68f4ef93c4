package pretty

import (
	"delc/internal/core"
)

// Values do not say which arguments are implicit: the type of the function does. Lambdas and
// patterns do not record the types of their variables, so those are passed down from outside.
// That is done only in a second pass, once such a variable has been seen to be applied.
// Throughout this file, a nil type is one that is not known.

// typeSteps bounds the computation of any one type.
const typeSteps = 10_000

// typed writes v, whose type is typ.
func (p *Printer) typed(v, typ core.Value, prec int) {
	p.want = typ
	p.value(v, prec)
}

func (p *Printer) force(typ core.Value) (forced core.Value) {
	if typ != nil {
		p.m.Within(typeSteps, func() { forced = p.m.Force(typ) })
	}
	return forced
}

// under returns the type of the argument of a function type, and that of its result at x.
func (p *Printer) under(typ, x core.Value) (dom, cod core.Value) {
	if pi, ok := p.force(typ).(*core.PiVal); ok {
		return p.m.Eval(pi.Pi.Dom, pi.Env), p.m.Under(pi.Pi.Cod, pi.Env, x)
	}
	return nil, nil
}

// parameters returns those of typ, if it is the datatype of con.
func (p *Printer) parameters(con *core.Constructor, typ core.Value) ([]core.Value, bool) {
	if con.Data.Params == 0 {
		return nil, true
	}
	head, args := core.Spine(p.force(typ))
	if head != core.Value(con.Data) || len(args) < con.Data.Params {
		return nil, false
	}
	return args[:con.Data.Params], true
}

// typeFields gives their types to the fields of a constructor whose result has type typ.
func (p *Printer) typeFields(con *core.Constructor, args []argument, typ core.Value) {
	if !p.typing {
		return
	}
	params, ok := p.parameters(con, typ)
	if !ok {
		return
	}
	var tele core.Telescope
	tele.Over(con.Type, nil, params)
	for i := range args {
		tele.Next(p.m)
		args[i].typ = tele.Domain(p.m)
		tele.Push(args[i].value)
	}
}

// cellTypes returns the types of the first n heads in a chain of cells or pairs, and then that of the rest.
func (p *Printer) cellTypes(v *core.ConVal, typ core.Value, n int) (types []core.Value) {
	if !p.typing {
		return nil
	}
	for range n {
		args := constructorArgs(v.Con, v.Fields)
		p.typeFields(v.Con, args, typ)
		rest := args[len(args)-1]
		types, typ = append(types, args[max(0, len(args)-2)].typ), rest.typ
		if v, _ = p.view(rest.value).(*core.ConVal); v == nil {
			break
		}
	}
	return append(types, typ)
}

// typeOf returns the type of a stuck value.
func (p *Printer) typeOf(v core.Value) core.Value {
	switch v := p.m.Peel(v).(type) {
	case *core.Var:
		return v.Type
	case *core.Global:
		if v.Type != nil {
			return p.m.Eval(v.Type, nil)
		}
	case *core.Call:
		typ := p.typeOf(v.Head)
		for _, arg := range v.Args {
			_, typ = p.under(typ, arg)
		}
		return typ
	case *core.Field:
		if params, ok := p.parameters(v.Con, p.typeOf(v.Of)); ok {
			return p.m.FieldType(v.Of, v.Con, params, v.Field)
		}
	case *core.Case, *core.FixVal:
		if p.TypeOf != nil {
			return p.TypeOf(v)
		}
	}
	return nil
}
