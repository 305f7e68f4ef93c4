package unit

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"delc/elab/scope"
	"delc/internal/core"
	"delc/kernel"
	"delc/modules/internal/codec"
)

// Linker decodes the units of one development. Its zero value is ready.
type Linker struct {
	// mu is held while globals are filled in. One lock serves all modules, because a global
	// needs others from anywhere below it.
	mu sync.Mutex
}

// Linked is a unit with its imports found. It decodes nothing until it is asked,
// and then only the globals asked for. Its methods may be called concurrently.
type Linked struct {
	Module core.Module
	Hash   [sha256.Size]byte // of the interface

	linker  *Linker
	imports []*Linked
	others  []*Linked
	// What is left to read of Unit.Interface and, if the proofs were asked for, Unit.Terms.
	iface, terms []byte

	opened, named sync.Once
	globals       []core.Global
	slots         []slot
	index         map[*core.Global]int // of the globals filled in
	interfaceOf   *scope.Interface
}

type slot struct {
	record, proof []byte
	started       bool
	ready         atomic.Bool
}

// Link prepares u for its importers; find must know its transitive imports. With proofs,
// theorems get their bodies and every global can be had; without, only u.Interface is read.
func (k *Linker) Link(u *Unit, proofs bool, find Finder) (*Linked, error) {
	data, ok := bytes.CutPrefix(u.Interface, []byte(interfaceMagic))
	if !ok {
		return nil, errors.New("this is not an interface")
	}
	r := codec.NewSharedReader(data)
	l := &Linked{Module: readModule(r), linker: k, Hash: u.Hash}
	for range r.Count() {
		m := readModule(r)
		imported := find(m)
		if imported == nil || !bytes.Equal(r.Bytes(), imported.Hash[:]) {
			return nil, fmt.Errorf("%s was checked against an interface of %s that is not at hand", l.Module.Name, m.Name)
		}
		l.imports = append(l.imports, imported)
	}
	others, err := readModules(r), r.Err()
	l.iface = r.Rest()
	if proofs {
		r = codec.NewSharedReader(u.Terms)
		others = append(others, readModules(r)...)
		l.terms, err = r.Rest(), errors.Join(err, r.Err())
	}
	for _, m := range others {
		other := find(m)
		if other == nil {
			return nil, fmt.Errorf("%s needs the interface of %s", l.Module.Name, m.Name)
		}
		l.others = append(l.others, other)
	}
	return l, err
}

func readModule(r *codec.Reader) core.Module { return core.Module{Package: r.Text(), Name: r.Text()} }

func readModules(r *codec.Reader) []core.Module {
	modules := make([]core.Module, r.Count())
	for i := range modules {
		modules[i] = readModule(r)
	}
	return modules
}

// must stops at bytes that delc did not write. Damage is caught by checksums long before.
func must(r *codec.Reader) {
	if r.Err() != nil {
		panic(fmt.Errorf("unit: %w", r.Err()))
	}
}

// open gives each global its address, its name and its kind.
func (l *Linked) open() {
	l.opened.Do(func() {
		iface, terms := codec.NewSharedReader(l.iface), codec.NewSharedReader(l.terms)
		public := iface.Count()
		total := public
		if l.terms != nil {
			total += terms.Count()
		}
		l.globals, l.slots = make([]core.Global, total), make([]slot, total)
		for i := range l.globals {
			r := iface
			if i >= public {
				r = terms
			}
			l.globals[i].Module = &l.Module
			r.Head(&l.globals[i])
			l.slots[i].record = r.Bytes()
		}
		if l.terms != nil {
			for range terms.Count() {
				if i, ok := terms.Below(total); ok {
					l.slots[i].proof = terms.Bytes()
				}
			}
			l.terms = terms.Rest()
		}
		l.iface = iface.Rest()
		must(iface)
		must(terms)
	})
}

