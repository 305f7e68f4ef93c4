package repl

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/peterh/liner"

	"delc/internal/pretty"
	"delc/internal/syntax"
	"delc/internal/syntax/literate"
	"delc/modules/browse"
)

// terminal edits lines. Each is added to the history file at once, so that two REPLs lose none.
type terminal struct {
	*liner.State
	history string
	trouble error // the last failure to keep a line
}

func openTerminal(history string, complete func(head string) (kept string, endings []string)) *terminal {
	t := &terminal{State: liner.NewLiner(), history: history}
	t.SetCtrlCAborts(true)
	t.SetMultiLineMode(true)
	t.SetTabCompletionStyle(liner.TabPrints)
	t.SetWordCompleter(func(line string, cursor int) (string, []string, string) {
		runes := []rune(line)
		kept, endings := complete(string(runes[:cursor]))
		return kept, endings, string(runes[cursor:])
	})
	old, _ := os.ReadFile(history) // there is none at first
	lines := strings.FieldsFunc(string(old), func(r rune) bool { return r == '\n' })
	if len(lines) > 2*liner.HistoryLimit {
		lines = lines[len(lines)-liner.HistoryLimit:]
		t.trouble = os.WriteFile(history, []byte(strings.Join(lines, "\n")+"\n"), 0o600)
	}
	for _, line := range lines {
		t.AppendHistory(line)
	}
	return t
}

func (t *terminal) read(prompt string) (string, error) {
	line, err := t.Prompt(prompt)
	switch {
	case errors.Is(err, liner.ErrPromptAborted):
		return "", errAborted
	case errors.Is(err, io.EOF):
		fmt.Println()
	case err == nil && strings.TrimSpace(line) != "":
		if t.AppendHistory(line); t.history != "" {
			t.trouble = appendLine(t.history, line)
		}
	}
	return line, err
}

func appendLine(path, line string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	f, err := os.OpenFile(path, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	_, err = f.WriteString(line + "\n")
	return errors.Join(err, f.Close())
}

func (t *terminal) close() error {
	if err := t.Close(); err != nil || t.trouble == nil {
		return err
	}
	return fmt.Errorf("the history was not kept: %w", t.trouble)
}

// complete splits the text before the cursor into what stays, and the words that may follow that.
func (r *repl) complete(head string) (kept string, endings []string) {
	kept = strings.TrimRightFunc(head, func(r rune) bool {
		return unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark) || strings.ContainsRune("_'.", r)
	})
	word, before := head[len(kept):], strings.Fields(kept)
	switch dot := strings.LastIndexByte(word, '.'); {
	case strings.TrimSpace(head) == "": // Tab indents
		return head, []string{"  "}
	case strings.TrimSpace(kept) == ":":
		for _, c := range commands() {
			endings = append(endings, c.name+" ")
		}
	case len(before) > 0 && len(before[0]) > 1 && strings.HasPrefix(":load", before[0]):
		word = strings.TrimLeft(strings.TrimLeft(head, " \t")[len(before[0]):], " ")
		kept, endings = strings.TrimSuffix(head, word), r.files(word)
	case len(before) > 0 && before[len(before)-1] == "import":
		endings = browse.Importable(r.result.Entry())
	default:
		endings = r.scope().Qualifiers()
		if dot < 0 {
			endings = append(endings, slices.DeleteFunc(r.scope().Names(), syntax.IsOperator)...)
			endings = append(endings, strings.Fields("axiom import private record rewrite theorem")...)
			break
		}
		for _, sym := range r.scope().Members(word[:dot]) {
			endings = append(endings, word[:dot+1]+pretty.Bracketed(sym.Name))
		}
	}
	slices.Sort(endings)
	return kept, slices.DeleteFunc(slices.Compact(endings), func(ending string) bool { return !strings.HasPrefix(ending, word) })
}

// files returns the folders and the sources beside the path that is being typed.
func (r *repl) files(typed string) (paths []string) {
	dir, _ := filepath.Split(typed)
	where := dir
	if !filepath.IsAbs(dir) {
		where = filepath.Join(r.opts.Dir, dir)
	}
	entries, _ := os.ReadDir(where)
	for _, e := range entries {
		switch {
		case e.Name()[0] == '.' || strings.ContainsFunc(e.Name(), unicode.IsControl):
		case e.IsDir():
			paths = append(paths, dir+e.Name()+"/")
		case literate.IsSource(e.Name()):
			paths = append(paths, dir+e.Name())
		}
	}
	return paths
}
