// Package made allocates the commonest core terms in batches. Its interface is Terms.
package made

import (
	"delc/elab/internal/slab"
	"delc/internal/core"
)

// Terms makes terms. The zero value is ready to use.
type Terms struct {
	lists slab.Batch[core.Term]
	apps  slab.Batch[core.App]
	cons  slab.Batch[core.Con]
	nums  slab.Batch[core.Num]
}

// List returns n nil terms.
func (t *Terms) List(n int) []core.Term { return t.lists.Make(n) }

// App returns fun applied to args.
func (t *Terms) App(fun core.Term, args []core.Term, pos core.Pos) *core.App {
	app := t.apps.New()
	app.Fun, app.Args, app.Pos = fun, args, pos
	return app
}

// Con returns a constructor, of any datatype but Nat, with its fields.
func (t *Terms) Con(con *core.Constructor, fields []core.Term) *core.Con {
	built := t.cons.New()
	built.Con, built.Fields = con, fields
	return built
}

// Num returns n successors of base, or the numeral n if base is nil.
func (t *Terms) Num(n core.Natural, base core.Term) *core.Num {
	num := t.nums.New()
	num.N, num.Base = n, base
	return num
}
