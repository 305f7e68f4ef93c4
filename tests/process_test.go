//go:build unix

package tests

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

const endless = `let rec ack (m n : Nat) : Nat :=
  elim m { zero := suc n ; suc k := elim n { zero := ack k 1 ; suc j := ack k (ack m j) } }
let slow : ack 5 5 = 0 := refl
`

// chain is a package in which each module imports the one before. The last has an error.
func chain(length int) map[string]string {
	files := map[string]string{"dep.toml": "[package]\nname = \"chain\"\n", "M0.del": "let v0 : Nat := 0\n"}
	for i := 1; i < length; i++ {
		files[fmt.Sprintf("M%d.del", i)] = fmt.Sprintf("import M%d\nlet v%d : Nat := suc v%[1]d\n", i-1, i)
	}
	files["Main.del"] = fmt.Sprintf("import M%d\nlet right : v%[1]d = %[1]d := refl\nlet wrong : v%[1]d = 0 := refl\n", length-1)
	return files
}

func TestLongChainOfImports(t *testing.T) {
	t.Parallel()
	dir, cache := t.TempDir(), t.TempDir()
	writeFiles(t, dir, chain(10_000))
	cold := delc(t, dir, cache, "check")
	if cold.Status != 1 || !strings.HasPrefix(cold.Stderr, "Main.del:3:") || !strings.HasSuffix(cold.Stderr, "10001 modules, 1 error\n") {
		t.Errorf("%+v", cold)
	}
	if warm := delc(t, dir, cache, "check"); warm != cold {
		t.Errorf("with a warm cache: %+v", warm)
	}
}

func TestConcurrentAndKilledRunsDoNoHarm(t *testing.T) {
	t.Parallel()
	dir, cache := t.TempDir(), t.TempDir()
	writeFiles(t, dir, chain(200))
	start := time.Now()
	want := delc(t, dir, cache, "check", "--no-cache")
	took := time.Since(start)
	var runs sync.WaitGroup
	for i := range 12 {
		// Differing fuel makes each run rewrite the same pack.
		fuel := fmt.Sprintf("--fuel=%d", 1_000_000+i%5)
		runs.Go(func() {
			if got := delc(t, dir, cache, "check", fuel); got != want {
				t.Errorf("got %+v, want %+v", got, want)
			}
		})
		victim := command(t, dir, cache, "check", fuel)
		if err := victim.Start(); err != nil {
			t.Error(err)
			break
		}
		time.Sleep(took * time.Duration(i) / 8)
		_ = victim.Process.Kill()
		_ = victim.Wait()
	}
	runs.Wait()
}

// summaries starts delc, and returns a function that waits for a line with the given start.
func summaries(t *testing.T, dir, cache string, args ...string) (await func(prefix string), interrupt func() int) {
	cmd := command(t, dir, cache, args...)
	pipe, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	hang := time.AfterFunc(2*time.Minute, func() { _ = cmd.Process.Kill() })
	t.Cleanup(func() { hang.Stop() })
	lines := bufio.NewScanner(pipe)
	await = func(prefix string) {
		t.Helper()
		for lines.Scan() {
			if t.Log(lines.Text()); strings.HasPrefix(lines.Text(), prefix) {
				return
			}
		}
		t.Fatalf("no line starts with %q", prefix)
	}
	return await, func() int {
		_ = cmd.Process.Signal(os.Interrupt)
		_, _ = io.Copy(io.Discard, pipe)
		_ = cmd.Wait()
		if status := cmd.ProcessState.Sys().(syscall.WaitStatus); status.Signaled() {
			return 128 + int(status.Signal())
		}
		return cmd.ProcessState.ExitCode()
	}
}

func TestWatch(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeFiles(t, dir, map[string]string{"dep.toml": "[package]\nname = \"w\"\n", "src/A.del": "let a : Nat := 1\n"})
	await, interrupt := summaries(t, dir, t.TempDir(), "check", "--watch", "--fuel=1000000000000")
	await("ok: 1 module")
	writeFiles(t, dir, map[string]string{"src/New/B.del": "import A\nlet b : a = 2 := refl\n"})
	await("failed: 2 modules, 1 error")

	// Many editors save by renaming.
	writeFiles(t, dir, map[string]string{"src/.A.del.new": "let a : Nat := 2\n"})
	if err := os.Rename(filepath.Join(dir, "src/.A.del.new"), filepath.Join(dir, "src/A.del")); err != nil {
		t.Fatal(err)
	}
	await("ok: 2 modules")

	// A save ends a check that would never finish.
	writeFiles(t, dir, map[string]string{"src/Slow.del": endless})
	time.Sleep(200 * time.Millisecond)
	writeFiles(t, dir, map[string]string{"src/Slow.del": ""})
	await("ok: 3 modules")

	// A source may be a link to a file elsewhere, and a folder may look like a file.
	away := t.TempDir()
	writeFiles(t, away, map[string]string{"Far.del": "", "v1.0/Old.del": ""})
	if err := errors.Join(os.Symlink(filepath.Join(away, "Far.del"), filepath.Join(dir, "src/Link.del")),
		os.Rename(filepath.Join(away, "v1.0"), filepath.Join(dir, "src/v1.0"))); err != nil {
		t.Fatal(err)
	}
	await("ok: 5 modules")
	writeFiles(t, away, map[string]string{"Far.del": "let far : Nat := refl\n"})
	await("failed: 5 modules, 1 error")
	if err := os.Rename(filepath.Join(dir, "src/v1.0"), filepath.Join(t.TempDir(), "v1.0")); err != nil {
		t.Fatal(err)
	}
	await("failed: 4 modules, 1 error")

	writeFiles(t, dir, map[string]string{"dep.toml": "[package]\nnam = \"w\"\n"})
	await("dep.toml:2:1: error[manifest]")
	if status := interrupt(); status != 130 {
		t.Errorf("exit %d", status)
	}
}

func TestInterruptLeavesTheCacheSound(t *testing.T) {
	t.Parallel()
	dir, cache := t.TempDir(), t.TempDir()
	writeFiles(t, dir, map[string]string{"dep.toml": "[package]\nname = \"i\"\n", "A.del": "let a : Nat := 1\n", "Slow.del": endless})
	for range 2 { // had the first run cached its half of Slow, the second would end by itself
		_, interrupt := summaries(t, dir, cache, "check", "--fuel=1000000000000")
		time.Sleep(300 * time.Millisecond)
		if status := interrupt(); status != 130 {
			t.Fatalf("exit %d", status)
		}
	}
	if got := delc(t, dir, cache, "check", "--fuel=1000000000000", "A.del"); got.Status != 0 {
		t.Errorf("%+v", got)
	}
}
