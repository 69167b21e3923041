package disk

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// ErrNoHome is why a path that starts with ~ cannot be followed.
var ErrNoHome = errors.New("the home folder, which ~ stands for, is unknown")

// Locate returns the path that a user means who types path in the folder base.
// It expands ~ itself, as the shells of Windows do not.
func Locate(base, path string) (string, error) {
	volume := filepath.VolumeName(path)
	switch {
	case path == "~" || len(path) > 1 && path[0] == '~' && os.IsPathSeparator(path[1]):
		home, err := os.UserHomeDir()
		if err != nil {
			return "", ErrNoHome
		}
		return filepath.Join(home, path[1:]), nil
	case filepath.IsAbs(path):
		return filepath.Clean(path), nil
	case path != "" && os.IsPathSeparator(path[0]): // \x is at the root of the drive
		return filepath.Clean(filepath.VolumeName(base) + path), nil
	case volume != "" && !strings.EqualFold(volume, filepath.VolumeName(base)): // D:x is in that drive's current folder
		return filepath.Abs(path)
	}
	return filepath.Join(base, path[len(volume):]), nil
}

// Fold is the same for two names that some file system takes for one. Only SameFile tells whether this one does.
func Fold(name string) string { return strings.ToLower(strings.ToUpper(norm.NFC.String(name))) }

// AsListed returns path with its last part in the Unicode form that its folder lists, or as it is if there is none.
// A copy through a Mac decomposes accents, and other systems then know a file by that spelling alone.
func AsListed(fsys Reader, path string) string {
	folder, name := filepath.Split(path)
	if norm.NFD.IsNormalString(name) {
		return path
	}
	entries, _ := fsys.ReadDir(folder) // Whoever opens the path meets the fault.
	listed := name
	for _, entry := range entries {
		if entry.Name == name {
			return path
		} else if norm.NFC.String(entry.Name) == name {
			listed = entry.Name
		}
	}
	return folder + listed
}
