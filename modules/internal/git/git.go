// Package git fetches packages through the user's git. It never checks anything out: it reads
// the objects and writes the sources itself, so no hook, filter or link of a repository takes effect.
package git

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
)

// Fetch hands use the tree of the commit that s names, or else of the pinned one. The tree lasts until use returns.
func Fetch(ctx context.Context, s Source, pinned string, use func(*Tree) error) error {
	err := fetchInto(ctx, nil, s, pinned, use)
	if err == nil {
		return nil
	}
	// In any language, git's refusal to mix two kinds of hash names both, and the server's last.
	if short, long := strings.LastIndex(err.Error(), " sha1"), strings.LastIndex(err.Error(), " sha256"); min(short, long) >= 0 {
		format := "sha1"
		if long > short {
			format = "sha256"
		}
		return fetchInto(ctx, []string{"--object-format=" + format}, s, pinned, use)
	}
	return err
}

// fetchInto works in a new repository, which it makes with the given options.
func fetchInto(ctx context.Context, options []string, s Source, pinned string, use func(*Tree) error) error {
	dir, err := os.MkdirTemp("", "delc-fetch-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	r := repository{ctx, dir}
	if _, err := r.run("", append([]string{"init", "--quiet", "--bare", "--template="}, options...)...); err != nil {
		return err
	}
	commit, err := r.fetch(s, pinned)
	if err != nil {
		return err
	}
	tree, err := r.tree(commit)
	if err != nil {
		return err
	}
	return use(tree)
}

type repository struct {
	ctx context.Context
	dir string
}

func (r repository) run(input string, args ...string) ([]byte, error) {
	safe := []string{"--git-dir=.", "-c", "protocol.ext.allow=never", "-c", "core.hooksPath=" + os.DevNull,
		"-c", "gc.auto=0", "-c", "maintenance.auto=false", "--no-replace-objects"}
	cmd := exec.CommandContext(r.ctx, "git", append(safe, args...)...)
	cmd.Dir = r.dir
	cmd.Stdin = strings.NewReader(input)
	// Inside a git hook these point at the user's own repository.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool {
		name, _, _ := strings.Cut(setting, "=")
		return slices.Contains([]string{"GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_NAMESPACE",
			"GIT_OBJECT_DIRECTORY", "GIT_ALTERNATE_OBJECT_DIRECTORIES", "GIT_QUARANTINE_PATH", "GIT_SHALLOW_FILE"}, name)
	})
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if errors.Is(err, exec.ErrNotFound) {
		return nil, errors.New("git is not installed, or not on the PATH")
	}
	if reason, _, _ := strings.Cut(strings.TrimSpace(stderr.String()), "\n"); err != nil && reason != "" {
		return nil, errors.New("git: " + strings.TrimPrefix(reason, "fatal: "))
	}
	return out, err
}

func (r repository) fetch(s Source, pinned string) (string, error) {
	fetch := func(args ...string) error {
		_, err := r.run("", append([]string{"fetch", "--quiet", "--no-tags", "--no-recurse-submodules"}, args...)...)
		return err
	}
	if pinned == "" {
		pinned = strings.ToLower(s.Rev)
	}
	if pinned == "" {
		ref := "HEAD"
		if s.Tag != "" {
			ref = "refs/tags/" + s.Tag
		} else if s.Branch != "" {
			ref = "refs/heads/" + s.Branch
		}
		if err := fetch("--depth=1", "--", s.URL, ref); err != nil {
			return "", err
		}
		return r.commit("FETCH_HEAD")
	}
	// Not every server hands out a single commit, and none does by a short name. The refs are
	// kept under names that cannot be mistaken for a commit's.
	if !IsCommit(pinned) || fetch("--depth=1", "--", s.URL, pinned) != nil {
		if err := fetch("--", s.URL, "+refs/heads/*:refs/all/heads/*", "+refs/tags/*:refs/all/tags/*"); err != nil {
			return "", err
		}
	}
	commit, err := r.commit(pinned)
	if err != nil || !strings.HasPrefix(commit, pinned) {
		if s.Rev == "" {
			return "", fmt.Errorf("the repository no longer has the pinned commit %s; delc update moves the pin", pinned)
		}
		return "", fmt.Errorf("the repository has no commit %s", pinned)
	}
	return commit, nil
}

func (r repository) commit(name string) (string, error) {
	out, err := r.run("", "rev-parse", "--verify", name+"^{commit}")
	return strings.TrimSpace(string(out)), err
}

// read returns the contents of the objects, under the same names.
func (r repository) read(objects map[string]string) (map[string][]byte, error) {
	contents := map[string][]byte{}
	if len(objects) == 0 {
		return contents, nil
	}
	var names []string
	var request strings.Builder
	for name, object := range objects {
		names = append(names, name)
		request.WriteString(object + "\n")
	}
	out, err := r.run(request.String(), "cat-file", "--batch")
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		header, rest, _ := bytes.Cut(out, []byte("\n"))
		size, err := strconv.Atoi(string(header[bytes.LastIndexByte(header, ' ')+1:]))
		if err != nil || size >= len(rest) {
			return nil, fmt.Errorf("git cannot read %q", name)
		}
		contents[name], out = rest[:size], rest[size+1:]
	}
	return contents, nil
}
