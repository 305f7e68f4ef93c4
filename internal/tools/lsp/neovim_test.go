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

// documentedSetUp writes the lines that users are told to put in init.lua, and returns the file.
func documentedSetUp(t *testing.T) string {
	page, err := os.ReadFile("../../../editors/README.md")
	_, rest, found := strings.Cut(string(page), "```lua\n")
	if !found {
		t.Fatal("there is no set-up for Neovim", err)
	}
	lines, _, _ := strings.Cut(rest, "```")
	return filepath.Join(writeFiles(t, "init.lua", lines), "init.lua")
}

func TestNeovim(t *testing.T) {
	bin := t.TempDir()
	if out, err := exec.CommandContext(t.Context(), "go", "build", "-o", bin, "delc/cmd/delc").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	script, err := filepath.Abs("testdata/neovim.lua")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*patience)
	defer cancel()
	nvim := exec.CommandContext(ctx, "nvim", "--headless", "-n", "-u", documentedSetUp(t), "-i", "NONE", "-c", "lua dofile(vim.env.SCRIPT)")
	nvim.Dir = writeFiles(t, "dep.toml", manifest, "src/Other.del", "import Main\nlet four := 𝕥wice 2\n", "src/Main.del", `import Std.Eq
/// Twice 😀.
let rec 𝕥wice (𝕟 : Nat) : Nat := elim 𝕟 { 0 := 0 ; suc k := suc (suc (𝕥wice k)) }
let rec same (𝕟 : Nat) : Nat := elim 𝕟 { 0 := 0 ; suc k := suc (same k) }
theorem rec same_id (𝕟 : Nat) : same 𝕟 = 𝕟 := /* 😀 */ ?
`)
	home := t.TempDir()
	nvim.Env = append(os.Environ(), "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"), "SCRIPT="+script,
		"XDG_CONFIG_HOME="+home, "XDG_CACHE_HOME="+home, "XDG_STATE_HOME="+home, "XDG_DATA_HOME="+home)
	if out, err := nvim.CombinedOutput(); err != nil || !strings.Contains(string(out), "all steps passed") {
		t.Fatalf("%v\n%s", err, out)
	}
}
