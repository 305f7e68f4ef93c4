package lsp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sourcegraph/jsonrpc2"
	"pgregory.net/rapid"

	"delc/modules"
)

func TestDiagnosticsFollowTheBuffer(t *testing.T) {
	for name, text := range map[string]string{
		"plain": "let 𝔸 := Nat\nlet 𝕩 /* 😀 */ : 𝔸 := 1\n",
		"crlf":  "let 𝔸 := Nat\r\nlet 𝕩 /* 😀 */ : 𝔸 := 1\r\n",
		"mark":  "\uFEFFlet 𝔸 := Nat let 𝕩 : 𝔸 := 1",
	} {
		t.Run(name, func(t *testing.T) {
			c := start(t, "A.del", text)
			c.expect("A.del")
			c.replace("A.del", "1", "suc 𝕪")
			c.expect("A.del", "scope 𝕪")
			c.replace("A.del", "𝕪", "?")
			c.expect("A.del", "hole ?")
		})
	}
}

func TestDiagnosticsCrossModules(t *testing.T) {
	c := start(t, "src/A.del", "let two := 2", "src/B.del", "import A\ntheorem t : two = 2 := refl", "dep.toml", manifest)
	c.expect("src/A.del")
	c.replace("src/A.del", "2", "3")
	c.expect("src/B.del", "mismatch refl")
	c.replace("src/A.del", "3", "2")
	c.expect("src/B.del")

	c.open("src/B.del")
	c.expect("src/B.del")
	c.replace("src/A.del", "2", "nothing")
	c.expect("src/B.del", "import A")
	c.close("src/A.del") // what is on disk counts again
	c.expect("src/B.del")

	if err := os.WriteFile(filepath.Join(c.dir, "src/A.del"), []byte("let two := 5"), 0o666); err != nil {
		t.Fatal(err)
	}
	c.notify("workspace/didChangeWatchedFiles", object{})
	c.expect("src/B.del", "mismatch refl")
}

func TestUnsavedNewFile(t *testing.T) {
	for _, files := range [][]string{{"B.del", "import New\nlet b := n"}, {"src/B.del", "import New\nlet b := n", "dep.toml", manifest}} {
		c := start(t, files...)
		c.expect(files[0], "import New")
		unsaved := filepath.Join(filepath.Dir(files[0]), "New.del")
		c.texts[c.uri(unsaved)] = "let n := 1"
		c.open(unsaved)
		c.expect(files[0])
	}
}

func TestFolderBehindALink(t *testing.T) {
	link := filepath.Join(t.TempDir(), "link")
	if err := os.Symlink(writeFiles(t, "src/A.del", "let a := 1", "dep.toml", manifest), link); err != nil {
		t.Skip(err)
	}
	c := connect(t, link, modules.Options{})
	c.call("initialize", object{}, nil)
	c.open("src/A.del")
	c.replace("src/A.del", "1", "b")
	c.expect("src/A.del", "scope b")
}

func TestBadManifestIsShown(t *testing.T) {
	c := start(t, "src/A.del", "let a := 1", "dep.toml", manifest+"colour = 1\n")
	c.expect("src/A.del", "manifest ")
	if ds := c.next("dep.toml"); len(ds) != 1 || ds[0].Range.Start.Line != 3 {
		t.Error(ds)
	}
	c.call("textDocument/hover", c.at("src/A.del", "a :="), nil)
}

const endless = `let rec spin (n : Nat) : Nat := elim n { zero := 0 ; suc k := spin k }
theorem t : spin 1_000_000_000_000_000 = 0 := refl`

func wantCode(t *testing.T, err error, code int64) {
	t.Helper()
	if e, ok := errors.AsType[*jsonrpc2.Error](err); !ok || e.Code != code {
		t.Errorf("got %v, want the code %d", err, code)
	}
}

func TestAnEditCancelsStaleWork(t *testing.T) {
	c := connect(t, writeFiles(t, "A.del", endless), modules.Options{Fuel: math.MaxInt64})
	c.call("initialize", object{}, nil)
	c.open("A.del")
	ask := func(id uint64) jsonrpc2.Waiter {
		w, err := c.conn.DispatchCall(context.Background(), "textDocument/hover", c.at("A.del", "spin"), jsonrpc2.PickID(jsonrpc2.ID{Num: id}))
		if err != nil {
			t.Fatal(err)
		}
		return w
	}
	stale, cancelled := ask(100), ask(101)
	c.notify("$/cancelRequest", object{"id": 101})
	c.call("textDocument/formatting", c.in("A.del"), nil) // which waits for no check
	c.replace("A.del", "1_000_000_000_000_000 = 0", "1 = 1")
	c.expect("A.del", "mismatch refl")
	wantCode(t, stale.Wait(context.Background(), nil), codeContentModified)
	wantCode(t, cancelled.Wait(context.Background(), nil), codeCancelled)
}

