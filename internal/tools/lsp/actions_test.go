package lsp

import (
	"slices"
	"strings"
	"testing"
)

// actions returns the actions at a cursor whose titles have a prefix.
func (c *client) actions(file, piece, prefix string) (list []codeAction, titles []string) {
	c.call("textDocument/codeAction", c.at(file, piece), &list)
	list = slices.DeleteFunc(list, func(a codeAction) bool { return !strings.HasPrefix(a.Title, prefix) })
	for _, a := range list {
		titles = append(titles, a.Title)
	}
	return list, titles
}

// act takes the first such action in a text with a cursor, and returns the new text, which may
// have no error but open goals; or "" if there is no action. It passes over solvers.
func act(t *testing.T, text, prefix string, others ...string) string {
	t.Helper()
	c := start(t, append([]string{"A.del", strings.Replace(text, "‸", "", 1)}, others...)...)
	list, _ := c.actions("A.del", text, prefix)
	list = slices.DeleteFunc(list, func(a codeAction) bool { return strings.HasPrefix(a.Title, "Fill with by ") })
	if len(list) == 0 {
		return ""
	}
	c.apply(c.uri("A.del"), list[0].Edit.Changes[c.uri("A.del")])
	for _, d := range c.next("A.del") {
		if d.Code != "hole" && d.Code != "unused" {
			t.Errorf("%s leaves %v in:\n%s", list[0].Title, d, c.text(c.uri("A.del")))
		}
	}
	return c.text(c.uri("A.del"))
}

func TestSplit(t *testing.T) {
	for _, test := range []struct{ text, variable, want string }{
		{"let f (𝕟 : Nat) : Nat := ‸?", "𝕟", "elim 𝕟 {\n  0 := ? ;\n  suc 𝕟' := ?\n}"},
		{"let f (‸n n' : Nat) : Nat :=\r\n  suc ?", "", "(elim n {\r\n    0 := ? ;\r\n    suc n1 := ?\r\n  })"},
		{"let f {n : Nat} (xs : Vec Nat (suc n)) : Nat := ‸?", "xs", "elim xs {\n  n1 :: xs' := ?\n}"},
		{"let f (i : Fin 0) : Nat := ‸?", "i", "elim i {}"},
		{"let f (a b : Nat) (p : a = b) : b = a := ‸?", "p", "elim p {\n  refl := ?\n}"},
		{"let f (a b : Nat) (p : a + b = b) : Nat := ‸?", "p", ""},
		{"let f (p : Pair Nat Nat) (e : p.fst = 0) : Nat := ‸?", "e", "elim e {\n  refl := ?\n}"},
		{"let f : {A : Set} -> List A -> Nat := ‸?", "the argument", "elim {\n  [] := ? ;\n  x :: x1 := ?\n}"},
		{"let f : Not (0 = 1) := ‸?", "the argument", "elim {}"},
		{"let f : List Nat := map ‸? [true]", "the argument", "(elim {\n  false := ? ;\n  true := ?\n})"},
		{"let f : Set -> Nat := ‸?", "the argument", ""},
		{"let f (g : Nat -> Nat) : Nat := ‸?", "g", ""},
		{"let f (n : Nat) : Nat := elim n { 0 := ‸? ; _ := 1 }", "n", ""},
	} {
		end := "\n"
		if strings.Contains(test.text, "\r") {
			end = "\r\n"
		}
		text, want := "import Std"+end+test.text, ""
		if test.want != "" {
			want = strings.NewReplacer("‸", "", "?", test.want).Replace(text)
		}
		same(t, act(t, text, "Split "+test.variable), want)
	}
}

