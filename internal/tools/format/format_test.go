package format

import (
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"delc/internal/diag"
	"delc/internal/syntax"
)

var (
	update = flag.Bool("update", false, "rewrite the golden file")
	corpus = flag.String("corpus", "../../..", "the folder whose .del files are formatted")
)

func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	m.Run()
}

func read(t testing.TB, path string) string {
	raw, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(raw)
}

func comments(text string, f *syntax.File) (all []string) {
	ends := strings.NewReplacer("\r\n", "\n", "\r", "\n")
	for _, c := range f.Comments {
		all = append(all, ends.Replace(strings.TrimRight(text[c.Start:c.End], " \t")))
	}
	return all
}

// erasePlaces zeroes the offsets in a tree, which are its only values of type int32.
func erasePlaces(v reflect.Value) {
	switch v.Kind() {
	case reflect.Int32:
		v.SetInt(0)
	case reflect.Pointer, reflect.Interface:
		erasePlaces(v.Elem())
	case reflect.Slice:
		for i := range v.Len() {
			erasePlaces(v.Index(i))
		}
	case reflect.Struct:
		for i := range v.NumField() {
			erasePlaces(v.Field(i))
		}
	}
}

// checkLaws formats text, checks what the formatter promises, and reports whether text parses.
func checkLaws(t rapid.TB, text string) (out string, parses bool) {
	t.Helper()
	before, errors := syntax.Parse(text)
	out, ds := Source(text)
	if diag.HasErrors(errors) {
		if out != text || ds == nil {
			t.Fatalf("a broken file is changed, or passes:\n%s", text)
		}
		return out, false
	}
	after, errors := syntax.Parse(out)
	if ds != nil || diag.HasErrors(errors) {
		t.Fatalf("%v %v:\n%s", ds, errors, out)
	}
	if diff := cmp.Diff(comments(text, before), comments(out, after)); diff != "" {
		t.Fatalf("the comments change:\n%s", diff)
	}
	erasePlaces(reflect.ValueOf(before))
	erasePlaces(reflect.ValueOf(after))
	if !reflect.DeepEqual(before, after) { // cmp takes exponential time on deep trees
		t.Fatalf("the parse changes:\n%s\nbecomes\n%s", text, out)
	}
	if again, _ := Source(out); again != out {
		t.Fatalf("formatting twice differs:\n%s\nthen\n%s", out, again)
	}
	return out, true
}

