package disktest

import (
	"maps"
	"path/filepath"
	"strings"
)

// The methods here are what a user does. They are durable at once, never fail and are not counted.

// Put saves a file in place, creating it and its folders if need be.
func (f *FS) Put(path string, data []byte) { f.Hold(path)(data) }

// Hold opens a file as Put does. Its result saves into that very file, whatever its name is by then.
func (f *FS) Hold(path string) (save func(data []byte)) {
	f.mu.Lock()
	defer f.mu.Unlock()
	node := f.ensure(f.spelling(path), false)
	return func(data []byte) {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.write(node, data)
		node.flushed = node.data
	}
}

// PutDir creates a folder and its parents.
func (f *FS) PutDir(path string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.ensure(f.spelling(path), true)
}

func (f *FS) ensure(path string, isDir bool) *inode {
	parent := filepath.Dir(path)
	if parent == path {
		return nil
	}
	f.ensure(parent, true)
	if f.live[path] == nil {
		f.bind(binding{path, &inode{isDir: isDir}})
	}
	if f.durable[path] != f.live[path] {
		f.flushFolder(parent)
	}
	return f.live[path]
}

// Delete removes a file, or a folder with all that is in it.
func (f *FS) Delete(path string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	path = f.spelling(path)
	for name := range f.live {
		if name == path || strings.HasPrefix(name, path+string(filepath.Separator)) {
			f.bind(binding{name, nil})
			f.flushFolder(filepath.Dir(name))
		}
	}
}

// Get returns a file's bytes, or nil if there is no such file.
func (f *FS) Get(path string) []byte {
	f.mu.Lock()
	defer f.mu.Unlock()
	node := f.live[f.spelling(path)]
	if node == nil || node.isDir {
		return nil
	}
	return append([]byte{}, node.data...)
}

// Files returns the text of every file below a folder, by relative path with forward slashes.
func (f *FS) Files(folder string) map[string]string {
	f.mu.Lock()
	defer f.mu.Unlock()
	prefix := strings.TrimSuffix(filepath.Clean(folder), string(filepath.Separator)) + string(filepath.Separator)
	files := map[string]string{}
	for path, node := range f.live {
		if name, ok := strings.CutPrefix(path, prefix); ok && !node.isDir {
			files[filepath.ToSlash(name)] = string(node.data)
		}
	}
	return files
}

// Clone returns a file system with the same files, all of them durable.
func (f *FS) Clone() *FS {
	f.mu.Lock()
	defer f.mu.Unlock()
	other := New()
	other.clock = f.clock
	other.NoExchange, other.NoLinks, other.isLikeWindows = f.NoExchange, f.NoLinks, f.isLikeWindows
	for path, node := range f.live {
		other.live[path] = &inode{isDir: node.isDir, data: node.data, flushed: node.data, modified: node.modified}
	}
	other.durable = maps.Clone(other.live)
	return other
}

// Modified returns when a file was last written, by a clock that counts the writes.
func (f *FS) Modified(path string) int64 {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.live[f.spelling(path)].modified
}
