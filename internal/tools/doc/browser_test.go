//go:build external

package doc

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"delc/modules"
)

// TestInBrowser checks the types of site.js, and runs testdata/browser/site.test.mjs in Chromium.
func TestInBrowser(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{".npmrc", "package.json", "package-lock.json", "site.test.mjs"} {
		writeFiles(t, dir, map[string]string{name: string(must(os.ReadFile(filepath.Join("testdata", "browser", name))))})
	}
	must(build(t, check(t, archive("demo"), 0), modules.Proved).Write(t.Context(), filepath.Join(dir, "demo")))
	must(build(t, check(t, hostileFiles(), 0), modules.Wrong).Write(t.Context(), filepath.Join(dir, "hostile")))
	t.Setenv("CHROMIUM", must(exec.LookPath("chromium")))
	for _, command := range [][]string{
		{"npm", "ci", "--no-audit", "--no-fund", "--ignore-scripts"},
		{"node", "node_modules/typescript/bin/tsc", "--allowJs", "--checkJs", "--strict", "--noEmit", "--skipLibCheck", "--target", "es2022", "demo/site.js"},
		{"node", "--test", "site.test.mjs"},
	} {
		cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
		cmd.Dir = dir
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Errorf("%q: %v\n%s", command, err, out)
		}
	}
}
