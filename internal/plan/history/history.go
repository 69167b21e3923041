// Package history is what one machine remembers of the workspace's files: each version that it has
// seen, whoever wrote it. None of it is committed. The versions' bytes are kept apart, by digest.
package history

import (
	"cmp"
	"maps"
	"slices"

	"kaossync/trace"
)

// KeptVersions is how many versions of a file an editor may miss and still have its save understood.
const KeptVersions = 64

// Goals stands for the goal file where a side is named.
const Goals trace.Side = "goals"

// Key identifies a file by its side and its name.
type Key string

// KeyOf returns the key of a file in a side's folder.
func KeyOf(side trace.Side, name string) Key { return Key(string(side) + "/" + name) }

// Source says who wrote a version.
type Source string

// The sources. Only of a saved version is it known that the user's editor has it.
const (
	Saved   Source = "saved"
	Written Source = "written"
	// Fetched came from git or a folder synchroniser, and PutBack is an earlier version that git or an undo restored.
	Fetched Source = "fetched"
	PutBack Source = "put back"
)

// Version is one content of a file.
type Version struct {
	Digest string `json:"digest"`
	Stamp  string `json:"stamp,omitempty"`
	Source Source `json:"source"`
	// IsGenerated says that kaossync wrote all of it, and IsStale that it undid changes which its editor had not seen.
	IsGenerated bool `json:"generated,omitempty"`
	IsStale     bool `json:"stale,omitempty"`
	// IsRepair says that it brought back what a stale save had undone.
	IsRepair bool `json:"repair,omitempty"`
	// Renamed maps each name that a sync gave an element in this version to the one that it had.
	Renamed map[string]string `json:"renamed,omitempty"`
}

// File is the past of one file.
type File struct {
	// Versions has the oldest first.
	Versions []Version `json:"versions"`
	// Staged and Noted are what git's index had of the file at its last version.
	Staged string `json:"staged,omitempty"`
	Noted  int64  `json:"noted,omitempty"`
	// Losses are what stale saves took away, and the user has yet to confirm.
	Losses []Loss `json:"losses,omitempty"`
	// IsAdoptedUnasked marks a component that a sync adopted by itself, and its model.
	IsAdoptedUnasked bool `json:"adoptedUnasked,omitempty"`
	// IsDismissed marks a component whose model the user deleted.
	IsDismissed bool `json:"dismissed,omitempty"`
}

// Loss is what one save undid of the things that only its file has, such as events.
type Loss struct {
	// Seen is the digest of the version that the save was made from, and Replaced of the one that it went over.
	Seen     string `json:"seen"`
	Replaced string `json:"replaced"`
	// Items has each lost item's value in that save.
	Items map[string]string `json:"items"`
}

// Latest returns the newest version, which is zero if there is none.
func (f File) Latest() Version {
	if len(f.Versions) == 0 {
		return Version{}
	}
	return f.Versions[len(f.Versions)-1]
}

// Find returns the newest version with that content.
func (f File) Find(digest string) (Version, bool) {
	for _, v := range slices.Backward(f.Versions) {
		if v.Digest == digest {
			return v, true
		}
	}
	return Version{}, false
}

// With returns the file with one more version, unless that has the content of the latest.
func (f File) With(v Version) File {
	if v.Digest != f.Latest().Digest {
		f.Versions = append(slices.Clone(f.Versions[max(0, len(f.Versions)+1-KeptVersions):]), v)
	}
	return f
}

// Beside returns the file with what git has of it now.
func (f File) Beside(git InGit) File {
	f.Staged, f.Noted = git.Staged, git.Noted
	return f
}

// AfterUndo returns the file once an undo has left it with that content. The writes that were taken back are
// forgotten, and so is a stale save that is in place again, so that the next sync treats it as the undone one did.
func (f File) AfterUndo(digest string) File {
	last := len(f.Versions) - 1
	for last > 0 && f.Versions[last].Source == Written && f.Versions[last].Digest != digest {
		last--
	}
	restored, isKnown := f.Find(digest)
	switch {
	case !isKnown:
	case f.Versions[last].Digest != digest:
		restored.Source, restored.IsStale = PutBack, false
		f = f.With(restored)
	case restored.IsStale:
		f.Versions, f.Losses = f.Versions[:last:last], nil
	default:
		f.Versions = f.Versions[: last+1 : last+1]
	}
	return f
}

// Index is the past of all files.
type Index struct {
	Files map[Key]File `json:"files"`
	// Traces has the digest of each file of the trace, as the last sync left it.
	Traces map[string]string `json:"traces"`
	// TracesNoted has InGit.Noted for each of those, from when a sync last wrote it.
	TracesNoted map[string]int64 `json:"tracesNoted,omitempty"`
	// Deletions has the oldest first.
	Deletions []Deletion `json:"deletions,omitempty"`
}

// Copy returns an index whose entries can be replaced.
func (x Index) Copy() Index {
	files := make(map[Key]File, len(x.Files))
	maps.Copy(files, x.Files)
	x.Files = files
	return x
}

// Digests returns those of all the versions that the index refers to.
func (x Index) Digests() map[string]bool {
	digests := map[string]bool{}
	for _, f := range x.Files {
		for _, v := range f.Versions {
			digests[v.Digest] = true
		}
		for _, loss := range f.Losses {
			digests[loss.Seen], digests[loss.Replaced] = true, true
		}
	}
	for _, d := range x.Deletions {
		for _, rewrite := range d.Files {
			digests[rewrite.Before], digests[cmp.Or(rewrite.After, rewrite.Before)] = true, true
		}
	}
	return digests
}

// History is an index with the versions' bytes.
type History struct {
	Index
	// Content returns the bytes that have a digest, or nil.
	Content func(digest string) []byte
}

// InGit says how a file stands to git. It is zero for one that git does not track.
type InGit struct {
	// Staged identifies the version in git's index. CheckedOut returns that, if the work tree ever had it.
	Staged     string
	CheckedOut func() []byte
	// Noted changes whenever git writes that version to the work tree, or finds it there. Zero is unknown.
	Noted int64
	// IsStaged and IsCommitted say that the file has the bytes of the index or of HEAD.
	IsStaged, IsCommitted bool
	// IsVouched says that nothing has written to the file since git did, or took note of it.
	IsVouched bool
	// IsMerged says that git has merged the file and left it unstaged, as `stash pop` does.
	IsMerged bool
}

// Git answers for a file with that content. The side of a trace is "".
type Git func(side trace.Side, name string, data []byte) InGit
