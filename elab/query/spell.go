package query

import (
	"strings"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/internal/core"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

// draft is a term that the search has built: a call of head; or, with a body,
// a function if it has a binder, and else an elim without branches.
type draft struct {
	c      meta.Context
	head   hypothesis
	args   []*argument
	binder string
	body   *draft
	value  core.Value
}

// argument is an explicit argument. It has no draft if matching has determined it.
type argument struct {
	unknown *core.Var
	draft   *draft
}

// spelling is a way to write a draft. The plainest may be ambiguous, or name what is not in scope.
type spelling uint8

const (
	plainly spelling = iota
	withBlanks
	inFull
)

var spellings = [...]spelling{plainly, withBlanks, inFull}

// spell returns the source of a draft, and whether it can be an argument without brackets.
func (s *searcher) spell(p *draft, how spelling) (text string, atomic bool) {
	if p.body != nil {
		var binders []string
		for ; p.binder != ""; p = p.body {
			binders = append(binders, p.binder)
		}
		if binders == nil {
			text, _ = s.spell(p.body, how)
			return "elim " + text + " {}", false
		}
		text, _ = s.spell(p, how)
		return `\` + strings.Join(binders, " ") + ". " + text, false
	}
	name, names := p.head.text, message.Names{Scope: s.Scope}
	if t := p.head.target; t.Con != nil {
		name = names.Constructor(t.Con, how == inFull)
	} else if t.Global != nil {
		name = names.Global(t.Global, how == inFull && *t.Global.Module != *s.Scope.Module)
	}
	var words []string
	for _, arg := range p.args {
		word, atomic := "_", true
		if arg.draft != nil {
			word, atomic = s.spell(arg.draft, how)
		} else if how != withBlanks && !s.try.Mentions(arg.unknown, nil) {
			word = s.Printer(p.c, message.Style).Print(arg.unknown)
			if word == `\x. suc x` {
				word = "suc"
			}
			atomic = len(syntax.Tokens(word)) == 1
		}
		if !atomic {
			word = "(" + word + ")"
		}
		words = append(words, word)
	}
	if p.head.text == "" {
		if len(words) == 2 && syntax.IsOperator(name) {
			return words[0] + " " + name + " " + words[1], false
		}
		name = pretty.Bracketed(name)
	}
	return strings.Join(append([]string{name}, words...), " "), words == nil
}
