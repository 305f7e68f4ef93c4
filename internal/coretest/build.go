package coretest

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"delc/internal/core"
)

// Names holds the declarations that forms may mention. A later one hides an earlier one.
type Names struct {
	Globals map[string]*core.Global
	cons    map[string]*core.Constructor
}

// NewNames returns the built-in names, and undef.
func NewNames() *Names {
	return &Names{
		Globals: map[string]*core.Global{"Nat": core.Nat, "=": core.Eq, "Level": core.LevelType,
			"undef": {Name: "undef", Kind: core.Undef}},
		cons: map[string]*core.Constructor{"refl": core.Eq.Cons[0], "Nat.zero": core.Nat.Cons[0]},
	}
}

// Group builds a declaration, or those of a mutual, and names them.
//
//	(def NAME TYPE BODY)   also rec, theorem, and (axiom NAME TYPE)
//	(fast OP USES (rec …))
//	(data NAME PARAMS TYPE (CONSTRUCTOR TYPE) …)   also record
func (n *Names) Group(f Form) []*core.Global {
	forms := []Form{f}
	if f.Head() == "mutual" {
		forms = f.Items[1:]
	}
	group := make([]*core.Global, len(forms))
	for i, f := range forms {
		group[i] = &core.Global{Module: &core.Module{Name: "Test"}, Mutual: len(forms) > 1, Height: len(n.Globals)}
		if f.Head() == "fast" {
			op := slices.Index([]string{"none", "add", "mul", "pow", "cancel", "lift", "quot", "rem"}, f.Items[1].Atom)
			group[i].Fast = core.Fast{Op: core.Op(op), Uses: n.Globals[f.Items[2].Atom]}
			forms[i] = f.Items[3]
		}
		n.declare(group[i], forms[i])
	}
	for i, f := range forms {
		n.define(group[i], f.Items[2:])
	}
	return group
}

func (n *Names) declare(g *core.Global, f Form) {
	g.Name = f.Items[1].Atom
	n.Globals[g.Name] = g
	switch f.Head() {
	case "def":
	case "rec":
		g.Rec = true
	case "theorem":
		g.Kind, g.Rec = core.Theorem, true
	case "axiom":
		g.Kind = core.Axiom
	case "data", "record":
		g.Kind, g.Record = core.Datatype, f.Head() == "record"
		for tag, con := range f.Items[4:] {
			g.Cons = append(g.Cons, &core.Constructor{Data: g, Name: con.Head(), Tag: tag})
			n.cons[con.Head()] = g.Cons[tag]
		}
	default:
		panic(fmt.Sprintf("coretest: line %d: no declaration", f.Line))
	}
}

func (n *Names) define(g *core.Global, parts []Form) {
	if g.Kind != core.Datatype {
		if g.Type = n.Term(parts[0]); len(parts) > 1 {
			g.Body = n.Term(parts[1])
			g.Arity = core.Lambdas(g.Body)
		}
		return
	}
	g.Params, g.Type = number(parts[0]), n.Term(parts[1])
	names := binders(g.Type)
	g.Indices = len(names) - g.Params
	for tag, con := range g.Cons {
		con.Type = n.Term(parts[2+tag].Items[1], names[:g.Params]...)
		con.Fields = len(binders(con.Type))
	}
}

func binders(t core.Term) (names []string) {
	for pi, ok := t.(*core.Pi); ok; pi, ok = pi.Cod.(*core.Pi) {
		names = append(names, pi.Name)
	}
	return names
}

func number(f Form) int {
	i, err := strconv.Atoi(f.Atom)
	if err != nil {
		panic(fmt.Sprintf("coretest: line %d: %v", f.Line, err))
	}
	return i
}

func natural(atom string) (core.Natural, bool) {
	i, ok := new(big.Int).SetString(atom, 0)
	if !ok {
		return core.Natural{}, false
	}
	return core.FromBig(i), true
}

