package disk

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/gofrs/flock"
	"golang.org/x/sync/errgroup"
)

const (
	maxLinks        = 40
	parallelFlushes = 64
)

// OS is the real file system.
type OS struct{}

// ReadFile implements Reader.
func (OS) ReadFile(path string) ([]byte, error) {
	var buffer *bytes.Buffer
	err := read(path, func(file io.Reader, size int64) (int64, error) {
		buffer = bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
		return buffer.ReadFrom(file)
	})
	if err != nil {
		return nil, err
	}
	return buffer.Bytes(), nil
}

// CopyFile is ReadFile for a caller that need not hold the whole file. It returns its size.
func (OS) CopyFile(to io.Writer, path string, buffer []byte) (size int64, err error) {
	err = read(path, func(file io.Reader, _ int64) (int64, error) {
		size, err = io.CopyBuffer(to, file, buffer)
		return size, err
	})
	return size, err
}

func read(path string, consume func(file io.Reader, size int64) (int64, error)) error {
	// Merely opening a device or a pipe can disturb it.
	size, err := readableSize(path, func() (fs.FileInfo, error) { return os.Stat(path) })
	if err != nil {
		return err
	}
	file, err := openContent(path, size)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	size, err = consume(io.LimitReader(file, MaxFileSize+1), size)
	if err == nil && size > MaxFileSize {
		return &fs.PathError{Op: "read", Path: path, Err: ErrTooLarge}
	}
	return err
}

func readableSize(path string, stat func() (fs.FileInfo, error)) (int64, error) {
	info, err := stat()
	switch {
	case err != nil:
		return 0, err
	case !info.Mode().IsRegular():
		return 0, &fs.PathError{Op: "read", Path: path, Err: ErrNotRegular}
	case info.Size() > MaxFileSize:
		return 0, &fs.PathError{Op: "read", Path: path, Err: ErrTooLarge}
	}
	return info.Size(), nil
}

// ReadDir implements Reader.
func (OS) ReadDir(path string) ([]Entry, error) {
	found, err := List(path)
	if err != nil {
		return nil, err
	}
	entries := make([]Entry, len(found))
	for i, entry := range found {
		entries[i] = Entry{Name: entry.Name(), IsDir: entry.IsDir()}
		if !entry.IsDir() && !entry.Type().IsRegular() {
			info, err := os.Stat(filepath.Join(path, entry.Name()))
			entries[i].IsDir = err == nil && info.IsDir()
		}
	}
	return entries, nil
}

// Stat implements Reader.
func (OS) Stat(path string) (Info, error) {
	info, err := os.Stat(path)
	if err != nil {
		return Info{}, err
	}
	readOnly := info.Mode().Perm()&0o222 == 0 || writeDenied(path)
	return Info{IsDir: info.IsDir(), ReadOnly: readOnly, Size: info.Size(), ModTime: info.ModTime()}, nil
}

// Resolve implements Reader.
func (o OS) Resolve(path string) (string, error) {
	for range maxLinks {
		resolved, err := filepath.EvalSymlinks(path)
		if !IsAbsent(err) || filepath.Dir(path) == path {
			return resolved, err
		}
		folder, err := o.Resolve(filepath.Dir(path))
		if err != nil {
			return "", err
		}
		path = filepath.Join(folder, filepath.Base(path))
		link, err := os.Readlink(path)
		if err != nil {
			return path, nil
		}
		if path = link; !filepath.IsAbs(link) {
			path = filepath.Join(folder, link)
		}
	}
	return "", &fs.PathError{Op: "resolve", Path: path, Err: syscall.ELOOP}
}

