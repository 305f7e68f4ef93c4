package core_test

import (
	"fmt"
	"strings"
	"testing"

	"delc/internal/core"
	"delc/internal/coretest"
)

const samples = `(axiom any (-> [A Set] A))
(theorem next (-> Nat Nat) (\ n (suc n)))
(theorem hidden (-> Nat Nat Nat) (\ m n (elim m Nat [n] [k (suc (hidden k n))])))
(rec plus (-> Nat Nat Nat) (\ m n (elim m Nat [n] [k (suc (plus k n))])))
(def bit (-> Bool Nat) (\ b (elim b Bool [0] [1])))
(def same (-> Bool Bool) (\ b (elim b Bool [false] [true])))
(def ignore (-> Bool Nat Nat) (\ b n (elim b Bool [0] [1])))
(def choose (-> Bool Nat Nat) (\ b (elim b Bool [pred] [(add 1)])))
(def if (-> Bool Nat Nat Nat) (\ b x y (elim b Bool [y] [x])))
(def if2 (-> Bool Nat Nat Nat) (\ b x y (elim b Bool [y] [x])))
(def apply (-> (-> Nat Nat) Nat Nat) (\ f n (f n)))
(def toConst (-> Nat Nat Nat) (\ n (const n)))
(def toNext (-> Nat Nat) (\ n (next n)))
(def toPred (-> Nat Nat) (\ n (pred n)))
(def toSub (-> Nat Nat Nat) (\ m n (sub m n)))
(def constant (-> Nat Nat) toPred)
(def onCall (-> Nat Nat) (\ n (elim (pred n) Nat [7] [k k])))
(def onField (-> (Pair Nat Nat) Nat) (\ p (elim (. p pair 0) Nat [7] [k k])))
(def onLet (-> Nat Nat) (\ n (let m _ n (elim m Nat [7] [k k]))))
(def pastLet (-> Nat Nat) (\ n (let z _ 0 (elim n Nat [(pred z)] [k k]))))
(def second (-> Nat Nat Nat) (\ m n (elim n Nat [m] [k k])))
(def letThenCall (-> Nat Nat) (\ n (let z _ 0 (second z n))))
(def six (-> [a b c d e f Nat] Nat) (\ a b c d e f a))
(def turn (-> [a b c d e f Nat] Nat) (\ a b c d e f (six f a b c d e)))
(def ten (-> [a b c d e f g h i j Nat] Nat) (\ a b c d e f g h i j (elim j Nat [a] [k k])))
(def nine (-> [a b c d e f g h Nat] (List Nat) Nat) (\ a b c d e f g h l (elim l List [a] [x xs x])))
(rec skip (-> Nat Nat Nat) (\ z n (let m _ n (elim m Nat [z] [k (skip 1 k)]))))
(rec zeros (-> Nat Nat Nat) (\ z n (let m _ n (elim m Nat [(const 0 z)] [k (zeros 1 k)]))))
(mutual (rec even (-> Nat Bool) (\ n (elim n Nat [true] [k (odd k)]))) (rec odd (-> Nat Bool) (\ n (elim n Nat [false] [k (even k)]))))
(mutual (rec pari (-> Nat Bool) (\ n (elim n Nat [true] [k (impari k)]))) (rec impari (-> Nat Bool) (\ n (elim n Nat [false] [k (pari k)]))))`

// recursions unfold on a variable, and so again under their own stuck branches.
const recursions = `
(rec down (-> Nat Nat) (\ n (elim n Nat [0] [k (down k)])))
(rec skip2 (-> Nat Nat Nat) (\ z n (let m _ n (elim m Nat [z] [k (skip2 1 k)]))))
(rec direct (-> Nat Nat Nat) (\ z n (elim n Nat [z] [k (direct 1 k)])))
(rec late (-> Nat Nat Nat) (\ z n (suc (elim n Nat [z] [k (id Nat (late z k))]))))
(rec late2 (-> Nat Nat Nat) (\ z n (suc (elim n Nat [z] [k (late2 z k)]))))
(data View 0 (-> Nat Set) (vz (View 0)) (vs (-> [k Nat] (View (suc k)))))
(axiom view (-> [n Nat] (View n)))
(mutual (rec ping (-> Nat Nat) (\ n (elim (view n) View [0] [k (pong k)]))) (rec pong (-> Nat Nat) (\ n (elim (view n) View [0] [k (ping k)]))))
(mutual
  (rec tick (-> (-> Nat Nat) (Pair Nat Nat) Nat Nat) (\ g p n (elim (view n) View [(g (. p pair 1))] [k (tock (\ i i) (pair (suc k) (. (: (pair k k) (Pair Nat Nat)) pair 0)) k)])))
  (rec tock (-> (-> Nat Nat) (Pair Nat Nat) Nat Nat) (\ g p n (elim (view n) View [(g (. p pair 1))] [k (tick (\ i i) (pair (suc k) (. (: (pair k k) (Pair Nat Nat)) pair 0)) k)]))))`

