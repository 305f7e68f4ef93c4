package layers

import "testing"

func TestADiamond(t *testing.T) {
	const width = 100
	arrows := []Arrow{{1, 0}, {2, 0}, {3, 1}, {3, 2}}
	l := LayOut([]int{width, width, width, width}, arrows)
	for i, a := range arrows {
		route, from, to := l.Routes[i], l.Centres[a.From], l.Centres[a.To]
		if from.Y >= to.Y || route[0].X != from.X || route[len(route)-1].X != to.X {
			t.Errorf("%v runs along %v, from %v to %v", a, route, from, to)
		}
	}
	if left, right := l.Centres[1], l.Centres[2]; left.Y != right.Y || max(left.X-right.X, right.X-left.X) < width {
		t.Errorf("the middle boxes are at %v and %v", left, right)
	}
}
