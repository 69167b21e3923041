package recall

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/target"
	"kaossync/trace"
)

// Revisions gives the content that a target's file last had under a stamp, or nil.
type Revisions func(side trace.Side, file, stamp string) []byte

// Revision is the content that a target's file has under a stamp.
type Revision struct {
	Side        trace.Side
	File, Stamp string
	Data        []byte
}

// KeptRevisions is how many of our writes an editor may miss and still have its save merged.
const KeptRevisions = 64

// Origin says which revision a file was saved from. Latest is the content under the stamp that the trace has.
func Origin(t target.Target, bound *trace.File, data, latest []byte, revisions Revisions) draft.Origin {
	origin := draft.Origin{Data: data, Edited: bound.Generated != draft.ContentDigest(data)}
	if stamp := t.Revision(data); stamp != bound.Revision {
		if seen := revisions(t.Side(), bound.Name, stamp); seen != nil && latest != nil && isAncestor(bound, stamp) {
			origin.Seen, origin.Replaced = seen, latest
		} else {
			origin.Doubted = true
		}
	}
	return origin
}

func stampDigest(stamp string) string { return draft.Digest(stamp)[:6] }

// isAncestor reports whether a file's revision grew out of the one with that stamp.
// One from another git branch, or from a write that was undone, has changes that it never had.
func isAncestor(bound *trace.File, stamp string) bool {
	return slices.Contains(strings.Fields(bound.Ancestors), stampDigest(stamp))
}

func advance(bound *trace.File, stamp string) {
	if stamp == bound.Revision {
		return
	}
	ancestors := strings.Fields(bound.Ancestors)
	if !isAncestor(bound, bound.Revision) {
		ancestors = append(ancestors, stampDigest(bound.Revision))
	}
	bound.Revision, bound.Ancestors = stamp, strings.Join(ancestors[max(0, len(ancestors)-KeptRevisions):], " ")
}

// Stamp gives each file that the plan has edited a new stamp, notes it in the trace, and returns the contents worth remembering.
func Stamp(s draft.Side, onDisk draft.Folder, known Revisions) (draft.Side, []Revision, error) {
	s = s.Copy()
	var revisions []Revision
	for _, level := range s.Open() {
		level = level.Copy()
		for i := range level.Parts {
			pt := &level.Parts[i]
			contents, err := stampFile(level, pt, onDisk.Files[pt.Name].Data)
			if err != nil {
				return s, nil, err
			}
			for _, data := range contents {
				if stamp := s.Revision(data); !bytes.Equal(data, known(s.Side(), pt.Name, stamp)) {
					revisions = append(revisions, Revision{s.Side(), pt.Name, stamp, data})
				}
			}
		}
		s.Put(level)
	}
	return s, revisions, nil
}

func stampFile(level *draft.Level, pt *draft.Part, onDisk []byte) (remembered [][]byte, err error) {
	bound, isWritten := level.Agreed.File(pt.Part), !draft.SameContent(pt.Data, pt.Origin.Data)
	previous := bound.Revision
	if onDisk != nil {
		// A file that is as it was first generated has no earlier revision for an editor to hold.
		if isWritten || bound.Writes > 1 || pt.Origin.Edited {
			remembered = append(remembered, onDisk)
		}
		advance(bound, level.Target.Revision(onDisk))
	}
	if isWritten {
		bound.Writes++
		if pt.Data, err = sealed(level, pt, bound.Writes, previous); err != nil {
			return nil, err
		}
		if bound.Writes > 1 || !pt.IsNew() {
			remembered = append(remembered, pt.Data)
		}
	}
	advance(bound, level.Target.Revision(pt.Data))
	if bound.Generated = ""; !pt.Origin.Edited && bound.Writes > 0 {
		bound.Generated = draft.ContentDigest(pt.Data)
	}
	return remembered, nil
}

// sealed ties a file's new stamp to its content and its past, so that no other
// write has it: not on another branch, and not after a rollback.
func sealed(level *draft.Level, pt *draft.Part, count int, previous string) ([]byte, error) {
	prefix := strconv.Itoa(count) + "-"
	data, err := restamped(level, pt, pt.Data, pt.Content.Revision, prefix+draft.Unsealed)
	if err != nil {
		return nil, err
	}
	return restamped(level, pt, data, prefix+draft.Unsealed, prefix+draft.Digest(previous + draft.ContentDigest(data))[:len(draft.Unsealed)])
}

// restamped replaces a stamp that is plain to see in the bytes, and else edits the document.
func restamped(level *draft.Level, pt *draft.Part, data []byte, old, stamp string) ([]byte, error) {
	if old != "" && bytes.Count(data, []byte(old)) == 1 {
		if data = bytes.Replace(data, []byte(old), []byte(stamp), 1); level.Target.Revision(data) == stamp {
			return data, nil
		}
	}
	want := pt.Doc.Component().Clone()
	want.Revision = stamp
	return pt.Doc.Update(want, draft.Environments{level.Model, pt.Doc.Types()})
}
