package recheck_test

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"delc/internal/core"
	"delc/internal/coretest"
)

const scriptFuel = 20_000_000

var longScripts = flag.Bool("long-scripts", false, "the second kernel must also finish the scripts' long computations")

func scriptFiles(t *testing.T) []string {
	theirs, _ := filepath.Glob("../../kernel/testdata/*.sexp")
	ours, _ := filepath.Glob("testdata/*.sexp")
	if len(theirs) == 0 || len(ours) == 0 {
		t.Fatal("scripts are missing")
	}
	return slices.Concat(theirs, ours)
}

// TestScripts gives both kernels the first one's scripts, and those in testdata, on which the two or the pages once differed.
// docs/testing.md has the notation.
func TestScripts(t *testing.T) {
	for _, path := range scriptFiles(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			// These two compute for long, so by default the second kernel gets little fuel, and may run out.
			hurried := !*longScripts && slices.Contains([]string{"attempts.sexp", "long.sexp"}, filepath.Base(path))
			k := newKernels(scriptFuel)
			names := k.prelude(t)
			for _, form := range coretest.Read(string(text)) {
				groups, want := demands(form)
				if k.limit(scriptFuel); want == gaveUp {
					k.limit(mutantFuel)
				} else if hurried {
					k.fuel = mutantFuel / 3
				}
				for _, group := range groups {
					globals := names.Group(group)
					if g := globals[0]; g.Body == nil && g.Fast.Op != core.NoOp { // the format has no place for such a claim
						continue
					}
					o := k.ask(globals, want == accepted)
					excused := o.second == gaveUp && hurried
					if !o.agrees() || want != gaveUp && (o.first != want || o.second != want && !excused) {
						t.Errorf("%s:%d: %v; the script says that it %s", path, form.Line, o, want)
					}
				}
			}
		})
	}
}

// demands gives the groups that a form of a script stands for, and the answer to each.
func demands(form coretest.Form) (groups []coretest.Form, want answer) {
	switch form.Head() {
	case "refuse":
		if form.Items[1].Atom == "limit" {
			return form.Items[3:], gaveUp
		}
		return form.Items[3:], refused
	case "equal", "apart":
		last := len(form.Items) - 1
		binders, typ, a, b := form.Items[1:last-2], form.Items[last-2], form.Items[last-1], form.Items[last]
		lambda := list(atom(`\`))
		for _, binder := range binders {
			lambda.Items = append(lambda.Items, binder.Items[:len(binder.Items)-1]...)
		}
		lambda.Items = append(lambda.Items, atom("refl"))
		for _, sides := range [][]coretest.Form{{a, b}, {b, a}} {
			statement := list(slices.Concat([]coretest.Form{atom("->")}, binders, []coretest.Form{list(atom("="), typ, sides[0], sides[1])})...)
			groups = append(groups, list(atom("def"), atom("claim"), statement, lambda))
		}
		return groups, map[string]answer{"equal": accepted, "apart": refused}[form.Head()]
	}
	return []coretest.Form{form}, accepted
}

func atom(text string) coretest.Form            { return coretest.Form{Atom: text} }
func list(items ...coretest.Form) coretest.Form { return coretest.Form{Bracket: '(', Items: items} }
