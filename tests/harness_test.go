// Package tests holds the end-to-end tests, which run the real binary.
package tests

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"strings"
	"sync"
	"testing"
)

var binDir string

func TestMain(m *testing.M) {
	var err error
	if binDir, err = os.MkdirTemp("", "delc-tests-"); err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(binDir) }()
	m.Run()
}

var build = sync.OnceValue(func() error {
	// The go command reuses a test's result unless a file that the test itself looked at has changed.
	err := walkSources(func(path string) error {
		_, err := os.Stat(path)
		return err
	})
	if err != nil {
		return err
	}
	args := []string{"build", "-o", binDir}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			if s.Key == "-race" && s.Value == "true" {
				args = append(args, "-race")
			}
		}
	}
	if out, err := exec.Command("go", append(args, "../cmd/...")...).CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, out)
	}
	return nil
})

// walkSources visits the repository's files, but for hidden and generated folders.
func walkSources(visit func(path string) error) error {
	return filepath.WalkDir("..", func(path string, d fs.DirEntry, err error) error {
		switch {
		case err != nil || path == "..":
			return err
		case d.IsDir() && (d.Name()[0] == '.' || d.Name() == "node_modules" || d.Name() == "dist"):
			return fs.SkipDir
		case d.Type().IsRegular():
			return visit(path)
		}
		return nil
	})
}

// binary returns the path of delc, built from this checkout.
func binary(t testing.TB) string {
	t.Helper()
	if err := build(); err != nil {
		t.Fatalf("building delc: %v", err)
	}
	return filepath.Join(binDir, "delc")
}

// command prepares a run of delc in dir.
func command(t testing.TB, dir, cache string, args ...string) *exec.Cmd {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), binary(t), args...)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "DELC_CACHE="+cache, "NO_COLOR=1", "GORACE=atexit_sleep_ms=0")
	return cmd
}

type outcome struct {
	Status         int
	Stdout, Stderr string
}

// delc runs the binary in dir.
func delc(t testing.TB, dir, cache string, args ...string) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd := command(t, dir, cache, args...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); err != nil && !errors.As(err, new(*exec.ExitError)) {
		t.Error(err)
	}
	return outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

// writeFiles writes each text under dir, at its slash-separated path.
func writeFiles(t testing.TB, dir string, files map[string]string) {
	t.Helper()
	for name, text := range files {
		path := filepath.Join(dir, filepath.FromSlash(name))
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
}

func readLines(t testing.TB, path string) []string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(string(data), "\n")
}