// Term builds a term under the given variables, the last one innermost.
func (n *Names) Term(f Form, vars ...string) core.Term {
	if f.Bracket == 0 {
		return n.atom(f, vars)
	}
	vars = slices.Clip(vars)
	args := f.Items[1:]
	part := func(i int, bound ...string) core.Term { return n.Term(args[i], append(vars, bound...)...) }
	switch f.Head() {
	case "Set":
		return &core.Sort{Level: part(0)}
	case "lmax":
		return &core.LevelMax{A: part(0), B: part(1)}
	case "suc": // (suc T) or (suc N T)
		if count, ok := natural(args[0].Atom); ok && len(args) == 2 {
			return &core.Num{N: count, Base: part(1)}
		}
		return &core.Num{N: core.Small(1), Base: part(0)}
	case "->":
		return n.pi(args, vars)
	case `\`:
		names := atoms(args[:len(args)-1])
		t := part(len(names), names...)
		for _, name := range slices.Backward(names) {
			t = &core.Lam{Name: name, Body: t}
		}
		return t
	case ".":
		return &core.Proj{Of: part(0), Con: n.cons[args[1].Atom], Field: number(args[2])}
	case "let":
		return &core.Let{Name: args[0].Atom, Type: part(1), Value: part(2), Body: part(3, args[0].Atom)}
	case ":":
		return &core.Ann{Term: part(0), Type: part(1)}
	case "fix":
		return &core.Fix{Name: args[0].Atom, Body: part(1, args[0].Atom)}
	case "elim", "plain":
		return n.elim(f.Head() == "plain", args, vars)
	}
	var terms []core.Term
	for i := range args {
		terms = append(terms, part(i))
	}
	fun := n.Term(f.Items[0], vars...)
	if con, ok := fun.(*core.Con); ok && f.Head() != "" {
		return &core.Con{Con: con.Con, Fields: terms}
	}
	return &core.App{Fun: fun, Args: terms}
}

func (n *Names) atom(f Form, vars []string) core.Term {
	switch f.Atom {
	case "_":
		return nil
	case "?":
		return &core.Hole{}
	case "Set":
		return &core.Sort{Level: &core.Num{}}
	}
	for i, name := range slices.Backward(vars) {
		if name == f.Atom {
			return core.Index(len(vars) - 1 - i)
		}
	}
	if index, ok := strings.CutPrefix(f.Atom, "#"); ok {
		return core.Index(number(Form{Atom: index}))
	}
	if g := n.Globals[f.Atom]; g != nil {
		return g
	}
	if con := n.cons[f.Atom]; con != nil {
		return &core.Con{Con: con}
	}
	if value, ok := natural(f.Atom); ok {
		return &core.Num{N: value}
	}
	panic(fmt.Sprintf("coretest: line %d: %s is not in scope", f.Line, f.Atom))
}

func atoms(forms []Form) (names []string) {
	for _, f := range forms {
		names = append(names, f.Atom)
	}
	return names
}

// pi builds (-> A [x y B] {z C} D).
func (n *Names) pi(parts []Form, vars []string) core.Term {
	first := parts[0]
	if len(parts) == 1 {
		return n.Term(first, vars...)
	}
	pi := &core.Pi{Implicit: first.Bracket == '{'}
	dom, rest := first, parts[1:]
	if first.Bracket == '[' || pi.Implicit {
		pi.Name, dom = first.Items[0].Atom, first.Items[len(first.Items)-1]
		if first.Items = first.Items[1:]; len(first.Items) > 1 {
			rest = slices.Concat([]Form{first}, rest)
		}
	}
	pi.Dom, pi.Cod = n.Term(dom, vars...), n.pi(rest, append(slices.Clip(vars), pi.Name))
	return pi
}

// elim builds (elim T DATATYPE [FIELD … BODY] …). A number in place of the datatype is a width on Nat.
func (n *Names) elim(plain bool, parts []Form, vars []string) core.Term {
	e := &core.Elim{Scrut: n.Term(parts[0], vars...), Data: n.Globals[parts[1].Atom], Plain: plain}
	if width, ok := natural(parts[1].Atom); ok {
		e.Data, e.Width = core.Nat, width
	} else if e.Data == core.Nat {
		e.Width = core.Small(1)
	}
	for _, f := range parts[2:] {
		var b core.Branch
		if last := len(f.Items) - 1; f.Bracket == '[' {
			b.Names = atoms(f.Items[:last])
			b.Body = n.Term(f.Items[last], slices.Concat(vars, b.Names)...)
		}
		e.Branches = append(e.Branches, b)
	}
	return e
}
