package index

import (
	"strings"

	"kaossync/internal/syntax/bnames"
	"kaossync/internal/syntax/jsonsyntax"
)

// Entry is one line of a file's outline.
type Entry struct {
	Name string
	Role Role
	// Detail is the key that the entry is listed under.
	Detail string
	// Whole includes Head, which is its name.
	Whole, Head Span
	Children    []Entry
}

// Outline lists what a file declares, in the order of its text.
func (x *Index) Outline(f *File) (entries []Entry) {
	if f.read().Format == BText {
		return f.outlineOfBText()
	}
	for _, member := range f.sketch.Items {
		if len(member.Items) > 0 && member.Key != nil {
			entries = append(entries, x.entriesIn(f, member, f.schemaAt(member), member.Key.Text)...)
		}
	}
	return entries
}

// entriesIn gives an entry for each declaration in a value. An object's name has its others as children.
func (x *Index) entriesIn(f *File, value *jsonsyntax.Sketch, s *schema, key string) (entries []Entry) {
	if w, ok := wholeWord(value, s.Holds); ok && w.declares {
		return []Entry{{Name: w.name, Role: x.roleOf(f, w), Detail: key, Whole: w.Span, Head: w.Span}}
	}
	var head []Entry
	for _, item := range value.Items {
		switch {
		case item.Key == nil:
			entries = append(entries, x.entriesIn(f, item, s.of(item), key)...)
		case item.Key.Text == "name":
			head = x.entriesIn(f, item, s.of(item), key)
		default:
			entries = append(entries, x.entriesIn(f, item, s.of(item), item.Key.Text)...)
		}
	}
	if len(head) != 1 {
		return entries
	}
	head[0].Whole, head[0].Children = Span{value.Start, value.End}, entries
	return head
}

func (x *Index) roleOf(f *File, w word) Role {
	if level := x.LevelOf(f); level != nil && w.kind == Name {
		if e, _ := level.Lookup(w.name); e != nil {
			return roleOfSort[e.Sort]
		}
	}
	return map[Kind]Role{Name: IsConstant, Label: IsPredicate, Level: IsModel, Event: IsEvent}[w.kind]
}

func (f *File) outlineOfBText() (entries []Entry) {
	if f.component == nil {
		return nil
	}
	for _, part := range f.component.Parts {
		if entry, ok := f.entryOf(part); ok {
			entries = append(entries, entry)
		}
	}
	return entries
}

// entryOf gives a part the text from its name or label to its last identifier.
func (f *File) entryOf(part bnames.Part) (Entry, bool) {
	entry := Entry{Name: part.Declares.Text, Role: roleOfSection(part.Section), Head: spanOf(part.Declares)}
	if entry.Name == "" {
		if part.Label == "" || len(part.Uses) == 0 {
			return entry, false
		}
		start := strings.LastIndex(f.Text[:min(part.Uses[0].Offset, len(f.Text))], part.Label)
		entry = Entry{Name: part.Label, Role: IsPredicate, Head: Span{start, start + len(part.Label)}}
	}
	entry.Whole = entry.Head
	for _, use := range part.Uses {
		entry.Whole.End = min(max(entry.Whole.End, spanOf(use).End), len(f.Text))
	}
	return entry, entry.Head.Start >= 0 && entry.Head.End <= len(f.Text)
}
