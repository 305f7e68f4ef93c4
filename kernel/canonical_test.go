package kernel_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"delc/internal/core"
	"delc/internal/coretest"
)

// What comes of running a declaration.
const (
	canonical   = "gave a value of its type"
	noArguments = "found no arguments"
	tooCostly   = "reached a limit"
)

// sampler makes closed values of types, and checks closed values against types.
type sampler struct {
	m *core.Machine
	r *rand.Rand
}

// run applies g, which assumes nothing, to sample arguments, and checks the result.
func run(r *rand.Rand, g *core.Global) (outcome string, err error) {
	s := sampler{core.NewMachine(1_000_000, nil), r}
	s.m.SeeThrough = true
	defer func() {
		if p := recover(); p != nil {
			if _, ok := p.(core.Limit); !ok {
				panic(p)
			}
			outcome = tooCostly
		}
	}()
	outcome = noArguments
	for range 8 {
		switch err := s.check(s.m.Eval(g, nil), s.m.Eval(g.Type, nil)); {
		case err == nil:
			outcome = canonical
		case !errors.Is(err, errNoArguments):
			return "", err
		}
	}
	return outcome, nil
}

var errNoArguments = errors.New(noArguments)

// check says whether v computes to constructors of typ all the way down, with the right indices.
func (s sampler) check(v, typ core.Value) error {
	m := s.m
	typ = m.Force(typ)
	if pi, ok := typ.(*core.PiVal); ok {
		arg := s.sample(m.Eval(pi.Pi.Dom, pi.Env), 3)
		if arg == nil {
			return errNoArguments
		}
		return s.check(core.Apply(v, arg), m.Under(pi.Pi.Cod, pi.Env, arg))
	}
	v = m.Force(v)
	if _, ok := typ.(*core.SortVal); ok {
		switch v.(type) {
		case *core.SortVal, *core.PiVal:
			return nil
		}
		_, _, err := datatypeOf(v)
		return err
	}
	data, args, err := datatypeOf(typ)
	if err != nil {
		return err
	}
	if n, ok := v.(*core.NumVal); ok && data == core.Nat {
		if n.Base == nil {
			return nil
		}
		return s.check(n.Base, typ)
	}
	con, ok := v.(*core.ConVal)
	if !ok || con.Con.Data != data {
		return fmt.Errorf("a closed value of %s is no constructor of it, but a %T", data.Name, v)
	}
	var tele core.Telescope
	tele.Over(con.Con.Type, nil, args[:data.Params])
	for _, field := range con.Fields {
		if err := s.check(field, tele.Domain(m)); err != nil && !errors.Is(err, errNoArguments) {
			return err
		}
		tele.Push(field)
	}
	if !m.Conv(tele.Rest(m), typ) {
		return fmt.Errorf("a closed %s has the wrong indices", con.Con.Name)
	}
	return nil
}

func datatypeOf(typ core.Value) (*core.Global, []core.Value, error) {
	head, args := core.Spine(typ)
	if data, ok := head.(*core.Global); ok && data.Kind == core.Datatype {
		return data, args, nil
	}
	return nil, nil, fmt.Errorf("a closed type is stuck on a %T", head)
}

// sample returns a small closed value of typ, or nil. Its functions are constant.
func (s sampler) sample(typ core.Value, size int) core.Value {
	m := s.m
	zero := core.Numeral(core.Natural{})
	switch typ := m.Force(typ).(type) {
	case *core.SortVal:
		if floor := m.Level(typ.Level).Floor; !floor.IsZero() {
			return &core.SortVal{Level: core.Numeral(floor.Sub(core.Small(1)))}
		}
		return core.Nat
	case *core.PiVal:
		if result := s.sample(m.Under(typ.Pi.Cod, typ.Env, core.Fresh("")), size); result != nil {
			return m.Under(&core.Lam{Body: core.Index(1)}, nil, result)
		}
		return nil
	}
	data, args, err := datatypeOf(m.Force(typ))
	switch {
	case data == core.LevelType:
		return zero
	case data == core.Nat:
		return core.Numeral(core.Small(s.r.Uint64N(3)))
	case err != nil || size == 0 || len(data.Cons) == 0:
		return nil
	}
tries:
	for range 4 {
		v := &core.ConVal{Con: pick(s.r, data.Cons)}
		var tele core.Telescope
		tele.Over(v.Con.Type, nil, args[:data.Params])
		for range v.Con.Fields {
			field := s.sample(tele.Domain(m), size-1)
			if field == nil {
				continue tries
			}
			v.Fields = append(v.Fields, field)
			tele.Push(field)
		}
		if m.Conv(tele.Rest(m), typ) {
			return v
		}
	}
	return nil
}

// The mutation test is worth what its oracle would notice, were the kernel to accept it.
func TestRunNoticesIllTypedValues(t *testing.T) {
	names := coretest.Prelude(true)
	for text, want := range map[string]string{
		`(def f Empty tt)`: "no constructor",
		`(def f (-> Bool Nat) (\ b (elim b Bool [0] _)))`:           "no constructor",
		`(def f (List Nat) (cons (suc true) nil))`:                  "no constructor",
		`(theorem f (-> [n Nat] (= Nat (pred n) n)) (\ n refl))`:    "wrong indices",
		`(def f (-> [A Set] A (Vec A 2)) (\ A a (vcons 0 a vnil)))`: "wrong indices",
		`(def f Set 0)`: "stuck",
	} {
		_, err := run(rand.New(rand.NewPCG(1, 1)), build(names, text)[0])
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
	if outcome, _ := run(rand.New(rand.NewPCG(1, 1)), build(names, `(rec f (-> Nat Empty) (\ n (f n)))`)[0]); outcome != tooCostly {
		t.Errorf("a loop %s", outcome)
	}
}
