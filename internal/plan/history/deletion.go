package history

import (
	"slices"

	"kaossync/trace"
)

// Deletion is a sync or a save that deleted elements, or formulas of theirs. Its versions let it be taken back with the user's own text.
type Deletion struct {
	Elements []Element `json:"elements"`
	// Files has each file that the sync wrote. The trace's are under the side "".
	Files map[Key]Rewrite `json:"files"`
	// Age counts the syncs that have written since.
	Age int `json:"age"`
}

// Element is an entity on the side that it was deleted from.
type Element struct {
	Side  trace.Side `json:"side"`
	Level string     `json:"level"`
	Kind  trace.Kind `json:"kind"`
	Name  string     `json:"name"`
}

// Rewrite has the digests of a file's versions around one write.
type Rewrite struct {
	Before string `json:"before"`
	After  string `json:"after,omitempty"`
}

// Aged returns the deletions after one more sync that wrote, less those that are older than that many.
func Aged(deletions []Deletion, limit int) []Deletion {
	deletions = slices.Clone(deletions)
	for i := range deletions {
		deletions[i].Age++
	}
	return slices.DeleteFunc(deletions, func(d Deletion) bool { return d.Age > limit })
}

// LastDeletionOf returns the index of the newest deletion of an element, or -1.
func (x Index) LastDeletionOf(e Element) int {
	for i, d := range slices.Backward(x.Deletions) {
		if slices.Contains(d.Elements, e) {
			return i
		}
	}
	return -1
}

// BeforeDeletionsOf returns the digests of a file's versions from before each deletion of an element, newest first.
func (x Index) BeforeDeletionsOf(e Element, file string) (digests []string) {
	for _, d := range slices.Backward(x.Deletions) {
		if rewrite, wasWritten := d.Files[KeyOf(e.Side, file)]; wasWritten && slices.Contains(d.Elements, e) {
			digests = append(digests, rewrite.Before)
		}
	}
	return digests
}
