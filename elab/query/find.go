package query

import (
	"fmt"
	"slices"
	"strings"

	"delc/elab/internal/meta"
	"delc/elab/internal/meta/trial"
	"delc/elab/internal/resolve"
	"delc/elab/internal/term"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// The bounds, in steps, of looking through one type, and of comparing two places of a pattern's variable.
const (
	findSteps = 1_000_000
	sameSteps = 200
)

// Wanted is what a declaration must have to be found: all of it.
type Wanted struct {
	// Words are each a part of its name, or the name of something in its type.
	Words []string
	// Patterns each match a part of its type, as that is written. A name in one stands for all its meanings,
	// _ for anything, and ?x or a variable for the same thing wherever it recurs.
	Patterns   []syntax.Expr
	IsVariable func(name string) bool
}

// Find returns those of the symbols that have what is wanted, with names read in s. First come those
// that a word names, or whose conclusion a pattern matches whole.
func Find(s *scope.Scope, symbols []*scope.Symbol, w Wanted) (found []*scope.Symbol, ds []diag.Diagnostic) {
	e := asker{term.New(s)}
	f := &finder{asker: e, try: trial.On(e.State), isVariable: w.IsVariable, variables: map[string]*core.Var{}}
	decls := []syntax.Decl{&syntax.Def{}}
	e.Begin(decls, false)
	var others []*scope.Symbol
	e.Guarded(decls, func() {
		var shapes []*shape
		for _, x := range w.Patterns {
			shapes = append(shapes, f.compile(x))
		}
		if e.Failed {
			return
		}
		meanings := make([][]scope.Target, len(w.Words))
		for i, word := range w.Words {
			meanings[i] = Meanings(s, word)
		}
		for _, sym := range symbols {
			if sym.Ready(); sym.Global == nil || sym.Con == 0 && sym.Global.Type == nil {
				continue
			}
			e.M.Begin()
			switch has, exactly := f.examine(sym, w.Words, meanings, shapes); {
			case has && exactly:
				found = append(found, sym)
			case has:
				others = append(others, sym)
			}
		}
	})
	return append(found, others...), e.Diagnostics
}

// Meanings returns all that a name, perhaps qualified by a module or a type, may mean in s.
func Meanings(s *scope.Scope, name string) (targets []scope.Target) {
	switch name {
	case "=":
		return []scope.Target{{Global: core.Eq}}
	case "0":
		return []scope.Target{{Global: core.Nat, Con: core.Nat.Cons[0]}}
	}
	symbols := s.Lookup(name)
	if dot := strings.LastIndexByte(name, '.'); dot > 0 && len(symbols) == 0 {
		symbols = slices.DeleteFunc(s.Members(name[:dot]), func(sym *scope.Symbol) bool { return sym.Name != name[dot+1:] })
	}
	for _, sym := range symbols {
		if sym.Global != nil {
			targets = append(targets, sym.Target())
		}
	}
	return targets
}

// shape is a pattern whose names have been looked up. At most one of its heads is set; with none, it is _.
type shape struct {
	targets  []scope.Target
	variable *core.Var
	numeral  *core.Natural
	arrow    bool // from args[0] to args[1]
	universe bool

	args []*shape // the explicit ones
}

type finder struct {
	asker
	try        trial.Trial
	isVariable func(string) bool
	variables  map[string]*core.Var
}

func (f *finder) examine(sym *scope.Symbol, words []string, meanings [][]scope.Target, shapes []*shape) (has, exactly bool) {
	typ := f.FullType(sym.Target())
	var mentioned map[scope.Target]bool
	for i, word := range words {
		if slices.Contains(meanings[i], sym.Target()) {
			exactly = true
		} else if !strings.Contains(strings.ToLower(sym.Name), strings.ToLower(word)) || !syntax.IsName("x"+word) {
			if mentioned == nil {
				mentioned = targetsIn(typ)
			}
			if !slices.ContainsFunc(meanings[i], func(t scope.Target) bool {
				t.Method = false
				return mentioned[t]
			}) {
				return false, false
			}
		}
	}
	f.M.Within(findSteps, func() {
		v := f.M.Eval(typ, nil)
		has = !slices.ContainsFunc(shapes, func(p *shape) bool { return !f.occurs(p, v) })
		exactly = exactly || has && slices.ContainsFunc(shapes, func(p *shape) bool { return f.concludes(p, v) })
	})
	return has, exactly
}

func (f *finder) compile(x syntax.Expr) *shape {
	switch x := resolve.Unparen(x).(type) {
	case *syntax.Wild:
		return &shape{}
	case *syntax.Goal:
		return f.variable("?" + x.Name)
	case *syntax.Name, *syntax.Dot:
		if path := resolve.Path(x); path != nil {
			return f.named(resolve.Joined(path), x.Span())
		}
	case *syntax.Number:
		return &shape{numeral: new(resolve.Natural(x))}
	case *syntax.Set:
		return &shape{universe: true}
	case *syntax.Ops:
		for _, op := range x.Ops { // modules that never meet may disagree, and then any one will do
			if fixity, agreed := f.Scope.Fixity(op.Name); !agreed {
				f.Scope.Fixities[op.Name] = fixity
				defer delete(f.Scope.Fixities, op.Name)
			}
		}
		if grouped := f.Regroup(x); grouped != nil && !f.Failed {
			return f.compile(grouped)
		}
		return &shape{}
	case *syntax.Prefix:
		return f.applied(f.named(x.Op.Name, x.Op.Span()), x.X)
	case *syntax.Arrow:
		return f.applied(&shape{arrow: true}, x.From, x.To)
	case *syntax.List:
		if len(x.Elems) == 0 {
			return f.named("[]", x.Span())
		}
		return f.applied(f.named("::", x.Span()), x.Elems[0], resolve.Tail(x))
	case *syntax.App:
		if head := f.compile(x.Fun); !head.arrow && !slices.ContainsFunc(x.Args, func(a syntax.Arg) bool { return a.Implicit }) {
			for _, arg := range x.Args {
				f.applied(head, arg.X)
			}
			return head
		}
	}
	f.Errorf(diag.Syntax, x.Span(), "a search cannot match this",
		diag.Hint("a pattern is made of names, operators, `->`, numerals, lists, `_` and variables such as `n` or `?x`")...)
	return &shape{}
}

func (f *finder) applied(head *shape, args ...syntax.Expr) *shape {
	for _, arg := range args {
		head.args = append(head.args, f.compile(arg))
	}
	return head
}

func (f *finder) variable(name string) *shape {
	if name != "?" && f.variables[name] == nil {
		f.variables[name] = meta.Wildcard(nil)
	}
	return &shape{variable: f.variables[name]}
}

func (f *finder) named(name string, at diag.Span) *shape {
	if f.isVariable(name) {
		return f.variable(name)
	}
	targets := Meanings(f.Scope, name)
	if targets == nil {
		d := diag.Diagnostic{Code: diag.Scope, Span: at, Message: fmt.Sprintf("nothing is named `%s`", name),
			Notes: diag.Hint("a variable of a pattern is one letter, or starts with `?`")}
		if near := diag.Nearest(name, f.Scope.Names()); near != "" {
			d.Notes = diag.Hint("did you mean `%s`?", near)
		}
		f.Report(d)
	}
	return &shape{targets: targets}
}

func (f *finder) matchesAfresh(p *shape, v core.Value) bool {
	return f.try.Undoing(func() bool { return f.matches(p, v) })
}

// occurs reports whether p matches v or a part of it.
func (f *finder) occurs(p *shape, v core.Value) bool {
	f.M.Tick()
	return f.matchesAfresh(p, v) || !f.Parts(f.M.Peel(v), func(part core.Value) bool { return !f.occurs(p, part) })
}

// concludes reports whether p matches the type v after some of its arguments.
func (f *finder) concludes(p *shape, v core.Value) bool {
	if f.matchesAfresh(p, v) {
		return true
	}
	pi, ok := f.M.Peel(v).(*core.PiVal)
	return ok && f.concludes(p, f.M.Under(pi.Pi.Cod, pi.Env, core.Fresh("")))
}

// matches unfolds nothing, but to compare two places of one variable.
func (f *finder) matches(p *shape, v core.Value) bool {
	m := f.M
	v = m.Peel(v)
	all := func(args []core.Value) bool { return slices.EqualFunc(p.args, args, f.matches) }
	switch {
	case p.universe:
		_, ok := v.(*core.SortVal)
		return ok
	case p.arrow:
		pi, ok := v.(*core.PiVal)
		if !ok {
			return false
		}
		rest := m.Under(pi.Pi.Cod, pi.Env, core.Fresh(""))
		return !pi.Pi.Implicit && all([]core.Value{m.Eval(pi.Pi.Dom, pi.Env), f.withoutImplicits(rest)})
	case p.numeral != nil:
		n, ok := v.(*core.NumVal)
		if !ok { // at another type than Nat
			head, args := f.written(v)
			return head.Global != nil && strings.HasSuffix("."+head.Name(), ".from_nat") && len(args) > 0 && f.matches(p, args[len(args)-1])
		}
		return n.Base == nil && n.N.Cmp(*p.numeral) == 0
	case p.targets != nil:
		head, args := f.written(v)
		if head.Field > 0 && !slices.Contains(p.targets, head) { // by its bare name, a class's field takes its record unseen
			head.Method, args = true, args[1:]
		}
		return slices.Contains(p.targets, head) && len(args) >= len(p.args) && all(args[:len(p.args)])
	case len(p.args) > 0: // anything, applied to the last arguments
		head, args := core.Spine(v)
		first := len(args) - len(p.args)
		return first >= 0 && f.matches(&shape{variable: p.variable}, core.Apply(head, args[:first:first]...)) && all(args[first:])
	}
	return p.variable == nil || f.try.Unify(p.variable, v, sameSteps)
}

func (f *finder) withoutImplicits(v core.Value) core.Value {
	if pi, ok := f.M.Peel(v).(*core.PiVal); ok && pi.Pi.Implicit {
		return f.withoutImplicits(f.M.Under(pi.Pi.Cod, pi.Env, core.Fresh("")))
	}
	return v
}

// written takes a peeled value apart as the source would write it: into a name and its explicit arguments.
func (f *finder) written(v core.Value) (head scope.Target, explicit []core.Value) {
	fun, args := core.Spine(v)
	var typ core.Term
	switch x := f.M.Peel(fun).(type) {
	case *core.Global:
		if head, typ = (scope.Target{Global: x}), x.Type; x == core.Eq { // its level and type are never written
			return head, args[min(len(args), x.Params+x.Indices-2):]
		}
	case *core.ConVal:
		head, typ, args = scope.Target{Global: x.Con.Data, Con: x.Con}, x.Con.Type, x.Fields
	case *core.Field:
		head, args = scope.Target{Global: x.Con.Data, Con: x.Con, Field: x.Field + 1}, append([]core.Value{x.Of}, args...)
	case *core.NumVal:
		if x.N.IsZero() {
			return scope.Target{Global: core.Nat, Con: core.Nat.Cons[0]}, nil
		}
		return scope.Target{Global: core.Nat, Con: core.Nat.Cons[1]}, []core.Value{f.M.Less(x, core.Small(1))}
	}
	for _, arg := range args {
		pi, known := typ.(*core.Pi)
		if known {
			typ = pi.Cod
		}
		if !known || !pi.Implicit {
			explicit = append(explicit, arg)
		}
	}
	return head, explicit
}
