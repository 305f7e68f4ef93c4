// Package doc makes a static site from a finished check. It is not a supported interface.
//
// The model (model.go, tokens.go, marks.go) says what is declared, what each name means and what
// rests on what. The pages are written from it through page.go, which escapes all text.
package doc

import (
	_ "embed"
	"errors"
	"os"
	"path/filepath"
	"slices"

	"delc/elab"
	"delc/modules"
	"delc/modules/browse"
)

var (
	//go:embed static/style.css
	styleSheet string
	//go:embed static/site.js
	script string
	//go:embed static/icon.svg
	icon string
)

// Options returns opts for the check that Build needs.
func Options(opts modules.Options) modules.Options {
	opts.Keep = func(*modules.Module) bool { return true }
	opts.Index, opts.NoPolicy = true, true
	opts.Trim = func(r *elab.Result) { // the types and the goals hold on to all that was computed
		if x := r.Index; x != nil {
			x.Refs, x.Goals = slices.Clone(x.Refs), nil
			for i := range x.Refs {
				x.Refs[i].Type = nil
			}
		}
	}
	return opts
}

// Possible reports whether r is worth a site: errors in the sources are shown in it,
// but after any other failure it could be missing whole packages.
func Possible(r *modules.Result) bool {
	return !r.Interrupted && r.Status != modules.Invalid && r.Status != modules.Fault &&
		slices.ContainsFunc(r.Modules, func(m *modules.Module) bool { return m.Own })
}

// Site is a set of files. They depend on the sources alone, not on where or when it is built.
type Site struct {
	files map[string][]byte // by path, with slashes
	home  string            // the package's folder, or ""
}

// Build makes the site of a check that had Options, and for which one is Possible.
func Build(r *modules.Result) (*Site, error) {
	if len(r.Runs()) > 1 {
		return nil, errors.New("that folder holds several packages or folders of loose files; name one of them")
	}
	s := newSite(r)
	s.files = map[string][]byte{"style.css": []byte(styleSheet), "site.js": []byte(script), "icon.svg": []byte(icon)}
	for _, m := range s.modules {
		tokens := s.tokensOf(m)
		s.modulePage(m, tokens)
		s.sourcePage(m, tokens)
	}
	s.builtinPage()
	s.overviewPage()
	s.assumptionsPage()
	s.graphPages()
	s.dataScripts()
	return &Site{s.files, browse.PackageDir(s.packages[0].modules[0].Module)}, nil
}

// DefaultFolder returns where the site goes if the user names no place.
func (s *Site) DefaultFolder() string {
	dir := filepath.Join(s.home, "delc-doc")
	if here, err := os.Getwd(); err == nil {
		if short, err := filepath.Rel(here, dir); err == nil && filepath.IsLocal(short) {
			return short
		}
	}
	return dir
}
