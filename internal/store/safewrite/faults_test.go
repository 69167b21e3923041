package safewrite

import (
	"errors"
	"io/fs"
	"maps"
	"slices"
	"syscall"
	"testing"

	"kaossync/internal/testkit/disktest"
)

func TestFailureAtEveryOperation(t *testing.T) {
	atEveryOperation(t, func(fresh func() world, n int) {
		for _, cause := range []error{syscall.ENOSPC, fs.ErrPermission} {
			w := fresh()
			w.FailAt(n, cause)
			err := w.commit()
			w.Restart(disktest.LoseNothing)
			want := after
			if err != nil {
				if want = before; !errors.Is(err, cause) {
					w.t.Fatalf("error %v hides its cause %v", err, cause)
				}
				w.expect(before)
			}
			w.Restart(disktest.LoseAll)
			w.recover()
			w.expect(want)
		}
	})
}

func TestCrashAtEveryOperation(t *testing.T) {
	atEveryOperation(t, func(fresh func() world, n int) {
		for _, loss := range losses {
			w := fresh()
			w.CrashAt(n)
			err := w.commit()
			w.Restart(loss)
			interrupted := w.store.Interrupted()
			if report := w.recover(); interrupted != (report.Outcome != Clean) || report.Edited != nil || report.Rescued != nil {
				w.t.Fatalf("interrupted: %v, but recovery says %+v", interrupted, report)
			}
			w.expect(before, after)
			landed := maps.Equal(w.visible(), after)
			if err == nil && !landed || landed != (string(w.Get(at("local/cache/x"))) == "cache") {
				w.t.Fatalf("commit gave %v, and left %v", err, w.Files(root))
			}
			if !landed {
				w.must(w.commit())
			}
			_, err = w.store.Undo()
			w.must(err)
			w.expect(before)
		}
	})
}

func TestCrashDuringRecovery(t *testing.T) {
	atEveryOperation(t, func(fresh func() world, n int) {
		for m, crashed := 1+n%3, true; crashed; m += 3 {
			w := fresh()
			w.CrashAt(n)
			_ = w.commit()
			w.Restart(losses[m/3%3])
			outcomes := []files{before, after}
			if m%2 == 0 { // mostly turns recovery into a rollback
				w.Put(at("trace/t"), []byte("mine"))
				outcomes = []files{with(before, "trace/t", "mine"), with(after, "trace/t", "mine")}
			}
			w.CrashAt(m)
			_, _ = w.store.Recover()
			crashed = w.Crashed()
			w.Restart(losses[m/9%3])
			w.recover()
			w.expect(outcomes...)
		}
	})
}

func TestCrashAtEveryOperationOfUndo(t *testing.T) {
	for n, crashed := 1, true; crashed; n++ {
		for _, loss := range losses {
			w := newWorld(t, "exchange")
			w.must(w.commit())
			w.CrashAt(n)
			_, _ = w.store.Undo()
			crashed = w.Crashed()
			w.Restart(loss)
			w.recover()
			undone := maps.Equal(w.visible(), before)
			if _, err := w.store.Undo(); undone && !errors.Is(err, ErrNothingToUndo) || !undone && err != nil {
				t.Fatalf("operation %d: undone is %v, and the next undo gives %v", n, undone, err)
			}
			w.expect(before)
		}
	}
}

func TestEditBetweenCrashAndRecovery(t *testing.T) {
	atEveryOperation(t, func(fresh func() world, n int) {
		for _, name := range order {
			for _, loss := range losses {
				w := fresh()
				w.CrashAt(n)
				_ = w.commit()
				w.Restart(loss)
				landed := same(w.Get(at(name)), bytesOf(after, name))
				w.Put(at(name), []byte("mine"))
				report := w.recover()
				if landed {
					w.expect(with(before, name, "mine"), with(after, name, "mine"))
				} else { // the trace may not claim this write
					w.expect(with(before, name, "mine"))
				}
				if report.Outcome != Clean && !slices.Equal(report.Edited, []string{name}) {
					w.t.Fatalf("%s was edited, but recovery says %+v", name, report)
				}
			}
		}
	})
}

func TestEditOfLandedFileRollsForward(t *testing.T) {
	for n := 1; n < 1000; n++ {
		w := newWorld(t, "exchange")
		w.CrashAt(n)
		_ = w.commit()
		w.Restart(disktest.LoseNothing)
		if string(w.Get(at(order[0]))) != after[order[0]] {
			continue
		}
		if err := w.commit(); !errors.Is(err, ErrInterrupted) {
			t.Fatalf("commit before recovery: %v", err)
		}
		w.Put(at(order[0]), []byte("mine"))
		if report := w.recover(); report.Outcome != RolledForward || report.Label != "sync" {
			t.Fatalf("%+v", report)
		}
		w.expect(with(after, order[0], "mine"))
		return
	}
	t.Fatal("the first file never landed")
}

