package termination_test

import (
	"errors"
	"flag"
	"testing"

	"pgregory.net/rapid"

	"delc/internal/core"
	"delc/termination"
)

// TestMain seeds the properties, unless the command line does.
func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", "2000"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	m.Run()
}

const arity = 3

// matrix is a call, or a sequence of them, with the size of each argument against each parameter.
type matrix struct {
	from, to int
	size     [arity][arity]termination.Size
}

func (a matrix) then(b matrix) matrix {
	c := matrix{from: a.from, to: b.to}
	for i := range arity {
		for j := range arity {
			for k := range arity {
				if x, y := a.size[i][j], b.size[j][k]; x != termination.Unknown && y != termination.Unknown {
					c.size[i][k] = max(c.size[i][k], x, y)
				}
			}
		}
	}
	return c
}

// blamed works out every sequence of calls, and returns the last calls of the loops that
// break the principle: those that stay the same when repeated, and shrink no argument in place.
func blamed(calls []matrix) map[int]bool {
	type sequence struct {
		matrix
		last int
	}
	var all []sequence
	for i, call := range calls {
		all = append(all, sequence{call, i})
	}
	seen, bad := map[sequence]bool{}, map[int]bool{}
	for ; len(all) > 0; all = all[1:] {
		s := all[0]
		if seen[s] {
			continue
		}
		seen[s] = true
		if s.from == s.to && s.then(s.matrix) == s.matrix &&
			max(s.size[0][0], s.size[1][1], s.size[2][2]) != termination.Smaller {
			bad[s.last] = true
		}
		for i, call := range calls {
			if call.from == s.to {
				all = append(all, sequence{s.then(call), i})
			}
		}
	}
	return bad
}

func TestCheckAgreesWithBruteForce(t *testing.T) {
	verdicts := map[bool]int{}
	rapid.Check(t, func(t *rapid.T) {
		function := rapid.IntRange(0, rapid.IntRange(0, 2).Draw(t, "functions"))
		matrices := make([]matrix, rapid.IntRange(0, 4).Draw(t, "calls"))
		calls := make([]termination.Call, len(matrices))
		for n := range calls {
			call := termination.Call{From: function.Draw(t, "from"), To: function.Draw(t, "to")}
			matrices[n] = matrix{from: call.From, to: call.To}
			for cell := range int32(arity * arity) {
				if size := termination.Size(max(0, rapid.IntRange(-2, 2).Draw(t, "size"))); size != termination.Unknown {
					matrices[n].size[cell/arity][cell%arity] = size
					call.Arcs = append(call.Arcs, termination.Arc{From: cell / arity, To: cell % arity, Size: size})
				}
			}
			calls[n] = call
		}
		bad, got := blamed(matrices), termination.Check(core.NewMachine(1_000_000, nil), calls)
		if got < 0 && len(bad) > 0 || got >= 0 && !bad[got] {
			t.Fatalf("Check blames call %d of %v, and brute force %v", got, calls, bad)
		}
		verdicts[got < 0]++
	})
	if min(verdicts[true], verdicts[false])*5 < verdicts[true]+verdicts[false] {
		t.Errorf("the graphs are lopsided: %v", verdicts)
	}
}

const same, less = termination.Equal, termination.Smaller

func call(from, to int, arcs ...termination.Arc) termination.Call {
	return termination.Call{From: from, To: to, Arcs: arcs}
}

func arc(from, to int32, size termination.Size) termination.Arc {
	return termination.Arc{From: from, To: to, Size: size}
}

// These graphs have no rank, which random ones mostly have if they are sound.
func TestBlame(t *testing.T) {
	split, merge := call(0, 1, arc(0, 0, less), arc(0, 1, same)), call(1, 0, arc(0, 0, same), arc(1, 0, same))
	both := []termination.Arc{arc(0, 0, same), arc(1, 1, same)}
	for name, c := range map[string]struct {
		calls []termination.Call
		want  int
	}{
		"a sound loop":                    {[]termination.Call{split, merge}, -1},
		"the first direct call":           {[]termination.Call{call(0, 0), call(1, 1), call(0, 1), call(1, 0)}, 0},
		"a bad loop after a sound one":    {[]termination.Call{split, merge, call(2, 3), call(3, 2)}, 3},
		"a bad loop inside a sound one":   {[]termination.Call{split, merge, call(1, 2, both...), call(2, 1, both...)}, 3},
		"a weak call beside a strong one": {[]termination.Call{split, call(0, 1, arc(0, 0, same), arc(0, 1, same)), merge}, 2},
		"the copy that has not shrunk":    {[]termination.Call{split, call(1, 0, arc(0, 0, same)), call(1, 0, arc(1, 0, same))}, 2},
	} {
		if got := termination.Check(core.NewMachine(1_000_000, nil), c.calls); got != c.want {
			t.Errorf("%s: call %d is blamed, want %d", name, got, c.want)
		}
	}
}
