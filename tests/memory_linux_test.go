package tests

import (
	"strings"
	"syscall"
	"testing"
)

// Each successor is a new numeral of 128 KiB, so all of them take 640 MiB.
func TestLargeNumeralsStayNearTheMemoryLimit(t *testing.T) {
	heavy(t)
	dir := t.TempDir()
	writeFiles(t, dir, map[string]string{"Main.del": listType + `
let rec (+) (m n : Nat) : Nat := elim m { 0 := n ; suc k := suc (k + n) }
let rec (*) (m n : Nat) : Nat := elim m { 0 := 0 ; suc k := n + (k * n) }
let rec (^) (m n : Nat) : Nat := elim n { 0 := 1 ; suc k := m * (m ^ k) }
let rec count (n acc : Nat) (l : List Nat) : List Nat := elim n { 0 := l ; suc k := count k (suc acc) (acc :: l) }
let first (l : List Nat) : Nat := elim l { [] := 1 ; _ := 0 }
let go (big : Nat) : Nat := elim big { 0 := 0 ; suc b := first (count 5000 b []) }
theorem t : go (2 ^ 1048576) = 0 := refl
`})
	cmd := command(t, dir, t.TempDir(), "check", "--max-memory", "64MiB", "Main.del")
	out, _ := cmd.CombinedOutput()
	peakMiB := cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss >> 10
	if cmd.ProcessState.ExitCode() != 3 || !strings.Contains(string(out), "64 MiB") || peakMiB > 400 {
		t.Errorf("exit %d at %d MiB\n%s", cmd.ProcessState.ExitCode(), peakMiB, out)
	}
}
