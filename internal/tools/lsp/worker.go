package lsp

import (
	"context"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/sourcegraph/jsonrpc2"

	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/modules"
	"delc/modules/browse"
	"delc/modules/engine"
)

// worker holds all that comes of checking. Only its own goroutine touches it.
type worker struct {
	conn      *jsonrpc2.Conn
	opts      modules.Options
	session   engine.Session
	trials    engine.Session // for texts that are only proposed, which must not displace the real ones
	library   library
	shown     map[string]published // by URI, what the client has
	disk      *diskWatch
	refreshes bool // as in server

	ctx context.Context // of the work in hand
	*snapshot
	views map[*document]*view
	reals map[string]string
}

func newWorker(conn *jsonrpc2.Conn, opts modules.Options) *worker {
	return &worker{conn: conn, opts: opts, shown: map[string]published{}}
}

func (w *worker) begin(ctx context.Context, now *snapshot) {
	if w.ctx = ctx; w.snapshot != now {
		w.snapshot, w.views, w.reals = now, map[*document]*view{}, map[string]string{}
	}
}

// stopFlag returns a flag that is set when the work in hand is cancelled.
func (w *worker) stopFlag() *atomic.Bool {
	stop := new(atomic.Bool)
	context.AfterFunc(w.ctx, func() { stop.Store(true) })
	return stop
}

const byteOrderMark = "\uFEFF"

// blanked replaces a byte-order mark, which decoding would drop, so that offsets stay the editor's.
func blanked(content string) string {
	if rest, marked := strings.CutPrefix(content, byteOrderMark); marked {
		return strings.Repeat(" ", len(byteOrderMark)) + rest
	}
	return content
}

func parse(content string) *syntax.File {
	file, _ := syntax.Parse(blanked(content))
	return file
}

// sources returns the open source files, by path.
func (w *worker) sources() (docs []*document) {
	for _, uri := range slices.Sorted(maps.Keys(w.documents)) {
		if doc := w.documents[uri]; doc.path != "" {
			docs = append(docs, doc)
		}
	}
	return docs
}

// options returns what a check of paths needs to see the open documents, and to index them.
func (w *worker) options(paths ...string) modules.Options {
	opts := w.opts
	opts.Paths, opts.Overlay, opts.Index = paths, map[string][]byte{}, true
	open := map[string]bool{}
	for _, doc := range w.sources() {
		opts.Overlay[doc.path] = []byte(blanked(doc.content))
		open[w.library.original(doc.path)] = true
	}
	opts.Keep = func(m *modules.Module) bool { return m.Entry && len(paths) == 0 || open[m.File] }
	return opts
}

// view returns the checked module of an open document. It is nil if the work was cancelled.
func (w *worker) view(doc *document) *view {
	if v := w.views[doc]; v != nil {
		return v
	}
	opts, file := w.options(doc.path), w.library.original(doc.path)
	if name, ok := strings.CutPrefix(file, browse.LibraryPrefix); ok {
		opts = browse.InLibrary(opts, strings.ReplaceAll(strings.TrimSuffix(name, ".del"), "/", "."))
		opts.NoPolicy = true
	}
	result := w.session.Check(w.ctx, opts)
	if result.Interrupted {
		return nil
	}
	v := &view{worker: w, result: result, uri: doc.uri, text: doc.code}
	if i := slices.IndexFunc(result.Modules, func(m *modules.Module) bool { return m.File == file }); i >= 0 {
		v.module = result.Modules[i]
	}
	w.views[doc] = v
	return v
}

// inView makes an answer of one that needs the document checked. If it cannot be, the answer is null.
func inView(answer func(*view, *request) (any, error)) func(*worker, *request) (any, error) {
	return func(w *worker, r *request) (any, error) {
		if doc := w.documents[r.doc.uri]; doc.path != "" {
			if v := w.view(doc); v != nil && v.indexed() {
				return answer(v, r)
			}
		}
		return nil, nil
	}
}

// open returns the document of a module's file, or nil.
func (w *worker) open(file string) *document {
	var linked *document
	for _, doc := range w.sources() {
		if w.library.original(doc.path) == file {
			return doc
		} else if linked == nil && w.real(doc.path) == w.real(file) {
			linked = doc
		}
	}
	return linked
}

// source returns the URI and the code of a file, as the editor has it or would read it.
func (w *worker) source(file string, checked *diag.Source) (string, *text) {
	if doc := w.open(file); doc != nil {
		return doc.uri, doc.code
	}
	return w.spelt(w.library.copyOf(file)), newText(checked.Text)
}

// roots returns the packages of the open documents, and the open files that are modules of none.
func (w *worker) roots() (paths []string) {
	for _, doc := range w.sources() {
		root := doc.path
		if v := w.view(doc); v == nil || v.module != nil && v.module.Builtin {
			continue
		} else if v.module != nil && browse.PackageDir(v.module) != "" {
			root = browse.PackageDir(v.module)
		}
		if !slices.Contains(paths, root) {
			paths = append(paths, root)
		}
	}
	return paths
}

