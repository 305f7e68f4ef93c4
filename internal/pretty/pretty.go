// Package pretty prints values as DeL source.
package pretty

import (
	"slices"
	"strconv"
	"strings"

	"delc/internal/core"
	"delc/internal/syntax"
)

// Names is what the printer needs to know of the scope it prints in.
type Names interface {
	// Global returns a name for g, in full if qualified is set.
	Global(g *core.Global, qualified bool) string
	// Constructor returns a name for con, with its datatype if qualified is set.
	Constructor(con *core.Constructor, qualified bool) string
	// Fixity returns how an operator groups.
	Fixity(op string) (syntax.Assoc, int)
	// Declared reports whether a top-level name is in scope.
	Declared(name string) bool
	// Method returns the top-level name of a field of a class, or "" if it has none in scope.
	Method(con *core.Constructor, field int) string
	// Unseen returns how many arguments g takes from the blocks around what is printed.
	Unseen(g *core.Global) int
}

// Style says how much is printed.
type Style struct {
	Normal    bool // compute everything, rather than leave calls as they were written
	Explicit  bool // show what elaboration might not infer again
	Qualified bool // write every name in full
	Limit     int  // if not 0, the bytes after which the rest is cut short
}

// Printer prints the values of one context.
type Printer struct {
	Style
	// Omitted is set once something is left out that only Explicit is sure to recover.
	Omitted bool
	// TypeOf, if set, returns the type of a stuck elim or a fix, or nil.
	TypeOf func(core.Value) core.Value
	// Pending, if set, returns the numeral that an unsolved metavariable stands for, if there is one.
	Pending func(*core.Var) (core.Natural, bool)
	// KeepFolded, if set, picks the calls that Normal is to leave as they are written.
	KeepFolded func(written, forced core.Value) bool
	// Unfold, if set, picks the definitions whose calls are shown by what they compute to, where they do.
	Unfold func(*core.Global) bool
	// Instances, if set, lets the instances that go without saying be left out.
	Instances Instances
	// Imported, if set, returns the name that an import of a record gives to a field, or "".
	Imported func(*core.Field) string

	m     *core.Machine
	names Names
	out   []byte
	vars  map[*core.Var]string
	taken map[string]bool
	last  map[string]int // the last suffix given to each name

	want            core.Value // the type of the next value; see typed
	typing, untyped bool       // types are passed down; they were needed

	instances []*core.Var // the variables of a class's type that the printer has bound
	unfolded  int         // for Unfold
	invented  map[*core.Var]bool
	mentioned map[*core.Pi]bool // see survey

	inOpenList *core.ConVal // a cell known not to end in [], so that finding so takes linear time
}

const mostUnfolded = 1000

// New returns a printer with no variables.
func New(m *core.Machine, names Names, style Style) *Printer {
	return &Printer{Style: style, m: m, names: names,
		vars: map[*core.Var]string{}, taken: map[string]bool{}, last: map[string]int{}, invented: map[*core.Var]bool{}}
}

// Name has x printed as name, unless it already has a name.
func (p *Printer) Name(x *core.Var, name string) {
	if p.taken[name] = true; p.vars[x] == "" {
		p.vars[x] = name
	}
}

// NameOf returns the name of x. One without a name gets one that nothing else in scope has.
func (p *Printer) NameOf(x *core.Var) string {
	if p.vars[x] == "" {
		base := x.Name
		if base == "" || base == "_" || syntax.IsOperator(base) {
			base = "x"
		}
		name := base
		for n := p.last[base]; p.taken[name] || p.names.Declared(name); {
			n++
			p.last[base], name = n, base+"'"
			if n > 1 {
				name = base + strconv.Itoa(n)
			}
		}
		p.Name(x, name)
		p.invented[x] = true
	}
	return p.vars[x]
}

// Invented reports whether x has been printed under a name that Name did not give it.
func (p *Printer) Invented(x *core.Var) bool { return p.invented[x] }

// unbind frees the names of variables that have gone out of scope.
func (p *Printer) unbind(vars ...core.Value) {
	for _, v := range vars {
		x := v.(*core.Var)
		delete(p.taken, p.vars[x])
		delete(p.vars, x)
		delete(p.invented, x)
		delete(p.last, x.Name)
		p.instances = slices.DeleteFunc(p.instances, func(other *core.Var) bool { return other == x })
	}
}

// The precedences, between which lie the levels of operators.
const (
	loosest     = 0
	operand     = 1
	equality    = 40
	application = 101
	atom        = 102
)

// Print returns v as source.
func (p *Printer) Print(v core.Value) string { return p.PrintAt(v, nil) }

// PrintAt returns v, whose type is typ if that is not nil, as source.
func (p *Printer) PrintAt(v, typ core.Value) string {
	p.out, p.typing, p.untyped = p.out[:0], false, false
	if p.value(v, loosest); p.untyped {
		p.out, p.typing = p.out[:0], true
		p.typed(v, typ, loosest)
	}
	return string(p.out)
}

func (p *Printer) write(parts ...string) {
	for _, s := range parts {
		p.out = append(p.out, s...)
	}
}

func (p *Printer) full() bool { return p.Limit > 0 && len(p.out) > p.Limit }

// bracket runs body, in brackets if what it prints binds more loosely than prec allows.
func (p *Printer) bracket(own, prec int, body func()) {
	if own < prec {
		p.write("(")
		defer p.write(")")
	}
	body()
}

