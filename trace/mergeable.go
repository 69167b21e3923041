package trace

import (
	"maps"
	"slices"
	"strconv"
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
	var out lines
	out.add(versionWord, strconv.Itoa(Version))
	out.add(modelWord, escape(l.Name), escape(l.File))
	for _, side := range slices.Sorted(maps.Keys(l.Targets)) {
		target := l.Targets[side]
		out = slices.Grow(out, 160*len(target.Links))
		for _, f := range target.sortedFiles() {
			out.add(fileWord, string(side), string(f.Part), escape(f.Name))
		}
		plain, variables := target.split()
		keys := slices.SortedFunc(maps.Keys(plain), Key.Compare)
		next := func(i int) string {
			if i == len(keys) {
				return nothing
			}
			return string(keys[i].Kind) + " " + escape(keys[i].Name)
		}
		out.add(targetWord, string(side), next(0))
		for i, key := range keys {
			out.add(slices.Concat([]string{string(key.Kind), string(side), escape(key.Name)}, plain[key].columns(), []string{next(i + 1)})...)
		}
		for _, variable := range variables {
			out.add(inheritsWord, string(side), NewState(variable).packed)
		}
		for _, u := range target.Unlabelled {
			out.add(unlabelledWord, string(side), string(u.Kind), escape(u.Label), escape(u.After), escape(u.Text))
		}
	}
	out.add(endWord)
	return out
}

// split takes the inherited variables out of their link, so that each can have a line.
func (t *Target) split() (map[Key]Link, []Pair) {
	link := t.Links[inheritedKey]
	variables := link.Model.Pairs()
	if len(variables) == 0 || link != inheritedLink(variables) {
		return t.Links, nil
	}
	rest := maps.Clone(t.Links)
	delete(rest, inheritedKey)
	return rest, variables
}

// inheritedLink sorts the variables, and disputes one that comes with two states.
func inheritedLink(variables []Pair) Link {
	states := map[string]string{}
	for _, v := range variables {
		if state, twice := states[v.Key]; twice && state != v.Value {
			v.Value = disputed
		}
		states[v.Key] = v.Value
	}
	pairs := make([]Pair, 0, len(states))
	for _, name := range slices.Sorted(maps.Keys(states)) {
		pairs = append(pairs, Pair{name, states[name]})
	}
	state := NewState(pairs...)
	return Link{Origin: Model, Model: state, Target: state}
}
