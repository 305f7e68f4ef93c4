package project

import (
	"encoding/json"
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"delc/internal/syntax/literate"
	"delc/modules/internal/cache"
	"delc/modules/internal/git"
	"delc/modules/internal/manifest"
)

// layoutFile holds a checkout's layout. It is hidden, so no hash covers it.
const layoutFile = ".layout.json"

// layout is what a repository has besides its files. Paths are from its top, with slashes.
type layout struct {
	Folders []string          // source folders, which may hold no source
	Linked  map[string]string // for a package that is reached by a link, its real folder
	Gaps    map[string]string // for a path that could not be fetched, why
	Outside []string          // sources that are links to outside the repository
}

// checkout is the fetched sources and manifests of one commit. A nil one stands for the user's own disk.
type checkout struct {
	layout
	dir, commit, hash string
	source            git.Source
}

// fetch returns the content of source that pin fixes, or the newest if pin has no commit.
func (r *resolver) fetch(source git.Source, address string, pin manifest.Pin) (*checkout, error) {
	c := &checkout{commit: pin.Commit, hash: pin.Hash, source: source}
	if pin.Commit != "" && r.opts.Cache != "" {
		c.dir = cache.Checkout(r.opts.Cache, pin.Commit)
		if raw, _ := r.disk.read(filepath.Join(c.dir, layoutFile)); json.Unmarshal(raw, &c.layout) == nil && git.Holds(c.dir, pin.Hash) {
			return c, nil
		}
	}
	switch {
	case pin.Commit == "" && r.opts.Locked:
		return nil, fmt.Errorf("%s does not pin %s, and --locked forbids changing it", manifest.LockFile, source)
	case r.opts.Offline:
		return nil, fmt.Errorf("%s must be fetched, and --offline forbids that", source)
	}
	remote := source
	remote.URL = address
	var h *harvest
	if err := git.Fetch(r.ctx, remote, pin.Commit, func(t *git.Tree) error {
		h = &harvest{tree: t, entries: map[string]git.Entry{}, layout: layout{Linked: map[string]string{}, Gaps: map[string]string{}}}
		return h.gather()
	}); err != nil {
		return nil, fmt.Errorf("cannot fetch %s: %w", source, err)
	}
	c.commit, c.hash = h.tree.Commit, git.Hash(h.files)
	if pin.Commit != "" && c.hash != pin.Hash {
		if h.keepDirect(); git.Hash(h.files) != pin.Hash {
			return nil, fmt.Errorf("the content of %s has the hash %s, but %s pins %s", source, c.hash, manifest.LockFile, pin.Hash)
		}
		c.hash = pin.Hash
	}
	c.layout, c.dir = h.layout, cache.Checkout(r.opts.Cache, c.commit)
	h.files[layoutFile], _ = json.Marshal(h.layout)
	if r.opts.Cache == "" || git.Install(c.dir, h.files) != nil {
		// A cache that cannot be written is no error: the files stay in memory.
		c.dir = filepath.Join(r.home, "<git>", c.commit)
		for name, content := range h.files {
			r.disk.overlay[filepath.Join(c.dir, name)] = content
		}
	} else {
		cache.TrimCheckouts(r.opts.Cache)
	}
	return c, nil
}

// harvest picks from a commit the files that a check of any package in it could read: all plain
// sources and manifests that are not hidden, and whatever else those manifests name. So what is
// picked, and its hash, depend on the commit alone.
type harvest struct {
	layout
	tree    *git.Tree
	entries map[string]git.Entry // the files, by path
	files   map[string][]byte
	pending []git.Entry // manifests that are still to be read
}

func (h *harvest) gather() (err error) {
	for err = h.walk(".", false); err == nil && len(h.pending) > 0; {
		manifests := h.pending
		h.pending = nil
		var texts map[string][]byte
		texts, err = h.tree.Read(manifests...)
		for _, e := range manifests {
			if m, errs := manifest.Parse(texts[e.Path]); err == nil && errs == nil {
				err = h.followManifest(path.Dir(e.Path), m)
			}
		}
	}
	if err == nil {
		h.files, err = h.tree.Read(slices.Collect(maps.Values(h.entries))...)
	}
	return err
}

func isHiddenPath(name string) bool { return name != "." && strings.Contains("/"+name, "/.") }

func (h *harvest) followManifest(dir string, m *manifest.Manifest) error {
	if real := h.tree.Stat(dir).Real; real != dir { // the package is read there
		h.Linked[dir] = real
		return h.walkHidden(real)
	}
	var named []string
	for _, d := range m.Dependencies {
		if d.Path != "" {
			named = append(named, path.Join(dir, d.Path))
		}
	}
	for _, folder := range m.SourceFolders(func(name string) bool { return h.tree.Stat(path.Join(dir, name)).Kind == git.Folder }) {
		if folder = path.Join(dir, folder); h.tree.Stat(folder).Kind == git.Folder {
			h.Folders, named = append(h.Folders, folder), append(named, folder)
			if m.Literate {
				if err := h.walk(folder, true); err != nil {
					return err
				}
			}
		}
	}
	return h.walkHidden(named...)
}

