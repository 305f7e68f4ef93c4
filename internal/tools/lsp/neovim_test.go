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

// documentedSetUp returns the lines in some language that users are told to configure their editor with.
func documentedSetUp(t *testing.T, language string) string {
	page, err := os.ReadFile("../../../editors/README.md")
	_, rest, found := strings.Cut(string(page), "```"+language+"\n")
	if !found {
		t.Fatal("there is no set-up in", language, err)
	}
	lines, _, _ := strings.Cut(rest, "```")
	return lines
}

// editorEnv returns an environment with delc on the PATH, and all an editor's own files in home.
func editorEnv(t *testing.T, home string) []string {
	bin := t.TempDir()
	if out, err := exec.CommandContext(t.Context(), "go", "build", "-o", bin, "delc/cmd/delc").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return append(os.Environ(), "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"),
		"XDG_CONFIG_HOME="+home, "XDG_CACHE_HOME="+home, "XDG_STATE_HOME="+home, "XDG_DATA_HOME="+home)
}

func TestNeovim(t *testing.T) {
	env := editorEnv(t, t.TempDir())
	script, err := filepath.Abs("testdata/neovim.lua")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*patience)
	defer cancel()
	nvim := exec.CommandContext(ctx, "nvim", "--headless", "-n", "-u", filepath.Join(writeFiles(t, "init.lua", documentedSetUp(t, "lua")), "init.lua"), "-i", "NONE", "-c", "lua dofile(vim.env.SCRIPT)")
	nvim.Dir = writeFiles(t, "dep.toml", manifest, "far/dep.toml", "package.name = 'far'", "far/Far.del", "", "src/Other.del", "import Main\nlet four := 𝕥wice 2\n", "src/Main.del", `import Std.Eq
/// Twice 😀.
let rec 𝕥wice (𝕟 : Nat) : Nat := elim 𝕟 { 0 := 0 ; suc k := suc (suc (𝕥wice k)) }
let rec same (𝕟 : Nat) : Nat := elim 𝕟 { 0 := 0 ; suc k := suc (same k) }
theorem rec same_id (𝕟 : Nat) : same 𝕟 = 𝕟 := /* 😀 */ ?
`)
	nvim.Env = append(env, "SCRIPT="+script)
	if out, err := nvim.CombinedOutput(); err != nil || !strings.Contains(string(out), "all steps passed") {
		t.Fatalf("%v\n%s", err, out)
	}
}
