package codec

import (
	"math/big"
	"reflect"
	"strings"
	"testing"

	"delc/internal/core"
)

// fill gives every field of a struct a value other than zero, so that a field which is added
// to a term, and not to the codec, fails the round trip.
func fill(t *testing.T, v reflect.Value, owner *core.Global) {
	for i := range v.NumField() {
		field, name := v.Field(i), v.Type().Field(i).Name
		switch p := field.Addr().Interface().(type) {
		case *core.Pos, *any, **core.Module, *core.Kind, *[]*core.Constructor: // left out, or set by the caller
		case *core.Term:
			*p = core.Index(200 + i)
		case *[]core.Term:
			*p = []core.Term{core.Index(i), owner, core.LevelType}
		case *[]core.Branch:
			*p = make([]core.Branch, 2)
			fill(t, reflect.ValueOf(&(*p)[1]).Elem(), owner)
		case **core.Global:
			*p = owner
		case **core.Constructor:
			*p = core.Nat.Cons[1]
		case *core.Natural:
			*p = core.FromBig(new(big.Int).Lsh(big.NewInt(3), uint(62+i)))
		case *core.Fast:
			fill(t, field, owner)
		case *core.Op:
			*p = core.Mul
		case *string:
			*p = name
		case *[]string:
			*p = []string{name, "é"}
		case *bool:
			*p = true
		case *int:
			*p = 1000 + i
		default:
			t.Fatalf("%s.%s has a type that this test does not know", v.Type(), name)
		}
	}
}

func roundTrip(t *testing.T, groups ...[]*core.Global) {
	t.Helper()
	x := &Export{Package: "p", Visible: map[core.Module]string{*groups[0][0].Module: "P.M"}, Groups: groups}
	if got, err := DecodeExport(x.Encode()); err != nil || !reflect.DeepEqual(got, x) {
		t.Errorf("%s does not come back as it was: %v", groups[0][0].Name, err)
	}
}

func TestEveryFieldSurvives(t *testing.T) {
	module := &core.Module{Package: "p", Name: "M"}
	for _, term := range []core.Term{&core.Sort{}, &core.LevelMax{}, &core.Pi{}, &core.Lam{}, &core.App{}, &core.Con{},
		&core.Num{}, &core.Proj{}, &core.Let{}, &core.Ann{}, &core.Fix{}, &core.Elim{}} {
		g := &core.Global{Module: module}
		fill(t, reflect.ValueOf(g).Elem(), g)
		fill(t, reflect.ValueOf(term).Elem(), g)
		g.Name, g.Body = reflect.TypeOf(term).String(), term
		g.Params, g.Indices, g.Record = 0, 0, false
		roundTrip(t, []*core.Global{g})
	}
	data := &core.Global{Module: module, Name: "D", Kind: core.Datatype, Type: core.Nat, Params: 1, Indices: 2, Record: true, Mutual: true}
	data.Cons = []*core.Constructor{{Data: data, Name: "a", Type: data}, {Data: data, Name: "b", Tag: 1, Fields: 3, Type: core.Eq}}
	roundTrip(t, []*core.Global{data}, []*core.Global{{Module: module, Name: "u", Kind: core.Undef}})
}

func TestDepth(t *testing.T) {
	const depth = 2*perStack + 1
	data := strings.Repeat(string(rune(tagSort)), depth) + string(rune(tagIndex))
	var e Encoder
	if e.Term((&Decoder{Reader: NewReader([]byte(data))}).term()); string(e.Buf) != data {
		t.Error("a deep term does not come back as it was")
	}
	d := &Decoder{Reader: NewReader([]byte(data)), MaxDepth: 100}
	if d.term(); d.Err() == nil || !strings.Contains(d.Err().Error(), "nest too deeply") {
		t.Errorf("past the limit: %v", d.Err())
	}
}

func TestNestedCountsCannotOutgrowTheInput(t *testing.T) {
	var w Writer
	for range 1000 { // each claims nearly all the bytes there are
		w.Int(tagApp)
		w.Int(tagIndex)
		w.Int(3000)
	}
	d := &Decoder{Reader: NewReader(w.Buf)}
	if d.term(); d.Err() == nil || !strings.HasSuffix(d.Err().Error(), "longer than the data at byte 8") {
		t.Errorf("got %v", d.Err())
	}
}
