package syntax

import "delc/internal/diag"

// This file parses the declarations that hold others.

// A group is a mutual group, or a block of variables, that is being parsed.
type group struct{ private, mutual bool }

func (g *group) isMutual() bool { return g != nil && g.mutual }

// groupMembers parses declarations, and the brace that closes them.
func (p *parser) groupMembers(in *group) (decls []Decl, closed bool) {
	margin, errors := p.margin, len(p.diags)
	indented := p.indentation(p.tok) > margin
	for p.tok.kind != tRBrace && p.tok.kind != tEOF {
		// A broken member may have swallowed the closing brace; then only layout is left to go by.
		if p.margin = margin; len(p.diags) > errors && indented && p.atMargin(p.tok) {
			break
		}
		decls = append(decls, p.declaration(in))
	}
	p.brackets--
	return decls, p.accept(tRBrace)
}

func (p *parser) mutual(h Header) Decl {
	errors, at := len(p.diags), p.tok.span()
	p.next()
	b := p.openBlock("a group is written `mutual { let rec f … let rec g … }`")
	decls, closed := p.groupMembers(&group{private: h.Private, mutual: true})
	m := &Mutual{p.from(h.Start), decls, h.Private}
	sound := closed || len(p.diags) > errors
	complain := func(at diag.Span, message string, notes []diag.Note) {
		if sound = false; len(p.diags) == errors {
			p.diags = append(p.diags, diag.Diagnostic{Code: diag.Syntax, Span: at, Message: message, Notes: notes})
		}
	}
	if !sound {
		complain(diag.Span{Start: b.start, End: b.start + 1}, "this `{` is never closed", hint("add `}` after the group's last declaration"))
	} else if m.Decls == nil {
		complain(at, "this `mutual` group is empty", nil)
	}
	for _, d := range m.Decls {
		_, isDef := d.(*Def)
		_, firstIsDef := m.Decls[0].(*Def)
		if _, bad := d.(*BadDecl); bad || isDef != firstIsDef {
			complain(d.Span(), "a `mutual` group holds either functions or datatypes, not both", nil)
		}
	}
	if !sound {
		return &BadDecl{m.Loc, DeclaredNames(m)}
	}
	return m
}

// variables parses both forms that start with "variable".
func (p *parser) variables(h Header) Decl {
	p.next()
	binders := p.parameters()
	if binders == nil {
		p.expectedWith("a binder", hint(hintVariable))
	}
	for _, b := range binders {
		if b.Type == nil && !b.Implicit {
			p.fail(b.Span(), "a variable is declared in brackets, with its type", hint(hintVariable))
		}
	}
	if !p.accept(tIn) {
		if !p.atDeclarationEnd() && p.tok.kind != tRBrace {
			p.expectedWith("a binder or `in`", hint(hintVariable))
		}
		return &Variables{p.from(h.Start), binders}
	}
	margin, errors := p.margin, len(p.diags)
	b := p.openBlock(hintVariable)
	block := &Block{Binders: binders, Private: h.Private}
	for p.tok.kind == tImport {
		block.Opens = append(block.Opens, p.openRecord())
	}
	p.margin = margin
	var closed bool
	if block.Decls, closed = p.groupMembers(&group{private: h.Private}); !closed && len(p.diags) == errors {
		p.diags = append(p.diags, diag.Diagnostic{Code: diag.Syntax, Span: diag.Span{Start: b.start, End: b.start + 1},
			Message: "this `{` is never closed", Notes: hint("add `}` after the block's last declaration")})
	}
	block.Loc = p.from(h.Start)
	return block
}
