package disktest

import (
	"errors"
	"io/fs"
	"maps"
	"path/filepath"
)

// ErrCrashed is the cause of every failure between a crash and Restart.
var ErrCrashed = errors.New("crashed")

// Loss says what a crash takes with it.
type Loss uint8

// The kinds of crash.
const (
	// LoseNothing is a killed process.
	LoseNothing Loss = iota
	// LoseData is a power cut that keeps all names but empties unflushed files.
	LoseData
	// LoseAll is a power cut that keeps only what was flushed.
	LoseAll
)

type faults struct {
	ops     int
	failAt  int
	failure error
	hookAt  int
	hook    func()
}

// do runs one counted operation, unless a fault is due.
func (f *FS) do(op, path string, run func(path string) error) error {
	f.mu.Lock()
	f.ops++
	number := f.ops
	if hook := f.hook; number == f.hookAt {
		f.mu.Unlock()
		hook()
		f.mu.Lock()
	}
	defer f.mu.Unlock()
	err := f.failure
	if number != f.failAt && !f.crashed() {
		err = run(f.spelling(path))
	}
	if err != nil {
		return &fs.PathError{Op: op, Path: path, Err: err}
	}
	return nil
}

func (f *FS) crashed() bool { return errors.Is(f.failure, ErrCrashed) && f.ops >= f.failAt }

// Ops counts the disk.FS operations so far.
func (f *FS) Ops() int {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.ops
}

// FailAt makes the nth operation from now, counted from 1, fail with err. It replaces any earlier fault.
func (f *FS) FailAt(n int, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.failAt, f.failure = f.ops+n, err
}

// CrashAt makes the nth operation from now, and all after it, fail until Restart.
func (f *FS) CrashAt(n int) { f.FailAt(n, ErrCrashed) }

// RunAt calls hook just before the nth operation from now, to race with the code under test.
func (f *FS) RunAt(n int, hook func()) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.hookAt, f.hook = f.ops+n, hook
}

// Crashed reports whether the operation given to CrashAt has been reached.
func (f *FS) Crashed() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.crashed()
}

// Restart clears faults, hooks and locks, and applies the loss.
func (f *FS) Restart(loss Loss) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.faults = faults{ops: f.ops}
	clear(f.locks)
	if loss == LoseNothing {
		return
	}
	if loss == LoseAll {
		f.live = f.durable
	}
	for path, node := range f.live {
		if node.data = node.flushed; !f.reachable(path) {
			delete(f.live, path)
		}
	}
	f.durable, f.unflushed = maps.Clone(f.live), nil
}

func (f *FS) reachable(path string) bool {
	parent := filepath.Dir(path)
	return parent == path || f.live[path] != nil && f.reachable(parent)
}
