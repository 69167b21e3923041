package reconcile

import (
	"bytes"
	"slices"
	"strings"

	"kaossync/trace"
)

// unsealed stands in a stamp for the digest of the content, until that is final.
const unsealed = "unfinished"

// seal ties a file's new stamp to its content and its past, so that no other
// write has it: not on another branch, and not after a rollback.
func (pt *part) seal(previous string) {
	sealed := strings.TrimSuffix(pt.stamp, unsealed) + digest(previous + contentDigest(pt.file.data))[:len(unsealed)]
	// A stamp is ASCII, which UTF-16 of either byte order spells with a zero between the letters.
	for _, between := range []string{"", "\x00"} {
		spell := func(stamp string) []byte { return []byte(strings.Join(strings.Split(stamp, ""), between)) }
		if at := bytes.Index(pt.file.data, spell(pt.stamp)); at >= 0 {
			copy(pt.file.data[at:], spell(sealed))
			pt.stamp = sealed
			return
		}
	}
}

// KeptRevisions is how many of our writes an editor may miss and still have its save merged.
const KeptRevisions = 64

func stampDigest(stamp string) string { return digest(stamp)[:6] }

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

// record notes a file's final state in the trace, and returns the contents worth remembering.
func (v *view) record(pt *part) []Revision {
	s, bound := v.side, v.base.File(pt.Part)
	var revisions []Revision
	remember := func(data []byte) {
		if stamp := s.Revision(data); !bytes.Equal(data, s.planner.in.Revisions(s.Side(), pt.Name, stamp)) {
			revisions = append(revisions, Revision{s.Side(), pt.Name, stamp, data})
		}
	}
	// A file that is as it was first generated has no earlier revision for an editor to hold.
	if pt.file.original != nil && (pt.stamp != "" || bound.Writes > 1 || pt.edited) {
		remember(pt.file.original)
	}
	previous := bound.Revision
	if pt.file.original != nil {
		advance(bound, s.Revision(pt.file.original))
	}
	if pt.stamp == "" {
		advance(bound, pt.component.Revision)
	} else {
		pt.seal(previous)
		advance(bound, pt.stamp)
		bound.Writes++
		if bound.Writes > 1 || !pt.created {
			remember(pt.file.data)
		}
	}
	bound.Generated = ""
	if !pt.edited && bound.Writes > 0 {
		bound.Generated = contentDigest(pt.file.data)
	}
	return revisions
}

// restamped returns a file with another stamp, or nil unless the old one is plain to see in it.
func (s *side) restamped(data []byte, old, stamp string) []byte {
	if old == "" || bytes.Count(data, []byte(old)) != 1 {
		return nil
	}
	if data = bytes.Replace(data, []byte(old), []byte(stamp), 1); s.Revision(data) != stamp {
		return nil
	}
	return data
}
