package manifest

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"delc/internal/syntax"
)

// Add returns the valid manifest raw with one more dependency. Every other byte is kept.
func Add(raw []byte, d Dependency) ([]byte, error) {
	d.Dir = CleanDir(d.Dir)
	if err := errors.Join(ValidName(d.Name), d.validate()); err != nil {
		return nil, err
	}
	m, _ := Parse(raw)
	if slices.ContainsFunc(m.Dependencies, func(old Dependency) bool { return old.Name == d.Name }) {
		return nil, fmt.Errorf("%s is a dependency already; edit its line in %s", d.Name, File)
	}
	edited := syntax.Encode(insert(m.Text, d.line()), raw)
	if after, errs := Parse(edited); len(errs) > 0 || len(after.Dependencies) != len(m.Dependencies)+1 {
		return nil, fmt.Errorf("%s has no [dependencies] section that delc can extend; add this to it yourself: %s", File, d.line())
	}
	return edited, nil
}

func (d Dependency) line() string {
	fields := settings("path", d.Path, "git", d.Git.URL, "tag", d.Git.Tag, "rev", d.Git.Rev, "branch", d.Git.Branch, "dir", d.Dir, "prefix", d.Prefix)
	key := d.Name
	if strings.ContainsFunc(key, func(r rune) bool { return r > 'z' || !unicode.IsLetter(r) && !strings.ContainsRune("0123456789_-", r) }) {
		key = quote(key)
	}
	return key + " = { " + strings.Join(fields, ", ") + " }"
}

// settings writes key = "value" for each pair of its arguments whose value is not empty.
func settings(pairs ...string) (lines []string) {
	for pair := range slices.Chunk(pairs, 2) {
		if pair[1] != "" {
			lines = append(lines, pair[0]+" = "+quote(pair[1]))
		}
	}
	return lines
}

// insert puts line after the last entry of [dependencies], which it starts if there is none.
func insert(text, line string) string {
	newline := "\n"
	if strings.Contains(text, "\r\n") {
		newline = "\r\n"
	} else if strings.Contains(text, "\r") {
		newline = "\r"
	}
	if !strings.HasSuffix(text, newline[len(newline)-1:]) {
		text += newline
	}
	offset, after, inside := 0, -1, false
	clean, long := tolerate(text)
	skeleton := []byte(clean)
	for _, s := range long { // what they hold is no line of its own
		copy(skeleton[s.Start:], strings.Repeat(`"`, int(s.End-s.Start)))
	}
	for old := range strings.Lines(string(skeleton)) {
		offset += len(old)
		content, _, _ := strings.Cut(old, "#")
		if content = strings.Trim(content, " \t\r\n"); strings.HasPrefix(content, "[") {
			inside = strings.Trim(content, "[] \t\"'") == "dependencies"
		}
		if inside && content != "" {
			after = offset
		}
	}
	if after < 0 {
		return text + newline + "[dependencies]" + newline + line + newline
	}
	return text[:after] + line + newline + text[after:]
}
