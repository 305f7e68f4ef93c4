// Package syntax decodes, lexes and parses DeL into a tree that keeps spans and comments.
// It is not a supported interface.
package syntax

import (
	"math/big"

	"delc/internal/diag"
)

// Loc is the place of a node.
type Loc diag.Span

// Span returns the place of the node.
func (l Loc) Span() diag.Span { return diag.Span(l) }

// Ident is a name, an operator without its brackets, "[]" or "_", in NFC.
// The zero Ident means that none was written.
type Ident struct {
	Loc
	Name string
}

// File is one parsed module.
type File struct {
	Imports  []*Import
	Decls    []Decl
	Comments []diag.Span // every comment, in order
}

// Import is one import line.
type Import struct {
	Loc
	Public bool
	Module Ident // dotted, as in "Data.Tree"
	As     Ident
	Selection
}

// Selection is the list that may follow an import.
type Selection struct {
	Only   bool    // Names lists what is imported unqualified
	Hiding bool    // Names lists what is not
	Names  []Ident // empty unless Only or Hiding
	// Renames is nil unless the list has an "as". Then it has, for each of Names, the new name or the zero Ident.
	Renames []Ident
}

// Open is "import r (a, b)", for a record r. Record is a *Name, or a *Dot of names.
type Open struct {
	Loc
	Record Expr
	Selection
}

// Decl is a top-level declaration.
type Decl interface {
	Span() diag.Span
	decl()
}

// Header is what every named declaration has.
type Header struct {
	Loc
	Name    Ident
	Doc     string // the /// lines before it, without their markers
	Private bool
	Params  []Binder
}

// The marks, as they are named in the tree.
const (
	SimpMark  = "simp"
	TransMark = "trans"
)

// DefKind tells the forms of Def apart.
type DefKind uint8

// The keywords that open a Def.
const (
	LetDef DefKind = iota
	TheoremDef
	AxiomDef
)

// The declarations.
type (
	// Def is a let, theorem or axiom. Type is nil if none was written; an axiom has no Body.
	// If only the body fails to parse, it is a *Bad, so that the type still serves.
	Def struct {
		Header
		Kind DefKind
		Rec  bool
		// Instance is set if "instance" stands in place of "let".
		Instance bool
		Type     Expr
		Body     Expr
		// Marks are named without their "@", which their places include.
		Marks []Ident
	}
	// Data is a datatype. Type holds its indices and its sort.
	Data struct {
		Header
		Type         Expr
		Constructors []Member
	}
	// Record is a record type.
	Record struct {
		Header
		Type        Expr
		Constructor Ident
		Fields      []Member
		// Class is set if "class" stands in place of "record".
		Class bool
	}
	// Mutual is a group of *Def, or of *Data and *Record; never mixed, nested or empty.
	Mutual struct {
		Loc
		Decls []Decl
		// Private is set by "private mutual", and then it is set in each member too.
		Private bool
	}
	// Fixity declares the level, from 1 to 100, and the associativity of operators.
	Fixity struct {
		Loc
		Assoc Assoc
		Level int
		Ops   []Ident
		// Private records that "private" was written.
		Private bool
	}
	// Variables is "variable binders", which lasts to the end of its file or block.
	Variables struct {
		Loc
		Binders []Binder
	}
	// Block is "variable binders in { Opens Decls }". Decls may be of any kind.
	Block struct {
		Loc
		Binders []Binder
		Opens   []*Open
		Decls   []Decl
		// Private is set by "private variable", and then it is set in each member too.
		Private bool
	}
	// MarkList is "@simp [a, M.b]". Each of Names is a *Name, or a *Dot of names.
	MarkList struct {
		Loc
		Mark  Ident
		Names []Expr
	}
	// BadDecl is text that did not parse. Names holds what it seems to declare,
	// constructors included, so that their uses cause no further error.
	BadDecl struct {
		Loc
		Names []Ident
	}
)

// Assoc is the associativity of an operator.
type Assoc uint8

