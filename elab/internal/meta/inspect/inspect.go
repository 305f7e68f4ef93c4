// Package inspect answers small questions about constructors and types. Each function stands by itself, and computes nothing.
package inspect

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/internal/core"
)

// ExplicitFields counts the fields of con that are not implicit.
func ExplicitFields(con *core.Constructor) (n int) {
	for pi, ok := con.Type.(*core.Pi); ok; pi, ok = pi.Cod.(*core.Pi) {
		if !pi.Implicit {
			n++
		}
	}
	return n
}

// ConstructorNamed returns the constructor of that name, or nil. data may be nil.
func ConstructorNamed(data *core.Global, name string) *core.Constructor {
	if data == nil {
		return nil
	}
	if i := slices.IndexFunc(data.Cons, func(con *core.Constructor) bool { return con.Name == name }); i >= 0 {
		return data.Cons[i]
	}
	return nil
}

// NatWidth returns the Width of a plain elim on data.
func NatWidth(data *core.Global) core.Natural {
	if data == core.Nat {
		return core.Small(1)
	}
	return core.Natural{}
}

// IsEquation reports whether a forced type is an equation.
func IsEquation(forced core.Value) bool {
	data, _ := meta.Datatype(forced)
	return data == core.Eq
}

// IsFamily reports whether t is written as a universe, or as a function into one.
func IsFamily(t core.Term) bool {
	if pi, ok := t.(*core.Pi); ok {
		return IsFamily(pi.Cod)
	}
	_, ok := t.(*core.Sort)
	return ok
}

// Clash reports whether two heads of types are known to differ.
func Clash(a, b *core.Global) bool { return a != nil && b != nil && a != b }

// BindsLevel reports whether t is a chain of function types that binds a level.
func BindsLevel(t core.Term) bool {
	pi, ok := t.(*core.Pi)
	return ok && (pi.Dom == core.Term(core.LevelType) || BindsLevel(pi.Cod))
}
