package tests

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// sample is a term of one of the library's element types, and what Go says it must print as.
type sample struct{ term, want string }

// listProgram declares main as a list of terms, with every element type in scope.
func listProgram(typ string, terms []string) string {
	var b strings.Builder
	for _, module := range strings.Fields("Bool F32 F64 I32 I64 Int List Maybe Nat String") {
		fmt.Fprintf(&b, "import Std.%s\n", module)
	}
	fmt.Fprintf(&b, "let main : List (%s) := [\n%s]\n", typ, strings.Join(terms, ",\n"))
	return b.String()
}

func runProgram(t testing.TB, source string) outcome {
	t.Helper()
	dir := t.TempDir()
	writeFiles(t, dir, map[string]string{"Main.del": source})
	return delc(t, dir, binDir+"/elements", "run", "Main.del")
}

// printed returns the normal form of each term. None may hold a comma and a space.
func printed(t testing.TB, typ string, terms []string) []string {
	t.Helper()
	got := runProgram(t, listProgram(typ, terms))
	_, list, _ := strings.Cut(got.Stdout, " := [")
	values := strings.Split(strings.TrimSuffix(list, "]\n"), ", ")
	if got.Status != 0 || len(values) != len(terms) {
		t.Fatalf("exit %d with %d of %d values\n%.3000s", got.Status, len(values), len(terms), got.Stderr)
	}
	return values
}

func agree(t *testing.T, typ string, samples []sample) {
	t.Helper()
	terms := make([]string, len(samples))
	for i, s := range samples {
		terms[i] = s.term
	}
	for i, got := range printed(t, typ, terms) {
		if got != samples[i].want {
			t.Errorf("%s : %s is %s, want %s", terms[i], typ, got, samples[i].want)
		}
	}
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(754, 2008)) }

func allPairs[T any](values []T) (pairs [][2]T) {
	for _, x := range values {
		for _, y := range values {
			pairs = append(pairs, [2]T{x, y})
		}
	}
	return pairs
}

func comparisons(x, y string, equal, less, atMost bool) []sample {
	return []sample{
		{x + " == " + y, fmt.Sprint(equal)}, {x + " <? " + y, fmt.Sprint(less)}, {x + " <=? " + y, fmt.Sprint(atMost)},
	}
}

func testWrapping[T int32 | int64](t *testing.T, typ string, largest T) {
	t.Parallel()
	r := seeded()
	pairs := allPairs([]T{0, 1, -1, 2, 7, -7, largest, -largest, -largest - 1})
	for range 150 {
		pairs = append(pairs, [2]T{T(r.Uint64()), T(r.Uint64()) >> r.IntN(64)})
	}
	var values, tests []sample
	for _, pair := range pairs {
		x, y := pair[0], pair[1]
		quotient, remainder := T(0), x
		if y != 0 {
			quotient, remainder = x/y, x%y
		}
		for i, want := range []T{x + y, x - y, x * y, quotient, remainder} {
			values = append(values, sample{fmt.Sprintf("%d %c %d", x, "+-*/%"[i], y), fmt.Sprint(want)})
		}
		values = append(values, sample{fmt.Sprintf("neg (%d)", x), fmt.Sprint(-x)},
			sample{fmt.Sprintf("from_int (%d * %d)", x, y), fmt.Sprint(x * y)})
		tests = append(tests, comparisons(fmt.Sprintf("(%d : %s)", x, typ), fmt.Sprint(y), x == y, x < y, x <= y)...)
	}
	agree(t, typ, values)
	agree(t, "Bool", tests)
}

func TestI32AgreesWithGo(t *testing.T) { testWrapping[int32](t, "I32", math.MaxInt32) }
func TestI64AgreesWithGo(t *testing.T) { testWrapping[int64](t, "I64", math.MaxInt64) }

