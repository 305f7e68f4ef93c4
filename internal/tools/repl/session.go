package repl

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/internal/syntax/literate"
	"delc/modules"
	"delc/modules/browse"
	"delc/modules/engine"
)

// piece is a part of something that was typed or loaded. Its errors are shown in that.
type piece struct {
	source *diag.Source
	diag.Span
	names []string // what it declares, but for constructors
}

func (p piece) text() string { return p.source.Text[p.Start:p.End] }

// program is the module that the prompt is at the end of: the imports, the loaded file, and
// the declarations, in that order. It is never changed.
type program struct {
	path           string // of the loaded file, or ""
	file           piece
	imports, decls []piece
}

func (p program) pieces() []piece { return slices.Concat(p.imports, []piece{p.file}, p.decls) }

// finding is a diagnostic, moved to the place where its text was written.
type finding struct {
	modules.Diagnostic
	offset int32 // in the program; -1 in another module
}

// checked is a program with its outcome.
type checked struct {
	program
	result   *modules.Result
	findings []finding
}

// openingFence starts a block that nothing in a program ends.
const openingFence = "````````````````````````````````del\n"

func (r *repl) check(ctx context.Context, p program) checked {
	var b strings.Builder
	if literate.Is(p.path) { // the program stands in for the file, as one block
		b.WriteString(openingFence)
	}
	pieces := p.pieces()
	starts := make([]int32, len(pieces))
	for i, piece := range pieces {
		starts[i] = int32(b.Len())
		b.WriteString(piece.text() + "\n")
	}
	opts := browse.Evaluating(r.opts)
	if opts.NoPolicy = true; p.path == "" {
		opts.Scratch = []byte(b.String())
	} else {
		opts.Paths, opts.Overlay = []string{p.path}, map[string][]byte{p.path: []byte(b.String())}
	}
	c := checked{program: p, result: r.session.Check(ctx, opts)}
	for _, d := range c.result.Diagnostics {
		f := finding{d, -1}
		if m := c.result.Entry(); m != nil && d.File == m.File {
			i, _ := slices.BinarySearch(starts, max(d.Span.Start, starts[0])+1)
			in, shift := pieces[i-1], pieces[i-1].Start-starts[i-1]
			f.Source, f.offset = in.source, d.Span.Start
			f.Span = diag.Span{Start: min(d.Span.Start+shift, in.End), End: min(d.Span.End+shift, in.End)}
		}
		if d.Code != diag.Unused { // the next line may use it
			c.findings = append(c.findings, f)
		}
	}
	return c
}

func (c checked) usable() bool { return c.result.Entry() != nil && c.result.Entry().Elab != nil }

// since returns the findings that an earlier check did not have.
func (c checked) since(earlier checked) []finding {
	return slices.DeleteFunc(slices.Clone(c.findings), func(f finding) bool {
		return slices.ContainsFunc(earlier.findings, func(old finding) bool {
			return old.Code == f.Code && old.Span == f.Span && old.File == f.File && (old.Source == f.Source || f.offset < 0)
		})
	})
}

// unproved returns one of the names that the kernel has not accepted, or "".
func (c checked) unproved(names []string) string {
	proved := map[string]bool{}
	for _, d := range c.result.Entry().Elab.Decls {
		proved[d.Global.Name] = d.Global.Kind != core.Failed
	}
	for _, name := range names {
		if !proved[name] && name != "_" {
			return name
		}
	}
	return ""
}

func hasErrors(findings []finding) bool {
	return slices.ContainsFunc(findings, func(f finding) bool { return f.Severity == diag.Error })
}

func shares(a, b []string) bool {
	return slices.ContainsFunc(a, func(name string) bool { return slices.Contains(b, name) })
}

func declaredBy(decls ...syntax.Decl) (names []string) {
	for _, d := range decls {
		if fixity, ok := d.(*syntax.Fixity); ok {
			for _, op := range fixity.Ops {
				names = append(names, fixityOf+op.Name)
			}
		}
	}
	for d, h := range syntax.Headers(decls) {
		if !isInstance(d) || h.Name.Name != "_" { // nothing replaces that
			names = append(names, h.Name.Name)
		}
	}
	return names
}

func isInstance(d syntax.Decl) bool {
	def, ok := d.(*syntax.Def)
	return ok && def.Instance
}

// fixityOf, before an operator, stands among a piece's names for its fixity.
const fixityOf = "infix "

