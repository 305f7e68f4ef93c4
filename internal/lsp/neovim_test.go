//go:build external

package lsp

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestNeovim(t *testing.T) {
	delc := filepath.Join(t.TempDir(), "delc")
	if out, err := exec.Command("go", "build", "-o", delc, "delc/cmd/delc").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	script, err := filepath.Abs("testdata/neovim.lua")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*patience)
	defer cancel()
	nvim := exec.CommandContext(ctx, "nvim", "--headless", "-n", "-u", "NONE", "-i", "NONE", "-c", "lua dofile(vim.env.SCRIPT)")
	nvim.Dir = writeFiles(t, "dep.toml", manifest, "src/Other.del", "import Main\nlet four := 𝕥wice 2\n", "src/Main.del", `import Std.Eq
/// Twice 😀.
let rec 𝕥wice (𝕟 : Nat) : Nat := elim 𝕟 { 0 := 0 ; suc k := suc (suc (𝕥wice k)) }
let rec same (𝕟 : Nat) : Nat := elim 𝕟 { 0 := 0 ; suc k := suc (same k) }
theorem rec same_id (𝕟 : Nat) : same 𝕟 = 𝕟 := /* 😀 */ ?
`)
	home := t.TempDir()
	nvim.Env = append(os.Environ(), "DELC="+delc, "SCRIPT="+script, "XDG_CACHE_HOME="+home, "XDG_STATE_HOME="+home, "XDG_DATA_HOME="+home)
	if out, err := nvim.CombinedOutput(); err != nil || !strings.Contains(string(out), "all steps passed") {
		t.Fatalf("%v\n%s", err, out)
	}
}
