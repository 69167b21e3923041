package disk

import (
	"errors"
	"io/fs"
	"os"
	"time"

	"golang.org/x/sys/windows"
)

const nonBlocking = 0

func writeDenied(string) bool { return false }

func copyOwner(*os.File, fs.FileInfo) {}

func exchange(_, _ string) error { return errors.ErrUnsupported }

// patiently outwaits virus scanners and indexers, which hold every new file open for a moment.
func patiently(operation func() error) error {
	for pause := time.Millisecond; ; pause *= 2 {
		err := operation()
		held := errors.Is(err, windows.ERROR_SHARING_VIOLATION) || errors.Is(err, windows.ERROR_ACCESS_DENIED)
		if !held || pause > time.Second/2 {
			return err
		}
		time.Sleep(pause)
	}
}

func renameNew(from, to string) error {
	source, err := windows.UTF16PtrFromString(from)
	if err != nil {
		return err
	}
	target, err := windows.UTF16PtrFromString(to)
	if err != nil {
		return err
	}
	err = windows.MoveFileEx(source, target, 0)
	if errors.Is(err, windows.ERROR_PATH_NOT_FOUND) {
		return errors.ErrUnsupported // perhaps a long path, which only package os knows how to spell
	}
	return err
}

func flush(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if info.IsDir() {
		_ = syncPath(path, windows.O_FILE_FLAG_BACKUP_SEMANTICS) // only NTFS can flush a folder
		return nil
	}
	return patiently(func() error { return syncPath(path, 0) })
}

func syncPath(path string, flag int) error {
	file, err := os.OpenFile(path, os.O_WRONLY|flag, 0)
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}

// hasWriter opens the file without sharing it with writers, which fails if there is one.
func hasWriter(path string) bool {
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return false
	}
	handle, err := windows.CreateFile(name, windows.GENERIC_READ, windows.FILE_SHARE_READ|windows.FILE_SHARE_DELETE,
		nil, windows.OPEN_EXISTING, windows.FILE_ATTRIBUTE_NORMAL, 0)
	if err == nil {
		_ = windows.CloseHandle(handle)
	}
	return errors.Is(err, windows.ERROR_SHARING_VIOLATION)
}
