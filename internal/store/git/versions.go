package git

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/go-git/go-billy/v5/osfs"
	"github.com/go-git/go-git/v5/plumbing"
	"github.com/go-git/go-git/v5/plumbing/cache"
	"github.com/go-git/go-git/v5/plumbing/format/index"
	"github.com/go-git/go-git/v5/plumbing/storer"
	"github.com/go-git/go-git/v5/storage/filesystem"
	"github.com/go-git/go-git/v5/storage/filesystem/dotgit"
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
	s, name, isVersion := v.stores[repository], repository.Name(path), versionTest(data)

	var match Match
	entries, indexErr := s.entries()
	if entry := entries[name]; entry != nil {
		match.Staged, match.InIndex, match.Recorded = entry.Hash.String(), isVersion(entry.Hash), entry.ModifiedAt
		info, err := os.Stat(path)
		match.Vouched = match.InIndex && err == nil && isSameTime(entry.ModifiedAt, info.ModTime())
	}
	committed, headErr := s.inHead(name)
	match.InHead = isVersion(committed)
	if err := errors.Join(indexErr, headErr); err != nil {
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

// versionTest allows for core.autocrlf and the eol attribute, under which git stores LF for CRLF.
func versionTest(data []byte) func(plumbing.Hash) bool {
	asIs := plumbing.ComputeHash(plumbing.BlobObject, data)
	converted := asIs
	if crlf := []byte("\r\n"); bytes.Contains(data, crlf) {
		converted = plumbing.ComputeHash(plumbing.BlobObject, bytes.ReplaceAll(data, crlf, []byte("\n")))
	}
	return func(blob plumbing.Hash) bool { return blob == asIs || blob == converted }
}

// isSameTime allows for the builds of git that record whole seconds.
func isSameTime(recorded, modified time.Time) bool {
	return recorded.Equal(modified) || recorded.Equal(modified.Truncate(time.Second))
}

type store struct {
	*filesystem.Storage
	entries func() (map[string]*index.Entry, error)
	// folders has the folders of HEAD that were read, by their path with a final slash; "" is the top.
	folders map[string]map[string]plumbing.Hash
}

func openStore(r Repository) *store {
	files := dotgit.NewRepositoryFilesystem(osfs.New(r.Dir), osfs.New(r.CommonDir))
	s := &store{Storage: filesystem.NewStorage(files, cache.NewObjectLRUDefault()), folders: map[string]map[string]plumbing.Hash{}}
	s.entries = sync.OnceValues(s.readIndex)
	return s
}

func (s *store) readIndex() (map[string]*index.Entry, error) {
	read, err := s.Index()
	if err != nil {
		return nil, err
	}
	entries := make(map[string]*index.Entry, len(read.Entries))
	for _, entry := range read.Entries {
		// The other stages are the sides of a merge conflict.
		if entry.Stage == 0 {
			entries[entry.Name] = entry
		}
	}
	return entries, nil
}

// inHead returns the object at a path of HEAD, or zero. Package object would do this too, but brings OpenPGP with it.
func (s *store) inHead(name string) (plumbing.Hash, error) {
	if name == "" {
		return s.topOfHead()
	}
	folder := name[:strings.LastIndex(name, "/")+1]
	if s.folders[folder] == nil {
		tree, err := s.inHead(strings.TrimSuffix(folder, "/"))
		if err != nil || tree.IsZero() {
			return plumbing.ZeroHash, err
		}
		data, err := s.read(plumbing.TreeObject, tree)
		if err != nil {
			return plumbing.ZeroHash, err
		}
		s.folders[folder] = treeEntries(data)
	}
	return s.folders[folder][name[len(folder):]], nil
}

func (s *store) topOfHead() (plumbing.Hash, error) {
	head, err := storer.ResolveReference(s, plumbing.HEAD)
	if errors.Is(err, plumbing.ErrReferenceNotFound) {
		return plumbing.ZeroHash, nil // Nothing is committed yet.
	} else if err != nil {
		return plumbing.ZeroHash, err
	}
	commit, err := s.read(plumbing.CommitObject, head.Hash())
	firstLine, _, _ := strings.Cut(string(commit), "\n")
	return plumbing.NewHash(strings.TrimPrefix(firstLine, "tree ")), err
}

func (s *store) read(kind plumbing.ObjectType, id plumbing.Hash) ([]byte, error) {
	object, err := s.EncodedObject(kind, id)
	if err != nil {
		return nil, err
	}
	content, err := object.Reader()
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(content)
	return data, errors.Join(err, content.Close())
}

// treeEntries reads records of a mode, a space, a name, a zero byte and an object's id.
func treeEntries(data []byte) map[string]plumbing.Hash {
	entries := map[string]plumbing.Hash{}
	for {
		var id plumbing.Hash
		label, rest, _ := bytes.Cut(data, []byte{0})
		if copy(id[:], rest) < len(id) {
			return entries
		}
		_, name, _ := bytes.Cut(label, []byte(" "))
		entries[string(name)], data = id, rest[len(id):]
	}
}
