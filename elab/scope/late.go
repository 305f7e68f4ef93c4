package scope

import (
	_ "embed"
	"slices"
	"strings"

	"delc/internal/core"
)

// What Std has gained since release 1 is late: it counts only where no other meaning fits, so that it breaks no program.

//go:embed release1.txt
var release1 string

func inStd(module *core.Module) bool {
	return module.Name == "Std" || strings.HasPrefix(module.Name, "Std.")
}

// released returns the names that a module of Std declared in release 1, and whether it was there at all.
func released(module *core.Module) (names string, ok bool) {
	for line := range strings.Lines(release1) {
		if names, ok = strings.CutPrefix(line, module.Name); ok && (names[0] == ' ' || names[0] == '\n') {
			return names, true
		}
	}
	return "", false
}

// isLate reports whether a module belongs to Std, and did not declare the name in release 1.
func isLate(module *core.Module, name string) bool {
	if !inStd(module) {
		return false
	}
	names, _ := released(module)
	return !strings.Contains(names, " "+name+" ") && !strings.HasSuffix(names, " "+name+"\n")
}

// IsLate reports whether t is a name that Std has gained since release 1, and is not the module's own.
func (s *Scope) IsLate(t Target) bool {
	name := t.Global.Name
	if t.Con != nil && t.Field == 0 {
		name = t.Con.Name
	}
	return t.Global.Module != s.Module && isLate(t.Global.Module, name)
}

// keepsDefault reports whether an operator has a meaning from before Std gave it a fixity, in a program that has not asked for that.
func (s *Scope) keepsDefault(n *Entry) bool {
	return n.lateFixity && slices.ContainsFunc(n.Symbols, func(sym *Symbol) bool {
		return sym.Global == nil || sym.Global.Module == s.Module || !isLate(sym.Global.Module, sym.Name)
	})
}

// Unasked reports whether the name comes through modules of release 1 alone, so that
// the program may have been written before it had a late meaning.
func (n *Entry) Unasked() bool {
	return !slices.ContainsFunc(n.via, func(imp *Import) bool { return isNew(&imp.From.Module) })
}

func isNew(module *core.Module) bool {
	if !inStd(module) {
		return false
	}
	_, old := released(module)
	return !old
}