func TestAddBranches(t *testing.T) {
	const head = "import Std\nlet f (n : Nat) (xs : List Bool) : Nat := "
	for text, want := range map[string]string{
		"‸elim n { 0 := 1 }":                            "elim n { 0 := 1 ; suc n' := ? }",
		"‸elim n { 0 := 1 ; }":                          "elim n { 0 := 1 ; suc n' := ? }",
		"‸elim n { 1000 := 1 }":                         "elim n { 1000 := 1 ; _ := ? }",
		"(‸elim { 0, _ := 1 } : Nat -> Nat -> Nat) n n": "(elim { 0, _ := 1 ; suc n1, _ := ? } : Nat -> Nat -> Nat) n n",
		"‸elim n + 1, xs with h { 0, _ := 1 }":          "elim n + 1, xs with h { 0, _ := 1 ; suc n1, _ := ? }",
		"‸elim n {}":                                    "elim n {\n  0 := ? ;\n  suc n' := ?\n}",
		"elim xs {\n  [true] := ‸1 // why\n}":           "elim xs {\n  [true] := 1 ; // why\n  [] := ? ;\n  false :: xs' := ? ;\n  true :: x :: xs' := ?\n}",
		"‸elim n, xs {\n  0, _ := 1 ;\n  _, [] := 2\n}": "elim n, xs {\n  0, _ := 1 ;\n  _, [] := 2 ;\n  suc n', x :: xs' := ?\n}",
		"‸elim n + 1 with h { 0 := 1 }":                 "elim n + 1 with h { 0 := 1 ; suc n1 := ? }",
	} {
		same(t, act(t, head+text, "Add the missing"), head+want)
	}
}

func TestAddImport(t *testing.T) {
	for text, want := range map[string]string{
		"// Purpose.\n\n/// Doc.\nlet a := ‸true":      "// Purpose.\n\nimport Std.Bool\n\n/// Doc.\nlet a := true",
		"import Std.Bool // b\nlet a := 1 ‸+ 2":        "import Std.Bool // b\nimport Std.Nat\nlet a := 1 + 2",
		"import Std.Nat\nlet a := ‸mine + 1":           "import Lib\nimport Std.Nat\nlet a := mine + 1",
		"let a := ‸Std.Bool.true":                      "import Std.Bool\n\nlet a := Std.Bool.true",
		"let a := ‸[1, 2]":                             "import Std.List\n\nlet a := [1, 2]",
		"let a := ‸\"hi\"":                             "import Std.String\n\nlet a := \"hi\"",
		"let a := ‸-1":                                 "import Std.Int\n\nlet a := -1",
		"let a := ‸hidden":                             "",
		"let a : Set := ‸mine":                         "",
		"let a := ‸circular\nlet needed_by_cycle := 1": "",
	} {
		same(t, act(t, text, "Import", "Lib.del", "let mine := 1\nprivate let hidden := 2", "Cycle.del", "import A\nlet circular := needed_by_cycle"), want)
	}
}

func TestAnImportThatFitsHidesOneThatDoesNot(t *testing.T) {
	for _, text := range []string{
		"let a : Nat := let x := unity in let y := unity in x",
		"let a : Nat := let x := unity in x\nlet mistake : Set := let x := unity in 1",
	} {
		c := start(t, "A.del", text, "Right.del", "let unity := 1", "Wrong.del", "let unity := Nat")
		_, titles := c.actions("A.del", "unity", "Import")
		same(t, titles, []string{"Import Right"})
	}
}

func TestStdIsOfferedWhereOneOfItsModulesIsTooLittle(t *testing.T) {
	for text, want := range map[string][]string{
		"let a := ‸true": {"Import Std.Bool", "Import Std"},
		"import Std.List (List)\nlet f (m : ‸Maybe Nat) := m\nlet g (xs : List Nat) := map suc xs": {"Import Std"},
	} {
		_, titles := start(t, "A.del", strings.Replace(text, "‸", "", 1)).actions("A.del", text, "Import")
		same(t, titles, want)
	}
}

