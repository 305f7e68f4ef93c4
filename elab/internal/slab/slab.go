// Package slab reuses the memory of things that do not outlive their declaration, which
// spares the collector most of the elaborator's small objects. Its interface is the types Of and Lists,
// and Batch for things that do outlive it.
package slab

import "slices"

// Of hands out values of type T. The zero value is ready to use.
type Of[T any] struct {
	chunks []*[chunk]T
	used   uint
}

const chunk = 32

// Reset takes back all that New has handed out. None of it may be in use any more.
func (s *Of[T]) Reset() { s.used = 0 }

// Mark returns how much has been handed out, for Rewind.
func (s *Of[T]) Mark() uint { return s.used }

// Rewind is Reset for what New has handed out since the mark.
func (s *Of[T]) Rewind(mark uint) { s.used = mark }

// New returns a zero T, which is good until Reset.
func (s *Of[T]) New() *T {
	item := s.Used()
	var zero T
	*item = zero
	return item
}

// Used is New, but that the T may hold anything.
func (s *Of[T]) Used() *T {
	if s.used == uint(len(s.chunks))*chunk {
		s.chunks = append(s.chunks, new([chunk]T))
	}
	item := &s.chunks[s.used/chunk][s.used%chunk]
	s.used++
	return item
}

// Lists hands out short lists of T. It keeps a bounded store, so what a large declaration drops is still collected.
// The zero value is ready to use.
type Lists[T any] struct {
	items []T
	used  int
}

const leastStore, mostStore = 16, 1024

// Make is make, for a list that is good until Reset.
func (s *Lists[T]) Make(n int) []T {
	if s.used+n > len(s.items) {
		return make([]T, n)
	}
	s.used += n
	return s.items[s.used-n : s.used : s.used]
}

// Reset takes back all that Make has handed out. The store grows if most of it was used.
func (s *Lists[T]) Reset() {
	if clear(s.items[:s.used]); s.used >= len(s.items)/2 && len(s.items) < mostStore {
		s.items = make([]T, max(leastStore, 4*len(s.items)))
	}
	s.used = 0
}

// Batch allocates values of type T many at a time, and never takes one back. A batch is collected when none
// of its values is in use, so they should die together. The zero value is ready to use.
type Batch[T any] struct {
	free []T
	size int
}

const mostBatch = 128

// New is new.
func (b *Batch[T]) New() *T {
	if len(b.free) == 0 {
		b.refill(1)
	}
	item := &b.free[0]
	b.free = b.free[1:]
	return item
}

// Make is make.
func (b *Batch[T]) Make(n int) []T {
	if n > len(b.free) {
		if n > mostBatch/8 {
			return make([]T, n)
		}
		b.refill(n)
	}
	items := b.free[:n:n]
	b.free = b.free[n:]
	return items
}

func (b *Batch[T]) refill(n int) {
	b.size = min(max(2*b.size, 8), mostBatch)
	b.free = slices.Grow([]T(nil), max(n, b.size-1)) // one less leaves room for the allocator's header
	b.free = b.free[:cap(b.free)]
}

// Append is append, but that it doubles a full list however long. Growing by a quarter would allocate five times the list's final size.
func Append[T any](list []T, item T) []T {
	if len(list) == cap(list) {
		list = slices.Grow(list, len(list)+1)
	}
	return append(list, item)
}
