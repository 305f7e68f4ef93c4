// Package variable keeps what `variable` declares, and works out which of those names a signature binds.
//
// Its interface is Scope, which is immutable. It reads syntax alone, and checks no types.
package variable

import (
	"slices"

	"delc/internal/syntax"
)

// Variable is a name that a signature binds by mentioning it.
type Variable struct {
	Name  syntax.Ident
	Type  syntax.Expr // nil if none was written
	Needs []*Variable // those that its type mentions
	Depth int         // how many blocks are around it
	At    int32       // where its binder starts

	// These are set once its type has been checked.
	Class, Broken bool

	earlier *Variable
	place   int  // among the names in scope
	hides   bool // it is no variable, but a name of a block that hides one
}

// Block is the head of `variable … in { … }`.
type Block struct {
	Implied []*Variable // what its binders mention
	Binders []syntax.Binder
	Opens   []*syntax.Open
}

// Scope is the variables and the blocks that hold at a place. The zero Scope has none.
type Scope struct {
	Blocks []*Block // outermost first
	last   *Variable
}

// IsEmpty reports whether s adds nothing to a declaration.
func (s Scope) IsEmpty() bool { return s.last == nil && s.Blocks == nil }

func (s Scope) with(v *Variable) Scope {
	if v.earlier, v.Depth = s.last, len(s.Blocks); s.last != nil {
		v.place = s.last.place + 1
	}
	return Scope{s.Blocks, v}
}

// Lookup returns the variable that a name means, or nil.
func (s Scope) Lookup(name string) *Variable {
	v := s.last
	for v != nil && v.Name.Name != name {
		v = v.earlier
	}
	if v == nil || v.hides || name == "_" {
		return nil
	}
	return v
}

// Declare returns s with the names of a binder, and those names.
func (s Scope) Declare(b syntax.Binder) (_ Scope, declared []*Variable) {
	needs := s.mentioned(nil, nil, b.Type)
	for _, name := range b.Names {
		s = s.with(&Variable{Name: name, Type: b.Type, Needs: needs, At: b.Start})
		declared = append(declared, s.last)
	}
	return s, declared
}

// Enter returns the scope inside a block.
func (s Scope) Enter(block *syntax.Block) Scope {
	head := &Block{Implied: s.Signature(block.Binders, nil), Binders: block.Binders, Opens: block.Opens}
	s.Blocks = append(slices.Clip(s.Blocks), head)
	for _, b := range block.Binders {
		for _, name := range b.Names {
			s = s.Hide(name.Name)
		}
	}
	return s
}

// Hide returns s where a name means no variable.
func (s Scope) Hide(name string) Scope {
	if s.Lookup(name) == nil {
		return s
	}
	return s.with(&Variable{Name: syntax.Ident{Name: name}, hides: true})
}

// Signature returns the variables that go before these parameters and this result, which may be nil,
// in the order declared. Those that a block around them has bound are left out.
func (s Scope) Signature(params []syntax.Binder, result syntax.Expr) []*Variable {
	return s.closure(s.mentioned(nil, params, result), nil, nil, true)
}

// Before returns the variables that the type of v needs, as Signature does.
func (s Scope) Before(v *Variable) []*Variable {
	return slices.DeleteFunc(s.closure(v.Needs, nil, nil, true), func(other *Variable) bool { return other.place >= v.place })
}

// Member is Signature for a constructor or a field. The header of its datatype has bound the variables in
// header, and its parameters and earlier fields have these names. Such a name stands in for the variable
// that it hides: under a parameter A, a variable x : A is of that type.
func (s Scope) Member(header []*Variable, names []string, typ syntax.Expr) []*Variable {
	return s.closure(s.mentioned(names, nil, typ), header, names, false)
}

// closure returns wanted with all that they need and all that come along, but for those that are there already.
func (s Scope) closure(wanted, there []*Variable, names []string, whole bool) (added []*Variable) {
	if s.last == nil {
		return nil
	}
	bound := map[*Variable]bool{}
	for _, block := range s.Blocks {
		there = append(slices.Clip(there), block.Implied...)
	}
	for _, v := range there {
		bound[v] = true
	}
	var add func(*Variable)
	add = func(v *Variable) {
		if bound[v] {
			return
		}
		if bound[v] = true; !slices.Contains(names, v.Name.Name) {
			for _, needed := range v.Needs {
				add(needed)
			}
			added = append(added, v)
		}
	}
	for _, v := range wanted {
		add(v)
	}
	for _, v := range s.instances() {
		if !slices.ContainsFunc(v.Needs, func(needed *Variable) bool { return !bound[needed] }) &&
			(whole || slices.ContainsFunc(v.Needs, func(needed *Variable) bool { return slices.Contains(added, needed) })) {
			add(v)
		}
	}
	slices.SortFunc(added, func(a, b *Variable) int { return a.place - b.place })
	return added
}

// instances returns the variables of a class's type that no later name hides, in the order declared.
func (s Scope) instances() (found []*Variable) {
	for v := s.last; v != nil; v = v.earlier {
		if v.Class && (v.Name.Name == "_" || s.Lookup(v.Name.Name) == v) {
			found = append(found, v)
		}
	}
	slices.Reverse(found)
	return found
}
