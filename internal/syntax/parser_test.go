package syntax

import (
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"delc/internal/diag"
)

// show prints a tree without its places and its zero fields.
func show(node any) string {
	switch x := node.(type) {
	case Ident:
		return x.Name
	case *Name:
		return x.Name
	case *big.Int:
		return x.String()
	case *Number:
		if x.Big != nil {
			return "big" + x.Big.String()
		}
		return fmt.Sprint(x.Small)
	case Arg:
		if !x.Implicit {
			return show(x.X)
		}
	}
	v := reflect.Indirect(reflect.ValueOf(node))
	var parts []string
	switch v.Kind() {
	case reflect.Slice:
		for i := range v.Len() {
			parts = append(parts, show(v.Index(i).Interface()))
		}
		return "[" + strings.Join(parts, " ") + "]"
	case reflect.Struct:
		for field, value := range v.Fields() {
			if value.Kind() == reflect.Bool && value.Bool() {
				parts = append(parts, field.Name)
			} else if selection, ok := value.Interface().(Selection); ok && !value.IsZero() {
				parts = append(parts, strings.TrimSuffix(strings.TrimPrefix(show(selection), "Selection("), ")"))
			} else if field.Name != "Loc" && !value.IsZero() {
				parts = append(parts, show(value.Interface()))
			}
		}
		return v.Type().Name() + "(" + strings.Join(parts, " ") + ")"
	}
	return fmt.Sprint(node)
}

