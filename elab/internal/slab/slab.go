// Package slab reuses the memory of things that do not outlive their declaration, which
// spares the collector most of the elaborator's small objects. Its interface is the type Of.
package slab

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
	if s.used == uint(len(s.chunks))*chunk {
		s.chunks = append(s.chunks, new([chunk]T))
	}
	item := &s.chunks[s.used/chunk][s.used%chunk]
	s.used++
	var zero T
	*item = zero
	return item
}
