package lsp

import (
	"context"
	"maps"
	"sync"

	"delc/internal/tools/watch"
	"delc/modules/packages"
)

// diskWatch tells of changes to the files that the open documents depend on. Not every editor
// does: Neovim watches none, and the others only those in their workspace.
type diskWatch struct {
	ctx     context.Context
	running *sync.WaitGroup
	changed func()

	folders map[string]bool // none is dropped: a broken manifest hides the sources for a while
	stop    context.CancelFunc
}

// follow adds folders to those that are watched. If the system refuses, changes are seen at the next edit.
func (d *diskWatch) follow(folders []string) {
	all := map[string]bool{}
	maps.Copy(all, d.folders)
	for _, folder := range folders {
		all[folder] = true
	}
	if len(all) == len(d.folders) {
		return
	}
	if d.stop != nil {
		d.stop()
	}
	ctx, stop := context.WithCancel(d.ctx)
	d.folders, d.stop = all, stop
	d.running.Go(func() { _ = watch.Changes(ctx, all, packages.Affects, d.changed) })
}