// view opens v as far as it is to be shown.
func (p *Printer) view(v core.Value) core.Value {
	m := p.m
	if p.Normal {
		if forced := m.Force(v); p.KeepFolded == nil || !p.KeepFolded(v, forced) {
			return forced
		}
	}
	for {
		v = m.Peel(v)
		head, _ := core.Spine(v)
		switch x := m.Peel(head).(type) {
		case *core.Global:
			if p.Unfold == nil || !p.Unfold(x) || p.unfolded > mostUnfolded {
				return v
			}
			p.unfolded++
		case *core.Var:
			if x.Def == nil || x.Meta == nil && !x.Learnt() && p.vars[x] != "" {
				return v
			}
			if v == head {
				v = x.Def
				continue
			}
		case *core.FixVal:
			return v
		case *core.Field:
			if name, _ := p.fieldAsName(x); name != "" {
				return v
			}
		}
		next := m.Step(v)
		if next == v {
			return v
		}
		v = next
	}
}

func (p *Printer) value(v core.Value, prec int) {
	typ := p.want
	p.want = nil
	if p.full() {
		p.write("…")
		return
	}
	p.m.Tick()
	if p.m.Descend() {
		core.OnNewStack(func() bool { p.shown(p.view(v), typ, prec); return true })
	} else {
		p.shown(p.view(v), typ, prec)
	}
	p.m.Ascend()
}

func (p *Printer) shown(v, typ core.Value, prec int) {
	switch v := v.(type) {
	case *core.Var:
		if v.Meta != nil {
			p.unknown(v)
		} else {
			p.write(Bracketed(p.NameOf(v)))
		}
	case *core.Instance:
		p.write("_")
	case *core.Global:
		p.call(v, nil, prec)
	case *core.Call:
		p.call(p.m.Peel(v.Head), v.Args, prec)
	case *core.NumVal:
		p.number(v, prec, "suc")
	case *core.MaxVal:
		p.level(v, prec)
	case *core.SortVal:
		if l := p.m.Level(v.Level); l.Floor.IsZero() && len(l.Atoms) == 0 {
			p.write("Set")
		} else {
			p.bracket(application, prec, func() { p.write("Set "); p.level(v.Level, atom) })
		}
	case *core.ConVal:
		p.constructor(v, typ, prec)
	case *core.Field:
		p.field(v, prec)
	case *core.PiVal:
		p.bracket(loosest, prec, func() { p.pi(v) })
	case *core.Closure:
		p.lambda(v, typ, prec)
	case *core.FixVal:
		p.fix(v, typ, prec)
	case *core.Case:
		p.bracket(loosest, prec, func() { p.elim(v, typ) })
	}
}

func (p *Printer) unknown(x *core.Var) {
	if p.Pending != nil {
		if n, ok := p.Pending(x); ok {
			p.numeral(n)
			return
		}
	}
	p.write("_")
}

// Bracketed returns a name as it is written where it is no infix operator.
func Bracketed(name string) string {
	dot := strings.LastIndexByte(name, '.') + 1
	if syntax.IsOperator(name[dot:]) {
		return name[:dot] + "(" + name[dot:] + ")"
	}
	return name
}

// FieldName returns the name of the i-th field of a constructor.
func FieldName(con *core.Constructor, i int) string {
	pi := con.Type.(*core.Pi)
	for range i {
		pi = pi.Cod.(*core.Pi)
	}
	return pi.Name
}

func (p *Printer) numeral(n core.Natural) {
	if _, small := n.Uint64(); !small && p.Limit > 0 && n.Big().BitLen() > 8*p.Limit {
		p.write("…(a numeral of ", strconv.Itoa(n.Big().BitLen()), " bits)")
		return
	}
	p.write(n.String())
}

// manySuccessors is how many successors of a stuck term a message spells out.
const manySuccessors = 32

func (p *Printer) number(v *core.NumVal, prec int, suc string) {
	n, base := v.N, v.Base
	for base != nil {
		base = p.view(base)
		inner, ok := base.(*core.NumVal)
		if !ok {
			break
		}
		p.m.Tick()
		n, base = n.Add(inner.N), inner.Base
	}
	if base == nil {
		p.numeral(n)
		return
	}
	count, small := n.Uint64()
	if !small || count > manySuccessors && (p.Limit > 0 || p.names.Declared("+")) {
		_, level := p.names.Fixity("+")
		p.bracket(level, prec, func() { p.numeral(n); p.write(" + "); p.value(base, level+1) })
		return
	}
	p.successors(count, suc, prec, func() { p.value(base, atom) })
}

func (p *Printer) successors(count uint64, suc string, prec int, base func()) {
	p.bracket(application, prec, func() {
		for range count - 1 {
			p.m.Tick()
			p.write(suc, " (")
		}
		p.write(suc, " ")
		base()
		p.write(strings.Repeat(")", int(count-1)))
	})
}

func (p *Printer) level(v core.Value, prec int) {
	l := p.m.Level(v)
	atoms, covered := l.Atoms, false
	for _, a := range atoms {
		covered = covered || a.Offset.Cmp(l.Floor) == 0
	}
	if !covered {
		atoms = append([]core.Atom{{Offset: l.Floor}}, atoms...)
	}
	p.atoms(atoms, prec)
}

func (p *Printer) atoms(atoms []core.Atom, prec int) {
	switch a := atoms[0]; {
	case len(atoms) > 1:
		p.bracket(application, prec, func() {
			p.write("lmax ")
			p.atoms(atoms[:1], atom)
			p.write(" ")
			p.atoms(atoms[1:], atom)
		})
	case a.Of == nil || !a.Offset.IsZero():
		p.number(&core.NumVal{N: a.Offset, Base: a.Of}, prec, "lsuc")
	default:
		p.value(a.Of, prec)
	}
}
