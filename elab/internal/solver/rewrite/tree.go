package rewrite

import (
	"delc/elab/internal/solver/dag"
)

// tree is a discrimination tree: it finds the rules whose left sides may match a term,
// in a time that does not depend on how many others there are.
type tree struct {
	key            key // of the edge that leads here
	first, sibling *tree
	many           map[key]*tree // the children, once they are too many to go through
	filings        []filing
}

// fewChildren is how many children are quicker to go through than to look up.
const fewChildren = 8

func (t *tree) child(k key) *tree {
	if t.many != nil {
		return t.many[k]
	}
	c := t.first
	for c != nil && c.key != k {
		c = c.sibling
	}
	return c
}

func (t *tree) insert(f filing) {
	for keys := f.keys; len(keys) > 0; keys = keys[wordSize:] {
		next := t.child(key(keys.word(0)))
		if next == nil {
			next = t.grow(key(keys.word(0)))
		}
		t = next
	}
	t.filings = append(t.filings, f)
}

// grow returns a new child.
func (t *tree) grow(k key) *tree {
	t.first = &tree{key: k, sibling: t.first}
	if t.many != nil {
		t.many[k] = t.first
		return t.first
	}
	count := 0
	for c := t.first; c != nil; c = c.sibling {
		count++
	}
	if count > fewChildren {
		t.many = map[key]*tree{}
		for c := t.first; c != nil; c = c.sibling {
			t.many[c.key] = c
		}
	}
	return t.first
}

// lookup is a search of a tree for one term.
type lookup struct {
	*Rewriter
	has   dag.Symbols
	found []position
}

// find collects the rules for a stack of terms, after skipping so many others. A nil term stands for any.
// It leaves the stack as it found it.
func (l *lookup) find(t *tree, skip int, todo []*dag.Term) {
	top := len(todo) - 1
	switch {
	case t == nil:
	case skip > 0:
		for c := t.first; c != nil; c = c.sibling {
			l.find(c, skip-1+c.key.parts(), todo)
		}
	case top < 0:
		for _, f := range t.filings {
			if f.needs&^l.has == 0 {
				l.found = append(l.found, f.position)
			}
		}
	case todo[top] == nil:
		l.find(t, 1, todo[:top])
		todo[top] = nil
	default:
		term := todo[top]
		l.find(t.child(anything), 0, todo[:top])
		k, more := keyOf(l.B, term, todo[:top])
		if next := t.child(k); next != nil && k != anything {
			if l.lawsOf(term) != nil { // the operands may match in any arrangement
				clear(more[top : top+2])
			}
			l.find(next, 0, more)
		}
		todo[top] = term
	}
}
