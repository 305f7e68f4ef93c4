package unit

import (
	"maps"
	"slices"

	"delc/elab"
	"delc/internal/core"
	"delc/kernel"
	"delc/modules/internal/codec"
)

const interfaceMagic = "DeL interface 1\n"

// Guesses at sizes in bytes, so that buffers seldom grow.
const (
	headerSize = 256
	importSize = 64
	headSize   = 16
	refSize    = 3
)

// Ref names a global by its position in a module. Module is 0 for the module itself, and
// otherwise 1 + a position in its list of other modules.
type Ref struct{ Module, Index int }

// encoder numbers globals and modules as it meets them. It meets the interface first, so
// nothing in a theorem's body can change a number there.
type encoder struct {
	codec.Encoder
	find     Finder
	space    *workspace
	result   *elab.Result
	size     int // about that of all records
	own      []*entry
	written  int // how many of own have a record
	others   []core.Module
	position map[core.Module]int // in others
	listed   int                 // how many of others the interface lists
}

func newEncoder(find Finder, result *elab.Result, space *workspace) *encoder {
	e := &encoder{find: find, result: result, space: space, own: space.own[:0], position: map[core.Module]int{}}
	e.Buf = space.record[:0]
	for _, group := range result.Groups {
		for _, g := range group {
			e.accept(g)
		}
	}
	e.Ref = func(g *core.Global) { e.writeRef(e.ref(g)) }
	return e
}

func (e *encoder) writeRef(ref Ref) {
	e.Int(codec.Builtins + ref.Module)
	e.Int(ref.Index)
}

// accepted reports whether the kernel has accepted g as part of this module.
func (e *encoder) accepted(g *core.Global) bool {
	d := e.space.drafts.of[g]
	return d != nil && d.accepted
}

// accept counts a height over definitions alone. The elaborator's own count passes through
// the bodies of theorems, which must leave no trace in an interface.
func (e *encoder) accept(g *core.Global) {
	d := e.space.drafts.of[g]
	if g.Kind == core.Definition {
		for _, used := range d.uses {
			if used.accepted {
				d.height = max(d.height, used.height)
			} else if *used.global.Module != *g.Module {
				d.height = max(d.height, used.global.Height)
			}
		}
		d.height++
	}
	d.accepted = true
	e.size += len(d.signature.bytes) + len(d.body.bytes) + refSize*(len(d.signature.gaps)+len(d.body.gaps)) + len(g.Name) + headSize
}

func (e *encoder) body(d *entry) {
	e.Derived(d.global, d.height)
	e.fill(d.body)
}

func (e *encoder) ref(g *core.Global) Ref { return e.number(e.space.drafts.entry(g)) }

func (e *encoder) number(d *entry) Ref {
	if !d.numbered {
		e.place(d)
	}
	return d.ref
}

// place gives a global its number.
func (e *encoder) place(d *entry) {
	if !d.accepted {
		if d.ref, d.numbered = e.imported(d.global); d.numbered {
			return
		}
		if d.global.Kind != core.Undef { // an importer would take it for checked
			panic("unit: the kernel has not accepted " + d.global.Name)
		}
	}
	d.ref, d.numbered, e.own = Ref{0, len(e.own)}, true, append(e.own, d)
}

func (e *encoder) imported(g *core.Global) (Ref, bool) {
	if g.Module == nil || *g.Module == e.result.Interface.Module {
		return Ref{}, false
	}
	index, ok := e.find(*g.Module).IndexOf(g)
	if !ok {
		return Ref{}, false
	}
	if _, ok := e.position[*g.Module]; !ok {
		e.position[*g.Module] = len(e.others)
		e.others = append(e.others, *g.Module)
	}
	return Ref{1 + e.position[*g.Module], index}, true
}

// section collects a list whose length is not known until it is written.
type section struct {
	codec.Writer
	count int
}

func (s *section) writeTo(w *codec.Writer) {
	w.Int(s.count)
	w.Buf = append(w.Buf, s.Buf...)
}

