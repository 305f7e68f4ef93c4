package tests

import (
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"delc/internal/tools/explain"
)

// block is a fenced block of a Markdown page. The words after its language say how it is checked:
//
//	continue       it follows the blocks since the last one without this word, but for the refused ones
//	error=CODE     it gives this error, perhaps more than once, and nothing else
//	warning=CODE   likewise a warning; without either word, it is proved with no warning
//	ignore         it is no part of a literate page's own module; here it is checked like any other
//	flag=ARG       one more argument for delc
//	file=PATH      it is not checked by itself, but lies beside the next block that is; any language
//	check          with file=dep.toml: the package is checked, as it is with error=
//
// A block "text output" holds lines that delc prints for the block before it, which is Main.del.
type block struct {
	line     int
	language string
	marks    map[string][]string
	text     string
}

func (b block) has(mark string) bool { return b.marks[mark] != nil }

func (b block) codes() []string { return slices.Concat(b.marks["error"], b.marks["warning"]) }

func readBlocks(t *testing.T, path string) (blocks []block) {
	indent, open := "", false
	for i, line := range readLines(t, path) {
		before, info, fence := strings.Cut(line, "```")
		switch fence = fence && strings.TrimSpace(before) == ""; {
		case fence && open:
			open = false
		case open:
			blocks[len(blocks)-1].text += strings.TrimPrefix(line, indent) + "\n"
		case fence:
			language, words, _ := strings.Cut(info, " ")
			b := block{line: i + 1, language: language, marks: map[string][]string{}}
			for _, word := range strings.Fields(words) {
				key, value, _ := strings.Cut(word, "=")
				if language == "del" && !slices.Contains([]string{"continue", "error", "warning", "flag", "file", "ignore"}, key) {
					t.Errorf("%s:%d: unknown mark %q", path, b.line, word)
				}
				b.marks[key] = append(b.marks[key], value)
			}
			blocks, indent, open = append(blocks, b), before, true
		}
	}
	return blocks
}

const codesPage = "../internal/tools/explain/codes.md"

// TestDocs checks every DeL block of the README, the manual and delc explain.
func TestDocs(t *testing.T) {
	cache := t.TempDir()
	pages, _ := filepath.Glob("../docs/*.md")
	top, _ := filepath.Glob("../*.md")
	count := 0
	for _, page := range slices.Concat(top, pages, []string{codesPage}) {
		blocks, files, program := readBlocks(t, page), map[string]string{}, ""
		for i, b := range blocks {
			switch {
			case b.has("file"):
				if files[b.marks["file"][0]] = b.text; !b.has("check") && b.codes() == nil {
					continue
				}
				files["Main.del"] = "let one : Nat := 1\n"
			case b.language != "del":
				continue
			default:
				if !b.has("continue") {
					program = ""
				}
				if files["Main.del"] = program + b.text; b.codes() == nil {
					program += b.text
				}
			}
			output, given := "", maps.Clone(files)
			if i+1 < len(blocks) && blocks[i+1].has("output") {
				output = blocks[i+1].text
			}
			clear(files)
			count++
			t.Run(fmt.Sprintf("%s:%d", filepath.Base(page), b.line), func(t *testing.T) {
				t.Parallel()
				runBlock(t, cache, b, given, output)
			})
		}
	}
	if count == 0 {
		t.Error("found no block")
	}
}

func TestTutorialIsALiterateModule(t *testing.T) {
	if got := delc(t, "../docs", t.TempDir(), "tutorial.del.md", "--deny-warnings"); got.Status != 0 || got.Stdout != "main : Nat := 42\n" {
		t.Errorf("%+v", got)
	}
}

func runBlock(t *testing.T, cache string, b block, files map[string]string, output string) {
	dir, args := t.TempDir(), []string{"Main.del"}
	if files["dep.toml"] != "" {
		args = []string{"check"}
	}
	files["Main.del"] = strings.ReplaceAll(files["Main.del"], "<U+200B>", "\u200b") // a page cannot show it
	writeFiles(t, dir, files)
	got := delc(t, dir, cache, slices.Concat(args, []string{"--deny-warnings"}, b.marks["flag"])...)
	var codes []string
	for _, h := range heading.FindAllStringSubmatch(got.Stderr, -1) {
		codes = append(codes, h[1])
	}
	if !slices.Equal(slices.Compact(codes), b.codes()) || (got.Status == 0) != (b.codes() == nil) {
		t.Errorf("exit %d with %v, want %v:\n%s", got.Status, codes, b.codes(), got.Stderr)
	}
	printed := strings.Split(got.Stdout+got.Stderr, "\n")
	for line := range strings.Lines(output) {
		if !slices.ContainsFunc(printed, func(p string) bool { return strings.TrimSpace(p) == strings.TrimSpace(line) }) {
			t.Fatalf("delc does not print %q:\n%s", line, got.Stdout+got.Stderr)
		}
	}
}

// TestEveryCodeIsExplained takes the codes from where they are declared. TestDocs runs their programs.
func TestEveryCodeIsExplained(t *testing.T) {
	source := strings.Join(readLines(t, "../internal/diag/diag.go"), "\n")
	declared := regexp.MustCompile(`Code = "(\w+)"`).FindAllStringSubmatch(source, -1)
	if len(declared) != len(explain.Topics()) {
		t.Errorf("%d codes are declared, and %d explained", len(declared), len(explain.Topics()))
	}
	dir, blocks := t.TempDir(), readBlocks(t, codesPage)
	manual := strings.Join(readLines(t, "../docs/language.md"), "\n")
	for _, match := range declared {
		code := match[1]
		got := delc(t, dir, dir, "explain", code)
		if got.Status != 0 || !strings.HasPrefix(got.Stdout, code+": ") || strings.Contains(got.Stdout, "```") {
			t.Errorf("delc explain %s: %+v", code, got)
		}
		if !strings.Contains(manual, "`"+code+"`") {
			t.Errorf("the manual does not mention %s", code)
		}
		if code == "internal" { // no program should cause it
			continue
		}
		refused := slices.ContainsFunc(blocks, func(b block) bool { return slices.Contains(b.codes(), code) })
		if !refused || !strings.Contains(got.Stdout, "\nRefused") || !strings.Contains(got.Stdout, "\nRepaired") {
			t.Errorf("%s lacks a refused program or its repair", code)
		}
		if len(readLines(t, filepath.Join("mistakes", code+".golden"))) < 2 {
			t.Errorf("%s has no golden mistake", code)
		}
	}
}
