package lsp

import (
	"context"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/sourcegraph/jsonrpc2"

	"delc/modules"
)

func TestMain(m *testing.M) {
	cache, err := os.MkdirTemp("", "delc-lsp")
	if err != nil || os.Setenv("DELC_CACHE", cache) != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(cache) }()
	m.Run()
}

const (
	manifest = "[package]\nname = \"demo\"\nversion = \"0.1.0\"\n"
	patience = time.Minute // only ever waited for by a test that fails
)

// client plays an editor. It counts positions by itself, so as to check the server's.
type client struct {
	testing.TB
	dir      string
	conn     *jsonrpc2.Conn
	served   chan error
	reports  chan published
	texts    map[string]string
	versions map[string]int
}

func writeFiles(t testing.TB, files ...string) string {
	dir := filepath.Join(t.TempDir(), "a é#%")
	for pair := range slices.Chunk(files, 2) {
		path := filepath.Join(dir, pair[0])
		if os.MkdirAll(filepath.Dir(path), 0o777) != nil || os.WriteFile(path, []byte(pair[1]), 0o666) != nil {
			t.Fatal("cannot write", path)
		}
	}
	return dir
}

func connect(t testing.TB, dir string, opts modules.Options) *client {
	c := &client{TB: t, dir: dir, served: make(chan error, 1), reports: make(chan published, 4096), texts: map[string]string{}, versions: map[string]int{}}
	near, far := net.Pipe()
	go func() { c.served <- Serve(far, opts); close(c.served) }()
	c.conn = jsonrpc2.NewConn(context.Background(), jsonrpc2.NewBufferedStream(near, jsonrpc2.VSCodeObjectCodec{}),
		jsonrpc2.HandlerWithError(func(_ context.Context, _ *jsonrpc2.Conn, r *jsonrpc2.Request) (any, error) {
			var p published
			if r.Method != "textDocument/publishDiagnostics" || json.Unmarshal(*r.Params, &p) != nil {
				t.Errorf("the server sent %s %s", r.Method, *r.Params)
			}
			c.reports <- p
			return nil, nil
		}))
	t.Cleanup(func() { _, _ = c.conn.Close(), <-c.served })
	return c
}

// start serves a folder of files, given as pairs of a name and a text, and opens the first.
func start(t testing.TB, files ...string) *client {
	c := connect(t, writeFiles(t, files...), modules.Options{})
	c.call("initialize", object{}, nil)
	c.open(files[0])
	return c
}

func (c *client) uri(file string) string {
	if filepath.IsAbs(file) {
		return uriOf(file)
	}
	return uriOf(filepath.Join(c.dir, file))
}

func (c *client) try(method string, params, result any) error {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	return c.conn.Call(ctx, method, params, result)
}

func (c *client) call(method string, params, result any) {
	c.Helper()
	if err := c.try(method, params, result); err != nil {
		c.Fatal(method, err)
	}
}

func (c *client) notify(method string, params any) {
	if err := c.conn.Notify(context.Background(), method, params); err != nil {
		c.Fatal(err)
	}
}

func (c *client) text(uri string) string {
	if text, open := c.texts[uri]; open {
		return text
	}
	raw, err := os.ReadFile(pathOf(uri))
	if err != nil {
		c.Fatal(err)
	}
	return string(raw)
}

func (c *client) open(file string) {
	uri := c.uri(file)
	c.texts[uri] = c.text(uri)
	c.notify("textDocument/didOpen", object{"textDocument": object{"uri": uri, "version": c.versions[uri], "text": c.texts[uri]}})
}

func (c *client) close(file string) {
	delete(c.texts, c.uri(file))
	c.notify("textDocument/didClose", c.in(file))
}

func (c *client) in(file string) object { return object{"textDocument": object{"uri": c.uri(file)}} }

func positionAfter(before string) position {
	return position{strings.Count(before, "\n"), len(utf16.Encode([]rune(before[strings.LastIndexByte(before, '\n')+1:])))}
}

func offsetOf(text string, p position) int {
	lines := strings.SplitAfter(text, "\n")
	return len(strings.Join(lines[:p.Line], "")) + len(string(utf16.Decode(utf16.Encode([]rune(lines[p.Line]))[:p.Character])))
}

// at returns the parameters for a cursor, which is the ‸ in a piece of the file, or else that piece's start.
func (c *client) at(file, piece string) object {
	c.Helper()
	text := c.text(c.uri(file))
	i := strings.Index(text, strings.Replace(piece, "‸", "", 1))
	if i < 0 {
		c.Fatalf("there is no %q in:\n%s", piece, text)
	}
	p, params := positionAfter(text[:i+max(0, strings.Index(piece, "‸"))]), c.in(file)
	params["position"], params["range"] = p, textRange{p, p}
	return params
}

// replace edits an open file.
func (c *client) replace(file, old, with string) {
	c.Helper()
	text := c.texts[c.uri(file)]
	i := strings.Index(text, old)
	c.apply(c.uri(file), []textEdit{{textRange{positionAfter(text[:i]), positionAfter(text[:i+len(old)])}, with}})
}

func (c *client) apply(uri string, edits []textEdit) {
	if _, open := c.texts[uri]; !open {
		c.open(pathOf(uri))
	}
	var changes []object
	for _, e := range slices.Backward(edits) {
		changes = append(changes, object{"range": e.Range, "text": e.NewText})
	}
	c.texts[uri] = edited(c.texts[uri], edits)
	c.versions[uri]++
	c.notify("textDocument/didChange", object{"textDocument": object{"uri": uri, "version": c.versions[uri]}, "contentChanges": changes})
}

// next waits for diagnostics of a file: for its present version, if it is open.
func (c *client) next(file string) []diagnostic {
	c.Helper()
	uri, timeout := c.uri(file), time.After(patience)
	_, open := c.texts[uri]
	for {
		select {
		case p := <-c.reports:
			if p.URI == uri && (!open && p.Version == nil || open && p.Version != nil && *p.Version == c.versions[uri]) {
				return p.Diagnostics
			}
		case <-timeout:
			c.Fatal("no diagnostics came for", file)
		}
	}
}

// expect waits for the next diagnostics of a file, each given as its code and the text that it marks.
func (c *client) expect(file string, want ...string) {
	c.Helper()
	var got []string
	ds := c.next(file)
	for _, d := range ds {
		got = append(got, d.Code+" "+c.quote(location{c.uri(file), d.Range}))
	}
	if !slices.Equal(got, want) {
		c.Fatalf("%s has %q, want %q\n%v\n%s", file, got, want, ds, c.text(c.uri(file)))
	}
}

func (c *client) quote(l location) string {
	text := c.text(l.URI)
	return text[offsetOf(text, l.Range.Start):offsetOf(text, l.Range.End)]
}

func (c *client) describe(l location) string {
	return fmt.Sprintf("%s:%d %s", filepath.Base(pathOf(l.URI)), l.Range.Start.Line+1, c.quote(l))
}
