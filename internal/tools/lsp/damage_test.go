package lsp

import (
	"flag"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/internal/syntax/literate"
	"delc/modules"
	"delc/modules/engine"
	"delc/stdlib"
)

var (
	damages    = flag.Int("damages", 30, "how many times TestActionsOnRealProofs damages a proof")
	damageSeed = flag.Uint64("damage-seed", 1, "its seed")
)

// proof is a definition in Std or the examples, with all that comes before it in its file.
type proof struct {
	name, text string
	file       *syntax.File
	def        *syntax.Def
}

func realProofs(t *testing.T) (proofs []proof) {
	for _, tree := range []fs.FS{stdlib.Files(), os.DirFS("../../../examples")} {
		err := fs.WalkDir(tree, ".", func(path string, _ fs.DirEntry, err error) error {
			if !literate.IsSource(path) {
				return err
			}
			raw, err := fs.ReadFile(tree, path)
			text, fixities := string(raw), ""
			file := parse(text)
			if slices.ContainsFunc(file.Imports, func(line *syntax.Import) bool { return !strings.HasPrefix(line.Module.Name, "Std") }) {
				return err // it does not stand alone
			}
			for _, top := range slices.Backward(file.Decls) {
				if _, ok := top.(*syntax.Fixity); ok {
					fixities += "\n" + text[top.Span().Start:top.Span().End]
				}
				for d := range syntax.Headers([]syntax.Decl{top}) {
					if def, ok := d.(*syntax.Def); ok && def.Body != nil && def.Type != nil {
						proofs = append(proofs, proof{path + " " + def.Name.Name, text[:top.Span().End] + fixities, file, def})
					}
				}
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return proofs
}

// damaged returns the text with a goal for a term, or without a branch or an import; and where to ask for actions.
func (p proof) damaged(random *rand.Rand) (kind, text string, at diag.Span) {
	var terms, branches []diag.Span
	patterns := map[syntax.Expr]bool{}
	syntax.Inspect(p.def.Body, func(x syntax.Expr) bool {
		switch x := x.(type) {
		case *syntax.Elim:
			for i, b := range x.Branches {
				for _, pattern := range b.Patterns {
					patterns[pattern] = true
				}
				if i > 0 {
					branches = append(branches, diag.Span{Start: x.Branches[i-1].End, End: b.End})
				}
			}
		case *syntax.LetPattern:
			patterns[x.Pattern] = true
		}
		if !patterns[x] {
			terms = append(terms, x.Span())
		}
		return !patterns[x]
	})
	switch dice := random.IntN(10); {
	case dice == 0 && len(p.file.Imports) > 0:
		text = applied(p.text, change{p.file.Imports[random.IntN(len(p.file.Imports))].Span(), ""})
		return "import", text, diag.Span{End: int32(len(text))}
	case dice < 4 && branches != nil:
		at = branches[random.IntN(len(branches))]
		return "branch", applied(p.text, change{at, ""}), point(at.Start)
	case dice < 6:
		at = p.def.Body.Span()
	default:
		at = terms[random.IntN(len(terms))]
	}
	return "goal", applied(p.text, change{at, " ? "}), point(at.Start + 1)
}

// Every action must leave a text that a check of the whole file, apart from the server, finds no worse.
func TestActionsOnRealProofs(t *testing.T) {
	proofs, random := realProofs(t), rand.New(rand.NewPCG(*damageSeed, 0))
	c := start(t, "A.del", "")
	uri, path := c.uri("A.del"), filepath.Join(c.dir, "A.del")
	var session engine.Session
	errorsIn := func(text string) (codes []diag.Code) {
		for _, d := range session.Check(t.Context(), modules.Options{Paths: []string{path},
			Tools: modules.Tools{Overlay: map[string][]byte{path: []byte(text)}, NoPolicy: true}}).Diagnostics {
			if d.Code != diag.Hole && (d.Severity == diag.Error || d.Code == diag.Unreachable) {
				codes = append(codes, d.Code)
			}
		}
		return codes
	}
	admitted := func(text string) string {
		var admissions []change
		for _, token := range syntax.Tokens(text) {
			if text[token.Start] == '?' {
				admissions = append(admissions, change{token, "undef"})
			}
		}
		return applied(text, admissions...)
	}
	rounds, tally := *damages, map[string]int{}
	if testing.Short() {
		rounds /= 6
	}
	for range rounds {
		p := proofs[random.IntN(len(proofs))]
		kind, text, at := p.damaged(random)
		c.apply(uri, []textEdit{{textRange{End: positionAfter(c.texts[uri])}, text}})
		c.next("A.del")
		params := c.in("A.del")
		params["range"] = textRange{positionAfter(text[:at.Start]), positionAfter(text[:at.End])}
		var actions []codeAction
		c.call("textDocument/codeAction", params, &actions)
		before, seen := errorsIn(text), map[string]bool{kind: true}
		for _, a := range actions {
			after, verb := edited(text, a.Edit.Changes[uri]), strings.Fields(a.Title)[0]
			got := errorsIn(after)
			switch seen[verb] = true; {
			case verb == "Import" && slices.ContainsFunc(got, func(code diag.Code) bool { return code != diag.Scope && !slices.Contains(before, code) }),
				verb == "Fill" && slices.ContainsFunc(got, func(code diag.Code) bool { return code != diag.Unreachable }),
				verb != "Import" && (len(got) > len(before) || verb == "Add" && slices.Contains(got, diag.Coverage)),
				verb == "Split" && errorsIn(admitted(after)) != nil && errorsIn(admitted(text)) == nil:
				t.Errorf("%s: %s leaves %v, after %v:\n%s", p.name, a.Title, got, before, after[min(int(p.def.Start), len(after)):])
			}
		}
		if kind == "branch" && slices.Equal(before, []diag.Code{diag.Coverage}) && !seen["Add"] ||
			kind == "import" && slices.Contains(before, diag.Scope) && !seen["Import"] {
			t.Errorf("%s: nothing brings back the %s:\n%s", p.name, kind, text)
		}
		for key := range seen {
			tally[key]++
		}
		tally["actions"] += len(actions)
	}
	if t.Log(tally); tally["actions"] == 0 {
		t.Error("no action was offered")
	}
}

func edited(text string, edits []textEdit) string {
	for _, e := range slices.Backward(edits) {
		text = text[:offsetOf(text, e.Range.Start)] + e.NewText + text[offsetOf(text, e.Range.End):]
	}
	return text
}