// infixl, infixr and infix.
const (
	Left Assoc = iota
	Right
	NonAssoc
)

// Member is a constructor or a field.
type Member struct {
	Name Ident
	Doc  string
	Type Expr
	// Shared is set in all but the first of "a b c : T". They have the same node as their Type.
	Shared bool
}

// Binder is x, (x y : A), {x y : A} or {x y}. Type is nil if none was written.
type Binder struct {
	Loc
	Names    []Ident
	Implicit bool
	Type     Expr
	// Form is nil, but for the two binders that only a function or a quantifier may have.
	Form *BinderForm
}

// BinderForm has one of its fields set. Its binder has one name.
type BinderForm struct {
	Label   Ident // the n of {n := x}
	Pattern Expr  // the tuple of (a, b) or ((a, b) : A); the binder's name is then "_"
}

// Expr is a term or a pattern. A pattern uses only Name, Dot, App, Ops, Prefix, Number,
// List, Tuple, Paren and Wild.
type Expr interface {
	Span() diag.Span
	expr()
}

// Arg is a, {a} or {n := a}.
type Arg struct {
	Implicit bool
	Name     Ident
	X        Expr
}

// Branch is one branch of an elim. Its number of patterns is not checked here.
type Branch struct {
	Loc
	Patterns []Expr
	Body     Expr
}

// FieldValue is x := a in a record literal.
type FieldValue struct {
	Name Ident
	X    Expr
}

// Step is "Rel To by Proof" in a calc. Rel is as the operators of Ops. Proof is nil if there is no "by",
// and is a term even where it may mean a solver: see AsSolver.
type Step struct {
	Rel       Ident
	To, Proof Expr
}