func TestASlowModuleHoldsUpNoOther(t *testing.T) {
	c := connect(t, writeFiles(t, "src/Slow.del", endless, "src/A.del", "let a := 1", "dep.toml", manifest), modules.Options{Fuel: math.MaxInt64})
	c.call("initialize", object{}, nil)
	c.open("src/A.del")
	c.expect("src/A.del")
	if got := c.hover("src/A.del", "a :="); !strings.Contains(got, "a : Nat") {
		t.Error(got)
	}
}

func TestLifeCycle(t *testing.T) {
	c := connect(t, t.TempDir(), modules.Options{})
	wantCode(t, c.try("shutdown", nil, nil), codeNotInitialized)
	c.call("initialize", object{}, nil)
	wantCode(t, c.try("delc/unknown", nil, nil), jsonrpc2.CodeMethodNotFound)
	wantCode(t, c.try("textDocument/hover", object{"position": "here"}, nil), jsonrpc2.CodeInvalidParams)
	wantCode(t, c.try("textDocument/hover", c.in("Closed.del"), nil), jsonrpc2.CodeInvalidParams)
	c.call("shutdown", []any{}, nil)
	wantCode(t, c.try("workspace/symbol", nil, nil), jsonrpc2.CodeInvalidRequest)
	c.notify("exit", nil)
	if err := <-c.served; err != nil {
		t.Error(err)
	}

	c = connect(t, t.TempDir(), modules.Options{})
	c.notify("exit", nil)
	if err := <-c.served; !errors.Is(err, ErrNoShutdown) {
		t.Error(err)
	}
}

func TestPositionsRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pieces := rapid.SliceOf(rapid.SampledFrom([]string{"a", "é", "→", "𝔸", "\n", "\r\n", "\r "})).Draw(t, "pieces")
		text, offset, want := newText(strings.Join(pieces, "")), int32(0), position{}
		for _, piece := range append(pieces, "") {
			if text.position(offset) != want || text.offset(want) != offset {
				t.Fatalf("offset %d is %v, and %v is %d", offset, text.position(offset), want, text.offset(want))
			}
			switch offset += int32(len(piece)); piece {
			case "\n", "\r\n", "\r ":
				want = position{want.Line + 1, strings.Count(piece, " ")}
			case "𝔸":
				want.Character += 2
			default:
				want.Character++
			}
		}
	})
}

// Every request is answered, at the end of every prefix of a program, as when it is typed.
func TestTypingAProgram(t *testing.T) {
	c := start(t, "A.del", "")
	for _, r := range sample {
		end := positionAfter(c.texts[c.uri("A.del")])
		c.apply(c.uri("A.del"), []textEdit{{textRange{end, end}, string(r)}})
		params := c.in("A.del")
		params["position"], params["range"] = end, textRange{end, end}
		for _, method := range strings.Fields("hover definition documentHighlight completion codeAction semanticTokens/full documentSymbol formatting") {
			if err := c.try("textDocument/"+method, params, nil); err != nil {
				t.Fatalf("%s: %v, after:\n%s", method, err, c.texts[c.uri("A.del")])
			}
		}
	}
}

// BenchmarkEdit times a keystroke in a module of 1,000 lines, until its diagnostics have arrived.
func BenchmarkEdit(b *testing.B) {
	text := "import Std\n"
	for i := 0; strings.Count(text, "\n") < 1000; i++ {
		text += strings.ReplaceAll(`
/// A function, and two laws of it.
let rec copy# {A : Set} (xs : List A) : List A := elim xs { [] := [] ; x :: r := x :: copy# r }
theorem rec copy_id# {A : Set} (xs : List A) : copy# xs = xs := elim xs {
  [] := refl ;
  x :: r := cong (\ys. x :: ys) (copy_id# r)
}
theorem swap# (a b c : Nat) : a + (b + c) = b + (c + a) := calc a + (b + c) {
  = b + c + a by add_comm a (b + c) ;
  = b + (c + a) by add_assoc b c a
}
`, "#", fmt.Sprint(i))
	}
	c := start(b, "src/Main.del", text+"let last : Nat := zero\n", "dep.toml", manifest)
	c.expect("src/Main.del")
	old, edits := ":= zero", 0
	for b.Loop() {
		edits++
		unknown := fmt.Sprint("unknown", edits)
		c.replace("src/Main.del", old, ":= "+unknown)
		c.expect("src/Main.del", "scope "+unknown)
		old = ":= " + unknown
	}
}
