// Package watch repeats a job whenever its files change. It is not a supported interface.
package watch

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"github.com/fsnotify/fsnotify"
)

const (
	// settle is how long to wait for more changes, since an editor's save is several of them.
	settle = 30 * time.Millisecond
	// lookAgain is how often the folders are compared with what their paths lead to. No event
	// tells that one appeared, or that a folder or a link above it was replaced.
	lookAgain = time.Second
)

// Job does the work once. It returns the folders that the outcome depends on, and a function
// that shows the outcome. Its context is cancelled when a change makes the work stale.
type Job func(context.Context) (folders []string, show func())

// Run does job, and again after each change to one of its folders or to a path that matters, until ctx is cancelled.
func Run(ctx context.Context, job Job, matters func(path string) bool) error {
	known := map[string]bool{} // none is dropped: a broken manifest hides the sources for a while
	for ctx.Err() == nil {
		w, err := start(known)
		if err != nil {
			return err
		}
		round, stale := context.WithCancel(ctx)
		go func() {
			defer stale()
			w.awaitChange(round, matters)
		}()
		folders, show := job(round)
		for _, folder := range folders {
			known[folder] = true
		}
		// A change in a folder that was not watched yet went unseen, so the outcome may be stale.
		if len(known) == len(w.folders) && round.Err() == nil {
			show()
			<-round.Done()
		}
		stale()
		_ = w.Close()
	}
	return nil
}

// watcher serves one round. A watch stays with a folder that moves, so none is kept for the next.
type watcher struct {
	*fsnotify.Watcher
	folders map[string]fs.FileInfo // as they were at the start; nil for one that was missing
}

func start(folders map[string]bool) (watcher, error) {
	events, err := fsnotify.NewWatcher()
	if err != nil {
		return watcher{}, fmt.Errorf("cannot watch for changes: %w", err)
	}
	w := watcher{events, map[string]fs.FileInfo{}}
	for folder := range folders {
		if w.folders[folder], err = os.Stat(folder); err != nil {
			continue
		}
		if err := w.Add(folder); err != nil && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrPermission) {
			_ = w.Close()
			return w, fmt.Errorf("cannot watch %s: %w", folder, err)
		}
	}
	return w, nil
}

// replaced reports whether some path leads to another folder than at the start.
func (w watcher) replaced() bool {
	for folder, was := range w.folders {
		if now, _ := os.Stat(folder); (was != nil || now != nil) && !os.SameFile(was, now) {
			return true
		}
	}
	return false
}

func (w watcher) awaitChange(ctx context.Context, matters func(string) bool) {
	var quiet <-chan time.Time
	for tick := time.Tick(lookAgain); ; {
		select {
		case event := <-w.Events:
			// Once a folder has moved away, nothing else tells that it was one.
			_, folder := w.folders[event.Name]
			if event.Name != "" && event.Op != fsnotify.Chmod && (folder || matters(event.Name)) {
				quiet = time.After(settle)
			}
		case err := <-w.Errors:
			if errors.Is(err, fsnotify.ErrEventOverflow) {
				quiet = time.After(settle)
			}
		case <-tick:
			if w.replaced() {
				return
			}
		case <-quiet:
			return
		case <-ctx.Done():
			return
		}
	}
}

// Changes calls changed once the folders are watched, and after each change to one of them or to a
// path that matters, until ctx is cancelled.
func Changes(ctx context.Context, folders map[string]bool, matters func(path string) bool, changed func()) error {
	for ctx.Err() == nil {
		w, err := start(folders)
		if err != nil {
			return err
		}
		changed()
		w.awaitChange(ctx, matters)
		_ = w.Close()
	}
	return nil
}
