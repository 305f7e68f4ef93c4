package dag

import (
	"slices"

	"delc/internal/core"
)

// Value returns a term as a value.
func (b *Book) Value(t *Term) core.Value {
	if t.value != nil {
		return t.value
	}
	values := func(terms []*Term) []core.Value {
		vals := make([]core.Value, len(terms))
		for i, t := range terms {
			vals[i] = b.Value(t)
		}
		return vals
	}
	b.Spend(makeCost)
	switch con, fields := t.Constructor(); {
	case con != nil:
		t.value = &core.ConVal{Con: con, Fields: values(fields)}
	case t.Kind == Num && t.Base() == nil:
		t.value = core.Numeral(t.N)
	case t.Kind == Num:
		t.value = core.Successors(t.N, b.Value(t.Base()))
	case t.Kind == App:
		t.value = core.Apply(b.Value(t.Parts[0]), values(t.Args())...)
	case t.Kind == Proj:
		t.value = &core.Field{Of: b.Value(t.Parts[0]), Con: t.Con, Field: t.Index}
	default:
		w := b.write(t)
		vals := values(w.free)
		slices.Reverse(vals)
		t.value = b.M.Eval(w.term, (*core.Env)(nil).Push(vals...))
	}
	if b.known[t.value] == nil {
		b.known[t.value] = t
	}
	return t.value
}

// written is a term in core form. Its free variable i is free[i].
type written struct {
	term core.Term
	free []*Term
	lets map[*Term]int // the parts that it names, each with the number of lets before its own
}

// worthNaming is the size from which a part that occurs twice is written once, under a name.
const worthNaming = 32

// shared returns those parts of t, each after its own parts.
func (b *Book) shared(t *Term) (parts []*Term) {
	uses := map[*Term]int{}
	var order []*Term
	var walk func(t *Term)
	walk = func(t *Term) {
		if t.Size < worthNaming {
			return
		}
		if uses[t]++; uses[t] == 1 {
			for _, part := range t.Parts {
				walk(part)
			}
			order = append(order, t)
		}
	}
	walk(t)
	// The kernel infers the type of a let, which it cannot for a constructor or a function.
	return slices.DeleteFunc(order, func(t *Term) bool {
		return uses[t] < 2 || t.Loose() || t.Kind != App && t.Kind != Case || t.Constructed()
	})
}

func (b *Book) write(t *Term) *written {
	if t.written == nil {
		w := &written{}
		slot := &w.term
		if t.Size > worthNaming*worthNaming {
			b.Spend(int(t.Size) / worthNaming) // the kernel may walk it as a tree
			w.lets = map[*Term]int{}
			for _, part := range b.shared(t) {
				let := &core.Let{Name: "t", Value: b.core(part, len(w.lets), w)}
				*slot, slot, w.lets[part] = let, &let.Body, len(w.lets)
			}
		}
		*slot = b.core(t, len(w.lets), w)
		t.written = w
	}
	return t.written
}

func (b *Book) core(t *Term, depth int, w *written) core.Term {
	b.Spend(2 * visitCost)
	if before, named := w.lets[t]; named {
		return core.Index(depth - 1 - before)
	}
	part := func(i int) core.Term { return b.core(t.Parts[i], depth+t.binders(i), w) }
	from := func(first int) []core.Term {
		terms := make([]core.Term, len(t.Parts)-first)
		for i := range terms {
			terms[i] = part(first + i)
		}
		return terms
	}
	switch t.Kind {
	case Bound:
		return core.Index(t.Index)
	case Con:
		return &core.Con{Con: t.Con}
	case Num:
		if t.Base() == nil {
			return &core.Num{N: t.N}
		}
		return &core.Num{N: t.N, Base: part(0)}
	case App:
		if con := t.Parts[0]; con.Kind == Con {
			return &core.Con{Con: con.Con, Fields: from(1 + con.Con.Data.Params)}
		}
		return &core.App{Fun: part(0), Args: from(1)}
	case Lam:
		return &core.Lam{Name: t.Name, Body: part(1)}
	case Pi:
		return &core.Pi{Name: t.Name, Implicit: t.Implicit, Dom: part(0), Cod: part(1)}
	case Sort:
		return &core.Sort{Level: part(0)}
	case Max:
		return &core.LevelMax{A: part(0), B: part(1)}
	case Proj:
		return &core.Proj{Of: part(0), Con: t.Con, Field: t.Index}
	case Case:
		elim := &core.Elim{Scrut: part(CaseScrut), Data: t.Global, Width: t.N, Plain: true}
		for tag, con := range t.Global.Cons {
			fields := make([]*Term, con.Fields)
			for i := range fields {
				fields[i] = b.bound(len(fields) - 1 - i)
			}
			body := b.App(b.shifted(t.Parts[CaseFirst+tag], len(fields)), fields...)
			elim.Branches = append(elim.Branches, core.Branch{Body: b.core(body, depth+len(fields), w)})
		}
		return &core.Ann{Term: elim, Type: part(CaseType)}
	}
	if t.Global != nil {
		return t.Global
	}
	if t.closed != nil {
		return t.closed
	}
	i := slices.Index(w.free, t)
	if i < 0 {
		i, w.free = len(w.free), append(w.free, t)
	}
	return core.Index(depth + i)
}
