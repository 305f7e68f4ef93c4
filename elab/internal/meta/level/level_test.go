package level

import (
	"math/rand/v2"
	"testing"

	"delc/internal/core"
)

func TestCompactingKeepsTheLevel(t *testing.T) {
	m, random := core.NewMachine(1<<30, nil), rand.New(rand.NewPCG(1, 2))
	for _, atoms := range []int{1, 3, 100} {
		vars := make([]core.Value, atoms)
		for i := range vars {
			vars[i] = core.Fresh("l")
		}
		var v core.Value = core.Numeral(core.Small(2))
		for range 300 {
			v = &core.MaxVal{A: core.Successors(core.Small(random.Uint64N(3)), vars[random.IntN(atoms)]), B: v}
		}
		before := m.Level(v)
		small := new(Compactor).Small(m, v)
		start := m.Steps()
		after := m.Level(v)
		if steps := m.Steps() - start; small != (atoms < mostParts) || small && steps > 4*mostParts {
			t.Errorf("over %d atoms: small is %v, and the normal form then takes %d steps", atoms, small, steps)
		}
		if !before.AtMost(m, after) || !after.AtMost(m, before) {
			t.Errorf("over %d atoms: %v has become %v", atoms, before, after)
		}
	}
}
