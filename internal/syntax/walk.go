package syntax

import "iter"

// Inspect calls visit on x and then, if visit returns true, on each term and pattern
// in x, in source order. A nil x is skipped.
func Inspect(x Expr, visit func(Expr) bool) {
	if x == nil || !visit(x) {
		return
	}
	switch x := x.(type) {
	case *Dot:
		Inspect(x.X, visit)
	case *Set:
		Inspect(x.Level, visit)
	case *Pi:
		inspectBinders(x.Binders, visit)
		Inspect(x.Body, visit)
	case *Arrow:
		inspectAll(visit, x.From, x.To)
	case *Lambda:
		inspectBinders(x.Binders, visit)
		Inspect(x.Body, visit)
	case *Fix:
		inspectBinders(x.Binders, visit)
		Inspect(x.Body, visit)
	case *App:
		Inspect(x.Fun, visit)
		for i := range x.Args {
			Inspect(x.Args[i].X, visit)
		}
	case *Ops:
		inspectAll(visit, x.Operands...)
	case *Neg:
		Inspect(x.X, visit)
	case *Ann:
		inspectAll(visit, x.X, x.Type)
	case *Paren:
		Inspect(x.X, visit)
	case *Elim:
		inspectAll(visit, x.Scrutinees...)
		for i := range x.Branches {
			inspectAll(visit, x.Branches[i].Patterns...)
			Inspect(x.Branches[i].Body, visit)
		}
	case *If:
		inspectAll(visit, x.Cond, x.Then, x.Else)
	case *Let:
		inspectBinders(x.Params, visit)
		inspectAll(visit, x.Type, x.Value, x.Body)
	case *LetPattern:
		inspectAll(visit, x.Pattern, x.Value, x.Body)
	case *List:
		inspectAll(visit, x.Elems...)
	case *Replicate:
		inspectAll(visit, x.Elem, x.Count)
	case *Tuple:
		inspectAll(visit, x.Elems...)
	case *RecordLit:
		for i := range x.Fields {
			Inspect(x.Fields[i].X, visit)
		}
	case *Rewrite:
		inspectAll(visit, x.Proof, x.Body)
	case *Calc:
		Inspect(x.From, visit)
		for i := range x.Steps {
			inspectAll(visit, x.Steps[i].To, x.Steps[i].Proof)
		}
	}
}

func inspectAll(visit func(Expr) bool, xs ...Expr) {
	for _, x := range xs {
		Inspect(x, visit)
	}
}

func inspectBinders(binders []Binder, visit func(Expr) bool) {
	for i := range binders {
		Inspect(binders[i].Type, visit)
	}
}

// DeclaredNames returns the top-level names that d declares, constructors included.
func DeclaredNames(d Decl) (names []Ident) {
	switch d := d.(type) {
	case *Def:
		return []Ident{d.Name}
	case *Record:
		return []Ident{d.Name, d.Constructor}
	case *BadDecl:
		return d.Names
	case *Data:
		names = append(names, d.Name)
		for _, c := range d.Constructors {
			names = append(names, c.Name)
		}
	case *Mutual:
		for _, member := range d.Decls {
			names = append(names, DeclaredNames(member)...)
		}
	}
	return names
}

// HeaderOf returns the header of a named declaration, and nil for any other.
func HeaderOf(d Decl) *Header {
	switch d := d.(type) {
	case *Def:
		return &d.Header
	case *Data:
		return &d.Header
	case *Record:
		return &d.Header
	}
	return nil
}

// Headers yields the named declarations among decls, those of mutual groups too.
func Headers(decls []Decl) iter.Seq2[Decl, *Header] {
	return func(yield func(Decl, *Header) bool) {
		for i, d := range decls {
			members := decls[i : i+1]
			if group, ok := d.(*Mutual); ok {
				members = group.Decls
			}
			for _, d := range members {
				if h := HeaderOf(d); h != nil && !yield(d, h) {
					return
				}
			}
		}
	}
}

// PublicNames returns the names that decls offer to importers.
func PublicNames(decls []Decl) (names []string) {
	for d, h := range Headers(decls) {
		if !h.Private {
			for _, id := range DeclaredNames(d) {
				names = append(names, id.Name)
			}
		}
	}
	return names
}
