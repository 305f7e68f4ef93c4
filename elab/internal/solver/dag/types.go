package dag

import (
	"slices"

	"delc/internal/core"
)

// patience is how many steps the machine gets to compute or compare terms for the Book.
const patience = 200_000

// briefly runs f for that long at most. A computation that does not end by then is charged
// thrice over, since the steps of a long one take more time than those of a search.
func (b *Book) briefly(f func()) (finished bool) {
	if finished = b.M.Within(patience, f); !finished {
		b.Spend(2 * patience)
	}
	return finished
}

// unreadable is the panic of a Book that meets a type which it cannot read.
type unreadable struct{}

// Attempt runs f, and abandons it if a Book meets a type that it cannot read.
func Attempt(f func()) (finished bool) {
	defer func() {
		if r := recover(); r != nil && r != any(unreadable{}) {
			panic(r)
		}
	}()
	f()
	return true
}

func must(t *Term) *Term {
	if t == nil {
		panic(unreadable{})
	}
	return t
}

// TypeOf returns the type of a term, which may mention variables that have since been learnt.
func (b *Book) TypeOf(t *Term) *Term {
	if t.typ != nil {
		return t.typ
	}
	typ, lasting := b.infer(t)
	if lasting {
		t.typ = typ
	}
	return typ
}

// infer also reports whether the type holds whatever is learnt.
func (b *Book) infer(t *Term) (typ *Term, lasting bool) {
	switch t.Kind {
	case Var:
		return must(b.Read(t.variable.Type, nil)), true
	case Const:
		if t.Global.Type == nil {
			panic(unreadable{})
		}
		return must(b.Read(b.M.Eval(t.Global.Type, nil), nil)), true
	case Con:
		return must(b.Read(b.M.Eval(constructorType(t.Con), nil), nil)), true
	case Num:
		return b.Nat, true
	case Max:
		return b.Level, true
	case Sort:
		return b.sort(b.Num(core.Small(1), t.Parts[0])), true
	case Case:
		return t.Parts[CaseType], true
	case Lam:
		x, body := b.Open(t)
		return b.Forall([]*Term{x}, b.TypeOf(body)), false
	case Pi:
		_, cod := b.Open(t)
		return b.sort(b.max(b.levelOf(t.Parts[0]), b.levelOf(cod))), false
	case Proj:
		record := b.TypeOf(t.Parts[0])
		args := slices.Clone(b.Whnf(record).Args())
		for i := range t.Index {
			args = append(args, b.Proj(t.Parts[0], t.Con, i))
		}
		rest, _ := b.applied(b.TypeOf(b.Construct(t.Con)), args)
		return rest.Parts[0], record.Datatype() != nil
	case App:
		if t.Parts[0].Global == core.Eq {
			return b.sort(b.levelOf(t.Parts[1])), false
		}
		return b.applied(b.TypeOf(t.Parts[0]), t.Parts[1:])
	}
	panic(unreadable{})
}

// constructorType returns the type of a constructor as a function of the parameters too.
func constructorType(con *core.Constructor) core.Term {
	if con.Data == core.Eq { // its level is left open, and never asked for
		return &core.Pi{Dom: &core.Sort{Level: &core.Num{}}, Cod: &core.Pi{Dom: core.Index(0), Cod: con.Type}}
	}
	var typ core.Term
	slot, rest := &typ, con.Data.Type
	for range con.Data.Params {
		pi := *rest.(*core.Pi)
		*slot, slot, rest = &pi, &pi.Cod, pi.Cod
	}
	*slot = con.Type
	return typ
}

// applied returns the type of a function of the type typ, applied to args, and whether that took no computing.
func (b *Book) applied(typ *Term, args []*Term) (result *Term, plain bool) {
	from := 0
	plain = true
	for i := range args {
		if typ.Kind != Pi {
			if typ, from, plain = b.Whnf(b.Instantiate(typ, args[from:i]...)), i, false; typ.Kind != Pi {
				panic(unreadable{})
			}
		}
		typ = typ.Parts[1]
	}
	return b.Instantiate(typ, args[from:]...), plain
}

// Domain returns the type of the next argument of f.
func (b *Book) Domain(f *Term) *Term {
	pi := b.Whnf(b.TypeOf(f))
	if pi.Kind != Pi {
		panic(unreadable{})
	}
	return pi.Parts[0]
}

