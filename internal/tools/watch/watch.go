// Package watch repeats a job whenever its files change. It is not a supported interface.
package watch

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"sync"
	"time"

	"github.com/fsnotify/fsnotify"
)

// settle is how long to wait for more changes, since an editor's save is several of them.
const settle = 30 * time.Millisecond

// Job does the work once. It returns the folders that the outcome depends on, and a function
// that shows the outcome. Its context is cancelled when a change makes the work stale.
type Job func(context.Context) (folders []string, show func())

// Run does job, and again after each change to one of its folders or to a path that matters, until ctx is cancelled.
func Run(ctx context.Context, job Job, matters func(path string) bool) error {
	w, err := fsnotify.NewWatcher()
	if err != nil {
		return fmt.Errorf("cannot watch for changes: %w", err)
	}
	defer func() { _ = w.Close() }()
	var known sync.Map // of folders: once one has moved away, nothing else tells that it was one
	for ctx.Err() == nil {
		round, stale := context.WithCancel(ctx)
		go func() {
			defer stale()
			awaitChange(round, w, func(path string) bool {
				_, folder := known.Load(path)
				return folder || matters(path)
			})
		}()
		folders, show := job(round)
		for _, folder := range folders {
			known.Store(folder, nil)
		}
		// A change in a folder that was not watched yet went unseen, so the outcome may be stale.
		added, err := follow(w, folders)
		if err != nil {
			stale()
			return err
		}
		if !added && round.Err() == nil {
			show()
			<-round.Done()
		}
		stale()
	}
	return nil
}

// follow watches the folders, and reports whether any is new. None is dropped: a broken
// manifest hides the sources for a while.
func follow(w *fsnotify.Watcher, folders []string) (added bool, err error) {
	before := w.WatchList()
	slices.Sort(before)
	for _, folder := range folders {
		if _, watched := slices.BinarySearch(before, folder); watched {
			continue
		}
		if err := w.Add(folder); err != nil && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrPermission) {
			return false, fmt.Errorf("cannot watch %s: %w", folder, err)
		}
	}
	return len(w.WatchList()) > len(before), nil
}

func awaitChange(ctx context.Context, w *fsnotify.Watcher, matters func(string) bool) {
	var quiet <-chan time.Time
	for {
		select {
		case event := <-w.Events:
			if event.Name != "" && event.Op != fsnotify.Chmod && matters(event.Name) {
				quiet = time.After(settle)
			}
		case err := <-w.Errors:
			if errors.Is(err, fsnotify.ErrEventOverflow) {
				quiet = time.After(settle)
			}
		case <-quiet:
			return
		case <-ctx.Done():
			return
		}
	}
}
