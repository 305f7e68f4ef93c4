package dag

import (
	"delc/elab/internal/slab"
	"delc/elab/internal/solver"
	"delc/internal/core"
)

// store is the memory of a Book. It passes from one goal of a module to the next, which spares
// the collector most of a search's objects.
type store struct {
	terms slab.Of[Term]
	parts []*Term // a chunk, as far as it is in use

	table  []*Term // by hash, the first of a chain; its length is a power of two
	leaves map[any]*Term
	known  map[core.Value]*Term
}

type spareStore struct{}

const (
	firstTable = 512
	partsChunk = 2048
	// largeBook is the number of terms beyond which a store would cost more to clear than to make.
	largeBook = 8192
)

func takeStore(s *solver.Session) *store {
	if spare, _ := s.Memo[spareStore{}].(*store); spare != nil {
		delete(s.Memo, spareStore{})
		return spare
	}
	return &store{table: make([]*Term, firstTable), leaves: map[any]*Term{}, known: map[core.Value]*Term{}}
}

// Release ends the Book. None of its terms, and no Proof that is still to be made, may be used again.
func (b *Book) Release() {
	s := b.store
	if b.store = nil; b.count > largeBook || b.goal.Memo == nil {
		return
	}
	s.terms.Reset()
	s.parts = s.parts[:0]
	clear(s.table)
	clear(s.leaves)
	clear(s.known)
	b.goal.Memo[spareStore{}] = s
}

// keep returns a copy of parts.
func (s *store) keep(parts []*Term) []*Term {
	if len(parts) == 0 {
		return nil
	}
	if len(parts) > cap(s.parts)-len(s.parts) {
		s.parts = make([]*Term, 0, max(len(parts), partsChunk))
	}
	from := len(s.parts)
	s.parts = append(s.parts, parts...)
	return s.parts[from:len(s.parts):len(s.parts)]
}

func (s *store) chain(hash uint32) **Term { return &s.table[hash&uint32(len(s.table)-1)] }

// enter puts t in the table.
func (s *store) enter(t *Term) {
	if int(t.ID) > len(s.table) {
		old := s.table
		s.table = make([]*Term, 4*len(old))
		for _, u := range old {
			for u != nil {
				next := u.next
				s.link(u)
				u = next
			}
		}
	}
	s.link(t)
}

func (s *store) link(t *Term) {
	first := s.chain(t.hash)
	t.next, *first = *first, t
}
