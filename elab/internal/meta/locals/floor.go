package locals

import "delc/internal/core"

// Floor finds where the innermost variables of a context end that are all of one sort. It remembers
// where it has looked, so asking at each level of a nest costs the size of the nest. The zero value is ready to use.
type Floor struct{ known map[*core.Var]int }

// floorSpacing is how many variables lie between those at which a Floor remembers its answer.
const floorSpacing = 16

// Under returns the length of env without the innermost variables of which passes holds. passes is the same in each call.
func (f *Floor) Under(env *core.Env, passes func(*core.Var) bool) int {
	var passed []*core.Var
	size := env.Len()
	for ; size > 0; size-- {
		x := env.At(core.Index(env.Len() - size)).(*core.Var)
		if !passes(x) {
			break
		}
		if size%floorSpacing == 0 {
			if known, ok := f.known[x]; ok {
				size = known
				break
			}
			passed = append(passed, x)
		}
	}
	for _, x := range passed {
		core.Put(&f.known, x, size)
	}
	return size
}
