package lsp

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

const sample = `import Std.Nat ((+))
/* two
   lines */
/// A place.
record Point : Set := point {
  /// Across.
  x : Nat ;
  same : x = x
}
data Tree : Set {
  /// No children.
  leaf : Tree ;
  node : Tree -> Tree -> Tree
}
infixl 60 <+>
let (<+>) {𝕜 : Nat} (p : Point) (n : Nat) : Nat := p.x + n + 𝕜
let rec size (t : Tree) : Nat := elim t { leaf := 1 ; node l r := size l + size r }
let far (q : Point) := (<+>) {𝕜 := 1} q 2
theorem open (t : Tree) : size t = 1 := ?why
`

func same(t *testing.T, got, want any) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func (c *client) hover(file, piece string) string {
	var h hover
	c.call("textDocument/hover", c.at(file, piece), &h)
	return h.Contents.Value
}

func TestHover(t *testing.T) {
	c := start(t, "A.del", sample)
	for piece, want := range map[string]string{
		"size l":      "```del\nsize : Tree -> Nat\n```",
		"size l‸ +":   "```del\nl : Tree\n```",
		"p.‸x":        "```del\nx : Point -> Nat\n```\n\nAcross.",
		"leaf := 1":   "```del\nleaf : Tree\n```\n\nNo children.",
		"q : ‸Point":  "```del\nPoint : Set\n```\n\nA place.",
		"n + ‸𝕜":      "```del\n𝕜 : Nat\n```",
		"?w‸hy":       "```del\ngoal: size t = 1\ncontext: t : Tree\ncounterexample: t := node leaf leaf\n```",
		"   li‸nes *": "",
	} {
		same(t, c.hover("A.del", piece), want)
	}
	if got := c.hover("A.del", "n ‸+ 𝕜"); !strings.HasPrefix(got, "```del\n(+) : ") || !strings.HasSuffix(got, "\n\nFrom `Std.Nat`") {
		t.Error(got)
	}
}

func TestCommentsCannotInjectMarkup(t *testing.T) {
	same(t, prose("*a* <img src=x> \\<b> ![i](u) `m < n` `<i>"), "*a* \\<img src=x> \\\\\\<b> !\\[i](u) `m < n` `\\<i>")
	same(t, code("\"```\""), "````del\n\"```\"\n````")
}

func TestDefinition(t *testing.T) {
	c := start(t, "A.del", sample)
	definition := func(file, piece string) (l location) {
		c.call("textDocument/definition", c.at(file, piece), &l)
		return l
	}
	for piece, want := range map[string]string{
		"size l": "A.del:17 size", "size ‸r": "A.del:17 r", "p.‸x": "A.del:7 x", "x = x": "A.del:7 x", "node l": "A.del:13 node",
		":= (‸<+>)": "A.del:16 <+>", "60 ‸<+>": "A.del:16 <+>", "{‸𝕜 :=": "A.del:16 𝕜", "Std.Nat": "Nat.del:1 ",
	} {
		same(t, c.describe(definition("A.del", piece)), want)
	}
	same(t, definition("A.del", "x : ‸Nat"), location{})

	plus := definition("A.del", "n ‸+ 𝕜")
	same(t, c.quote(plus), "+")
	same(t, definition("A.del", "((‸+))"), plus)
	std := pathOf(plus.URI)
	if info, err := os.Stat(std); err != nil || info.Mode().Perm()&0o222 != 0 {
		t.Errorf("the copy of Std should be read-only: %v %v", info, err)
	}
	c.open(std)
	c.expect(std)
	if onward := definition(std, ": ‸Bool"); !strings.HasSuffix(onward.URI, "/Std/Bool.del") || c.quote(onward) != "Bool" {
		t.Error(onward)
	}
}

func twoModules(t *testing.T) *client {
	return start(t, "src/A.del", "let 𝕥wice (n : Nat) := suc (suc n)\nlet other (m : Nat) := \\(k : Nat). 𝕥wice m\n",
		"src/B.del", "import A (𝕥wice)\nlet b (𝕥wice : Nat) := A.𝕥wice 𝕥wice\nlet c := 𝕥wice 1\n",
		"src/C.del", "let 𝕥wice := 0\n", "dep.toml", manifest)
}

func TestReferences(t *testing.T) {
	c := twoModules(t)
	references := func(piece string, declaration bool) (got []string) {
		var list []location
		params := c.at("src/A.del", piece)
		params["context"] = object{"includeDeclaration": declaration}
		c.call("textDocument/references", params, &list)
		for _, l := range list {
			got = append(got, c.describe(l))
		}
		return got
	}
	uses := []string{"A.del:2 𝕥wice", "B.del:1 𝕥wice", "B.del:2 𝕥wice", "B.del:3 𝕥wice"}
	same(t, references("𝕥wice m", false), uses)
	same(t, references("𝕥wice m", true), append([]string{"A.del:1 𝕥wice"}, uses...))
	same(t, references("m :", true), []string{"A.del:2 m", "A.del:2 m"})
}

