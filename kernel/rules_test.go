package kernel_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"delc/internal/core"
	"delc/internal/coretest"
	"delc/internal/strictness"
	"delc/kernel"
)

const fuel = 1_000_000

// refused checks that err is a refusal with the given code, whose message has reason in it.
func refused(err error, code, reason string) error {
	refusal, ok := errors.AsType[*kernel.Error](err)
	if !ok {
		return fmt.Errorf("accepted; want %s: %s", code, reason)
	}
	if refusal.Code != code || !strings.Contains(refusal.Message, reason) {
		return fmt.Errorf("got %s: %w; want %s: %s", refusal.Code, err, code, reason)
	}
	return nil
}

// TestRules runs the scripts of testdata. Each form is a group that must be accepted, or one of
//
//	(refuse CODE "REASON" GROUP)
//	(equal [x A] … TYPE T U)   refl proves T = U, and U = T
//	(apart [x A] … TYPE T U)   both sides are well-typed, and refl proves neither
func TestRules(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.sexp")
	if len(paths) == 0 {
		t.Fatal("no scripts")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			names, k := coretest.Prelude(true), kernel.New(fuel, nil, strictness.New)
			for _, f := range coretest.Read(string(text)) {
				if err := runForm(names, k, f); err != nil {
					t.Fatalf("%s:%d: %v", path, f.Line, err) // later forms may build on it
				}
			}
		})
	}
}

func runForm(names *coretest.Names, k *kernel.Checker, f coretest.Form) error {
	switch f.Head() {
	case "refuse":
		group := names.Group(f.Items[3])
		err := refused(k.Add(group), f.Items[1].Atom, f.Items[2].Atom)
		for _, g := range group {
			if err == nil && g.Seal != nil {
				err = fmt.Errorf("%s is refused, and sealed", g.Name)
			}
		}
		return err
	case "equal", "apart":
		return errors.Join(equation(names, k, f, false), equation(names, k, f, true))
	}
	return k.Add(names.Group(f))
}

func equation(names *coretest.Names, k *kernel.Checker, f coretest.Form, flip bool) error {
	list := func(head string, items ...coretest.Form) coretest.Form {
		return coretest.Form{Bracket: '(', Items: append([]coretest.Form{{Atom: head}}, items...)}
	}
	n := len(f.Items) - 3
	typ, left, right := f.Items[n], f.Items[n+1], f.Items[n+2]
	if flip {
		left, right = right, left
	}
	claim := list("->", f.Items[1:n]...)
	claim.Items = append(claim.Items, list("=", typ, left, right))
	g := &core.Global{Name: f.Head(), Type: names.Term(claim), Body: &core.Con{Con: core.Eq.Cons[0]}}
	for pi, ok := g.Type.(*core.Pi); ok; pi, ok = pi.Cod.(*core.Pi) {
		g.Body, g.Arity = &core.Lam{Body: g.Body}, g.Arity+1
	}
	if err := k.Add([]*core.Global{{Kind: core.Axiom, Type: g.Type}}); err != nil {
		return err
	}
	err := k.Add([]*core.Global{g})
	if f.Head() == "apart" {
		return refused(err, kernel.Mismatch, "index is not the expected one")
	}
	return err
}
