package watch

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"time"

	"kaossync/internal/store/disk"
	"kaossync/internal/store/filename"
)

// coarseTick is the longest step of a file system's clock: FAT's.
const coarseTick = 2 * time.Second

// A snapshot is what can be told of the watched files without reading them.
type snapshot struct {
	stamps map[string]stamp
	// links are the relevant files that are symbolic links.
	links []string
	// doubtful says that a file could change again within the same tick of a coarse clock.
	doubtful bool
}

// A stamp is zero for a folder, and for a file that cannot be examined.
type stamp struct {
	isFile   bool
	size     int64
	modified int64
	// changed moves even if the program that saves puts modified back.
	changed int64
	mode    fs.FileMode
}

func scan(scope Scope) snapshot {
	found := snapshot{stamps: map[string]stamp{}}
	for _, folder := range scope.Folders {
		entries, err := disk.List(folder)
		if err == nil {
			found.stamps[folder] = stamp{}
		}
		for _, entry := range entries {
			if path := filepath.Join(folder, entry.Name()); !entry.IsDir() && scope.matters(path) {
				found.add(path, entry.Type())
			}
		}
	}
	return found
}

func (s *snapshot) add(path string, kind fs.FileMode) {
	if kind&fs.ModeSymlink != 0 {
		s.links = append(s.links, path)
	}
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		s.stamps[path] = stamp{}
		return
	}
	modified := info.ModTime()
	s.stamps[path] = stamp{true, info.Size(), modified.UnixNano(), disk.ChangeTime(path), info.Mode()}
	if modified.Nanosecond() == 0 && time.Since(modified).Abs() <= coarseTick {
		s.doubtful = true
	}
}

func (s snapshot) equal(other snapshot) bool { return maps.Equal(s.stamps, other.stamps) }

// isHalfSavedSince reports whether a file looks like the first half of a save: truncated, or moved aside.
func (s snapshot) isHalfSavedSince(earlier snapshot) bool {
	for path, before := range earlier.stamps {
		if _, isThere := s.stamps[path]; before.isFile && !isThere {
			return true
		}
	}
	for path, now := range s.stamps {
		if now.isFile && now.size == 0 && now != earlier.stamps[path] {
			return true
		}
	}
	return false
}

func (s Scope) matters(path string) bool {
	if s.Besides != nil && s.Besides(path) {
		return true
	}
	return !isNoise(filepath.Base(path)) && (s.Relevant == nil || s.Relevant(path))
}

// isNoise recognises hidden files, editors' temporary and backup files, and Rodin's build files.
func isNoise(name string) bool {
	if filename.IsLitter(name) {
		return true
	}
	switch strings.TrimSuffix(filepath.Ext(name), "_tmp") {
	case disk.TempSuffix, ".swp", ".bak", ".bcc", ".bcm", ".bpo", ".bpr", ".bps":
		return true
	}
	return false
}
