package patch

import (
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
)

// inWordsOfFile returns an entity of the model with the file's wording of the fields that are to keep it.
func (ed *editor) inWordsOfFile(want *meaning.Entity, link *backward.Link) *meaning.Entity {
	kept := ed.Reworded[want.Key()]
	if kept == 0 || link == nil || link.Entity == nil {
		return want
	}
	want = want.Normal()
	for f := range meaning.FieldFormerName {
		if kept.Has(f) && want.Node(f) != nil && link.Entity.Node(f) != nil {
			want = want.With(f, link.Entity)
		}
	}
	return want
}
