// Package coretest reads core terms from S-expressions, so that tests can hand the kernel
// anything at all with no elaborator in between. It checks nothing, and panics on bad notation.
// docs/testing.md describes the notation.
package coretest

import "strings"

// Form is an atom, or a list in brackets.
type Form struct {
	Atom    string
	Bracket byte // '(', '[' or '{' for a list, '"' for a string, and 0 for any other atom
	Items   []Form
	Line    int
}

// Head returns the atom that a list in parentheses starts with, or "".
func (f Form) Head() string {
	if f.Bracket != '(' || len(f.Items) == 0 {
		return ""
	}
	return f.Items[0].Atom
}

// Read returns the forms of text, in which a semicolon starts a comment.
func Read(text string) []Form {
	open := []Form{{}}
	add := func(f Form) { open[len(open)-1].Items = append(open[len(open)-1].Items, f) }
	for line, rest := 1, text+"\n"; rest != ""; {
		n := 1
		switch c := rest[0]; c {
		case '\n':
			line++
		case ' ', '\t', '\r':
		case ';':
			n = strings.IndexByte(rest, '\n')
		case '(', '[', '{':
			open = append(open, Form{Bracket: c, Line: line})
		case ')', ']', '}':
			list := open[len(open)-1]
			open = open[:len(open)-1]
			add(list)
		case '"':
			n = strings.IndexByte(rest[1:], '"') + 2
			add(Form{Atom: rest[1 : n-1], Bracket: c, Line: line})
		default:
			n = strings.IndexAny(rest, " \t\r\n()[]{}")
			add(Form{Atom: rest[:n], Line: line})
		}
		rest = rest[n:]
	}
	if len(open) != 1 {
		panic("coretest: a bracket is left open, after " + open[1].Head())
	}
	return open[0].Items
}
