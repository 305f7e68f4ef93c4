package dag

import (
	"slices"

	"delc/elab/internal/solver"
	"delc/internal/core"
	"delc/internal/terms"
	"delc/unify"
)

// Proof makes a term when it is called, with the machine in the scope in which the Proof itself was made.
// The term is one to check: its type need not be inferable.
type Proof func() solver.Proof

// Fact is a type with a proof.
type Fact struct {
	Type  *Term
	Proof Proof
	Term  *Term // the proof as a term, if it is at hand
}

// Ready returns a proof that is made already.
func Ready(p solver.Proof) Proof { return func() solver.Proof { return p } }

// Refl proves an equation that holds by computation.
func Refl() solver.Proof { return &solver.Con{Con: core.Eq.Cons[0]} }

// Given returns a term as a fact.
func (b *Book) Given(t *Term) Fact { return Fact{Type: b.TypeOf(t), Proof: b.Proof(t), Term: t} }

// Proof returns a term as a proof of its type.
func (b *Book) Proof(t *Term) Proof { return func() solver.Proof { return b.Written(t) } }

// Written returns a term as a part of a proof that is being made.
func (b *Book) Written(t *Term) solver.Proof {
	switch {
	case t.proof != nil:
		return t.proof()
	case t.variable != nil:
		return t.variable
	case t.Kind == Const && t.Global != nil:
		return t.Global
	}
	w := b.write(t)
	open := &solver.Open{Term: w.term}
	for _, x := range w.free {
		open.Free = append(open.Free, b.Written(x))
	}
	return open
}

// inferable returns a proof of f whose type the kernel can infer.
func (b *Book) inferable(f Fact) Proof {
	return func() solver.Proof {
		switch p := f.Proof(); p.(type) {
		case *core.Var, *core.Global, *solver.App, *solver.Ann, *solver.Proj:
			return p
		default:
			return &solver.Ann{Proof: p, Type: b.Written(f.Type)}
		}
	}
}

// Apply returns f applied to args.
func (b *Book) Apply(f Fact, args ...Proof) Proof {
	return func() solver.Proof {
		if len(args) == 0 {
			return f.Proof()
		}
		app := &solver.App{Fun: b.inferable(f)()}
		if inner, ok := app.Fun.(*solver.App); ok { // the termination check reads a call's arguments together
			app.Fun, app.Args = inner.Fun, slices.Clone(inner.Args)
		}
		for _, arg := range args {
			app.Args = append(app.Args, arg())
		}
		return app
	}
}

// Proofs returns terms as proofs.
func (b *Book) Proofs(terms []*Term) []Proof {
	proofs := make([]Proof, len(terms))
	for i, t := range terms {
		proofs[i] = b.Proof(t)
	}
	return proofs
}

// Field returns a field of a record.
func (b *Book) Field(f Fact, con *core.Constructor, field int) Proof {
	return func() solver.Proof { return &solver.Proj{Of: b.inferable(f)(), Con: con, Field: field} }
}

// Make returns a constructor, of Nat too, applied to its fields.
func Make(con *core.Constructor, fields ...Proof) Proof {
	return func() solver.Proof {
		made := &solver.Con{Con: con}
		for _, field := range fields {
			made.Fields = append(made.Fields, field())
		}
		switch {
		case con.Data != core.Nat:
			return made
		case con.Tag == 0:
			return solver.Nat(0)
		}
		return &solver.Open{Term: &core.Num{N: core.Small(1), Base: core.Index(0)}, Free: made.Fields}
	}
}

func variables(vars []*Term) []*core.Var {
	xs := make([]*core.Var, len(vars))
	for i, x := range vars {
		xs[i] = x.variable
	}
	return xs
}

// Lambda returns \vars. body, or nil if body is.
func Lambda(vars []*Term, body Proof) Proof {
	if body == nil {
		return nil
	}
	return func() solver.Proof { return solver.Lambda(variables(vars), body()) }
}

// Fix returns the function that body is, in which it is called self; or nil if body is.
func Fix(self *Term, body Proof) Proof {
	if body == nil {
		return nil
	}
	return func() solver.Proof { return &solver.Fix{Self: self.variable, Body: body()} }
}

// Cut proves body's type with x for a proof of its own, which the kernel does not look into.
func (b *Book) Cut(vars []*Term, goal *Term, body Proof, args ...Proof) Proof {
	if body == nil {
		return nil
	}
	return func() solver.Proof {
		return b.Apply(Fact{Type: b.Forall(vars, goal), Proof: Lambda(vars, body)}, args...)()
	}
}

// binding is a let, which is left out if nothing uses it.
type binding struct {
	Fact
	x    *core.Var
	used bool
}

func newBinding(f Fact) (*binding, Fact) {
	l := &binding{Fact: f, x: core.Fresh("h")}
	return l, Fact{Type: f.Type, Proof: func() solver.Proof {
		l.used = true
		return l.x
	}}
}

