// Package layers places the boxes and arrows of a directed graph in rows. Its interface is LayOut.
package layers

import (
	"cmp"
	"math"
	"slices"
)

// The measures of a picture, in pixels.
const (
	BoxHeight = 40
	rowHeight = 84
	boxGap    = 16
	margin    = 14
	Arrowhead = 7
	RowWidth  = 940 // the boxes of one row take no more
)

// Point is a place in a picture.
type Point struct{ X, Y int }

// Arrow leads from one box to another. Both are positions in a list.
type Arrow struct{ From, To int }

// Layout is a finished picture.
type Layout struct {
	Width, Height int
	Centres       []Point   // of the boxes
	Routes        [][]Point // of the arrows, each up to where its head begins
}

// slot is a box, or the place where an arrow crosses a row.
type slot struct {
	row, width   int
	x            float64
	above, below []*slot
}

// LayOut puts boxes in rows, after Sugiyama, so that of the two ends of an arrow the later box is higher.
func LayOut(widths []int, arrows []Arrow) Layout {
	rows := make([][]*slot, 0, len(widths))
	boxes := make([]*slot, len(widths))
	for i, row := range assignRows(widths, arrows) {
		boxes[i] = &slot{row: row, width: widths[i]}
		for len(rows) <= row {
			rows = append(rows, nil)
		}
		rows[row] = append(rows[row], boxes[i])
	}
	// Arrows to one box share the slots in the rows that they cross, and so run together.
	type crossing struct {
		end, row int
		against  bool
	}
	shared := map[crossing]*slot{}
	chains := make([][]*slot, len(arrows))
	for i, a := range arrows {
		low := min(a.From, a.To)
		chain := []*slot{boxes[max(a.From, a.To)]}
		for row := chain[0].row + 1; row < boxes[low].row; row++ {
			key := crossing{low, row, a.From < a.To}
			if shared[key] == nil {
				shared[key] = &slot{row: row}
				rows[row] = append(rows[row], shared[key])
			}
			chain = append(chain, shared[key])
		}
		chains[i] = append(chain, boxes[low])
		for j, lower := range chains[i][1:] {
			if upper := chains[i][j]; !slices.Contains(upper.below, lower) {
				upper.below, lower.above = append(upper.below, lower), append(lower.above, upper)
			}
		}
	}
	untangle(rows)
	l := Layout{Width: straighten(rows), Height: 2*margin + BoxHeight + (len(rows)-1)*rowHeight}
	centre := func(s *slot) Point { return Point{int(math.Round(s.x)), margin + BoxHeight/2 + s.row*rowHeight} }
	for _, s := range boxes {
		l.Centres = append(l.Centres, centre(s))
	}
	for i, chain := range chains {
		down := 1
		if arrows[i].From < arrows[i].To {
			slices.Reverse(chain)
			down = -1
		}
		var route []Point
		for _, s := range chain {
			at := centre(s)
			if s.width > 0 && down < 0 { // beside an arrow that goes the other way
				at.X += 12
			}
			route = append(route, Point{at.X, at.Y - down*BoxHeight/2}, Point{at.X, at.Y + down*BoxHeight/2})
		}
		route = route[1 : len(route)-1]
		route[len(route)-1].Y -= down * (Arrowhead + 1)
		l.Routes = append(l.Routes, route)
	}
	return l
}

// assignRows puts each box in the lowest row that is above its imports and has room, and then
// lifts those whose arrows that shortens. Rows count from the top.
func assignRows(widths []int, arrows []Arrow) []int {
	under, over := make([][]int, len(widths)), make([][]int, len(widths))
	for _, a := range arrows {
		low, high := min(a.From, a.To), max(a.From, a.To)
		under[high], over[low] = append(under[high], low), append(over[low], high)
	}
	level, taken := make([]int, len(widths)), make([]int, len(widths)+1)
	for i, width := range widths {
		for _, low := range under[i] {
			level[i] = max(level[i], level[low]+1)
		}
		for taken[level[i]]+width > RowWidth {
			level[i]++
		}
		taken[level[i]] += width + boxGap
	}
	top := slices.Max(level)
	for i, width := range slices.Backward(widths) {
		if len(over[i]) <= len(under[i]) {
			continue
		}
		wanted := top
		for _, high := range over[i] {
			wanted = min(wanted, level[high]-1)
		}
		for wanted > level[i] && taken[wanted]+width > RowWidth {
			wanted--
		}
		taken[level[i]] -= width + boxGap
		taken[wanted] += width + boxGap
		level[i] = wanted
	}
	for i := range level {
		level[i] = top - level[i]
	}
	return level
}

