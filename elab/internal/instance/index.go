package instance

import (
	"cmp"
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/scope"
	"delc/internal/core"
)

// rule is a way to a value of a class: an instance, given its arguments, and then a path of fields.
type rule struct {
	head core.Value // a *core.Global or a *core.Var
	path []int
	// order is the place of the rule among those for its class. Those of one head are together.
	order int
	// specific is set if it is for some types only.
	specific bool
}

// index finds the declared instances that may fit a goal, in a time that does not grow with their number.
// It only rules out, and is extended when a class is first searched for after a new instance.
type index struct {
	classes
	instances []member // each applied to wildcards; the class is nil if its type is not one
	trees     map[*core.Global]*tree
	byClass   map[*core.Global][]int          // positions in instances
	subs      map[*core.Global][]*core.Global // the classes that declare each as a superclass, and lie above some instance
	linked    map[*core.Global]bool           // those that subs has
	declared  map[core.Term]bool              // the instances
}

// tree holds the rules for one class.
type tree struct {
	root        branch
	read, rules int // how many instances it has read, and how many rules they gave
}

// branch is a trie over the symbols of types, in the order in which they are written.
type branch struct {
	next     map[symbol]*branch
	anything *branch
	rules    []rule
}

// symbol is the head of a computed type or value.
type symbol struct {
	head    any // a *core.Global, a *core.Constructor, or nil for a numeral
	numeral uint64
}

// indexedSymbols is how many symbols of a type the trie looks at.
const indexedSymbols = 64

// symbolOf takes a forced value apart. It fails for one that another head may be equal to, by η or once it computes.
func symbolOf(m *core.Machine, forced core.Value) (_ symbol, parts []core.Value, ok bool) {
	switch v := forced.(type) {
	case *core.PiVal:
		return symbol{head: meta.FunctionHead}, []core.Value{m.Eval(v.Pi.Dom, v.Env), m.Under(v.Pi.Cod, v.Env, core.Fresh(""))}, true
	case *core.ConVal:
		return symbol{head: v.Con}, v.Fields, !v.Con.Data.Record
	case *core.NumVal:
		n := v.N
		for base := v.Base; base != nil; base = v.Base {
			if v, ok = m.Force(base).(*core.NumVal); !ok {
				return symbol{}, nil, false
			}
			m.Tick()
			n = n.Add(v.N)
		}
		small, ok := n.Uint64()
		return symbol{numeral: small}, nil, ok
	}
	data, args := meta.Datatype(forced)
	return symbol{head: data}, withoutLevels(data, args), data != nil
}

// withoutLevels returns the arguments of a datatype, which may be nil, that are no levels.
func withoutLevels(data *core.Global, args []core.Value) (kept []core.Value) {
	for i, arg := range args {
		if !meta.TakesLevel(data, i) {
			kept = append(kept, arg)
		}
	}
	return kept
}

// treeFor returns the tree of a class, with all the instances so far.
func (x *index) treeFor(class *core.Global) *tree {
	m := x.machine()
	marked := x.top.Marked(scope.Instance)
	for _, sym := range marked[len(x.instances):] {
		sym.Ready()
		m.Begin()
		x.add(sym.Global, x.general(m, sym.Global, m.Eval(sym.Global.Type, nil)))
	}
	t := x.trees[class]
	if t == nil {
		if t = new(tree); x.trees == nil {
			x.trees = map[*core.Global]*tree{}
		}
		x.trees[class] = t
	}
	for _, i := range x.leadingTo(class, t.read) {
		owner := x.instances[i]
		if x.onlyPassesOn(marked[i].Global, owner.class, class) {
			continue
		}
		t.read = i
		m.Begin()
		m.Fuel = mostSteps
		x.eachPath(m, owner, class, func(path []int, found member) {
			x.insert(t, rule{head: marked[i].Global, path: slices.Clone(path), order: t.rules}, withoutLevels(class, found.args))
			t.rules++
		})
	}
	t.read = len(marked)
	return t
}

// add notes the next instance.
func (x *index) add(g *core.Global, instance member) {
	if x.byClass == nil {
		x.byClass, x.subs = map[*core.Global][]int{}, map[*core.Global][]*core.Global{}
		x.linked, x.declared = map[*core.Global]bool{}, map[core.Term]bool{}
	}
	if instance.class != nil {
		x.link(instance.class)
	}
	x.byClass[instance.class], x.declared[g] = append(x.byClass[instance.class], len(x.instances)), true
	x.instances = append(x.instances, instance)
}

