package lsp

import (
	"cmp"
	"slices"
	"strings"

	"delc/elab"
	"delc/elab/query"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/modules"
)

const (
	kindFix     = "quickfix"
	kindRewrite = "refactor.rewrite"

	mostFills = 3
)

// action is a proposed edit of the document. None is offered before its result has been checked.
type action struct {
	title, kind string
	changes     []change
}

func (v *view) codeActions(r *request) (any, error) {
	list := []codeAction{}
	if v.module.Builtin {
		return list, nil
	}
	at := v.span(r.Range)
	wanted := func(kind string) bool {
		return len(r.Context.Only) == 0 || slices.ContainsFunc(r.Context.Only, func(only string) bool { return strings.HasPrefix(kind, only) })
	}
	var actions []action
	g, atGoal := v.goalAt(at)
	if wanted(kindFix) {
		if actions = slices.Concat(v.addImports(at), v.addBranches(at)); atGoal {
			actions = append(actions, v.fills(g)...)
		}
	}
	if wanted(kindRewrite) {
		if atGoal {
			actions = append(actions, v.splits(g, nil)...)
		} else if n, ok := v.nameAt(r.Range.Start); ok && n.Global == nil {
			actions = append(actions, v.splitAtNextGoal(n)...)
		}
	}
	for _, a := range actions {
		if changes := v.fitted(a.changes...); changes != nil {
			list = append(list, codeAction{a.title, a.kind, v.edit(changes), false})
		}
	}
	if wanted(kindFix) {
		list = append(list, v.repairs(at)...)
	}
	return list, nil
}

// goalAt returns the goal under the cursor, or else the only one on its line.
func (v *view) goalAt(at diag.Span) (elab.Goal, bool) {
	var near []elab.Goal
	for _, g := range v.module.Elab.Index.Goals {
		if touches(g.Span, at) {
			return g, true
		}
		if v.lineOf(g.Span.Start) == v.lineOf(at.Start) && (near == nil || near[0].Span != g.Span) {
			near = append(near, g)
		}
	}
	if len(near) != 1 {
		return elab.Goal{}, false
	}
	return near[0], true
}

// recheck checks source in place of the declaration at start. It returns nil unless that parses as one declaration.
func (v *view) recheck(start int32, source string) (_ *elab.Result, proved bool) {
	file, ds := syntax.Parse(strings.Repeat(" ", int(start)) + source)
	if diag.HasErrors(ds) || len(file.Decls) != 1 {
		return nil, false
	}
	return v.module.Elab.Recheck(start, file.Decls[0], v.stopFlag())
}

// verdict is what is wrong with a declaration: as it stands, and with its goals admitted.
// Only the second reaches the kernel, which alone judges termination.
type verdict struct {
	open, admitted []modules.Diagnostic
	proved         bool
}

func (v *view) judge(start int32, source string) (j verdict, parses bool) {
	var admissions []change
	for _, t := range syntax.Tokens(source) {
		if source[t.Start] == '?' {
			admissions = append(admissions, change{t, " undef "})
		}
	}
	run := func(source string) (ds []modules.Diagnostic) {
		result, proved := v.recheck(start, source)
		if j.proved, parses = proved, result != nil; parses {
			for _, d := range result.Diagnostics {
				ds = append(ds, modules.Diagnostic{Diagnostic: d})
			}
		}
		return ds
	}
	if j.open = run(source); admissions == nil {
		j.admitted = j.open
	} else if parses {
		j.admitted = run(applied(source, admissions...))
	}
	return j, parses
}

// checker returns a test of changes to the declaration at an offset: that they add no error to it.
// If it has none but open goals, the kernel must accept it with those admitted; strict asks for that in any case.
func (v *view) checker(offset int32) func(strict bool, changes ...change) bool {
	span := declarationAt(v.module.Syntax, offset).Span()
	before, _ := v.judge(span.Start, v.at(span))
	return func(strict bool, changes ...change) bool {
		after, parses := v.judge(span.Start, applied(v.content[:span.End], changes...)[span.Start:])
		_, worse := newError(before.open, after.open)
		_, worseAdmitted := newError(before.admitted, after.admitted)
		return parses && !worse && !worseAdmitted && (after.proved || !before.proved && !strict) && v.ctx.Err() == nil
	}
}

// replaceGoal puts a term in place of a goal, in brackets if it is an operand there.
func (v *view) replaceGoal(g elab.Goal, term string, atomic bool) change {
	operand := false
	is := func(x syntax.Expr) bool { return x != nil && x.Span() == g.Span }
	syntax.InspectDecl(declarationAt(v.module.Syntax, g.Span.Start), func(x syntax.Expr) bool {
		switch x := x.(type) {
		case *syntax.App:
			operand = operand || is(x.Fun) || slices.ContainsFunc(x.Args, func(a syntax.Arg) bool { return !a.Implicit && is(a.X) })
		case *syntax.Ops:
			operand = operand || slices.ContainsFunc(x.Operands, is)
		case *syntax.Elim:
			operand = operand || slices.ContainsFunc(x.Scrutinees, is)
		case *syntax.Dot:
			operand = operand || is(x.X)
		case *syntax.Neg:
			operand = operand || is(x.X)
		case *syntax.Prefix:
			operand = operand || is(x.X)
		case *syntax.Calc:
			operand = operand || is(x.From)
		case *syntax.Set:
			operand = operand || is(x.Level)
		case *syntax.Arrow:
			operand = operand || is(x.From)
		}
		return inside(g.Span, x.Span())
	})
	if operand && !atomic {
		term = "(" + term + ")"
	}
	return change{g.Span, term}
}

