// Package lsp is the language server.
//
// One goroutine reads messages and keeps the open documents. Another, the worker, checks and
// answers, because what a check leaves behind is for one goroutine at a time. An edit cancels
// whatever the worker is doing.
package lsp

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/sourcegraph/jsonrpc2"

	"delc/internal/syntax/literate"
	"delc/internal/version"
	"delc/modules"
)

// document is one version of an open buffer. It is never changed.
type document struct {
	*text
	uri     string
	path    string // as a check knows it; "" unless it is a source
	version int
	// prose is set if it is literate. code is then the text with all but the source blanked, and else the text.
	prose *literate.File
	code  *text
}

func newDocument(t *text, uri, path string, version int) *document {
	doc := &document{text: t, uri: uri, path: path, version: version, code: t}
	if literate.Is(path) {
		doc.prose = literate.Parse(blanked(t.content))
		doc.code = newText(doc.prose.Code)
	}
	return doc
}

// snapshot is the open documents, by URI, between two changes. It is never changed.
type snapshot struct {
	documents map[string]*document
	edited    *document // the last one to change, if it is open
	folders   []string  // of the workspace, as the editor spells them
}

type request struct {
	id jsonrpc2.ID
	params
	answer func(*worker, *request) (any, error)
	doc    *document // as it was when the request came
	// lenient is set if the answer is still of use after a further edit.
	lenient   bool
	cancelled bool
}

type server struct {
	wake chan struct{}

	mu                    sync.Mutex
	now                   *snapshot
	queue                 []*request
	serving               *request           // the request in hand
	cancel                context.CancelFunc // of the work in hand
	yields                bool               // that work gives way to a request
	initialized, shutDown bool
	watches               bool // the client can be asked to watch files
	refreshes             bool // the client can be told to ask for inlay hints again
}

// ErrNoShutdown means that the client left without asking the server to shut down.
var ErrNoShutdown = errors.New("the client left without a shutdown request")

// Serve speaks the protocol on stream until the client leaves. opts has the limits and the policy.
func Serve(stream io.ReadWriteCloser, opts modules.Options) error {
	s := &server{wake: make(chan struct{}, 1), now: &snapshot{documents: map[string]*document{}}, cancel: func() {}}
	ctx, cancel := context.WithCancel(context.Background())
	conn := jsonrpc2.NewConn(ctx, jsonrpc2.NewBufferedStream(stream, jsonrpc2.VSCodeObjectCodec{}), s)
	var working sync.WaitGroup
	w := newWorker(conn, opts)
	w.disk = &diskWatch{ctx: ctx, running: &working, changed: s.diskChanged}
	working.Go(func() { s.work(ctx, w) })
	<-conn.DisconnectNotify()
	cancel()
	working.Wait()
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.shutDown {
		return ErrNoShutdown
	}
	return nil
}

func refusal(code int64, format string, args ...any) error {
	return &jsonrpc2.Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

// reply answers a request. A failed write shows as the end of the connection.
func reply(conn *jsonrpc2.Conn, id jsonrpc2.ID, result any, err error) {
	if err == nil {
		_ = conn.Reply(context.Background(), id, result)
		return
	}
	refused, ok := errors.AsType[*jsonrpc2.Error](err)
	if !ok {
		refused = &jsonrpc2.Error{Code: codeFailed, Message: err.Error()}
	}
	_ = conn.ReplyWithError(context.Background(), id, refused)
}

// guarded turns a panic into an error, so that one fault does not end the server.
func guarded(f func() (any, error)) (result any, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = refusal(jsonrpc2.CodeInternalError, "a fault in delc: %v", cause)
		}
	}()
	return f()
}

// queued is the result of a request that the worker will answer.
type queued struct{}