func TestTerms(t *testing.T) {
	for text, want := range map[string]string{
		"Vec Set 2":                          "App(Vec [Set(2)])",
		"Vec (Set) 2":                        "App(Vec [Paren(Set()) 2])",
		"Vec Set l":                          "App(Vec [Set() l])",
		"Set l -> Set":                       "Arrow(Set(l) Set())",
		"f (x : A) -> B":                     "Arrow(App(f [Paren(Ann(x A))]) B)",
		"(x y : A) {z} → C":                  "Pi([Binder([x y] A) Binder([z] Implicit)] C)",
		"(x y : A) (z : B)":                  "App(Paren(Ann(App(x [y]) A)) [Paren(Ann(z B))])",
		"(f : A) {x} y -> C":                 "Arrow(App(Paren(Ann(f A)) [Arg(Implicit x) y]) C)",
		"(f : A) (x : B, y).z":               "App(Paren(Ann(f A)) [Dot(Tuple([Ann(x B) y]) z)])",
		"(p : A).x":                          "Dot(Paren(Ann(p A)) x)",
		"((+) _ : A) -> B":                   "Pi([Binder([+ _] A)] B)",
		"([] : A) -> B":                      "Arrow(Paren(Ann(List() A)) B)",
		"(a) = b -> C":                       "Arrow(Ops([Paren(a) b] [=]) C)",
		"a = (x : A) -> C":                   "Arrow(Ops([a Paren(Ann(x A))] [=]) C)",
		"A -> B -> C : S":                    "Ann(Arrow(A Arrow(B C)) S)",
		`\p.p.x`:                             "Lambda([Binder([p])] Dot(p x))",
		"λx {n}. x : A":                      "Lambda([Binder([x]) Binder([n] Implicit)] Ann(x A Trailing))",
		"fix f x. f x":                       "Fix(f [Binder([x])] App(f [x]))",
		`a + \x. x + b`:                      "Ops([a Lambda([Binder([x])] Ops([x b] [+]))] [+])",
		"-f a * - -b - c":                    "Ops([Neg(App(f [a])) Neg(Neg(b)) c] [* -])",
		"f (-) (-a)":                         "App(f [- Paren(Neg(a))])",
		"f {n := a} {b c}":                   "App(f [Arg(Implicit n a) Arg(Implicit App(b [c]))])",
		"T.(++) Vec.[] A.Set.x":              "App(Dot(T ++) [Dot(Vec []) Dot(Dot(A Set) x)])",
		"[a; n] ++ [a, b]":                   "Ops([Replicate(a n) List([a b])] [++])",
		"f record { x := a ; }":              "App(f [RecordLit([FieldValue(x a)])])",
		"let (+) a := a in b":                "Let(+ [Binder([a])] a b)",
		"let (a, _) ≔ p in a":                "LetPattern(Tuple([a Wild()]) p a)",
		"let rec f : A := f in f":            "Let(Rec f A f f)",
		"if a then b else c + d":             "If(a b Ops([c d] [+]))",
		"rewrite e in undef":                 "Rewrite(e Undef())",
		"f ? ?x a <? b":                      "Ops([App(f [Goal() Goal(x) a]) b] [<?])",
		"elim f (g {a}) {}":                  "Elim([App(f [Paren(App(g [Arg(Implicit a)]))])])",
		"elim (x : A) { y := z }":            "Elim([Paren(Ann(x A))] [Branch([y] z)])",
		"elim a, b { c {n}, 0 := d {e} ; }":  "Elim([a b] [Branch([App(c [Arg(Implicit n)]) 0] App(d [Arg(Implicit e)]))])",
		"elim a with _ {}":                   "Elim([a] _)",
		"calc a { = b by p ; }":              "Calc(a [Step(= b p)])",
		"elim {}":                            "ElimFunc()",
		"elim { a, b := c }":                 "ElimFunc([Branch([a b] c)])",
		"elim a, b with h, _ {}":             "Elim([a b] h [_])",
		"elim a { ~ b := c }":                "Elim([a] [Branch([Prefix(~ b)] c)])",
		`\(a, b) {n := k}. a`:                "Lambda([Binder([_] BinderForm(Tuple([a b]))) Binder([k] Implicit BinderForm(n))] a)",
		`\((a, _) : P). a`:                   "Lambda([Binder([_] P BinderForm(Tuple([a Wild()])))] a)",
		"rewrite e, f x with p, q in t":      "Rewrite(e [App(f [x])] [p q] t)",
		"calc a { <= b by p ; M.< c ; = d }": "Calc(a [Step(<= b p) Step(M.< c) Step(= d)])",
		"calc a { = b by simp [p] }":         "Calc(a [Step(= b App(simp [List([p])]))])",
		"f record r { x := a } record (g r) { (+) := b }": "App(f [RecordLit(r [FieldValue(x a)]) RecordLit(Paren(App(g [r])) [FieldValue(+ b)])])",
		"import r.s (a as (+), b) in t":                   "OpenIn(Open(Dot(r s) Only [a b] [+ ]) t)",
		"f (by arith) (by induction xs [p, g x])":         "App(f [Paren(By(arith)) Paren(By(induction [xs] [p App(g [x])]))])",
		"x′ ·″ y •' z ✓ w":                                "Ops([x′ y z w] [·″ •' ✓])",
		"f a A.Set.+ M.g b I.- c":                         "Ops([App(f [a]) App(Dot(M g) [b]) c] [A.Set.+ I.-])",
		`\x.-x`:                                           "Lambda([Binder([x])] Neg(x))",
		"¬ f n = 0 ∧ M.¬ ¬ p.x":                           "Ops([Prefix(¬ App(f [n])) 0 Prefix(M.¬ Prefix(¬ Dot(p x)))] [= ∧])",
		"¬ ∃ x (y z : A) (a, b). P -> Q":                  "Prefix(¬ Quantifier(∃ [Binder([x]) Binder([y z] A) Binder([_] BinderForm(Tuple([a b])))] Arrow(P Q)))",
		"a +// c\n b /* /* */ */":                         "Ops([a b] [+])",
		"a -- b => fun where":                             "Ops([a b App(fun [where])] [-- =>])",
		"e\u0301₁' =\u0338\u00A0aλ":                       "Ops([é₁' aλ] [≠])",
		"f 0x2A 1_000 007":                                "App(f [42 1000 7])",
		"9223372036854775807":                             "9223372036854775807",
		"0x8000000000000000":                              "big9223372036854775808",
		"100000000000000000000000":                        "big100000000000000000000000",
		"f 3.14 1.5e3 2e-2":                               "App(f [Decimal(314 100) Decimal(1500 1) Decimal(2 100)])",
		`"a\n\"\x41\u00e9\u{1F600}//"`:                    "String(a\n\"Aé😀//)",
	} {
		x, ds := ParseExpr(text)
		if got := show(x); got != want || ds != nil {
			t.Errorf("%s\n got %s %v\nwant %s", text, got, ds, want)
		}
		if want := (diag.Span{End: int32(len(text))}); x.Span() != want && !strings.Contains(text, "/*") {
			t.Errorf("%s: span %v", text, x.Span())
		}
	}
}

