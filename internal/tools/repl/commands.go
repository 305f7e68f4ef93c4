package repl

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"delc/elab"
	"delc/elab/query"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
	"delc/internal/tools/search"
	"delc/kernel"
	"delc/modules"
	"delc/modules/browse"
	"delc/modules/engine"
)

// command is a line that starts with a colon. Its argument is a piece, so that errors point into it.
type command struct {
	name, argument, help string // an argument in brackets may be left out
	run                  func(r *repl, ctx context.Context, argument piece)
}

func commands() []command {
	return []command{
		{"type", "TERM", "the type of a term, or of each meaning of a name", (*repl).typeOf},
		{"print", "NAME", "a declaration, as it was written", (*repl).print},
		{"doc", "NAME", "a name's type and doc comment", (*repl).doc},
		{"axioms", "TERM", "the axioms and undefs that a name or a term rests on", (*repl).axioms},
		{"search", "QUERY", "declarations by part of a name, or by a pattern such as _ + _ = _ + _", (*repl).search},
		{"load", "[FILE|MODULE]", "start afresh inside a module; with none, from Std", func(r *repl, ctx context.Context, p piece) { r.load(ctx, p.text()) }},
		{"reload", "", "read the files again, and keep what was typed", func(r *repl, ctx context.Context, _ piece) { r.read(ctx, r.program) }},
		{"help", "", "this list", (*repl).help},
		{"quit", "", "leave, as Ctrl-D does", func(r *repl, _ context.Context, _ piece) { r.done = true }},
	}
}

// parseCommand splits an entry after its first word, and finds the command that starts so, or nil.
func parseCommand(entry string) (c *command, word, rest string) {
	word = strings.Fields(entry)[0]
	rest = strings.TrimSpace(strings.TrimSpace(entry)[len(word):])
	for _, c := range commands() {
		if strings.HasPrefix(":"+c.name, word) || word == ":?" && c.name == "help" {
			return &c, word, rest
		}
	}
	return nil, word, rest
}

func (r *repl) command(ctx context.Context, in piece) {
	switch c, word, rest := parseCommand(in.text()); {
	case c == nil:
		var names []string
		for _, c := range commands() {
			names = append(names, c.name)
		}
		advice := ":help lists them"
		if near := diag.Nearest(word[1:], names); near != "" {
			advice = "did you mean :" + near + "?"
		}
		r.fail(modules.Wrong, "there is no command %s; %s", word, advice)
	case c.argument == "" && rest != "", c.argument != "" && c.argument[0] != '[' && rest == "":
		r.fail(modules.Wrong, "write it as %s", strings.TrimSpace(":"+c.name+" "+c.argument))
	default:
		start := in.Start + int32(strings.LastIndex(in.text(), rest))
		c.run(r, ctx, piece{source: in.source, Span: diag.Span{Start: start, End: start + int32(len(rest))}})
	}
}

func (r *repl) help(context.Context, piece) {
	r.say("Type a term to compute it, or a declaration or an import to add it. Ctrl-C stops a computation.\n" +
		"An unfinished entry goes on over further lines; so does anything between the lines :{ and :}.\n")
	for _, c := range commands() {
		r.say(fmt.Sprintf("  %-21s %s", ":"+c.name+" "+c.argument, c.help))
	}
}

func (r *repl) say(text string) {
	for line := range strings.SplitSeq(text, "\n") {
		if _, err := fmt.Fprintln(r.out, diag.Printable(strings.TrimSuffix(line, "\r"))); err != nil && !r.done {
			r.fail(modules.Invalid, "%v", err)
			r.done = true
		}
	}
}

func (r *repl) scope() *scope.Scope { return r.result.Entry().Elab.Scope }

// withTerm parses a piece as a term, and runs work on it within the limits.
func (r *repl) withTerm(ctx context.Context, p piece, work func(*scope.Scope, syntax.Expr) []diag.Diagnostic) {
	x, ds := syntax.ParseExpr(strings.Repeat(" ", int(p.Start)) + p.text())
	if !diag.HasErrors(ds) {
		ds = append(ds, browse.InScope(ctx, r.result, func(s *scope.Scope) []diag.Diagnostic { return work(s, x) })...)
	}
	r.report(p.source, ds)
}

func (r *repl) evaluate(ctx context.Context, p piece) {
	r.withTerm(ctx, p, func(s *scope.Scope, x syntax.Expr) []diag.Diagnostic {
		value, typ, ds := query.Eval(s, x)
		if !diag.HasErrors(ds) && ctx.Err() == nil {
			r.say(value + " : " + typ)
		}
		return ds
	})
}

// unbracketed returns a name as scopes know it: Nat.+ for Nat.(+).
func unbracketed(name string) string {
	if dot := strings.LastIndexByte(name, '.') + 1; strings.HasPrefix(name[dot:], "(") && strings.HasSuffix(name, ")") {
		name = name[:dot] + strings.TrimSpace(name[dot+1:len(name)-1])
	}
	return norm.NFC.String(name)
}

// meanings returns the sound symbols that a name, or Type.member, may mean.
func (r *repl) meanings(written string) []*scope.Symbol {
	name := unbracketed(written)
	symbols := r.scope().Lookup(name)
	if dot := strings.LastIndexByte(name, '.'); dot > 0 && len(symbols) == 0 {
		symbols = slices.DeleteFunc(r.scope().Members(name[:dot]), func(s *scope.Symbol) bool { return s.Name != name[dot+1:] })
	}
	return slices.DeleteFunc(symbols, func(s *scope.Symbol) bool { return s.Global == nil })
}

