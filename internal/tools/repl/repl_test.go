package repl

import (
	"bufio"
	"context"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"delc/modules"
)

func TestMain(m *testing.M) {
	cache, err := os.MkdirTemp("", "delc-repl")
	if err != nil || os.Setenv("DELC_CACHE", cache) != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(cache) }()
	m.Run()
}

func write(t *testing.T, dir, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

// converse starts a REPL on pipes. ask sends a line, and checks the lines that come back.
func converse(t *testing.T, cfg Config) (ask func(line string, want ...string)) {
	in, typed := io.Pipe()
	shown, out, err := os.Pipe() // which has room, so that the REPL can speak while it is being typed at
	if err != nil {
		t.Fatal(err)
	}
	_ = shown.SetReadDeadline(time.Now().Add(time.Minute))
	cfg.In, cfg.Out, cfg.Err = in, out, out
	go func() { Run(cfg); _ = out.Close() }()
	t.Cleanup(func() {
		_ = typed.Close()
		if rest, _ := io.ReadAll(shown); len(rest) > 0 {
			t.Errorf("it went on to say %s", rest)
		}
		_ = shown.Close()
	})
	lines := bufio.NewScanner(shown)
	return func(line string, want ...string) {
		t.Helper()
		_, _ = io.WriteString(typed, line+"\n")
		for _, w := range want {
			if !lines.Scan() || lines.Text() != w {
				t.Fatalf("after %q: got %q, want %q", line, lines.Text(), w)
			}
		}
	}
}

func TestInterruptKeepsTheSession(t *testing.T) {
	interrupts := make(chan os.Signal) // without room, so that a send waits for some work to begin
	ask := converse(t, Config{Options: modules.Options{Dir: t.TempDir(), Fuel: math.MaxInt64}, Interrupts: interrupts})
	ask("let rec spin (n : Nat) : Nat := elim n { 0 := 7 ; suc k := spin k }\nspin 1", "7 : Nat")
	for _, endless := range []string{"spin 1_000_000_000_000_000", "theorem t : spin 1_000_000_000_000_000 = 7 := refl\n"} {
		ask(endless)
		time.Sleep(20 * time.Millisecond) // the outcome is the same either way; this lets it get going
		interrupts <- os.Interrupt
		ask("spin 2", "interrupted", "7 : Nat")
	}
}

func TestReload(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "B.del", "let b := 1")
	write(t, dir, "01 first.del", "import B\nprivate let a := suc b")
	ask := converse(t, Config{Options: modules.Options{Dir: dir}, Load: "01 first.del"})
	ask("let c := suc a\nlet d := 0\nc", "3 : Nat")
	write(t, dir, "B.del", "let b := 10")
	ask(":reload\nc", "12 : Nat")
	write(t, dir, "01 first.del", "let a := 20\nlet d := 5")
	ask(":r\nc\nd", "d now comes from the file", "21 : Nat", "5 : Nat")
}

func TestEntriesOnATerminal(t *testing.T) {
	lines := []string{"", "let a :=", "  f", "    x", "b", "(1", "", "elim n {", "", "  0 := 1", "}", "mutual {", "", "", "(2", "^C", ":{", "f", "", "x", ":}", "3 +", ":quit"}
	r := &reader{interactive: true, read: func(string) (line string, err error) {
		if len(lines) == 0 {
			return "", io.EOF
		}
		if line, lines = lines[0], lines[1:]; line == "^C" {
			err = errAborted
		}
		return line, err
	}}
	var got []string
	for entry, _, err := r.next(); err != io.EOF; entry, _, err = r.next() {
		got = append(got, entry)
	}
	if diff := cmp.Diff([]string{"let a :=\n  f\n    x", "b", "(1", "elim n {\n\n  0 := 1\n}", "mutual {\n", "", "f\n\nx", "3 +", ":quit"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestUnfinished(t *testing.T) {
	for _, entry := range []string{"let", "let x", "let x : Nat", "let x :=", "theorem t :", "theorem t : 1 = 1", "data T : Set", "data T : Set {", "record R : Set := r",
		"1 +", "Nat ->", `\x.`, "if a", "if a then b", "elim n", "let x := 1 in", "rewrite p", "[1,", "calc a {", "/// Doc.", "/* a", "1 /* a", "import", "mutual {", "private",
		":type 1 +", ":a (f", "let (a, b) := p"} {
		if !unfinished(entry) {
			t.Errorf("%q is unfinished", entry)
		}
	}
	for _, entry := range []string{"1", "let x := 1", "let x := 1 in x", "1 + )", "let 5 := 1", "1 2 }", "import A", `"abc`, "axiom a : Nat", ":type +", ":search + *", ":type", "let (+) := 1", "a ; b"} {
		if unfinished(entry) {
			t.Errorf("%q needs no more text", entry)
		}
	}
}

func TestCompletion(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "My File.del", "")
	write(t, dir, "My notes.txt", "")
	r := &repl{opts: modules.Options{Dir: dir}, out: io.Discard, err: io.Discard}
	r.load(context.Background(), "")
	r.enter("let 𝕞ine := 1", 0)
	for head, want := range map[string]string{
		":re": ":reload ", "1 + (𝕞i": "1 + (𝕞ine", ":doc add_zero_r": ":doc add_zero_right", "Std.Bool.tr": "Std.Bool.true",
		"Maybe.so": "Maybe.some", "import Std.Axi": "import Std.Axioms", ":l My ": ":l My File.del", ":load My": ":load My File.del", "theo": "theorem",
	} {
		if kept, endings := r.complete(head); len(endings) != 1 || kept+endings[0] != want {
			t.Errorf("%q: got %q and %q, want %q", head, kept, endings, want)
		}
	}
}

func TestHistoryIsAppended(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "history")
	for _, line := range []string{"a", "b"} {
		if err := appendLine(path, line); err != nil {
			t.Fatal(err)
		}
	}
	if raw, _ := os.ReadFile(path); !slices.Equal(strings.Fields(string(raw)), []string{"a", "b"}) {
		t.Errorf("%q", raw)
	}
}
