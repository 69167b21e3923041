package trace

import (
	"maps"
	"slices"
	"strconv"
	"strings"
)

// inheritsWord starts the line of one inherited variable.
const inheritsWord = "inherits"

// inheritedKey is the link that has a pair for each variable of the level above.
var inheritedKey = Key{Inherited, "variables"}

// EncodeMergeable writes the level in the format that git's merge=union can merge.
// Of a File it keeps the Part and the Name: the rest tells of writes on one machine.
//
// Each line stands by itself, so the lines of two branches can be read in any order. Where
// branches changed neighbouring lines, union keeps all of both, the outdated ones included. Decode
// shows an outdated state by the second line for the same link. A deleted link has no second line,
// so each line also names the next link: one that some line passes over is missing from a branch.
// Either way the link is Disputed, which ends by itself if the sides agree.
func (l *Level) EncodeMergeable() []byte {
	out := make(lines, 0, l.size())
	out.add(versionWord, strconv.Itoa(Version))
	out.add(modelWord, escape(l.Name), escape(l.File))
	for _, side := range slices.Sorted(maps.Keys(l.Targets)) {
		target := l.Targets[side]
		for _, f := range target.sortedFiles() {
			out.add(fileWord, string(side), string(f.Part), escape(f.Name))
		}
		keys, variables := target.split()
		out.start(targetWord, string(side))
		for _, key := range keys {
			out.add(string(key.Kind) + " " + escape(key.Name))
			out.start(string(key.Kind), string(side), escape(key.Name))
			out.start(target.Links[key].columns()...)
		}
		out.add(nothing)
		for _, variable := range variables {
			out.add(inheritsWord, string(side), variable.Key+"="+escape(variable.Value))
		}
		for _, u := range target.Unlabelled {
			out.add(unlabelledWord, string(side), string(u.Kind), escape(u.Label), escape(u.After), escape(u.Text))
		}
	}
	out.add(endWord)
	return out
}

// size is about that of the level's file.
func (l *Level) size() (size int) {
	const perLink, perInheritedByte = 64, 3
	for _, target := range l.Targets {
		for key, link := range target.Links {
			size += perLink + 2*len(key.Name) + len(link.Labels.packed) + len(link.Model.packed)
		}
		size += len(target.Links[inheritedKey].Model.packed) * (perInheritedByte - 1)
	}
	return size
}

// split returns the keys in order, and takes the inherited variables out of their link, so that each can have a line.
func (t *Target) split() ([]Key, []Pair) {
	keys := slices.AppendSeq(make([]Key, 0, len(t.Links)), maps.Keys(t.Links))
	slices.SortFunc(keys, Key.Compare)
	link := t.Links[inheritedKey]
	variables := link.Model.Pairs()
	if len(variables) == 0 || link != inheritedLink(variables) {
		return keys, nil
	}
	return slices.DeleteFunc(keys, func(key Key) bool { return key == inheritedKey }), variables
}

// inheritedLink sorts the variables, and disputes one that comes with two states.
func inheritedLink(variables []Pair) Link {
	pairs := make([]Pair, 0, len(variables))
	variables = slices.Clone(variables)
	slices.SortFunc(variables, func(a, b Pair) int { return strings.Compare(a.Key, b.Key) })
	for _, v := range variables {
		if last := len(pairs) - 1; last < 0 || pairs[last].Key != v.Key {
			pairs = append(pairs, v)
		} else if pairs[last].Value != v.Value {
			pairs[last].Value = disputed
		}
	}
	state := NewState(pairs...)
	return Link{Origin: Model, Model: state, Target: state}
}
