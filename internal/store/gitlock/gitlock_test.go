package gitlock

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"testing/fstest"
	"testing/synctest"
	"time"
)

func TestWait(t *testing.T) {
	for folder, lock := range map[string]string{"main/spec": "main/.git/index.lock", "linked/spec": "main/.git/worktrees/linked/index.lock"} {
		root := t.TempDir()
		if err := os.CopyFS(root, fstest.MapFS{lock: {}, "linked/.git": {Data: []byte("gitdir: ../main/.git/worktrees/linked\n")}}); err != nil {
			t.Fatal(err)
		}
		folders, lock := []string{filepath.Join(root, folder)}, filepath.Join(root, lock)
		synctest.Test(t, func(t *testing.T) {
			var told []string
			tell := func(what string) func(string) { return func(path string) { told = append(told, what+path) } }
			w := Waiter{Patience: time.Second, OnWait: tell("wait "), OnStale: tell("stale ")}
			// A lock that stays is given up on once, and not waited for again.
			w.Wait(t.Context(), folders)
			w.Wait(t.Context(), folders)

			// A new lock is waited for until it goes.
			if err := os.Chtimes(lock, time.Now(), time.Now()); err != nil {
				t.Fatal(err)
			}
			time.AfterFunc(w.Patience/2, func() { _ = os.Remove(lock) })
			w.Wait(t.Context(), folders)
			if want := []string{"wait " + lock, "stale " + lock, "wait " + lock}; !slices.Equal(told, want) {
				t.Errorf("got %q, want %q", told, want)
			}
			if _, err := os.Stat(lock); err == nil {
				t.Error("the wait ended before the lock went")
			}
		})
	}
}
