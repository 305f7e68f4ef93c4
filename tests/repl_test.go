//go:build unix

package tests

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
)

// keyboard is a user of delc repl at a terminal.
type keyboard struct {
	*testing.T
	terminal *os.File
	screen   chan string
	unread   string
}

func openRepl(t *testing.T, dir string) (_ *keyboard, wait func() error) {
	cmd := command(t, dir, dir, "repl", "Slow.del", "--fuel", "1000000000000000")
	cmd.Env = append(cmd.Env, "TERM=xterm", "DELC_HISTORY="+filepath.Join(dir, "history"))
	terminal, err := pty.StartWithSize(cmd, &pty.Winsize{Rows: 40, Cols: 120})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = terminal.Close() })
	k := &keyboard{T: t, terminal: terminal, screen: make(chan string, 1<<16)}
	go func() {
		defer close(k.screen)
		buffer := make([]byte, 4096)
		for n, err := terminal.Read(buffer); err == nil; n, err = terminal.Read(buffer) {
			k.screen <- string(buffer[:n])
		}
	}()
	k.press("", "del> ")
	return k, cmd.Wait
}

// press types keys, and waits until the screen has shown each of the texts in turn.
func (k *keyboard) press(keys string, texts ...string) {
	k.Helper()
	if _, err := io.WriteString(k.terminal, keys); err != nil {
		k.Fatal(err)
	}
	patience := time.After(time.Minute)
	for _, text := range texts {
		for !strings.Contains(k.unread, text) {
			select {
			case more, open := <-k.screen:
				if k.unread += more; open {
					continue
				}
			case <-patience:
			}
			k.Fatalf("after %q there is no %q in %q", keys, text, k.unread)
		}
		_, k.unread, _ = strings.Cut(k.unread, text)
	}
}

func TestReplAtATerminal(t *testing.T) {
	t.Parallel()
	const ctrlC, ctrlD, up = "\x03", "\x04", "\x1b[A"
	dir := t.TempDir()
	writeFiles(t, dir, map[string]string{"Slow.del": "let rec spinning (n : Nat) : Nat := elim n { 0 := 7 ; suc k := spinning k }\n"})
	k, wait := openRepl(t, dir)
	k.press("let two := elim 1 {\r", "...> ")
	k.press("\t_ := 2\r", "\n...> ")
	k.press("}\r", "del> ")
	k.press("(never\r@", "...> ", "@")
	k.press(ctrlC, "del> ")

	// Ctrl-C is a key until the line has been taken, and a signal from a moment after.
	k.press("spi\t 1_000_000_000_000_000\r", "\n")
	for !strings.Contains(k.unread, "interrupted") {
		select {
		case more, open := <-k.screen:
			if k.unread += more; !open {
				t.Fatal("Ctrl-C ended it:", k.unread)
			}
		case <-time.After(100 * time.Millisecond):
			k.press(ctrlC)
		}
	}
	k.press("", "interrupted", "del> ")
	k.press("suc two\r", "3 : Nat", "del> ")
	k.press("spinning 1\r", "7 : Nat", "del> ")
	k.press(ctrlD)
	if err := wait(); err != nil {
		t.Fatal(err)
	}

	k, wait = openRepl(t, dir)
	k.press(up+"\r", "7 : Nat", "del> ")
	k.press(":quit\r")
	if err := wait(); err != nil {
		t.Fatal(err)
	}
}
