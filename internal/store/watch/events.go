package watch

import (
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/fsnotify/fsnotify"

	"kaossync/internal/store/disk"
)

// maxQueued bounds the names that pile up during a long callback.
const maxQueued = 4096

// A notifier is the part of fsnotify that is used, so that tests can make it deaf or fail.
type notifier struct {
	events      <-chan fsnotify.Event
	errors      <-chan error
	add, remove func(folder string) error
	close       func() error
}

func newNotifier() (*notifier, error) {
	w, err := fsnotify.NewWatcher()
	if err != nil {
		return nil, err
	}
	return &notifier{w.Events, w.Errors, w.Add, w.Remove, w.Close}, nil
}

// news is what a batch of events amounts to.
type news uint8

const (
	nothing news = iota
	// touched is a change of attributes, which indexers and backup tools make all the time.
	touched
	changed
)

// events keeps the watches in step with the scope, and queues what they report.
type events struct {
	open      func() (*notifier, error)
	onPolling func(error)
	notifier  *notifier
	failing   bool
	watched   map[string]fs.FileInfo
	// folders gives the scope's names for each folder, by its path without symbolic links.
	folders map[string][]string
	// landmarks are the paths that matter whatever the filter says: folders and targets of links.
	landmarks map[string]bool
	arrived   chan struct{}

	mu     sync.Mutex
	queued map[string]fsnotify.Op
	lost   bool
}

func newEvents(open func() (*notifier, error), onPolling func(error)) *events {
	return &events{open: open, onPolling: onPolling, arrived: make(chan struct{}, 1), queued: map[string]fsnotify.Op{}}
}

func (e *events) close() {
	if e.notifier != nil {
		_ = e.notifier.close()
		e.notifier, e.watched = nil, nil
	}
}

// follow sets the watches that the scope and its links need, and reports whether any is new.
func (e *events) follow(scope Scope, links []string) bool {
	if scope.Poll {
		e.close()
		return false
	}
	if e.notifier == nil {
		opened, err := e.open()
		if err != nil {
			e.note(err)
			return false
		}
		e.notifier = opened
		go e.pump(opened)
	}
	e.folders, e.landmarks = map[string][]string{}, map[string]bool{}
	wanted := map[string]fs.FileInfo{}
	for _, folder := range scope.Folders {
		if resolved, err := (disk.OS{}).Resolve(folder); err == nil {
			e.folders[resolved] = append(e.folders[resolved], folder)
			e.wantNearest(resolved, wanted)
		}
	}
	for _, link := range links {
		if resolved, err := (disk.OS{}).Resolve(link); err == nil {
			e.wantNearest(resolved, wanted)
		}
	}
	return e.watch(wanted)
}

// wantNearest asks for a watch on path if it is a folder, else on the nearest folder above it.
func (e *events) wantNearest(path string, wanted map[string]fs.FileInfo) {
	for ; !e.landmarks[path]; path = filepath.Dir(path) {
		e.landmarks[path] = true
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			wanted[path] = info
			return
		}
	}
}

func (e *events) watch(wanted map[string]fs.FileInfo) (anyNew bool) {
	for folder, old := range e.watched {
		if now := wanted[folder]; now == nil || !os.SameFile(old, now) {
			_ = e.notifier.remove(folder)
			delete(e.watched, folder)
		}
	}
	var failure error
	for folder := range wanted {
		// Added every time, since a folder that is created again may get its old inode.
		if err := e.notifier.add(folder); err != nil && !disk.IsAbsent(err) {
			failure = &fs.PathError{Op: "watch", Path: folder, Err: err}
		}
		anyNew = anyNew || e.watched[folder] == nil
	}
	e.watched = wanted
	e.note(failure)
	return anyNew
}

func (e *events) note(failure error) {
	if failure != nil && !e.failing && e.onPolling != nil {
		e.onPolling(failure)
	}
	e.failing = failure != nil
}

// pump never lets the notifier block, which on Windows would block adding a watch too.
func (e *events) pump(from *notifier) {
	for {
		select {
		case event, ok := <-from.events:
			if !ok {
				return
			}
			e.queue(event, false)
		case _, ok := <-from.errors:
			if !ok {
				return
			}
			e.queue(fsnotify.Event{}, true)
		}
	}
}

func (e *events) queue(event fsnotify.Event, lost bool) {
	e.mu.Lock()
	if lost || len(e.queued) >= maxQueued {
		e.lost = true
	} else {
		e.queued[filepath.Clean(event.Name)] |= event.Op
	}
	e.mu.Unlock()
	select {
	case e.arrived <- struct{}{}:
	default:
	}
}

// take empties the queue. Lost events count as a change.
func (e *events) take(scope Scope) news {
	e.mu.Lock()
	queued, lost := e.queued, e.lost
	e.queued, e.lost = map[string]fsnotify.Op{}, false
	e.mu.Unlock()
	if lost {
		return changed
	}
	result := nothing
	for path, op := range queued {
		if !e.concerns(scope, path) {
			continue
		}
		// Windows reports a write to a folder whenever any file in it changes.
		if op == fsnotify.Chmod || e.watched[path] != nil && op&^(fsnotify.Write|fsnotify.Chmod) == 0 {
			result = touched
			continue
		}
		return changed
	}
	return result
}

func (e *events) concerns(scope Scope, path string) bool {
	for _, folder := range e.folders[filepath.Dir(path)] {
		if scope.matters(filepath.Join(folder, filepath.Base(path))) {
			return true
		}
	}
	return e.landmarks[path]
}
