// Package bazel writes a Bazel workspace from a list of modules, and tells when one is stale.
package bazel

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Names in a workspace.
const (
	PlanFile = "delc.json"
	Fetched  = ".fetched" // copies of the git dependencies, laid out as in the cache
)

// Plan is all that a workspace is made from. Its texts are escaped, so any bytes survive JSON,
// Starlark and an argument file, and none of them means anything there.
type Plan struct {
	Package      string // the package's folder, from the workspace
	Fuel         int64
	MaxMemory    int64
	AllowAxioms  []string
	AllowUndef   bool
	DenyWarnings bool
	Modules      []Module // each after its imports
}

// Module is one target.
type Module struct {
	Target        string // FOLDER/NAME, which is also how the names of its outputs start
	Package, Name string
	Shown         string
	Link          string // the source, from the workspace; "" if the workspace has the text itself
	Fuel          int64
	Imports       map[string]string // for each name, a Target

	Text []byte `json:"-"`
}

// Escape writes %XX for each byte of s that is not plain in any language.
func Escape(s string) string { return escape(s, "%", "/<>") }

// Unescape undoes Escape. It leaves alone what Escape cannot have written.
func Unescape(s string) string {
	if plain, err := url.PathUnescape(s); err == nil {
		return plain
	}
	return s
}

func escape(s, mark, alsoPlain string) string {
	var b strings.Builder
	for _, c := range []byte(s) {
		if 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || strings.IndexByte("_.-"+alsoPlain, c) >= 0 {
			b.WriteByte(c)
		} else {
			_, _ = fmt.Fprintf(&b, "%s%02X", mark, c)
		}
	}
	return b.String()
}

// Target returns the Module.Target of a module. No two modules get the same.
func Target(own bool, pkg, module string) string {
	if own {
		return "modules/" + word(module)
	}
	return "deps/" + word(pkg) + "/" + word(module)
}

// word makes of s a name for a target or a folder, which means nothing else to Bazel.
func word(s string) string {
	const longest = 120
	w := escape(s, "+", "")
	if len(w) > longest {
		sum := sha256.Sum256([]byte(s))
		w = fmt.Sprintf("%s~%x", w[:longest-40], sum[:16])
	}
	if w == "" || w[0] == '.' || slices.Contains([]string{"all", "all-targets", "build", "build.bazel", "workspace", "workspace.bazel", "module.bazel", "repo.bazel"}, strings.ToLower(w)) {
		return "~" + w
	}
	return w
}

// Read returns the plan of the workspace in dir.
func Read(dir string) (*Plan, error) {
	data, err := os.ReadFile(filepath.Join(dir, PlanFile))
	if err != nil {
		return nil, err
	}
	p := new(Plan)
	if err := json.Unmarshal(data, p); err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", PlanFile, err)
	}
	return p, nil
}

// Changes says how the modules that there are now differ from the plan's.
func (p *Plan) Changes(now []Module) (changes []string) {
	planned := make(map[string]*Module, len(p.Modules))
	for i, m := range p.Modules {
		planned[m.Target] = &p.Modules[i]
	}
	for _, m := range now {
		switch old := planned[m.Target]; {
		case old == nil:
			changes = append(changes, Unescape(m.Shown)+" has no target")
		case !maps.Equal(old.Imports, m.Imports):
			changes = append(changes, "the imports of "+Unescape(m.Shown)+" have changed")
		case old.Link != m.Link || old.Shown != m.Shown || old.Package != m.Package || old.Fuel != m.Fuel:
			changes = append(changes, Unescape(m.Shown)+" has moved, or its package has changed")
		}
		delete(planned, m.Target)
	}
	for _, m := range p.Modules {
		if planned[m.Target] != nil {
			changes = append(changes, Unescape(m.Shown)+" is gone, or no longer imported")
		}
	}
	return changes
}
