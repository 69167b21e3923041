package watch

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/fsnotify/fsnotify"

	"kaossync/internal/store/disk"
)

// never keeps polling from hiding a lost event.
const never = time.Hour

func check(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

// save tries again, as on Windows a deleted folder lingers for as long as it is being listed.
func save(path, text string) (err error) {
	for range 100 {
		if err = errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666)); err == nil {
			break
		}
		time.Sleep(10 * time.Millisecond)
	}
	return err
}

func start(t *testing.T, options Options, open func() (*notifier, error)) {
	stopped := make(chan error)
	go func() { stopped <- run(t.Context(), options, open) }()
	t.Cleanup(func() { check(t, <-stopped) })
}

func fixed(scope Scope) func() Scope { return func() Scope { return scope } }

// A reader reads one file in each callback.
type reader struct {
	path  string
	last  atomic.Value
	calls atomic.Int32
}

func (r *reader) read(context.Context, func() bool) bool {
	data, err := disk.OS{}.ReadFile(r.path)
	if err != nil {
		data = []byte("absent")
	}
	r.last.Store(string(data))
	r.calls.Add(1)
	return false
}

func (r *reader) await(t *testing.T, want string) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); r.last.Load() != want; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("last read %q, want %q", r.last.Load(), want)
		}
	}
}

// fake is a notifier that says only what the test tells it to.
func fake() (open func() (*notifier, error), events chan fsnotify.Event, errs chan error) {
	events, errs = make(chan fsnotify.Event), make(chan error)
	accept := func(string) error { return nil }
	return func() (*notifier, error) {
		return &notifier{events, errs, accept, accept, func() error { close(events); return nil }}, nil
	}, events, errs
}

func TestEveryWayOfSaving(t *testing.T) {
	deaf, _, _ := fake()
	const often = 5 * time.Millisecond
	for name, c := range map[string]struct {
		scope    Scope
		open     func() (*notifier, error)
		warnings int32
	}{
		"events":     {Scope{PollInterval: never}, newNotifier, 0},
		"forced":     {Scope{PollInterval: often, Poll: true}, nil, 0},
		"share":      {Scope{PollInterval: often}, deaf, 0},
		"no watcher": {Scope{PollInterval: often}, func() (*notifier, error) { return nil, os.ErrPermission }, 1},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			folder := filepath.Join(t.TempDir(), "not", "yet")
			r := &reader{path: filepath.Join(folder, "a.json")}
			var warnings atomic.Int32
			c.scope.Folders = []string{folder}
			start(t, Options{Scope: fixed(c.scope), OnChange: r.read, OnPolling: func(error) { warnings.Add(1) }}, c.open)
			step := func(want string, errs ...error) { t.Helper(); check(t, errs...); r.await(t, want) }
			step("absent")
			step("created", save(r.path, "created"))
			step("in place", save(r.path, "in place"))
			step("by a rename", save(r.path+".tmp", "by a rename"), disk.OS{}.Rename(r.path+".tmp", r.path))
			step("", os.Truncate(r.path, 0))
			step("absent", os.RemoveAll(folder))
			step("back", save(r.path, "back"))
			step("at once", os.RemoveAll(folder), save(r.path, "at once"))
			step("moved away", disk.OS{}.Rename(folder, folder+"2"), save(r.path, "moved away"))
			for i := range 300 {
				check(t, save(filepath.Join(folder, strconv.Itoa(i)), "x"), save(r.path, strconv.Itoa(i)))
			}
			if step("299"); warnings.Load() != c.warnings {
				t.Errorf("%d warnings, want %d", warnings.Load(), c.warnings)
			}
		})
	}
}

func TestTargetOfLink(t *testing.T) {
	r, target := &reader{path: filepath.Join(t.TempDir(), "a.json")}, filepath.Join(t.TempDir(), "elsewhere")
	_ = os.Symlink(target, r.path) // Wine makes none, and reports no error.
	if _, err := os.Lstat(r.path); err != nil {
		t.Skip("symbolic links cannot be made")
	}
	start(t, Options{Scope: fixed(Scope{Folders: []string{filepath.Dir(r.path)}, PollInterval: never}), OnChange: r.read}, newNotifier)
	r.await(t, "absent")
	for _, text := range []string{"one", "two", "three"} {
		check(t, save(target, text))
		r.await(t, text)
	}
}

func TestScopeChangesAndSaveDuringCallback(t *testing.T) {
	r := &reader{path: filepath.Join(t.TempDir(), "a.json")}
	scope := Scope{PollInterval: never}
	start(t, Options{Scope: func() Scope { return scope }, OnChange: func(ctx context.Context, hasSettled func() bool) bool {
		r.read(ctx, hasSettled)
		scope.Folders = []string{filepath.Dir(r.path)}
		if n := r.calls.Load(); n <= 3 {
			_ = save(r.path, strconv.Itoa(int(n)))
		}
		return false
	}}, newNotifier)
	r.await(t, "3")
	check(t, save(r.path, "later"))
	r.await(t, "later")
}

// The tests below run on a simulated clock.

func TestOnlyRelevantEventsCallBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir, err := filepath.EvalSymlinks(t.TempDir())
		check(t, err)
		open, events, errs := fake()
		r := &reader{}
		relevant := func(path string) bool { return !strings.HasSuffix(path, ".txt") }
		start(t, Options{Scope: fixed(Scope{Folders: []string{dir}, Relevant: relevant}), OnChange: r.read}, open)
		expect := func(calls int32) {
			t.Helper()
			if time.Sleep(time.Minute); r.calls.Swap(0) != calls {
				t.Fatalf("want %d calls", calls)
			}
		}
		send := func(op fsnotify.Op, names ...string) {
			for _, name := range names {
				events <- fsnotify.Event{Name: filepath.Join(dir, name), Op: op}
			}
		}
		expect(1)
		send(fsnotify.Write, "a.txt", "m.bpo", "m.bcm_tmp", ".kaossync-1.0a.tmp", ".#a.json", "a.json~", "sub/a.json")
		send(fsnotify.Chmod, "a.json")
		expect(0)
		send(fsnotify.Write, "a.json", "b.json", "a.json")
		expect(1)
		errs <- fsnotify.ErrEventOverflow
		expect(1)
		for range 1000 {
			send(fsnotify.Write, "a.json")
			time.Sleep(DefaultSettle / 2)
		}
		if calls := r.calls.Load(); calls < 2 || calls > 100 {
			t.Fatalf("%d calls during an unending burst", calls)
		}
	})
}

func TestTruncatedFileIsWaitedFor(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := &reader{path: filepath.Join(t.TempDir(), "a.json")}
		open, _, errs := fake()
		start(t, Options{Scope: fixed(Scope{Folders: []string{filepath.Dir(r.path)}}), OnChange: r.read}, open)
		synctest.Wait()
		check(t, save(r.path, ""))
		errs <- fsnotify.ErrEventOverflow
		time.Sleep(5 * DefaultSettle)
		check(t, save(r.path, "whole"))
		if r.await(t, "whole"); r.calls.Load() != 2 {
			t.Fatal("called back on the empty file")
		}
	})
}

func TestSameStampOnCoarseClock(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, tick := &reader{path: filepath.Join(t.TempDir(), "a.json")}, time.Now().Truncate(time.Second)
		check(t, save(r.path, "one"), os.Chtimes(r.path, tick, tick))
		start(t, Options{Scope: fixed(Scope{Folders: []string{filepath.Dir(r.path)}, Poll: true}), OnChange: r.read}, nil)
		synctest.Wait()
		check(t, save(r.path, "two"), os.Chtimes(r.path, tick, tick))
		r.await(t, "two")
	})
}

func TestEditThatKeepsSizeAndTime(t *testing.T) {
	r, old := &reader{path: filepath.Join(t.TempDir(), "a.json")}, time.Unix(1e9, 5e8)
	options := Options{Scope: fixed(Scope{Folders: []string{filepath.Dir(r.path)}, Poll: true, PollInterval: time.Millisecond}), OnChange: r.read}
	check(t, save(r.path, "one"), os.Chtimes(r.path, old, old))
	was := disk.ChangeTime(r.path)
	if was == 0 {
		t.Skip("this system tells no time of change")
	}
	start(t, options, nil)
	r.await(t, "one")
	for next := r.path + ".tmp"; disk.ChangeTime(r.path) == was; {
		check(t, save(next, "two"), os.Chtimes(next, old, old), os.Rename(next, r.path))
	}
	r.await(t, "two")
}

func TestContentsAreComparedNowAndThen(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := &reader{}
		var differs atomic.Bool
		start(t, Options{Scope: fixed(Scope{Poll: true}), OnChange: r.read, HasChanged: func() bool { return differs.Swap(false) }}, nil)
		time.Sleep(time.Hour)
		differs.Store(true)
		if time.Sleep(pollsPerReading*DefaultPollInterval + time.Second); r.calls.Load() != 2 {
			t.Fatalf("%d calls, want one at the start and one for the edit", r.calls.Load())
		}
	})
}

func TestRetry(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var calls atomic.Int32
		start(t, Options{Scope: fixed(Scope{Poll: true}), OnChange: func(context.Context, func() bool) bool { return calls.Add(1) < 10 }}, nil)
		if time.Sleep(time.Hour); calls.Load() != 10 {
			t.Fatalf("%d calls, want 10", calls.Load())
		}
	})
}

func BenchmarkPoll100Files(b *testing.B) {
	scope := Scope{Folders: []string{b.TempDir()}}
	for i := range 100 {
		_ = save(filepath.Join(scope.Folders[0], strconv.Itoa(i)), "x")
	}
	for b.Loop() {
		scan(scope)
	}
}

func TestAnEarlyCallLearnsWhetherTheFilesStayedAsTheyWere(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "model.json")
		open, events, _ := fake()
		var calls []string
		saved := time.Now()
		scope := Scope{Folders: []string{filepath.Dir(path)}, Lead: DefaultSettle, PollInterval: never}
		start(t, Options{Scope: fixed(scope), OnChange: func(_ context.Context, hasSettled func() bool) bool {
			data, _ := os.ReadFile(path)
			isEarly := time.Since(saved) < DefaultSettle
			if string(data) == "half" {
				check(t, save(path, "half and half"))
			}
			calls = append(calls, fmt.Sprint(string(data), ": ", isEarly, hasSettled(), time.Since(saved) < DefaultSettle))
			return false
		}}, open)
		for _, text := range []string{"one", "half", "three"} {
			synctest.Wait()
			saved = time.Now()
			check(t, save(path, text))
			events <- fsnotify.Event{Name: path, Op: fsnotify.Write}
			time.Sleep(time.Second)
		}
		want := []string{"one: true true false", "half: true false false", "half and half: false true false", "three: true true false"}
		if synctest.Wait(); !slices.Equal(calls[1:], want) {
			t.Errorf("got %q, want %q", calls[1:], want)
		}
	})
}
