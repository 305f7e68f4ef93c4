package bench

import (
	"os"
	"path/filepath"
	"runtime/debug"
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
		for name, text := range map[string]string{"dep.toml": "[package]\nname = \"bench\"\nversion = \"0.1.0\"\n", "Main.del": body} {
			if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
				b.Fatal(err)
			}
		}
		return dir
	}
	run("std", "..")
	for _, name := range []string{"lemmas", "implicits"} {
		run(name, inPackage(template(b, "base", "")+sources(b)[name](2500)))
	}
	for _, name := range []string{"queens", "red_black", "interpreter", "sieve", "tautology", "tree_sum"} {
		run(name, inPackage(template(b, "computing/base", "")+template(b, "computing/"+name, "")))
	}
}
