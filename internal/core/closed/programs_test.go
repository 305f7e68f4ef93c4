package closed_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"delc/internal/core"
	"delc/internal/core/closed"
	"delc/internal/coretest"
	"delc/internal/strictness"
)

var (
	firstProgram = flag.Int("first-program", 0, "the seed of the first of TestRandomPrograms")
	programCount = flag.Int("programs", 150, "how many programs TestRandomPrograms tries")
)

// Constructors past the third, fields past the second and the fourth, and definitions that only choose have paths of their own.
const wideData = `
(data Many 0 Set (m0 Many) (m1 (-> Nat Many)) (m3 (-> Nat Many Bool Many)) (m6 (-> Nat Nat Many (-> Nat Nat) Nat Many Many)) (mz Many))
(record Row 0 Set (row (-> Nat Bool Nat Many Nat (-> Nat Nat) Row)))
(def if (-> Bool Nat Nat Nat) (\ c a b (elim c Bool [b] [a])))
(def which (-> Many Many Bool Many) (\ a b c (elim c Bool [a] [b])))
(def or (-> Bool Bool Bool) (\ a b (elim a Bool [b] [true])))
(def small (-> Nat Bool Bool) (\ n b (elim n 3 [b] [k false])))
(fast cancel _ (rec less (-> Nat Nat Bool) (\ m n (elim n Nat [false] [k (elim m Nat [true] [j (less j k)])]))))
(theorem opaque (-> Nat Nat) (\ n n))`

// programmer writes random definitions, and terms that call them. A type is a letter: N, B, M and R are
// Nat, Bool, Many and Row; F and G take one Nat and six. In a form, $ is before the type of a part, S is a small
// number, ! binds a variable of a type, and ; ends the scope of all that are bound.
type programmer struct {
	*rand.Rand
	forms map[byte][]string
	scope string // the types of v0, v1, …
}

func newProgrammer(seed int) *programmer {
	p := &programmer{Rand: rand.New(rand.NewPCG(uint64(seed), 2)), forms: map[byte][]string{
		'N': {"(suc $N)", "(add $N $N)", "(add (suc $N) $N)", "(mul $S $N)", "(sub $N $N)", "(max $N $N)", "(pow $N $S)", "(quot 0 6 $N 6)",
			"(rem $S $S $N $N)", "(if $B $N $N)", "($F $N)", "($G $N $N $N $N $N $N)", "(($G $N $N) $N $N $N $N)", "(. $R row 0)", "(. $R row 4)",
			"(id _ $G $N $N $N $N $N $N)", "(const $N (opaque $N))", "(add 0x7ffffffffffffffe $N)", "(sub $N 0x7ffffffffffffffd)", "(mul 0x80000000 $S)"},
		'B': {"(or $B $B)", "(not $B)", "(small $N $B)", "(less $N $N)", "(. $R row 1)"},
		'M': {"(m1 $N)", "(m3 $N $M $B)", "(m6 $N $N $M $F $N $M)", "(which $M $M $B)", "(. $R row 3)"},
		'R': {"(row $N $B $N $M $N $F)"},
		'F': {`(\ !N $N;)`, "(add $N)", "($G $N $N $N $N $N)", "(if $B $N)", "(. $R row 5)",
			`((fix go (\ i !N (elim i Nat [$N] [j (go j $N)]);)) $S)`},
		'G': {`(\ !N !N !N !N !N !N $N;)`, `(\ !N !N !N !N !N $F;)`, `(\ !N (let !N _ $N (\ !N !N !N !N $F;)))`},
	}}
	for _, typ := range []byte("NBMRFG") {
		for _, form := range []string{"(let !N _ $N $?;)", "(let !M _ $M $?;)", "(let !F _ $F $?;)", "(elim $B Bool [$?] [$?])", "(elim $N 2 [$?] [!N $?;])",
			"(elim $M Many [$?] [!N $?;] [!N !M !B $?;] [!N !N !M !F !N !M $?;] [$?])", "(elim $R Row [!N !B !N !M !N !F $?;])"} {
			p.forms[typ] = append(p.forms[typ], strings.ReplaceAll(form, "?", string(typ)))
		}
		// A let's variable is not in scope in its value.
		for i, form := range p.forms[typ] {
			for _, bound := range []string{"N", "M", "F"} {
				form = strings.ReplaceAll(form, "(let !"+bound+" _ $"+bound, "(let ^ _ $"+bound+"&"+bound)
			}
			p.forms[typ][i] = form
		}
	}
	return p
}

func (p *programmer) term(typ byte, size int) string {
	if typ == 'S' {
		return fmt.Sprint(p.IntN(5))
	} else if size > 0 {
		return p.fill(p.forms[typ][p.IntN(len(p.forms[typ]))], size)
	}
	for _, i := range p.Perm(len(p.scope)) {
		if p.scope[i] == typ && p.IntN(4) > 0 {
			return fmt.Sprint("v", i)
		}
	}
	leaves := map[byte][]string{'N': {"0", "1", "2", "7"}, 'B': {"true", "false"}, 'M': {"m0", "mz"}, 'R': {"(row 1 true 2 mz 3 pred)"},
		'F': {"pred"}, 'G': {`(\ a b c d e f (sub (add a f) e))`}}[typ]
	return leaves[p.IntN(len(leaves))]
}