// declare adds imports and declarations, if they check and break nothing. A declaration replaces
// an earlier one of its name: at the end if nothing has used that, and else in its place.
func (r *repl) declare(ctx context.Context, in piece) {
	file, ds := syntax.Parse(in.source.Text)
	if diag.HasErrors(ds) {
		r.report(in.source, ds)
		return
	}
	atEnd := r.program
	atEnd.imports, atEnd.decls = slices.Clone(atEnd.imports), slices.Clone(atEnd.decls)
	start := in.Start
	for _, line := range file.Imports {
		atEnd.imports, start = append(atEnd.imports, piece{in.source, line.Span(), nil}), line.End
	}
	inPlace := atEnd
	inPlace.decls = slices.Clone(atEnd.decls)
	var names []string
	for _, d := range file.Decls {
		p := piece{in.source, diag.Span{Start: start, End: d.Span().End}, declaredBy(d)}
		replaced := func(old piece) bool { return old.source != in.source && shares(old.names, p.names) }
		at := slices.IndexFunc(inPlace.decls, replaced)
		if at < 0 {
			at = len(inPlace.decls)
		}
		inPlace.decls = slices.Insert(slices.DeleteFunc(inPlace.decls, replaced), at, p)
		atEnd.decls = append(slices.DeleteFunc(atEnd.decls, replaced), p)
		if _, fixity := d.(*syntax.Fixity); !fixity {
			names = append(names, p.names...)
		}
		start = p.End
	}
	// A name that is used further up could, once moved, come to mean an imported one there.
	used := slices.ContainsFunc(atEnd.decls, func(p piece) bool { return p.source != in.source && shares(words(p.text()), names) })
	next := atEnd
	if used || slices.ContainsFunc(file.Decls, isInstance) { // an instance is used without being named
		next = inPlace
	}
	c := r.check(ctx, next)
	news := c.since(r.checked)
	r.show(news)
	switch {
	case c.result.Interrupted:
	case hasErrors(news) || !c.usable():
		if slices.ContainsFunc(news, func(f finding) bool { return f.offset >= 0 && f.Source != in.source }) {
			r.note("that would break an earlier declaration, so nothing has changed")
		}
	case c.unproved(names) != "":
		r.fail(modules.Wrong, "%s uses a declaration or an import that has an error", c.unproved(names))
	default:
		r.checked = c
	}
}

// standard is the program without a file.
func standard() program {
	const line = "import Std"
	return program{file: piece{source: diag.NewSource("", "")},
		imports: []piece{{source: diag.NewSource(engine.ScratchModule, line), Span: diag.Span{End: int32(len(line))}}}}
}

// find returns the path of a file or of a module. With no name, that is the package's main module, or "".
func (r *repl) find(ctx context.Context, name string) (path string, ok bool) {
	if literate.IsSource(name) {
		if filepath.IsAbs(name) {
			return name, true
		}
		return filepath.Join(r.opts.Dir, name), true
	}
	opts := r.opts
	opts.Module, opts.ImportsOnly, opts.NoPolicy = name, true, true
	result := modules.Check(ctx, opts)
	switch m := result.Entry(); {
	case m == nil:
		r.show(foreign(result))
	case !m.Builtin:
		return m.File, true
	case name == engine.DefaultModule:
		return "", true
	default:
		r.fail(modules.Invalid, "%s is built in; write: import %[1]s", name)
	}
	return "", false
}

func foreign(result *modules.Result) (findings []finding) {
	for _, d := range result.Diagnostics {
		findings = append(findings, finding{d, -1})
	}
	return findings
}

// read reads p's file afresh and checks p, and reports whether that is now the program.
// Errors in the file are shown, and what does check can still be used.
func (r *repl) read(ctx context.Context, p program) bool {
	if p.path != "" {
		raw, err := os.ReadFile(p.path)
		if err != nil {
			r.fail(modules.Invalid, "%v", err)
			return false
		}
		text, ds := syntax.Decode(raw)
		if literate.Is(p.path) {
			text = literate.Parse(text).Code
		}
		source := diag.NewSource(r.shown(p.path), text)
		if r.report(source, ds); diag.HasErrors(ds) {
			return false
		}
		file, _ := syntax.Parse(text)
		p.file = piece{source, diag.Span{End: int32(len(text))}, declaredBy(file.Decls...)}
		p.decls = slices.DeleteFunc(slices.Clone(p.decls), func(d piece) bool {
			moved := shares(d.names, p.file.names)
			if moved {
				r.note("%s now comes from the file", strings.Join(d.names, ", "))
			}
			return moved
		})
	}
	c := r.check(ctx, p)
	if r.show(c.findings); !c.usable() {
		return false
	}
	if r.checked = c; p.path != "" && r.interactive {
		r.note("loaded %s%s", p.file.source.Path, map[bool]string{true: ", with errors"}[hasErrors(c.findings)])
	}
	return true
}

func (r *repl) shown(path string) string {
	if rel, err := filepath.Rel(r.opts.Dir, path); err == nil && filepath.IsLocal(rel) {
		return rel
	}
	return path
}

// load starts afresh from a file or a module, or from Std.
func (r *repl) load(ctx context.Context, name string) bool {
	path, ok := "", true
	if name != "" {
		path, ok = r.find(ctx, name)
	}
	if path == "" {
		return ok && r.read(ctx, standard())
	}
	return r.read(ctx, program{path: path})
}

func (r *repl) note(format string, args ...any) {
	_, _ = fmt.Fprintln(r.err, diag.Printable(fmt.Sprintf(format, args...)))
}

func (r *repl) fail(status modules.Status, format string, args ...any) {
	r.status = r.status.And(status)
	r.note("error: "+format, args...)
}

func (r *repl) report(source *diag.Source, ds []diag.Diagnostic) {
	for _, d := range ds {
		r.show([]finding{{Diagnostic: modules.Diagnostic{Diagnostic: d, Source: source}}})
	}
}

func (r *repl) show(findings []finding) {
	for _, f := range findings {
		diag.Render(r.err, f.Source, f.Diagnostic.Diagnostic, r.colour)
		switch {
		case f.Severity != diag.Error:
		case f.Code == diag.Internal:
			r.status = r.status.And(modules.Fault)
		case f.Code == diag.Manifest || f.Source == nil:
			r.status = r.status.And(modules.Invalid)
		case f.Code == diag.Limit:
			r.status = r.status.And(modules.Limited)
		default:
			r.status = r.status.And(modules.Wrong)
		}
	}
}
