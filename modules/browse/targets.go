package browse

import (
	"slices"

	"delc/modules/engine"
)

// Targets returns the modules that the check was asked about, without those that they only import.
func Targets(r *engine.Result) []*engine.Module {
	asked := map[string]bool{}
	for _, run := range r.Runs() {
		for _, f := range run.Targets {
			asked[f.Path] = !f.Package.Builtin()
		}
	}
	return slices.DeleteFunc(slices.Clone(r.Modules), func(m *engine.Module) bool { return !asked[m.File] })
}

// NameAt returns the name that m would have in its package if its file were at path, or "" if an import could not name it there.
func NameAt(m *engine.Module, path string) string { return m.Origin().Package.NameAt(path) }
