package locals

import (
	"testing"

	"delc/internal/core"
)

func TestFloorOfEachPrefix(t *testing.T) {
	var floor Floor
	var c Context
	want, asked := 0, 0
	for i := range 1000 {
		name := "passes"
		if i%300 == 40 {
			name, want = "stops", i+1
		}
		c, _ = c.Hidden(name, nil, nil)
		if got := floor.Under(c.Env, func(x *core.Var) bool { asked++; return x.Name == "passes" }); got != want {
			t.Fatalf("under %d variables: got %d, want %d", i+1, got, want)
		}
	}
	if asked > 1000*floorSpacing {
		t.Errorf("%d variables were looked at", asked)
	}
}
