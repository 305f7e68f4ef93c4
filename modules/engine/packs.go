package engine

import (
	"slices"
	"sync"

	"delc/modules/internal/cache"
	"delc/modules/internal/project"
)

// fewLoose is how many loose files a run may have, and still keep each in a pack of its own. So the
// check of one file reads nothing of its neighbours, however many they are. In a larger run, a
// file for each module would cost more than checking it, and they share one.
const fewLoose = 32

// shelf is a pack that a run uses.
type shelf struct {
	pack  func() *cache.Pack
	owner *project.Package
}

func isLoose(p *project.Package) bool { return p.Manifest == nil && !p.Builtin() }

// openPack gives m its pack, unless that is for openLoosePacks to choose. The name of a package's
// is the same wherever it lies, so that a second checkout finds the first one's work.
func (r *Run) openPack(m *Module) {
	switch p := m.file.Package; {
	case p.Builtin():
		r.open(m, cache.Name{Of: "library"})
	case !isLoose(p):
		r.open(m, cache.Name{Of: "package " + p.Name})
	}
}

// openLoosePacks gives the loose files their packs, once all are known.
func (r *Run) openLoosePacks() {
	loose := slices.DeleteFunc(slices.Clone(r.Modules), func(m *Module) bool { return !isLoose(m.file.Package) })
	for _, m := range loose {
		if len(loose) <= fewLoose {
			r.open(m, cache.Name{Of: "file " + m.File, Single: true})
		} else {
			r.open(m, cache.Name{Of: "folder " + m.file.Package.Dir})
		}
	}
}

// open gives m the named pack. It starts to read a large one, so that it is there by the time the sources are.
func (r *Run) open(m *Module, name cache.Name) {
	s, store := r.session, r.store
	if s.packs == nil {
		s.packs = map[cache.Name]func() *cache.Pack{}
	}
	if s.packs[name] == nil {
		s.packs[name] = sync.OnceValue(func() *cache.Pack { return store.Load(name) })
		if store != nil && r.opts.Jobs > 1 && !name.Single && !m.Builtin {
			go s.packs[name]()
		}
	}
	m.pack = s.packs[name]
	if m.ID.Name != ScratchModule {
		r.packs[name] = shelf{m.pack, m.file.Package}
	}
}

// savePacks writes the packs that have changed.
func (r *Run) savePacks() {
	saved := false
	for name, s := range r.packs {
		if len(r.opts.Overlay) > 0 && !s.owner.Builtin() { // not at every keystroke
			continue
		}
		if r.store.Save(name, s.pack(), func(module string) bool { return module != ScratchModule && s.owner.Has(module) }) {
			saved = true
		}
	}
	if saved {
		r.store.Trim()
	}
}