// reporting runs f, and reports whether it was left to finish.
func (w *worker) reporting(f func()) bool {
	if _, err := guarded(func() (any, error) { f(); return nil, nil }); err != nil {
		_ = w.conn.Notify(w.ctx, "window/logMessage", object{"type": 1, "message": err.Error()})
	}
	return w.ctx.Err() == nil
}

// showEdited publishes the diagnostics of the edited document, having checked only it and its imports.
func (w *worker) showEdited() {
	if w.edited != nil && w.edited.path != "" {
		if v := w.view(w.edited); v != nil {
			w.publish(v.uri, v.diagnostics())
		}
	}
}

// sweep publishes the diagnostics of every open document, and of the rest of their packages.
func (w *worker) sweep() {
	found := map[string][]diagnostic{}
	var folders []string
	stale := false // the hints of a document that was not edited
	for _, doc := range w.sources() {
		if v := w.view(doc); v != nil {
			found[doc.uri] = v.diagnostics()
			stale = w.publish(doc.uri, found[doc.uri]) || stale
			folders = append(folders, v.result.Folders...)
		}
	}
	if stale && w.refreshes {
		go func() { _ = w.conn.Call(context.Background(), "workspace/inlayHint/refresh", nil, nil) }()
	}
	w.disk.follow(folders)
	for _, root := range w.roots() {
		more := map[string][]diagnostic{}
		var file, uri string
		var t *text
		for _, d := range w.session.Check(w.ctx, w.options(root)).Diagnostics {
			if d.Source == nil {
				continue
			}
			if d.File != file {
				file = d.File
				uri, t = w.source(file, d.Source)
			}
			if _, known := found[uri]; !known {
				more[uri] = append(more[uri], convert(t, d.Diagnostic))
			}
		}
		maps.Copy(found, more)
	}
	if w.ctx.Err() != nil {
		return
	}
	for _, uri := range slices.Sorted(maps.Keys(w.shown)) {
		if _, still := found[uri]; !still {
			w.publish(uri, nil)
			delete(w.shown, uri)
		}
	}
	for _, uri := range slices.Sorted(maps.Keys(found)) {
		w.publish(uri, found[uri])
	}
}

// publish sends diagnostics, unless the client has the same for the same version. It reports whether it has.
func (w *worker) publish(uri string, ds []diagnostic) (sent bool) {
	next := published{URI: uri, Diagnostics: append([]diagnostic{}, ds...)}
	last, known := w.shown[uri]
	if doc := w.documents[uri]; doc != nil {
		next.Version, known = &doc.version, last.Version == &doc.version
	}
	if sent = !known || !slices.Equal(last.Diagnostics, ds); sent {
		w.shown[uri] = next
		_ = w.conn.Notify(w.ctx, "textDocument/publishDiagnostics", next)
	}
	return sent
}

// diagnostics returns those of the document. What keeps it from being checked at all, and
// errors in what it imports, would explain a silence, so they are shown in it too.
func (v *view) diagnostics() (ds []diagnostic) {
	failing := map[string]bool{}
	for _, d := range v.result.Diagnostics {
		switch {
		case v.module != nil && d.File == v.module.File:
			ds = append(ds, convert(v.text, d.Diagnostic))
		case v.module == nil || d.Source == nil:
			if d.Span = point(0); d.Source != nil {
				d.Message = filepath.Base(d.File) + ": " + d.Message
			}
			ds = append(ds, convert(v.text, d.Diagnostic))
		case d.Severity == diag.Error:
			failing[d.File] = true
		}
	}
	if len(failing) == 0 {
		return ds
	}
	for _, m := range v.result.Modules {
		failing[m.File] = failing[m.File] || slices.ContainsFunc(m.Imports, func(i *modules.Module) bool { return i != nil && failing[i.File] })
	}
	for i, line := range syntax.ParseImports(v.module.Source.Text) {
		if m := v.module.Imports[i]; m != nil && failing[m.File] {
			ds = append(ds, diagnostic{v.rangeOf(line.Module.Span()), 3, string(diag.Import), "delc",
				line.Module.Name + ", or a module that it imports, has errors"})
		}
	}
	return ds
}

func convert(t *text, d diag.Diagnostic) diagnostic {
	return diagnostic{t.rangeOf(d.Span), 1 + int(d.Severity), string(d.Code), "delc", strings.TrimSuffix(d.Message+"\n"+notesText(d.Notes), "\n")}
}

func notesText(notes []diag.Note) string {
	lines := make([]string, len(notes))
	for i, n := range notes {
		switch lines[i] = n.Text; {
		case n.Label == "":
		case strings.Contains(n.Text, "\n"):
			lines[i] = n.Label + ":" + strings.ReplaceAll("\n"+n.Text, "\n", "\n  ")
		default:
			lines[i] = n.Label + ": " + n.Text
		}
	}
	return strings.Join(lines, "\n")
}