func TestFill(t *testing.T) {
	const double = "let rec double (n : Nat) : Nat := elim n { 0 := 0 ; suc k := suc (suc (double k)) }\n"
	for text, want := range map[string]string{
		"theorem t : 2 + 2 = 4 := ?":                                                                                 "refl",
		"theorem t (a b : Nat) : a + b = b + a := ?":                                                                 "add_comm a b",
		"theorem t (a b c : Nat) (p : b = a) (q : b = c) : a = c := ?":                                               "trans (sym p) q",
		"theorem t (a b c : Nat) (p : a <= b) (q : b < c) : a <= c := ?":                                             "le_of_lt (lt_of_le_of_lt p q)",
		"data Even : Nat -> Set { e0 : Even 0 ; e2 : {n : Nat} -> Even n -> Even (2 + n) }\ntheorem t : Even 4 := ?": "e2 (e2 e0)",
		"let t {A B C : Set} : (A -> B) -> (B -> C) -> A -> C := ?":                                                  `\f f1 x. f1 (f x)`,
		"let t {A B : Set} (p : Pair A B) : Pair B B := ?":                                                           "pair p.snd p.snd",
		"let t {A B : Set} (a : A) (no : Not A) : B := ?":                                                            "elim no a {}",
		"let t : Sigma Nat (\\n. n = 3) := ?":                                                                        "sigma 3 refl",
		"let t {A B : Set} (f : A -> B) (a : A) : Maybe B := some ?":                                                 "(f a)",
		"theorem t (a b : Nat) (p : a = b) : suc (suc a) = suc (suc b) := ?":                                         "cong suc (cong suc p)",
		double + "theorem rec t (n : Nat) : n <= double n -> Unit := \\h. ?":                                         "unit",
		"theorem rec t (n : Nat) : n - n = 0 := elim n { 0 := refl ; suc k := ? }":                                   "t k",
		"let rec same (n : Nat) : Nat := elim n { 0 := 0 ; suc k := suc (same k) }\n" +
			"theorem rec t (n : Nat) : same n = n := elim n { suc k := ? ; 0 := ?z }": "cong suc (t k)",
		// No term may come of a loop, of the declaration itself, or of one further down.
		"theorem rec t (n : Nat) : Empty := ?": "",
		"theorem rec t (m n : Nat) : m = n := elim m, n { suc j, 0 := ? ; suc j, suc k := ?z ; 0, _ := t 1 0 }": "",
		"theorem t (p : 0 = 1 -> Unit) : 1 = 2 := let e : Set := 5 in ?":                                        "",
		"theorem t : Empty := ?\naxiom later : Empty":                                                           "",
	} {
		text = "import Std\n" + text
		if want != "" {
			want = strings.Replace(text, "?", want, 1)
		}
		same(t, act(t, strings.Replace(text, "?", "‸?", 1), "Fill"), want)
	}
}

// The call f a (suc b) shrinks an argument, and makes a loop with the other branch; only the kernel can tell.
func TestFillAsksTheKernelDespiteOtherGoals(t *testing.T) {
	const text = `axiom P : Nat -> Nat -> Set
axiom left {a b : Nat} : P a (suc b) -> P (suc a) b
axiom right {b : Nat} : P 1 b -> P 0 (suc b)
theorem rec f (m n : Nat) : P m n := elim m, n { suc a, b := ?this ; 0, suc b := BODY ; 0, 0 := ?other }`
	for body, want := range map[string][]string{"right (f 1 b)": nil, "?": {"Fill with left (f a (suc b))"}} {
		_, titles := start(t, "A.del", strings.Replace(text, "BODY", body, 1)).actions("A.del", "?this", "Fill")
		same(t, titles, want)
	}
}

func TestReflIsOfferedAlone(t *testing.T) {
	_, titles := start(t, "A.del", "import Std.Nat\ntheorem plus (n : Nat) : 0 + n = n := refl\nlet f (n : Nat) : n = n := ?").actions("A.del", "?", "Fill")
	same(t, titles, []string{"Fill with refl"})
}

func TestOnlyTheKindsAskedFor(t *testing.T) {
	c := start(t, "A.del", "let f (n : Nat) : n = n := ?")
	for only, want := range map[string][]string{"quickfix": {"Fill with refl"}, "refactor": {"Split n"}, "source": nil} {
		var list []codeAction
		var got []string
		params := c.at("A.del", "?")
		params["context"] = object{"only": []string{only}}
		c.call("textDocument/codeAction", params, &list)
		for _, a := range list {
			got = append(got, a.Title)
		}
		same(t, got, want)
	}
}
