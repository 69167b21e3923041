package git

import (
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/go-git/go-git/v6/plumbing"
)

// Match says how a file's bytes stand to what git has of that file. It is zero for a file that git does not track.
type Match struct {
	// InIndex and InHead say that the bytes are that version, whatever git did to their line ends.
	InIndex, InHead bool
	// Staged identifies the version in the index.
	Staged string
	// Recorded is the modification time that the file had when the index last took note of it.
	Recorded time.Time
	// Vouched says that the bytes are the index's, and that the file has not been written since the index took note of it.
	// That is so at once after a checkout, restore, reset, stash or merge. After an editor has saved
	// the same bytes it is not, until a command such as `git status` refreshes the index.
	Vouched bool
	// Merged says that the bytes are not the index's, but what git's last merge has left there, as `stash pop` does.
	Merged bool
}

// Versions compares files with the index and HEAD. It reads each of those once, when first asked, so make a
// new one for each sync. The zero value is ready, and may be used from several goroutines.
type Versions struct {
	mu     sync.Mutex
	stores map[Repository]*store
}

// Match compares data with git's versions of the file at an absolute path. With an error, such as for a
// repository in a format that cannot be read, the match still has what could be found.
func (v *Versions) Match(path string, data []byte) (Match, error) {
	repository, ok := Find(path)
	if !ok {
		return Match{}, nil
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.stores == nil {
		v.stores = map[Repository]*store{}
	}
	if v.stores[repository] == nil {
		v.stores[repository] = openStore(repository)
	}
	s, name := v.stores[repository], repository.Name(path)
	isVersion := s.versionTest(data)

	var match Match
	info, statErr := os.Stat(path)
	entries, indexErr := s.entries()
	if entry := entries[name]; entry != nil {
		match.Staged, match.InIndex, match.Recorded = entry.Hash.String(), isVersion(entry.Hash), entry.ModifiedAt
		match.Vouched = match.InIndex && statErr == nil && isSameTime(entry.ModifiedAt, info.ModTime())
	}
	head, headErr := s.headTree()
	committed, treeErr := s.inTree(head, name)
	match.InHead = isVersion(committed)
	var mergeErr error
	if !match.InIndex && statErr == nil {
		var merged plumbing.Hash
		merged, mergeErr = s.mergedSince(name, info.ModTime())
		match.Merged = isVersion(merged)
	}
	if err := errors.Join(indexErr, headErr, treeErr, mergeErr); err != nil {
		return match, fmt.Errorf("the repository %s cannot be read: %w", repository.Dir, err)
	}
	return match, nil
}

// Staged returns the version of a file that Match has found in the index.
func (v *Versions) Staged(path string, match Match) ([]byte, error) {
	repository, _ := Find(path)
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.stores[repository].read(plumbing.BlobObject, plumbing.NewHash(match.Staged))
}

// isSameTime allows for the builds of git that record whole seconds.
func isSameTime(recorded, modified time.Time) bool {
	return recorded.Equal(modified) || recorded.Equal(modified.Truncate(time.Second))
}