// Handle implements jsonrpc2.Handler. It never waits for a check.
func (s *server) Handle(ctx context.Context, conn *jsonrpc2.Conn, msg *jsonrpc2.Request) {
	result, err := guarded(func() (any, error) {
		r := &request{id: msg.ID}
		if msg.Params != nil && string(*msg.Params) != "[]" { // which some clients write for none
			if err := json.Unmarshal(*msg.Params, &r.params); err != nil {
				return nil, refusal(jsonrpc2.CodeInvalidParams, "%s: %v", msg.Method, err)
			}
		}
		s.mu.Lock()
		defer s.mu.Unlock()
		if r.doc = s.now.documents[r.TextDocument.URI]; msg.Notif {
			s.notified(ctx, conn, msg, r)
			return nil, nil
		}
		return s.asked(msg.Method, r)
	})
	if _, later := result.(queued); !msg.Notif && !later {
		reply(conn, msg.ID, result, err)
	}
}

func (s *server) asked(method string, r *request) (any, error) {
	switch {
	case method == "initialize" && !s.initialized:
		s.initialized, s.watches = true, r.Capabilities.Workspace.DidChangeWatchedFiles.DynamicRegistration
		if s.refreshes = r.Capabilities.Workspace.InlayHint.RefreshSupport; r.WorkspaceFolders == nil {
			r.WorkspaceFolders = []folder{{r.RootURI}}
		}
		s.changeFolders(r.WorkspaceFolders, nil)
		return object{"capabilities": capabilities(), "serverInfo": object{"name": "delc", "version": version.Number}}, nil
	case !s.initialized:
		return nil, refusal(codeNotInitialized, "initialize must come first")
	case s.shutDown || method == "initialize":
		return nil, refusal(jsonrpc2.CodeInvalidRequest, "it is too late for %s", method)
	}
	var atOnce func(*document) (any, error)
	switch strings.TrimPrefix(method, "textDocument/") {
	case "shutdown":
		s.shutDown = true
		return nil, nil
	case "formatting":
		atOnce = formatting
	case "documentSymbol":
		atOnce = func(d *document) (any, error) { return outline(d.code, parse(d.code.content)), nil }
	case "hover":
		r.answer = inView((*view).hover)
	case "definition":
		r.answer = inView((*view).definition)
	case "documentHighlight":
		r.answer = inView((*view).highlights)
	case "references":
		r.answer = inView((*view).references)
	case "prepareRename":
		r.answer = inView((*view).prepareRename)
	case "rename":
		r.answer = inView((*view).rename)
	case "codeAction":
		r.answer = inView((*view).codeActions)
	case "semanticTokens/full":
		r.answer = inView((*view).semanticTokens)
	case "completion":
		r.answer, r.lenient = inView((*view).completion), true
	case "inlayHint":
		r.answer = inView((*view).inlayHints)
	case goalsMethod:
		r.answer, r.lenient = inView((*view).goals), true
	case "workspace/willRenameFiles":
		r.answer = (*worker).willRenameFiles
	case "workspace/symbol":
		r.answer = (*worker).workspaceSymbols
	default:
		return nil, refusal(jsonrpc2.CodeMethodNotFound, "delc does not offer %s", method)
	}
	if r.doc == nil && (strings.HasPrefix(method, "textDocument/") || method == goalsMethod) {
		return nil, refusal(jsonrpc2.CodeInvalidParams, "%s is not open", r.TextDocument.URI)
	}
	if atOnce != nil {
		return atOnce(r.doc)
	}
	if s.queue = append(s.queue, r); s.yields {
		s.cancel()
	}
	s.nudge()
	return queued{}, nil
}

func (s *server) notified(ctx context.Context, conn *jsonrpc2.Conn, msg *jsonrpc2.Request, r *request) {
	uri := r.TextDocument.URI
	if !s.initialized && msg.Method != "exit" {
		return
	}
	switch msg.Method {
	case "exit":
		_ = conn.Close()
	case "initialized":
		if s.watches {
			go watchFiles(ctx, conn)
		}
	case "textDocument/didOpen":
		path := ""
		if literate.IsSource(pathOf(uri)) {
			path = checkedPath(pathOf(uri))
		}
		s.set(uri, newDocument(newText(r.TextDocument.Text), uri, path, r.TextDocument.Version))
	case "textDocument/didChange":
		if r.doc == nil {
			return
		}
		t := r.doc.text
		for _, c := range r.ContentChanges {
			if c.Range != nil {
				c.Text = applied(t.content, change{t.span(*c.Range), c.Text})
			}
			t = newText(c.Text)
		}
		s.set(uri, newDocument(t, uri, r.doc.path, r.TextDocument.Version))
	case "textDocument/didClose":
		s.set(uri, nil)
	case "textDocument/didSave", "workspace/didChangeWatchedFiles":
		s.advance(new(*s.now))
	case "workspace/didChangeWorkspaceFolders":
		s.changeFolders(r.Event.Added, r.Event.Removed)
	case "$/cancelRequest":
		var p struct{ ID jsonrpc2.ID }
		if msg.Params == nil || json.Unmarshal(*msg.Params, &p) != nil {
			return
		}
		for _, r := range append(slices.Clip(s.queue), s.serving) {
			if r != nil && r.id == p.ID {
				if r.cancelled = true; r == s.serving {
					s.cancel()
				}
			}
		}
	}
}

