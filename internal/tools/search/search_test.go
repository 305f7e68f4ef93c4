package search

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"delc/modules"
	"delc/modules/engine"
)

const sample = `import Std.List
import Std.Nat
record Box : Set := box { content : Nat }
let zz (n : Nat) : Nat := n
axiom zz_swap (m n : Nat) : zz m + n = n + zz m
axiom zz_keep (m n : Nat) : zz m + n = zz m + n
axiom zz_given (m n : Nat) : zz m + n = n + zz m -> m <= n
axiom zz_order {k : Nat} : zz k <= k -> {j : Nat} -> k < suc j
axiom zz_list {A : Set} (x : A) : length [x] = zz 1
axiom zz_box (b : Box) : b.content = zz 0
class Magma (A : Set) : Set := magma { (<+>) : A -> A -> A ; (<*+>) : A -> A -> A }
axiom commutes {A : Set} {m : Magma A} (x y : A) : x <+> y = y <+> x
private axiom zz_private : Nat
let zz_wrong : Missing := 0
`

func TestFind(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{"dep.toml": "package.name = 'p'", "Deep/Laws.del": sample,
		"Odd.del": "infixr 61 +\nlet (+) (m n : Nat) : Nat := m"} {
		if path := filepath.Join(dir, name); os.MkdirAll(filepath.Dir(path), 0o777) != nil || os.WriteFile(path, []byte(text), 0o666) != nil {
			t.Fatal("cannot write", name)
		}
	}
	c := Open(t.Context(), new(engine.Session), modules.Options{Dir: filepath.Join(dir, "Deep"), NoCache: true})
	find := func(text string) (hits []Hit, failure string) {
		q, ds := Parse(text, 0, nil)
		if ds == nil {
			hits, ds = c.Find(t.Context(), q)
		}
		for _, d := range ds {
			failure += text[d.Span.Start:d.Span.End] + ": " + d.Message
		}
		return hits, failure
	}
	for text, want := range map[string]string{
		"ZZ_":                     "zz_swap zz_keep zz_given zz_order zz_list zz_box",
		"zz_ ive":                 "zz_given",
		"zz (<=)":                 "zz_given zz_order",
		"zz, Box.content":         "zz_box",
		"zz, _ + _ = _ + _":       "zz_swap zz_keep zz_given",
		"zz, m + n = n + m":       "zz_swap zz_given",
		"zz, ?a + _ = ?a + _":     "zz_keep",
		"zz, _ <= _":              "zz_given zz_order",
		"zz _ <= _ -> _ < suc _":  "zz_order",
		"zz _ <= n -> _ < suc n":  "",
		"length [_] = zz (suc 0)": "zz_list",
		"zz 1":                    "zz_list",
		"Box.content _ = zz zero": "zz_box",
		"zz, f m + _ = _ + f m":   "zz_swap zz_given",
		"x <+> y = y <+> x":       "commutes",
		"x <*+> y = _":            "",
		"<+>":                     "<+> commutes",
		"_ -> Box":                "box",
		"lenght _":                "lenght: nothing is named `lenght`",
		`zz (\x. x)`:              `(\x. x): a search cannot match this`,
		" , ":                     ": there is nothing to search for",
	} {
		hits, got := find(text)
		for _, h := range hits {
			got += " " + h.Name
		}
		if strings.TrimSpace(got) != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
	for text, want := range map[string]string{
		"_ + _ = _ + _": "add_comm : (m n : Nat) -> m + n = n + m  // import Std.Nat.Properties",
		"funex":         "// import Std.Axioms",
		"zz_box":        "zz_box : (b : Box) -> b.content = zz 0  // import Deep.Laws",
	} {
		if hits, _ := find(text); !slices.ContainsFunc(hits, func(h Hit) bool { return strings.HasSuffix(h.String(), want) }) {
			t.Errorf("%s: got %q", text, hits)
		}
	}
}
