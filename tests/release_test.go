//go:build external && linux

package tests

import (
	"archive/zip"
	"debug/buildinfo"
	"debug/elf"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/debug"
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
	for _, want := range []string{linux + "/completions/delc.bash", linux + "/docs/commands.md", linux + "/delc-recheck",
		windows + "/delc.exe", windows + "/delc-recheck.exe", windows + "/completions/delc.ps1"} {
		if !slices.Contains(listed, want) {
			t.Errorf("no archive has %s", want)
		}
	}

	unpacked := filepath.Join(dist, linux)
	checkLinks(t, unpacked)
	zipped, err := zip.OpenReader(filepath.Join(dist, windows+".zip"))
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(os.CopyFS(filepath.Join(dist, "zip"), zipped), zipped.Close()); err != nil {
		t.Fatal(err)
	}
	for _, program := range []string{filepath.Join(unpacked, "delc"), filepath.Join(dist, "zip", windows, "delc.exe")} {
		info, err := buildinfo.ReadFile(program)
		if err != nil {
			t.Fatal(err)
		}
		for _, module := range append(info.Deps, &debug.Module{Path: "go"}) {
			if terms, _ := filepath.Glob(filepath.Join(filepath.Dir(program), "licenses", module.Path, "[LC]*")); terms == nil {
				t.Errorf("%s comes without the licence of %s", program, module.Path)
			}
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

// checkLinks requires every relative link in the pages under dir to lead to something.
func checkLinks(t *testing.T, dir string) {
	code, link := regexp.MustCompile("(?s)```.*?```|`[^`\n]*`"), regexp.MustCompile(`\]\(([^):# ]+)[)#]`)
	links := 0
	err := filepath.WalkDir(dir, func(page string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(page) != ".md" || strings.Contains(page, "/licenses/") {
			return err
		}
		for _, match := range link.FindAllStringSubmatch(code.ReplaceAllString(strings.Join(readLines(t, page), "\n"), ""), -1) {
			links++
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), match[1])); err != nil {
				t.Errorf("%s links to %s, which the archive lacks", page, match[1])
			}
		}
		return nil
	})
	if err != nil || links == 0 {
		t.Errorf("%d links, %v", links, err)
	}
}