// known is meanings, but says so if there are none.
func (r *repl) known(source *diag.Source, at diag.Span) []*scope.Symbol {
	name := source.Text[at.Start:at.End]
	symbols := r.meanings(name)
	if len(symbols) == 0 {
		d := diag.Diagnostic{Code: diag.Scope, Span: at, Message: "`" + name + "` is not in scope"}
		if len(r.scope().Lookup(unbracketed(name))) > 0 {
			d.Message = "the declaration of `" + name + "` has an error"
		} else if near := diag.Nearest(name, r.scope().Names()); near != "" {
			d.Notes = []diag.Note{{Label: "hint", Text: "did you mean `" + near + "`?"}}
		}
		r.report(source, []diag.Diagnostic{d})
	}
	return symbols
}

// nameOf qualifies the name of a symbol if it has other meanings.
func (r *repl) nameOf(sym *scope.Symbol) string {
	name := sym.Name
	if all := r.scope().Lookup(name); len(all) != 1 || all[0].Global != sym.Global {
		if sym.Con > 0 && syntax.IsName(sym.Global.Name) {
			name = sym.Global.Name + "." + name
		} else {
			name = r.qualifier(sym.Global) + name
		}
	}
	return pretty.Bracketed(name)
}

// qualifier returns g's module and a dot; or nothing, if it is built in or was typed here.
func (r *repl) qualifier(g *core.Global) string {
	for _, m := range r.result.Modules {
		if m.ID == *g.Module && m.ID.Name != engine.ScratchModule {
			return m.Name + "."
		}
	}
	return ""
}

func (r *repl) signature(sym *scope.Symbol) string {
	return strings.TrimSuffix(r.nameOf(sym)+" : "+query.TypeOf(r.scope(), sym), " : ")
}

func (r *repl) typeOf(ctx context.Context, p piece) {
	if symbols := r.meanings(p.text()); len(symbols) > 0 {
		for _, sym := range symbols {
			r.say(r.signature(sym))
		}
		return
	}
	r.withTerm(ctx, p, func(s *scope.Scope, x syntax.Expr) []diag.Diagnostic {
		g, ds := elab.Term(s, x)
		if g != nil {
			r.say(p.text() + " : " + query.Statement(s, g))
		}
		return ds
	})
}

func (r *repl) print(_ context.Context, p piece) {
	symbols := r.known(p.source, p.Span)
	for _, sym := range symbols {
		d, ok := browse.Find(r.result, sym.Global, nil, 0)
		if !ok {
			r.say(r.signature(sym) + "  // built in")
			continue
		}
		if module := r.qualifier(sym.Global); len(symbols) > 1 && module != "" {
			r.say("// in " + strings.TrimSuffix(module, "."))
		}
		r.say(d.Module.Source.Text[d.Decl.Span().Start:d.Decl.Span().End])
	}
}

func (r *repl) doc(_ context.Context, p piece) {
	for _, sym := range r.known(p.source, p.Span) {
		r.say(r.signature(sym))
		if d, _ := browse.Find(r.result, sym.Global, sym.Constructor(), sym.Field); d.Doc != "" {
			r.say("  " + strings.ReplaceAll(d.Doc, "\n", "\n  "))
		}
	}
}

func (r *repl) axioms(ctx context.Context, p piece) {
	list := func(subject string, g *core.Global) {
		var lines []string
		for _, a := range kernel.Assumptions(g) {
			switch name := r.qualifier(a) + strings.TrimSuffix(a.Name, ".undef"); a.Kind {
			case core.Undef:
				lines = append(lines, "  undef in "+name)
			case core.Failed:
				lines = append(lines, "  error in "+name)
			default:
				lines = append(lines, "  axiom "+pretty.Bracketed(name))
			}
		}
		if slices.Sort(lines); lines == nil {
			r.say(subject + " rests on no axiom")
		} else {
			r.say(subject + " rests on:\n" + strings.Join(slices.Compact(lines), "\n"))
		}
	}
	symbols := r.meanings(p.text())
	for _, sym := range symbols {
		list(r.nameOf(sym), sym.Global)
	}
	if len(symbols) == 0 {
		r.withTerm(ctx, p, func(s *scope.Scope, x syntax.Expr) []diag.Diagnostic {
			g, ds := elab.Term(s, x)
			if g != nil {
				list(p.text(), g)
			}
			return ds
		})
	}
}

// search lists what is in scope, and then what an import would bring.
func (r *repl) search(ctx context.Context, p piece) {
	q, ds := search.Parse(p.source.Text[:p.End], p.Start, func(name string) bool { return len(r.meanings(name)) > 0 })
	if diag.HasErrors(ds) {
		r.report(p.source, ds)
		return
	}
	var near []*scope.Symbol
	ds = browse.InScope(ctx, r.result, func(s *scope.Scope) (ds []diag.Diagnostic) {
		near, ds = query.Find(s, s.Symbols(), q.Wanted)
		return ds
	})
	for _, sym := range near {
		r.say(r.signature(sym))
	}
	var far []search.Hit
	catalogue, advice := search.Open(ctx, &r.catalogue, r.opts), "nothing was found"
	if catalogue.Usable() {
		var more []diag.Diagnostic
		if far, more = catalogue.Find(ctx, q); ds != nil { // a name need only be known to one of the two
			ds = more
		}
		advice = catalogue.Advice(q)
	}
	for _, h := range far {
		if !slices.ContainsFunc(near, h.Is) {
			r.say(h.String())
		}
	}
	if r.report(p.source, ds); ds == nil && near == nil && far == nil && ctx.Err() == nil {
		r.note("%s", advice)
	}
}