func (s *server) changeFolders(added, removed []folder) {
	next := *s.now
	next.folders = slices.DeleteFunc(slices.Clone(next.folders), func(path string) bool {
		return slices.ContainsFunc(removed, func(f folder) bool { return pathOf(f.URI) == path })
	})
	for _, f := range added {
		if path := pathOf(f.URI); path != "" {
			next.folders = append(next.folders, path)
		}
	}
	s.advance(&next)
}

func (s *server) diskChanged() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.advance(new(*s.now))
}

// watchFiles asks to hear of changes on disk, since an editor knows of some that send no event.
func watchFiles(ctx context.Context, conn *jsonrpc2.Conn) {
	watchers := []object{{"globPattern": "**/*.del"}, {"globPattern": "**/*.del.md"}, {"globPattern": "**/dep.toml"}}
	_ = conn.Call(ctx, "client/registerCapability", object{"registrations": []object{
		{"id": "sources", "method": "workspace/didChangeWatchedFiles", "registerOptions": object{"watchers": watchers}}}}, nil)
}

// set replaces a document, or closes it if doc is nil.
func (s *server) set(uri string, doc *document) {
	next := &snapshot{maps.Clone(s.now.documents), doc, s.now.folders}
	if next.documents[uri] = doc; doc == nil {
		delete(next.documents, uri)
	}
	s.advance(next)
}

func (s *server) advance(next *snapshot) {
	s.now = next
	s.cancel()
	s.nudge()
}

func (s *server) nudge() {
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

// work does, in order of urgency: the diagnostics of the edited document, the requests, and
// the diagnostics of everything else.
func (s *server) work(ctx context.Context, w *worker) {
	var shown, swept *snapshot
	for ctx.Err() == nil {
		s.mu.Lock()
		now := s.now
		w.refreshes = s.refreshes
		var r *request
		if shown == now && len(s.queue) > 0 {
			r, s.queue = s.queue[0], s.queue[1:]
		}
		task, cancel := context.WithCancel(ctx)
		s.serving, s.cancel, s.yields = r, cancel, shown == now && r == nil
		if r != nil && r.cancelled {
			cancel()
		}
		s.mu.Unlock()

		switch w.begin(task, now); {
		case shown != now:
			if w.reporting(w.showEdited) {
				shown = now
			}
		case r != nil:
			s.serve(w, r)
		case swept != now:
			if w.reporting(w.sweep) {
				swept = now
			}
		default:
			select {
			case <-s.wake:
			case <-ctx.Done():
			}
		}
		cancel()
	}
}

// serve answers a request, or puts it back if a change to something else has interrupted it.
func (s *server) serve(w *worker, r *request) {
	current := w.documents[r.TextDocument.URI]
	var result any
	err := refusal(codeContentModified, "the document has changed")
	if current == r.doc || r.lenient && current != nil {
		result, err = guarded(func() (any, error) { return r.answer(w, r) })
	}
	s.mu.Lock()
	again := w.ctx.Err() != nil && !r.cancelled
	if again {
		s.queue = slices.Insert(s.queue, 0, r)
	} else if r.cancelled {
		err = refusal(codeCancelled, "the request was cancelled")
	}
	s.mu.Unlock()
	if !again {
		reply(w.conn, r.id, result, err)
	}
}
