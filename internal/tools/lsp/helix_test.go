//go:build external && unix

package lsp

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
)

// TestHelix types at Helix, behind a symbolic link, and looks at its log of the protocol and at the files that it saves.
func TestHelix(t *testing.T) {
	if _, err := exec.LookPath("hx"); err != nil {
		t.Skip("needs Helix, which Debian 12 lacks")
	}
	home, link := t.TempDir(), filepath.Join(t.TempDir(), "link")
	config := writeFiles(t, "helix/languages.toml", documentedSetUp(t, "toml"))
	dir := writeFiles(t, slices.Concat(twoPackages(), []string{".git/HEAD", "", "app/Book.del.md", "```del\nimport Lib\nlet b := two\n```\n"})...)
	if err := os.Symlink(dir, link); err != nil {
		t.Fatal(err)
	}
	log := filepath.Join(home, "log")
	hx := exec.CommandContext(t.Context(), "hx", "-v", "--log", log, filepath.Join(link, "app/src/Main.del"))
	hx.Dir, hx.Env = link, append(editorEnv(t, home), "XDG_CONFIG_HOME="+config, "TERM=xterm", "PWD="+link)
	terminal, err := pty.StartWithSize(hx, &pty.Winsize{Rows: 24, Cols: 100})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _, _, _ = terminal.Close(), hx.Process.Kill(), hx.Wait() }()
	go func() { _, _ = io.Copy(io.Discard, terminal) }()

	holds := func(file, text string) bool {
		content, _ := os.ReadFile(file)
		return strings.Contains(string(content), text)
	}
	// press types keys, and then each so often again, until a file has a text.
	press := func(keys, again, file, text string) {
		t.Helper()
		for deadline := time.Now().Add(patience); ; keys = again {
			_, _ = terminal.WriteString(keys)
			if time.Sleep(50 * time.Millisecond); holds(file, text) {
				return
			} else if time.Now().After(deadline) {
				content, _ := os.ReadFile(log)
				t.Fatalf("%s never had %q\n%s", file, text, content)
			}
		}
	}
	press("", "", log, `Main.del","version":0,"diagnostics"`)
	press(":open app/Book.del.md\r", "", log, `Book.del.md","version":0,"diagnostics"`)
	press(":open lib/src/Lib.del\r", "", log, `Lib.del","version":0,"diagnostics"`)
	press("4l r", "", log, `"result":{"start":{"line":0,"character":4}`)
	press("\x15duo\r", ":wa\r", filepath.Join(dir, "app/src/More.del"), "more := duo")
	press("", ":wa\r", filepath.Join(dir, "app/Book.del.md"), "b := duo")
	press(":move lib/src/Base.del\r", ":wa\r", filepath.Join(dir, "app/src/Main.del"), "import Base\ntheorem t : duo")
}
