package locals

import (
	"math/rand/v2"
	"strconv"
	"testing"
)

// Lookups build the index as they go, so it is compared with a plain search at every length.
func TestLookupFindsTheInnermost(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var c Context
	innermost := map[string]*Local{}
	for range 40 * leastBlock {
		l := &Local{Name: strconv.Itoa(random.IntN(500))}
		c, l.Var = c.Hidden(l.Name, nil, nil)
		c, innermost[l.Name] = c.With(l), l
		for range passesPerBlock {
			if name := strconv.Itoa(random.IntN(600)); c.Lookup(name) != innermost[name] {
				t.Fatalf("%s among %d names: got %v, want %v", name, l.count, c.Lookup(name), innermost[name])
			}
		}
	}
	if got := len(c.Named()); got != len(innermost) {
		t.Errorf("%d names are visible, want %d", got, len(innermost))
	}
	if got := c.Term(c.Names.Up.Var); got != 1 {
		t.Errorf("the last variable but one has the index %d", got)
	}
}
