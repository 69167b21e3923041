package disktest

import (
	"path/filepath"
	"strings"
	"sync"
)

// LikeWindows makes the file system ignore case, refuse to move, replace or remove a file
// that is open, and do without exchanges and links. Call it before use.
func (f *FS) LikeWindows() { f.NoExchange, f.NoLinks, f.isLikeWindows = true, true, true }

// Open is a program that keeps an existing file open to read it, until release is called.
func (f *FS) Open(path string) (release func()) {
	f.mu.Lock()
	defer f.mu.Unlock()
	node := f.live[f.spelling(path)]
	node.readers++
	return sync.OnceFunc(func() {
		f.mu.Lock()
		defer f.mu.Unlock()
		node.readers--
	})
}

func (f *FS) isGuarded(node *inode) bool { return f.isLikeWindows && node != nil && node.readers > 0 }

// spelling returns a path as it is stored, as far as it exists.
func (f *FS) spelling(path string) string {
	path = filepath.Clean(path)
	if !f.isLikeWindows || f.live[path] != nil || filepath.Dir(path) == path {
		return path
	}
	for stored := range f.live {
		if len(stored) == len(path) && strings.EqualFold(stored, path) {
			return stored
		}
	}
	return filepath.Join(f.spelling(filepath.Dir(path)), filepath.Base(path))
}

// SameFile implements disk.Reader. It never fails, and is not counted.
func (f *FS) SameFile(a, b string) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	node := f.live[f.spelling(a)]
	return node != nil && node == f.live[f.spelling(b)]
}

// IsHeld implements disk.FS. It never fails, and is not counted.
func (f *FS) IsHeld(path string) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.isGuarded(f.live[f.spelling(path)])
}