func TestDeclarations(t *testing.T) {
	for text, want := range map[string]string{
		"let a := [\nlet b := 2 in b]":                             "[Def(Header(a) List([Let(b 2 b)]))]",
		"data T : F {x : A} -> S {}":                               "[Data(Header(T) Arrow(App(F [Arg(Implicit Ann(x A))]) S))]",
		"let a := f let b := 2":                                    "[Def(Header(a) f) Def(Header(b) 2)]",
		"let a :=\nlet b := 2\nin b":                               "[Def(Header(a) Let(b 2 b))]",
		"let a := f record R : S := r { x : A }":                   "[Def(Header(a) f) Record(Header(R) S r [Member(x A)])]",
		"/// One.\n// no\n///  Two.\nprivate axiom [] : A":         "[Def(Header([] One.\n Two. Private) 2 A)]",
		"data T : {n} -> F {n} -> Set {}":                          "[Data(Header(T) Pi([Binder([n] Implicit)] Arrow(App(F [Arg(Implicit n)]) Set())))]",
		"data T : Pred A { /// C.\n(::) : T ; }":                   "[Data(Header(T) App(Pred [A]) [Member(:: C. T)])]",
		"private mutual { theorem rec a := b }":                    "[Mutual([Def(Header(a Private) 1 Rec b)] Private)]",
		"data C : Set { a (+) [] : C ; d : C }":                    "[Data(Header(C) Set() [Member(a C) Member(+ C Shared) Member([] C Shared) Member(d C)])]",
		"let a := f record R {n} : S := r { x : A }":               "[Def(Header(a) f) Record(Header(R [Binder([n] Implicit)]) S r [Member(x A)])]",
		"class C : S := c { x : A } instance _ : C := i":           "[Record(Header(C) S c [Member(x A)] Class) Def(Header(_) Instance C i)]",
		"/// Doc.\n@simp private @trans let a := b @simp [a, M.b]": "[Def(Header(a Doc. Private) b [simp trans]) MarkList(simp [a Dot(M b)])]",
		"let a :=\nimport r in b":                                  "[Def(Header(a) OpenIn(Open(r) b))]",
		"variable {n : N} variable (r : R) in { import r hiding (x) axiom a : A variable (s : S) in { infix 1 + } }": "[Variables([Binder([n] Implicit N)]) " +
			"Block([Binder([r] R)] [Open(r Hiding [x])] [Def(Header(a) 2 A) Block([Binder([s] S)] [Fixity(2 1 [+])])])]",
		"infixr 55 :: ++ infix 1 --": "[Fixity(1 55 [:: ++]) Fixity(2 1 [--])]",
	} {
		file, ds := Parse(text)
		if got := show(file.Decls); got != want || ds != nil {
			t.Errorf("%s\n got %s %v\nwant %s", text, got, ds, want)
		}
	}
}

func TestImports(t *testing.T) {
	const text = "import Data.Set public import B (x, (++), []) import C hiding (as) import D as E import F () import G (as as as) import H.in let as := ("
	const want = "[Import(Data.Set) Import(Public B Only [x ++ []]) Import(C Hiding [as]) Import(D E) Import(F Only) Import(G Only [as] [as]) Import(H.in)]"
	if got := show(ParseImports(text)); got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
}