func TestSaveAtEveryOperation(t *testing.T) {
	atEveryOperation(t, func(fresh func() world, n int) {
		for _, name := range order {
			for _, byRename := range []bool{false, true} {
				w := fresh()
				if byRename && w.NoExchange && !w.NoLinks {
					continue // a rename between our link and our rename cannot be seen
				}
				saved, landed := false, false
				w.RunAt(n, func() {
					saved, landed = true, same(w.Get(at(name)), bytesOf(after, name))
					if byRename {
						w.Delete(at(name))
					}
					w.Put(at(name), []byte("mine"))
				})
				err := w.commit()
				w.Restart(disktest.LoseNothing)
				if changed, ok := errors.AsType[*ChangedError](err); ok && slices.Equal(changed.Paths, []string{name}) {
					w.expect(with(before, name, "mine"))
				} else if err != nil || saved && !landed {
					w.t.Fatalf("a save of %s gave %v", name, err)
				} else if saved {
					w.expect(with(after, name, "mine"))
				}
			}
		}
	})
}

func TestSaveThroughOpenHandleAtEveryOperation(t *testing.T) {
	atEveryOperation(t, func(fresh func() world, n int) {
		for name := range before {
			w := fresh()
			if _, split := w.store.fsys.(splitFS); split {
				return // the history holds a copy, not the open file
			}
			save, saved := w.Hold(at(name)), false
			w.RunAt(n, func() { save([]byte("mine")); saved = true })
			_ = w.commit()
			if w.Restart(disktest.LoseNothing); !saved {
				save([]byte("mine"))
			}
			w.recover()
			w.expect(with(before, name, "mine"))
		}
	})
}

func TestCrashWhileTakingBackForLateSave(t *testing.T) {
	for _, system := range []string{"exchange", "links", "renames", "windows"} {
		for n, crashed := 1, true; crashed; n++ {
			for _, loss := range losses {
				w := newWorld(t, system)
				save := w.Hold(at("rodin/b.buc"))
				w.must(w.commit())
				save([]byte("mine"))
				w.CrashAt(n)
				_, _ = w.store.Recover()
				crashed = w.Crashed()
				w.Restart(loss)
				w.recover()
				w.expect(with(before, "rodin/b.buc", "mine"))
			}
		}
	}
}

func TestLateSaveThatCannotGoBackIsRescued(t *testing.T) {
	for _, meanwhile := range []string{"edit", "sync"} {
		w := newWorld(t, "exchange")
		save := w.Hold(at("rodin/b.buc"))
		w.must(w.commit())
		if meanwhile == "edit" {
			w.Put(at("rodin/b.buc"), []byte("newer"))
		} else {
			w.must(w.store.Commit("next", []Write{{Path: at("rodin/b.buc"), Before: []byte("new b"), After: []byte("newer")}}))
		}
		save([]byte("mine"))
		rescued := w.recover().Rescued
		if len(rescued) != 1 || rescued[0].Path != "rodin/b.buc" || string(w.Get(at(rescued[0].Copy))) != "mine" {
			t.Fatalf("after %s: rescued %v", meanwhile, rescued)
		}
		w.expect(with(after, "rodin/b.buc", "newer"))
		if again := w.recover().Rescued; again != nil {
			t.Fatalf("reported twice: %v", again)
		}
	}
}

func TestSaveAtEveryOperationOfRollback(t *testing.T) {
	for _, system := range []string{"exchange", "links", "renames", "windows"} {
		for _, name := range order[:len(order)-1] {
			for n, saved := 1, true; saved; n++ {
				w := newWorld(t, system)
				save := w.Hold(at("trace/t"))
				w.must(w.commit())
				save([]byte("forces a rollback"))
				saved = false
				w.RunAt(n, func() { w.Put(at(name), []byte("mine")); saved = true })
				kept := []string{name}
				for _, rescue := range w.recover().Rescued {
					kept = append(kept, rescue.Copy)
				}
				if saved && !slices.ContainsFunc(kept, func(path string) bool { return string(w.Get(at(path))) == "mine" }) {
					t.Fatalf("%s, operation %d: the save of %s is lost: %v", system, n, name, w.Files(root))
				}
			}
		}
	}
}
