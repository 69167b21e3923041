package draft

import (
	"kaossync/bsystem"
	"kaossync/internal/plan/target"
)

// Part is one file of a level.
type Part struct {
	target.File
	Path string
	Data []byte
	Err  error
	// HasSource says that another tool generates the file from a source beside it.
	HasSource bool
	Origin    Origin

	// Doc and Content were read from the bytes ReadFrom, in Scope. Every clause of Content has a label.
	Doc      target.Document
	Content  *bsystem.Component
	ReadFrom []byte
	Scope    bsystem.Scope
	// Spellings are those of Doc, which every level below asks for.
	Spellings map[string]string
}

// Origin is how a file was found when its level was opened.
type Origin struct {
	// Data is nil for a file that this plan generates.
	Data []byte
	// Untraced marks a file that no trace knows, and IsGenerated one that holds nothing of the user's.
	Untraced, IsGenerated bool
	Save
}

// Doubt says why it cannot be told which version a file was saved from.
type Doubt uint8

// The doubts.
const (
	// Unrecorded is a file that has no history on this machine.
	Unrecorded Doubt = iota + 1
	// Foreign is a file that descends from none of the versions in its history.
	Foreign
)

// Save is what a file's content may lack, until that is dealt with.
type Save struct {
	// Seen is the version that a stale save was made from, and Replaced the one that it went over.
	Seen, Replaced []byte
	// SeenLater has other versions that it may have been made from, with changes that were taken back in between.
	SeenLater [][]byte
	// IsCertain says that a stamp proves that.
	IsCertain bool
	// Unrepaired has the names that its repair has to leave as they were saved.
	Unrepaired []string
	// BeforeTrace is what the file held before its level's trace came from elsewhere.
	// WithTrace is the version that git brought with that trace, if it was saved over since. Only that one can be late.
	BeforeTrace, WithTrace []byte
	Doubt                  Doubt
}

// Base returns the nth of the versions that the save may have been made from, or else the first.
func (s Save) Base(n int) []byte {
	if n == 0 || n > len(s.SeenLater) {
		return s.Seen
	}
	return s.SeenLater[n-1]
}

// Repaired returns what a save may still lack once it has the changes since Seen. Git can put back another version with the same stamp.
func (s Save) Repaired() Save {
	rest := Save{BeforeTrace: s.BeforeTrace}
	if len(s.SeenLater) > 0 {
		rest.Seen, rest.SeenLater, rest.Replaced = s.SeenLater[0], s.SeenLater[1:], s.Replaced
	}
	return rest
}

// MayLackChanges reports whether there is an earlier version to compare the file with.
func (s Save) MayLackChanges() bool { return s.Seen != nil || s.BeforeTrace != nil }

// IsNew reports whether this plan generates the file.
func (pt *Part) IsNew() bool { return pt.Origin.Data == nil }

// IsRead reports whether Doc stands for the file's present bytes.
func (pt *Part) IsRead() bool { return pt.Doc != nil && SameContent(pt.ReadFrom, pt.Data) }

// IsForeign reports whether another tool owns the file. A level may lack the part.
func (pt *Part) IsForeign() bool { return pt != nil && (pt.Content.Generated || pt.HasSource) }

// ContentOrNil returns the component of a part that a level may lack.
func (pt *Part) ContentOrNil() *bsystem.Component {
	if pt == nil {
		return nil
	}
	return pt.Content
}