func codes(ds []diag.Diagnostic) (s string) {
	for _, d := range ds {
		s += fmt.Sprintf("%s[%s]", d.Severity, d.Code)
	}
	return s
}

func TestLimits(t *testing.T) {
	nest := func(open, shut string, n int) string { return strings.Repeat(open, n) + "x" + strings.Repeat(shut, n) }
	for name, c := range map[string]struct{ body, want string }{
		"brackets at the limit":   {nest("(", ")", maxBrackets), ""},
		"brackets past the limit": {nest("[", "]", maxBrackets+1), "error[limit]"},
		"binders at the limit":    {nest("(x : ", ")", maxBrackets), ""},
		"both at their limits":    {nest(`f (\x. let y := 1 in `, ")", maxBrackets), ""},
		"arrows past the limit":   {nest("A -> ", "", maxChain+1), "error[limit]"},
		"else past the limit":     {nest("if a then b else ", "", maxChain+1), "error[limit]"},
		"fields past the limit":   {nest("", ".x", maxChain+1), "error[limit]"},
		"long list":               {"[" + nest("1, ", "", 300_000) + "]", ""},
		"largest numeral":         {"0x" + strings.Repeat("f", maxNumeralBits/4), ""},
		"hexadecimal too large":   {"0x1" + strings.Repeat("0", maxNumeralBits/4), "error[limit]"},
		"numeral too large":       {strings.Repeat("9", 20_201_782), "error[limit]"},
		"exponent too large":      {"1e99999999999999999999", "error[limit]"},
		"exponent too small":      {"1.0e-30000000", "error[limit]"},
	} {
		file, ds := Parse("let a := " + c.body + "\nlet b := 1")
		if codes(ds) != c.want || len(file.Decls) != 2 {
			t.Errorf("%s: got %q and %d declarations", name, codes(ds), len(file.Decls))
		}
	}
	if _, ds := Decode(make([]byte, MaxFileSize+1)); codes(ds) != "error[limit]" {
		t.Errorf("large file: got %q", codes(ds))
	}
}

func TestLongNumeral(t *testing.T) {
	want := new(big.Int).Exp(big.NewInt(7), big.NewInt(30_001), nil)
	if x, _ := ParseExpr(want.String()); x.(*Number).Big.Cmp(want) != 0 {
		t.Error("7^30001 is misread")
	}
}

func TestEncodings(t *testing.T) {
	const text = "let é := \"😀\"\r\n"
	for _, mark := range []string{"", markUTF8, markUTF16LE, markUTF16BE} {
		if got, ds := Decode(Encode(text, []byte(mark))); got != text || ds != nil {
			t.Errorf("mark %q: got %q, %v", mark, got, ds)
		}
	}
	for raw, want := range map[string]string{
		"\xFF\xFE/\x00/\x00\x00\xD8": "",
		"// caf\xE9\rlet a := 1":     "",
		"let caf\xE9 := 1":           "error[encoding] Latin-1",
		"let a := \"\x93\"":          "error[encoding] Windows-1252",
		"let a := 1 // \u202E\u202E": "warning[encoding] direction-changing",
		"let a := \"\u202E\"":        "error[encoding] direction-changing",
		"let a\u200B := 1":           "error[encoding] invisible",
		"let a\u3164 := 1":           "error[encoding] invisible",
		"let a :=\u20031":            "error[encoding] space",
		"l\x00e\x00t\x00":            "error[encoding] UTF-16",
		"\xFF\xFEl":                  "error[encoding] half",
		"\xFF\xFE\x00\x00":           "error[encoding] UTF-32",
	} {
		text, ds := Decode([]byte(raw))
		if ds == nil {
			_, ds = Parse(text)
		}
		code, cause, _ := strings.Cut(want, " ")
		if codes(ds) != code || ds != nil && !strings.Contains(ds[0].Message, cause) {
			t.Errorf("%q: got %v, want %s", raw, ds, want)
		}
	}
}

