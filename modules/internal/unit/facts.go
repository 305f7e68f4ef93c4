package unit

import (
	"cmp"
	"slices"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/modules/internal/codec"
)

// Facts is what a verdict needs to know of a module. No policy has been applied to it.
type Facts struct {
	Diagnostics []diag.Diagnostic // in source order
	// Assumes is set if some node is an assumption.
	Assumes bool
	// Incomplete is set if a declaration failed, which some module must have an error for.
	Incomplete bool

	graph []byte
}

// Node is one of a module's globals, in the order of their indices. After them come the
// undefs that left no term, since they count all the same.
type Node struct {
	Name     string // for an undef, that of the declaration it stands in
	Kind     core.Kind
	Declared bool // in the source, rather than by the elaborator
	Private  bool
	Span     diag.Span
	Type     string // of an undef
	Uses     []Ref
}

// Assumption reports whether n is taken on trust.
func (n *Node) Assumption() bool { return isAssumption(n.Kind) }

func isAssumption(k core.Kind) bool { return k == core.Axiom || k == core.Undef || k == core.Failed }

func (e *encoder) nodes() (nodes []Node, incomplete bool) {
	nodes = slices.Grow(e.space.nodes[:0], len(e.own))[:len(e.own)]
	refs := e.space.refs[:0]
	for i, d := range e.own {
		g := d.global
		nodes[i] = Node{Name: g.Name, Kind: g.Kind}
		incomplete = incomplete || g.Kind == core.Failed
		first := len(refs)
		for _, used := range d.uses {
			refs = append(refs, e.number(used))
		}
		nodes[i].Uses = slices.Clip(refs[first:])
	}
	e.space.nodes, e.space.refs = nodes, refs
	declared := map[string]int{}
	for _, d := range e.result.Decls {
		if !e.accepted(d.Global) {
			incomplete = true
			continue
		}
		i := e.ref(d.Global).Index
		nodes[i].Declared, nodes[i].Private, nodes[i].Span = true, d.Private, d.Span
		if len(e.result.Admissions) > 0 {
			declared[d.Global.Name] = i
		}
	}
	for _, s := range e.result.Interface.Symbols {
		incomplete = incomplete || !e.accepted(s.Global)
	}
	for _, a := range e.result.Admissions {
		d := e.space.drafts.entry(a.Global)
		ref := d.ref
		if !d.numbered {
			ref = Ref{0, len(nodes)}
			nodes = append(nodes, Node{})
			if owner, ok := declared[a.In]; ok {
				nodes[owner].Uses = append(nodes[owner].Uses, ref)
			}
		}
		nodes[ref.Index] = Node{Name: a.In, Kind: core.Undef, Span: a.Span, Type: a.Type}
	}
	return nodes, incomplete
}

// groups counts what the kernel must accept of a file.
func groups(file *syntax.File) (n int) {
	for _, d := range syntax.Unblocked(file.Decls) {
		switch d.(type) {
		case *syntax.Fixity, *syntax.MarkList, *syntax.Variables:
		default:
			n++
		}
	}
	return n
}

func (e *encoder) encodeFacts(file *syntax.File, diagnostics []diag.Diagnostic) []byte {
	nodes, incomplete := e.nodes()
	// A private or nameless declaration whose very type failed leaves no other trace.
	incomplete = incomplete || len(e.result.Groups) < groups(file)
	w := &codec.Writer{Buf: e.Buf[:0]}
	w.Bool(slices.ContainsFunc(nodes, func(n Node) bool { return n.Assumption() }))
	w.Bool(incomplete)
	slices.SortStableFunc(diagnostics, func(a, b diag.Diagnostic) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	w.Int(len(diagnostics))
	for _, d := range diagnostics {
		writeDiagnostic(w, d)
	}
	writeModules(w, e.others...)
	w.Int(len(nodes))
	for i := range nodes {
		n := &nodes[i]
		w.Text(n.Name)
		w.Int(int(n.Kind))
		w.Bool(n.Declared)
		w.Bool(n.Private)
		writeSpan(w, n.Span)
		w.Text(n.Type)
		w.Int(len(n.Uses))
		for _, ref := range n.Uses {
			w.Int(ref.Module)
			w.Int(ref.Index)
		}
	}
	e.Buf = w.Buf
	return slices.Clone(w.Buf)
}

func writeSpan(w *codec.Writer, s diag.Span) {
	w.Int(max(int(s.Start), 0))
	w.Int(max(int(s.End), 0))
}

func readSpan(r *codec.Reader) diag.Span {
	return diag.Span{Start: int32(r.Int()), End: int32(r.Int())}
}

// ReadFacts decodes Unit.Facts, but for the nodes, which few runs need.
func ReadFacts(data []byte) (Facts, error) {
	r := codec.NewReader(data)
	f := Facts{Assumes: r.Bool(), Incomplete: r.Bool()}
	for range r.Count() {
		f.Diagnostics = append(f.Diagnostics, readDiagnostic(r))
	}
	f.graph = r.Rest()
	return f, r.Err()
}

// Nodes returns the module's nodes, and the other modules that their Refs count.
func (f Facts) Nodes() ([]Node, []core.Module) {
	if f.graph == nil {
		return nil, nil
	}
	r := codec.NewReader(f.graph)
	others := readModules(r)
	nodes := make([]Node, r.Count())
	for i := range nodes {
		nodes[i] = Node{Name: r.Text(), Kind: core.Kind(r.Int()), Declared: r.Bool(), Private: r.Bool(), Span: readSpan(r), Type: r.Text()}
		nodes[i].Uses = make([]Ref, r.Count())
		for j := range nodes[i].Uses {
			nodes[i].Uses[j] = Ref{r.Int(), r.Int()}
		}
	}
	must(r)
	return nodes, others
}
