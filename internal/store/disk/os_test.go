package disk

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"time"
)

func check(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func TestReadFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "f")
	check(t, os.WriteFile(path, nil, 0o666))
	if data, err := (OS{}).ReadFile(path); data == nil || len(data) > 0 || err != nil {
		t.Errorf("an empty file reads as %#v, %v", data, err)
	}
	check(t, os.Truncate(path, MaxFileSize+1))
	for path, want := range map[string]error{path: ErrTooLarge, dir: ErrNotRegular, path + "x": fs.ErrNotExist} {
		if _, err := (OS{}).ReadFile(path); !errors.Is(err, want) {
			t.Errorf("%s: %v, want %v", path, err, want)
		}
	}
}

func TestNothingIsCreatedOverAFile(t *testing.T) {
	a, b := filepath.Join(t.TempDir(), "a"), filepath.Join(t.TempDir(), "b")
	check(t, OS{}.Create(a, []byte("a"), ""), OS{}.Create(b, []byte("b"), ""))
	for _, err := range []error{OS{}.Create(b, nil, ""), OS{}.RenameNew(a, b), OS{}.Link(a, b)} {
		if data, _ := os.ReadFile(b); !errors.Is(err, fs.ErrExist) && !errors.Is(err, errors.ErrUnsupported) || string(data) != "b" {
			t.Errorf("got %v and %q", err, data)
		}
	}
}

func TestReplacementIsNewerThanAFileFromAFastClock(t *testing.T) {
	old, next := filepath.Join(t.TempDir(), "old"), filepath.Join(t.TempDir(), "next")
	stamp := time.Now().Add(30 * time.Second).Truncate(time.Second)
	check(t, os.WriteFile(old, nil, 0o666), os.Chtimes(old, stamp, stamp), OS{}.Create(next, nil, old))
	if info, err := (OS{}).Stat(next); err != nil || info.ModTime.UnixMilli() <= stamp.UnixMilli() {
		t.Errorf("%v, %v; want a time after %v", info.ModTime, err, stamp)
	}
}
