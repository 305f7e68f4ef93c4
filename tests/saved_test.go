package tests

import (
	byteorder "encoding/binary"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"
	"unicode/utf16"

	"golang.org/x/text/unicode/norm"
)

const (
	savedManifest = "# café\n[package]\nname = \"saved\"\n\n[check]\nallow-axioms = [\"Main.déjà\"]\n"
	savedSource   = "// café\naxiom déjà : Nat\nlet vu : Nat := déjà\n\nlet wrong : 0 = 1 := refl\n"
)

func inUTF16(order byteorder.AppendByteOrder, text string) string {
	var raw []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		raw = order.AppendUint16(raw, unit)
	}
	return string(raw)
}

func savedPackage(t *testing.T, manifest, source string) string {
	dir := filepath.Join(t.TempDir(), "mes épreuves")
	writeFiles(t, dir, map[string]string{"dep.toml": manifest, "src/Main.del": source})
	return dir
}

func TestWaysOfSavingChangeNothing(t *testing.T) {
	t.Parallel()
	want := delc(t, savedPackage(t, savedManifest, savedSource), t.TempDir(), "check")
	if !strings.Contains(want.Stderr, "Main.del:5:22: error[mismatch]") || !strings.HasSuffix(want.Stderr, " 1 error, 1 allowed axiom\n") {
		t.Fatal(want.brief())
	}
	crlf := func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") }
	for name, save := range map[string]func(string) string{
		"byte-order mark":  func(s string) string { return "\uFEFF" + s },
		"UTF-16LE":         func(s string) string { return inUTF16(byteorder.LittleEndian, "\uFEFF"+crlf(s)) },
		"UTF-16BE":         func(s string) string { return inUTF16(byteorder.BigEndian, "\uFEFF"+s) },
		"CRLF":             crlf,
		"CR":               func(s string) string { return strings.ReplaceAll(s, "\n", "\r") },
		"Latin-1 comment":  func(s string) string { return strings.Replace(s, "café", "caf\xe9", 1) },
		"decomposed":       norm.NFD.String,
		"no final newline": strings.TrimSpace,
		"form feed":        func(s string) string { return strings.Replace(s, "\n\n", "\n\f\n", 1) },
	} {
		for file, dir := range map[string]string{
			"dep.toml": savedPackage(t, save(savedManifest), savedSource),
			"Main.del": savedPackage(t, savedManifest, save(savedSource)),
		} {
			if got := delc(t, dir, t.TempDir(), "check"); got != want {
				t.Errorf("%s with %s: %s", file, name, got.brief())
			}
		}
	}
}

func TestReadOnlyCheckoutFromASubfolder(t *testing.T) {
	t.Parallel()
	dir := savedPackage(t, savedManifest, "axiom déjà : Nat\n")
	setModes := func(mode fs.FileMode) {
		for _, path := range []string{"", "dep.toml", "src", "src/Main.del"} {
			if err := os.Chmod(filepath.Join(dir, path), mode); err != nil {
				t.Fatal(err)
			}
		}
	}
	setModes(0o555)
	defer setModes(0o755)
	// Modes do not bind the superuser, so the cache lies under a file, and the folder is listed afterwards.
	if got := delc(t, filepath.Join(dir, "src"), filepath.Join(dir, "dep.toml", "cache"), "check"); got.Status != 0 {
		t.Error(got.brief())
	}
	if entries, err := os.ReadDir(dir); len(entries) != 2 {
		t.Errorf("the checkout now holds %v (%v)", entries, err)
	}
}

func TestMessagesNameWhatWasSaved(t *testing.T) {
	t.Parallel()
	const plain = "[package]\nname = \"saved\"\n"
	for _, c := range []struct{ manifest, source, says string }{
		{plain, "let s := “text”", "quot"},
		{plain, "let x’ := 1", "quot"},
		{plain, "let x \uFF1A Nat := 1", "look"},
		{plain, "let x \u2236 Nat := 1", "look"},
		{plain, "let f : Nat \u2013> Nat := suc", "look"},
		{plain, "let caf\xe9 := 1", "Latin-1"},
		{plain, "let x\u200B := 1", "U+200B"},
		{plain, "let x := \u202E1", "U+202E"},
		{plain, "let x := \x1b[2J1 // \x07\u009b", "U+001B"},
		{plain, "let x : Nat := \"\x1b]0;title\x07\"", "error["},
		{plain, inUTF16(byteorder.LittleEndian, "let x := 1\n"), "UTF-16"},
		{"[package]\nname = “saved”\n", "", "quot"},
		{"[package]\nname = \"caf\xe9\"\n", "", "Latin-1"},
		{"[package]\nname = \"saved\"\n\"\\u001b[2J\" = 1\n", "", "error[manifest]"},
		{inUTF16(byteorder.LittleEndian, plain), "", "UTF-16"},
	} {
		got := delc(t, savedPackage(t, c.manifest, c.source), t.TempDir(), "check")
		raw := strings.ContainsFunc(got.Stderr, func(r rune) bool { return r != '\n' && unicode.In(r, unicode.Cc, unicode.Cf) })
		if got.Status != 1 && got.Status != 2 || raw || !strings.Contains(got.Stderr, c.says) {
			t.Errorf("%q and %q should say %q: %s", c.manifest, c.source, c.says, got.brief())
		}
	}
}

func TestUnderlinesStayAligned(t *testing.T) {
	t.Parallel()
	got := tryText(t, "check", "\tlet\t漢字 : Nat := /* 😀 e\u0301 */\tmissing\n")
	lines := strings.Split(got.Stderr, "\n")
	before, _, found := strings.Cut(lines[min(1, len(lines)-1)], "missing")
	if !found || strings.Contains(before, "\t") {
		t.Fatal(got.brief())
	}
	cells := len(strings.NewReplacer("漢", "..", "字", "..", "😀", "..", "\u0301", "", "é", "e").Replace(before))
	if strings.Index(lines[2], "^^^^^^^") != cells {
		t.Error(got.brief())
	}
}