func TestClassifiesNames(t *testing.T) {
	for name, want := range map[string][3]bool{ // name, operator, keyword
		"x'": {true}, "hiding": {true}, "<?": {1: true}, "∀": {1: true}, "class": {2: true}, "Set": {2: true},
		"": {}, "_": {}, "[]": {}, "=": {}, "→": {}, "?+": {}, "+//": {}, "λx": {},
	} {
		if got := [3]bool{IsName(name), IsOperator(name), IsKeyword(name)}; got != want {
			t.Errorf("%q: got %v, want %v", name, got, want)
		}
	}
}

const sample = `data Tree (A : Set) : Set { leaf : Tree A ; node : Tree A -> A -> Tree A -> Tree A }
let rec size {A : Set} (t : Tree A) : Nat :=
  elim t { leaf := 0 ; node l _ r := suc (size l + size r) }
let rec same_size {A : Set} (t : Tree A) : size (mirror t) = size t := elim t {
  leaf := refl ;
  node l x r := cong suc (trans (cong2 (+) (same_size r) (same_size l)) (add_comm (size r) (size l))) }
`

// cases returns the text of the project's single-file cases.
func cases(t testing.TB) (texts []string) {
	paths, _ := filepath.Glob("../../tests/cases/*/*.del")
	if len(paths) == 0 {
		t.Fatal("no cases")
	}
	for _, path := range paths {
		raw, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts = append(texts, string(raw))
	}
	return texts
}

func FuzzParse(f *testing.F) {
	for _, text := range cases(f) {
		f.Add(text)
	}
	f.Add(sample)
	for _, m := range mistakes(f) {
		_, text, _ := strings.Cut(m, "\n")
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		within := func(inner, outer diag.Span) {
			if inner.Start < outer.Start || inner.End < inner.Start || inner.End > outer.End {
				t.Fatalf("%v is not within %v", inner, outer)
			}
		}
		whole := diag.Span{End: int32(len(text))}
		file, ds := Parse(text)
		if diff := cmp.Diff(file.Imports, ParseImports(text)); diff != "" {
			t.Fatal(diff)
		}
		if halves, problems := ParseInHalves(text); !reflect.DeepEqual(halves, file) || !reflect.DeepEqual(problems, ds) {
			t.Fatal("the halves parse differently from the whole")
		}
		for _, d := range file.Decls {
			within(d.Span(), whole)
			broken := false
			if def, ok := d.(*Def); ok {
				_, broken = def.Body.(*Bad)
				Inspect(def.Body, func(x Expr) bool { within(x.Span(), def.Span()); return true })
			}
			if _, bad := d.(*BadDecl); (bad || broken) && !diag.HasErrors(ds) {
				t.Fatal("a declaration is dropped without an error")
			}
		}
		_, more := ParseExpr(text)
		for _, d := range append(ds, more...) {
			within(d.Span, whole)
		}
	})
}

func FuzzDecode(f *testing.F) {
	for _, mark := range []string{"", markUTF8, markUTF16LE, markUTF16BE} {
		f.Add(Encode("let é := \"😀\\\t\u202E\"", []byte(mark)))
	}
	for i, text := range cases(f) {
		f.Add(Encode(text, []byte([]string{"", markUTF8, markUTF16LE, markUTF16BE}[i%4])))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		text, ds := Decode(raw)
		if again, _ := Decode(Encode(text, raw)); ds == nil && again != text {
			t.Fatalf("%q comes back as %q", text, again)
		}
		x, ds := ParseExpr(Quote(text))
		if s, ok := x.(*String); !ok || s.Value != string([]rune(text)) {
			t.Fatalf("%s does not parse back: %v", Quote(text), ds)
		}
	})
}

func BenchmarkParse(b *testing.B) {
	text := strings.Repeat(sample, 2000)
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		if _, ds := Parse(text); ds != nil {
			b.Fatal(ds)
		}
	}
	b.ReportMetric(float64(b.N*strings.Count(text, "\n"))/b.Elapsed().Seconds(), "lines/s")
}
