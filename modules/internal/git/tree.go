package git

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"
)

// Kind is what a path of a Tree stands for, once its symbolic links are followed.
type Kind uint8

// The kinds.
const (
	Absent Kind = iota
	File
	Folder
	Submodule // or something inside one
	Outside   // a link leads out of the repository
	link
)

const (
	mostLinks   = 40      // on one path; Linux gives up at as many
	mostEntries = 1 << 20 // that links may add to one walk
)

// Tree is the content of a commit. Its paths have slashes, and the top is ".".
type Tree struct {
	Commit string

	repository repository
	kinds      map[string]Kind
	objects    map[string]string   // of the files
	targets    map[string][]byte   // of the links
	children   map[string][]string // of the folders, by name
}

// Entry is a path of a Tree.
type Entry struct {
	Path  string
	Kind  Kind
	Real  string // the path without links; or that of the submodule, or of the link that leads out
	Links int    // how many were followed
}

func (r repository) tree(commit string) (*Tree, error) {
	listing, err := r.run("", "ls-tree", "-r", "-t", "-z", commit)
	if err != nil {
		return nil, err
	}
	t := &Tree{Commit: commit, repository: r, kinds: map[string]Kind{".": Folder}, objects: map[string]string{}, children: map[string][]string{}}
	links := map[string]string{}
	for line := range strings.SplitSeq(string(listing), "\x00") {
		meta, name, _ := strings.Cut(line, "\t")
		fields := strings.Fields(meta)
		switch {
		case len(fields) != 3 || name != path.Clean(name) || t.kinds[name] != Absent:
			continue
		case fields[1] == "tree":
			t.kinds[name] = Folder
		case fields[1] == "commit":
			t.kinds[name] = Submodule
		case fields[0] == "120000":
			t.kinds[name], links[name] = link, fields[2]
		default:
			t.kinds[name], t.objects[name] = File, fields[2]
		}
		t.children[path.Dir(name)] = append(t.children[path.Dir(name)], path.Base(name))
	}
	t.targets, err = r.read(links)
	return t, err
}

// Stat follows the links in a path, as a file system would in a checkout.
func (t *Tree) Stat(name string) Entry {
	return t.follow(Entry{Path: name, Kind: Folder, Real: "."}, name)
}

// follow goes on from the folder e along rest.
func (t *Tree) follow(e Entry, rest string) Entry {
	lastLink, before := "", e.Links
	for rest != "" && e.Kind == Folder {
		var step string
		step, rest, _ = strings.Cut(rest, "/")
		next := path.Join(e.Real, step)
		switch {
		case next == "..":
			e.Kind, e.Real = Outside, lastLink
		case t.kinds[next] != link:
			e.Kind, e.Real = t.kinds[next], next
		case e.Links-before == mostLinks:
			e.Kind = Absent
		case path.IsAbs(string(t.targets[next])):
			e.Kind, e.Real = Outside, next
		default:
			lastLink, rest = next, strings.TrimSuffix(string(t.targets[next])+"/"+rest, "/")
			e.Links++
		}
	}
	if rest != "" && e.Kind == File {
		e.Kind = Absent
	}
	return e
}

func isHidden(name string) bool { return strings.HasPrefix(name, ".") }

// Walk lists what lies under a folder: the files whose names are wanted, the submodules, and the links
// that lead out or nowhere. It leaves out hidden names, and follows links unless they form a loop.
func (t *Tree) Walk(folder string, wanted func(name string) bool) (found []Entry, err error) {
	fruitful, budget := t.fruitful(wanted), mostEntries
	var visit func(dir Entry, above []string)
	visit = func(dir Entry, above []string) {
		for _, name := range t.children[dir.Real] {
			if dir.Links > 0 {
				budget--
			}
			if isHidden(name) || budget < 0 {
				continue
			}
			e := t.follow(dir, name)
			e.Path = path.Join(dir.Path, name)
			loops := func(outer string) bool { return e.Real == "." || strings.HasPrefix(outer+"/", e.Real+"/") }
			switch {
			case e.Kind == Folder && (e.Links == 0 || fruitful[e.Real]) && !slices.ContainsFunc(above, loops):
				visit(e, append(above, e.Real))
			case e.Kind == Submodule || e.Kind == Outside || e.Kind != Folder && wanted(name):
				found = append(found, e)
			}
		}
	}
	if top := t.Stat(folder); top.Kind == Folder {
		visit(top, []string{top.Real})
	}
	if budget < 0 {
		return nil, errors.New("its symbolic links lead to more than a million files")
	}
	return found, nil
}

// fruitful returns the folders from which a wanted name can be reached. A walk follows no link to
// any other, since a web of links, such as a package manager leaves, has more paths than could be listed.
func (t *Tree) fruitful(wanted func(string) bool) map[string]bool {
	reachedFrom := map[string][]string{}
	var todo []string
	for name, kind := range t.kinds {
		switch {
		case isHidden(path.Base(name)):
		case wanted(path.Base(name)):
			todo = append(todo, path.Dir(name))
			fallthrough
		case kind == Folder || kind == link:
			if e := t.Stat(name); e.Kind == Folder {
				reachedFrom[e.Real] = append(reachedFrom[e.Real], path.Dir(name))
			}
		}
	}
	fruitful := map[string]bool{}
	for ; len(todo) > 0; todo = todo[1:] {
		if !fruitful[todo[0]] {
			fruitful[todo[0]], todo = true, append(todo, reachedFrom[todo[0]]...)
		}
	}
	return fruitful
}

// Read returns the contents of files, by their paths.
func (t *Tree) Read(files ...Entry) (map[string][]byte, error) {
	objects := make(map[string]string, len(files))
	for _, e := range files {
		if objects[e.Path] = t.objects[e.Real]; e.Kind != File {
			return nil, fmt.Errorf("%q is not a file", e.Path)
		}
	}
	return t.repository.read(objects)
}