// sampler returns a function that evaluates text with the samples, and with the free variables x, y and f.
func sampler(t *testing.T) (*core.Machine, func(string) core.Value) {
	m, names := core.NewMachine(100_000, nil), coretest.Prelude(true)
	accept(t, names, samples)
	vars := []*core.Var{core.Fresh("x"), core.Fresh("y"), core.Fresh("f")}
	return m, func(text string) core.Value { return eval(m, names, text, vars...) }
}

// Many of these are ill-typed, as a branch of a stuck elim may be.
func TestConversionOfUntypedTerms(t *testing.T) {
	names, vars := coretest.Prelude(true), []*core.Var{core.Fresh("x"), core.Fresh("y"), core.Fresh("f")}
	accept(t, names, samples+recursions)
	for line := range strings.Lines(`(bit nil) /= 0
		(bit 0) /= 0
		(elim nil Bool [0] [1]) /= 0
		(elim 0 Nat _ [k 0]) /= 0
		((fix g (\ n (elim n Nat [0] _))) 1) /= 0
		(elim x Pair _) /= 0
		(. (sigma 1 2) pair 0) /= 1
		(. x pair 0) /= (. x sigma 0)
		(\ z (0 z)) /= 0
		(pair (. 0 pair 0) (. 0 pair 1)) /= 0
		(\ z (f 0 z)) == (f 0)
		(f 0) /= (f 0 0)
		(any 0) /= (any 0 0)
		(choose x) /= (choose x 1)
		(not x) /= (same x)
		(ignore x 1) == (ignore x 2)
		(add x y) /= (any x y)
		(add x y) /= (hidden x y)
		(even x) /= (pari x)
		(elim y Bool [(add x 0)] [0]) /= (elim y Bool [(plus x 1)] [0])
		(elim (any 0) Bool [0] [1]) == (bit (any 0))
		(elim x Nat [0] [k (elim k Nat [0] [j j])]) == (elim x Nat [0] [k (pred k)])
		(if x (if y 1 2) 3) == (if2 x (if2 y 1 2) 3)
		(skip 1 x) == (elim x Nat [1] [k (elim k Nat [1] [j (skip 1 j)])])
		(skip 0 x) /= (zeros 0 x)
		(skip 0 x) == (skip2 0 x)
		(skip 0 x) /= (skip2 1 x)
		(skip (down 3000) x) == (skip2 0 x)
		(pair (down 3000) (skip 0 x)) == (pair 0 (id Nat (skip2 0 x)))
		(skip 0 x) == (direct 0 x)
		(cons (direct 0 x) nil) == (cons (id Nat (skip 0 x)) nil)
		(direct 0 x) /= (skip 1 x)
		(pred (pred (skip 0 x))) /= (pred (pred (zeros 0 x)))
		(late 0 x) == (late2 (down 3000) x)
		(late 0 x) /= (late2 1 x)
		(ping x) == (ping (id Nat x))
		(ping x) /= (pong x)
		(tick f (pair 0 y) x) /= (tock f (pair 0 y) x)
		(Set (suc 0 x)) /= Set
		(lmax (suc x) x) == (suc x)
		(lmax x (suc x)) == (suc x)
		(lmax (f 0) 0) == (f (pred 1))
		(lmax (f 0) 0) /= (f 1)
		(let l _ (lmax x y) (lmax (suc 0x10000000000000000 l) l)) == (suc 0x10000000000000000 (lmax x y))
		(let l _ (lmax x y) (lmax l (suc 0x10000000000000000 l))) == (suc 0x10000000000000000 (lmax x y))
		(fix g 5) == 5
		((\ n n)) == (\ n n)
		(onCall 1) == 7
		(onCall 3) == 1
		(apply pred 2) == 1
		(toConst 1 2) == 1
		(toConst 1) == (\ n 1)
		(toNext x) /= (suc x)
		(toSub 5000000001 5000000000) == 1
		(let z _ 1 ((\ n (add z n)) 2)) == 3
		(let z _ 1 ((fix g (\ n (elim z Nat [n] [k k]))) 2)) == 0
		(turn 1 2 3 4 5 6) == 6
		(ten 1 2 3 4 5 6 7 8 9 20) == 19
		(nine 1 2 3 4 5 6 7 8 (cons 9 nil)) == 9`) {
		want := strings.Contains(line, "==")
		left, right, _ := strings.Cut(strings.Replace(line, "/=", "==", 1), "==")
		for _, m := range machines() {
			value := func(text string) core.Value { return eval(m, names, text, vars...) }
			if m.Conv(value(left), value(right)) != want || m.Conv(value(right), value(left)) != want {
				t.Errorf("with %+v conversion denies %s", m.Thresholds, strings.TrimSpace(line))
			}
		}
	}
}

// shape names the global that a value calls, with its number of arguments; or else the value's type.
func shape(v core.Value) string {
	head, args := core.Spine(v)
	if g, ok := head.(*core.Global); ok {
		return fmt.Sprint(g.Name, "/", len(args))
	}
	return strings.TrimPrefix(fmt.Sprintf("%T", head), "*core.")
}

