// Package gitlock waits while git rewrites a work tree, so that half a checkout is not taken for edits.
package gitlock

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"time"
)

const lookInterval = 20 * time.Millisecond

// Waiter remembers the locks that it has given up on.
type Waiter struct {
	// Patience is how long one call waits: a git that crashed leaves its lock for good.
	Patience time.Duration
	// OnWait is told when a wait starts, and OnStale when it is given up.
	OnWait, OnStale func(lock string)

	stale map[string]time.Time
}

// Wait returns once no repository that holds one of the folders is locked, its patience is spent, or ctx ends.
func (w *Waiter) Wait(ctx context.Context, folders []string) {
	deadline := time.Now().Add(w.Patience)
	for _, folder := range folders {
		if lock := lockOf(folder); lock != "" {
			w.await(ctx, lock, deadline)
		}
	}
}

func (w *Waiter) await(ctx context.Context, lock string, deadline time.Time) {
	for first := true; ctx.Err() == nil; first = false {
		info, err := os.Lstat(lock)
		if err != nil || info.ModTime().Equal(w.stale[lock]) {
			return
		}
		if time.Now().After(deadline) {
			if w.stale == nil {
				w.stale = map[string]time.Time{}
			}
			w.stale[lock] = info.ModTime()
			w.OnStale(lock)
			return
		}
		if first {
			w.OnWait(lock)
		}
		time.Sleep(lookInterval)
	}
}

// lockOf returns where the repository that holds a folder has its lock, or "" outside any.
func lockOf(folder string) string {
	for ; ; folder = filepath.Dir(folder) {
		marker := filepath.Join(folder, ".git")
		if info, err := os.Stat(marker); err == nil && info.IsDir() {
			return filepath.Join(marker, "index.lock")
		} else if err == nil && info.Mode().IsRegular() {
			return linkedLock(marker)
		}
		if filepath.Dir(folder) == folder {
			return ""
		}
	}
}

// linkedLock follows the file that stands for .git in a linked work tree or a submodule.
func linkedLock(marker string) string {
	data, err := os.ReadFile(marker)
	dir, ok := strings.CutPrefix(strings.TrimSpace(string(data)), "gitdir: ")
	if err != nil || !ok {
		return ""
	}
	if !filepath.IsAbs(dir) {
		dir = filepath.Join(filepath.Dir(marker), dir)
	}
	return filepath.Join(dir, "index.lock")
}
