package git

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/go-git/go-billy/v6/osfs"
	"github.com/go-git/go-git/v6/plumbing"
	"github.com/go-git/go-git/v6/storage/filesystem/dotgit"
)

// linkDepth is how many symbolic references git follows.
const linkDepth = 5

// A reference names an object, or else another reference. One that does not exist has neither.
type reference struct {
	id     plumbing.Hash
	target string
	// file has it, and was written no earlier than it was set.
	file string
}

func (r Repository) hasReftable() bool {
	_, err := os.Lstat(filepath.Join(r.Dir, tableList))
	return err == nil
}

func (r Repository) reference(name string) (reference, error) {
	dir := r.Dir
	if strings.HasPrefix(name, "refs/") {
		dir = r.CommonDir
	}
	if r.hasReftable() {
		return fromReftable(dir, name)
	}
	found, err := dotgit.New(osfs.New(dir)).Ref(plumbing.ReferenceName(name))
	if errors.Is(err, plumbing.ErrReferenceNotFound) {
		return reference{}, nil
	} else if err != nil {
		return reference{}, err
	}
	return reference{found.Hash(), found.Target().String(), filepath.Join(dir, name)}, nil
}

// head returns the commit that is checked out, or zero if nothing is committed yet.
func (r Repository) head() (plumbing.Hash, error) {
	found, err := r.reference("HEAD")
	for i := 0; i < linkDepth && found.target != ""; i++ {
		found, err = r.reference(found.target)
	}
	return found.id, err
}
