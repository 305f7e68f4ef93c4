//go:build unix

package watch

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestReplacedFoldersStayWatched(t *testing.T) {
	for _, replaced := range []string{"package/src", "package/src/Sub", "package"} {
		t.Run(replaced, func(t *testing.T) {
			t.Parallel()
			top := t.TempDir()
			sub := filepath.Join(top, "package/src/Sub")
			file, moved := filepath.Join(sub, "A.del"), filepath.Join(top, replaced)
			if err := os.MkdirAll(sub, 0o777); err != nil {
				t.Fatal(err)
			}
			shown, done := make(chan string, 100), make(chan error)
			ctx, cancel := context.WithCancel(t.Context())
			go func() {
				done <- Run(ctx, func(context.Context) ([]string, func()) {
					text, _ := os.ReadFile(file)
					return []string{filepath.Dir(sub), sub}, func() { shown <- string(text) }
				}, func(path string) bool { return strings.HasSuffix(path, ".del") })
			}()
			edit := func(text string) {
				t.Helper()
				if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
					t.Fatal(err)
				}
				for got, patience := "", time.After(time.Minute); got != text; {
					select {
					case got = <-shown:
					case <-patience:
						t.Fatalf("%q was never shown", text)
					}
				}
			}
			edit("first")
			if err := errors.Join(os.CopyFS(moved+".new", os.DirFS(moved)), os.Rename(moved, moved+".old"), os.Rename(moved+".new", moved)); err != nil {
				t.Fatal(err)
			}
			edit("second")
			edit("third")
			if cancel(); <-done != nil {
				t.Error("the watch failed")
			}
		})
	}
}
