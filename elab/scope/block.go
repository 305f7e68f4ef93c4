package scope

import "delc/internal/core"

// Block is a `variable … in { … }` that the text in hand is inside. Its binders, after those of
// the blocks around it, are the first variables of every context, and the first arguments of its members.
type Block struct {
	Outer   *Block
	Size    int // how many variables that makes
	members map[*core.Global]bool
}

// Add makes g a member of the block, and of no block inside it.
func (b *Block) Add(g *core.Global) {
	if b.members == nil {
		b.members = map[*core.Global]bool{}
	}
	b.members[g] = true
}

// Close ends the block, and returns the one around it, which takes over its members.
func (b *Block) Close() *Block {
	for g := range b.members {
		if b.Outer != nil {
			b.Outer.Add(g)
		}
	}
	return b.Outer
}

// Unseen returns how many arguments of g are passed unseen inside b, which may be nil.
func (b *Block) Unseen(g *core.Global) int {
	for ; b != nil; b = b.Outer {
		if b.members[g] {
			return b.Size
		}
	}
	return 0
}

// Arguments returns those arguments, in the context env.
func (b *Block) Arguments(g *core.Global, env *core.Env) (args []core.Value) {
	for i := range min(b.Unseen(g), env.Len()) {
		args = append(args, env.At(core.Index(env.Len()-1-i)))
	}
	return args
}
