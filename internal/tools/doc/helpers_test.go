package doc

import (
	"bytes"
	"encoding/json"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"golang.org/x/net/html"

	"delc/modules"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func writeFiles(t testing.TB, dir string, files map[string]string) {
	t.Helper()
	for name, text := range files {
		name = filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func archive(name string) map[string]string {
	files := map[string]string{}
	for _, f := range must(txtar.ParseFile(filepath.Join("testdata", name+".txtar"))).Files {
		files[f.Name] = string(f.Data)
	}
	return files
}

// app makes a package of some modules.
func app(sources map[string]string) map[string]string {
	files := map[string]string{"app/dep.toml": "[package]\nname = \"app\"\n"}
	for name, text := range sources {
		files["app/"+name+".del"] = text
	}
	return files
}

// check checks the package in the folder app among some files.
func check(t testing.TB, files map[string]string, jobs int) *modules.Result {
	t.Helper()
	dir := t.TempDir()
	writeFiles(t, dir, files)
	return modules.Check(t.Context(), Options(modules.Options{Dir: filepath.Join(dir, "app"), NoCache: true, Jobs: jobs}))
}

func build(t testing.TB, r *modules.Result, want modules.Status) *Site {
	t.Helper()
	if r.Status != want || !Possible(r) {
		var b strings.Builder
		r.WriteDiagnostics(&b, false)
		t.Fatalf("status %d, want %d\n%s", r.Status, want, &b)
	}
	return must(Build(r))
}

// node is an element of a page, as a browser parses it.
type node struct{ *html.Node }

func (s *Site) page(t testing.TB, name string) node {
	t.Helper()
	if s.files[name] == nil {
		t.Fatalf("there is no page %s", name)
	}
	return node{must(html.Parse(bytes.NewReader(s.files[name])))}
}

func (n node) attr(key string) string {
	for _, a := range n.Attr {
		if a.Key == key {
			return a.Val
		}
	}
	return ""
}

// all returns the elements under n that fit "tag", ".class", "#id" or "*".
func (n node) all(selector string) (found []node) {
	for d := range n.Descendants() {
		if e := (node{d}); d.Type == html.ElementNode && (selector == "*" || selector == d.Data || selector[0] == '#' && selector[1:] == e.attr("id") ||
			selector[0] == '.' && slices.Contains(strings.Fields(e.attr("class")), selector[1:])) {
			found = append(found, e)
		}
	}
	return found
}

func (n node) first(t testing.TB, selectors ...string) node {
	t.Helper()
	for _, selector := range selectors {
		found := n.all(selector)
		if found == nil {
			t.Fatalf("nothing fits %s of %q", selector, selectors)
		}
		n = found[0]
	}
	return n
}

func (n node) text() string {
	var b strings.Builder
	for d := range n.Descendants() {
		if d.Type == html.TextNode {
			b.WriteString(d.Data)
		}
	}
	return b.String()
}

func texts(list []node) (all []string) {
	for _, n := range list {
		all = append(all, n.text())
	}
	return all
}

// follow returns the file and the anchor that a relative address means on a page.
func follow(page, address string) (file, anchor string) {
	u := must(url.Parse(address))
	if u.Path == "" {
		return page, u.Fragment
	}
	return path.Join(path.Dir(page), u.Path), u.Fragment
}

// verify checks what holds of every site: its links lead somewhere, its anchors are unique,
// it loads only its own files, and it has only the elements and attributes that this package writes.
func verify(t *testing.T, s *Site) {
	t.Helper()
	elements := strings.Fields(`html head meta title link script body header nav main button svg path circle rect text img input kbd
		a b blockquote br code dd details div dl dt em h1 h2 h3 h4 h5 h6 hr li ol p pre section small span strong summary table tbody td th tr ul wbr`)
	attributes := strings.Fields(`lang charset http-equiv content name rel href src defer class id type viewBox d cx cy r x y rx alt width height
		role placeholder autocomplete autocapitalize spellcheck hidden tabindex title start`)
	anchors, links, folded := map[[2]string]bool{}, map[[2]string]string{}, map[string]bool{}
	for name := range s.files {
		if folded[strings.ToLower(name)] || (&url.URL{Path: name}).EscapedPath() != name || len(path.Base(name)) > 200 {
			t.Errorf("the name %q does not suit every file system and address", name)
		}
		folded[strings.ToLower(name)], anchors[[2]string{name}] = true, true
		if path.Ext(name) != ".html" {
			continue
		}
		page := s.page(t, name)
		if len(page.all("script")) != 2 || len(page.all("img")) != 1 || page.all("meta")[1].attr("content") != policy {
			t.Errorf("%s has other scripts, pictures or policies than it should", name)
		}
		for _, e := range page.all("*") {
			if !slices.Contains(elements, e.Data) {
				t.Errorf("%s has the element %s", name, e.Data)
			}
			for _, a := range e.Attr {
				switch {
				case a.Key == "id":
					if anchors[[2]string{name, a.Val}] {
						t.Errorf("%s has the anchor %q twice", name, a.Val)
					}
					anchors[[2]string{name, a.Val}] = true
				case a.Key == "href" && e.Data == "a" && (strings.HasPrefix(a.Val, "https://") || strings.HasPrefix(a.Val, "mailto:")):
				case a.Key == "href" || a.Key == "src":
					if u := must(url.Parse(a.Val)); u.Scheme != "" || u.Host != "" || a.Val == "" {
						t.Errorf("%s refers to %q", name, a.Val)
					}
					file, anchor := follow(name, a.Val)
					links[[2]string{file, anchor}] = name
				case !slices.Contains(attributes, a.Key) && !strings.HasPrefix(a.Key, "aria-") && !strings.HasPrefix(a.Key, "data-"):
					t.Errorf("%s has the attribute %s", name, a.Key)
				}
			}
		}
	}
	var listed []struct{ Page string }
	var entries []searchEntry
	readData(t, s, "modules", &listed)
	readData(t, s, "search", &entries)
	for _, entry := range entries {
		page := "builtin.html"
		if entry.Module >= 0 {
			page = listed[entry.Module].Page
		}
		links[[2]string{page, must(url.PathUnescape(entry.Fragment))}] = "search.js"
	}
	for target, from := range links {
		if !anchors[target] {
			t.Errorf("%s links to %q, which is not there", from, target)
		}
	}
}

func readData(t *testing.T, s *Site, name string, into any) {
	t.Helper()
	text, ok := strings.CutPrefix(string(s.files[name+".js"]), `document.dispatchEvent(new CustomEvent("delc-`+name+`", {detail: `)
	if err := json.Unmarshal([]byte(strings.TrimSuffix(text, "}));\n")), into); err != nil || !ok {
		t.Fatalf("%s.js is not just data: %v", name, err)
	}
}
