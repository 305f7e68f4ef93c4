package syntax

// A slab hands out nodes from chunks that grow with the file.
type slab[T any] struct {
	free  []T
	chunk int
}

func (s *slab[T]) take(n int) []T {
	if n > len(s.free) {
		s.chunk = min(s.chunk+s.chunk/4+16, 1024)
		if n > s.chunk/4 {
			return make([]T, n)
		}
		s.free = make([]T, s.chunk)
	}
	taken := s.free[:n:n]
	s.free = s.free[n:]
	return taken
}

func (s *slab[T]) new() *T { return &s.take(1)[0] }

// A pile gathers the elements of nested lists, and moves each finished list to a slab.
type pile[T any] struct {
	open []T
	slab slab[T]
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
