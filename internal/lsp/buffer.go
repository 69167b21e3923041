package lsp

import (
	"strings"

	"go.lsp.dev/uri"

	"kaossync/internal/store/disk"
	"kaossync/internal/syntax/textfile"
)

// A buffer is a file as the editor has it.
type buffer struct {
	uri     uri.URI
	version int32
	text    string
	// saved is the last text that the buffer and the file are known to have shared.
	saved string
}

// A standing says how a buffer compares with its file.
type standing uint8

const (
	asOnDisk standing = iota
	// unsaved has an edit that is nowhere else.
	unsaved
	// behind has no edit, and the file has changed.
	behind
)

// compare reads the buffer's file, which has no text if it is gone.
func (b *buffer) compare() (state standing, onDisk string) {
	onDisk = readText(disk.OS{}, b.uri.FsPath())
	switch {
	case sameText(b.text, onDisk):
		b.saved = b.text
		return asOnDisk, onDisk
	case sameText(b.text, b.saved):
		return behind, onDisk
	}
	return unsaved, onDisk
}

// sameText overlooks the line ends, which editors change on the way.
func sameText(a, b string) bool {
	plain := func(text string) string { return strings.TrimSuffix(strings.ReplaceAll(text, "\r\n", "\n"), "\n") }
	return a == b || plain(a) == plain(b)
}

// readText returns what can be read of a file. The checks report why that is not all.
func readText(fs disk.Reader, path string) string {
	data, _ := fs.ReadFile(path)
	if text, _, err := textfile.Decode(path, data); err == nil {
		return text
	}
	return string(data)
}
