package tests

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
)

var (
	mistakeHeading = regexp.MustCompile(`^(\w+)\.del:`)
	hintLine       = regexp.MustCompile(`^ +hint: +(.*)`)
	quotedCode     = regexp.MustCompile("`([^`]+)`")
	// instruction matches a hint that tells the reader what to write.
	instruction = regexp.MustCompile("(write|as in|add|mean|bind it as|is written) `")
	placeholder = regexp.MustCompile(`\b([a-zA-Z]|term|Type|fst)\b`)
)

// goldenHints returns the hints of each mistake, by CODE/NAME.
func goldenHints(t *testing.T) map[string][]string {
	files, _ := filepath.Glob("mistakes/*.golden")
	hints := map[string][]string{}
	for _, file := range files {
		var name string
		for _, line := range readLines(t, file) {
			if heading := mistakeHeading.FindStringSubmatch(line); heading != nil {
				name = strings.TrimSuffix(filepath.Base(file), ".golden") + "/" + heading[1]
			} else if hint := hintLine.FindStringSubmatch(line); hint != nil {
				hints[name] = append(hints[name], hint[1])
			}
		}
	}
	return hints
}

// shownBy returns the pieces of code in hint that after has, and before has not in the same way.
func shownBy(hint, before, after string, schematic bool) (shown []string) {
	for _, code := range quotedCode.FindAllStringSubmatch(hint, -1) {
		text := code[1]
		if schematic {
			text = placeholder.ReplaceAllString(text, "…")
		}
		in := regexp.MustCompile(strings.ReplaceAll(regexp.QuoteMeta(strings.TrimPrefix(text, "…")), "…", `(?s:.+?)`))
		if in.MatchString(after) && !slices.Equal(in.FindAllString(after, -1), in.FindAllString(before, -1)) {
			shown = append(shown, code[1])
		}
	}
	return shown
}

// TestHintsWork follows hints that show code, by the edits of hints.txt. Each edit must bring in the code
// that is shown, and leave no error but open goals. Every wording that says what to write must be followed once.
func TestHintsWork(t *testing.T) {
	hints, dir := goldenHints(t), t.TempDir()
	followed := map[string]bool{}
	wording := func(hint string) string { return quotedCode.ReplaceAllString(hint, "") }
	for _, line := range readLines(t, "hints.txt") {
		if line == "" || line[0] == '#' {
			continue
		}
		fields := strings.Split(strings.ReplaceAll(line, "⏎", "\n"), " │ ")
		name, schematic := strings.CutSuffix(fields[0], "~")
		before := mistakeSource(t, name)
		after := before
		for _, edit := range fields[1:] {
			old, replacement, _ := strings.Cut(edit, " ⟹ ")
			if !strings.Contains(after, old) {
				t.Errorf("%s has no %q", name, old)
			}
			after = strings.Replace(after, old, replacement, 1)
		}
		uses := false
		for _, hint := range hints[name] {
			if shownBy(hint, before, after, schematic) != nil {
				uses, followed[wording(hint)] = true, true
			}
		}
		if !uses {
			t.Errorf("%s: the edit writes nothing that %q shows", name, hints[name])
		}
		if err := os.WriteFile(filepath.Join(dir, strings.ReplaceAll(name, "/", "_")+".del"), []byte(after), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	writeFiles(t, dir, map[string]string{"dep.toml": "[package]\nname = \"hints\"\n"})
	got := delc(t, dir, t.TempDir(), "check")
	if got.Status > 1 {
		t.Errorf("exit %d:\n%s", got.Status, got.Stderr)
	}
	for line := range strings.Lines(got.Stderr) {
		if strings.Contains(line, ": error[") && !strings.Contains(line, "error[hole]") {
			t.Errorf("after its hint is followed: %s", line)
		}
	}
	for name, all := range hints {
		for _, hint := range all {
			if instruction.MatchString(hint) && !followed[wording(hint)] {
				t.Errorf("%s: add a line to hints.txt that follows this hint: %s", name, hint)
			}
		}
	}
}

func mistakeSource(t *testing.T, name string) string {
	code, program, _ := strings.Cut(name, "/")
	archive, err := txtar.ParseFile("mistakes/" + code + ".txtar")
	if err != nil {
		t.Fatal(err)
	}
	i := slices.IndexFunc(archive.Files, func(f txtar.File) bool { return f.Name == program+".del" })
	if i < 0 {
		t.Fatalf("there is no mistake %s", name)
	}
	return string(archive.Files[i].Data)
}
