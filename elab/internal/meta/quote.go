package meta

import (
	"slices"

	"delc/elab/internal/meta/level"
	"delc/internal/core"
)

// quoter reads values back as terms that the kernel can check. Calls stay folded where
// they can. A method returns nil for a value that mentions what is not in scope.
type quoter struct {
	e      *State
	base   *core.Env                 // a context whose variables keep their places
	rename map[*core.Var]int         // the depths of other variables
	paths  map[*core.Var][]core.Proj // for those that are fields of what is at that depth
	bound  []*core.Var               // the innermost variables, which the quoter has bound itself
	depth  int

	solving  *Unknown // it must not occur
	lenient  bool
	flexible int  // how many calls that may yet compute are around the value in hand
	unsure   bool // a failure may go away once more is solved
	failed   map[core.Value]bool

	size    int
	over    bool // the term is too large to be read back without sharing
	sharing *sharing
	collect func(*core.Var) bool // if not nil, asked to admit a variable that is not in scope
	subject *replacing
}

// ambiguousVar is the depth of a variable that stands for two inputs of a metavariable.
const ambiguousVar = -1

// quotation is a solution as it was last read back.
type quotation struct {
	term        core.Term
	scope       *core.Scope
	depth, size int32
}

func (e *State) quoter(env *core.Env) *quoter {
	return &quoter{e: e, base: env, depth: env.Len(), lenient: true}
}

// MustQuote reads back a value that is known to belong to the context env.
func (e *State) MustQuote(env *core.Env, v core.Value) core.Term {
	return e.quoter(env).must(v)
}

// Quote reads a value back in the context env, or returns nil if it cannot.
func (e *State) Quote(env *core.Env, v core.Value) core.Term { return e.quoter(env).top(v) }

func (q *quoter) must(v core.Value) core.Term {
	t := q.top(v)
	if t == nil {
		panic("elab: a value has left its scope")
	}
	return t
}

// place returns the depth of x, if it is in scope.
func (q *quoter) place(x *core.Var) (int, bool) {
	if depth, ok := q.rename[x]; ok {
		q.unsure = q.unsure || depth == ambiguousVar
		return depth, depth != ambiguousVar
	}
	i := len(q.bound) - (q.depth - int(x.Depth))
	return int(x.Depth), x.Depth >= 0 && i >= 0 && i < len(q.bound) && q.bound[i] == x || InContext(q.base, x)
}

func (q *quoter) index(depth int) core.Term {
	if s := q.sharing; s != nil && depth >= s.base {
		s.outermost = min(s.outermost, depth)
	}
	return core.Index(q.depth - 1 - depth)
}

// push binds a variable, until pop.
func (q *quoter) push(name string, typ core.Value) *core.Var {
	x := &core.Var{Name: name, Type: typ, Depth: int32(q.depth)}
	q.bound, q.depth = append(q.bound, x), q.depth+1
	return x
}

func (q *quoter) pop(n int) { q.bound, q.depth = q.bound[:len(q.bound)-n], q.depth-n }

func (q *quoter) value(v core.Value) (t core.Term) {
	if q.over = q.over || q.size > pasteLimit && q.sharing == nil; q.over {
		return nil
	}
	m := q.e.M
	m.Tick()
	if g, ok := v.(*core.Global); ok && q.subject == nil {
		q.size++
		return g
	}
	if m.Descend() {
		t = core.OnNewStack(func() core.Term { return q.folded(v) })
	} else {
		t = q.folded(v)
	}
	m.Ascend()
	q.size++
	return t
}

func (q *quoter) folded(v core.Value) core.Term {
	if q.subject != nil {
		return q.abstracted(v)
	}
	m := q.e.M
	v = m.Peel(v)
	if q.failed != nil && q.failed[v] { // even a nil map looks into an interface key
		return nil
	}
	var t core.Term
	if q.sharing != nil {
		t = q.shared(v)
	} else {
		t = q.structure(v)
	}
	if t != nil || q.over {
		return t
	}
	// What is out of scope may vanish on unfolding.
	if _, ok := v.(*core.Call); ok {
		if w := m.Force(v); w != v {
			t = q.value(w)
		} else if n := Blocker(w); q.e.Wait(n) {
			q.unsure = true
		}
	}
	if t == nil && q.collect == nil {
		if q.failed == nil {
			q.failed = map[core.Value]bool{}
		}
		q.failed[v] = true
	}
	return t
}

func (q *quoter) values(vals []core.Value) ([]core.Term, bool) {
	if len(vals) == 0 {
		return nil, true
	}
	terms := q.e.Made.List(len(vals))
	for i, v := range vals {
		if terms[i] = q.value(v); terms[i] == nil {
			return nil, false
		}
	}
	return terms, true
}