// SameFile implements Reader.
func (OS) SameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// Create implements FS.
func (OS) Create(path string, data []byte, like string) error {
	var model fs.FileInfo
	mode := fs.FileMode(0o666)
	if like != "" {
		var err error
		if model, err = os.Stat(like); err != nil {
			return err
		}
		mode = model.Mode().Perm()
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if model != nil {
		// Both fail on shares and FAT, where all files have one owner and mode anyway.
		copyOwner(file, model)
		_ = file.Chmod(model.Mode())
	} else {
		HandOver(path)
	}
	if err := errors.Join(err, file.Close()); err != nil || model == nil {
		return err
	}
	return advanceModTime(path, model.ModTime())
}

// advanceModTime makes sure that Rodin, which compares times in milliseconds, sees a
// change, even where the file system's clock ticks only every two seconds.
func advanceModTime(path string, old time.Time) error {
	for _, step := range []time.Duration{time.Millisecond, time.Second, 2 * time.Second} {
		info, err := os.Stat(path)
		if err != nil {
			return err
		}
		ahead := info.ModTime().UnixMilli() - old.UnixMilli()
		if ahead > 0 || ahead < -time.Minute.Milliseconds() {
			break
		}
		_ = os.Chtimes(path, time.Time{}, old.Add(step)) // some shares let nobody set times
	}
	return nil
}

// Mkdir implements FS.
func (OS) Mkdir(path string) error {
	err := os.Mkdir(path, 0o777)
	if err == nil {
		HandOver(path)
	}
	return err
}

// MkdirAll is Mkdir for a folder and those above it, any of which may exist.
func (o OS) MkdirAll(path string) error {
	if _, err := os.Stat(path); IsAbsent(err) && filepath.Dir(path) != path && o.MkdirAll(filepath.Dir(path)) == nil && o.Mkdir(path) == nil {
		return nil
	}
	return os.MkdirAll(path, 0o777)
}

// Remove implements FS.
func (OS) Remove(path string) error {
	return patiently(func() error { return os.Remove(path) })
}

// Rename implements FS.
func (OS) Rename(from, to string) error {
	return patiently(func() error { return os.Rename(from, to) })
}

// RenameNew implements FS.
func (o OS) RenameNew(from, to string) error {
	err := patiently(func() error { return renameNew(from, to) })
	if !errors.Is(err, errors.ErrUnsupported) {
		return linkError("rename", from, to, err)
	}
	if o.Link(from, to) == nil {
		return o.Remove(from)
	}
	if _, err := os.Lstat(to); err == nil {
		return linkError("rename", from, to, fs.ErrExist)
	}
	return o.Rename(from, to)
}

// Exchange implements FS.
func (OS) Exchange(a, b string) error { return linkError("exchange", a, b, exchange(a, b)) }

func linkError(op, from, to string, err error) error {
	if err == nil {
		return nil
	}
	return &os.LinkError{Op: op, Old: from, New: to, Err: err}
}

// Link implements FS.
func (OS) Link(existing, name string) error { return link(existing, name) }

// Flush implements FS. Flushes that wait together share one commit of the file system's log.
func (OS) Flush(paths ...string) error {
	var group errgroup.Group
	group.SetLimit(parallelFlushes)
	for _, path := range paths {
		group.Go(func() error { return flush(path) })
	}
	return group.Wait()
}

// HasWriter implements FS. It can tell on Windows and on Linux's local file systems.
func (OS) HasWriter(path string) bool { return hasWriter(path) }

// IsHeld implements FS. Only Windows has such files.
func (OS) IsHeld(path string) bool { return isHeld(path) }

// TryLock implements FS.
func (OS) TryLock(path string, mode LockMode) (func(), error) {
	flag, try := os.O_CREATE|os.O_RDWR, (*flock.Flock).TryLock
	if mode == Shared {
		flag, try = os.O_RDONLY, (*flock.Flock).TryRLock
	}
	lock := flock.New(path, flock.SetFlag(flag), flock.SetPermissions(0o666))
	locked, err := try(lock)
	if mode == Exclusive {
		HandOver(path)
	}
	if errors.Is(err, errNoLocks) || errors.Is(err, errors.ErrUnsupported) {
		return nil, ErrNoLocks
	}
	if err != nil {
		return nil, err
	}
	if !locked {
		return nil, ErrLocked
	}
	return func() { _ = lock.Unlock() }, nil
}
