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

func TestListsAreZeroAndApart(t *testing.T) {
	var s Lists[int]
	for round := range 6 {
		var lists [][]int
		for n := range 100 {
			list := s.Make(n % 7)
			for i := range list {
				list[i] += n
			}
			lists = append(lists, list)
		}
		for n, list := range lists {
			if len(list) != n%7 || cap(list) != n%7 || len(list) > 0 && (list[0] != n || list[len(list)-1] != n) {
				t.Fatalf("in round %d, list %d is %v", round, n, list)
			}
		}
		s.Reset()
	}
}
