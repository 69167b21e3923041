package textfile

import (
	"cmp"
	"slices"
	"strings"
)

// Edit replaces the bytes from Start up to End by Text.
type Edit struct {
	Start, End int
	Text       string
}

// Splice applies edits, which it sorts and which must not overlap, to the part
// of text between start and end. Insertions at one offset keep their order.
func Splice(text string, start, end int, edits []Edit) string {
	slices.SortStableFunc(edits, func(a, b Edit) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End))
	})
	size := end - start
	for _, edit := range edits {
		size += len(edit.Text)
	}
	var out strings.Builder
	out.Grow(size)
	for _, edit := range edits {
		out.WriteString(text[start:edit.Start])
		out.WriteString(edit.Text)
		start = edit.End
	}
	out.WriteString(text[start:end])
	return out.String()
}
