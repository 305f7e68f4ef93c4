package elab

import (
	"maps"

	"delc/elab/internal/meta"
	"delc/elab/internal/term"
	"delc/elab/internal/variable"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/syntax"
)

// What `variable` declares is checked where it stands, and then elaborated again for each declaration that takes it.

// sharedFrom is the variables and the block that hold from an offset on.
type sharedFrom struct {
	from      int32
	variables variable.Scope
	block     *scope.Block
}

func (k *moduleChecker) noteShared(from int32) {
	if k.Index != nil {
		k.result.shared = append(k.result.shared, sharedFrom{from, k.variables, k.Scope.Block})
	}
}

// checkBinders runs f as a declaration that declares nothing, and reports whether that went without an error.
func (k *moduleChecker) checkBinders(at syntax.Ident, f func()) bool {
	decls := []syntax.Decl{&syntax.Def{Header: syntax.Header{Name: at}}}
	k.Begin(decls, false)
	k.Guarded(decls, func() { f(); k.Settle() })
	k.Scope.Horizon = 0
	k.add(k.Diagnostics...)
	for _, a := range k.Admissions {
		a.Global = nil
		k.result.Admissions = append(k.result.Admissions, a)
	}
	return !k.Failed
}

// declareVariables checks the first form of `variable`.
func (k *moduleChecker) declareVariables(d *syntax.Variables) (clean bool) {
	clean = true
	for _, binder := range d.Binders {
		var declared []*variable.Variable
		k.variables, declared = k.variables.Declare(binder)
		var class *core.Global
		// A variable without a type gets one from each signature that binds it.
		sound := binder.Type == nil || k.checkBinders(binder.Names[0], func() {
			b := k.bind(k.variables.Before(declared[0]), k.Flatten([]syntax.Binder{binder}), nil)
			k.ApplyDefaults(meta.LastTier)
			class, _ = k.Instances.ClassOf(b.c.Env.At(0).(*core.Var).Type)
		})
		for _, v := range declared {
			if binder.Type == nil {
				k.Alias(meta.Context{}, v.Name, &core.Var{Type: k.NewType(meta.Context{}, v.Name.Span())})
			}
			v.Class, v.Broken = class != nil, !sound
		}
		clean = clean && sound
	}
	k.noteShared(d.End)
	return clean
}

// block checks the second form.
func (k *moduleChecker) block(d *syntax.Block) (clean bool) {
	outer := k.variables
	defer func() { k.variables = outer; k.noteShared(d.End) }()
	k.variables = outer.Enter(d)
	var b binding
	if !k.checkBinders(d.Binders[0].Names[0], func() { b = k.newBinding(nil); b.blocks(true) }) {
		return k.skip(d)
	}
	for _, name := range k.ImportedFields(b.c) {
		k.variables = k.variables.Hide(name)
	}
	k.Scope.Block = &scope.Block{Outer: k.Scope.Block, Size: len(b.pis)}
	k.noteShared(d.Start)
	clean = k.declarations(d.Decls)
	k.Scope.Block = k.Scope.Block.Close()
	return clean
}

// binding binds the parameters of a declaration: the binders of the blocks around it, the variables that it mentions, and its own.
type binding struct {
	e   declarer
	c   meta.Context
	pis []core.Pi
	// finished, if not nil, is a type that is elaborated already. It then gives the types, and loses a Pi for each.
	finished core.Term

	bound   map[*variable.Variable]*core.Var
	inside  []*meta.Local // the names just inside each block
	outside *meta.Local   // the names before the declaration's own parameters
}

func (e declarer) newBinding(finished core.Term) binding { return binding{e: e, finished: finished} }

func (e declarer) bind(implied []*variable.Variable, params []term.Param, finished core.Term) binding {
	b := e.newBinding(finished)
	if !e.variables.IsEmpty() {
		b.blocks(false)
		b.variables(implied)
	}
	b.outside = b.c.Names
	b.parameters(params)
	return b
}

// member binds the variables that a constructor or a field mentions, in the context c of its datatype s.
func (e declarer) member(s signature, c meta.Context, typ syntax.Expr) binding {
	b := binding{e: e, c: c, inside: s.inside}
	if e.variables.IsEmpty() {
		return b
	}
	var names []string
	for l := c.Names; l != s.outside; l = l.Up {
		names = append(names, l.Name)
	}
	b.bound = maps.Clone(s.bound)
	b.variables(e.variables.Member(s.implied, names, typ))
	return b
}

func (b *binding) parameters(params []term.Param) {
	if b.finished == nil {
		c, pis := b.e.Telescope(b.c, params)
		if b.c = c; b.pis != nil {
			pis = append(b.pis, pis...)
		}
		b.pis = pis
		return
	}
	for _, p := range params {
		pi := b.finished.(*core.Pi)
		b.c, _ = b.e.Bind(b.c, p.Name, b.e.M.Eval(pi.Dom, b.c.Env), nil)
		b.finished = pi.Cod
	}
}

// again runs f on text that has been checked where it stands, at the offset. It sees no later name, and notes nothing twice.
func (b *binding) again(offset int32, f func()) {
	e, mark := b.e, b.e.Index.Mark()
	e.Scope.Horizon = offset
	defer func() { e.Scope.Horizon = 0 }()
	f()
	e.Index.Rewind(mark)
}

// blocks binds what the blocks around the declaration have. With first, the innermost is checked for the first time.
func (b *binding) blocks(first bool) {
	blocks := b.e.variables.Blocks
	for i, block := range blocks {
		b.variables(block.Implied)
		head := func() {
			b.parameters(b.e.Flatten(block.Binders))
			for _, open := range block.Opens {
				b.c = b.e.ImportRecord(b.c, open)
			}
		}
		if first && i == len(blocks)-1 {
			head()
		} else {
			b.again(block.Binders[0].Start, head)
		}
		b.inside = append(b.inside, b.c.Names)
	}
}

// variables binds each of vs as an implicit. Its type sees the names that held where it was declared.
func (b *binding) variables(vs []*variable.Variable) {
	e := b.e
	for _, v := range vs {
		visible := b.c.Names
		b.again(v.At, func() {
			b.c.Names = b.namesFor(v)
			binder := syntax.Binder{Names: []syntax.Ident{v.Name}, Implicit: true, Type: v.Type}
			if v.Broken {
				binder.Type = &syntax.Bad{}
			}
			b.parameters(b.e.Flatten([]syntax.Binder{binder}))
		})
		x := b.c.Env.At(0).(*core.Var)
		if b.c.Names = visible; b.bound == nil {
			b.bound = map[*variable.Variable]*core.Var{}
		}
		// A block may have hidden the name since, for what is inside it.
		if b.bound[v] = x; v.Name.Name != "_" && (len(b.inside) < len(e.variables.Blocks) || e.variables.Lookup(v.Name.Name) == v) {
			b.c = e.Name(b.c, v.Name.Name, v.Name.Span(), x)
		}
	}
}

func (b *binding) namesFor(v *variable.Variable) *meta.Local {
	var c meta.Context
	if v.Depth > 0 {
		c.Names = b.inside[v.Depth-1]
	}
	for _, needed := range v.Needs {
		x := b.bound[needed]
		if x == nil { // a parameter of the datatype stands in for it
			x = b.c.Lookup(needed.Name.Name).Var
		}
		c = b.e.Name(c, needed.Name.Name, needed.Name.Span(), x)
	}
	return c.Names
}