func (x *index) link(class *core.Global) {
	if !x.linked[class] {
		x.linked[class] = true
		for _, s := range x.supersOf(class) {
			x.subs[s.class] = append(x.subs[s.class], class)
			x.link(s.class)
		}
	}
}

// fewInstances is how many instances are asked one by one whether they lead to a class.
const fewInstances = 32

// leadingTo returns the positions, from first on and in order, of the instances of a class and of those that have it as a superclass.
func (x *index) leadingTo(class *core.Global, first int) (found []int) {
	if len(x.instances)-first <= fewInstances {
		for i := first; i < len(x.instances); i++ {
			if own := x.instances[i].class; own != nil && x.reaches(own, class) {
				found = append(found, i)
			}
		}
		return found
	}
	seen := map[*core.Global]bool{class: true}
	for todo := []*core.Global{class}; len(todo) > 0; todo = todo[1:] {
		own := x.byClass[todo[0]]
		from, _ := slices.BinarySearch(own, first)
		found = append(found, own[from:]...)
		for _, sub := range x.subs[todo[0]] {
			if !seen[sub] {
				seen[sub], todo = true, append(todo, sub)
			}
		}
	}
	slices.Sort(found)
	return found
}

// onlyPassesOn reports whether the one way from the instance g, of the class own, to target is a field that is
// written as another instance. That gives the same answers by a shorter path, so a tower of them costs its height.
func (x *index) onlyPassesOn(g, own, target *core.Global) bool {
	built, ok := g.Body.(*core.Con)
	if !ok || own == target || g.Kind != core.Definition {
		return false
	}
	ways := slices.DeleteFunc(slices.Clone(x.supersOf(own)), func(s super) bool { return !x.reaches(s.class, target) })
	if len(ways) != 1 {
		return false
	}
	field, named := built.Fields[ways[0].field].(*core.Global)
	return named && x.declared[field]
}

// general returns head, which has the type typ, applied to wildcards.
func (c *classes) general(m *core.Machine, head, typ core.Value) member {
	var tele core.Telescope
	var args []core.Value
	for tele.OverValue(typ); tele.Next(m) != nil; tele.Push(args[len(args)-1]) {
		args = append(args, meta.Wildcard(tele.Domain(m)))
	}
	if class, params := meta.Datatype(m.Force(tele.Rest(m))); c.is(class) {
		return member{applied(m, head, args), class, params}
	}
	return member{}
}

func applied(m *core.Machine, head core.Value, args []core.Value) core.Value {
	if len(args) == 0 {
		if g, ok := head.(*core.Global); ok {
			return m.Eval(g, nil) // a bare global does not unfold
		}
		return head
	}
	return core.Apply(head, slices.Clone(args)...)
}

func (x *index) insert(t *tree, r rule, todo []core.Value) {
	b := &t.root
	for range indexedSymbols {
		if len(todo) == 0 {
			break
		}
		var sym symbol
		var parts []core.Value
		var ok bool
		x.m.Within(meta.Glance, func() { sym, parts, ok = symbolOf(x.m, x.m.Force(todo[0])) })
		if !ok {
			b.anything = cmp.Or(b.anything, new(branch))
			b, todo = b.anything, todo[1:]
			continue
		}
		if b.next == nil {
			b.next = map[symbol]*branch{}
		}
		if b.next[sym] == nil {
			b.next[sym] = new(branch)
		}
		b, todo, r.specific = b.next[sym], slices.Concat(parts, todo[1:]), true
	}
	b.rules = append(b.rules, r)
}

// candidates returns the rules that may give a class on these arguments, in order. They may hold wildcards.
func (s *Searcher) candidates(class *core.Global, args []core.Value) []rule {
	found := s.index.treeFor(class).root.collect(s.m, withoutLevels(class, args), nil)
	slices.SortFunc(found, func(a, b rule) int { return a.order - b.order })
	return found
}

func (b *branch) collect(m *core.Machine, todo []core.Value, found []rule) []rule {
	if b == nil {
		return found
	}
	if found = append(found, b.rules...); len(todo) == 0 {
		return found
	}
	if found = b.anything.collect(m, todo[1:], found); b.next == nil {
		return found
	}
	forced := m.Force(todo[0])
	if sym, parts, ok := symbolOf(m, forced); ok {
		return b.next[sym].collect(m, slices.Concat(parts, todo[1:]), found)
	}
	if on := core.Blocker(forced); on != nil && meta.IsWildcard(on) {
		for _, next := range b.next {
			found = next.all(found)
		}
	}
	return found
}

func (b *branch) all(found []rule) []rule {
	if b == nil {
		return found
	}
	found = b.anything.all(append(found, b.rules...))
	for _, next := range b.next {
		found = next.all(found)
	}
	return found
}
