package manifest

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/modules/internal/git"
)

const named = "[package]\nname = \"p\"\n"

func TestErrorsNameTheirLineAndCause(t *testing.T) {
	dependency := func(fields string) string { return named + "[dependencies]\nd = " + fields + "\n" }
	for text, want := range map[string]string{
		"":                                     "1:1 the package has no name",
		"[package]\nversion = \"1\"":           "1:2 the package has no name",
		"[package]\nname = 3":                  "2:1 name must be a string",
		"[package]\nname = \"a/b\"":            `2:1 "a/b" is not a package name`,
		"[package]\nname = “p”":                "smart quotes",
		"[package]\nname = \"caf\xe9\"":        "2:12 the byte 0xE9 is not UTF-8",
		"```toml\n" + named + "```":            "fence of a Markdown",
		"package = 1":                          "1:1 package must be a table",
		named + "name = \"q\"":                 "3:",
		named + "  scr = [\"a\"]":              `3:3 unknown key "scr" in [package]`,
		named + "Name = \"q\"":                 `3:1 unknown key "Name"`,
		named + "src = \"a\"":                  "3:1 src must be a list",
		named + "src = []":                     "3:1 src names no folder",
		named + "\n[tool.x]\ny = 1":            `4:7 unknown key "tool"`,
		named + "[check]\nallow-undef = true":  `4:1 unknown key "allow-undef" in [check]`,
		named + "[check]\nallow-axioms=['f']":  "4:1 the axiom \"f\" needs its module",
		dependency(`"1.0"`):                    "4:1 d must be a table",
		dependency(`{}`):                       "4:1 the dependency d needs either path or git",
		dependency(`{ path = "a", tga = "" }`): `4:19 unknown key "tga"`,

		dependency(`{ path = "a", git = "b" }`):              "needs either path or git",
		dependency(`{ path = "a", tag = "b" }`):              "takes no tag",
		dependency(`{ path = "a", prefix = "Std.X" }`):       "Std is built into delc",
		dependency(`{ path = "a", prefix = "a b" }`):         "not a module name",
		dependency(`{ git = "a", tag = "b", branch = "c" }`): "only one of",
		dependency(`{ git = "a", rev = "main" }`):            "not a commit",
		dependency(`{ git = "a", branch = "x:refs/y" }`):     "cannot name",
		dependency(`{ git = "ssh://-oProxyCommand=x/r" }`):   "option",
		dependency(`{ git = "user@-oProxyCommand=x:r" }`):    "option",
		dependency(`{ path = "a", dir = "b" }`):              "takes no dir",
		dependency(`{ git = "a", dir = "b/../.." }`):         "not a folder inside",
		dependency(`{ git = "a", dir = ".b" }`):              "hidden folder",
		named + "literate = 'yes'":                           "3:1 literate must be true or false",
		dependency(`{ git = "fd::3" }`):                      "helper program",
		dependency(`{ git = "custom://example.org/r" }`):     "must use https",
	} {
		m, errs := Parse([]byte(text))
		var got string
		for _, d := range errs {
			line, column := diag.NewSource("", m.Text).Position(d.Span.Start)
			got += fmt.Sprintf("%d:%d %s %v\n", line, column, d.Message, d.Notes)
		}
		if len(errs) != 1 || !strings.Contains(got, want) {
			t.Errorf("%q: got %q, want one error with %q", text, got, want)
		}
	}
}

func TestStringsKeepTheirText(t *testing.T) {
	for written, want := range map[string]string{
		`"""` + "\n1 # \"a\"\n#\u00a0b" + `"""`: "1 # \"a\"\n#\u00a0b",
		"'''\nit's #1\\'''":                     "it's #1\\",
		`"""a\"""#""""`:                         `a"""#"`,
		`"a\\"`:                                 `a\`,
		`'#"'`:                                  `#"`,
	} {
		if m, errs := Parse([]byte(named + "version = " + written + " # caf\xe9\n")); errs != nil || m.Version != want {
			t.Errorf("%s is read as %q, %v", written, m.Version, errs)
		}
	}
}

func TestUsualAddressesAreAccepted(t *testing.T) {
	for url, local := range map[string]bool{
		"https://example.org/r.git": false, "git@example.org:team/r.git": false, "ssh://git@[::1]:22/r": false,
		"file:///srv/r": true, "../r": true, "/srv/a:b": true,
	} {
		if err := (git.Source{URL: url, Branch: "feature/x"}).Validate(); err != nil || git.IsLocal(url) != local {
			t.Errorf("%s: %v, local %v", url, err, git.IsLocal(url))
		}
	}
}

func TestAddKeepsTheRest(t *testing.T) {
	const line = `d = { path = "a \"b\"" }`
	utf16 := func(text string) string { return string(syntax.Encode(text, []byte("\xff\xfe"))) }
	for before, want := range map[string]string{
		"package.name = 'p' # caf\xe9":                               "package.name = 'p' # caf\xe9\n\n[dependencies]\n" + line + "\n",
		"\ufeff[dependencies]\r\n# c\r\n[package]\r\nname = 'p'\r\n": "\ufeff[dependencies]\r\n" + line + "\r\n# c\r\n[package]\r\nname = 'p'\r\n",
		named + "[dependencies.e]\npath = 'e'\n":                     named + "[dependencies.e]\npath = 'e'\n\n[dependencies]\n" + line + "\n",
		named + "version = '''\n[dependencies]\n'''\n":               named + "version = '''\n[dependencies]\n'''\n\n[dependencies]\n" + line + "\n",
		utf16(named + "[dependencies]\n"):                            utf16(named + "[dependencies]\n" + line + "\n"),
	} {
		if got, err := Add([]byte(before), Dependency{Name: "d", Path: `a "b"`}); err != nil || string(got) != want {
			t.Errorf("%q: got %q, %v", before, got, err)
		}
	}
}

func TestLockRoundTrip(t *testing.T) {
	pins := []Pin{{"a", git.Source{URL: "../a \"b\"", Tag: "v1"}, "libs/a", strings.Repeat("a", 40), "sha256:" + strings.Repeat("b", 64)}}
	text := string(FormatLock(pins))
	if got, _, errs := ParseLock([]byte(text)); len(errs) > 0 || !cmp.Equal(got, pins) {
		t.Errorf("got %v, %v", got, errs)
	}
	// A commit names a folder in the cache, and is passed to git.
	if _, _, errs := ParseLock([]byte(strings.Replace(text, "aaaa", "../.", 1))); len(errs) == 0 {
		t.Error("a path was taken for a commit")
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(named + "src = ['a']\n[dependencies]\nd = { git = 'a', tag = 'b' }\n[check]\nallow-axioms = ['A.b']"))
	f.Fuzz(func(t *testing.T, raw []byte) {
		if m, errs := Parse(raw); len(errs) == 0 && ValidName(m.Name) != nil {
			t.Errorf("accepted the name %q", m.Name)
		}
		ParseLock(raw)
	})
}