func (c *client) rename(file, piece, to string) error {
	var edit workspaceEdit
	params := c.at(file, piece)
	params["newName"] = to
	err := c.try("textDocument/rename", params, &edit)
	for uri, edits := range edit.Changes {
		c.apply(uri, edits)
	}
	return err
}

func TestRename(t *testing.T) {
	c := twoModules(t)
	same(t, c.rename("src/A.del", "𝕥wice m", "plus2"), nil)
	same(t, c.text(c.uri("src/B.del")), "import A (plus2)\nlet b (𝕥wice : Nat) := A.plus2 𝕥wice\nlet c := plus2 1\n")
	same(t, c.text(c.uri("src/C.del")), "let 𝕥wice := 0\n")

	c = start(t, "A.del", sample, "B.del", "import A\nlet b (p : Point) := p.x\n")
	want := sample
	for _, step := range [][3]string{{"p.‸x", "x", "across"}, {"60 ‸<+>", "<+>", "⊕"}, {"n + ‸𝕜", "𝕜", "k"}, {"leaf := 1", "leaf", "tip"}} {
		same(t, c.rename("A.del", step[0], step[2]), nil)
		want = strings.ReplaceAll(strings.ReplaceAll(want, step[1], step[2]), "infiacrossl", "infixl")
		same(t, c.text(c.uri("A.del")), want)
	}
	same(t, c.text(c.uri("B.del")), "import A\nlet b (p : Point) := p.across\n")
}

func TestRenameFollowsNamedArguments(t *testing.T) {
	want := `data Row (Cell : Set) : {wide : Nat} -> Set { row : {many : Nat} -> Cell -> Row Cell {wide := many} }
record Box (Load : Set) : Set := box { it : Load }
let a : Row Nat {wide := 1} := row {Cell := Nat} {many := 1} (Box.it {Load := Nat} (box {Load := Nat} 2))
let b := elim a { row {many := n} _ := n }`
	c := start(t, "A.del", want)
	for _, name := range []string{"Cell", "wide", "many", "Load"} {
		same(t, c.rename("A.del", name+" :=", name+"2"), nil)
		want = strings.ReplaceAll(want, name, name+"2")
		same(t, c.text(c.uri("A.del")), want)
	}
}

func TestRenameFollowsLabels(t *testing.T) {
	want := `let a : {m first : Nat} -> Nat := \{first := k}. k
let Both : Set := {m second : Nat} -> Nat
let b : Both := \{second := k}. k
let use (f : {m third : Nat} -> Nat) := f {1} {2}
let c := use (\{third := k}. k)`
	c := start(t, "A.del", want)
	for _, name := range []string{"first", "second", "third"} {
		same(t, c.rename("A.del", name+" :=", name+"2"), nil)
		want = strings.ReplaceAll(want, name, name+"2")
		same(t, c.text(c.uri("A.del")), want)
	}
}

func TestDefinitionOfAQualifier(t *testing.T) {
	c := start(t, "A.del", "import B as N\nimport Std.Bool\nlet a := N.b\nlet t := Std.Bool.true", "B.del", "let b := 1")
	for piece, want := range map[string]string{"N.b": "B.del:1 ", "N.‸b": "B.del:1 b", "Std.Bo‸ol.true": "Bool.del:1 "} {
		var l location
		c.call("textDocument/definition", c.at("A.del", piece), &l)
		same(t, c.describe(l), want)
	}
}

func TestRenameRefuses(t *testing.T) {
	for _, test := range []struct{ text, at, to, why string }{
		{"let f (m : Nat) := \\(k : Nat). m", "m :", "k", "would change what a name means"},
		{"let f (m : Nat) := \\(k : Nat). m", "k :", "m", "would change what a name means"},
		{"let a := 1\nlet b := 2", "a :=", "b", "already declared"},
		{"let a := 1", "a :=", "elim", "not a name"},
		{"let (+) := 1", "+", "plus", "not an operator"},
		{"let a := suc 1", "suc", "next", "built in"},
		{"import Std.Bool\nlet a := true", "true", "yes", "outside this package"},
		{"let a := 1\nlet b := (a", "a :=", "c", "A.del:2, which is not checked"},
		{"let a := 1", "‸1", "c", "no name here"},
	} {
		if err := start(t, "A.del", test.text).rename("A.del", test.at, test.to); err == nil || !strings.Contains(err.Error(), test.why) {
			t.Errorf("renaming %q to %s in %q: got %v, want %q", test.at, test.to, test.text, err, test.why)
		}
	}
}