// walkHidden takes in those of the folders that the walk from the top has not seen.
func (h *harvest) walkHidden(folders ...string) error {
	for _, folder := range folders {
		if isHiddenPath(folder) {
			if err := h.walk(folder, false); err != nil {
				return err
			}
		}
	}
	return nil
}

func (h *harvest) walk(folder string, withLiterate bool) error {
	wanted := func(name string) bool {
		return name == manifest.File || IsSource(name) && (withLiterate || !literate.Is(name))
	}
	found, err := h.tree.Walk(folder, wanted)
	for _, e := range found {
		switch _, known := h.entries[e.Path]; {
		case known:
		case e.Kind == git.Submodule:
			h.Gaps[e.Path] = fmt.Sprintf("%q is a git submodule, which is not fetched; make it a git dependency", e.Real)
		case e.Kind == git.Outside:
			h.Gaps[e.Path] = fmt.Sprintf("the symbolic link %q leads outside the repository", e.Real)
			if wanted(path.Base(e.Path)) && IsSource(e.Path) {
				h.Outside = append(h.Outside, e.Path)
			}
		case e.Kind == git.Absent:
			h.Gaps[e.Path] = fmt.Sprintf("the symbolic link %q leads nowhere", e.Path)
		case !filepath.IsLocal(e.Path) || strings.Contains(e.Path, `\`): // no import could name it
		default:
			if h.entries[e.Path] = e; path.Base(e.Path) == manifest.File {
				h.pending = append(h.pending, e)
			}
		}
	}
	return err
}

// keepDirect drops the files that release 1 did not fetch, so that its pins still hold: those behind
// several links or a hidden folder, and literate ones.
func (h *harvest) keepDirect() {
	for name, e := range h.entries {
		if e.Links > 1 || isHiddenPath(e.Path) || isHiddenPath(e.Real) || literate.Is(name) {
			delete(h.files, name)
			h.Gaps[name] = fmt.Sprintf("%s pins the repository without %q; delc update takes it in", manifest.LockFile, name)
		}
	}
	maps.DeleteFunc(h.Linked, func(_, real string) bool { return isHiddenPath(real) })
}

// name returns the path in the repository of one in the checkout.
func (c *checkout) name(file string) string {
	rel, _ := filepath.Rel(c.dir, file)
	return filepath.ToSlash(rel)
}

// folder returns where the package lies that the repository has in dir.
func (c *checkout) folder(dir string) string { return c.real(filepath.Join(c.dir, dir)) }

// real is physical, for the folder of a package.
func (c *checkout) real(dir string) string {
	if target, linked := c.Linked[c.name(dir)]; linked && filepath.IsLocal(target) {
		return filepath.Join(c.dir, target)
	}
	return dir
}

func (c *checkout) hasFolder(dir string) bool {
	return c != nil && slices.Contains(c.Folders, c.name(dir))
}

// gap says why the repository's file or folder is not in the checkout, or returns "".
func (c *checkout) gap(file string) string {
	for ; c != nil && file != c.dir && within(c.dir, file); file = filepath.Dir(file) {
		if why := c.Gaps[c.name(file)]; why != "" {
			return why
		}
	}
	return ""
}

// because is gap, as the end of a message.
func (c *checkout) because(file string) string {
	if why := c.gap(file); why != "" {
		return ": " + why
	}
	return ""
}

// whyNoPackage ends the message that dir has no manifest.
func (c *checkout) whyNoPackage(dir string) string {
	why := c.because(filepath.Join(dir, manifest.File))
	if why == "" && c != nil && dir == c.dir {
		return `; if the package is in a subfolder, name that with dir = "…"`
	}
	return why
}

// refusedSource returns an error if a module of p, in the source folder dir, is a link to outside the repository.
func (c *checkout) refusedSource(p *Package, dir string) error {
	if c == nil {
		return nil
	}
	for _, name := range c.Outside {
		file := filepath.Join(c.dir, name)
		if !within(dir, file) || !p.takes(name) {
			continue
		}
		owner := filepath.Dir(file)
		for owner != dir && !p.project.disk.isPackage(owner) {
			owner = filepath.Dir(owner)
		}
		if owner == dir {
			return fmt.Errorf("cannot use the package %s: %s", p.Name, c.Gaps[name])
		}
	}
	return nil
}
