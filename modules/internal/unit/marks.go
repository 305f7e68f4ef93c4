package unit

import (
	"slices"

	"delc/elab/scope"
	"delc/modules/internal/codec"
)

// writeSymbol writes all of a symbol but its global.
func writeSymbol(w *codec.Writer, s *scope.Symbol) {
	w.Text(s.Name)
	if w.Int(s.Con); s.Con > 0 {
		w.Int(s.Field)
	}
}

func readSymbol(r *codec.Reader, s *scope.Symbol) {
	if s.Name, s.Con = r.Text(), r.Int(); s.Con > 0 {
		s.Field = r.Int()
		s.Method = s.Field > 0
	}
}

// encodeMarks ends an interface with the module's marks, if it has any. A mark may be on an imported declaration.
func (e *encoder) encodeMarks(w *codec.Writer) {
	_, marks := e.result.Interface.Beyond()
	marks = slices.DeleteFunc(slices.Clone(marks), func(m scope.Mark) bool {
		g := m.Symbol.Global
		return g == nil || g.Module.Name == "" || *g.Module == e.result.Interface.Module && !e.accepted(g)
	})
	if len(marks) == 0 {
		return
	}
	w.Int(len(marks))
	for _, m := range marks {
		ref := e.ref(m.Symbol.Global)
		w.Int(int(m.Role))
		writeSymbol(w, m.Symbol)
		w.Int(ref.Module)
		w.Int(ref.Index)
		w.Bytes(m.Digest)
	}
}

// beyond returns the interfaces of all imports, and the marks that encodeMarks wrote as data.
func (l *Linked) beyond(data []byte) (imports []*scope.Interface, marks []scope.Mark) {
	for _, imported := range l.imports {
		imports = append(imports, imported.Interface())
	}
	if len(data) == 0 {
		return imports, nil
	}
	r := codec.NewSharedReader(data)
	symbols := make([]scope.Symbol, r.Count())
	marks = make([]scope.Mark, 0, len(symbols))
	for i := range symbols {
		role, s := scope.Role(r.Int()), &symbols[i]
		readSymbol(r, s)
		in := l
		if module, _ := r.Below(1 + len(l.others)); module > 0 {
			in = l.others[module-1]
			in.open()
		}
		if index, ok := r.Below(len(in.globals)); ok {
			s.Global, s.Load = &in.globals[index], func() { in.load(index) }
			marks = append(marks, scope.Mark{Role: role, Symbol: s, Digest: r.Bytes()})
		}
	}
	must(r)
	return imports, marks
}
