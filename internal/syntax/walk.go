package syntax

import (
	"iter"
	"slices"
)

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
	case *Prefix:
		Inspect(x.X, visit)
	case *Quantifier:
		inspectBinders(x.Binders, visit)
		Inspect(x.Body, visit)
	case *OpenIn:
		inspectAll(visit, x.Open.Record, x.Body)
	case *By:
		inspectAll(visit, x.On...)
		inspectAll(visit, x.Given...)
	case *ElimFunc:
		inspectBranches(x.Branches, visit)
	case *Ann:
		inspectAll(visit, x.X, x.Type)
	case *Paren:
		Inspect(x.X, visit)
	case *Elim:
		inspectAll(visit, x.Scrutinees...)
		inspectBranches(x.Branches, visit)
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
		Inspect(x.Base, visit)
		for i := range x.Fields {
			Inspect(x.Fields[i].X, visit)
		}
	case *Rewrite:
		Inspect(x.Proof, visit)
		inspectAll(visit, x.More...)
		Inspect(x.Body, visit)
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

func inspectBranches(branches []Branch, visit func(Expr) bool) {
	for i := range branches {
		inspectAll(visit, branches[i].Patterns...)
		Inspect(branches[i].Body, visit)
	}
}

func inspectBinders(binders []Binder, visit func(Expr) bool) {
	for i := range binders {
		if form := binders[i].Form; form != nil {
			Inspect(form.Pattern, visit)
		}
		Inspect(binders[i].Type, visit)
	}
}

// DeclaredNames returns the top-level names that d declares, constructors and the fields of a class included.
func DeclaredNames(d Decl) (names []Ident) {
	switch d := d.(type) {
	case *Def:
		return []Ident{d.Name}
	case *Record:
		names = []Ident{d.Name, d.Constructor}
		for i := 0; d.Class && i < len(d.Fields); i++ {
			names = append(names, d.Fields[i].Name)
		}
	case *BadDecl:
		return d.Names
	case *Data:
		names = append(names, d.Name)
		for _, c := range d.Constructors {
			names = append(names, c.Name)
		}
	default:
		for _, member := range Members(d) {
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

// Members returns the declarations of a mutual group or of a block, and nil for any other.
func Members(d Decl) []Decl {
	switch d := d.(type) {
	case *Mutual:
		return d.Decls
	case *Block:
		return d.Decls
	}
	return nil
}

// Opens returns every import of a record in decls.
func Opens(decls []Decl) (opens []*Open) {
	for d := range All(decls) {
		if block, ok := d.(*Block); ok {
			opens = append(opens, block.Opens...)
		}
	}
	for _, d := range decls {
		InspectDecl(d, func(x Expr) bool {
			if in, ok := x.(*OpenIn); ok {
				opens = append(opens, in.Open)
			}
			return true
		})
	}
	return opens
}

// SharedBinders returns the binders of either form of `variable`, and nil for any other declaration.
func SharedBinders(d Decl) []Binder {
	switch d := d.(type) {
	case *Variables:
		return d.Binders
	case *Block:
		return d.Binders
	}
	return nil
}

// Unblocked returns decls with each block of variables replaced by what it holds.
func Unblocked(decls []Decl) []Decl {
	if !slices.ContainsFunc(decls, func(d Decl) bool { _, ok := d.(*Block); return ok }) {
		return decls
	}
	var flat []Decl
	for _, d := range decls {
		if block, ok := d.(*Block); ok {
			flat = append(flat, Unblocked(block.Decls)...)
		} else {
			flat = append(flat, d)
		}
	}
	return flat
}

// All yields decls in source order, each group or block followed by its members.
func All(decls []Decl) iter.Seq[Decl] {
	return func(yield func(Decl) bool) { yieldAll(decls, yield) }
}

func yieldAll(decls []Decl, yield func(Decl) bool) bool {
	for _, d := range decls {
		if !yield(d) || !yieldAll(Members(d), yield) {
			return false
		}
	}
	return true
}

// Headers yields the named declarations among decls, those of groups and blocks too.
func Headers(decls []Decl) iter.Seq2[Decl, *Header] {
	return func(yield func(Decl, *Header) bool) {
		yieldAll(decls, func(d Decl) bool {
			h := HeaderOf(d)
			return h == nil || yield(d, h)
		})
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

// InspectDecl is Inspect for each term of d and of its members, in source order. A type that is shared is visited once.
func InspectDecl(d Decl, visit func(Expr) bool) {
	if h := HeaderOf(d); h != nil {
		inspectBinders(h.Params, visit)
	}
	var members []Member
	switch d := d.(type) {
	case *Def:
		inspectAll(visit, d.Type, d.Body)
	case *Data:
		Inspect(d.Type, visit)
		members = d.Constructors
	case *Record:
		Inspect(d.Type, visit)
		members = d.Fields
	case *Variables:
		inspectBinders(d.Binders, visit)
	case *MarkList:
		inspectAll(visit, d.Names...)
	case *Block:
		inspectBinders(d.Binders, visit)
		for _, o := range d.Opens {
			Inspect(o.Record, visit)
		}
	}
	for _, m := range members {
		if !m.Shared {
			Inspect(m.Type, visit)
		}
	}
	for _, member := range Members(d) {
		InspectDecl(member, visit)
	}
}

// SolverNames returns the places in d that may name a solver: after each "by", and in a calc only if AsSolver allows it.
func SolverNames(d Decl) (names []Ident) {
	InspectDecl(d, func(x Expr) bool {
		switch x := x.(type) {
		case *By:
			names = append(names, x.Solver)
		case *Calc:
			for _, step := range x.Steps {
				if step.Proof != nil && AsSolver(step.Proof) != nil {
					names = append(names, AsSolver(step.Proof).Solver)
				}
			}
		}
		return true
	})
	return names
}