func (v *view) fills(g elab.Goal) (actions []action) {
	checks := v.checker(g.Span.Start)
	offer := func(term string, atomic bool) bool {
		c := v.replaceGoal(g, term, atomic)
		ok := checks(true, c) // beside another error, what is left unsolved would go unreported
		if ok {
			actions = append(actions, action{"Fill with " + term, kindFix, []change{c}})
		}
		return ok
	}
	if solver := query.Suggest(v.module.Elab, g.Span, v.stopFlag()); strings.HasPrefix(solver, "by ") {
		offer(solver, false)
	}
	query.Search(g, v.module.Elab, mostFills-len(actions), v.stopFlag(), offer)
	return actions
}

// branches returns a line for each pattern, with a goal for its body.
func branches(indent string, patterns []string) string {
	return "\n" + indent + strings.Join(patterns, " := ? ;\n"+indent) + " := ?"
}

// splits offers to split each variable at a goal, and its argument if it is a function; or only the variable that is bound at binder.
func (v *view) splits(g elab.Goal, binder *diag.Span) (actions []action) {
	var checks func(bool, ...change) bool
	indent := v.indentation(g.Span.Start)
	offer := func(title, head string, cases []string) {
		term := head + " {}"
		if cases != nil {
			term = head + " {" + branches(indent+"  ", cases) + "\n" + indent + "}"
		}
		if checks == nil {
			checks = v.checker(g.Span.Start)
		}
		if c := v.replaceGoal(g, term, false); checks(false, c) {
			actions = append(actions, action{title, kindRewrite, []change{c}})
		}
	}
	for _, x := range query.Variables(g) {
		if x.Splits && (binder == nil || x.Binder == *binder) && syntax.IsName(x.Name) {
			offer("Split "+x.Name, "elim "+x.Name, x.Cases)
		}
	}
	if cases, ok := query.ArgumentCases(g); ok && binder == nil {
		offer("Split the argument", "elim", cases)
	}
	return actions
}

// splitAtNextGoal offers to split a variable at the first goal after it that can.
func (v *view) splitAtNextGoal(n name) []action {
	d := declarationAt(v.module.Syntax, n.Span.Start)
	goals := slices.Clone(v.module.Elab.Index.Goals)
	slices.SortStableFunc(goals, func(a, b elab.Goal) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	for _, g := range goals {
		if g.Span.Start > n.Span.Start && inside(g.Span, d.Span()) {
			if actions := v.splits(g, &n.Binder); actions != nil {
				return actions
			}
		}
	}
	return nil
}

// onLines reports whether a span has a line in common with the selection.
func (v *view) onLines(span, at diag.Span) bool {
	return v.lineOf(span.Start) <= v.lineOf(at.End) && v.lineOf(at.Start) <= v.lineOf(span.End)
}

func (v *view) addBranches(at diag.Span) (actions []action) {
	missing := map[diag.Span][]string{}
	var decls []syntax.Decl
	for _, gap := range v.module.Elab.Index.Gaps {
		if v.onLines(gap.Elim, at) && !slices.Contains(missing[gap.Elim], gap.Pattern) {
			missing[gap.Elim] = append(missing[gap.Elim], gap.Pattern)
			decls = append(decls, declarationAt(v.module.Syntax, gap.Elim.Start))
		}
	}
	for _, d := range slices.Compact(decls) {
		checks := v.checker(d.Span().Start)
		syntax.InspectDecl(d, func(x syntax.Expr) bool {
			elim, ok := x.(*syntax.Elim)
			if f, isFunction := x.(*syntax.ElimFunc); isFunction {
				elim, ok = &syntax.Elim{Loc: f.Loc, Branches: f.Branches}, true
			}
			if ok && missing[elim.Span()] != nil {
				// Some cases have no pattern of their own, as the numbers around a large numeral.
				rest, title := "_", "Add the missing branches of elim"
				if len(elim.Branches) > 0 {
					rest += strings.Repeat(", _", len(elim.Branches[0].Patterns)-1)
				}
				if n := len(elim.Scrutinees); n > 0 {
					rest = "_" + strings.Repeat(", _", n-1)
					title += " " + strings.Join(strings.Fields(v.at(elim.Scrutinees[0].Span().To(elim.Scrutinees[n-1].Span()))), " ")
				}
				for _, patterns := range [][]string{missing[elim.Span()], {rest}} {
					if changes := v.appendBranches(elim, patterns); checks(false, changes...) {
						actions = append(actions, action{title, kindFix, changes})
						break
					}
				}
			}
			return true
		})
	}
	return actions
}

// appendBranches adds branches after the last one and its comment, laid out as it is.
func (v *view) appendBranches(elim *syntax.Elim, patterns []string) (changes []change) {
	closer := elim.End - 1
	end := int32(len(strings.TrimRight(v.content[:closer], " \t\r\n")))
	outer := v.indentation(elim.Start)
	if len(elim.Branches) == 0 {
		return []change{{diag.Span{Start: end, End: closer}, branches(outer+"  ", patterns) + "\n" + outer}}
	}
	last := elim.Branches[len(elim.Branches)-1]
	added := branches(v.indentation(last.Start), patterns)
	if v.lineOf(last.End) == v.lineOf(closer) {
		added = " " + strings.Join(patterns, " := ? ; ") + " := ?"
	}
	if len(syntax.Tokens(v.content[last.End:closer])) == 0 {
		if end == last.End { // two edits at one place are not safe with every client
			added = " ;" + added
		} else {
			changes = append(changes, change{point(last.End), " ;"})
		}
	}
	return append(changes, change{point(end), added})
}
