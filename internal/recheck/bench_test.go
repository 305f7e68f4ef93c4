package recheck_test

import (
	"path/filepath"
	"testing"

	"delc/internal/recheck"
)

func BenchmarkCheck(b *testing.B) {
	for _, path := range []string{"../..", "../../tests/cases/faults/fold_over_range.del", "../../tests/cases/elaboration/arithmetic_on_lazy_sums.del"} {
		b.Run(filepath.Base(path), func(b *testing.B) {
			data := exported(b, path)
			b.ReportAllocs()
			for b.Loop() {
				if _, failure := recheck.Check(b.Context(), data, recheck.Limits{}); failure != nil {
					b.Fatal(failure)
				}
			}
		})
	}
}
