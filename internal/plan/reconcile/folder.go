package reconcile

import (
	"bytes"
	"encoding/hex"
	"path"

	"github.com/zeebo/xxh3"

	"kaossync/trace"
)

// A folder is the copy in memory that a plan works on.
type folder struct {
	Folder
	files map[string]*file
}

// A file is absent while its data is nil.
type file struct {
	name, path     string
	original, data []byte
	err            error
}

func newFolder(read Folder) *folder {
	f := &folder{Folder: read, files: make(map[string]*file, len(read.Files))}
	for name, content := range read.Files {
		copied := f.file(name)
		copied.original, copied.data, copied.err = content.Data, content.Data, content.Err
	}
	return f
}

func (f *folder) file(name string) *file {
	if f.files[name] == nil {
		f.files[name] = &file{name: name, path: path.Join(f.Path, name)}
	}
	return f.files[name]
}

func (f *folder) has(name string) bool { return f.files[name] != nil && f.files[name].exists() }

func (f *file) exists() bool { return f.data != nil || f.err != nil }

func (f *file) isChanged() bool {
	return (f.data == nil) != (f.original == nil) || !bytes.Equal(f.data, f.original)
}

// present lists the files that exist, by name.
func (f *folder) present() []*file {
	var files []*file
	for _, name := range sortedKeys(f.files) {
		if f.has(name) {
			files = append(files, f.files[name])
		}
	}
	return files
}

func (f *folder) writes(side trace.Side) []Write {
	var writes []Write
	for _, name := range sortedKeys(f.files) {
		if file := f.files[name]; file.isChanged() {
			writes = append(writes, Write{side, name, file.original, file.data})
		}
	}
	return writes
}

// digest is a short fingerprint of a text.
func digest(text string) string { return shortHex(xxh3.HashString128(text)) }

// contentDigest fingerprints a file whatever git did to its line ends.
func contentDigest(data []byte) string {
	if bytes.IndexByte(data, '\r') >= 0 {
		data = bytes.ReplaceAll(data, []byte("\r"), nil)
	}
	return shortHex(xxh3.Hash128(data))
}

func shortHex(sum xxh3.Uint128) string {
	all := sum.Bytes()
	return hex.EncodeToString(all[:8])
}
