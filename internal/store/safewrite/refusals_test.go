package safewrite

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"syscall"
	"testing"

	"kaossync/internal/store/disk"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/testkit/disktest"
)

// respell renames b.buc to B.buc, the creation first, as a plan has it.
func (w world) respell(content string) error {
	return w.store.Commit("rename", []Write{
		{Path: at("rodin/B.buc"), After: []byte(content)},
		{Path: at("rodin/b.buc"), Before: []byte("old b")},
		{Path: at("trace/t"), Before: []byte("old trace"), After: []byte("new trace")},
	})
}

func respelt(content string) files {
	want := with(with(before, "rodin/B.buc", content), "trace/t", "new trace")
	delete(want, "rodin/b.buc")
	return want
}

func TestRenameOfCaseAloneWithAFaultAtEveryOperation(t *testing.T) {
	for _, system := range []string{"exchange", "windows"} {
		for _, content := range []string{"old b", "new b"} {
			trial := newWorld(t, system)
			trial.must(trial.respell(content))
			for n := 1; n <= trial.Ops()+1; n++ {
				for i, cause := range []error{disktest.ErrCrashed, disktest.ErrCrashed, disktest.ErrCrashed, syscall.ENOSPC} {
					w := newWorld(t, system)
					w.FailAt(n, cause)
					_ = w.respell(content)
					w.Restart(losses[i%len(losses)])
					if w.recover(); maps.Equal(w.visible(), before) {
						w.must(w.respell(content))
					}
					w.expect(respelt(content))
					_, err := w.store.Undo()
					w.must(err)
					w.expect(before)
				}
			}
		}
	}
}

func TestSaveAtEveryOperationOfARenameOfCase(t *testing.T) {
	for n, saved := 1, true; saved; n++ {
		w := newWorld(t, "windows")
		saved = false
		w.RunAt(n, func() { w.Put(at("rodin/b.buc"), []byte("mine")); saved = true })
		_ = w.respell("new b")
		w.Restart(disktest.LoseNothing)
		if w.recover(); saved {
			w.expect(with(before, "rodin/b.buc", "mine"), respelt("mine"))
		}
	}
}

func TestCreationOverAnotherSpellingIsExplained(t *testing.T) {
	w := newWorld(t, "windows")
	if err := w.store.Commit("sync", []Write{{Path: at("rodin/B.buc"), After: []byte("new")}}); err == nil || !strings.Contains(err.Error(), "takes it for b.buc") {
		t.Error(err)
	}
	w.expect(before)
}

func TestHeldFileIsRefusedBeforeAnyIsTouched(t *testing.T) {
	w := newWorld(t, "windows")
	release := w.Open(at("rodin/b.buc"))
	if write, ok := errors.AsType[*WriteError](w.commit()); !ok || write.Path != "rodin/b.buc" || !errors.Is(write, disk.ErrInUse) {
		t.Fatal(write)
	}
	if all := w.Files(root); !maps.Equal(all, before) {
		t.Fatalf("left %v", all)
	}
	release()
	w.must(w.commit())
	w.expect(after)
}

// A virus scanner opens any file at any moment, temporary ones too.
func TestReaderAtEveryOperation(t *testing.T) {
	for n, reached := 1, true; reached; n++ {
		for which, opened := 0, true; opened; which++ {
			w, release := newWorld(t, "windows"), func() {}
			reached, opened = false, false
			w.RunAt(n, func() {
				names := slices.Sorted(maps.Keys(w.visible()))
				if reached, opened = true, which < len(names); opened {
					release = w.Open(at(names[which]))
				}
			})
			err := w.commit()
			w.Restart(disktest.LoseNothing)
			if err != nil && !errors.Is(err, disk.ErrInUse) {
				t.Fatalf("operation %d: %v", n, err)
			}
			if !errors.Is(err, ErrInterrupted) { // Other work goes on.
				w.recover()
				w.must(w.store.Commit("other", []Write{{Path: at("local/other"), After: []byte("x"), Scratch: true}}))
			}
			release()
			w.recover()
			w.expect(before, after)
		}
	}
}

func TestFileSystemWithoutLocks(t *testing.T) {
	w := newWorld(t, "exchange")
	w.store.fsys = withoutLocks{w.FS}
	_, err := w.store.Lock(t.Context())
	if d, ok := errors.AsType[*diag.Diagnostic](err); !ok || d.File != "local/lock" || !strings.Contains(d.Hint, "symbolic link") {
		t.Errorf("a writer gets %v", err)
	}
	if _, err := w.store.RLock(t.Context()); err != nil {
		t.Errorf("a reader gets %v", err)
	}
}

type withoutLocks struct{ disk.FS }

func (withoutLocks) TryLock(string, disk.LockMode) (func(), error) { return nil, disk.ErrNoLocks }
