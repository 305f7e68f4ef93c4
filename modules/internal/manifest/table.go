package manifest

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/BurntSushi/toml"

	"delc/internal/diag"
	"delc/internal/syntax"
)

// document is a TOML file being read, and the errors found in it.
type document struct {
	text   string
	meta   toml.MetaData
	errors []diag.Diagnostic
}

// table is a TOML table whose keys still know their places.
type table struct {
	*document
	name   string // as an error would call it
	values map[string]toml.Primitive
}

// open parses a TOML file. If that fails, the table is empty and has errors.
func open(raw []byte, name string) table {
	d := &document{}
	top := table{document: d, name: name}
	var found []diag.Diagnostic
	d.text, found = syntax.Decode(raw)
	for _, e := range found {
		if e.Severity == diag.Error {
			d.errors = append(d.errors, e)
			return top
		}
	}
	clean, _ := tolerate(d.text)
	var err error
	if d.meta, err = toml.Decode(clean, &top.values); err != nil {
		top.values = nil
		d.syntaxError(clean, err)
	}
	return top
}

// tolerate rewrites what people's editors produce and TOML refuses: lone carriage returns,
// no-break spaces, and comments in any encoding. Every offset stays the same.
// It also returns where the multi-line strings are.
func tolerate(text string) (clean string, long []diag.Span) {
	b := []byte(text)
	for i, c := range b {
		if c == '\r' && !strings.HasPrefix(text[i:], "\r\n") {
			b[i] = '\n'
		}
	}
	for i := 0; i < len(b); i++ {
		switch c := b[i]; {
		case c == '"' || c == '\'':
			length, multiline := stringLength(text[i:])
			if multiline {
				long = append(long, span(i, i+length))
			}
			i += length - 1
		case c == '#':
			for i+1 < len(b) && b[i+1] != '\r' && b[i+1] != '\n' {
				i++
				b[i] = ' '
			}
		case c == '\f':
			b[i] = ' '
		case strings.HasPrefix(text[i:], "\u00a0"):
			b[i], b[i+1] = ' ', ' '
		}
	}
	return string(b), long
}

// stringLength measures the string that text starts with. One that is not closed ends with its
// line, or with the text if it is a multi-line string.
func stringLength(text string) (length int, multiline bool) {
	quote := text[:1]
	closer := quote
	if multiline = strings.HasPrefix(text, quote+quote+quote); multiline {
		closer = text[:3]
	}
	for i := len(closer); i < len(text); i++ {
		switch rest := text[i:]; {
		case multiline && strings.HasPrefix(rest, closer): // quotes just before the last three are its own
			return len(text) - len(strings.TrimLeft(rest, quote)), true
		case strings.HasPrefix(rest, closer):
			return i + 1, false
		case !multiline && (rest[0] == '\r' || rest[0] == '\n'):
			return i, false
		case quote == `"` && (strings.HasPrefix(rest, `\"`) || strings.HasPrefix(rest, `\\`)):
			i++
		}
	}
	return len(text), multiline
}

func (d *document) syntaxError(clean string, err error) {
	for i, r := range clean {
		if r == utf8.RuneError && !strings.HasPrefix(clean[i:], "\ufffd") {
			d.fail(span(i, i+1), "the byte 0x%02X is not UTF-8; the file may be in Latin-1: save it as UTF-8", clean[i])
			return
		}
	}
	var parse toml.ParseError
	if !errors.As(err, &parse) {
		d.fail(diag.Span{}, "%v", err)
		return
	}
	start := max(min(parse.Position.Start, len(clean)), 0)
	d.fail(span(start, min(start+parse.Position.Len, len(clean))), "%s", parse.Message)
	line, _, _ := strings.Cut(clean[strings.LastIndexByte(clean[:start], '\n')+1:], "\n")
	if strings.ContainsAny(line, "“”„‘’«»") {
		d.hint(`this line has smart quotes; write straight ones (")`)
	} else if strings.HasPrefix(strings.TrimSpace(line), "```") {
		d.hint("this line is the fence of a Markdown code block; remove it")
	}
}

