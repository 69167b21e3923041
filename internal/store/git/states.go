package git

import (
	"os"
	"path/filepath"
	"slices"
	"time"

	"kaossync/internal/store/disk"
)

func unmergedIn(repositories []Repository) map[Repository][]string {
	names := map[Repository][]string{}
	for _, repository := range repositories {
		entries, _ := repository.readIndex() // A file with conflict markers still pauses its level.
		for _, entry := range entries {
			if isUnmerged(entry) {
				names[repository] = append(names[repository], entry.Name)
			}
		}
	}
	return names
}

// unmergedHold keeps the files that are resolved first from being synced against those that are not yet.
func (g *Guard) unmergedHold(files func() []string) Hold {
	for repository, names := range g.unmerged {
		if slices.ContainsFunc(files(), func(file string) bool { return slices.Contains(names, repository.Name(file)) }) {
			return Hold{Unmerged, filepath.Join(repository.Dir, "index")}
		}
	}
	return Hold{}
}

// detachedHold lets a user look at an old commit and leave again, with no change of ours in the way.
func detachedHold(repositories []Repository, files func() []string) Hold {
	var hold Hold
	var latest time.Time
	for _, repository := range repositories {
		head, _ := repository.reference("HEAD") // A folder with no HEAD is no repository, and a reftable was just read.
		if info, err := os.Stat(head.file); err == nil && !head.id.IsZero() && info.ModTime().After(latest) {
			hold, latest = Hold{Detached, filepath.Join(repository.Dir, "HEAD")}, info.ModTime()
		}
	}
	var versions Versions
	if hold == (Hold{}) || slices.ContainsFunc(files(), func(file string) bool { return versions.isSavedSince(file, latest) }) {
		return Hold{}
	}
	return hold
}

// isSavedSince tells a user's save from the checkout, which may fall in the same tick of the clock.
func (v *Versions) isSavedSince(file string, checkout time.Time) bool {
	info, err := os.Stat(file)
	if err != nil || info.ModTime().Before(checkout) {
		return false
	}
	data, err := disk.OS{}.ReadFile(file)
	if err != nil {
		return false
	}
	match, err := v.Match(file, data)
	return !match.InHead && (err == nil || info.ModTime().After(checkout))
}
