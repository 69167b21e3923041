package recall

import (
	"bytes"
	"maps"
	"path"
	"slices"
	"strings"
	"unicode"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/history"
	"kaossync/internal/plan/target"
	"kaossync/internal/syntax/jsonsyntax"
	"kaossync/trace"
)

// An item is the smallest part of a file that an edit adds, changes or deletes.
type item struct {
	value string
	// formula is the value as a tree, if it is one.
	formula *formula.Node
	// element is what the user calls the thing that it is part of.
	element string
	// text, if it is set, has words that any file with this value has too.
	text string
	// outline is set for an event: its formulas, whatever their numbers. Two people may well think of one name, but hardly of that too.
	outline string
	// isOwn says that only this file has it, and isCommon that two people may well come up with it independently.
	isOwn, isCommon bool
	// isPlace says that the value is the path of the place before it in a list whose order matters.
	isPlace bool
}

// mayBeIn is false only if a file lacks one of the item's words. That spares parsing most old versions.
func (it item) mayBeIn(data []byte) bool {
	words := strings.FieldsFunc(it.text, func(r rune) bool { return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	isUTF16 := bytes.IndexByte(data, 0) >= 0
	return isUTF16 || !slices.ContainsFunc(words, func(word string) bool { return !bytes.Contains(data, []byte(word)) })
}

// saysMoreThan is false of an item that a user may well reach from an earlier one by themselves, as by deleting a member of a list.
func (it item) saysMoreThan(earlier item) bool {
	hasOnlyShrunk := it.formula != nil && len(it.value) < len(earlier.value) && it.mayBeIn([]byte(earlier.text))
	return it.value != "" && !it.isCommon && !hasOnlyShrunk
}

// items has those of one version of a file, by a path that says where each is. Layout plays no part.
type items map[string]item

// present is the value of an item that has no other.
const present = "present"

// itemsOf returns nil for a file that cannot be read.
func itemsOf(side trace.Side, name string, data []byte) items {
	if data == nil {
		return nil
	}
	found := items{}
	if side == trace.Model || side == history.Goals {
		file := jsonsyntax.Parse(name, data)
		if file.Root == nil {
			return nil
		}
		found.addJSON(file.Root, "", item{element: strings.TrimSuffix(name, path.Ext(name)), isOwn: side == history.Goals})
		for _, comment := range file.Comments {
			found.addRemark(comment)
		}
		return found
	}
	doc, err := target.Of(side).Open(name, data, bsystem.Scope{})
	if err != nil {
		return nil
	}
	if found.addComponent(withBodiesRead(doc)); side == trace.Rodin {
		found.addPluginData(parseXML(name, data))
	} else {
		found.addRestOfB(name, data, doc.Component().Comment)
		// Atelier B proves from all the conjuncts of a clause at once, but the order of guards goes to Rodin.
		maps.DeleteFunc(found, func(at string, it item) bool { return it.isPlace && !strings.HasPrefix(at, "event ") })
	}
	return found
}

func (all items) addJSON(v *jsonsyntax.Value, at string, outer item) {
	switch v.Kind {
	case jsonsyntax.Object:
		for i := range v.Items {
			member, inner := &v.Items[i], outer
			inner.isOwn = inner.isOwn || strings.HasPrefix(member.Key, "x-") || at == "" && (member.Key == "rodin" || member.Key == "typeConstants")
			// A concept's entry also holds its variable, and the comments of the names that it lists.
			if member.Key == "variableName" {
				inner.element = member.Text
			} else if v.Key == "comments" {
				inner.element = member.Key
			}
			all.addJSON(member, at+"/"+member.Key, inner)
		}
	case jsonsyntax.Array:
		previous := listStart
		for i := range v.Items {
			entry, inner := &v.Items[i], outer
			if name := entry.Member("name"); entry.Kind == jsonsyntax.Object && name != nil {
				inner.element = name.Text
				if all.addJSON(entry, at+"/"+name.Text, inner); outer.isOwn {
					previous = all.addPlace(at+"/"+name.Text, previous, name.Text)
				}
			} else {
				if inner.value = present; entry.Kind == jsonsyntax.String {
					inner.text = entry.Text
				}
				if inner.text != "" && !inner.isOwn && v.Key != "body" && v.Key != "head" {
					inner.element = entry.Text
				}
				all[at+"/"+spell(entry)] = inner
			}
		}
	default:
		outer.value, outer.text, outer.isCommon = "="+v.Text, v.Text, v.Kind != jsonsyntax.String
		all[at] = outer
	}
}

// listStart comes before the first place of each list.
const listStart = "start"

// addPlace notes where something stands, as the steps of a MILESTONE and the hypotheses of a proof depend on that.
func (all items) addPlace(of, previous, element string) (at string) {
	at = of + " place"
	all.add(at, previous, item{element: element, isOwn: true, isCommon: true, isPlace: true})
	return at
}

func (all items) hasPlace(at string) bool { return at == listStart || all[at].isPlace }

func spell(v *jsonsyntax.Value) string {
	parts := []string{v.Key, v.Text}
	for i := range v.Items {
		parts = append(parts, spell(&v.Items[i]))
	}
	return "(" + strings.Join(parts, " ") + ")"
}

func (all items) add(at, value string, it item) {
	if it.value = value; value != "" {
		all[at] = it
	}
}

func (all items) has(element string) bool {
	for _, it := range all {
		if it.element == element {
			return true
		}
	}
	return false
}

// changedSince lists the paths of the items that are not as in an earlier version, in order.
func (all items) changedSince(earlier items) (paths []string) {
	for at, it := range all {
		// What has come or gone beside it has not moved it.
		if earlier[at].value != it.value && (!it.isPlace || all.hasPlace(earlier[at].value) && earlier.hasPlace(it.value)) {
			paths = append(paths, at)
		}
	}
	for at, it := range earlier {
		if all[at].value == "" && !it.isPlace {
			paths = append(paths, at)
		}
	}
	slices.Sort(paths)
	return paths
}

func (all items) elements() map[string]bool {
	elements := map[string]bool{}
	for _, it := range all {
		elements[it.element] = true
	}
	return elements
}
