package safewrite

import (
	"maps"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"kaossync/internal/testkit/disktest"
)

type files = map[string]string

var (
	root   = filepath.FromSlash("/ws")
	before = files{"model/a.json": "old a", "rodin/b.buc": "old b", "rodin/gone.bum": "old gone", "trace/t": "old trace"}
	after  = files{"model/a.json": "new a", "rodin/b.buc": "new b", "new/deep/c.sys": "new c", "trace/t": "new trace"}
	order  = []string{"model/a.json", "rodin/gone.bum", "new/deep/c.sys", "rodin/b.buc", "trace/t"}
	losses = []disktest.Loss{disktest.LoseNothing, disktest.LoseData, disktest.LoseAll}
)

func at(name string) string { return filepath.Join(root, filepath.FromSlash(name)) }

func bytesOf(set files, name string) []byte {
	if text, ok := set[name]; ok {
		return []byte(text)
	}
	return nil
}

// writesAt replaces, deletes and creates files, with a scratch file among them.
func writesAt(root string) []Write {
	writes := []Write{{Path: filepath.Join(root, "local", "cache", "x"), After: []byte("cache"), Scratch: true}}
	for _, name := range order {
		writes = append(writes, Write{Path: filepath.Join(root, name), Before: bytesOf(before, name), After: bytesOf(after, name)})
	}
	return writes
}

// splitFS has the local folder on a device of its own.
type splitFS struct{ *disktest.FS }

func (f splitFS) Rename(from, to string) error {
	if strings.HasPrefix(from, at("local")) != strings.HasPrefix(to, at("local")) {
		return syscall.EXDEV
	}
	return f.FS.Rename(from, to)
}

type world struct {
	*disktest.FS
	store *Store
	t     *testing.T
}

func newWorld(t *testing.T, system string) world {
	fsys := disktest.New()
	fsys.NoExchange, fsys.NoLinks = system == "links" || system == "renames", system == "renames"
	if system == "windows" {
		fsys.LikeWindows()
	}
	for name, text := range before {
		fsys.Put(at(name), []byte(text))
	}
	if system == "two devices" {
		return world{fsys, Open(splitFS{fsys}, root, at("local")), t}
	}
	return world{fsys, Open(fsys, root, at("local")), t}
}

// atEveryOperation runs a story once for each operation of a commit, on each kind of file system.
func atEveryOperation(t *testing.T, story func(fresh func() world, n int)) {
	for _, system := range []string{"exchange", "links", "renames", "two devices", "windows"} {
		t.Run(system, func(t *testing.T) {
			w := newWorld(t, system)
			w.must(w.commit())
			n := 1
			defer func() { t.Logf("reached operation %d of %d", n, w.Ops()) }()
			for ; n <= w.Ops()+1; n++ {
				story(func() world { return newWorld(t, system) }, n)
			}
		})
	}
}

func (w world) commit() error { return w.store.Commit("sync", writesAt(root)) }

func (w world) must(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

func (w world) recover() Recovery {
	w.t.Helper()
	report, err := w.store.Recover()
	w.must(err)
	if w.store.Interrupted() {
		w.t.Fatal("still interrupted after Recover")
	}
	return report
}

// visible is all that lies outside the local folder, temporary files included.
func (w world) visible() files {
	all := w.Files(root)
	maps.DeleteFunc(all, func(name, _ string) bool { return strings.HasPrefix(name, "local/") })
	return all
}

func (w world) expect(oneOf ...files) {
	w.t.Helper()
	for _, want := range oneOf {
		if maps.Equal(w.visible(), want) {
			return
		}
	}
	w.t.Fatalf("files are %v, want one of %v", w.visible(), oneOf)
}

func with(set files, name, text string) files {
	set = maps.Clone(set)
	set[name] = text
	return set
}
