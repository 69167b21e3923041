package draft

import (
	"bytes"
	"encoding/hex"
	"maps"
	"path"
	"slices"

	"github.com/zeebo/xxh3"
)

// File is a file's content. Data is nil if it is absent, or if Err kept it from being read.
type File struct {
	Data []byte
	Err  error
}

// Exists reports whether the file is there, readable or not.
func (f File) Exists() bool { return f.Data != nil || f.Err != nil }

// Folder is one of the workspace's folders.
type Folder struct {
	// Path is as messages show it: relative to the workspace, with forward slashes.
	Path string
	Err  error
	// Files has the files that a sync reads, and Others the names of the rest.
	Files  map[string]File
	Others map[string]bool
}

// Copy returns a folder whose files can be replaced.
func (f Folder) Copy() Folder {
	files := make(map[string]File, len(f.Files))
	maps.Copy(files, f.Files)
	f.Files = files
	return f
}

// Put gives a file of a Copy new content; nil deletes it.
func (f Folder) Put(name string, data []byte) {
	if data == nil {
		delete(f.Files, name)
	} else {
		f.Files[name] = File{Data: data}
	}
}

// Has reports whether a file exists.
func (f Folder) Has(name string) bool { return f.Files[name].Exists() }

// PathOf returns a file's path as messages show it.
func (f Folder) PathOf(name string) string { return path.Join(f.Path, name) }

// Names lists the files that exist, in order.
func (f Folder) Names() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(f.Files)), func(name string) bool { return !f.Has(name) })
}

// ChangedSince names, in order, the files that are not as in an earlier state of the folder.
func (f Folder) ChangedSince(earlier Folder) []string {
	names := slices.Compact(slices.Sorted(slices.Values(slices.Concat(f.Names(), earlier.Names()))))
	return slices.DeleteFunc(names, func(name string) bool { return SameContent(f.Files[name].Data, earlier.Files[name].Data) })
}

// SameContent is bytes.Equal, but tells an empty file from an absent one.
func SameContent(a, b []byte) bool { return (a == nil) == (b == nil) && bytes.Equal(a, b) }

// Digest is a short fingerprint of a text.
func Digest(text string) string { return ShortHex(xxh3.HashString128(text)) }

// ContentDigest fingerprints a file whatever git did to its line ends.
func ContentDigest(data []byte) string {
	if bytes.IndexByte(data, '\r') >= 0 {
		data = bytes.ReplaceAll(data, []byte("\r"), nil)
	}
	return ShortHex(xxh3.Hash128(data))
}

// ShortHex spells the first half of a hash.
func ShortHex(sum xxh3.Uint128) string {
	all := sum.Bytes()
	return hex.EncodeToString(all[:8])
}