func TestACallStuckOnAnArgumentStaysACall(t *testing.T) {
	m, value := sampler(t)
	for text, want := range map[string]string{
		"(pred x)":                     "pred/1",
		"(toPred x)":                   "pred/1",
		"(onField x)":                  "onField/1",
		"(pastLet x)":                  "pastLet/1",
		"(onCall x)":                   "Case",
		"(onLet x)":                    "Case",
		"(. (pair (pred 2) 0) pair 0)": "NumVal",
		"(letThenCall x)":              "second/2",
		"(const 1)":                    "const/1",
		`((fix g (\ n (elim n Nat [0] [k k]))) y)`: "FixVal",
		`((fix g (\ n (elim x Nat [0] [k k]))) y)`: "Case",
		`((fix g (\ n ` + strings.Repeat("(let n _ n ", 70) + "(elim n Nat [0] [k k])" + strings.Repeat(")", 70) + ")) y)": "Case",
	} {
		if got := shape(m.Force(value(text))); got != want {
			t.Errorf("%s computes to %s, want %s", text, got, want)
		}
	}
	if partial := m.Force(value("(const 1)")); m.Expand(partial) != partial || m.IsFunction(value("next")) {
		t.Error("a partial call, or a theorem, is opened")
	}
}

// Termination counts on this: a local function unfolds, and a call in it does not.
func TestAStepLeavesCallsFolded(t *testing.T) {
	m, value := sampler(t)
	for text, want := range map[string]string{
		"1":                                "NumVal",
		"(id Nat (pred 2))":                "pred/1",
		"(toPred 2)":                       "pred/1",
		"(toConst 1 2)":                    "const/1",
		"(constant 2)":                     "toPred/1",
		"(onCall 2)":                       "Case",
		"(pastLet 0)":                      "pred/1",
		"(elim 1 Nat [0] [k (pred k)])":    "pred/1",
		"(. (pair (pred 1) 0) pair 0)":     "pred/1",
		"((id Nat pred) 1)":                "id/3",
		"((. (pair pred 0) pair 0) 1)":     "pred/1",
		"((. x pair 0) 1)":                 "Field",
		`((\ n (let m _ n (toPred m))) 1)`: "toPred/1",
	} {
		v := m.Open(m.Step(value(text)))
		if call, ok := v.(*core.Call); ok && shape(v) == "Call" {
			v = call.Head
		}
		if got := shape(v); got != want {
			t.Errorf("%s steps to %s, want %s", text, got, want)
		}
	}
	v, x := m.Force(value("(pred x)")), value("x").(*core.Var)
	if m.Step(v) != v {
		t.Error("a stuck call takes a step")
	}
	m.Branch()
	if m.Learn(x, numeral(1)); shape(m.Step(v)) != "NumVal" {
		t.Error("a call stays stuck on a variable that has been learnt")
	}
}

func TestOccurrence(t *testing.T) {
	m, value := sampler(t)
	wide := "(f " + strings.Repeat("(pred y) ", 40)
	for text, want := range map[string]bool{
		"(Set x)":                             true,
		"(lmax x y)":                          true,
		"(lmax y x)":                          true,
		"(Set (lmax y 0))":                    false,
		"(const y x)":                         false,
		"(let z _ (pred y) " + wide + "z z))": false,
		"(let z _ (pred x) " + wide + "(const 0 z) z))": true,
	} {
		search := core.Occurrence{M: m, Wanted: func(v core.Value) bool { return v == value("x") }}
		if search.In(value(text)) != want {
			t.Errorf("that x is in %s should be %v", text, want)
		}
	}
}

func TestWhatUnfolds(t *testing.T) {
	m, one := machine(), &core.Num{N: core.Small(1)}
	m.SeeThrough = true
	for g, want := range map[*core.Global]bool{
		{Kind: core.Definition, Body: one}: true,
		{Kind: core.Theorem, Body: one}:    true,
		{Kind: core.Failed, Body: one}:     false,
		{Kind: core.Definition}:            false,
	} {
		if m.Conv(m.Eval(g, nil), numeral(1)) != want {
			t.Errorf("that %+v unfolds should be %v", g, want)
		}
	}
}

func TestSatisfies(t *testing.T) {
	m, names := machine(), coretest.Prelude(true)
	build := func(text string) *core.Global { return names.Group(coretest.Read(text)[0])[0] }
	m.SealedOnly, m.SeeThrough = true, true
	zero := build(`(fast add _ (def f (-> Nat Nat Nat) (\ m n 0)))`)
	if m.Satisfies(zero, core.Fast{Op: core.Mul, Uses: zero}) {
		t.Error("a product is its own addition")
	}
	if !m.Satisfies(zero, core.Fast{Op: core.Cancel}) || m.Conv(eval(m, names, "(f 0 0)"), numeral(0)) {
		t.Error("an unsealed definition must unfold for its trial, and no longer")
	}
	if m.Satisfies(build(`(theorem f (-> Nat Nat Nat) (\ m n 0))`), core.Fast{Op: core.Cancel}) {
		t.Error("a theorem has fast arithmetic")
	}
}