func TestSymbols(t *testing.T) {
	c := start(t, "A.del", sample, "B.del", "let seize := 1")
	var symbols []documentSymbol
	c.call("textDocument/documentSymbol", c.in("A.del"), &symbols)
	var got []string
	for _, s := range symbols {
		for _, child := range s.Children {
			s.Name += " " + child.Name
		}
		got = append(got, s.Name)
	}
	same(t, got, []string{"Point point x same", "Tree leaf node", "<+>", "size", "far", "open"})

	var found []symbolInformation
	c.call("workspace/symbol", object{"query": "SZ"}, &found)
	got = nil
	for _, s := range found {
		got = append(got, c.describe(s.Location))
	}
	same(t, got, []string{"A.del:17 size", "B.del:1 seize"})
}

func TestCompletion(t *testing.T) {
	for _, test := range []struct{ typed, first, absent string }{
		{"let f (tree : Tree) : Nat := si‸", "size : Tree -> Nat", "sixty"},
		{"let f (t : Tree) : Nat := elim t { node left right := size (le‸", "left : Tree", ""},
		{"let f (t : Tree) : Nat := elim t { node left right := 1 ; leaf := le‸ }", "leaf : Tree", "left"},
		{"let f (tree : Tree) : size tr‸", "tree : Tree", ""},
		{"let f (p : Point) : Nat := p.‸", "x : Nat", "size"},
		{"let f := Tree.‸", "leaf : Tree", "size"},
		{"let f := Point.sa‸", "same : (r : Point) -> r.x = r.x", "size"},
		{"axiom here : Point let f := here.sa‸", "same : here.x = here.x", "size"},
		{"let f := Std.‸", "Nat : ", "size"},
		{"let f := Std.Nat.eq_d‸", "eq_dec : ", "size"},
		{"theo‸", "theorem : ", ""},
		{"import Std.Ve‸", "Vec : ", ""},
		{"// si‸", "", "size"},
	} {
		c := start(t, "A.del", sample+strings.Replace(test.typed, "‸", "", 1)+"\nlet sixty := 60\n")
		var list completionList
		c.call("textDocument/completion", c.at("A.del", "\n"+test.typed+"\n"), &list)
		first := ""
		if len(list.Items) > 0 {
			first = list.Items[0].Label + " : " + list.Items[0].Detail
		}
		if !strings.HasPrefix(first, test.first) || slices.ContainsFunc(list.Items, func(i completionItem) bool { return i.Label == test.absent }) {
			t.Errorf("%s: got %v", test.typed, list.Items)
		}
	}
}

func TestCompletionInAnImportList(t *testing.T) {
	for _, typed := range []string{"import B (o‸", "public import B ((+), o‸)", "import B hiding (o‸)"} {
		c := start(t, "A.del", strings.Replace(typed, "‸", "", 1), "B.del", "let (+) := 0 let one := 1 private let other := 2")
		var list completionList
		c.call("textDocument/completion", c.at("A.del", typed), &list)
		if len(list.Items) == 0 || list.Items[0].Label != "one" || slices.ContainsFunc(list.Items, func(i completionItem) bool { return i.Label == "other" || i.Label == "import" }) {
			t.Errorf("%s: got %v", typed, list.Items)
		}
	}
}

func TestSemanticTokens(t *testing.T) {
	c := start(t, "A.del", "import Std.Nat as N\r\n/* a\r\n😀 */ let 𝕗 (𝕩 : Nat) := suc (N.(+) 𝕩 1) = ?")
	var tokens semanticTokens
	c.call("textDocument/semanticTokens/full", c.in("A.del"), &tokens)
	var got []string
	var at position
	for token := range slices.Chunk(tokens.Data, 5) {
		if token[0] > 0 {
			at = position{at.Line + token[0], 0}
		}
		at.Character += token[1]
		text := c.quote(location{c.uri("A.del"), textRange{at, position{at.Line, at.Character + token[2]}}})
		got = append(got, text+" "+tokenLegend()[token[3]]+strings.Repeat("!", token[4]))
	}
	same(t, strings.Join(got, ", "), "import keyword, Std namespace, Nat namespace, as keyword, N namespace, /* a comment, 😀 */ comment, "+
		"let keyword, 𝕗 function!, 𝕩 variable!, Nat type, suc enumMember, + function, 𝕩 variable, 1 number, = operator, ? macro")
}

func TestFormatting(t *testing.T) {
	for text, want := range map[string]string{
		"let a := 1\nlet   𝕓:=2\nlet c := 3\n": "let a := 1\nlet 𝕓 := 2\nlet c := 3\n",
		"\uFEFFlet a:=1\r\n":                   "\uFEFFlet a := 1\r\n",
		"let a := 1":                           "let a := 1\n",
		"let a:=(":                             "let a:=(",
	} {
		c := start(t, "A.del", text)
		var edits []textEdit
		c.call("textDocument/formatting", c.in("A.del"), &edits)
		c.apply(c.uri("A.del"), edits)
		same(t, c.text(c.uri("A.del")), want)
	}
}
