package evidence

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"maps"
	"slices"
	"strings"

	"delc/elab/query"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/modules/engine"
	"delc/modules/internal/codec"
	"delc/modules/internal/unit"
)

// meaningSize is how many bytes of a SHA-256 are shown. Whoever writes both versions of a package
// could search for a collision, so it must be twice the strength that is wanted.
const meaningSize = 20

// Listing is the declarations that one audit shows. It accounts for what their printed statements
// leave unsaid, so that two audits that read alike mean the same. Built-in Std needs no account:
// what a name of it means is fixed for ever.
type Listing struct {
	// Assumed holds the axioms, and the declarations with an undef, that the listed ones rest on
	// and that are not listed themselves.
	Assumed []Audited

	shown     []Audited
	listed    map[*core.Global]bool
	declaring map[string][]string // for a bare name, the modules in which a listed declaration has it
	digests   map[*core.Global][]byte
	groups    map[*engine.Module]map[*core.Global][]*core.Global
}

// NewListing takes declarations from Audit, of a check that had Tools.Proofs and is Proved.
func NewListing(list []Audited) *Listing {
	l := &Listing{listed: map[*core.Global]bool{}, declaring: map[string][]string{},
		digests: map[*core.Global][]byte{}, groups: map[*engine.Module]map[*core.Global][]*core.Global{}}
	for _, a := range list {
		g := a.node.Global()
		l.listed[g] = true
		if a.Module.Builtin {
			continue
		}
		l.declaring[g.Name] = append(l.declaring[g.Name], g.Module.Name)
		for _, con := range g.Cons {
			l.declaring[con.Name] = append(l.declaring[con.Name], g.Module.Name)
		}
	}
	assumed := map[*engine.Node]Audited{}
	for _, a := range list {
		for _, path := range a.node.Rests {
			// An undef goes by the name of the declaration that it stands in.
			n := a.graph.Named(path.Assumption.Module, path.Assumption.Name)
			if n != nil && !n.Module.Builtin && !l.listed[n.Global()] {
				assumed[n] = a.audited(n)
			}
		}
	}
	l.Assumed = sorted(assumed)
	l.shown = slices.Concat(list, l.Assumed)
	return l
}

// sorted orders declarations by name, and drops those that several runs share.
func sorted(set map[*engine.Node]Audited) []Audited {
	order := func(a, b Audited) int {
		return cmp.Or(strings.Compare(a.node.Qualified(), b.node.Qualified()), strings.Compare(a.Module.File, b.Module.File))
	}
	return slices.CompactFunc(slices.SortedFunc(maps.Values(set), order), func(a, b Audited) bool { return order(a, b) == 0 })
}

// stated returns g with what it states, and no more. That is its type; and where an undef is a
// part of its body, the body too, since that gives the undef its type and its context.
func stated(g *core.Global) *core.Global {
	part := &core.Global{Module: g.Module, Name: g.Name, Kind: core.Axiom, Type: g.Type}
	whole, _ := gap(g.Body)
	switch {
	case g.Kind == core.Datatype:
		return g
	case g.Body != nil && slices.ContainsFunc(mentions(g.Body), func(used *core.Global) bool { return used.Kind == core.Undef && used != whole }):
		part.Kind, part.Body = core.Definition, g.Body
	}
	return part
}

// Meaning returns a digest of a's statement and of all that it uses, or "" if the lines of the
// listing leave nothing unsaid of it.
func (l *Listing) Meaning(a Audited) string {
	g := stated(a.node.Global())
	if a.Module.Builtin || g.Body == nil && l.plain(a, g) {
		return ""
	}
	return hex.EncodeToString(l.digest(a.run, []*core.Global{g})[:meaningSize])
}

// plain reports whether the printed statement reads back as g's, and has only names that say what they mean.
func (l *Listing) plain(a Audited, g *core.Global) bool {
	plain := true
	eachName(g, func(used *core.Global, name string) { plain = plain && l.plainName(a, used, name) })
	if !plain {
		return false
	}
	names := a.scopeOf(a.Module)
	for i := range g.Cons {
		con := &scope.Symbol{Global: g, Con: i + 1}
		plain = plain && query.IsTypeOf(names, query.TypeOf(names, con), con)
	}
	return plain && query.IsTypeOf(names, query.Statement(names, g), &scope.Symbol{Global: g})
}