func TestIntAgreesWithGo(t *testing.T) {
	t.Parallel()
	huge := new(big.Int).Lsh(big.NewInt(12345), 100)
	numbers := []*big.Int{huge, new(big.Int).Neg(huge)}
	for _, n := range []int64{0, 1, -1, 2, -2, 6, -6, 7, -7, math.MinInt64} {
		numbers = append(numbers, big.NewInt(n))
	}
	var values, tests []sample
	for _, pair := range allPairs(numbers) {
		x, y := pair[0], pair[1]
		for name, op := range map[string]func(z, x, y *big.Int) *big.Int{
			"+": (*big.Int).Add, "-": (*big.Int).Sub, "*": (*big.Int).Mul,
			"/": (*big.Int).Div, "%": (*big.Int).Mod, "quot": (*big.Int).Quo, "rem": (*big.Int).Rem,
		} {
			want := x
			switch {
			case y.Sign() != 0 || strings.Contains("+-*", name):
				want = op(new(big.Int), x, y)
			case name == "/" || name == "quot":
				want = y
			}
			values = append(values, sample{fmt.Sprintf("(%s) (%d) (%d)", name, x, y), want.String()})
		}
		if n := y.Int64(); y.IsInt64() && n >= 0 {
			values = append(values, sample{fmt.Sprintf("(%d) ^ %d", x, n), new(big.Int).Exp(x, y, nil).String()})
		}
		order := x.Cmp(y)
		tests = append(tests, comparisons(fmt.Sprintf("(%d : Int)", x), y.String(), order == 0, order < 0, order <= 0)...)
	}
	agree(t, "Int", values)
	agree(t, "Bool", tests)
}

// floats describes a format: its type in the library, its field widths, and Go's view of its patterns.
type floats[T float32 | float64] struct {
	typ            string
	size, fraction int
	fromBits       func(uint64) T
	toBits         func(T) uint64
}

func TestF32AgreesWithGo(t *testing.T) {
	floats[float32]{"F32", 32, 23, func(n uint64) float32 { return math.Float32frombits(uint32(n)) },
		func(x float32) uint64 { return uint64(math.Float32bits(x)) }}.test(t)
}

func TestF64AgreesWithGo(t *testing.T) {
	floats[float64]{"F64", 64, 52, math.Float64frombits, math.Float64bits}.test(t)
}

func (f floats[T]) test(t *testing.T) {
	t.Parallel()
	t.Run("arithmetic", f.arithmetic)
	t.Run("literals", f.literals)
	t.Run("printing", f.printing)
}

func (f floats[T]) infinity() uint64 { return f.toBits(T(math.Inf(1))) }

func (f floats[T]) term(x T) string { return fmt.Sprintf("(Std.%s.from_bits %d)", f.typ, f.toBits(x)) }

// bits is the sample that says a term has the bits of want.
func (f floats[T]) bits(term string, want T) sample {
	n := f.toBits(want)
	if math.IsNaN(float64(want)) {
		n = f.infinity() | 1<<(f.fraction-1)
	}
	return sample{fmt.Sprintf("Std.%s.to_bits (%s)", f.typ, term), fmt.Sprint(n)}
}

// edges are the zeros, the ends of the subnormal and normal ranges, numbers whose sums tie, the infinities and NaNs.
func (f floats[T]) edges() (values []T) {
	normal := uint64(1) << f.fraction
	for _, n := range []uint64{
		0, 1, normal - 1, normal, f.toBits(0.5), f.toBits(1), f.toBits(T(2 * normal)), f.infinity() - 1, f.infinity(), f.infinity() + 1,
	} {
		values = append(values, f.fromBits(n), -f.fromBits(n))
	}
	return values
}

func (f floats[T]) arithmetic(t *testing.T) {
	r := seeded()
	pairs := allPairs(f.edges())
	for range 100 {
		// Unrelated; of like size, to cancel; with few bits, to tie; and subnormal.
		n, few := r.Uint64(), r.Uint64()<<(f.fraction/2)
		pairs = append(pairs,
			[2]T{f.fromBits(n), f.fromBits(r.Uint64())},
			[2]T{f.fromBits(n), -f.fromBits(n ^ r.Uint64N(1<<r.IntN(f.fraction+6)))},
			[2]T{f.fromBits(few), f.fromBits(f.toBits(T(r.NormFloat64())) >> (f.fraction / 2) << (f.fraction / 2))},
			[2]T{f.fromBits(r.Uint64N(4 << f.fraction)), T(r.NormFloat64())})
	}
	var values, tests []sample
	for _, pair := range pairs {
		x, y := pair[0], pair[1]
		for i, want := range []T{x + y, x - y, x * y, x / y} {
			values = append(values, f.bits(fmt.Sprintf("%s %c %s", f.term(x), "+-*/"[i], f.term(y)), want))
		}
		values = append(values, f.bits("min "+f.term(x)+" "+f.term(y), min(x, y)), f.bits("max "+f.term(x)+" "+f.term(y), max(x, y)))
		tests = append(tests, comparisons(f.term(x), f.term(y), x == y, x < y, x <= y)...)
	}
	agree(t, "Nat", values)
	agree(t, "Bool", tests)
}

