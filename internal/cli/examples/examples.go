// Package examples holds the workspaces that init can start from.
package examples

import (
	"embed"
	"io/fs"
	"slices"
)

//go:embed files
var files embed.FS

// Names lists the examples, sorted.
func Names() []string {
	entries, _ := files.ReadDir("files") // The folder is compiled in.
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	return names
}

// Files returns an example's model folder and, if it has one, its goals.json.
// It is nil for a name that Names does not list.
func Files(name string) fs.FS {
	if !slices.Contains(Names(), name) {
		return nil
	}
	example, _ := fs.Sub(files, "files/"+name) // The path is a valid one.
	return example
}