// fieldName stands for the name of a record's field, which no line of an audit declares.
const fieldName = ""

// eachName visits each use of a global in g's statement, with the name that is printed for it.
func eachName(g *core.Global, visit func(used *core.Global, name string)) {
	todo := []core.Term{g.Type}
	for _, con := range g.Cons {
		todo = append(todo, con.Type)
	}
	for len(todo) > 0 {
		t := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		switch t := t.(type) {
		case *core.Global:
			visit(t, t.Name)
		case *core.Con:
			visit(t.Con.Data, t.Con.Name)
		case *core.Proj:
			visit(t.Con.Data, fieldName)
		case *core.Elim:
			for _, con := range t.Data.Cons {
				visit(t.Data, con.Name)
			}
			visit(t.Data, t.Data.Name)
		}
		core.Children(t, func(part *core.Term, _ int) { todo = append(todo, *part) })
	}
}

// plainName reports whether a reader of the listing knows all there is to know of name, in a's statement.
func (l *Listing) plainName(a Audited, g *core.Global, name string) bool {
	if isBuiltin(g) {
		return true
	}
	m := a.run.Module(*g.Module)
	switch {
	case !m.Builtin && (!l.listed[g] || g.Kind == core.Definition || name == fieldName), a.operators()[name]:
		return false
	case m == a.Module:
		return true
	}
	// The imports are not listed. Of several modules that declare the name, a reader takes the first;
	// and if the module sees that one too, then the text was printed so as to tell the two apart.
	meanings := a.scopeOf(a.Module).Lookup(name)
	for _, rival := range slices.Concat(l.declaring[name], unit.LibraryModules(name)) {
		from := func(g *core.Global) bool {
			return g != nil && unit.PromisedModule(g.Module.Name) == unit.PromisedModule(rival)
		}
		if from(g) {
			break
		}
		if rival != "Std" && !slices.ContainsFunc(meanings, func(s *scope.Symbol) bool { return from(s.Global) }) {
			return false
		}
	}
	return true
}

// digest hashes a group of declarations, and all that they use outside Std.
func (l *Listing) digest(run *engine.Run, group []*core.Global) []byte {
	var w codec.Writer
	for _, g := range group {
		meaning, mentioned := codec.Meaning(g)
		w.Bytes(meaning)
		for _, used := range mentioned {
			m := run.Module(*used.Module)
			if m.Builtin || used.Kind == core.Undef || slices.Contains(group, used) {
				continue
			}
			if l.digests[used] == nil {
				l.digests[used] = l.digest(run, l.groupOf(m, used))
			}
			w.Bytes(l.digests[used])
		}
	}
	sum := sha256.Sum256(w.Buf)
	return sum[:]
}

func (l *Listing) groupOf(m *engine.Module, g *core.Global) []*core.Global {
	if !g.Mutual {
		return []*core.Global{g}
	}
	if l.groups[m] == nil {
		l.groups[m] = map[*core.Global][]*core.Global{}
		for _, indices := range m.Linked().Groups() {
			group := make([]*core.Global, len(indices))
			for i, index := range indices {
				group[i] = m.Linked().Global(index)
				l.groups[m][group[i]] = group
			}
		}
	}
	return l.groups[m][g]
}

// Used returns the declarations outside Std that the digests cover, and that the listing does not show in full.
func (l *Listing) Used() []Audited {
	used, seen := map[*engine.Node]Audited{}, map[*core.Global]bool{}
	var visit func(a Audited, g *core.Global)
	visit = func(a Audited, g *core.Global) {
		_, mentioned := codec.Meaning(g)
		for _, next := range mentioned {
			if seen[next] || a.run.Module(*next.Module).Builtin || next.Kind == core.Undef {
				continue
			}
			seen[next] = true
			if n := a.run.NodeOf(a.graph, next); n != nil && (!l.listed[next] || next.Kind == core.Definition) {
				used[n] = a.audited(n)
			}
			visit(a, next)
		}
	}
	for _, a := range l.shown {
		visit(a, stated(a.node.Global()))
	}
	return sorted(used)
}
