package decide_test

import (
	"fmt"
	"testing"

	"delc/internal/deltest"
)

// Each statement is tried with its variables bound in the goal, and with them in scope in another order.
func TestAgreesWithCounting(t *testing.T) {
	var statements []string
	var valid []bool
	for bound := range 5 {
		for limit := range 6 {
			holds := true
			for n := range bound {
				holds = holds && n*n%7+2 < limit+2 // i is at most 2
			}
			claim := fmt.Sprintf("n * n %% 7 + to_nat i < %d", limit+2)
			statements = append(statements,
				fmt.Sprintf(": (n : Nat) -> n < %d -> (i : Fin 3) -> %s", bound, claim),
				fmt.Sprintf("(n : Nat) (i : Fin 3) (other : Nat) (p : n < %d) : %s", bound, claim))
			valid = append(valid, holds, holds)
		}
	}
	for i, failure := range deltest.Prove(t, "import Std", "decide", statements) {
		if valid[i] != (failure == "") || !valid[i] && deltest.Counterexample(failure) == nil {
			t.Errorf("%s\nvalid is %v, but: %q", statements[i], valid[i], failure)
		}
	}
}
