package match

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/internal/meta/inspect"
	"delc/elab/internal/resolve"
	"delc/internal/core"
	"delc/internal/syntax"
)

// wideNumeral is the numeral from which a pattern is matched at one go, not successor by successor.
const wideNumeral = 64

// splitWidth returns how many successors every pattern for a Nat asks for, if they are many.
func splitWidth(data *core.Global, patterns []pattern) core.Natural {
	if data != core.Nat {
		return core.Natural{}
	}
	var least core.Natural
	for _, p := range patterns {
		switch {
		case p.con == nil:
		case p.numeral == nil:
			return inspect.NatWidth(data)
		case least.IsZero():
			least = p.numeral.n
		default:
			least = least.Min(p.numeral.n)
		}
	}
	return widthFor(least)
}

func widthFor(least core.Natural) core.Natural {
	if least.Cmp(core.Small(wideNumeral)) <= 0 {
		return core.Small(1)
	}
	return least
}

// table is a column of numerals and catch-alls. It compiles to the elims that splitting again and again would
// give, without copying, at each successor, all the rows that are left.
type table struct {
	whole    *Subject
	rows     []row
	patterns []pattern
	places   []int
	others   []int  // the rows that match any number
	passed   []bool // the rows whose numerals are below the one in hand
	first    int    // no row before it is left
}

// newTable returns a table and its rows with numerals, in the order of those; or nil if a pattern is `suc p`.
func newTable(s *Subject, rows []row, patterns []pattern, places []int) (*table, []int) {
	if slices.ContainsFunc(patterns, func(p pattern) bool { return len(p.fields) > 0 }) {
		return nil, nil
	}
	t := &table{whole: s, rows: rows, patterns: patterns, places: places, passed: make([]bool, len(rows))}
	var numerals []int
	for i, p := range patterns {
		if p.con == nil {
			t.others = append(t.others, i)
		} else {
			numerals = append(numerals, i)
		}
	}
	slices.SortStableFunc(numerals, func(i, j int) int { return t.numeral(i).Cmp(t.numeral(j)) })
	return t, numerals
}

func (t *table) numeral(row int) (n core.Natural) {
	if p := t.patterns[row].numeral; p != nil {
		n = p.n
	}
	return n
}

// leads reports whether the next thing that the first row left asks for is a numeral of this column.
func (t *table) leads() bool {
	for t.passed[t.first] {
		t.first++
	}
	return t.patterns[t.first].con != nil && !slices.ContainsFunc(t.rows[t.first].tests[:t.places[t.first]], func(before test) bool {
		_, wild := resolve.Unparen(before.x).(*syntax.Wild)
		return !wild
	})
}

// numerals splits s, which is the table's number less offset. left are the rows whose numerals it may still be.
func (k *compiler) numerals(c meta.Context, t *table, s *Subject, offset core.Natural, left []int, slot *core.Term) {
	width, here := widthFor(t.numeral(left[0]).Sub(offset)), 0
	for here < len(left) && t.numeral(left[here]).Cmp(offset) == 0 {
		t.passed[left[here]] = true
		here++
	}
	alts := k.alternatives(c, s, width)
	if k.stopped {
		return
	}
	k.branches(c, s, width, alts, slot, func(c meta.Context, tag int, slot *core.Term) []row {
		switch beyond := offset.Add(width); {
		case tag == 0:
			k.compile(c, k.rowsLeft(t, left[:here], nil, offset), slot)
		case here < len(left) && t.leads():
			k.numerals(c, t, s.parts[0], beyond, left[here:], slot)
		default:
			k.compile(c, k.rowsLeft(t, left[here:], s.parts[0], beyond), slot)
		}
		return nil
	})
}

// rowsLeft returns the catch-alls and the chosen rows, which have still to match rest, if that is not nil.
func (k *compiler) rowsLeft(t *table, chosen []int, rest *Subject, offset core.Natural) []row {
	chosen = slices.Concat(chosen, t.others)
	slices.Sort(chosen)
	rows := make([]row, len(chosen))
	for n, i := range chosen {
		rows[n] = k.after(t.rows[i], t.places[i], pattern{name: t.patterns[i].name}, t.whole)
		if place := t.places[i]; rest != nil && t.patterns[i].con != nil {
			rows[n].tests = slices.Insert(rows[n].tests, place, test{rest, &numeralPattern{t.rows[i].tests[place].x, t.numeral(i).Sub(offset)}})
		}
	}
	return rows
}
