package core

// Kind tells the forms of Global apart.
type Kind uint8

// The kinds of Global.
const (
	// Definition unfolds.
	Definition Kind = iota
	// Theorem unfolds only when a program is run.
	Theorem
	// Axiom has a type and no body.
	Axiom
	// Undef is one admitted term. It has no Type: its first argument is its type.
	Undef
	// Datatype has constructors.
	Datatype
	// Failed is a declaration whose type is sound and whose body is not. It counts as an axiom.
	Failed
)

// Module names a module. The built-in names belong to the zero Module.
type Module struct{ Package, Name string }

// Global is a top-level declaration. Its identity is its address, never its name.
// Nothing in it is believed until the kernel has set Seal.
type Global struct {
	Module *Module
	Name   string
	Kind   Kind
	Type   Term

	// A Definition or a Theorem.
	Body   Term
	Arity  int  // the number of Lams at the head of Body
	Rec    bool // Body may mention the Global's own group
	Mutual bool // the group has other members
	Height int  // of two calls, the higher is unfolded first; any value is sound
	Fast   Fast

	// A Datatype. Type is a chain of Params+Indices Pis that ends in a Sort.
	Params, Indices int
	Cons            []*Constructor
	Record          bool

	// Seal is the kernel's mark of acceptance, of a type that only the kernel can make.
	Seal any
}

// Constructor is a constructor of a Datatype. Type is in the context of the parameters:
// a chain of Fields Pis that ends in Data applied to the parameters and then to indices.
// The names of the Pis are a record's field names.
type Constructor struct {
	Data   *Global
	Name   string
	Tag    int // its position in Data.Cons
	Fields int
	Type   Term
}

// The built-in names. They are never changed after initialisation.
var (
	// LevelType is Level. It is no term of any type: it only stands as the domain of a Pi.
	LevelType = &Global{Module: &Module{}, Name: "Level", Kind: Datatype}
	// Nat has the constructors zero and suc, whose terms are Nums.
	Nat = builtinNat()
	// Eq is equality, with the parameters A and x and the index y. Its level is that of A.
	Eq = builtinEq()
)

func builtinNat() *Global {
	nat := &Global{Module: &Module{}, Name: "Nat", Kind: Datatype, Type: &Sort{Level: &Num{}}}
	nat.Cons = []*Constructor{
		{Data: nat, Name: "zero", Type: nat},
		{Data: nat, Name: "suc", Tag: 1, Fields: 1, Type: &Pi{Name: "n", Dom: nat, Cod: nat}},
	}
	return nat
}

func builtinEq() *Global {
	eq := &Global{Module: &Module{}, Name: "=", Kind: Datatype, Params: 2, Indices: 1}
	result := &App{Fun: eq, Args: []Term{Index(1), Index(0), Index(0)}}
	eq.Cons = []*Constructor{{Data: eq, Name: "refl", Type: result}}
	return eq
}

// Op is an arithmetic operation that runs on big integers.
type Op uint8

// Fast claims that a definition satisfies the defining equations of Op.
// The kernel checks the claim. Uses is the addition of a Mul, or the multiplication of a Pow.
type Fast struct {
	Op   Op
	Uses *Global
}
