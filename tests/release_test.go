//go:build external && linux

package tests

import (
	"debug/elf"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"delc/internal/version"
)

// Each further platform costs a build of Go's whole library, so this takes one of each kind of archive.
func TestRelease(t *testing.T) {
	dist := t.TempDir()
	run := func(program string, args ...string) string {
		t.Helper()
		cmd := exec.CommandContext(t.Context(), program, args...)
		cmd.Dir, cmd.Env = dist, append(os.Environ(), "DIST="+dist, "DELC_CACHE="+t.TempDir())
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", program, err, out)
		}
		return string(out)
	}
	script, err := filepath.Abs("../scripts/release")
	if err != nil {
		t.Fatal(err)
	}
	run(script, "linux/"+runtime.GOARCH, "windows/amd64")
	if sums := run("sha256sum", "--check", "SHA256SUMS"); strings.Count(sums, ": OK") != 2 {
		t.Errorf("checksums:\n%s", sums)
	}

	linux, windows := "delc-"+version.Number+"-linux-"+runtime.GOARCH, "delc-"+version.Number+"-windows-amd64"
	listed := strings.Fields(run("tar", "-xvzf", linux+".tar.gz") + run("zip", "--show-files", windows+".zip"))
	for _, want := range []string{linux + "/completions/delc.bash", linux + "/docs/commands.md", windows + "/delc.exe", windows + "/completions/delc.ps1"} {
		if !slices.Contains(listed, want) {
			t.Errorf("no archive has %s", want)
		}
	}

	released := filepath.Join(dist, linux, "delc")
	file, err := elf.Open(released)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	if file.Section(".interp") != nil {
		t.Error("the binary is not static")
	}
	if got := run(released, "eval", "6 * 7"); !strings.Contains(got, "42 : Nat") {
		t.Errorf("the binary says %q", got)
	}
}
