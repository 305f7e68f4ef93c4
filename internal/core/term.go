// Package core holds terms, values, evaluation and conversion. It is part of the trusted base.
package core

import "slices"

// Term is a core term. Terms that the kernel has accepted are never changed,
// so goroutines share them freely.
type Term interface{ clone() Term }

// Index is a de Bruijn index: 0 is the innermost binder.
type Index int32

// Pos is a range of source bytes, for the kernel's errors. It never affects a verdict.
type Pos struct{ Start, End int32 }

// The terms. An Index and a *Global are terms too.
type (
	// Sort is Set Level.
	Sort struct{ Level Term }
	// LevelMax is lmax A B. Level numerals and lsuc are Nums.
	LevelMax struct{ A, B Term }
	// Pi is (Name : Dom) -> Cod. Cod is under one binder.
	Pi struct {
		Name     string
		Implicit bool
		Dom, Cod Term
	}
	// Lam is \Name. Body. It can only be checked. Name and Implicit are for printing.
	Lam struct {
		Name     string
		Implicit bool
		Body     Term
	}
	// App is Fun Args. Args may be empty, to give a place to a bare name.
	App struct {
		Fun  Term
		Args []Term
		Pos  Pos
	}
	// Con is a constructor with all its fields. Its parameters come from the expected type.
	Con struct {
		Con    *Constructor
		Fields []Term
	}
	// Num is N successors of Base, or the numeral N if Base is nil; a Nat or a Level.
	Num struct {
		N    Natural
		Base Term
	}
	// Proj is the field of a record, by position.
	Proj struct {
		Of    Term
		Con   *Constructor
		Field int
	}
	// Let is let Name : Type := Value in Body. If Type is nil it is inferred.
	Let struct {
		Name              string
		Type, Value, Body Term
	}
	// Ann is Term : Type.
	Ann struct{ Term, Type Term }
	// Fix is a recursive function. Body is under one binder, the function itself.
	Fix struct {
		Name  string
		Body  Term
		Owner *Global // the declaration it stands in; only reading back uses it
	}
	// Elim is case analysis, with one branch for each constructor of Data, in order.
	// On Nat the branches are "less than Width" and "Width successors of a field";
	// Width is 1 for zero and suc, and more only for patterns that are large numerals.
	Elim struct {
		Scrut    Term
		Data     *Global
		Width    Natural
		Plain    bool // the scrutinee is not unified with the patterns; only the indices are
		Branches []Branch
		Owner    *Global // as in Fix
	}
	// Hole is a metavariable of the elaborator; the kernel refuses it. Its context is the
	// one it stands in, less the Skip innermost variables, and then Args.
	Hole struct {
		Meta *Var
		Skip int
		Args []Term
	}
)

// Branch is a branch of an Elim. Body is under one binder for each field of the
// constructor, and nil if the constructor is impossible. Names is for printing, and may be short.
type Branch struct {
	Names []string
	Body  Term
}

// Clone returns a copy of t's root, whose parts may be replaced through Children.
func Clone(t Term) Term {
	if t == nil {
		return nil
	}
	return t.clone()
}

func (t Index) clone() Term     { return t }
func (t *Global) clone() Term   { return t }
func (t *Sort) clone() Term     { return new(*t) }
func (t *LevelMax) clone() Term { return new(*t) }
func (t *Pi) clone() Term       { return new(*t) }
func (t *Lam) clone() Term      { return new(*t) }
func (t *Num) clone() Term      { return new(*t) }
func (t *Proj) clone() Term     { return new(*t) }
func (t *Let) clone() Term      { return new(*t) }
func (t *Ann) clone() Term      { return new(*t) }
func (t *Fix) clone() Term      { return new(*t) }
func (t *App) clone() Term      { return &App{t.Fun, slices.Clone(t.Args), t.Pos} }
func (t *Con) clone() Term      { return &Con{t.Con, slices.Clone(t.Fields)} }
func (t *Hole) clone() Term     { return &Hole{t.Meta, t.Skip, slices.Clone(t.Args)} }
func (t *Elim) clone() Term {
	return &Elim{t.Scrut, t.Data, t.Width, t.Plain, slices.Clone(t.Branches), t.Owner}
}
