//go:build unix

package disk

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"golang.org/x/sys/unix"
)

func TestPipesAreRefusedWithoutBlocking(t *testing.T) {
	pipe := filepath.Join(t.TempDir(), "pipe")
	check(t, unix.Mkfifo(pipe, 0o666))
	if _, err := (OS{}).ReadFile(pipe); !errors.Is(err, ErrNotRegular) {
		t.Error(err)
	}
	if _, err := (OS{}).ReadDir(pipe); err == nil {
		t.Error("listed a pipe")
	}
}

func TestSymbolicLinks(t *testing.T) {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	check(t, err, os.Mkdir(dir+"/real", 0o777), os.Symlink("real", dir+"/alias"),
		os.Symlink("alias/new/file", dir+"/dangling"), os.Symlink("loop", dir+"/loop"))
	for path, want := range map[string]string{"/alias": "/real", "/alias/a/b": "/real/a/b", "/dangling": "/real/new/file"} {
		if got, err := (OS{}).Resolve(dir + path); got != dir+want {
			t.Errorf("%s resolves to %s, %v", path, got, err)
		}
	}
	if got, err := (OS{}).Resolve(dir + "/loop"); err == nil {
		t.Errorf("a loop resolves to %s", got)
	}
	want := []Entry{{"alias", true}, {"dangling", false}, {"loop", false}, {"real", true}}
	if got, err := (OS{}).ReadDir(dir); !slices.Equal(got, want) {
		t.Errorf("listed %v, %v", got, err)
	}
}

func TestRootCreatesForTheOwnerOfTheFolder(t *testing.T) {
	const user = 54321
	dir := t.TempDir()
	if err := os.Chown(dir, user, user); err != nil {
		t.Skip("needs root")
	}
	check(t, OS{}.MkdirAll(dir+"/a/b"), OS{}.Create(dir+"/a/b/file", nil, ""), OS{}.WriteFile(dir+"/page", func(io.Writer) error { return nil }))
	unlock, err := OS{}.TryLock(dir+"/lock", Exclusive)
	check(t, err)
	unlock()
	roots := filepath.Join(t.TempDir(), "roots")
	check(t, os.WriteFile(roots, nil, 0o666), os.Symlink(roots, dir+"/link"), os.Link(roots, dir+"/hard"))
	HandOver(dir + "/link")
	HandOver(dir + "/hard")
	for name, want := range map[string]uint32{"a": user, "a/b": user, "a/b/file": user, "page": user, "lock": user, "link": 0} {
		var stat unix.Stat_t
		if check(t, unix.Stat(filepath.Join(dir, name), &stat)); stat.Uid != want {
			t.Errorf("%s belongs to %d", name, stat.Uid)
		}
	}
}