// structure reads back a peeled value by its parts.
func (q *quoter) structure(v core.Value) core.Term {
	m := q.e.M
	switch v := v.(type) {
	case *core.Global:
		return v
	case *core.Var:
		return q.variable(v)
	case *core.Call:
		return q.call(v)
	case *core.ConVal:
		if fields, ok := q.values(v.Fields); ok {
			return q.e.Made.Con(v.Con, fields)
		}
	case *core.NumVal:
		return q.number(v)
	case *core.SortVal:
		if l := q.level(v.Level); l != nil {
			return &core.Sort{Level: l}
		}
	case *core.MaxVal:
		return q.level(v)
	case *core.Closure:
		body := q.value(q.under(v, v.Lam.Name, nil, v.Lam.Body, v.Env))
		if q.pop(1); body != nil {
			return &core.Lam{Name: v.Lam.Name, Implicit: v.Lam.Implicit, Body: body}
		}
	case *core.PiVal:
		typ := m.Eval(v.Pi.Dom, v.Env)
		if dom := q.value(typ); dom != nil {
			cod := q.value(q.under(v, v.Pi.Name, typ, v.Pi.Cod, v.Env))
			if q.pop(1); cod != nil {
				return &core.Pi{Name: v.Pi.Name, Implicit: v.Pi.Implicit, Dom: dom, Cod: cod}
			}
		}
	case *core.FixVal:
		return q.fix(v)
	case *core.Field:
		return q.field(v)
	case *core.Case:
		if next := m.Step(v); next != core.Value(v) {
			return q.value(next)
		}
		return q.stuckCase(v)
	case *core.Instance:
		if next := m.Step(v); next != core.Value(v) {
			return q.value(next)
		}
		return q.flex(Flex{Unknown: Of(v.Meta), env: v.Env}, v)
	}
	return nil
}

func (q *quoter) number(v *core.NumVal) core.Term {
	if v.N.IsZero() {
		return ZeroTerm
	}
	if v.Base == nil {
		return q.e.Made.Num(v.N, nil)
	}
	n, size := v.N, q.size
	switch base := q.value(v.Base).(type) {
	case nil:
		return nil
	case *core.Num:
		q.size = max(size, q.size-2)
		return q.e.Made.Num(n.Add(base.N), base.Base)
	default:
		return q.e.Made.Num(n, base)
	}
}

// level reads back a level in normal form, which keeps it small. A large one keeps its form where its unknowns can have lets.
func (q *quoter) level(v core.Value) core.Term {
	subject := q.subject
	q.subject = nil
	defer func() { q.subject = subject }()
	if n, ok := v.(*core.NumVal); ok && n.Base == nil {
		return q.number(n)
	}
	if q.e.levels.Small(q.e.M, v) || q.sharing == nil || q.sharing.inLevel {
		v = level.Value(q.e.M.Level(v), core.Natural{})
	}
	return q.maximum(v)
}

func (q *quoter) maximum(v core.Value) core.Term {
	both, ok := v.(*core.MaxVal)
	if !ok {
		return q.value(v)
	}
	if a, b := q.maximum(both.A), q.maximum(both.B); a != nil && b != nil {
		return &core.LevelMax{A: a, B: b}
	}
	return nil
}

func (q *quoter) variable(x *core.Var) core.Term {
	if x.Meta == nil || q.rename != nil {
		if depth, ok := q.place(x); ok {
			t := q.index(depth)
			for _, step := range q.paths[x] {
				t = &core.Proj{Of: t, Con: step.Con, Field: step.Field}
			}
			return t
		}
	}
	n := Of(x)
	if y, ok := x.Def.(*core.Var); ok && n != nil && y.Meta != nil && y.Def != nil {
		q.e.M.Open(x) // which shortens the chain
	}
	switch {
	case x.Def == nil && n != nil:
		return q.flex(Flex{Unknown: n, env: n.info.Env}, x)
	case x.Def == nil:
		if q.collect != nil && q.collect(x) {
			return ZeroTerm
		}
		return nil
	case q.sharing != nil && q.sharing.met(x):
		return ZeroTerm
	case n == nil || q.rename != nil || q.sharing != nil || q.collect != nil || q.solving != nil || !extends(q.base, n.info.Env):
		t := q.value(x.Def)
		q.sharing.done(x)
		q.size-- // the variable itself leaves no trace
		return t
	}
	if was := &n.quoted; was.term == nil || int(was.depth) != q.depth || was.scope != q.e.M.Scope() {
		size := q.size
		t := q.value(x.Def)
		q.size--
		*was = quotation{t, q.e.M.Scope(), int32(q.depth), int32(q.size - size)}
		return t
	}
	q.size += int(n.quoted.size)
	return n.quoted.term
}

