//go:build external

package agda

import (
	"slices"
	"strings"

	"delc/internal/diag"
	"delc/modules"
)

// explain names the rule of DeL that accounts for a disagreement, or returns "".
// A rule only does so if, restated here over the generator's model, it gives delc's verdict.
// docs/testing.md lists them.
func explain(p *program, r *modules.Result, refusal string) string {
	var code diag.Code
	if r.Status != modules.Proved {
		code = firstError(r).Code
	}
	switch {
	case code == diag.Termination && !p.terminates():
		return "Agda finds more calls smaller"
	case code == "" && strings.Contains(refusal, "Termination checking failed") && p.terminates():
		return "DeL finds more calls smaller"
	case code == diag.Positivity && !p.positive():
		return "Agda allows occurrences that close no loop"
	case code == "" && strings.Contains(refusal, "should be empty") && p.hasGap(func(g gap) bool { return g.emptyField || g.emptyOther }):
		return "DeL excuses every branch by an empty variable"
	case code == "" && strings.Contains(refusal, "stuck") && !p.has(func(f *function, t *tree) bool { return t.stuck && !f.flat }):
		return "Agda's order of splits gets stuck"
	case code == "" && strings.Contains(refusal, "is impossible") &&
		slices.ContainsFunc(r.Diagnostics, func(d modules.Diagnostic) bool { return d.Code == diag.Unreachable }):
		return "DeL only warns of an impossible branch"
	case code == diag.Coverage && p.has(func(f *function, t *tree) bool {
		return slices.ContainsFunc(t.gaps, func(g gap) bool { return g.onSplit || g.emptyField && f.flat })
	}):
		return "Agda meets an empty field by another order"
	}
	return ""
}

func (p *program) has(is func(*function, *tree) bool) bool {
	return slices.ContainsFunc(slices.Concat(p.functions...), func(f *function) bool {
		var in func(t *tree) bool
		in = func(t *tree) bool { return is(f, t) || slices.ContainsFunc(t.branches, in) }
		return in(f.body)
	})
}

func (p *program) hasGap(is func(gap) bool) bool {
	return p.has(func(_ *function, t *tree) bool { return slices.ContainsFunc(t.gaps, is) })
}

const maxParams = 16

// A change says how each argument of a call compares with each parameter of the caller.
type change struct {
	from, to *function
	size     [maxParams][maxParams]uint8
}

const same, smaller = 1, 2

// size restates the rules of docs/kernel.md, for a language without records, in which only variables are matched.
func size(arg, whole *term) uint8 {
	switch {
	case arg.equal(whole):
		return same
	case whole.form != constructor && (arg.form == apply || arg.form == constant):
		return size(arg.args[0], whole)
	case whole.form != constructor:
		return 0
	case arg.equal(zero) && whole.name == "suc",
		slices.ContainsFunc(whole.args, func(field *term) bool { return size(arg, field) > 0 }):
		return smaller
	case arg.form != constructor || arg.name != whole.name:
		return 0
	}
	best := uint8(same)
	for i, field := range whole.args {
		s := size(arg.args[i], field)
		if s == 0 {
			return 0
		}
		best = max(best, s)
	}
	return best
}

// calls returns the changes of the calls that t, a part of f, makes in the group.
func calls(group []*function, f *function, t *tree) (changes []change) {
	for _, branch := range t.branches {
		changes = append(changes, calls(group, f, branch)...)
	}
	var visit func(u *term)
	visit = func(u *term) {
		for _, arg := range u.args {
			visit(arg)
		}
		callee := slices.IndexFunc(group, func(g *function) bool { return g.name == u.name })
		if callee < 0 {
			return
		}
		c := change{from: f, to: group[callee]}
		for i, param := range f.params {
			whole := t.known.fully(node(variable, param.name))
			for j, arg := range u.args {
				c.size[i][j] = size(t.known.fully(arg), whole)
			}
		}
		changes = append(changes, c)
	}
	if t.leaf != nil {
		visit(t.leaf)
	}
	return changes
}

func (c change) then(d change) change {
	both := change{from: c.from, to: d.to}
	for i := range c.from.params {
		for j := range c.to.params {
			for k := range d.to.params {
				if c.size[i][j] > 0 && d.size[j][k] > 0 {
					both.size[i][k] = max(both.size[i][k], c.size[i][j], d.size[j][k])
				}
			}
		}
	}
	return both
}

// terminates applies the size-change principle: each loop that is its own square shrinks an argument.
func (p *program) terminates() bool {
	for _, group := range p.functions[preludeSize:] {
		var steps []change
		for _, f := range group {
			steps = append(steps, calls(group, f, f.body)...)
		}
		seen := map[change]bool{}
		for paths := slices.Clone(steps); len(paths) > 0; paths = paths[1:] {
			c := paths[0]
			if seen[c] {
				continue
			}
			seen[c] = true
			shrinks := false
			for i := range maxParams {
				shrinks = shrinks || c.size[i][i] == smaller
			}
			if c.from == c.to && c.then(c) == c && !shrinks {
				return false
			}
			for _, step := range steps {
				if step.from == c.to {
					paths = append(paths, c.then(step))
				}
			}
		}
	}
	return true
}

// positive reports whether each group of datatypes is strictly positive in all its fields.
func (p *program) positive() bool {
	open := map[string]bool{} // the datatypes whose parameter is strictly positive
	for _, group := range p.datatypes {
		everywhere := func(name string) bool {
			for _, d := range group {
				for _, c := range d.constructors {
					if slices.ContainsFunc(c.params, func(field binder) bool { return !strictlyPositive(name, field.typ, open) }) {
						return false
					}
				}
			}
			return true
		}
		if slices.ContainsFunc(group, func(d *datatype) bool { return !everywhere(d.name) }) {
			return false
		}
		for _, d := range group {
			open[d.name] = d.parameter
		}
		if !everywhere(parameterA.name) {
			for _, d := range group {
				open[d.name] = false
			}
		}
	}
	return true
}

func strictlyPositive(name string, t *term, open map[string]bool) bool {
	others := t.args
	switch {
	case t.form == arrow:
		return !t.args[0].mentions(name) && strictlyPositive(name, t.args[1], open)
	case open[t.name]:
		if others = t.args[1:]; !strictlyPositive(name, t.args[0], open) {
			return false
		}
	}
	return !slices.ContainsFunc(others, func(a *term) bool { return a.mentions(name) })
}
