package format

import "delc/internal/syntax"

// Each method here takes exactly the tokens of its import or declaration.

func (p *plan) file(f *syntax.File) {
	for _, imp := range f.Imports {
		p.split(always, 0).blank = true
		p.importLine(imp)
	}
	for _, d := range f.Decls {
		p.split(always, 0).blank = true
		p.decl(d)
	}
	p.split(always, 0).blank = true
}

func (p *plan) importLine(imp *syntax.Import) {
	defer p.shut(p.open())
	p.takeIf("public")
	p.take(1)
	p.word(imp.Module.End)
	if imp.As.Name != "" {
		p.take(1)
		p.word(imp.As.End)
	}
	p.selection(imp.Selection)
}

func (p *plan) openRecord(o *syntax.Open) {
	defer p.shut(p.open())
	p.take(1)
	p.expr(o.Record)
	p.selection(o.Selection)
}

func (p *plan) selection(s syntax.Selection) {
	if !s.Only && !s.Hiding {
		return
	}
	p.takeIf("hiding")
	p.take(1)
	p.tight()
	for i, name := range s.Names {
		g := &gap{}
		if i > 0 {
			p.attach()
			g = p.split(fill, 2)
		}
		if p.word(name.End); p.peek() == "as" {
			p.take(1)
			p.word(s.Renames[i].End)
		}
		p.end(g, 0)
	}
	p.attach()
}

func (p *plan) filledName(name syntax.Ident, indent int8) {
	g := p.split(fill, indent)
	p.word(name.End)
	p.end(g, 0)
}

func (p *plan) decl(d syntax.Decl) {
	defer p.shut(p.open())
	for p.peek() == "private" || p.peek()[0] == '@' {
		p.take(1)
	}
	switch d := d.(type) {
	case *syntax.MarkList:
		p.list(d.Names)
	case *syntax.Variables:
		p.take(1)
		p.filledBinders(d.Binders, 4)
	case *syntax.Block:
		p.variableBlock(d)
	case *syntax.Def:
		p.signature(d.Name, d.Params, d.Type)
		if d.Body != nil {
			p.take(1)
			p.definition(d.Body)
		}
	case *syntax.Data:
		p.signature(d.Name, d.Params, d.Type)
		p.members(d.Constructors)
	case *syntax.Record:
		p.signature(d.Name, d.Params, d.Type)
		p.take(1)
		p.word(d.Constructor.End)
		p.members(d.Fields)
	case *syntax.Fixity:
		p.take(2)
		for _, op := range d.Ops {
			p.filledName(op, 2)
		}
	case *syntax.Mutual:
		p.take(1)
		p.block(len(d.Decls), always, func(i int) { p.decl(d.Decls[i]) })
	}
}

func (p *plan) variableBlock(b *syntax.Block) {
	outer := p.open()
	p.take(1)
	p.filledBinders(b.Binders, 4)
	p.take(1)
	p.shut(outer)
	p.block(len(b.Opens)+len(b.Decls), always, func(i int) {
		if i < len(b.Opens) {
			p.openRecord(b.Opens[i])
		} else {
			p.decl(b.Decls[i-len(b.Opens)])
		}
	})
}

// signature takes everything from the keyword to the end of the type.
func (p *plan) signature(name syntax.Ident, params []syntax.Binder, typ syntax.Expr) {
	defer p.shut(p.open())
	p.take(1)
	p.takeIf("rec")
	p.word(name.End)
	p.filledBinders(params, 4)
	if typ != nil {
		g := p.split(fill, 4)
		p.take(1)
		p.expr(typ)
		p.end(g, 0)
	}
}

func (p *plan) members(members []syntax.Member) {
	var firsts []int // of each run of members that share a type
	for i, m := range members {
		if !m.Shared {
			firsts = append(firsts, i)
		}
	}
	p.block(len(firsts), together, func(run int) {
		first := firsts[run]
		p.word(members[first].Name.End)
		for i := first + 1; i < len(members) && members[i].Shared; i++ {
			p.filledName(members[i].Name, 0)
		}
		p.take(1)
		p.expr(members[first].Type)
	})
}
