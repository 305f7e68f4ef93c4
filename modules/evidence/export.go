// Package evidence turns a check into something that others can rely on. It is not a supported interface.
//
// Export writes a package's core terms, and Verify replays them through the kernel. Judge decides
// whether a solution proves what a challenge states. Recheck asks the second kernel about a check.
// Audit lists statements and their assumptions.
package evidence

import (
	"errors"
	"slices"
	"strings"

	"delc/internal/core"
	"delc/internal/terms"
	"delc/modules/engine"
	"delc/modules/internal/codec"
)

// Export returns the package's declarations, and all that they depend on, in the format that
// Verify reads. The check must have been of one package, with Tools.Proofs, and Proved; and with
// NoCache, since a forged entry could hold other statements than the sources, which Verify would accept.
func Export(r *engine.Result) ([]byte, error) {
	if len(r.Runs()) != 1 || r.Status != engine.Proved || !r.Options().Proofs {
		return nil, errors.New("only one package at a time can be exported, once it is proved")
	}
	if !r.Options().NoCache {
		return nil, errors.New("what may have come from the cache cannot be exported")
	}
	return export(r.Runs()[0].Root.Name, r.Modules, nil).Encode(), nil
}

// export walks back from the last declaration, so that each is reached before those it uses.
// It takes what the given declarations need; or, if there are none, what the package's own need.
func export(name string, modules []*engine.Module, only []*core.Global) *codec.Export {
	x := &codec.Export{Package: name, Visible: map[core.Module]string{}}
	needed := map[*core.Global]bool{}
	for _, g := range only {
		needed[g] = true
	}
	for _, m := range slices.Backward(modules) {
		if m.Linked() == nil { // it could not be checked, so nothing that is proved needs it
			continue
		}
		if !strings.Contains(m.Name, "/") {
			x.Visible[m.ID] = m.Name
		}
		for _, indices := range slices.Backward(m.Linked().Groups()) {
			if (!m.Own || only != nil) && !slices.ContainsFunc(indices, func(i int) bool { return needed[m.Linked().Address(i)] }) {
				continue
			}
			var group, undefs []*core.Global
			for _, i := range indices {
				g := m.Linked().Global(i)
				group = append(group, g)
				for _, used := range terms.Uses(g) {
					if used.Kind == core.Undef && !needed[used] {
						undefs = append(undefs, used)
					}
					needed[used] = true
				}
			}
			x.Groups = append(x.Groups, group)
			for _, undef := range undefs {
				x.Groups = append(x.Groups, []*core.Global{undef})
			}
		}
	}
	slices.Reverse(x.Groups)
	return x
}

// ReadExport returns the groups of declarations in an exported file. Nothing has checked them.
func ReadExport(data []byte) ([][]*core.Global, error) {
	x, err := codec.DecodeExport(data)
	if err != nil {
		return nil, err
	}
	return x.Groups, nil
}
