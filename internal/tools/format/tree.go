package format

import "delc/internal/syntax"

// Each method here takes exactly the tokens of its node. Those for terms return the term's head.

// block takes n items in braces, each a group, and the semicolons between them.
func (p *plan) block(n int, s style, item func(int)) head {
	brace := head(p.next)
	p.take(1)
	if n == 0 {
		p.split(fixed, 0).closer = true
		p.attach()
		return 0
	}
	for i := range n {
		p.split(s, 2).blank = i > 0
		outer := p.open()
		item(i)
		p.shut(outer)
		p.takeIf(";")
	}
	p.split(s, 0).closer = true
	p.take(1)
	return brace
}

// body takes a term that moves to a line of its own if it does not fit.
func (p *plan) body(x syntax.Expr) head {
	g := p.split(hang, 2)
	return p.end(g, p.expr(x))
}

// definition takes the body after a signature. It shares no line with a signature of several lines,
// at whose end it would be hard to find.
func (p *plan) definition(x syntax.Expr) {
	g := p.split(fill, 2)
	p.end(g, p.expr(x))
}

func (p *plan) filledBinders(binders []syntax.Binder, indent int8) {
	for _, b := range binders {
		g := p.split(fill, indent)
		p.binder(b)
		p.end(g, 0)
	}
}

func (p *plan) binder(b syntax.Binder) {
	var form syntax.BinderForm
	if b.Form != nil {
		form = *b.Form
	}
	if b.Type == nil && form.Pattern != nil {
		p.expr(form.Pattern)
		return
	} else if b.Type == nil && !b.Implicit {
		p.word(b.End)
		return
	}
	defer p.shut(p.open())
	p.take(1)
	if p.tight(); form.Label.Name != "" {
		p.word(form.Label.End)
		p.take(1)
	}
	if form.Pattern != nil {
		p.expr(form.Pattern)
	} else {
		p.word(b.Names[0].End)
	}
	for _, name := range b.Names[1:] {
		p.filledName(name, 2)
	}
	if b.Type != nil {
		p.take(1)
		p.expr(b.Type)
	}
	p.attach()
}

func (p *plan) expr(x syntax.Expr) (h head) {
	outer := p.open()
	switch x := x.(type) {
	case *syntax.Dot:
		p.expr(x.X)
		p.attachUpTo(x.End)
	case *syntax.Set:
		if p.take(1); x.Level != nil {
			p.expr(x.Level)
		}
	case *syntax.Pi, *syntax.Arrow:
		p.functionType(x)
	case *syntax.Lambda:
		p.take(1)
		p.tight()
		p.binder(x.Binders[0])
		h = p.function(x.Binders[1:], x.Body)
	case *syntax.Fix:
		p.take(1)
		p.word(x.Name.End)
		h = p.function(x.Binders, x.Body)
	case *syntax.App:
		h = p.application(x)
	case *syntax.Ops:
		h = p.equation(x)
	case *syntax.Neg:
		// An operator, or a goal, would join this sign into one operator.
		if p.take(1); !syntax.IsOperator(p.peek()) && p.peek()[0] != '?' {
			p.tight()
		}
		p.expr(x.X)
	case *syntax.Prefix:
		p.word(x.Op.End)
		h = p.expr(x.X)
	case *syntax.Quantifier:
		p.word(x.Op.End)
		p.binder(x.Binders[0])
		h = p.function(x.Binders[1:], x.Body)
	case *syntax.By:
		h = p.solver(x)
	case *syntax.ElimFunc:
		p.take(1)
		h = p.branches(x.Branches)
	case *syntax.Ann:
		p.expr(x.X)
		g := p.split(hang, 2)
		p.take(1)
		p.expr(x.Type)
		p.end(g, 0)
	case *syntax.Paren:
		h = p.bracketed(x.X)
	case *syntax.Tuple:
		h = p.bracketed(x.Elems...)
	case *syntax.List:
		h = p.list(x.Elems)
	case *syntax.Replicate:
		p.bracketed(x.Elem, x.Count)
	case *syntax.Elim:
		h = p.elim(x)
	case *syntax.Calc:
		h = p.calc(x)
	case *syntax.RecordLit:
		h = p.record(x)
	case *syntax.If:
		p.conditional(x)
	case *syntax.Let, *syntax.LetPattern, *syntax.Rewrite, *syntax.OpenIn:
		p.sequence(x)
	default:
		p.word(x.Span().End)
	}
	p.shut(outer)
	return h
}

// functionType takes a whole chain of arrows, so that it is filled as one.
func (p *plan) functionType(x syntax.Expr) {
	g := &gap{} // nothing is decided before the first part
	for {
		switch t := x.(type) {
		case *syntax.Arrow:
			p.expr(t.From)
			x = t.To
		case *syntax.Pi:
			p.binder(t.Binders[0])
			for _, b := range t.Binders[1:] {
				p.end(g, 0)
				g = p.split(fill, 2)
				p.binder(b)
			}
			x = t.Body
		default:
			p.expr(x)
			p.end(g, 0)
			return
		}
		p.end(g, 0)
		p.take(1)
		g = p.split(fill, 2)
	}
}

func (p *plan) function(binders []syntax.Binder, body syntax.Expr) head {
	p.filledBinders(binders, 4)
	dot := head(p.next)
	p.attach()
	p.body(body)
	return dot
}

