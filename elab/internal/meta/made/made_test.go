package made

import (
	"testing"

	"delc/internal/core"
)

func TestListsDoNotOverlap(t *testing.T) {
	var terms Terms
	var lists [][]core.Term
	for n := range 300 {
		list := terms.List(n % 40)
		for i := range list {
			if list[i] != nil {
				t.Fatalf("list %d is in use", n)
			}
			list[i] = core.Index(n)
		}
		if n > 0 {
			_ = append(lists[n-1], core.Nat)
		}
		lists = append(lists, list)
	}
	for n, list := range lists {
		if len(list) != n%40 || len(list) > 0 && list[0] != core.Term(core.Index(n)) {
			t.Errorf("list %d has become %v", n, list)
		}
	}
}
