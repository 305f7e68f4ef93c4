// Package unit checks one module: from its text and its imports' interfaces to bytes that
// depend on nothing else. Importers only ever see those bytes, decoded on demand, so a
// module behaves the same whether it was checked a moment ago or came from a cache.
package unit

import (
	"crypto/sha256"
	"fmt"
	"sync"
	"sync/atomic"

	"delc/elab"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// Unit is a checked module.
type Unit struct {
	// Interface is all that importers can observe: the public names, the globals that those
	// reach without entering a theorem's body, and the hashes of the imports' interfaces.
	Interface []byte
	// Terms is the rest of what the kernel accepted.
	Terms []byte
	// Facts holds the diagnostics, and what each global uses.
	Facts []byte
	// Hash is that of Interface.
	Hash [sha256.Size]byte
}

// Parts returns u in the form that FromParts takes.
func (u *Unit) Parts() [][]byte { return [][]byte{u.Interface, u.Terms, u.Facts, u.Hash[:]} }

// FromParts returns nil unless parts came from Unit.Parts.
func FromParts(parts [][]byte) *Unit {
	if len(parts) != 4 || len(parts[3]) != sha256.Size {
		return nil
	}
	return &Unit{parts[0], parts[1], parts[2], [sha256.Size]byte(parts[3])}
}

// Finder returns the module of that name among the transitive imports, or nil.
type Finder func(core.Module) *Linked

// Input is what the check of a module takes.
type Input struct {
	Module core.Module
	Text   string
	// Imports gives the module that each import line's name means. A nil one could not be
	// had, and the caller reports why.
	Imports map[string]*Linked
	Find    Finder
	Fuel    int64

	// These are as in elab.Config. Unless Stop is set, they do not change the Unit.
	Stop                     *atomic.Bool
	Resume                   func() bool
	Pipeline, Profile, Index bool
	Keep                     bool // the tree and the elaborator's scope are wanted
}

// workspace is memory that passes from one module to the next, so that it stays in the processor's cache.
type workspace struct {
	tree   syntax.Arena
	drafts drafts

	// The rest is the encoder's scratch space.
	record, records, names, proofs []byte
	own                            []*entry
	nodes                          []Node
	refs                           []Ref
}

var spareWorkspaces = sync.Pool{New: func() any { return new(workspace) }}

// largeSource is the size from which a module's workspace is not worth holding on to.
const largeSource = 256 << 10

// Check checks a module. It also returns the tree and the elaborator's result, for tools;
// without in.Keep, only the result's costs may be used.
func Check(in Input) (*Unit, *syntax.File, *elab.Result) {
	space := spareWorkspaces.Get().(*workspace)
	parse := space.tree.Parse
	if in.Pipeline {
		parse = syntax.ParseInHalves
	} else if in.Keep {
		parse = syntax.Parse
	}
	file, diagnostics := parse(in.Text)
	space.drafts.reset(len(file.Decls))
	cfg := elab.Config{Module: in.Module, Accepted: space.drafts.add, Fuel: in.Fuel, Stop: in.Stop, Resume: in.Resume,
		Pipeline: in.Pipeline, Profile: in.Profile, Index: in.Index, Library: LibraryModules}
	var imports []*Linked
	for _, line := range file.Imports {
		linked, known := in.Imports[line.Module.Name]
		if !known && !diag.HasErrors(diagnostics) {
			diagnostics = append(diagnostics, diag.Diagnostic{Code: diag.Import, Span: line.Module.Span(),
				Message: fmt.Sprintf("no interface was given for the module %s", line.Module.Name)})
		}
		var iface *scope.Interface
		if linked != nil {
			iface = linked.Interface()
			imports = append(imports, linked)
		}
		cfg.Imports = append(cfg.Imports, iface)
	}
	result := elab.Check(file, cfg)

	e := newEncoder(in.Find, result, space)
	u := &Unit{Interface: e.encodeInterface(in.Module, imports), Terms: e.encodeTerms()}
	u.Facts = e.encodeFacts(file, append(diagnostics, result.Diagnostics...))
	u.Hash = sha256.Sum256(u.Interface)
	if len(in.Text) < largeSource {
		space.record, space.own = e.Buf, e.own
		spareWorkspaces.Put(space)
	}
	return u, file, result
}
