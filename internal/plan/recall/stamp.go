package recall

import (
	"bytes"
	"strconv"
	"strings"

	"kaossync/internal/plan/draft"
	"kaossync/trace"
)

// Stamp gives each Rodin file that a plan has edited a new stamp. Rodin's editors do not reload, and keep it through their saves.
func Stamp(s draft.Side, onDisk draft.Folder) (draft.Side, error) {
	if s = s.Copy(); s.Side() != trace.Rodin {
		return s, nil
	}
	for _, level := range s.Open() {
		stamped := *level
		stamped.Parts = append([]draft.Part(nil), level.Parts...)
		for i := range stamped.Parts {
			pt := &stamped.Parts[i]
			found := onDisk.Files[pt.Name].Data
			if found == nil {
				// A file that is moved or restored keeps its stamp.
				found = pt.Origin.Data
			}
			if draft.SameContent(pt.Data, found) {
				continue
			}
			var err error
			if pt.Data, err = sealed(level, pt, s.Revision(found)); err != nil {
				return s, err
			}
		}
		s.Put(&stamped)
	}
	return s, nil
}

// sealed ties a file's new stamp to its content and its past, so that no other
// write has it: not on another branch, and not after a rollback.
func sealed(level *draft.Level, pt *draft.Part, previous string) ([]byte, error) {
	digits, _, _ := strings.Cut(previous, "-")
	count, _ := strconv.ParseUint(digits, 10, 16) // The count is only for people, and starts again after any other stamp.
	prefix := strconv.FormatUint(count+1, 10) + "-"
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
	return pt.Doc.Update(want, nil)
}
