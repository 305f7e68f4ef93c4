package diag

import "strings"

// Nearest returns the candidate that name is most likely a misspelling of, or "" if none is near.
// Ties go to the first in alphabetical order, so the order of candidates does not matter.
func Nearest(name string, candidates []string) string {
	const longest = 200 // the comparison is quadratic
	if len(name) > longest {
		return ""
	}
	want := []rune(strings.ToLower(shape(name)))
	limit := min(len(want)/3, 3)
	best, bestCost := "", limit+1
	for _, c := range candidates {
		if c == name || c == "" || len(c) > longest {
			continue
		}
		have := []rune(strings.ToLower(shape(c)))
		if len(have) > len(want)+limit || len(want) > len(have)+limit {
			continue
		}
		if cost := edits(want, have); cost < bestCost || cost == bestCost && c < best {
			best, bestCost = c, cost
		}
	}
	return best
}

// edits counts the insertions, deletions, substitutions and swaps of neighbours that turn a into b.
func edits(a, b []rune) int {
	n := len(b) + 1
	rows := make([]int, 3*n)
	older, old, row := rows[:n], rows[n:2*n], rows[2*n:]
	for j := range old {
		old[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			cost := old[j]
			if a[i] != b[j] {
				cost = 1 + min(cost, old[j+1], row[j])
				if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
					cost = min(cost, older[j-1]+1)
				}
			}
			row[j+1] = cost
		}
		older, old, row = old, row, older
	}
	return old[len(b)]
}
