package jsonsyntax

// Draft is a wanted value. One with no Kind keeps From as it is; the zero Draft is no value.
type Draft struct {
	// From is the value that this one continues, whose comments and layout it
	// keeps. It may stand elsewhere in the file. No two drafts may share one.
	From *Value
	// Like is a value whose layout a new array or object takes. By default it is a neighbour.
	Like *Value
	Kind Kind
	// Optional leaves out an array or an object that has lost its last member and holds no comment.
	Optional bool
	Key      string
	// Text is as in Value.
	Text  string
	Items []Draft
}

// Keep is the draft of a value that stays as it is. v may be nil.
func Keep(v *Value) Draft {
	if v == nil {
		return Draft{}
	}
	return Draft{From: v, Key: v.Key}
}

// Literal is the draft of a value that is not a container. It keeps the
// spelling of old, which may be nil, if that has the same value.
func Literal(old *Value, kind Kind, text string) Draft {
	if old != nil && old.Kind == kind && old.Text == text {
		return Keep(old)
	}
	return Draft{From: old, Kind: kind, Text: text}
}

func (d *Draft) exists() bool { return d.Kind != 0 || d.From != nil }

// Change says what becomes of one key of an object.
type Change struct {
	Key string
	// Old is the member that is replaced, nil for a new one. Its key may differ.
	// No two changes may share one.
	Old *Value
	// New is zero to remove the member.
	New Draft
}

// Merge is the draft of the object old, which may be nil, after changes. The
// members that they do not mention stay. A new member follows that of the change before it.
func Merge(old *Value, changes []Change) Draft {
	var members []Value
	if old != nil {
		members = old.Items
	}
	// Each old member has the drafts that stand in its place; the last place is the end.
	places := make([][]Draft, len(members)+1)
	for i := range members {
		places[i] = []Draft{Keep(&members[i])}
	}
	var waiting []Draft
	anchor := -1
	for _, change := range changes {
		if change.Old != nil {
			anchor = int(change.Old.index)
			places[anchor], waiting = waiting, nil
		}
		if change.New.Key = change.Key; !change.New.exists() {
			continue
		}
		if anchor < 0 {
			waiting = append(waiting, change.New)
		} else {
			places[anchor] = append(places[anchor], change.New)
		}
	}
	places[len(members)] = waiting
	merged := Draft{From: old, Kind: Object}
	for _, drafts := range places {
		merged.Items = append(merged.Items, drafts...)
	}
	return merged
}

// Align is the draft of an optional array that holds want, where old, which
// may be nil, holds have. Equal members stay. One that takes the place of a
// removed member continues it, as after a rename.
func Align[T comparable](old *Value, have, want []T, draft func(old *Value, member T) Draft) Draft {
	unused := make(map[T][]int, len(have))
	for i, member := range have {
		unused[member] = append(unused[member], i)
	}
	list := Draft{From: old, Kind: Array, Optional: true, Items: make([]Draft, len(want))}
	taken := make([]bool, len(have))
	for i, member := range want {
		if indexes := unused[member]; len(indexes) > 0 {
			list.Items[i], taken[indexes[0]], unused[member] = Keep(&old.Items[indexes[0]]), true, indexes[1:]
		}
	}
	next := 0
	for i, member := range want {
		switch from := list.Items[i].From; {
		case from != nil:
			next = int(from.index) + 1
		case next < len(have) && !taken[next]:
			list.Items[i], taken[next] = draft(&old.Items[next], member), true
			next++
		default:
			list.Items[i] = draft(nil, member)
		}
	}
	return list
}
