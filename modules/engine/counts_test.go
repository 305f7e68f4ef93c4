package engine_test

import (
	"fmt"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"delc/modules/engine"
	"delc/modules/internal/modtest"
)

// A short check spends most of its time on new memory, so these bounds guard its speed.
func TestShortChecksAllocateLittle(t *testing.T) {
	if testing.Short() {
		t.Skip("the short run is for the race detector, which changes the counts")
	}
	dir := modtest.Workspace(t, nil)
	for i, c := range []struct {
		text               string
		objects, kibibytes uint64
	}{
		{"", 6_000, 1_600},
		{"theorem t (P Q : Set) (p : Either P Q) (q : Not P) : Q := by auto", 23_000, 3_000},
		{"theorem t (a b c d : Bool) : (a || b) && (c || d) = (d || c) && (b || a) := by auto", 24_000, 3_000},
		{"theorem t (xs ys : List Nat) : sum (reverse xs ++ ys) + length (map suc xs) = length xs + sum ys + sum xs := by simp", 20_000, 3_000},
	} {
		var before, after runtime.MemStats
		for run := range 2 { // the first one fills the cache and the pools
			modtest.Write(t, filepath.Join(dir, "Main.del"), fmt.Sprintf("import Std\n%s\n// %d %d", c.text, i, run))
			runtime.ReadMemStats(&before)
			modtest.Proved(t, engine.Check(t.Context(), engine.Options{Dir: dir, Paths: []string{"Main.del"}}))
			runtime.ReadMemStats(&after)
		}
		if objects, size := after.Mallocs-before.Mallocs, (after.TotalAlloc-before.TotalAlloc)>>10; objects > c.objects || size > c.kibibytes {
			t.Errorf("%d objects in %d KiB, for import Std and %q", objects, size, c.text)
		}
	}
}

// Memory passes from one module's check to the next. None of it may keep the terms of those that are finished.
func TestFinishedModulesLeaveOnlyBytes(t *testing.T) {
	const count, first, mostPerByte = 60, 10, 3
	text := "let twice (m n : Nat) : Nat := suc m\n"
	for i := range 40 {
		text += fmt.Sprintf("let f%d (n : Nat) : Nat := %sn%s\n", i, strings.Repeat("twice n (", 20), strings.Repeat(")", 20))
	}
	files := map[string]string{"dep.toml": `package.name = "many"`}
	for i := range count {
		files[fmt.Sprintf("M%d.del", i)] = text
	}
	var live [count]int64
	opts := engine.Options{Dir: modtest.Workspace(t, files), Jobs: 1}
	opts.Progress = func(done, _ int, _ string) {
		if done == first || done == count-1 {
			var stats runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&stats)
			live[done] = int64(stats.HeapAlloc)
		}
	}
	modtest.Proved(t, engine.Check(t.Context(), opts))
	if each := (live[count-1] - live[first]) / (count - 1 - first); each > mostPerByte*int64(len(text)) {
		t.Errorf("each module of %d bytes leaves %d", len(text), each)
	}
}
