package scope

import "delc/internal/core"

// The built-in names that are no globals of the kernel. They are never changed.
var (
	LevelSuc = &core.Global{Module: &core.Module{}, Name: "lsuc", Kind: core.Axiom,
		Type: &core.Pi{Dom: core.LevelType, Cod: core.LevelType}}
	LevelMax = &core.Global{Module: &core.Module{}, Name: "lmax", Kind: core.Axiom,
		Type: &core.Pi{Dom: core.LevelType, Cod: LevelSuc.Type}}
	builtins = []*Symbol{
		{Name: "Nat", Global: core.Nat}, {Name: "zero", Global: core.Nat, Con: 1}, {Name: "suc", Global: core.Nat, Con: 2},
		{Name: "refl", Global: core.Eq, Con: 1},
		{Name: "Level", Global: core.LevelType}, {Name: "lsuc", Global: LevelSuc}, {Name: "lmax", Global: LevelMax},
	}
)

// The fixities of an operator that has no declaration, and of `=`.
var (
	DefaultFixity  = Fixity{Left, 90}
	equalityFixity = Fixity{NonAssoc, 40}
)