// named reports whether a peeled value can stand as it is at the head of a call or a field.
func (q *quoter) named(v core.Value) bool {
	switch v := v.(type) {
	case *core.Global, *core.FixVal:
		return true
	case *core.Var:
		_, inScope := q.place(v)
		return v.Meta == nil && (inScope || v.Def == nil)
	}
	return false
}

func (q *quoter) call(v *core.Call) core.Term {
	m := q.e.M
	head, args := m.Peel(v.Head), v.Args
	if !q.named(head) {
		if f := q.e.AsFlex(v); f.Unknown != nil {
			return q.flex(f, v)
		}
		if open := m.Open(head); q.named(open) {
			head = open
		} else if next := m.Step(v); next != core.Value(v) {
			return q.value(next)
		}
	}
	g, _ := head.(*core.Global)
	x, _ := head.(*core.Var)
	if (g == nil || g.Kind == core.Definition) && (x == nil || x.Def != nil) {
		q.flexible++
		defer func() { q.flexible-- }()
	}
	if q.subject != nil {
		return q.abstractedCall(head, args)
	}
	if fun := q.value(head); fun != nil {
		if len(args) == 0 {
			return fun
		} else if terms, ok := q.values(args); ok {
			return q.e.Made.App(fun, terms, core.Pos{})
		}
	}
	return nil
}

// field keeps a projection folded, unless its record is a constructor, which has no type to infer.
func (q *quoter) field(v *core.Field) core.Term {
	flexible := q.flexible
	if q.solving != nil && len(q.e.AsFlex(v.Of).Args) > 0 {
		q.flexible++ // the other fields of an unknown may need the arguments that this one cannot use
	}
	of := q.value(v.Of)
	q.flexible = flexible
	if _, unknown := of.(*core.Hole); of != nil && (Inferable(of) || unknown) {
		proj := &core.Proj{Of: of, Con: v.Con, Field: v.Field}
		if unknown {
			return &core.App{Fun: proj} // see zonk
		}
		return proj
	}
	if next := q.e.M.Step(v); next != core.Value(v) {
		return q.value(next)
	}
	return nil
}

// flex reads back an unsolved metavariable, which is v. Inputs that are out of scope are pruned.
func (q *quoter) flex(f Flex, v core.Value) core.Term {
	if f.Unknown == q.solving {
		q.unsure = q.unsure || q.flexible > 0
		return nil
	}
	home := f.info.Env
	q.e.embedded = true
	if f.env == home && extends(q.base, home) && len(f.Args) == 0 && (q.rename == nil || q.base != nil) {
		return &core.Hole{Meta: &f.Var, Skip: q.depth - home.Len()}
	}
	if beyond := home.Len() - q.base.Len(); q.solving != nil && q.base == q.solving.info.Env && f.env == home &&
		home.Len() >= deepContext && beyond > 0 && extends(home, q.base) {
		if q.flexible == 0 && q.e.dropLets(f, q.base.Len()) {
			return q.value(v)
		}
		// The next variable is often the let of the unknown in hand, and then the rest need no look.
		if next := home.At(core.Index(beyond - 1)).(*core.Var); !f.solvable() && next.Def == core.Value(&q.solving.Var) {
			q.unsure = q.e.Wait(f.Unknown)
			return nil
		}
	}
	subject := q.subject
	q.subject = nil
	q.flexible++
	inputs := f.Inputs()
	terms, keep := make([]core.Term, len(inputs)), make([]bool, len(inputs))
	prunable := f.solvable()
	for i, input := range inputs {
		terms[i] = q.value(input)
		keep[i] = terms[i] != nil
		prunable = prunable && (keep[i] || q.lenient || q.isAbsent(input))
	}
	q.flexible--
	q.subject = subject
	if !slices.Contains(keep, false) {
		size, same := home.Len(), 0
		for same < min(size, q.depth) && terms[same] == q.index(same) {
			same++
		}
		return Apply(&core.Hole{Meta: &f.Var, Skip: q.depth - same, Args: terms[same:size]}, terms[size:])
	}
	if q.over {
		return nil
	}
	// Short of a guess, only what no solution could use is dropped.
	if !prunable || !q.lenient && (q.flexible > 0 || !q.e.AllInert(f.Args)) {
		q.unsure = true
		q.e.Wait(f.Unknown)
		return nil
	}
	scope := f.Scope
	if q.solving != nil && slices.Index(keep, false) <= q.solving.info.Env.Len() {
		scope = q.solving.Scope
	}
	q.e.Prune(f, keep, scope)
	return q.value(v)
}

// isAbsent reports whether an input that cannot be read back is a variable that no solution may mention.
func (q *quoter) isAbsent(v core.Value) bool {
	if x := q.e.RigidVar(v); x != nil {
		return q.rename[x] != ambiguousVar
	}
	x, ok := v.(*core.Var)
	return ok && x.Meta == nil && x.Def != nil
}