func (p *programmer) fill(form string, size int) string {
	var text strings.Builder
	outer := p.scope
	for i := 0; i < len(form); i++ {
		switch mark := form[i]; mark {
		case '$':
			i++
			text.WriteString(p.term(form[i], p.IntN(size)))
		case '!', '^', '&':
			if mark != '&' {
				fmt.Fprint(&text, "v", len(p.scope))
			}
			if mark != '^' {
				i++
				p.scope += form[i : i+1]
			}
		case ';':
			p.scope = outer
		default:
			text.WriteByte(mark)
		}
	}
	return text.String()
}

// define writes a constant, or a function of up to ten arguments that counts the first down.
func (p *programmer) define(name string) string {
	typ, binders, args := "NNNBMMRF"[p.IntN(8)], "", ""
	for range p.IntN(10) {
		arg := string("NNNNBMF"[p.IntN(7)])
		binders, args = binders+" !"+arg, args+" $"+arg
	}
	text, use := fmt.Sprintf("(def %s _ $%c)", name, typ), name
	if args != "" {
		call := "(" + name + " k" + args + ")"
		step := []string{call, call, fmt.Sprintf("(let ^ _ %s&%c $%[2]c)", call, typ)}[p.IntN(3)]
		text, use = fmt.Sprintf(`(rec %s _ (\ n%s (elim n Nat [$%c] [k %s])))`, name, binders, typ, step), "("+name+" $S"+args+")"
	}
	text = p.fill(strings.ReplaceAll(text+";", "(id _", "(id Nat"), 1+p.IntN(4))
	p.forms[typ] = append(p.forms[typ], use, use, use)
	return text
}

// hostile gives any advice, and names variables that are not there.
type hostile struct{ *rand.Rand }

func (h hostile) NeedsAll(core.Term, int) bool { return h.IntN(2) == 0 }

func (h hostile) When(core.Term, int) closed.Urgency {
	return []closed.Urgency{closed.Later, closed.IfCheap, closed.Now, closed.Urgency(h.IntN(12)), math.MinInt, math.MaxInt, math.MaxInt32}[h.IntN(7)]
}

// Random definitions give the same answers with the second evaluator as without it, at any thresholds and on any advice.
func TestRandomPrograms(t *testing.T) {
	names, tally := coretest.Prelude(true), map[string]int{}
	for _, f := range coretest.Read(wideData) {
		names.Group(f)
	}
	for seed := *firstProgram; seed < *firstProgram+*programCount; seed++ {
		p, source := newProgrammer(seed), ""
		for i := range 6 {
			source += p.define(fmt.Sprint("f", i)) + "\n"
		}
		p.scope = "NM"[:seed%3]
		typ := "NNBMMRF"[p.IntN(7)]
		left := p.term(typ, 5)
		right := []string{"(id Nat " + left + ")", strings.Replace(left, " 7", " 1", 1), p.term(typ, 2)}[p.IntN(3)]
		source = strings.ReplaceAll(source+left+"\n"+right, "(id _", "(id Nat")
		forms := coretest.Read(source)
		for _, f := range forms[:6] {
			names.Group(f)
		}
		env := (*core.Env)(nil).Push(core.Fresh("v0"), core.Fresh("v1"))
		side := func(m *core.Machine, i int) core.Value { return m.Eval(names.Term(forms[6+i], "v0", "v1"), env) }
		general, want := core.NewMachine(math.MaxInt32, nil), false
		if !ends(general, 50_000, func() { want = general.Conv(side(general, 0), side(general, 1)) }) {
			tally["long"]++
			continue
		}
		both := core.NewMachine(1_000_000, nil)
		closed.Attach(both, strictness.New)
		both.Long = 10
		if both.Begin(); !ends(both, 500_000, func() { both.Conv(side(both, 0), side(both, 1)) }) {
			t.Errorf("seed %d: the second evaluator takes long over what the first does in %d steps:\n%s", seed, general.Steps(), source)
		}
		for round := range 4 {
			m := core.NewMachine(1_000_000, nil)
			m.Long, m.Guess, m.LookAhead, m.Nursery = 1<<p.IntN(6), 1<<p.IntN(7), 1<<p.IntN(12), 1<<p.IntN(9)
			closed.Attach(m, []func() closed.Adviser{strictness.New, func() closed.Adviser { return hostile{p.Rand} }}[round%2])
			m.Begin()
			check := func(what string, want bool, got func() bool) {
				if ends(m, 500_000, func() {
					if got() != want {
						t.Fatalf("seed %d, round %d: the evaluators differ on %s of\n%s", seed, round, what, source)
					}
				}) {
					tally[fmt.Sprint(what, " ", want)]++
				}
			}
			var value, as, bs []core.Value
			ends(m, 500_000, func() { value, _, _ = m.Second(side(m, 0), nil) })
			ends(m, 500_000, func() { as, bs, _ = m.Second(side(m, 0), side(m, 1)) })
			check("the answer", want, func() bool { return m.Conv(side(m, 0), side(m, 1)) })
			if m.Second = nil; value != nil {
				check("the value", true, func() bool { return m.Conv(value[0], side(m, 0)) })
			}
			if as != nil {
				check("the parts", want, func() bool { return slices.EqualFunc(as, bs, m.Conv) })
			}
		}
	}
	t.Log(tally)
	if n := *programCount; tally["the value true"] < 2*n || tally["the parts true"] < n || tally["the parts false"] < n/2 {
		t.Errorf("too few of some outcome: %v", tally)
	}
}

// ends reports whether f ends within so many steps, and needs no numeral that is too large.
func ends(m *core.Machine, steps int64, f func()) (ended bool) {
	defer func() {
		if r := recover(); r != nil && r != core.TooLarge && r != core.OutOfFuel {
			panic(r)
		}
	}()
	return m.Within(steps, f)
}