func (b *Book) around(l *binding, body solver.Proof) solver.Proof {
	if !l.used {
		return body
	}
	l.used = false
	return &solver.Let{Var: l.x, Type: b.Written(l.Type), Value: l.Proof(), Body: body}
}

// Share returns a name for a fact, and a function that puts its proof around one that may use the name.
func (b *Book) Share(f Fact) (Fact, func(Proof) Proof) {
	l, name := newBinding(f)
	return name, func(body Proof) Proof {
		if body == nil {
			return nil
		}
		return func() solver.Proof { return b.around(l, body()) }
	}
}

// Outside runs f where nothing has been learnt, which is where a lemma is proved.
func (b *Book) Outside(f func()) {
	defer b.M.Enter(b.M.Scope())
	b.M.Enter(b.base)
	f()
}

// Lemma returns a name for a fact that has no free variable, and was proved Outside. It may be used anywhere.
func (b *Book) Lemma(f Fact) Fact {
	l, name := newBinding(f)
	b.lemmas = append(b.lemmas, l)
	return name
}

// Finish makes a proof of the whole goal, with its lemmas.
func (b *Book) Finish(p Proof) solver.Proof {
	result := p()
	for _, l := range slices.Backward(b.lemmas) {
		result = b.around(l, result)
	}
	return result
}

// Branch is a case of an elim. The machine is in its scope while it is being proved.
type Branch struct {
	Con     *core.Constructor
	Fields  []*Term
	Pattern *Term // if the elim refines its scrutinee
	scope   *core.Scope
	outer   *core.Scope
	known   int // the variables that were there before it
}

// Refines reports whether the branch learns something of the variables that were there before it.
func (c *Branch) Refines() bool { return !terms.Spares(c.scope, c.outer, c.known) }

// Cases is an elim that is still to be filled in.
type Cases struct {
	Branches []*Branch // of the possible constructors
	of       Fact
	data     *core.Global
	plain    bool
}

// Cases returns the branches of an elim on f, by the kernel's rule; or nil if there can be no such elim.
// They learn what f is if it is a variable.
func (b *Book) Cases(f Fact) *Cases {
	typ := b.Whnf(f.Type)
	cases := &Cases{of: f, data: typ.Datatype(), plain: f.Term == nil || !b.Current(f.Term).Refinable()}
	if cases.data == nil {
		return nil
	}
	s := unify.Scrutinee{Data: cases.data, Plain: cases.plain}
	if _, s.Args = core.Spine(b.Value(typ)); !s.Plain {
		s.Value = b.Value(f.Term)
	}
	if s.Data == core.Nat {
		s.Width = core.Small(1)
	}
	outer := b.M.Scope()
	defer b.M.Enter(outer)
	for tag, con := range s.Data.Cons {
		b.M.Enter(outer)
		b.Spend(4 * makeCost)
		s.Env = b.env
		var match unify.Branch
		if !b.briefly(func() { match = s.Match(b.M, tag, nil) }) || match.Outcome == unify.Stuck {
			return nil
		}
		if match.Outcome == unify.Impossible {
			continue
		}
		c := &Branch{Con: con, scope: b.M.Scope(), outer: outer, known: b.env.Len()}
		// The kernel sees what a named proof mentions, which may be the very variable that is to be learnt.
		if s.Data.Indices > 0 && c.Refines() && slices.ContainsFunc(b.Variables(typ), func(x *Term) bool { return x.proof != nil }) {
			return nil
		}
		b.env = match.Env
		for _, field := range match.Fields {
			x := field.(*core.Var)
			of := must(b.Read(x.Type, nil))
			if !s.Plain && of.Datatype() == s.Data {
				x.Name = f.Term.Name
			} else if x.Name == "" || x.Name == "_" {
				x.Name = "x"
			}
			c.Fields = append(c.Fields, b.variableFor(x, of))
		}
		if !s.Plain {
			c.Pattern = b.Construct(con, slices.Concat(typ.Args()[:s.Data.Params], c.Fields)...)
		}
		cases.Branches = append(cases.Branches, c)
	}
	return cases
}

// Elim has prove fill in each branch. It returns nil as soon as prove does.
func (b *Book) Elim(cases *Cases, prove func(*Branch) Proof) Proof {
	outer := b.M.Scope()
	defer b.M.Enter(outer)
	bodies := make([]Proof, len(cases.Branches))
	for i, c := range cases.Branches {
		b.M.Enter(c.scope)
		bodies[i] = prove(c)
		if delete(b.current, c.scope); bodies[i] == nil {
			return nil
		}
	}
	return func() solver.Proof {
		defer b.M.Enter(b.M.Scope())
		elim := &solver.Elim{Scrut: b.inferable(cases.of)(), Data: cases.data, Plain: cases.plain,
			Branches: make([]solver.Branch, len(cases.data.Cons))}
		for i, c := range cases.Branches {
			b.M.Enter(c.scope)
			elim.Branches[c.Con.Tag] = solver.Branch{Fields: variables(c.Fields), Body: bodies[i]()}
		}
		return elim
	}
}
