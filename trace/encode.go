package trace

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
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

// Encode writes the level as lines of tab-separated columns.
func (l *Level) Encode() []byte {
	var out []byte
	line := func(columns ...string) {
		for _, column := range columns {
			out = append(append(out, column...), '\t')
		}
		out[len(out)-1] = '\n'
	}
	line(versionWord, strconv.Itoa(Version))
	line(modelWord, escape(l.Name), escape(l.File))
	for _, side := range slices.Sorted(maps.Keys(l.Targets)) {
		target := l.Targets[side]
		out = slices.Grow(out, 128*len(target.Links))
		line(targetWord, string(side))
		for _, f := range slices.SortedFunc(slices.Values(target.Files), func(a, b File) int { return cmp.Compare(a.Part, b.Part) }) {
			line(fileWord, string(f.Part), escape(f.Name), escape(f.Revision), strconv.Itoa(f.Writes), cmp.Or(f.Generated, nothing), cmp.Or(f.Ancestors, nothing))
		}
		for _, key := range slices.SortedFunc(maps.Keys(target.Links), Key.Compare) {
			link := target.Links[key]
			inTarget := link.Target.packed
			if link.Target == link.Model {
				inTarget = sameAsModel
			}
			line(string(key.Kind), escape(key.Name), string(link.Origin), escape(link.Rule), link.standing(),
				link.Labels.packed, link.Earlier.packed, link.Model.packed, inTarget)
		}
		for _, u := range target.Unlabelled {
			line(unlabelledWord, string(u.Kind), escape(u.Label), escape(u.After), escape(u.Text))
		}
	}
	line(endWord)
	return out
}

// Compare orders keys as the file lists them.
func (k Key) Compare(other Key) int {
	if k.Kind != other.Kind {
		return cmp.Compare(k.Kind, other.Kind)
	}
	return cmp.Compare(k.Name, other.Name)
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
