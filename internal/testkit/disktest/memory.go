// Package disktest is a disk.FS in memory that can fail or crash at any operation.
package disktest

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	"kaossync/internal/store/disk"
)

// FS is a file system without symbolic links. It is safe for concurrent use.
type FS struct {
	// NoExchange and NoLinks imitate NFS and FAT. Set them before use.
	NoExchange, NoLinks bool
	isLikeWindows       bool

	mu        sync.Mutex
	live      map[string]*inode
	durable   map[string]*inode
	unflushed []change
	locks     map[string]*lock
	clock     int64
	faults
}

type inode struct {
	isDir         bool
	data, flushed []byte
	modified      int64
	readers       int
}

// A change binds names atomically; a nil inode removes the name.
type change []binding

type binding struct {
	path string
	node *inode
}

type lock struct {
	mode    disk.LockMode
	holders int
}

// New returns a file system that holds only its root.
func New() *FS {
	return &FS{live: map[string]*inode{}, durable: map[string]*inode{}, locks: map[string]*lock{}}
}

func (c change) applyTo(names map[string]*inode) {
	for _, b := range c {
		if b.node == nil {
			delete(names, b.path)
		} else {
			names[b.path] = b.node
		}
	}
}

func (f *FS) bind(c ...binding) {
	change(c).applyTo(f.live)
	f.unflushed = append(f.unflushed, c)
}

func (f *FS) write(node *inode, data []byte) {
	f.clock++
	node.data, node.modified = append([]byte{}, data...), f.clock
}

func (f *FS) find(path string) (*inode, error) {
	if node := f.live[path]; node != nil {
		return node, nil
	}
	if filepath.Dir(path) == path {
		return &inode{isDir: true}, nil
	}
	return nil, fs.ErrNotExist
}

func (f *FS) checkFolder(path string) error {
	node, err := f.find(path)
	if err == nil && !node.isDir {
		return syscall.ENOTDIR
	}
	return err
}

func (f *FS) checkFree(path string) error {
	if _, err := f.find(path); err == nil {
		return fs.ErrExist
	}
	return f.checkFolder(filepath.Dir(path))
}

func (f *FS) children(folder string) []disk.Entry {
	prefix := strings.TrimSuffix(folder, string(filepath.Separator)) + string(filepath.Separator)
	var entries []disk.Entry
	for path, node := range f.live {
		if name, ok := strings.CutPrefix(path, prefix); ok && !strings.ContainsRune(name, filepath.Separator) {
			entries = append(entries, disk.Entry{Name: name, IsDir: node.isDir})
		}
	}
	slices.SortFunc(entries, func(a, b disk.Entry) int { return strings.Compare(a.Name, b.Name) })
	return entries
}

// ReadFile implements disk.Reader.
func (f *FS) ReadFile(path string) (data []byte, err error) {
	err = f.do("read", path, func(path string) error {
		node, err := f.find(path)
		switch {
		case err != nil:
			return err
		case node.isDir:
			return disk.ErrNotRegular
		case len(node.data) > disk.MaxFileSize:
			return disk.ErrTooLarge
		}
		data = append([]byte{}, node.data...)
		return nil
	})
	return data, err
}

// ReadDir implements disk.Reader.
func (f *FS) ReadDir(path string) (entries []disk.Entry, err error) {
	err = f.do("list", path, func(path string) error {
		entries = f.children(path)
		return f.checkFolder(path)
	})
	return entries, err
}

// Stat implements disk.Reader.
func (f *FS) Stat(path string) (info disk.Info, err error) {
	err = f.do("stat", path, func(path string) error {
		node, err := f.find(path)
		if err == nil {
			info = disk.Info{IsDir: node.isDir, Size: int64(len(node.data)), ModTime: time.Unix(node.modified, 0)}
		}
		return err
	})
	return info, err
}

// Resolve implements disk.Reader.
func (f *FS) Resolve(path string) (resolved string, err error) {
	err = f.do("resolve", path, func(path string) error {
		resolved = path
		return nil
	})
	return resolved, err
}

// Create implements disk.FS. A fault leaves half of the file behind.
func (f *FS) Create(path string, data []byte, _ string) error {
	node := &inode{}
	err := f.do("create", path, func(path string) error {
		if err := f.checkFree(path); err != nil {
			return err
		}
		f.write(node, data[:len(data)/2])
		f.bind(binding{path, node})
		return nil
	})
	if err != nil {
		return err
	}
	return f.do("write", path, func(string) error {
		f.write(node, data)
		return nil
	})
}

