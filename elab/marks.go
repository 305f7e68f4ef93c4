package elab

import (
	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/resolve"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// roleOf returns the role that a mark gives. The parser lets no other marks through.
func roleOf(mark syntax.Ident) scope.Role {
	if mark.Name == syntax.TransMark {
		return scope.Trans
	}
	return scope.Simp
}

// mark gives sym, which is named at the given place, a role from span on, if it can have that role.
func (k *moduleChecker) mark(span diag.Span, mark syntax.Ident, name diag.Span, sym *scope.Symbol) {
	role := roleOf(mark)
	var unfit []diag.Diagnostic
	if role == scope.Trans {
		k.M.Within(message.Explaining, func() { unfit = k.CheckJoiner(name, sym.Target()) })
	}
	if k.add(unfit...); unfit == nil {
		k.Mark(span, scope.Mark{Role: role, Symbol: sym})
	}
}

// markDeclared applies the marks that stand before a declaration. g is nil if nothing of it is sound.
func (k *moduleChecker) markDeclared(d syntax.Decl, g *core.Global) {
	if r, ok := d.(*syntax.Record); ok && r.Class && g != nil && g.Record {
		k.Mark(r.Span(), scope.Mark{Role: scope.Class, Symbol: &scope.Symbol{Name: g.Name, Global: g}})
	}
	def, ok := d.(*syntax.Def)
	if ok && def.Instance && g == nil {
		k.Scope.LacksInstance = true
	}
	if ok && g != nil {
		if def.Instance {
			k.Mark(def.Span(), scope.Mark{Role: scope.Instance, Symbol: &scope.Symbol{Name: g.Name, Global: g}, Private: def.Private})
		}
		for _, mark := range def.Marks {
			k.mark(def.Span(), mark, def.Name.Span(), &scope.Symbol{Name: g.Name, Global: g})
		}
	}
}

// markList applies a mark to every meaning of each name in its list, and reports whether all are known.
func (k *moduleChecker) markList(list *syntax.MarkList) bool {
	decls := []syntax.Decl{&syntax.Def{Header: syntax.Header{Name: list.Mark}}}
	k.Begin(decls, false)
	k.Guarded(decls, func() {
		for _, name := range list.Names {
			for _, cand := range k.meanings(name) {
				k.Chosen(resolve.NameSpan(name), cand)
				sym := &scope.Symbol{Name: cand.Name(), Global: cand.Global, Field: cand.Field, Method: cand.Method}
				if cand.Con != nil {
					sym.Con = cand.Con.Tag + 1
				}
				k.mark(list.Span(), list.Mark, name.Span(), sym)
			}
		}
	})
	k.add(k.Diagnostics...)
	return !k.Failed
}

// meanings returns the lemmas and constructors that a bare or qualified name may mean, or reports that there is none.
func (k *moduleChecker) meanings(x syntax.Expr) (cands []scope.Candidate) {
	isName := true
	switch x := x.(type) {
	case *syntax.Name:
		n := k.Scope.Entry(x.Name)
		if cands = scope.Candidates(nil, n.Symbols, n); len(n.Symbols) == 0 {
			k.UnknownName(meta.Context{}, x)
		}
	case *syntax.Dot:
		cands, isName = k.QualifiedName(meta.Context{}, x)
	}
	var lemmas []scope.Candidate
	for _, cand := range cands {
		if (cand.Field == 0 || cand.Method) && cand.Global.Module.Name != "" && (cand.Con != nil || cand.Global.Kind != core.Datatype) {
			lemmas = append(lemmas, cand)
		}
	}
	if lemmas == nil && (cands != nil || !isName) {
		k.Errorf(diag.Scope, x.Span(), "only a lemma or a constructor can be marked", message.Hint("state this as a theorem, and mark that"))
	}
	return lemmas
}
