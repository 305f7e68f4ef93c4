package syntax

import "strings"

// This file parses operators: qualified ones, and those that stand first.

// atOperator reports whether an operator, "=" or a qualified operator comes next.
func (p *parser) atOperator() bool {
	return p.tok.kind == tOperator || p.tok.kind == tEquals || p.atQualifiedOperator()
}

func (p *parser) atQualifiedOperator() bool {
	return p.at(int(p.tok.end)) == '.' && p.endsInOperator()
}

// endsInOperator reports whether the dotted name that starts at the current token ends in an operator.
func (p *parser) endsInOperator() bool {
	t := p.tok
	if t.kind != tName && t.kind != tSet {
		return false
	}
	for t.kind.isWord() && p.at(int(t.end)) == '.' {
		l, start := lexer{text: p.text, pos: int(t.end) + 1}, t.end+1
		if t = l.scan(); t.start != start {
			return false
		}
	}
	return t.kind == tOperator
}

// operator takes what atOperator saw.
func (p *parser) operator() Ident {
	if !p.tok.kind.isWord() {
		return p.ident()
	}
	start := p.tok.start
	parts := []string{p.ident().Name}
	for p.prev.kind != tOperator {
		p.next()
		parts = append(parts, p.ident().Name)
		p.inRow(len(parts), "names")
	}
	return Ident{p.from(start), strings.Join(parts, ".")}
}

// SplitOperator returns the parts of "Data.Tree.++". The qualifier of a plain operator is "".
func SplitOperator(op string) (qualifier, name string) {
	i := strings.LastIndexByte(op, '.')
	return op[:max(i, 0)], op[i+1:]
}

// OperatorTerm returns the term that op names: (+), or M.(+).
func OperatorTerm(op *Ident) Expr {
	if strings.IndexByte(op.Name, '.') < 0 {
		return (*Name)(op)
	}
	var x Expr
	start := op.Start
	for part := range strings.SplitSeq(op.Name, ".") {
		// The source may spell a part in more bytes or fewer than NFC does.
		id := Ident{Loc{min(start, op.End), min(start+int32(len(part)), op.End)}, part}
		if start = id.End + 1; x == nil {
			x = (*Name)(&id)
		} else {
			x = &Dot{Loc{op.Start, id.End}, x, id}
		}
	}
	return x
}

// prefixed parses an operand that starts with an operator: -a, ¬ P or ∃ x. P.
// A quantifier's binders are first read as an application, since only the dot after them tells.
func (p *parser) prefixed() Expr {
	negation := p.source(p.tok) == "-"
	if !negation && p.tok.kind == tOperator && (!p.startsOperand(p.peek()) || p.foreignComment(p.tok) != "" && !p.isKnownOperator(p.tok)) {
		p.expected("a term")
	}
	p.deepen()
	op, outer := p.operator(), p.binding
	if !negation {
		p.binding = p.brackets + 1
	}
	x := p.operand()
	p.binding = outer
	p.chain--
	switch {
	case negation:
		return &Neg{p.from(op.Start), x}
	case p.tok.kind != tDot:
		return &Prefix{p.from(op.Start), op, x}
	}
	q := &Quantifier{Op: op, Binders: p.rereadAsBinders(x)}
	p.next()
	q.Body = p.body()
	q.Loc = p.from(op.Start)
	return q
}

func (p *parser) startsOperand(t token) bool {
	switch t.kind {
	case tLambda, tFix, tIf, tRewrite, tElim, tCalc, tOperator:
		return true
	case tLet:
		return p.hasIn(t)
	case tRecord, tImport:
		return !p.startsDeclaration(t)
	}
	return t.kind.startsAtom() || t.kind.isFault()
}

// endsBinders reports whether the current "." is that of a quantifier.
func (p *parser) endsBinders() bool {
	return p.binding == p.brackets+1 && p.peek().start != p.tok.end
}

func (p *parser) rereadAsBinders(row Expr) (binders []Binder) {
	for _, x := range spread(row) {
		b, inside := Binder{Loc: Loc(x.Span())}, []Expr{x}
		if paren, ok := x.(*Paren); ok {
			if ann, ok := paren.X.(*Ann); ok {
				inside, b.Type = spread(ann.X), ann.Type
			}
		}
		for _, part := range inside {
			switch part := part.(type) {
			case *Name:
				b.Names = append(b.Names, Ident(*part))
			case *Wild:
				b.Names = append(b.Names, Ident{part.Loc, "_"})
			}
		}
		if len(b.Names) < len(inside) {
			b = p.patternBinder(x)
		}
		binders = append(binders, b)
	}
	return binders
}

// spread returns the function and the arguments of an application that has no implicit one; or else x alone.
func spread(x Expr) []Expr {
	app, ok := x.(*App)
	if !ok {
		return []Expr{x}
	}
	parts := []Expr{app.Fun}
	for _, a := range app.Args {
		if a.Implicit {
			return []Expr{x}
		}
		parts = append(parts, a.X)
	}
	return parts
}

// Applied returns what a quantifier means: ∃ x y. P is (∃) (\x. (∃) (\y. P)).
func (q *Quantifier) Applied() Expr {
	x := q.Body
	for i := len(q.Binders) - 1; i >= 0; i-- {
		for b, j := q.Binders[i], len(q.Binders[i].Names)-1; j >= 0; j-- {
			b.Names = q.Binders[i].Names[j : j+1]
			fun := &Lambda{Loc{b.Start, q.End}, []Binder{b}, x}
			x = &App{q.Loc, OperatorTerm(&q.Op), []Arg{{X: fun}}}
		}
	}
	return x
}