// Mkdir implements disk.FS.
func (f *FS) Mkdir(path string) error {
	return f.do("mkdir", path, func(path string) error {
		err := f.checkFree(path)
		if err == nil {
			f.bind(binding{path, &inode{isDir: true}})
		}
		return err
	})
}

// Remove implements disk.FS.
func (f *FS) Remove(path string) error {
	return f.do("remove", path, func(path string) error {
		node, err := f.find(path)
		if err != nil {
			return err
		}
		if node.isDir && len(f.children(path)) > 0 {
			return syscall.ENOTEMPTY
		}
		if f.isGuarded(node) {
			return disk.ErrInUse
		}
		f.bind(binding{path, nil})
		return nil
	})
}

// onFile runs an operation that gives the file at from the name to.
func (f *FS) onFile(op, from, to string, run func(node *inode, from, to string) error) error {
	return f.do(op, to, func(to string) error {
		from := f.spelling(from)
		node, err := f.find(from)
		if err != nil {
			return err
		}
		if old := f.live[to]; node.isDir || old != nil && old.isDir {
			return disk.ErrNotRegular
		}
		if err := f.checkFolder(filepath.Dir(to)); err != nil {
			return err
		}
		if f.isGuarded(node) || f.isGuarded(f.live[to]) {
			return disk.ErrInUse
		}
		return run(node, from, to)
	})
}

// Rename implements disk.FS, for files.
func (f *FS) Rename(from, to string) error {
	return f.onFile("rename", from, to, func(node *inode, from, to string) error {
		f.bind(binding{from, nil}, binding{to, node})
		return nil
	})
}

// RenameNew implements disk.FS, for files.
func (f *FS) RenameNew(from, to string) error {
	return f.onFile("rename", from, to, func(node *inode, from, to string) error {
		if f.live[to] != nil {
			return fs.ErrExist
		}
		f.bind(binding{from, nil}, binding{to, node})
		return nil
	})
}

// Exchange implements disk.FS.
func (f *FS) Exchange(a, b string) error {
	if f.NoExchange {
		return errors.ErrUnsupported
	}
	return f.onFile("exchange", a, b, func(node *inode, a, b string) error {
		other, err := f.find(b)
		if err == nil {
			f.bind(binding{a, other}, binding{b, node})
		}
		return err
	})
}

// Link implements disk.FS.
func (f *FS) Link(existing, name string) error {
	if f.NoLinks {
		return errors.ErrUnsupported
	}
	return f.onFile("link", existing, name, func(node *inode, _, name string) error {
		if f.live[name] != nil {
			return fs.ErrExist
		}
		f.bind(binding{name, node})
		return nil
	})
}

// Flush implements disk.FS. Each path counts as one operation.
func (f *FS) Flush(paths ...string) error {
	for _, path := range paths {
		err := f.do("flush", path, func(path string) error {
			node, err := f.find(path)
			if err != nil {
				return err
			}
			if node.flushed = node.data; node.isDir {
				f.flushFolder(path)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// flushFolder makes the changes in a folder durable, and the earlier ones that a move out of or into it builds on.
func (f *FS) flushFolder(folder string) {
	folders := []string{folder}
	var due, rest []change
	for _, c := range slices.Backward(f.unflushed) {
		first, last := filepath.Dir(c[0].path), filepath.Dir(c[len(c)-1].path)
		if !slices.Contains(folders, first) && !slices.Contains(folders, last) {
			rest = append(rest, c)
			continue
		}
		if due = append(due, c); first != last {
			folders = append(folders, first, last)
		}
	}
	for _, c := range slices.Backward(due) {
		c.applyTo(f.durable)
	}
	slices.Reverse(rest)
	f.unflushed = rest
}

// HasWriter implements disk.FS. Like macOS, it cannot tell.
func (f *FS) HasWriter(string) bool { return false }

// TryLock implements disk.FS. Restart releases all locks.
func (f *FS) TryLock(path string, mode disk.LockMode) (unlock func(), err error) {
	err = f.do("lock", path, func(path string) error {
		if f.live[path] == nil {
			if mode == disk.Shared || f.checkFree(path) != nil {
				return fs.ErrNotExist
			}
			f.bind(binding{path, &inode{}})
		}
		held := f.locks[path]
		if held == nil || held.holders == 0 {
			held = &lock{mode: mode}
			f.locks[path] = held
		} else if mode == disk.Exclusive || held.mode == disk.Exclusive {
			return disk.ErrLocked
		}
		held.holders++
		unlock = sync.OnceFunc(func() {
			f.mu.Lock()
			defer f.mu.Unlock()
			held.holders--
		})
		return nil
	})
	return unlock, err
}