func span(start, end int) diag.Span { return diag.Span{Start: int32(start), End: int32(end)} }

func (d *document) fail(at diag.Span, format string, args ...any) {
	d.errors = append(d.errors, diag.Diagnostic{Code: diag.Manifest, Span: at, Message: fmt.Sprintf(format, args...)})
}

func (d *document) hint(text string) {
	last := &d.errors[len(d.errors)-1]
	last.Notes = append(last.Notes, diag.Note{Label: "hint", Text: text})
}

// refusal makes the TOML library say where a key is, which it only does in errors.
type refusal struct{}

func (refusal) UnmarshalTOML(any) error { return errors.ErrUnsupported }

// place returns the span of key. It is too slow for anything but errors.
func (t table) place(key string) diag.Span {
	value, ok := t.values[key]
	var parse toml.ParseError
	if !ok || !errors.As(t.meta.PrimitiveDecode(value, &refusal{}), &parse) {
		return diag.Span{}
	}
	if parse.Position.Line == 0 { // a table that only a dotted key implies
		inner := table{document: t.document}
		if t.meta.PrimitiveDecode(value, &inner.values) == nil && len(inner.values) > 0 {
			return inner.place(inner.keys()[0])
		}
	}
	at := max(min(parse.Position.Start, len(t.text)), 0)
	line := strings.LastIndexAny(t.text[:at], "\r\n") + 1
	if i := strings.LastIndex(t.text[line:at], key); i >= 0 {
		return span(line+i, line+i+len(key))
	}
	if i := strings.Index(t.text[line:], key); i >= 0 && !strings.ContainsAny(t.text[line:line+i], "\r\n") {
		return span(line+i, line+i+len(key))
	}
	return span(at, at)
}

func (t table) keys() []string { return slices.Sorted(maps.Keys(t.values)) }

func (t table) has(key string) bool {
	_, ok := t.values[key]
	return ok
}

// only reports each key that is not among known.
func (t table) only(known ...string) {
	for _, key := range t.keys() {
		if slices.Contains(known, key) {
			continue
		}
		t.fail(t.place(key), "unknown key %q in %s", key, t.name)
		if near := diag.Nearest(key, known); near != "" {
			t.hint(fmt.Sprintf("did you mean %q?", near))
			if at := t.place(key); t.text[at.Start:at.End] == key {
				t.errors[len(t.errors)-1].Fixes = []diag.Fix{diag.Rewording(at, near)}
			}
		} else {
			t.hint("the keys are " + strings.Join(known, ", "))
		}
	}
}

// get decodes the value of key, if there is one, and reports whether that worked.
func (t table) get(key string, into any, what string) bool {
	value, ok := t.values[key]
	if ok && t.meta.PrimitiveDecode(value, into) != nil {
		t.fail(t.place(key), "%s must be %s", key, what)
		return false
	}
	return ok
}

func (t table) str(key string) (s string) {
	if t.get(key, &s, "a string in quotes") && s == "" {
		t.fail(t.place(key), "%s is empty", key)
	}
	return s
}

func (t table) list(key string) (list []string) {
	t.get(key, &list, `a list of strings, such as ["a", "b"]`)
	return list
}

func (t table) table(key, name, what string) (table, bool) {
	inner := table{document: t.document, name: name}
	var value any
	if !t.get(key, &value, what) {
		return inner, false
	}
	if _, ok := value.(map[string]any); !ok {
		t.fail(t.place(key), "%s must be %s", key, what)
		return inner, false
	}
	return inner, t.get(key, &inner.values, what)
}

// quote writes s as a TOML string.
func quote(s string) string {
	var b strings.Builder
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			b.WriteString(`\` + string(r))
		case r < ' ' || r == 0x7f:
			fmt.Fprintf(&b, `\u%04X`, r)
		default:
			b.WriteRune(r)
		}
	}
	return `"` + b.String() + `"`
}