// The terms.
type (
	// Name is x, or an operator in brackets such as (+).
	Name Ident
	// Dot is X.Name: a field, or a part of a qualified name. Name may be an operator or "[]".
	Dot struct {
		Loc
		X    Expr
		Name Ident
	}
	// Set is a universe. Level is nil for plain Set.
	Set struct {
		Loc
		Level Expr
	}
	// Pi is binders -> Body.
	Pi struct {
		Loc
		Binders []Binder
		Body    Expr
	}
	// Arrow is From -> To.
	Arrow struct {
		Loc
		From, To Expr
	}
	// Lambda is \binders. Body.
	Lambda struct {
		Loc
		Binders []Binder
		Body    Expr
	}
	// Fix is fix Name binders. Body.
	Fix struct {
		Loc
		Name    Ident
		Binders []Binder
		Body    Expr
	}
	// App is Fun applied to one argument or more.
	App struct {
		Loc
		Fun  Expr
		Args []Arg
	}
	// Ops is a flat chain of operands with an operator, or "=", between each two.
	// It is left to the elaborator to group, because fixities are imported.
	// A qualified operator has a dotted name, such as "M.+": see OperatorTerm.
	Ops struct {
		Loc
		Operands []Expr
		Ops      []Ident
	}
	// Neg is -X, where X is an application or an atom.
	Neg struct {
		Loc
		X Expr
	}
	// Prefix is Op X, where X is one operand. In a chain, Op takes all that binds tighter than it does,
	// so grouping may give it more than X.
	Prefix struct {
		Loc
		Op Ident
		X  Expr
	}
	// Quantifier is Op binders. Body, as in ∃ x y. P. Its binders are explicit.
	Quantifier struct {
		Loc
		Op      Ident
		Binders []Binder
		Body    Expr
	}
	// Ann is X : Type.
	Ann struct {
		Loc
		X, Type Expr
		// Trailing is set if it is the whole body of a function, a fix or a rewrite, without brackets.
		Trailing bool
	}
	// Paren is (X).
	Paren struct {
		Loc
		X Expr
	}
	// Elim is case analysis. With and MoreWith name the equations of "elim t, u with h, k",
	// of which there are no more than terms.
	Elim struct {
		Loc
		Scrutinees []Expr
		With       Ident
		MoreWith   []Ident
		Branches   []Branch
	}
	// ElimFunc is elim { Branches }: a function that matches its arguments.
	ElimFunc struct {
		Loc
		Branches []Branch
	}
	// OpenIn is import r in Body.
	OpenIn struct {
		Loc
		Open *Open
		Body Expr
	}
	// By is "by Solver On [Given]", as in "by induction xs [p, q]". Each of On is a *Name or a *Dot.
	By struct {
		Loc
		Solver Ident
		On     []Expr
		Given  []Expr
	}
	// If is if Cond then Then else Else.
	If struct {
		Loc
		Cond, Then, Else Expr
	}
	// Let is a local definition. Type is nil if none was written.
	Let struct {
		Loc
		Rec               bool
		Name              Ident
		Params            []Binder
		Type, Value, Body Expr
	}
	// LetPattern is let (a, b) := Value in Body.
	LetPattern struct {
		Loc
		Pattern, Value, Body Expr
	}
	// List is [] or [a, b].
	List struct {
		Loc
		Elems []Expr
	}
	// Replicate is [Elem; Count].
	Replicate struct {
		Loc
		Elem, Count Expr
	}
	// Tuple is (a, b, c), of two elements or more.
	Tuple struct {
		Loc
		Elems []Expr
	}
	// RecordLit is record { x := a ; y := b }, or record Base { x := a } if Base is not nil.
	RecordLit struct {
		Loc
		Base   Expr
		Fields []FieldValue
	}
	// Rewrite is rewrite Proof, More with With in Body.
	Rewrite struct {
		Loc
		Proof Expr
		More  []Expr
		With  []Ident
		Body  Expr
	}
	// Calc is calc From { steps }, of one step or more.
	Calc struct {
		Loc
		From  Expr
		Steps []Step
	}
	// Number is a numeral: Big if that is not nil, which is so exactly from 2^63 up; else Small.
	Number struct {
		Loc
		Small uint64
		Big   *big.Int
	}
	// Decimal is Num/Den, where Den is a power of ten: 3.14 is 314/100, and 1.5e3 is 1500/1.
	Decimal struct {
		Loc
		Num, Den *big.Int
	}
	// String is a string literal, with its escapes resolved.
	String struct {
		Loc
		Value string
	}
	// Wild is _.
	Wild struct{ Loc }
	// Goal is ? or ?Name.
	Goal struct {
		Loc
		Name string
	}
	// Undef is undef.
	Undef struct{ Loc }
	// Bad is a body that did not parse; the error is already reported.
	Bad struct{ Loc }
)

func (*Def) decl()       {}
func (*Data) decl()      {}
func (*Record) decl()    {}
func (*Mutual) decl()    {}
func (*Fixity) decl()    {}
func (*BadDecl) decl()   {}
func (*Variables) decl() {}
func (*Block) decl()     {}
func (*MarkList) decl()  {}

func (*Name) expr()       {}
func (*Dot) expr()        {}
func (*Set) expr()        {}
func (*Pi) expr()         {}
func (*Arrow) expr()      {}
func (*Lambda) expr()     {}
func (*Fix) expr()        {}
func (*App) expr()        {}
func (*Ops) expr()        {}
func (*Neg) expr()        {}
func (*Prefix) expr()     {}
func (*Quantifier) expr() {}
func (*ElimFunc) expr()   {}
func (*OpenIn) expr()     {}
func (*By) expr()         {}
func (*Ann) expr()        {}
func (*Paren) expr()      {}
func (*Elim) expr()       {}
func (*If) expr()         {}
func (*Let) expr()        {}
func (*LetPattern) expr() {}
func (*List) expr()       {}
func (*Replicate) expr()  {}
func (*Tuple) expr()      {}
func (*RecordLit) expr()  {}
func (*Rewrite) expr()    {}
func (*Calc) expr()       {}
func (*Number) expr()     {}
func (*Decimal) expr()    {}
func (*String) expr()     {}
func (*Wild) expr()       {}
func (*Goal) expr()       {}
func (*Undef) expr()      {}
func (*Bad) expr()        {}
