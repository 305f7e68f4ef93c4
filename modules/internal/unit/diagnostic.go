package unit

import (
	"delc/internal/diag"
	"delc/modules/internal/codec"
)

func writeDiagnostic(w *codec.Writer, d diag.Diagnostic) {
	w.Int(int(d.Severity))
	w.Text(string(d.Code))
	writeSpan(w, d.Span)
	w.Text(d.Message)
	w.Bool(d.Stopped)
	w.Int(len(d.Notes))
	for _, note := range d.Notes {
		w.Text(note.Label)
		w.Text(note.Text)
	}
	if w.Bool(d.Goal != nil); d.Goal != nil {
		w.Text(d.Goal.Type)
		w.Int(len(d.Goal.Context))
		for _, b := range d.Goal.Context {
			w.Text(b.Name)
			w.Text(b.Type)
			w.Text(b.Value)
			w.Bool(b.Hidden)
		}
	}
	w.Int(len(d.Fixes))
	for _, fix := range d.Fixes {
		w.Text(fix.Title)
		w.Bool(fix.Certain)
		w.Text(fix.Import)
		w.Int(int(fix.Reshape))
		w.Int(len(fix.Edits))
		for _, e := range fix.Edits {
			writeSpan(w, e.Span)
			w.Text(e.Text)
		}
	}
}

func readDiagnostic(r *codec.Reader) diag.Diagnostic {
	d := diag.Diagnostic{Severity: diag.Severity(r.Int()), Code: diag.Code(r.Text()), Span: readSpan(r), Message: r.Text(), Stopped: r.Bool()}
	for range r.Count() {
		d.Notes = append(d.Notes, diag.Note{Label: r.Text(), Text: r.Text()})
	}
	if r.Bool() {
		d.Goal = &diag.Goal{Type: r.Text()}
		for range r.Count() {
			d.Goal.Context = append(d.Goal.Context, diag.Binding{Name: r.Text(), Type: r.Text(), Value: r.Text(), Hidden: r.Bool()})
		}
	}
	for range r.Count() {
		fix := diag.Fix{Title: r.Text(), Certain: r.Bool(), Import: r.Text(), Reshape: diag.Reshape(r.Int())}
		for range r.Count() {
			fix.Edits = append(fix.Edits, diag.Edit{Span: readSpan(r), Text: r.Text()})
		}
		d.Fixes = append(d.Fixes, fix)
	}
	return d
}
