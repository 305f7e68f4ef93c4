package project

import (
	"strings"
	"testing"

	"delc/modules/internal/git"
	"delc/modules/internal/manifest"
)

// The scripts fetch from this machine only, so they cannot reach this rule.
func TestRemotePackageCannotNameLocalRepositories(t *testing.T) {
	dir := t.TempDir()
	r := &resolver{Project: &Project{opts: &Options{Offline: true}}}
	for _, url := range []string{dir, "file://" + dir} {
		for remote, want := range map[bool]string{true: "leads outside", false: "--offline forbids"} {
			p := &Package{Name: "p", Manifest: &manifest.Manifest{}, origin: origin{physical: dir, fence: &checkout{dir: dir}, remote: remote}}
			_, err := r.find(p, manifest.Dependency{Name: "d", Git: git.Source{URL: url}})
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s, remote %v: got %v, want %q", url, remote, err, want)
			}
		}
	}
}
