package bench

import (
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"

	"delc/modules"
)

// BenchmarkWorkloads is for profiling: run it with -cpuprofile or -memprofile.
func BenchmarkWorkloads(b *testing.B) {
	defer debug.SetGCPercent(debug.SetGCPercent(1500)) // as in the command, most runs never collect
	run := func(name, dir string) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if r := modules.Check(b.Context(), modules.Options{Dir: dir, NoCache: true}); r.Status != modules.Proved {
					b.Fatalf("does not check: %+v", r.Diagnostics)
				}
			}
		})
	}
	inPackage := func(body string) string {
		dir := b.TempDir()
		for name, text := range map[string]string{"dep.toml": "[package]\nname = \"bench\"\nversion = \"0.1.0\"\n", "Main.del": template(b, "base", "") + body} {
			if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
				b.Fatal(err)
			}
		}
		return dir
	}
	run("std", "..")
	for _, name := range []string{"lemmas", "implicits"} {
		run(name, inPackage(sources(b)[name](2500)))
	}
	run("computation", inPackage("data Peano : Set { zero : Peano ; suc : Peano -> Peano }\n"+
		"let rec peano (n : Nat) : Peano := elim n { zero := zero ; suc k := suc (peano k) }\n"+
		strings.NewReplacer("Nat", "Peano", "ordered 0", "ordered zero").Replace(template(b, "sort", "(peano 200)"))))
}
