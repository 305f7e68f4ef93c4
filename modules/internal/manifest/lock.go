package manifest

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"delc/internal/diag"
	"delc/modules/internal/git"
)

const lockVersion = 1

// Pin fixes what a git source stands for. The packages of one source have a pin each, with the same commit and hash.
type Pin struct {
	Name         string // of the package
	Source       git.Source
	Dir          string // as in Dependency
	Commit, Hash string
}

// ParseLock reads a dep.lock. It also returns the decoded text, which the errors refer to.
func ParseLock(raw []byte) ([]Pin, string, []diag.Diagnostic) {
	top := open(raw, LockFile)
	var version int
	top.get("version", &version, "a number")
	if len(top.errors) == 0 && version != lockVersion {
		top.fail(top.place("version"), "%s has format version %d, and this delc reads version %d", LockFile, version, lockVersion)
	}
	if len(top.errors) > 0 {
		return nil, top.text, top.errors
	}
	top.only("version", "package")
	var entries []map[string]toml.Primitive
	top.get("package", &entries, "a list of tables")
	var pins []Pin
	for _, values := range entries {
		t := table{top.document, "[[package]]", values}
		t.only("name", "git", "tag", "rev", "branch", "dir", "commit", "hash")
		pin := Pin{t.str("name"), readSource(t), t.str("dir"), t.str("commit"), t.str("hash")}
		digits, ok := strings.CutPrefix(pin.Hash, "sha256:")
		if !git.IsCommit(pin.Commit) || !strings.HasPrefix(pin.Commit, strings.ToLower(pin.Source.Rev)) ||
			!ok || len(digits) != 64 || !git.IsCommit(digits) {
			at := max(strings.Index(top.text, quote(pin.Name)), 0)
			top.fail(span(at, at), "the commit or the hash of %s is damaged", pin.Name)
		}
		pins = append(pins, pin)
	}
	return pins, top.text, top.errors
}

// FormatLock writes a dep.lock. The order of the pins does not matter.
func FormatLock(pins []Pin) []byte {
	out := fmt.Appendf(nil, "# Written by delc. Commit this file; `delc update` moves the pins.\nversion = %d\n", lockVersion)
	byName := func(a, b Pin) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Source.String(), b.Source.String()))
	}
	for _, p := range slices.SortedFunc(slices.Values(pins), byName) {
		lines := settings("name", p.Name, "git", p.Source.URL, "tag", p.Source.Tag, "rev", p.Source.Rev,
			"branch", p.Source.Branch, "dir", p.Dir, "commit", p.Commit, "hash", p.Hash)
		out = fmt.Appendf(out, "\n[[package]]\n%s\n", strings.Join(lines, "\n"))
	}
	return out
}
