package codec

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"

	"delc/internal/core"
)

const (
	exportMagic   = "DeL core\n"
	exportVersion = 1
	// exportDepth keeps a small hostile file from taking gigabytes of stack.
	exportDepth = 2_000_000
)

// Export is a development as core terms: the content of a file that docs/export-format.md describes.
type Export struct {
	Package string
	// Visible gives the name under which Package imports a module, if it can.
	Visible map[core.Module]string
	// Groups holds the declarations in the order of checking. An undef is a group of its own.
	Groups [][]*core.Global
}

// Encode returns the file. Every global that a group mentions must be in a group.
func (x *Export) Encode() []byte {
	var modules []core.Module
	var heads Writer
	moduleIndex := map[core.Module]int{}
	index := map[*core.Global]int{}
	for _, group := range x.Groups {
		heads.Int(len(group))
		for _, g := range group {
			if _, ok := moduleIndex[*g.Module]; !ok {
				moduleIndex[*g.Module] = len(modules)
				modules = append(modules, *g.Module)
			}
			index[g] = len(index)
			heads.Int(moduleIndex[*g.Module])
			heads.Head(g)
		}
	}

	e := &Encoder{Writer: Writer{Buf: []byte(exportMagic)}}
	e.Ref = func(g *core.Global) {
		i, ok := index[g]
		if !ok {
			panic("codec: " + g.Name + " is used but not exported")
		}
		e.Int(Builtins + i)
	}
	e.Int(exportVersion)
	e.Text(x.Package)
	e.Int(len(modules))
	for _, m := range modules {
		e.Text(m.Package)
		e.Text(m.Name)
		e.Text(x.Visible[m])
	}
	e.Int(len(x.Groups))
	e.Buf = append(e.Buf, heads.Buf...)
	for _, group := range x.Groups {
		for _, g := range group {
			e.Signature(g)
			if hasBody(g) {
				e.Body(g)
			}
		}
	}
	sum := sha256.Sum256(e.Buf)
	return append(e.Buf, sum[:]...)
}

func hasBody(g *core.Global) bool { return g.Kind == core.Definition || g.Kind == core.Theorem }

// DecodeExport reads a file. Nothing in the result is sealed.
func DecodeExport(data []byte) (*Export, error) {
	rest, ok := bytes.CutPrefix(data, []byte(exportMagic))
	if !ok {
		return nil, errors.New("it was not written by delc export")
	}
	if len(rest) <= sha256.Size {
		return nil, errors.New("it is cut off")
	}
	r := NewReader(rest[:len(rest)-sha256.Size])
	if version := r.Int(); version != exportVersion {
		return nil, fmt.Errorf("it has format version %d, and this delc reads version %d", version, exportVersion)
	}
	end := len(data) - sha256.Size
	if sum := sha256.Sum256(data[:end]); !bytes.Equal(sum[:], data[end:]) {
		return nil, errors.New("it is damaged or cut off: its checksum does not match")
	}
	x := &Export{Package: r.Text(), Visible: map[core.Module]string{}}
	globals := x.decodeHeads(r)
	d := &Decoder{Reader: r, MaxDepth: exportDepth, Ref: func(n int) *core.Global {
		if n >= len(globals) {
			return nil
		}
		return globals[n]
	}}
	for _, g := range globals {
		d.Signature(g)
		if hasBody(g) {
			d.Body(g)
		}
	}
	if len(r.Rest()) > 0 {
		r.Fail("data follows the last declaration")
	}
	if r.Err() != nil {
		return nil, fmt.Errorf("it is damaged: %w", r.Err())
	}
	return x, nil
}

func (x *Export) decodeHeads(r *Reader) []*core.Global {
	modules := make([]core.Module, r.Count())
	for i := range modules {
		modules[i] = core.Module{Package: r.Text(), Name: r.Text()}
		if _, twice := x.Visible[modules[i]]; twice || modules[i].Name == "" {
			r.Fail("a module has no name of its own")
		}
		x.Visible[modules[i]] = r.Text()
	}
	var globals []*core.Global
	for range r.Count() {
		start, size := len(globals), r.Count()
		if size == 0 {
			r.Fail("a group is empty")
			return nil
		}
		for range size {
			m, ok := r.Below(len(modules))
			if !ok {
				return nil
			}
			g := &core.Global{Module: &modules[m]}
			r.Head(g)
			if g.Kind == core.Failed || g.Kind == core.Undef && size > 1 {
				r.Fail("a declaration is of a kind that cannot stand here")
			}
			globals = append(globals, g)
		}
		x.Groups = append(x.Groups, globals[start:len(globals):len(globals)])
	}
	return globals
}
