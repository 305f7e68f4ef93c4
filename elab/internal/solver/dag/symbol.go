package dag

import "delc/internal/core"

// Symbols is a set of declarations and constructors, of which it may hold more than were put in.
type Symbols uint32

func only(symbol uint64) Symbols { return 1 << (symbol >> 59) }

// Symbol returns a hash of what t has at its head. It depends on names alone, so it means the same in every Book and every run.
func Symbol(t *Term) uint64 {
	switch head := t.Head(); {
	case head.symbol != 0:
		return head.symbol
	case head.Kind == Proj:
		return mix(constructorSymbol(head.Con), uint64(head.Index))
	default:
		return uint64(head.Kind)
	}
}

// GlobalSymbol returns the Symbol of a declaration.
func GlobalSymbol(g *core.Global) uint64 { return mixText(mixText(1, g.Module.Name), g.Name) }

func constructorSymbol(con *core.Constructor) uint64 {
	return mix(GlobalSymbol(con.Data), uint64(con.Tag))
}

func mix(hash, n uint64) uint64 {
	hash = (hash ^ n) * 0x9E3779B97F4A7C15
	return hash ^ hash>>29
}

func mixText(hash uint64, text string) uint64 {
	for i := range len(text) {
		hash = mix(hash, uint64(text[i]))
	}
	return mix(hash, uint64(len(text)))
}
