package domainjson

import (
	"cmp"

	"kaossync/internal/syntax/jsonsyntax"
)

// remindOfSetAside warns of each entry that an import could not mend. It is no part of the model until the user moves it back.
func (d *Document) remindOfSetAside() {
	text := func(v *jsonsyntax.Value, key string) string {
		if v == nil || v.Member(key) == nil {
			return ""
		}
		return v.Member(key).Text
	}
	entries := itemsOf(d.syntax.Root.Member("x-set-aside"))
	for i := range entries {
		entry := &entries[i]
		what := cmp.Or(text(entry.Member("entry"), "name"), "an element")
		if keys := text(entry, "keys"); keys != "" {
			what = keys + " of " + what
		}
		d.syntax.Warn(entry, "set-aside", "the import set aside "+what+", which is not synced: "+text(entry, "reason"),
			"mend it and move it back to \""+text(entry, "list")+"\", or delete it here")
	}
}
