package git

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/go-git/go-billy/v6/osfs"
	"github.com/go-git/go-git/v6/plumbing"
	"github.com/go-git/go-git/v6/plumbing/cache"
	"github.com/go-git/go-git/v6/plumbing/format/config"
	"github.com/go-git/go-git/v6/plumbing/format/index"
	"github.com/go-git/go-git/v6/storage/filesystem"
	"github.com/go-git/go-git/v6/storage/filesystem/dotgit"

	"kaossync/internal/store/disk"
)

// A store reads one repository's index and objects.
type store struct {
	Repository
	format    config.ObjectFormat
	objects   *filesystem.ObjectStorage
	entries   func() (map[string]*index.Entry, error)
	headTree  func() (plumbing.Hash, error)
	lastMerge func() (reference, error)
	// trees has the entries of those that were read.
	trees map[plumbing.Hash]map[string]plumbing.Hash
}

func openStore(r Repository) *store {
	s := &store{Repository: r, format: r.objectFormat(), trees: map[plumbing.Hash]map[string]plumbing.Hash{}}
	// The objects may be another repository's, behind a link or named as its alternates.
	holder := osfs.New(filepath.Dir(resolve(filepath.Join(r.CommonDir, "objects"))))
	dir := dotgit.NewWithOptions(holder, dotgit.Options{ObjectFormat: s.format, AlternatesFS: osfs.Default, ReadReverseIndex: true})
	s.objects = filesystem.NewObjectStorageWithOptions(dir, cache.NewObjectLRUDefault(), filesystem.Options{ObjectFormat: s.format})
	s.headTree = sync.OnceValues(s.readHeadTree)
	s.lastMerge = sync.OnceValues(func() (reference, error) { return r.reference("AUTO_MERGE") })
	s.entries = sync.OnceValues(func() (map[string]*index.Entry, error) {
		all, err := r.readIndex()
		entries := make(map[string]*index.Entry, len(all))
		for _, entry := range slices.DeleteFunc(all, isUnmerged) {
			entries[entry.Name] = entry
		}
		return entries, err
	})
	return s
}

// objectFormat looks for its one line, since go-git refuses some settings that git takes.
func (r Repository) objectFormat() config.ObjectFormat {
	if slices.Contains(settingIn(filepath.Join(r.CommonDir, "config"), "objectFormat"), string(config.SHA256)) {
		return config.SHA256
	}
	return config.SHA1
}

// readIndex returns no entries if there is no index yet.
func (r Repository) readIndex() ([]*index.Entry, error) {
	data, err := disk.OS{}.ReadFile(filepath.Join(r.Dir, "index"))
	if errors.Is(err, os.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	var read index.Index
	err = index.NewDecoder(bytes.NewReader(data), plumbing.NewHasher(r.objectFormat(), plumbing.AnyObject, 0).Hash).Decode(&read)
	// The extension of a sparse or a split index comes after the entries, which are right as far as they go.
	if err != nil && !errors.Is(err, index.ErrUnknownExtension) {
		return nil, err
	}
	return read.Entries, nil
}

// isUnmerged reports whether an entry is one side of a conflict.
func isUnmerged(entry *index.Entry) bool { return entry.Stage != 0 }

// versionTest allows for core.autocrlf and the eol attribute, under which git stores LF for CRLF.
func (s *store) versionTest(data []byte) func(plumbing.Hash) bool {
	ids := []plumbing.Hash{s.idOf(data)}
	if crlf := []byte("\r\n"); bytes.Contains(data, crlf) {
		ids = append(ids, s.idOf(bytes.ReplaceAll(data, crlf, []byte("\n"))))
	}
	return func(blob plumbing.Hash) bool { return slices.ContainsFunc(ids, blob.Equal) }
}

func (s *store) idOf(data []byte) plumbing.Hash {
	id, _ := plumbing.FromObjectFormat(s.format).Compute(plumbing.BlobObject, data) // Hashing does not fail.
	return id
}

// inTree returns the object at a path of a tree, or zero. Package object would do this too, but brings OpenPGP with it.
func (s *store) inTree(id plumbing.Hash, name string) (plumbing.Hash, error) {
	for part := range strings.SplitSeq(name, "/") {
		if id.IsZero() {
			break
		}
		if s.trees[id] == nil {
			data, err := s.read(plumbing.TreeObject, id)
			if err != nil {
				return plumbing.ZeroHash, err
			}
			s.trees[id] = treeEntries(data, s.format.Size())
		}
		id = s.trees[id][part]
	}
	return id, nil
}

// readHeadTree returns zero if nothing is committed yet.
func (s *store) readHeadTree() (plumbing.Hash, error) {
	head, err := s.head()
	if err != nil || head.IsZero() {
		return plumbing.ZeroHash, err
	}
	commit, err := s.read(plumbing.CommitObject, head)
	firstLine, _, _ := strings.Cut(string(commit), "\n")
	return plumbing.NewHash(strings.TrimPrefix(firstLine, "tree ")), err
}

// mergedSince returns what the last merge made of a file, if it ended no earlier than that time. Otherwise it returns zero.
func (s *store) mergedSince(name string, written time.Time) (plumbing.Hash, error) {
	tree, err := s.lastMerge()
	if info, statErr := os.Stat(tree.file); err != nil || statErr != nil || info.ModTime().Before(written) {
		return plumbing.ZeroHash, err
	}
	return s.inTree(tree.id, name)
}

// read leaves no pack open, as on Windows git could then not delete it.
func (s *store) read(kind plumbing.ObjectType, id plumbing.Hash) (_ []byte, err error) {
	defer func() { err = errors.Join(err, s.objects.CloseIdleDescriptors()) }()
	object, err := s.objects.EncodedObject(kind, id)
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
func treeEntries(data []byte, idSize int) map[string]plumbing.Hash {
	entries := map[string]plumbing.Hash{}
	for {
		label, rest, _ := bytes.Cut(data, []byte{0})
		if len(rest) < idSize {
			return entries
		}
		_, name, _ := bytes.Cut(label, []byte(" "))
		entries[string(name)], _ = plumbing.FromBytes(rest[:idSize])
		data = rest[idSize:]
	}
}