func (f floats[T]) literals(t *testing.T) {
	r := seeded()
	texts := strings.Fields("0 -0 -0.0 42 -42 16777217 9007199254740993 1e-400 -1e-400 1e-100000 2.2250738585072011e-308")
	for i := range 100 {
		texts = append(texts, fmt.Sprintf("%d.%de%d", r.IntN(10), r.Uint64(), r.IntN(f.size*10)-f.size*5))
		// The exact midpoint of two neighbours, and a number just above it.
		n := r.Uint64N(f.infinity()-1) >> (i % 4 / 3 * r.IntN(f.size))
		middle := new(big.Float).SetPrec(64).Add(big.NewFloat(float64(f.fromBits(n))), big.NewFloat(float64(f.fromBits(n+1))))
		exact := middle.SetMantExp(middle, -1).Text('f', 1100)
		texts = append(texts, exact, exact+"1")
	}
	var samples []sample
	for _, text := range texts {
		if want, err := strconv.ParseFloat(text, f.size); err == nil {
			samples = append(samples, f.bits(text, T(want)))
		}
	}
	agree(t, "Nat", samples)
}

// printing checks that a value prints with a point, in the fewest digits, and reads back as itself.
func (f floats[T]) printing(t *testing.T) {
	r := seeded()
	values := f.edges()
	for range 100 {
		values = append(values, f.fromBits(r.Uint64()), T(r.NormFloat64()*math.Pow10(r.IntN(26)-7)))
	}
	terms := make([]string, len(values))
	for i, x := range values {
		terms[i] = f.term(x)
	}
	literal := regexp.MustCompile(`^(-?\d+\.\d+(e-?\d+)?|infinity|neg_infinity|nan)$`)
	significant := func(text string) string {
		mantissa, _, _ := strings.Cut(text, "e")
		return strings.Trim(strings.ReplaceAll(mantissa, ".", ""), "-0")
	}
	var again []sample
	for i, text := range printed(t, f.typ, terms) {
		want := strconv.FormatFloat(float64(values[i]), 'e', -1, f.size)
		if !literal.MatchString(text) || strings.Contains(want, "e") && significant(text) != significant(want) {
			t.Errorf("%s prints as %s", want, text)
		}
		again = append(again, f.bits(text, values[i]))
	}
	agree(t, "Nat", again)
}

func TestLiteralsPrintAsWritten(t *testing.T) {
	t.Parallel()
	for typ, texts := range map[string][]string{
		"F64":       {"42.0", "-3.14", "-0.0", "0.0001", "1.0e-5", "1000000000000000.0", "1.0e16", "5.0e-324", "neg_infinity", "nan"},
		"F32":       {"0.1", "3.4028235e38", "1.0e-45", "infinity"},
		"Maybe Int": {"some 0", "some (-1)"},
		"Maybe F64": {"some 1.5", "some (-1.5)"},
		"String":    {`""`, `"añejo 🙂"`, `"a\n\t\"b\"\\"`, `"\u{0}\u{202E}"`, "string [55296]"},
	} {
		if got := printed(t, typ, texts); !slices.Equal(got, texts) {
			t.Errorf("%s: %q prints as %q", typ, texts, got)
		}
	}
}

func TestLiteralsOutOfRange(t *testing.T) {
	t.Parallel()
	for typ, texts := range map[string][]string{
		"I32": {"2147483648", "-2147483649"},
		"I64": {"9223372036854775808", "-9223372036854775809"},
		"F32": {"3.4028236e38", "-1e39", "340282356779733661637539395458142568448", "-340282356779733661637539395458142568448"},
		"F64": {"1.7976931348623159e308", "-1e309", "1e100000"},
	} {
		got := runProgram(t, listProgram(typ, texts))
		if got.Status != 1 || strings.Count(got.Stderr, "error[literal]") != len(texts) {
			t.Errorf("%s: exit %d, want a literal error for each of %q\n%s", typ, got.Status, texts, got.Stderr)
		}
	}
}

