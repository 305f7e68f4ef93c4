package pretty

import (
	"slices"

	"delc/internal/core"
)

// dependent reports whether a function type must name its argument.
func (p *Printer) dependent(pi *core.Pi) bool {
	if pi.Implicit || pi.Name == "" {
		return pi.Implicit
	}
	if _, known := p.mentioned[pi]; !known {
		p.survey(pi)
	}
	return p.mentioned[pi]
}

// survey finds which binders of a chain are mentioned, in one pass, so that a long chain costs its length.
func (p *Printer) survey(first *core.Pi) {
	if p.mentioned == nil {
		p.mentioned = map[*core.Pi]bool{}
	}
	var chain []*core.Pi
	note := func(t core.Term) {
		for _, i := range p.m.Free(t) {
			if int(i) < len(chain) {
				p.mentioned[chain[len(chain)-1-int(i)]] = true
			}
		}
	}
	var rest core.Term = first
	for pi, ok := first, true; ok; pi, ok = rest.(*core.Pi) {
		note(pi.Dom)
		p.mentioned[pi], chain, rest = false, append(chain, pi), pi.Cod
	}
	note(rest)
}

func (p *Printer) pi(v *core.PiVal) {
	m := p.m
	var bound []core.Value
	var blanks []blank
	defer func() { p.nameBlanks(blanks); p.unbind(bound...) }()
	open := false // binders have been written, and the arrow after them has not
	for {
		pi, dom := v.Pi, m.Eval(v.Pi.Dom, v.Env)
		x := &core.Var{Name: pi.Name, Type: dom, Depth: -1}
		rest := p.view(m.Under(pi.Cod, v.Env, x))
		next, _ := rest.(*core.PiVal)
		if p.dependent(pi) {
			left, right := "(", ")"
			if pi.Implicit {
				left, right = "{", "}"
			}
			instance := p.isInstance(dom)
			if p.write(left); instance && pi.Name == "_" {
				blanks = append(blanks, blank{x, len(p.out)})
				p.write("_")
			} else {
				p.write(Bracketed(p.NameOf(x)))
			}
			bound = append(bound, x)
			for !instance && next != nil && next.Pi.Implicit == pi.Implicit && p.dependent(next.Pi) && !p.full() &&
				p.alike(dom, m.Eval(next.Pi.Dom, next.Env)) {
				x = &core.Var{Name: next.Pi.Name, Type: dom, Depth: -1}
				p.write(" ", Bracketed(p.NameOf(x)))
				bound = append(bound, x)
				rest = p.view(m.Under(next.Pi.Cod, next.Env, x))
				next, _ = rest.(*core.PiVal)
			}
			p.write(" : ")
			p.value(dom, loosest)
			p.write(right, " ")
			open = next != nil && p.dependent(next.Pi) && !p.full()
		} else {
			p.value(dom, operand)
			p.write(" ")
		}
		if p.noteInstance(x) && !p.dependent(pi) {
			bound = append(bound, x)
		}
		if !open {
			p.write("-> ")
		}
		if open = false; next == nil || p.full() {
			p.value(rest, loosest)
			return
		}
		v = next
	}
}

// alike reports whether two values are equal without much computation.
func (p *Printer) alike(a, b core.Value) (equal bool) {
	p.m.Within(50, func() { equal = p.m.Conv(a, b) })
	return equal
}

// lambdas binds the leading lambdas of v, and returns their variables, and the body with its type.
func (p *Printer) lambdas(v, typ core.Value) (vars []core.Value, implicit []bool, body, bodyType core.Value) {
	for {
		v = p.view(v)
		c, ok := v.(*core.Closure)
		if !ok {
			return vars, implicit, v, typ
		}
		x := core.Fresh(c.Lam.Name)
		x.Type, typ = p.under(typ, x)
		p.noteInstance(x)
		vars, implicit = append(vars, x), append(implicit, c.Lam.Implicit)
		v = p.m.Under(c.Lam.Body, c.Env, x)
	}
}

func (p *Printer) binders(vars []core.Value, implicit []bool) {
	for i, x := range vars {
		if i > 0 {
			p.write(" ")
		}
		if name := Bracketed(p.NameOf(x.(*core.Var))); implicit[i] {
			p.write("{", name, "}")
		} else {
			p.write(name)
		}
	}
	p.write(". ")
}

func (p *Printer) lambda(v *core.Closure, typ core.Value, prec int) {
	vars, implicit, body, typ := p.lambdas(v, typ)
	// The elaborator writes a bare constructor as a function; show it as it was written.
	if !slices.Contains(implicit, true) {
		switch body := body.(type) {
		case *core.NumVal:
			if len(vars) == 1 && body.Base == vars[0] && body.N.Cmp(core.Small(1)) == 0 {
				p.write("suc")
				return
			}
		case *core.ConVal:
			if slices.Equal(body.Fields, vars) && v.Lam.Name == "" {
				p.write(Bracketed(p.names.Constructor(body.Con, p.Qualified)))
				return
			}
		}
	}
	p.bracket(loosest, prec, func() {
		p.write(`\`)
		p.binders(vars, implicit)
		p.typed(body, typ, loosest)
	})
	p.unbind(vars...)
}

// folded runs f without computing, since a recursive function would unfold itself for ever there.
func (p *Printer) folded(f func()) {
	normal := p.Normal
	p.Normal = false
	f()
	p.Normal = normal
}

// definedAs returns the call of the definition whose whole body is this fix, or nil.
func definedAs(v *core.FixVal) core.Value {
	owner := v.Fix.Owner
	if owner == nil || owner.Kind != core.Definition || v.Env.Len() != owner.Arity+1 {
		return nil
	}
	body, args := owner.Body, make([]core.Value, owner.Arity)
	for i := range args {
		body, args[i] = body.(*core.Lam).Body, v.Env.At(core.Index(owner.Arity-i))
	}
	if body != core.Term(v.Fix) {
		return nil
	}
	return core.Apply(owner, args...)
}

// namedFix returns a name for a fix: the definition that it is, or the variable of its let rec.
func (p *Printer) namedFix(v *core.FixVal) core.Value {
	for x := range p.vars {
		if x.Def != nil && x.Name == v.Fix.Name && p.m.Peel(x.Def) == core.Value(v) {
			return x
		}
	}
	return definedAs(v)
}

func (p *Printer) fix(v *core.FixVal, typ core.Value, prec int) {
	if named := p.namedFix(v); named != nil {
		head, args := core.Spine(named)
		p.call(head, args, prec)
		return
	}
	p.folded(func() {
		self := core.Fresh(v.Fix.Name)
		if self.Type = typ; typ == nil && p.typing {
			self.Type = p.typeOf(v)
		}
		vars, implicit, body, typ := p.lambdas(p.m.Under(v.Fix.Body, v.Env.Drop(1), self), self.Type)
		vars, implicit = append([]core.Value{self}, vars...), append([]bool{false}, implicit...)
		p.bracket(loosest, prec, func() {
			p.write("fix ")
			p.binders(vars, implicit)
			p.typed(body, typ, loosest)
		})
		p.unbind(vars...)
	})
}
