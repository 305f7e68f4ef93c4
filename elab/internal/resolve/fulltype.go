package resolve

import (
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/build"
	"delc/elab/scope"
	"delc/internal/core"
)

// AnySort is the domain of refl's type argument, which may be at any level.
var AnySort = &core.Global{Module: &core.Module{}, Name: "Set _", Kind: core.Axiom}

// FullType returns the closed type of a target. A datatype's parameters are implicit in it.
func (e *Resolver) FullType(t scope.Target) core.Term {
	if t.Con == nil {
		return t.Global.Type
	}
	if typ := e.fullTypes[t]; typ != nil {
		return typ
	}
	pis := make([]core.Pi, t.Global.Params)
	if t.Global == core.Eq {
		pis = []core.Pi{{Name: "A", Implicit: true, Dom: AnySort}, {Name: "x", Implicit: true, Dom: core.Index(0)}}
	} else {
		typ := t.Global.Type
		for i := range pis {
			pi := typ.(*core.Pi)
			pis[i], typ = core.Pi{Name: pi.Name, Implicit: true, Dom: pi.Dom}, pi.Cod
		}
	}
	result := t.Con.Type
	if t.Field > 0 {
		name := "r"
		if t.Method {
			name = "self"
		}
		result = &core.Pi{Name: name, Implicit: t.Method, Dom: meta.Apply(t.Global, build.Variables(t.Global.Params, 0)), Cod: projectedType(t.Con, t.Field-1)}
	}
	if e.fullTypes == nil {
		e.fullTypes = map[scope.Target]core.Term{}
	}
	e.fullTypes[t] = build.Chain(pis, result)
	return e.fullTypes[t]
}

// projectedType returns the type of a field, under the record's parameters and the record itself.
func projectedType(con *core.Constructor, field int) core.Term {
	pi := con.Type.(*core.Pi)
	for range field {
		pi = pi.Cod.(*core.Pi)
	}
	return core.Replace(pi.Dom, 0, func(t core.Term, depth int) core.Term {
		i, ok := t.(core.Index)
		switch outside := int(i) - depth; {
		case !ok || outside < 0:
			return nil
		case outside < field:
			return &core.Proj{Of: core.Index(depth), Con: con, Field: field - 1 - outside}
		}
		return i - core.Index(field) + 1
	})
}