// meanX returns where the neighbours of s lie, or s itself if it has none.
func meanX(s *slot, neighbours ...[]*slot) float64 {
	sum, n := 0.0, 0
	for _, list := range neighbours {
		for _, other := range list {
			sum, n = sum+other.x, n+1
		}
	}
	if n == 0 {
		return s.x
	}
	return sum / float64(n)
}

// untangle sorts the rows by their neighbours, downwards and upwards in turn, and keeps the order
// with the fewest crossings.
func untangle(rows [][]*slot) {
	const sweeps = 16
	number := func(row []*slot) {
		for i, s := range row {
			s.x = float64(i) - float64(len(row)-1)/2
		}
	}
	for _, row := range rows {
		number(row)
	}
	best, fewest := make([][]*slot, len(rows)), math.MaxInt
	for sweep := range sweeps {
		for i := range rows {
			row := rows[i]
			if sweep%2 == 1 {
				row = rows[len(rows)-1-i]
			}
			for _, s := range row {
				s.x = meanX(s, [...][]*slot{s.above, s.below}[sweep%2])
			}
			slices.SortStableFunc(row, func(a, b *slot) int { return cmp.Compare(a.x, b.x) })
			number(row)
		}
		total := 0
		for _, row := range rows {
			for i := 1; i < len(row); i++ {
				a, b := row[i-1], row[i]
				if crossings(b.above, a.above)+crossings(b.below, a.below) < crossings(a.above, b.above)+crossings(a.below, b.below) {
					row[i-1], row[i], a.x, b.x = b, a, b.x, a.x
				}
			}
		}
		for _, row := range rows {
			for i, a := range row {
				for _, b := range row[i+1:] {
					total += crossings(a.below, b.below)
				}
			}
		}
		if total < fewest {
			fewest = total
			for i, row := range rows {
				best[i] = slices.Clone(row)
			}
		}
	}
	copy(rows, best)
}

// crossings counts how often the arrows of a slot cross those of one on its right, given their other ends.
func crossings(left, right []*slot) (n int) {
	for _, a := range left {
		for _, b := range right {
			if a.x > b.x {
				n++
			}
		}
	}
	return n
}

// straighten moves each slot towards its neighbours, keeping the order, and returns the picture's width.
func straighten(rows [][]*slot) int {
	const rounds = 40
	limit := float64(RowWidth)
	offsets := make([][]float64, len(rows)) // of the slots' centres, if the row is packed tightly
	spans := make([]float64, len(rows))
	for i, row := range rows {
		for j, s := range row {
			if j > 0 && (s.width > 0 || row[j-1].width > 0) {
				spans[i] += boxGap
			} else if j > 0 {
				spans[i] += boxGap / 2
			}
			offsets[i] = append(offsets[i], spans[i]+float64(s.width)/2)
			spans[i] += float64(s.width)
		}
		limit = max(limit, spans[i])
	}
	for i, row := range rows {
		for j, s := range row {
			s.x = (limit-spans[i])/2 + offsets[i][j]
		}
	}
	for range rounds {
		for i, row := range rows {
			// The shifts from the packed places must not decrease along the row: pool those that would.
			type pool struct{ sum, size float64 }
			var pools []pool
			for j, s := range row {
				next := pool{meanX(s, s.above, s.below) - offsets[i][j], 1}
				for n := len(pools); n > 0 && pools[n-1].sum/pools[n-1].size > next.sum/next.size; n-- {
					next, pools = pool{next.sum + pools[n-1].sum, next.size + pools[n-1].size}, pools[:n-1]
				}
				pools = append(pools, next)
			}
			j := 0
			for _, p := range pools {
				for range int(p.size) {
					row[j].x = offsets[i][j] + min(max(p.sum/p.size, 0), limit-spans[i])
					j++
				}
			}
		}
	}
	all := slices.Concat(rows...)
	left, right := math.Inf(1), 0.0
	for _, s := range all {
		left, right = min(left, s.x-float64(s.width)/2), max(right, s.x+float64(s.width)/2)
	}
	for _, s := range all {
		s.x += margin - left
	}
	return int(right-left) + 2*margin
}
