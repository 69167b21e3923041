package trace

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// The first column of each kind of line, other than a link's.
const (
	versionWord    = "kaossync-trace"
	modelWord      = "model"
	targetWord     = "target"
	fileWord       = "file"
	unlabelledWord = "unlabelled"
	endWord        = "end"
)

// Words that stand in a column.
const (
	nothing     = "-"
	sameAsModel = "="
	derived     = "derived"
	disputed    = "disputed"
)

// firstVersion is the format that Encode writes.
const firstVersion = 1

// lines are rows of tab-separated columns.
type lines []byte

// start writes columns of a row that add will end.
func (l *lines) start(columns ...string) {
	for _, column := range columns {
		*l = append(append(*l, column...), '\t')
	}
}

func (l *lines) add(columns ...string) {
	l.start(columns...)
	(*l)[len(*l)-1] = '\n'
}

// Encode writes the level in the first format, which has every field of a File, and which git cannot merge.
func (l *Level) Encode() []byte {
	var out lines
	out.add(versionWord, strconv.Itoa(firstVersion))
	out.add(modelWord, escape(l.Name), escape(l.File))
	for _, side := range slices.Sorted(maps.Keys(l.Targets)) {
		target := l.Targets[side]
		out = slices.Grow(out, 128*len(target.Links))
		out.add(targetWord, string(side))
		for _, f := range target.sortedFiles() {
			out.add(fileWord, string(f.Part), escape(f.Name), escape(f.Revision), strconv.Itoa(f.Writes), cmp.Or(f.Generated, nothing), cmp.Or(f.Ancestors, nothing))
		}
		for _, key := range slices.SortedFunc(maps.Keys(target.Links), Key.Compare) {
			out.add(append([]string{string(key.Kind), escape(key.Name)}, target.Links[key].columns()...)...)
		}
		for _, u := range target.Unlabelled {
			out.add(unlabelledWord, string(u.Kind), escape(u.Label), escape(u.After), escape(u.Text))
		}
	}
	out.add(endWord)
	return out
}

func (t *Target) sortedFiles() []File {
	return slices.SortedFunc(slices.Values(t.Files), func(a, b File) int { return cmp.Compare(a.Part, b.Part) })
}

// columns are the same in both formats.
func (l Link) columns() []string {
	inTarget := l.Target.packed
	if l.Target == l.Model {
		inTarget = sameAsModel
	}
	return []string{string(l.Origin), escape(l.Rule), l.standing(), l.Labels.packed, l.Earlier.packed, l.Model.packed, inTarget}
}

// Compare orders keys as the file lists them.
func (k Key) Compare(other Key) int {
	if k.Kind != other.Kind {
		return cmp.Compare(k.Kind, other.Kind)
	}
	return strings.Compare(k.Name, other.Name)
}

func (l Link) standing() string {
	switch {
	case l.Disputed:
		return disputed
	case l.Derived:
		return derived
	default:
		return nothing
	}
}