func (b *Book) levelOf(typ *Term) *Term {
	if typ == b.Level {
		panic(unreadable{})
	}
	sort := b.Whnf(b.TypeOf(typ))
	if sort.Kind != Sort {
		panic(unreadable{})
	}
	return sort.Parts[0]
}

// Whnf returns the function type, universe or datatype that a type computes to. It returns any other type as it is.
func (b *Book) Whnf(typ *Term) *Term {
	typ = b.Current(typ)
	if typ.Kind == Pi || typ.Kind == Sort || typ.Kind == Var || typ.Datatype() != nil {
		return typ
	}
	var forced core.Value
	if b.briefly(func() { forced = b.M.Force(b.Value(typ)) }) {
		if t := b.Read(forced, nil); t != nil && (t.Kind == Pi || t.Kind == Sort || t.Datatype() != nil) {
			return b.Current(t)
		}
	}
	return typ
}

// Conv reports whether two terms of one type are seen to be equal by computation.
func (b *Book) Conv(s, t *Term) (equal bool) {
	if s == t || s.Loose() || t.Loose() {
		return s == t
	}
	x, y := b.Value(s), b.Value(t)
	b.Spend(makeCost)
	b.briefly(func() { equal = b.M.Conv(x, y) })
	return equal
}

// Slot says what may be done to a part of a term.
type Slot uint8

// The slots.
const (
	// Fixed is a head, a type, a level, or a part that the type of the whole depends on. It is only computed.
	Fixed Slot = iota
	// Free may be replaced by any term of its type.
	Free
	// Tied is an argument that the types of later ones depend on.
	Tied
)

var (
	freeSlot  = []Slot{Free}
	eqSlots   = []Slot{Fixed, Fixed, Free, Free}
	fixedSlot = []Slot{Fixed, Fixed}
)

// Slots returns the slot of each part of t. The caller must not change it.
func (b *Book) Slots(t *Term) []Slot {
	switch t.Kind {
	case Num:
		return freeSlot
	case Proj:
		if b.resultMentions(t.Con, t.Index) {
			return fixedSlot
		}
		return freeSlot
	case Case:
		slots := make([]Slot, len(t.Parts))
		for i := CaseScrut; i < len(slots); i++ {
			slots[i] = Free
		}
		return slots
	case App:
		return b.argumentSlots(t)
	}
	return fixedSlot
}

// resultMentions reports whether the type of a field depends on the earlier ones.
func (b *Book) resultMentions(con *core.Constructor, field int) bool {
	typ := con.Type
	for range field {
		typ = typ.(*core.Pi).Cod
	}
	return slices.ContainsFunc(b.M.Free(typ.(*core.Pi).Dom), func(i core.Index) bool { return int(i) < field })
}

func (b *Book) argumentSlots(t *Term) []Slot {
	head := t.Parts[0]
	if head.Global == core.Eq {
		return eqSlots
	}
	if len(head.slots) == len(t.Parts) {
		return head.slots
	}
	slots := make([]Slot, len(t.Parts))
	if head.Loose() {
		return slots
	}
	var doms []*Term
	typ := b.TypeOf(head)
	if typ.Kind != Pi {
		typ = b.Whnf(typ)
	}
	for ; typ.Kind == Pi && len(doms) < len(t.Args()); typ = typ.Parts[1] {
		doms = append(doms, typ.Parts[0])
	}
	for i, dom := range doms {
		if IsSort(dom) || dom == b.Level || b.mentionsBound(typ, len(doms)-1-i) {
			continue
		}
		slots[1+i] = Free
		for k, later := range doms[i+1:] {
			if b.mentionsBound(later, k) {
				slots[1+i] = Tied
			}
		}
	}
	head.slots = slots
	return slots
}

// IsSort reports whether typ is a universe, or a function type that ends in one.
func IsSort(typ *Term) bool {
	for typ.Kind == Pi {
		typ = typ.Parts[1]
	}
	return typ.Kind == Sort
}

// Recursive reports whether a datatype may occur in its own fields.
func (b *Book) Recursive(data *core.Global) bool { return data.Mutual || b.Mentions(data, data) }

// Mentions reports whether the type of some field of a datatype mentions another.
func (b *Book) Mentions(data, other *core.Global) bool {
	for _, con := range data.Cons {
		for pi, ok := con.Type.(*core.Pi); ok; pi, ok = pi.Cod.(*core.Pi) {
			if slices.Contains(b.M.Mentioned(pi.Dom), core.Value(other)) {
				return true
			}
		}
	}
	return false
}
