package pretty

import (
	"slices"

	"delc/internal/core"
)

// dependent reports whether a function type must name its argument.
func (p *Printer) dependent(pi *core.Pi) bool {
	return pi.Implicit || pi.Name != "" && slices.Contains(p.m.Free(pi.Cod), 0)
}

func (p *Printer) pi(v *core.PiVal) {
	m := p.m
	var bound []core.Value
	defer func() { p.unbind(bound...) }()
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
			p.write(left, Bracketed(p.NameOf(x)))
			bound = append(bound, x)
			for next != nil && next.Pi.Implicit == pi.Implicit && p.dependent(next.Pi) && !p.full() &&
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

// lambdas binds the leading lambdas of v, and returns their variables and the body.
func (p *Printer) lambdas(v core.Value) (vars []core.Value, implicit []bool, body core.Value) {
	for {
		v = p.view(v)
		c, ok := v.(*core.Closure)
		if !ok {
			return vars, implicit, v
		}
		x := core.Fresh(c.Lam.Name)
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

func (p *Printer) lambda(v *core.Closure, prec int) {
	vars, implicit, body := p.lambdas(v)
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
		p.value(body, loosest)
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

func (p *Printer) fix(v *core.FixVal, prec int) {
	if named := p.namedFix(v); named != nil {
		head, args := core.Spine(named)
		p.call(head, args, prec)
		return
	}
	p.folded(func() {
		self := core.Fresh(v.Fix.Name)
		vars, implicit, body := p.lambdas(p.m.Under(v.Fix.Body, v.Env.Drop(1), self))
		vars, implicit = append([]core.Value{self}, vars...), append([]bool{false}, implicit...)
		p.bracket(loosest, prec, func() {
			p.write("fix ")
			p.binders(vars, implicit)
			p.value(body, loosest)
		})
		p.unbind(vars...)
	})
}

// Conditional returns the tags of true and false, if those are the constructors of data.
func Conditional(data *core.Global) (yes, no int, ok bool) {
	if len(data.Cons) != 2 || data.Cons[0].Fields+data.Cons[1].Fields > 0 {
		return 0, 0, false
	}
	if data.Cons[1].Name == "true" {
		yes = 1
	}
	return yes, 1 - yes, data.Cons[yes].Name == "true" && data.Cons[1-yes].Name == "false"
}

func (p *Printer) elim(v *core.Case) {
	m, e := p.m, v.Elim
	if yes, no, ok := Conditional(e.Data); ok && e.Branches[0].Body != nil && e.Branches[1].Body != nil {
		p.write("if ")
		p.value(v.Scrut, operand)
		p.folded(func() {
			p.write(" then ")
			p.value(m.Eval(e.Branches[yes].Body, v.Env), operand)
			p.write(" else ")
			p.value(m.Eval(e.Branches[no].Body, v.Env), loosest)
		})
		return
	}
	p.write("elim ")
	explicit := p.Explicit
	p.Explicit = false // a brace here would open the block
	p.value(v.Scrut, operand)
	p.Explicit = explicit
	p.write(" {")
	separator := " "
	for k := range e.Branches {
		i, wide := k, e.Width.Cmp(core.Small(1)) > 0
		if wide {
			i = 1 - k
		}
		if e.Branches[i].Body == nil || p.full() {
			continue
		}
		p.write(separator)
		separator = " ; "
		fields := core.BranchVars(e, i)
		p.folded(func() {
			switch {
			case wide && i == 0:
				p.write("_")
			case e.Data != core.Nat:
				p.pattern(e.Data.Cons[i], fields, e.Branches[i].Body)
			case i == 0:
				p.write("0")
			default:
				p.value(core.Successors(e.Width, fields[0]), loosest)
			}
			p.write(" := ")
			p.value(m.Under(e.Branches[i].Body, v.Env, fields...), loosest)
		})
		p.unbind(fields...)
	}
	if separator != " " {
		p.write(" ")
	}
	p.write("}")
}

// pattern writes a constructor on variables, the implicit ones only if they may be needed.
func (p *Printer) pattern(con *core.Constructor, fields []core.Value, body core.Term) {
	args := constructorArgs(con, fields)
	for i := range args {
		used := slices.Contains(p.m.Free(body), core.Index(len(fields)-1-i))
		args[i].shown = !args[i].implicit || used && (p.Explicit || p.Limit == 0)
	}
	p.applied(con.Name, args, loosest)
}
