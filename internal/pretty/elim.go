package pretty

import (
	"slices"

	"delc/internal/core"
)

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

func (p *Printer) elim(v *core.Case, typ core.Value) {
	m, e := p.m, v.Elim
	if typ == nil && p.typing {
		typ = p.typeOf(v)
	}
	if yes, no, ok := Conditional(e.Data); ok && e.Branches[0].Body != nil && e.Branches[1].Body != nil {
		p.write("if ")
		p.inferable(v.Scrut, operand)
		p.folded(func() {
			p.write(" then ")
			p.typed(m.Eval(e.Branches[yes].Body, v.Env), typ, operand)
			p.write(" else ")
			p.typed(m.Eval(e.Branches[no].Body, v.Env), typ, loosest)
		})
		return
	}
	p.write("elim ")
	start := len(p.out)
	p.inferable(v.Scrut, operand)
	if hasBareBrace(p.out[start:]) {
		p.out = append(slices.Insert(p.out, start, '('), ')') // a brace would open the block
	}
	p.write(" {")
	separator := " "
	next := func() { p.write(separator); separator = " ; " }
	p.folded(func() {
		if e.Width.Cmp(core.Small(1)) > 0 {
			p.numerals(v, typ, next)
			return
		}
		for i, branch := range e.Branches {
			if branch.Body != nil && !p.full() {
				next()
				p.branch(v, i, typ)
			}
		}
	})
	if separator != " " {
		p.write(" ")
	}
	p.write("}")
}

// hasBareBrace reports whether text has a { outside all parentheses.
func hasBareBrace(text []byte) bool {
	depth := 0
	for _, c := range text {
		switch {
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == '{' && depth <= 0:
			return true
		}
	}
	return false
}

// numerals writes the chain of elims that large numerals in patterns compile to, as those numerals.
// Only numerals and a catch-all give such a chain, so every other branch in it is the catch-all.
func (p *Printer) numerals(v *core.Case, typ core.Value, next func()) {
	var other core.Value
	n, written := core.Natural{}, false
	for v != nil && !p.full() {
		e, env := v.Elim, v.Env
		if less := e.Branches[0].Body; less != nil && e.Width.Cmp(core.Small(1)) == 0 {
			next()
			p.write(n.String(), " := ")
			p.typed(p.m.Eval(less, env), typ, loosest)
			written = true
		} else if less != nil {
			other = p.m.Eval(less, env)
		}
		if n, v = n.Add(e.Width), nil; e.Branches[1].Body != nil {
			field := core.BranchVars(e, 1)[0]
			rest := p.m.Under(e.Branches[1].Body, env, field)
			if inner, ok := p.view(rest).(*core.Case); ok && p.m.Peel(inner.Scrut) == field {
				v = inner
			} else if other == nil {
				other = rest
			}
		}
	}
	for _, pattern := range []string{n.String(), "_"} {
		if other != nil && (pattern == "_" || !written) {
			next()
			p.write(pattern, " := ")
			p.typed(other, typ, loosest)
		}
	}
}

// inferable writes a term at a place where no type is expected. An elim or a fix may need to be given its own.
func (p *Printer) inferable(v core.Value, prec int) {
	v = p.view(v)
	_, isCase := v.(*core.Case)
	if fix, ok := v.(*core.FixVal); isCase || ok && p.namedFix(fix) == nil {
		if p.Omitted = true; p.Explicit {
			if typ := p.typeOf(v); typ != nil {
				p.annotated(v, typ)
				return
			}
		}
	}
	p.value(v, prec)
}

func (p *Printer) annotated(v, typ core.Value) {
	p.write("(")
	p.typed(v, typ, operand)
	p.write(" : ")
	p.value(typ, loosest)
	p.write(")")
}

// branch writes the i-th branch of a stuck elim. An implicit field is bound only if the body shows it.
func (p *Printer) branch(v *core.Case, i int, typ core.Value) {
	e, start := v.Elim, len(p.out)
	fields := core.BranchVars(e, i)
	defer p.unbind(fields...)
	args := constructorArgs(e.Data.Cons[i], fields)
	if p.typing {
		p.typeFields(e.Data.Cons[i], args, p.typeOf(v.Scrut))
		for _, a := range args {
			a.value.(*core.Var).Type = a.typ
		}
	}
	pattern := func() {
		if e.Data == core.Nat && i == 0 {
			p.write("0")
		} else {
			p.applied(e.Data.Cons[i].Name, args, loosest)
		}
	}
	pattern()
	end, hidden := len(p.out), false
	p.write(" := ")
	p.typed(p.m.Under(e.Branches[i].Body, v.Env, fields...), typ, loosest)
	for k, a := range args {
		if !a.shown && p.vars[a.value.(*core.Var)] != "" {
			args[k].shown, hidden = true, true
		}
	}
	if hidden {
		body := string(p.out[end:])
		p.out = p.out[:start]
		pattern()
		p.write(body)
	}
}
