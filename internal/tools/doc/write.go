package doc

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"delc/internal/atomicfile"
)

// The ledger lists what delc doc has written in a folder, as lines of a digest and a path.
// A file is ours to replace or remove only while it has a digest that is listed for it.
const (
	ledgerName   = ".delc-doc"
	ledgerHeader = "# The files that delc doc wrote here. It changes no others.\n"
)

type ledger map[string][]string

func digest(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

// folder is where a site goes. Its root keeps paths from a ledger, and links, from leading out of it.
type folder struct {
	dir  string
	root *os.Root
}

func (f folder) show(name string) string { return filepath.Join(f.dir, filepath.FromSlash(name)) }

func (f folder) readLedger() (ledger, error) {
	l := ledger{}
	state, err := f.state(ledgerName)
	if state == absent || err != nil {
		return l, err
	}
	var text []byte
	if state != special {
		if text, err = f.root.ReadFile(ledgerName); err != nil {
			return nil, f.explain(ledgerName, err)
		}
	}
	lines, ok := strings.CutPrefix(string(text), ledgerHeader)
	if !ok {
		return nil, f.inTheWay([]string{ledgerName})
	}
	for line := range strings.Lines(lines) {
		sum, name, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " ")
		if fs.ValidPath(name) && slices.Contains([]string{".html", ".css", ".js", ".svg"}, path.Ext(name)) {
			l[name] = append(l[name], sum)
		}
	}
	return l, nil
}

func (f folder) writeLedger(ledgers ...ledger) error {
	var lines []string
	for _, l := range ledgers {
		for name, sums := range l {
			for _, sum := range sums {
				lines = append(lines, sum+" "+name+"\n")
			}
		}
	}
	slices.Sort(lines)
	return f.write(ledgerName, []byte(ledgerHeader+strings.Join(slices.Compact(lines), "")))
}

// The states of a path, other than the digest of the file there.
const (
	absent  = ""
	special = "not a file"
)

func (f folder) state(name string) (string, error) {
	info, err := f.root.Lstat(name)
	if errors.Is(err, fs.ErrNotExist) {
		return absent, nil
	} else if err != nil || !info.Mode().IsRegular() {
		return special, f.explain(name, err)
	}
	content, err := f.root.ReadFile(name)
	return digest(content), f.explain(name, err)
}

func (f folder) write(name string, content []byte) error {
	if err := f.root.MkdirAll(path.Dir(name), 0o777); err != nil {
		return f.explain(path.Dir(name), err)
	}
	return atomicfile.Write(f.show(name), content)
}

// explain gives an error the path that the user knows.
func (f folder) explain(name string, err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot write the site: %s: %w", f.show(name), failure.Err)
	}
	return err
}

func (f folder) inTheWay(names []string) error {
	others := ""
	if len(names) > 1 {
		others = fmt.Sprintf(" (and %d more)", len(names)-1)
	}
	return fmt.Errorf("%s%s is in the way: delc doc did not write it, or it has been edited since\n"+
		"nothing was changed; move it, or name another folder with -o", f.show(names[0]), others)
}

// Write makes dir hold the site, and removes the pages of an earlier site that this one lacks.
// It returns those that it has kept because they were edited. If another file stands where one
// of the site belongs, it changes nothing.
func (s *Site) Write(ctx context.Context, dir string) (kept []string, err error) {
	f := folder{dir: dir}
	if err = os.MkdirAll(dir, 0o777); err == nil {
		f.root, err = os.OpenRoot(dir)
	}
	if err != nil {
		return nil, f.explain("", err)
	}
	defer func() { _ = f.root.Close() }()
	before, err := f.readLedger()
	if err != nil {
		return nil, err
	}
	// Where letter case is ignored, a renamed module finds its old page under its new name.
	ours := map[[2]string]bool{}
	for name, sums := range before {
		for _, sum := range sums {
			ours[[2]string{strings.ToLower(name), sum}] = true
		}
	}
	after := ledger{}
	var changed, blocked []string
	for _, name := range slices.Sorted(maps.Keys(s.files)) {
		after[name] = []string{digest(s.files[name])}
		switch state, err := f.state(name); {
		case err != nil:
			return nil, err
		case state == after[name][0]:
		case state == absent || state != special && ours[[2]string{strings.ToLower(name), state}]:
			changed = append(changed, name)
		default:
			blocked = append(blocked, name)
		}
	}
	if blocked != nil {
		return nil, f.inTheWay(blocked)
	}
	// Both versions are listed meanwhile, so that a run that is cut short leaves nothing unknown.
	if err := f.writeLedger(before, after); err != nil {
		return nil, err
	}
	if kept, err = f.removeStale(before, after); err != nil {
		return nil, err
	}
	for _, name := range changed {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := f.write(name, s.files[name]); err != nil {
			return nil, err
		}
	}
	return kept, f.writeLedger(after)
}

func (f folder) removeStale(before, after ledger) (kept []string, _ error) {
	for _, name := range slices.Sorted(maps.Keys(before)) {
		if after[name] != nil {
			continue
		}
		switch state, err := f.state(name); {
		case err != nil:
			return nil, err
		case state == absent:
		case state == special || !slices.Contains(before[name], state):
			kept = append(kept, f.show(name))
		default:
			if err := f.root.Remove(name); err != nil {
				return nil, f.explain(name, err)
			}
			f.removeEmpty(path.Dir(name))
		}
	}
	return kept, nil
}

// removeEmpty removes a folder and those above it, as long as they are empty. It leaves a link to one.
func (f folder) removeEmpty(dir string) {
	for ; dir != "."; dir = path.Dir(dir) {
		if info, err := f.root.Lstat(dir); err != nil || !info.IsDir() || f.root.Remove(dir) != nil {
			return
		}
	}
}
