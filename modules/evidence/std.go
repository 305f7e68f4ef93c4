package evidence

import (
	"context"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"io/fs"
	"slices"
	"strings"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/modules/engine"
	"delc/modules/internal/codec"
	"delc/modules/internal/manifest"
)

// releases has a file for each release of delc: the StdRecord of its library. None may ever change.
//
//go:embed releases/*.txt
var releases embed.FS

// digestSize is how many bytes of a SHA-256 stand for a declaration.
const digestSize = 18

// record is one version of Std, as the set of the digests of its declarations.
type record map[string]bool

func digestOf(g *core.Global) string {
	meaning, _ := codec.Meaning(g)
	sum := sha256.Sum256(meaning)
	return base64.RawURLEncoding.EncodeToString(sum[:digestSize])
}

// StdRecord returns what Verify needs to recognise one version of Std for ever, given all its declarations.
func StdRecord(groups [][]*core.Global) string {
	var lines []string
	for _, g := range slices.Concat(groups...) {
		lines = append(lines, digestOf(g)+"\n")
	}
	slices.Sort(lines)
	return strings.Join(lines, "")
}

func parseRecord(text string) record {
	rec := record{}
	for digest := range strings.FieldsSeq(text) {
		rec[digest] = true
	}
	return rec
}

func releasedRecords() (records []record) {
	paths, _ := fs.Glob(releases, "releases/*.txt") // embedded, so neither call can fail
	for _, path := range paths {
		text, _ := releases.ReadFile(path)
		records = append(records, parseRecord(string(text)))
	}
	return records
}

// claim is a declaration of a file that goes by the name of Std.
type claim struct {
	global *core.Global
	digest string // "" if it cannot be genuine, whatever it says
}

func claimsOf(x *codec.Export) (claims []claim) {
	seen := map[string]bool{}
	for _, g := range slices.Concat(x.Groups...) {
		visible := x.Visible[*g.Module]
		if !manifest.IsStd(g.Module.Name) && !manifest.IsStd(visible) {
			continue
		}
		// Declarations mention each other by name in their digests, so no name may have two bearers.
		digest := digestOf(g)
		if seen[digest] || visible != "" && visible != g.Module.Name {
			digest = ""
		}
		seen[digest], claims = true, append(claims, claim{g, digest})
	}
	return claims
}

// vouchesFor counts the claims before the first that is not in the record.
func (rec record) vouchesFor(claims []claim) int {
	if i := slices.IndexFunc(claims, func(c claim) bool { return !rec[c.digest] }); i >= 0 {
		return i
	}
	return len(claims)
}

// matchStd refuses a file unless all in it that goes by the name of Std is of one version of Std:
// a released one, or the built-in one. What a genuine declaration mentions goes by such a name
// too, so the match reaches all the way down.
func matchStd(ctx context.Context, r *engine.Result, x *codec.Export, released []record) {
	claims, genuine := claimsOf(x), 0
	for _, rec := range released {
		genuine = max(genuine, rec.vouchesFor(claims))
	}
	if genuine == len(claims) {
		return
	}
	builtin := builtinRecord(ctx, r, claims)
	if builtin == nil {
		return
	}
	if genuine = max(genuine, builtin.vouchesFor(claims)); genuine == len(claims) {
		return
	}
	if g := claims[genuine].global; g.Kind == core.Axiom {
		r.Refuse(engine.Wrong, diag.Axiom, "the axiom %s does not have the statement that it has in the built-in Std", exportedName(x, g))
	} else {
		r.Refuse(engine.Wrong, diag.Import, "this file's %s is not that of the built-in Std, nor of an earlier release", exportedName(x, g))
	}
}

// builtinRecord covers the modules that the claims name. It takes the elaborator, but on delc's
// own source only. If that fails, it says why in r and returns nil.
func builtinRecord(ctx context.Context, r *engine.Result, claims []claim) record {
	var names []string
	for _, c := range claims {
		names = append(names, c.global.Module.Name)
	}
	std := engine.Check(ctx, engine.Options{NoCache: true, MaxMemory: r.Options().MaxMemory,
		Tools: engine.Tools{Proofs: true, NoPolicy: true, OnlyStd: slices.Compact(names)}})
	if std.Status != engine.Proved {
		for _, d := range std.Diagnostics {
			r.Add(d)
		}
		r.Status = r.Status.And(std.Status)
		return nil
	}
	rec := record{}
	for _, m := range std.Modules {
		for _, i := range slices.Concat(m.Linked().Groups()...) {
			rec[digestOf(m.Linked().Global(i))] = true
		}
	}
	return rec
}
