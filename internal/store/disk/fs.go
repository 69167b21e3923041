// Package disk is the file system as kaossync uses it, so that tests can put
// one in its place that fails and crashes.
package disk

import (
	"errors"
	"io/fs"
	"path/filepath"
	"syscall"
	"time"
)

// MaxFileSize is the largest file that ReadFile accepts.
const MaxFileSize = 64 << 20

// The causes that an FS adds to those of io/fs.
var (
	ErrNotRegular = errors.New("not a regular file")
	ErrTooLarge   = errors.New("larger than the limit of 64 MiB")
	ErrLocked     = errors.New("locked by another process")
	// ErrNoLocks is a file system that cannot lock, such as NFS without its lock service.
	ErrNoLocks = errors.New("the file system has no locks")
	// ErrInUse is Windows refusing to touch a file for as long as it is open elsewhere.
	ErrInUse = errors.New("another program has it open")
)

// Entry is one name in a folder. A symbolic link counts as what it points to.
type Entry struct {
	Name  string
	IsDir bool
}

// Info describes a file or folder.
type Info struct {
	IsDir    bool
	ReadOnly bool
	Size     int64
	ModTime  time.Time
}

// LockMode says who else may hold a lock at the same time.
type LockMode uint8

// An Exclusive lock creates its file; a Shared one never does.
const (
	Exclusive LockMode = iota
	Shared
)

// Reader is the part of an FS that changes nothing. Paths are absolute, and
// symbolic links are followed.
type Reader interface {
	// ReadFile never returns nil without an error, so nil can stand for an absent file.
	// It refuses pipes, devices and files over MaxFileSize without blocking.
	ReadFile(path string) ([]byte, error)
	// ReadDir lists a folder, sorted by name.
	ReadDir(path string) ([]Entry, error)
	Stat(path string) (Info, error)
	// Resolve follows every symbolic link in path. The path need not exist.
	Resolve(path string) (string, error)
	// SameFile reports whether both paths lead to one file or folder, however they are spelt.
	SameFile(a, b string) bool
}

// FS is a file system. No change is sure to outlive a power cut until Flush
// has been called on the file (its bytes) and on its folder (its name).
type FS interface {
	Reader
	// Create makes a file that must not exist yet. Unless like is "", it gets the
	// mode and owner of that file, and a modification time that differs from it.
	// Whatever else root creates goes to the owner of its folder.
	Create(path string, data []byte, like string) error
	Mkdir(path string) error
	// Remove deletes a file or an empty folder.
	Remove(path string) error
	// Rename replaces to, if it exists.
	Rename(from, to string) error
	// RenameNew fails with fs.ErrExist if to exists.
	RenameNew(from, to string) error
	// Exchange swaps two files atomically, or fails with errors.ErrUnsupported.
	Exchange(a, b string) error
	// Link gives a file a second name, or fails where that is no safe way to keep hold of it.
	Link(existing, name string) error
	// Flush makes files and folders durable, all at once.
	Flush(paths ...string) error
	// HasWriter reports whether the file is known to be open for writing.
	HasWriter(path string) bool
	// IsHeld reports whether a program keeps the file open in a way that lets nobody move it.
	IsHeld(path string) bool
	// TryLock takes an advisory lock, or fails at once with ErrLocked.
	TryLock(path string, mode LockMode) (unlock func(), err error)
}

// IsAbsent reports whether err says that there is nothing at a path.
func IsAbsent(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR)
}

// TempSuffix ends the name of every temporary file.
const TempSuffix = ".tmp"

// TempPath names a temporary file in the folder of target. No tool takes it for a source file.
func TempPath(target, tag string) string {
	return filepath.Join(filepath.Dir(target), ".kaossync-"+tag+TempSuffix)
}