func (p *plan) application(x *syntax.App) (h head) {
	p.expr(x.Fun)
	for i, a := range x.Args {
		g := p.split(fill, 2)
		if a.Implicit {
			p.take(1)
			if p.tight(); a.Name.Name != "" {
				p.word(a.Name.End)
				p.take(1)
			}
		}
		if last := p.expr(a.X); i == len(x.Args)-1 {
			h = last
		}
		if a.Implicit {
			p.attach()
		}
		p.end(g, h)
	}
	return h
}

// equation takes a chain of operators, which breaks at "=" sooner than elsewhere.
func (p *plan) equation(x *syntax.Ops) (h head) {
	g := &gap{}
	for i := 0; i < len(x.Operands); {
		outer := p.open()
		h = p.expr(x.Operands[i])
		for i++; i < len(x.Operands) && x.Ops[i-1].Name != "="; i++ {
			before := p.split(fill, 2)
			p.word(x.Ops[i-1].End)
			h = p.end(before, p.expr(x.Operands[i]))
		}
		p.shut(outer)
		if p.end(g, h); i < len(x.Operands) {
			g = p.split(fill, 2)
			p.take(1)
		}
	}
	return h
}

// separated takes terms and the commas between them.
func (p *plan) separated(xs []syntax.Expr, indent int8) head {
	h := p.expr(xs[0])
	for _, x := range xs[1:] {
		p.attach()
		g := p.split(fill, indent)
		p.expr(x)
		h = p.end(g, 0)
	}
	return h
}

func (p *plan) bracketed(xs ...syntax.Expr) head {
	p.take(1)
	p.tight()
	h := p.separated(xs, 1)
	p.attach()
	return h
}

func (p *plan) list(elems []syntax.Expr) (h head) {
	if p.take(1); elems != nil {
		h = head(p.next - 1)
		p.split(together, 2).tight = true
		p.separated(elems, 2)
		p.split(together, 0).closer = true
	}
	p.attach()
	return h
}

func (p *plan) elim(x *syntax.Elim) head {
	p.take(1)
	p.separated(x.Scrutinees, 4)
	if x.With.Name != "" {
		p.take(1)
		p.names(append([]syntax.Ident{x.With}, x.MoreWith...))
	}
	return p.branches(x.Branches)
}

// names takes names and the commas between them.
func (p *plan) names(names []syntax.Ident) {
	p.word(names[0].End)
	for _, name := range names[1:] {
		p.attach()
		p.filledName(name, 4)
	}
}

func (p *plan) solver(x *syntax.By) head {
	p.take(2)
	for _, name := range x.On {
		p.expr(name)
	}
	if p.tokens[p.next-1].End == x.End {
		return 0
	}
	return p.list(x.Given)
}

func (p *plan) branches(branches []syntax.Branch) head {
	s := together
	for _, b := range branches {
		// Cases within cases are hard to tell apart on one line.
		if inner, ok := b.Body.(*syntax.Elim); ok && len(inner.Branches) > 1 && len(branches) > 1 {
			s = always
		}
	}
	return p.block(len(branches), s, func(i int) {
		p.separated(branches[i].Patterns, 4)
		p.take(1)
		p.body(branches[i].Body)
	})
}

func (p *plan) calc(x *syntax.Calc) head {
	p.take(1)
	p.expr(x.From)
	s := together
	if len(x.Steps) > 1 {
		s = always
	}
	return p.block(len(x.Steps), s, func(i int) {
		p.word(x.Steps[i].Rel.End)
		if p.expr(x.Steps[i].To); x.Steps[i].Proof != nil {
			g := p.split(fill, 2)
			p.take(1)
			p.end(g, p.expr(x.Steps[i].Proof))
		}
	})
}

func (p *plan) record(x *syntax.RecordLit) head {
	if p.take(1); x.Base != nil {
		p.expr(x.Base)
	}
	return p.block(len(x.Fields), together, func(i int) {
		p.word(x.Fields[i].Name.End)
		p.take(1)
		p.body(x.Fields[i].X)
	})
}

// conditional takes a whole chain of "else if", so that its arms line up.
func (p *plan) conditional(x *syntax.If) {
	outer := p.open()
	for {
		p.take(1)
		p.expr(x.Cond)
		p.take(1)
		p.body(x.Then)
		p.shut(outer)
		p.split(together, 0)
		p.open()
		p.take(1)
		next, ok := x.Else.(*syntax.If)
		if !ok {
			break
		}
		x = next
	}
	p.body(x.Else)
	p.shut(outer)
}

// sequence takes a whole chain of let, rewrite and import, so that its steps line up.
func (p *plan) sequence(x syntax.Expr) {
	for {
		outer := p.open()
		switch step := x.(type) {
		case *syntax.Let:
			p.signature(step.Name, step.Params, step.Type)
			p.take(1)
			p.definition(step.Value)
			x = step.Body
		case *syntax.LetPattern:
			p.take(1)
			p.expr(step.Pattern)
			p.take(1)
			p.body(step.Value)
			x = step.Body
		case *syntax.Rewrite:
			p.take(1)
			if p.separated(append([]syntax.Expr{step.Proof}, step.More...), 4); step.With != nil {
				g := p.split(fill, 4)
				p.take(1)
				p.names(step.With)
				p.end(g, 0)
			}
			x = step.Body
		case *syntax.OpenIn:
			p.openRecord(step.Open)
			x = step.Body
		default:
			p.expr(x)
			p.shut(outer)
			return
		}
		p.take(1)
		p.shut(outer)
		p.split(together, 0).blank = true
	}
}
