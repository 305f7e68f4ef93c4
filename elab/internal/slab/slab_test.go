package slab

import "testing"

func TestValuesAreDistinctUntilResetAndThenZero(t *testing.T) {
	var s Of[int]
	seen := map[*int]bool{}
	for i := range 3 * chunk {
		p := s.New()
		if seen[p] {
			t.Fatalf("value %d was handed out before", i)
		}
		seen[p], *p = true, i+1
	}
	s.Reset()
	for range 3 * chunk {
		if p := s.New(); !seen[p] || *p != 0 {
			t.Fatalf("after Reset: reused %v, value %d", seen[p], *p)
		}
	}
}
