package disk

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"golang.org/x/sys/windows"
)

// ReadingBlocksSaves says that an editor cannot rename its save over a file while we have that open.
// Windows refuses that however the file is shared, so files are opened seldom, and not while saves are coming.
const ReadingBlocksSaves = true

const (
	errNoLocks = windows.ERROR_INVALID_FUNCTION
	shareAll   = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE
	// maxPlainPath is the longest path that every call takes without a prefix.
	maxPlainPath = 247
)

func writeDenied(string) bool { return false }

func copyOwner(*os.File, fs.FileInfo) {}

// HandOver has nothing to do: a new file inherits the rights of its folder.
func HandOver(string) {}

// ChangeTime is unknown, as Windows tells it only to a program that opens the file.
func ChangeTime(string) int64 { return 0 }

func exchange(_, _ string) error { return errors.ErrUnsupported }

// link is never used: the rename over the linked file would fail for any reader, and leave a name
// that cannot be removed. Moving the file aside works beside each reader that shares it.
func link(_, _ string) error { return errors.ErrUnsupported }

// patiently outwaits virus scanners and indexers, which hold every new file open for a moment.
func patiently(operation func() error) error {
	for pause := time.Millisecond; ; pause *= 2 {
		err := operation()
		isInUse := errors.Is(err, windows.ERROR_SHARING_VIOLATION)
		// Access is also denied to a file that is open and to be replaced, or whose deletion is pending.
		if pause <= time.Second/2 && (isInUse || errors.Is(err, windows.ERROR_ACCESS_DENIED)) {
			time.Sleep(pause)
		} else if isInUse {
			return ErrInUse
		} else {
			return err
		}
	}
}

// native spells a path for the system's own calls, as package os does for its.
func native(path string) (*uint16, error) {
	if len(path) > maxPlainPath && filepath.IsAbs(path) && !strings.HasPrefix(path, `\\?\`) {
		if share, isShare := strings.CutPrefix(filepath.Clean(path), `\\`); isShare {
			path = `\\?\UNC\` + share
		} else {
			path = `\\?\` + filepath.Clean(path)
		}
	}
	return windows.UTF16PtrFromString(path)
}

func open(path string, access, share uint32) (windows.Handle, error) {
	name, err := native(path)
	if err != nil {
		return windows.InvalidHandle, err
	}
	return windows.CreateFile(name, access, share, nil, windows.OPEN_EXISTING, windows.FILE_FLAG_BACKUP_SEMANTICS, 0)
}

// withShared differs from os.Open in that others can still move and delete the file, and in making no call beyond those of use.
func withShared(path string, access uint32, use func(windows.Handle) error) error {
	err := patiently(func() error {
		handle, err := open(path, access, shareAll)
		if err != nil {
			return err
		}
		return cmp.Or(use(handle), windows.CloseHandle(handle))
	})
	if err != nil {
		return &fs.PathError{Op: "open", Path: path, Err: err}
	}
	return nil
}

// openContent has the file open for one read, unless its size is no longer the one given.
func openContent(path string, size int64) (io.ReadCloser, error) {
	content := make([]byte, 0, size+1)
	err := withShared(path, windows.GENERIC_READ, func(handle windows.Handle) error {
		for content = content[:0]; len(content) <= MaxFileSize; content = slices.Grow(content, bytes.MinRead) {
			count, err := windows.Read(handle, content[len(content):cap(content)])
			content = content[:len(content)+count]
			if err != nil || count == 0 || int64(len(content)) == size {
				return err
			}
		}
		return nil
	})
	return io.NopCloser(bytes.NewReader(content)), err
}

// List is os.ReadDir, except that others can move or delete the folder meanwhile.
func List(folder string) ([]fs.DirEntry, error) {
	handle, err := open(folder, windows.GENERIC_READ, shareAll)
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: folder, Err: err}
	}
	file := os.NewFile(uintptr(handle), folder)
	defer func() { _ = file.Close() }()
	entries, err := file.ReadDir(-1)
	slices.SortFunc(entries, func(a, b fs.DirEntry) int { return strings.Compare(a.Name(), b.Name()) })
	return entries, err
}

func renameNew(from, to string) error {
	source, err := native(from)
	if err != nil {
		return err
	}
	target, err := native(to)
	if err != nil {
		return err
	}
	return windows.MoveFileEx(source, target, 0)
}

func flush(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if info.IsDir() {
		if folder, err := open(path, windows.GENERIC_WRITE, shareAll); err == nil {
			_, _ = windows.FlushFileBuffers(folder), windows.CloseHandle(folder) // only NTFS can flush a folder
		}
		return nil
	}
	return withShared(path, windows.GENERIC_WRITE, windows.FlushFileBuffers)
}

// probe returns what opening a file in that way gives.
func probe(path string, access, share uint32) error {
	handle, err := open(path, access, share)
	if err != nil {
		return err
	}
	return windows.CloseHandle(handle)
}

// hasWriter opens the file without sharing it with writers, which fails if there is one.
func hasWriter(path string) bool {
	return errors.Is(probe(path, windows.GENERIC_READ, shareAll&^windows.FILE_SHARE_WRITE), windows.ERROR_SHARING_VIOLATION)
}

// isHeld asks for the right that a rename needs.
func isHeld(path string) bool {
	return errors.Is(patiently(func() error { return probe(path, windows.DELETE, shareAll) }), ErrInUse)
}
