package hoist

import (
	"cmp"
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/internal/meta/inspect"
	"delc/elab/internal/slab"
	"delc/internal/core"
)

// let is a part, where one run of binders and one branch enclose all its uses. The nodes of the
// term are numbered in the order of a walk, and first and last are those of its outermost uses.
type let struct {
	*part
	inside      []*let // those that it mentions
	first, last int
	position    int // among the binders of the finished term, while it is being written
}

// home tells the lets of one part apart. In another branch it may not check, as other things are known there.
type home struct {
	*part
	binder, branch int // the nodes that start the scope of its innermost variable, and the innermost branch
}

// placer walks a term twice: to find where each part is used, and to write it out with the lets.
type placer struct {
	*reader
	lets  map[home]*let
	at    map[int][]*let // by the node that they go around
	nodes []node

	next    int   // the number of the next node
	binders []int // for each variable around the node in hand, the node where its scope starts
	branch  int

	positions []int // for each of those variables, its place among the binders of the finished term
	written   int   // how many binders that has around the node in hand
}

type node struct {
	parent int32
	// tied is set where a let would change what the term is taken for: around the head of a call, or a level.
	tied bool
}

func place(r *reader, body core.Term) core.Term {
	p := &placer{reader: r, lets: map[home]*let{}, at: map[int][]*let{}}
	p.survey(body, node{parent: -1})
	p.choose()
	p.next = 0
	return p.write(body)
}

// each calls visit on the parts of t, with the walk's state set for each.
func (p *placer) each(t core.Term, visit func(slot *core.Term)) {
	elim, _ := t.(*core.Elim)
	pi, _ := t.(*core.Pi)
	core.Children(t, func(slot *core.Term, binders int) {
		outer := p.branch
		// A type that binds a level must stay one chain, so each domain before that keeps its lets to itself.
		if elim != nil && slot != &elim.Scrut || pi != nil && slot == &pi.Dom && inspect.BindsLevel(pi.Cod) {
			p.branch = p.next
		}
		for range binders {
			p.binders, p.positions, p.written = slab.Append(p.binders, p.next), slab.Append(p.positions, p.written), p.written+1
		}
		core.Nested(p.M, visited, p.M, visit, slot)
		rest := len(p.binders) - binders
		p.binders, p.positions, p.written, p.branch = p.binders[:rest], p.positions[:rest], p.written-binders, outer
	})
}

func visited(m *core.Machine, visit func(*core.Term), slot *core.Term) bool {
	m.Tick()
	visit(slot)
	return true
}

// solution returns what stands for a hole here. A stuck elim that was read back may have
// brought a copy of the hole under other binders; that one is written out in full.
func (p *placer) solution(hole *core.Hole) core.Term {
	n := meta.Of(hole.Meta)
	if env := n.Context().Env; env.Len() != len(p.binders) {
		p.M.Enter(n.Scope)
		return p.MustQuote(env, n.Def)
	}
	return p.solutions[hole.Meta]
}

func (p *placer) survey(t core.Term, here node) {
	number := p.next
	here.tied = here.tied || here.parent >= 0 && p.mayBeLevel(t)
	p.next, p.nodes = p.next+1, slab.Append(p.nodes, here)
	if hole, ok := t.(*core.Hole); ok {
		for _, l := range p.mentioned(nil, p.solution(hole)) {
			l.use(number, number)
		}
		return
	}
	app, _ := t.(*core.App)
	p.each(t, func(slot *core.Term) {
		p.survey(*slot, node{int32(number), app != nil && slot == &app.Fun || here.tied && isAnn(t)})
	})
}

// mayBeLevel reports whether t is written as a level may be, and has parts.
func (p *placer) mayBeLevel(t core.Term) bool {
	switch t := t.(type) {
	case *core.Num, *core.LevelMax:
		return true
	case *core.Global:
		return p.parts[t] != nil && p.parts[t].typ == core.Term(core.LevelType)
	case *core.Hole:
		return p.mayBeLevel(p.solutions[t.Meta])
	}
	return false
}

func isAnn(t core.Term) bool {
	_, ok := t.(*core.Ann)
	return ok
}

func (l *let) use(first, last int) { l.first, l.last = min(l.first, first), max(l.last, last) }

// mentioned appends the lets for the parts that t names.
func (p *placer) mentioned(lets []*let, t core.Term) []*let {
	if g, ok := t.(*core.Global); ok && p.parts[g] != nil {
		return append(lets, p.letFor(p.parts[g]))
	}
	core.Children(t, func(slot *core.Term, _ int) { lets = p.mentioned(lets, *slot) })
	return lets
}

func (p *placer) letFor(of *part) *let {
	where := home{part: of, branch: p.branch}
	if of.needs > 0 {
		where.binder = p.binders[of.needs-1]
	}
	l := p.lets[where]
	if l == nil {
		l = &let{part: of, first: p.next}
		p.lets[where] = l
		l.inside = deep(p.M, func() []*let { return p.mentioned(p.mentioned(nil, of.typ), of.value) })
	}
	return l
}

// choose puts each let around the smallest node that holds all its uses, those in other lets too.
func (p *placer) choose() {
	end := make([]int, len(p.nodes)) // the last node inside each
	for i, n := range slices.Backward(p.nodes) {
		if end[i] = max(end[i], i); n.parent >= 0 {
			end[n.parent] = max(end[n.parent], end[i])
		}
	}
	all := make([]*let, 0, len(p.lets))
	for _, l := range p.lets {
		all = append(all, l)
	}
	slices.SortFunc(all, func(a, b *let) int { return cmp.Compare(a.number, b.number) })
	for _, l := range slices.Backward(all) {
		at := l.first
		for end[at] < l.last || p.nodes[at].tied {
			at = int(p.nodes[at].parent)
		}
		l.first = at
		for _, inner := range l.inside {
			inner.use(at, end[at])
		}
	}
	for _, l := range all {
		p.at[l.first] = append(p.at[l.first], l)
	}
}

func (p *placer) write(t core.Term) (result core.Term) {
	slot, lets := &result, p.at[p.next]
	p.next++
	for _, l := range lets {
		binding := &core.Let{Name: "shared", Value: p.moved(l.value, l.depth)}
		if l.typ != nil {
			binding.Type = p.moved(l.typ, l.depth)
		}
		*slot, slot, l.position, p.written = binding, &binding.Body, p.written, p.written+1
	}
	switch t := t.(type) {
	case *core.Hole:
		*slot = p.moved(p.solution(t), len(p.binders))
	case core.Index:
		*slot = p.moved(t, len(p.binders))
	default:
		*slot = core.Clone(t)
		p.each(*slot, func(part *core.Term) { *part = p.write(*part) })
	}
	p.written -= len(lets)
	return result
}

// moved returns t, which stood under depth binders of the term as it was, for the node in hand of the finished one.
func (p *placer) moved(t core.Term, depth int) core.Term {
	return core.Replace(t, 0, func(part core.Term, under int) core.Term {
		switch part := part.(type) {
		case core.Index:
			if outside := int(part) - under; outside >= 0 {
				return core.Index(p.written + under - 1 - p.positions[depth-1-outside])
			}
		case *core.Global:
			if named := p.parts[part]; named != nil {
				return core.Index(p.written + under - 1 - p.letFor(named).position)
			}
		}
		return nil
	})
}