// Without its module's names in scope, a value must not print as a literal that nothing reads.
func TestValuesReadBackUnderAnAlias(t *testing.T) {
	t.Parallel()
	const imports = "import Std.F32\nimport Std.F64 as D\nimport Std.I32 as I\nimport Std.List\nimport Std.String as S\n"
	for _, term := range []string{"D.from_ratio 1 10", "D.nan", "I.from_neg 5", "S.from_chars [97]"} {
		source := imports + "let main := " + term + "\n"
		_, value, _ := strings.Cut(runProgram(t, source).Stdout, " := ")
		if got := runProgram(t, source+"let same : main = "+value+" := refl"); got.Status != 0 {
			t.Errorf("%s prints as %s\n%s", term, value, got.Stderr)
		}
	}
}

func TestStringOperations(t *testing.T) {
	t.Parallel()
	agree(t, "String", []sample{
		{`"añ" ++ "ejo"`, `"añejo"`}, {`join "-" ["a", "", "b"]`, `"a--b"`}, {`join "-" []`, `""`},
		{`take 2 "añejo"`, `"añ"`}, {`drop 2 "añejo"`, `"ejo"`}, {`reverse "añ"`, `"ña"`},
		{`show_nat (length "añ🙂")`, `"3"`}, {"show_nat 0", `"0"`}, {"show_nat 10", `"10"`},
		{"show_int (-18446744073709551616)", `"-18446744073709551616"`},
	})
	var tests []sample
	for _, pair := range allPairs([]string{"", "a", "ab", "b", "ñ", "🙂"}) {
		x, y := pair[0], pair[1]
		tests = append(tests, comparisons(`"`+x+`"`, `"`+y+`"`, x == y, x < y, x <= y)...)
	}
	agree(t, "Bool", tests)
}

// A rewrite looks through the computed goal, so the library's definitions must stay small on variables.
func TestRewriteUnderArithmetic(t *testing.T) {
	t.Parallel()
	for _, typ := range []string{"F32", "F64", "I32", "I64", "Int"} {
		const lemma = "let l (x y z : %[1]s) (p : y * z = z) : y * z + x / z = z + x / z := rewrite p in refl"
		if got := runProgram(t, fmt.Sprintf("import Std.%[1]s\n"+lemma+"\nlet main := l", typ)); got.Status != 0 {
			t.Errorf("%s: exit %d\n%s", typ, got.Status, got.Stderr)
		}
	}
}

func TestDecimalsInStatementsPrintAsWritten(t *testing.T) {
	t.Parallel()
	const statement = "Holds [3.14, -0.5, 0.001, 1e0, 1.2e2, 6.02e23, 1e300, -1.5e-30, 1e-9]"
	got := runProgram(t, "import Std.F64\nimport Std.List\n"+
		"data Holds (xs : List F64) : Set { holds : Holds xs }\nlet main : "+statement+" := holds")
	if want := "main : " + statement + " := holds\n"; got.Stdout != want {
		t.Errorf("got %q, want %q\n%s", got.Stdout, want, got.Stderr)
	}
}

// BenchmarkArithmetic runs delc on 10,000 rounds of a product and a sum.
func BenchmarkArithmetic(b *testing.B) {
	for typ, round := range map[string]string{"F64": "x * 0.999 + 1", "I64": "x * 6364136223846793005 + 1"} {
		loop := fmt.Sprintf("let rec go (n : Nat) (x : %[1]s) : %[1]s := elim n { 0 := x ; suc k := go k (%s) } in go 10000 1", typ, round)
		b.Run(typ, func(b *testing.B) {
			binary(b)
			for b.Loop() {
				printed(b, typ, []string{loop})
			}
		})
	}
}

// Without its annotation, such a statement would be read as one about Nats.
func TestEquationsOfNumeralsKeepTheirType(t *testing.T) {
	t.Parallel()
	for _, statement := range []string{"(16777217 : F32) = 16777216", "(1 + 2 : F32) = 3"} {
		got := runProgram(t, "import Std.F32\nlet main : "+statement+" := refl")
		if want := "main : " + statement + " := refl\n"; got.Stdout != want {
			t.Errorf("got %q, want %q\n%s", got.Stdout, want, got.Stderr)
		}
	}
}