func TestStyle(t *testing.T) {
	got, parses := checkLaws(t, read(t, "testdata/style.txt"))
	if !parses {
		t.Fatal("the sample does not parse")
	}
	if *update {
		if err := os.WriteFile("testdata/style.golden", []byte(got), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if diff := cmp.Diff(read(t, "testdata/style.golden"), got); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

func TestLineEnds(t *testing.T) {
	for text, want := range map[string]string{
		"": "", " \n\n": "", "// a": "// a\n", "let a:=1": "let a := 1\n",
		"let a:=1\r\n/* b\n*/\rlet c:=2": "let a := 1\r\n/* b\r\n*/\r\nlet c := 2\r\n",
	} {
		if got, _ := checkLaws(t, text); got != want {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
}

func TestEveryFileAtHand(t *testing.T) {
	err := filepath.WalkDir(*corpus, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() && filepath.Ext(path) == ".del" {
			t.Run(path, func(t *testing.T) {
				text, _ := syntax.Decode([]byte(read(t, path)))
				checkLaws(t, text)
			})
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestDeepNestingStaysLinear(t *testing.T) {
	const depth = 20_000
	out, ds := Source("let a := " + strings.Repeat("elim x { y := ", depth) + "z" + strings.Repeat("}", depth))
	if ds != nil || len(out) > 3*columns*depth {
		t.Errorf("%d bytes, %v", len(out), ds)
	}
}

// grammar lists, for each capital letter, what it may become. The first choice ends the recursion.
var grammar = map[string][]string{
	"D": {"let N := E", "private let rec N B B : E := E", "theorem N B : E := E", "axiom N : E", "infixl 6 + ++",
		"data N B : O -> Set { N : O ; N : O -> O ; }", "data N : Set { }", "record N B : Set := N { N : O }",
		"mutual { let N := E let N := E }", "data N : Set { N N N : O }", "class N B : Set := N { N : O }", "instance _ B : E := E",
		"@simp private @trans let N := E", "@simp [ x , M.y ]", "variable { x : E }", "variable ( x : E ) in { import r ( N as N ) D D }"},
	"I": {"import X.Y", "public import X ( N , N )", "import X hiding ( )", "import X as Y", "import X ( N as N , N )"},
	"E": {"O", "O -> E", "( x y : E ) { z } → E", `\ B B . E`, "fix f B . E", "O : E", "O + E", "let N B := E in E",
		"let ( x , _ ) := E in E", "rewrite E in E", "if E then E else E", "elim x { }", "elim A , A { P , P := E ; }",
		"elim A with h { P := E ; P := E }", "calc A { = E by E ; = E by E }", "elim { P := E }", "elim A , A with h , k { }",
		"rewrite ( E ) , ( E ) with p , q in E", "calc A { <= E ; M.< E by by simp }", "import r.s hiding ( N ) in E", "( by auto )",
		"( by induction x [ E , E ] )", "∃ x ( y z : E ) ( a , b ) . E", `\ ( a , b ) { n := k } ( ( a , _ ) : E ) . E`},
	"O": {"A", "f A A A", "f { E } { n := E } A", "- O", "O = O", "O :: O", "Set A", "¬ O", "O M.+′ O"},
	"A": {"x", "a_name_that_is_rather_long", "漢字", "( E )", "( E , E )", "[ ]", "[ E , E , E ]", "[ E ; E ]", "( E ).x.(+)",
		"record { x := E ; y := E }", "record r { x := E }", "?", "?goal", "0x2A", "1.5e3", `"a//b"`, "( + )"},
	"B": {"x", "_", "( x y : E )", "{ x }", "{ x : E }"},
	"N": {"n", "another_name_that_is_long", "( ++ )"},
	"P": {"_", "c P { n := P }", "( P :: P )", "[ P , 0 ]"},
}

func expand(t *rapid.T, template string, depth int, spaces []string) string {
	var b strings.Builder
	for word := range strings.FieldsSeq(template) {
		if choices := grammar[word]; choices == nil {
			b.WriteString(word + rapid.SampledFrom(spaces).Draw(t, "space"))
		} else if depth == 0 {
			b.WriteString(expand(t, choices[0], 0, spaces))
		} else {
			b.WriteString(expand(t, rapid.Permutation(choices).Draw(t, word)[0], depth-1, spaces))
		}
	}
	return b.String()
}

func TestLawsWithComments(t *testing.T) {
	spaces := append(strings.Split(strings.Repeat(" ,", 30), ",")[:30],
		"\n", "\n\n\n", " // a \n", "\n/// b\r\n", " /* c */ ", "\n/* d\n */ ", "\n\n// e\n\n", " /* f */\n")
	rapid.Check(t, func(t *rapid.T) {
		text := expand(t, "I I D D D", 4, spaces)
		if _, parses := checkLaws(t, text); !parses {
			t.Fatalf("does not parse:\n%s", text)
		}
	})
}

// Without comments and empty lines, the layout of the source leaves no trace.
func TestOneStyle(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := expand(t, "I D D", 4, []string{" ", "\n", "\t  "})
		got, parses := checkLaws(t, text)
		if want, _ := Source(strings.Join(strings.Fields(text), " ")); !parses || got != want {
			t.Fatalf("got\n%s\nwant\n%s", got, want)
		}
	})
}

func FuzzSource(f *testing.F) {
	for part := range strings.SplitSeq(read(f, "testdata/style.txt"), "\n\n") {
		f.Add(part)
	}
	f.Fuzz(func(t *testing.T, text string) { checkLaws(t, text) })
}
