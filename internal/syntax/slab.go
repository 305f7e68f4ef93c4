package syntax

// Arena is the memory of a tree's commonest nodes. Its zero value is ready.
type Arena struct {
	names    slab[Name]
	apps     slab[App]
	parens   slab[Paren]
	chains   slab[Ops]
	arrows   slab[Arrow]
	sets     slab[Set]
	numbers  slab[Number]
	elims    slab[Elim]
	defs     slab[Def]
	exprs    pile[Expr]
	args     pile[Arg]
	idents   pile[Ident]
	binders  pile[Binder]
	branches pile[Branch]
}

func (a *Arena) reset() {
	a.names.reset()
	a.apps.reset()
	a.parens.reset()
	a.chains.reset()
	a.arrows.reset()
	a.sets.reset()
	a.numbers.reset()
	a.elims.reset()
	a.defs.reset()
	a.exprs.reset()
	a.args.reset()
	a.idents.reset()
	a.binders.reset()
	a.branches.reset()
}

// A slab hands out nodes from chunks that grow with the file.
type slab[T any] struct {
	free  []T
	chunk int
	taken int
	last  []T // the chunk that free is the end of
}

// reset keeps one chunk, which is soon large enough for a whole file of the usual size.
func (s *slab[T]) reset() {
	if s.taken > len(s.last) {
		s.last = make([]T, min(2*s.taken, 1<<14))
	} else {
		clear(s.last[:len(s.last)-len(s.free)])
	}
	s.free, s.chunk, s.taken = s.last, 0, 0
}

func (s *slab[T]) take(n int) []T {
	if s.taken += n; n > len(s.free) {
		s.chunk = min(s.chunk+s.chunk/4+16, 1024)
		if n > s.chunk/4 {
			return make([]T, n)
		}
		s.last = make([]T, s.chunk)
		s.free = s.last
	}
	taken := s.free[:n:n]
	s.free = s.free[n:]
	return taken
}

func (s *slab[T]) new() *T {
	if len(s.free) == 0 {
		return &s.take(1)[0]
	}
	item := &s.free[0]
	s.free, s.taken = s.free[1:], s.taken+1
	return item
}

// A pile gathers the elements of nested lists, and moves each finished list to a slab.
type pile[T any] struct {
	open []T
	slab slab[T]
}

func (p *pile[T]) reset() {
	p.open = p.open[:0]
	p.slab.reset()
}

func (p *pile[T]) mark() int { return len(p.open) }
func (p *pile[T]) push(x T)  { p.open = append(p.open, x) }

// since removes and returns what was pushed after mark.
func (p *pile[T]) since(mark int) []T {
	if mark == len(p.open) {
		return nil
	}
	list := p.slab.take(len(p.open) - mark)
	copy(list, p.open[mark:])
	p.open = p.open[:mark]
	return list
}
