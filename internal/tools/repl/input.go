package repl

import (
	"bufio"
	"errors"
	"io"
	"slices"
	"strings"

	"delc/internal/diag"
	"delc/internal/syntax"
)

// errAborted is what a source returns for Ctrl-C.
var errAborted = errors.New("aborted")

// newReader returns a reader of lines that nobody edits.
func newReader(in io.Reader) *reader {
	lines := bufio.NewReaderSize(in, 1<<20)
	return &reader{
		read: func(string) (string, error) {
			line, err := lines.ReadString('\n')
			if line != "" {
				err = nil
			}
			return strings.TrimPrefix(strings.TrimRight(line, "\r\n"), "\uFEFF"), err
		},
		waiting: func() bool { return lines.Buffered() > 0 },
	}
}

// reader joins lines into entries.
type reader struct {
	read        func(prompt string) (string, error)
	interactive bool
	waiting     func() bool // reports whether a further line is there to be read
	ahead       *string     // a line that was read, and belongs to the next entry
	lines       int         // how many have been taken
}

func (r *reader) line(prompt string) (line string, err error) {
	if r.ahead != nil {
		line, r.ahead = *r.ahead, nil
	} else if line, err = r.read(prompt); err != nil {
		return "", err
	}
	r.lines++
	return line, nil
}

// next returns an entry, and the number of lines before it.
func (r *reader) next() (entry string, before int, err error) {
	for len(syntax.Tokens(entry)) == 0 && !strings.HasPrefix(strings.TrimSpace(entry), "///") {
		if entry, err = r.line("del> "); err != nil {
			return "", 0, err
		}
	}
	before = r.lines - 1
	if strings.TrimSpace(entry) == ":{" {
		entry, err = r.block()
		return entry, before + 1, err
	}
	for last := entry; ; entry += "\n" + last {
		open := unfinished(entry)
		// What is complete may still go on, indented. Whoever waits for an answer must get one, though.
		goesOn := indented(last) && last != entry
		if !open && !r.interactive {
			goesOn = isDeclaration(entry) || !isCommand(entry) && r.waiting()
		}
		if !open && !goesOn {
			return entry, before, nil
		}
		// A blank line gives up an entry; but a pasted block may hold one, so there it takes two.
		givesUp := r.interactive && (strings.TrimSpace(last) == "" || !inBraces(entry))
		last, err = r.line("...> ")
		switch blank := strings.TrimSpace(last) == ""; {
		case errors.Is(err, io.EOF), err == nil && blank && (givesUp || !open):
			return entry, before, nil
		case err != nil:
			return "", 0, err
		case !blank && !indented(last) && (!open || isCommand(last)):
			r.ahead, r.lines = &last, r.lines-1
			return entry, before, nil
		}
	}
}

func (r *reader) block() (string, error) {
	var lines []string
	for {
		line, err := r.line("...> ")
		if errors.Is(err, io.EOF) || strings.TrimSpace(line) == ":}" {
			return strings.Join(lines, "\n"), nil
		} else if err != nil {
			return "", err
		}
		lines = append(lines, line)
	}
}

func indented(line string) bool { return strings.HasPrefix(line, " ") || strings.HasPrefix(line, "\t") }

func inBraces(entry string) bool {
	depth := 0
	for _, word := range words(entry) {
		depth += map[string]int{"{": 1, "}": -1}[word]
	}
	return depth > 0
}

func isCommand(entry string) bool {
	rest, ok := strings.CutPrefix(strings.TrimSpace(entry), ":")
	return ok && rest != "" && (rest[0] >= 'a' && rest[0] <= 'z' || rest[0] == '?' || rest[0] == '{')
}

func words(text string) (list []string) {
	for _, t := range syntax.Tokens(text) {
		list = append(list, text[t.Start:t.End])
	}
	return list
}

// isDeclaration tells declarations and imports from terms, even if they do not parse.
func isDeclaration(entry string) bool {
	all := words(entry)
	if len(all) == 0 {
		return true
	}
	switch all[0] {
	case "let":
		if len(all) > 2 && all[1] == "(" && !syntax.IsOperator(all[2]) { // only a term binds a pattern
			return false
		}
		open := 0
		for _, word := range all {
			open += map[string]int{"let": 1, "rewrite": 1, "import": 1, "in": -1}[word]
		}
		return open > 0
	case "record":
		return len(all) == 1 || all[1] != "{"
	case "import": // of a record, if a term follows
		return !slices.Contains(all, "in")
	}
	return slices.Contains(strings.Fields("theorem axiom data class instance variable mutual public private infix infixl infixr"), all[0])
}

// unfinished reports whether an entry fails to parse only for want of more text.
func unfinished(entry string) bool {
	if isCommand(entry) {
		c, _, term := parseCommand(entry)
		return c != nil && c.argument == "TERM" && term != "" && !isCommand(term) && !syntax.IsOperator(term) && unfinished(term)
	}
	declaration := isDeclaration(entry)
	firstError := func(text string) (d diag.Diagnostic) {
		_, ds := syntax.ParseExpr(text)
		if declaration {
			_, ds = syntax.Parse(text)
		}
		if i := slices.IndexFunc(ds, func(d diag.Diagnostic) bool { return d.Severity == diag.Error }); i >= 0 {
			d = ds[i]
		}
		return d
	}
	all, failure := words(entry), firstError(entry)
	if len(all) == 0 || failure.Code == "" {
		return len(all) == 0
	}
	depth := 0
	for _, word := range all {
		if depth += map[string]int{"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}[word]; depth < 0 {
			return false
		}
	}
	// An error before the end is the same whatever follows.
	moves := func(tail string) bool {
		further := firstError(entry + "\n" + tail)
		return further.Message != failure.Message || further.Span != failure.Span
	}
	return depth > 0 || strings.HasPrefix(all[len(all)-1], "/*") || slices.ContainsFunc([]string{")", ":= _", "in _"}, moves)
}