// Interface returns what the module offers to importers.
func (l *Linked) Interface() *scope.Interface {
	l.named.Do(func() {
		l.open()
		r := codec.NewSharedReader(l.iface)
		symbols := make([]scope.Symbol, r.Count())
		iface := &scope.Interface{Module: l.Module, Symbols: make([]*scope.Symbol, len(symbols))}
		for i := range symbols {
			s := &symbols[i]
			readSymbol(r, s)
			if n, _ := r.Below(1 + len(l.globals)); n > 0 {
				s.Global, s.Load = &l.globals[n-1], func() { l.load(n - 1) }
			}
			iface.Symbols[i] = s
		}
		if n := r.Count(); n > 0 {
			iface.Fixities = make(map[string]scope.Fixity, n)
			for range n {
				op := r.Text()
				iface.Fixities[op] = scope.Fixity{Assoc: scope.Assoc(r.Int()), Level: r.Int()}
			}
		}
		iface.Partial = r.Bool()
		for range r.Count() {
			if from, ok := r.Below(len(l.imports)); ok {
				iface.Reexports = append(iface.Reexports, scope.Reexport{
					From: l.imports[from].Interface(), As: r.Text(), Only: r.Bool(), Hiding: r.Bool(), Names: r.Texts(), Renames: r.Texts()})
			}
		}
		must(r)
		marks := r.Rest()
		iface.Beyond = sync.OnceValues(func() ([]*scope.Interface, []scope.Mark) { return l.beyond(marks) })
		l.interfaceOf = iface
	})
	return l.interfaceOf
}

// Global returns the global at an index, sealed. One outside the interface needs the proofs.
func (l *Linked) Global(index int) *core.Global {
	l.open()
	l.load(index)
	return &l.globals[index]
}

// Address returns the global at an index without filling it in, to recognise it by.
func (l *Linked) Address(index int) *core.Global {
	l.open()
	return &l.globals[index]
}

// IndexOf returns the index of a global that l has filled in. A nil l has none.
func (l *Linked) IndexOf(g *core.Global) (int, bool) {
	if l == nil {
		return 0, false
	}
	l.linker.mu.Lock()
	defer l.linker.mu.Unlock()
	index, ok := l.index[g]
	return index, ok
}

// Groups returns the indices of what the kernel accepted, in order. It needs the proofs.
func (l *Linked) Groups() [][]int {
	l.open()
	r := codec.NewSharedReader(l.terms)
	groups := make([][]int, r.Count())
	for i := range groups {
		groups[i] = make([]int, r.Count())
		for j := range groups[i] {
			groups[i][j], _ = r.Below(len(l.globals))
		}
	}
	must(r)
	return groups
}

func (l *Linked) load(index int) {
	if l.slots[index].ready.Load() {
		return
	}
	l.linker.mu.Lock()
	defer l.linker.mu.Unlock()
	// In a mutual group, none is ready before all are sealed.
	for _, s := range l.fill(index, nil) {
		s.ready.Store(true)
	}
}

// fill decodes a global and all that it mentions, seals them, and appends their slots to done.
func (l *Linked) fill(index int, done []*slot) []*slot {
	g, s := &l.globals[index], &l.slots[index]
	if s.started {
		return done
	}
	s.started = true
	if l.index == nil {
		l.index = map[*core.Global]int{}
	}
	l.index[g] = index
	positive, mentioned := l.decode(g, s)
	for _, m := range mentioned {
		done = m.in.fill(m.index, done)
	}
	// What g rests on is no part of an interface; the policy works it out from Facts.
	var assumptions []*core.Global
	if isAssumption(g.Kind) {
		assumptions = []*core.Global{g}
	}
	kernel.Restore(g, positive, assumptions)
	return append(done, s)
}

type place struct {
	in    *Linked
	index int
}

func (l *Linked) decode(g *core.Global, s *slot) (positive []bool, mentioned []place) {
	d := &codec.Decoder{Reader: codec.NewSharedReader(s.record)}
	d.Ref = func(module int) *core.Global {
		if module > len(l.others) {
			return nil
		}
		in := l
		if module > 0 {
			in = l.others[module-1]
			in.open()
		}
		index, ok := d.Below(len(in.globals))
		if !ok {
			return nil
		}
		if !in.slots[index].started {
			mentioned = append(mentioned, place{in, index})
		}
		return &in.globals[index]
	}
	d.Signature(g)
	switch {
	case g.Kind == core.Definition:
		d.Body(g)
	case g.Kind == core.Datatype:
		positive = make([]bool, d.Count())
		for i := range positive {
			positive[i] = d.Bool()
		}
	case s.proof != nil:
		must(d.Reader)
		d.Reader = codec.NewSharedReader(s.proof)
		d.Body(g)
	}
	must(d.Reader)
	return positive, mentioned
}
