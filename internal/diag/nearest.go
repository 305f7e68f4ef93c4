package diag

import (
	"slices"
	"strings"
)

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

// Reworded returns, sorted, a few candidates that have all the words of a snake_case name, in any
// order; or failing that, one word more. A lemma's name is more often misremembered than mistyped.
func Reworded(name string, candidates []string) []string {
	const most, mostWords = 3, 16
	words := strings.Split(name, "_")
	if len(words) < 2 || len(words) > mostWords || slices.Contains(words, "") {
		return nil
	}
	var byExtra [2][]string
	for _, c := range candidates {
		extra := strings.Count(c, "_") + 1 - len(words)
		if extra >= 0 && extra < len(byExtra) && c != name && strings.Contains(c, words[0]) && hasWords(c, words) {
			byExtra[extra] = append(byExtra[extra], c)
		}
	}
	found := byExtra[0]
	if found == nil {
		found = byExtra[1]
	}
	// Those that only go on from the name are likelier than the rest.
	if longer := slices.DeleteFunc(slices.Clone(found), func(c string) bool { return !strings.HasPrefix(c, name+"_") }); len(longer) > 0 {
		found = longer
	}
	slices.Sort(found)
	found = slices.Compact(found)
	return found[:min(len(found), most)]
}

func hasWords(name string, words []string) bool {
	left := strings.Split(name, "_")
	for _, word := range words {
		i := slices.Index(left, word)
		if i < 0 {
			return false
		}
		left = slices.Delete(left, i, i+1)
	}
	return true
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
