package term_test

import (
	"testing"

	"delc/elab/internal/elabtest"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

const binders = "(id : {A : Set} -> A -> A) (n : Nat) (q : Pair Nat Bool)"

func TestInferredTermsPassTheKernel(t *testing.T) {
	for text, want := range map[string]string{
		"id 3":                       "Nat",
		"cons true nil":              "Vec Bool 1",
		"[q.fst, n]":                 "List Nat",
		"(n, q.snd)":                 "Pair Nat Bool",
		`\(x : Bool). id x`:          "(x : Bool) -> Bool",
		`(\x. x + 1) n`:              "Nat",
		"let y := id q in y.snd":     "Bool",
		"elim n { 0 := q ; _ := q }": "Pair Nat Bool",
		"Nat -> Set":                 "Set 1",
	} {
		p := elabtest.In(t, binders)
		term, typ := p.Infer(p.Context, p.Parse(text))
		if err := p.Accepts(term, typ); err != nil || p.Text(typ) != want {
			t.Errorf("%s : %s, want %s; the kernel says %v", text, p.Text(typ), want, err)
		}
	}
}

func TestSettleReportsWhatIsLeft(t *testing.T) {
	for text, want := range map[string]diag.Code{"id _": diag.Unsolved, "suc ?": diag.Hole, "n n": diag.Mismatch, "q.third": diag.Scope} {
		p := elabtest.In(t, binders)
		if p.Infer(p.Context, p.Parse(text)); p.Settle() || len(p.Diagnostics) != 1 || p.Diagnostics[0].Code != want {
			t.Errorf("%s gives %v, want one %s", text, p.Diagnostics, want)
		}
	}
}

func TestGuardedNeverLetsAPanicPass(t *testing.T) {
	decls := []syntax.Decl{&syntax.Def{}}
	for cause, want := range map[any]diag.Code{core.OutOfFuel: diag.Limit, "a broken invariant": diag.Internal} {
		p := elabtest.In(t, "")
		if final := p.Guarded(decls, func() { panic(cause) }); !final || !p.Failed || p.Diagnostics[0].Code != want {
			t.Errorf("%v gives %v, want %s", cause, p.Diagnostics, want)
		}
	}
	p := elabtest.In(t, "")
	p.Begin(decls, true)
	if p.Guarded(decls, func() { p.Infer(p.Context, p.Parse("suc true")) }) || len(p.Diagnostics) > 0 {
		t.Errorf("a hasty attempt has worded its error: %v", p.Diagnostics)
	}
}