// records writes each global that has a number and no record yet, and those that they mention.
func (e *encoder) records(s *section) {
	for ; e.written < len(e.own); e.written++ {
		d := e.own[e.written]
		g := d.global
		e.Buf = e.Buf[:0]
		e.fill(d.signature) // that of an undef is empty
		switch g.Kind {
		case core.Definition:
			e.body(d)
		case core.Datatype:
			positive := kernel.Positive(g)
			e.Int(len(positive))
			for _, p := range positive {
				e.Bool(p)
			}
		}
		s.count++
		s.Head(g)
		s.Bytes(e.Buf)
	}
}

func writeModules(w *codec.Writer, modules ...core.Module) {
	w.Int(len(modules))
	for _, m := range modules {
		writeModule(w, m)
	}
}

func writeModule(w *codec.Writer, m core.Module) {
	w.Text(m.Package)
	w.Text(m.Name)
}

func (e *encoder) encodeInterface(module core.Module, imports []*Linked) []byte {
	iface := e.result.Interface
	names := codec.Writer{Buf: e.space.names[:0]}
	names.Int(len(iface.Symbols))
	for _, s := range iface.Symbols {
		writeSymbol(&names, s)
		if e.accepted(s.Global) {
			names.Int(1 + e.ref(s.Global).Index)
		} else {
			names.Int(0)
		}
	}
	names.Int(len(iface.Fixities))
	for _, op := range slices.Sorted(maps.Keys(iface.Fixities)) {
		names.Text(op)
		names.Int(int(iface.Fixities[op].Assoc))
		names.Int(iface.Fixities[op].Level)
	}
	names.Bool(iface.Partial)
	names.Int(len(iface.Reexports))
	for _, r := range iface.Reexports {
		names.Int(slices.IndexFunc(imports, func(l *Linked) bool { return l.Interface() == r.From }))
		names.Text(r.As)
		names.Bool(r.Only)
		names.Bool(r.Hiding)
		names.Texts(r.Names)
		names.Texts(r.Renames)
	}
	e.encodeMarks(&names)
	e.space.records = slices.Grow(e.space.records[:0], e.size)
	records := section{Writer: codec.Writer{Buf: e.space.records}}
	e.records(&records)
	e.listed = len(e.others)

	w := &codec.Writer{Buf: append(make([]byte, 0, headerSize+importSize*len(imports)+len(records.Buf)+len(names.Buf)), interfaceMagic...)}
	writeModule(w, module)
	w.Int(len(imports))
	for _, l := range imports {
		writeModule(w, l.Module)
		w.Bytes(l.Hash[:])
	}
	writeModules(w, e.others...)
	records.writeTo(w)
	e.space.names, e.space.records = names.Buf, records.Buf
	return append(w.Buf, names.Buf...)
}

func (e *encoder) encodeTerms() []byte {
	records, proofs := section{Writer: codec.Writer{Buf: e.space.records[:0]}}, section{Writer: codec.Writer{Buf: e.space.proofs[:0]}}
	groups := codec.Writer{Buf: e.space.names[:0]}
	groups.Int(len(e.result.Groups))
	for _, group := range e.result.Groups {
		groups.Int(len(group))
		for _, g := range group {
			d := e.space.drafts.of[g]
			index := e.number(d).Index
			groups.Int(index)
			if g.Kind == core.Theorem {
				e.Buf = e.Buf[:0]
				e.body(d)
				proofs.count++
				proofs.Int(index)
				proofs.Bytes(e.Buf)
			}
		}
	}
	e.records(&records)

	w := &codec.Writer{Buf: make([]byte, 0, headerSize+len(records.Buf)+len(proofs.Buf)+len(groups.Buf))}
	writeModules(w, e.others[e.listed:]...)
	records.writeTo(w)
	proofs.writeTo(w)
	e.space.proofs = proofs.Buf
	return append(w.Buf, groups.Buf...)
}
