package reach

import (
	"path"
	"strconv"

	"github.com/zeebo/xxh3"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/forward"
	"kaossync/internal/syntax/btoken"
	"kaossync/internal/syntax/textfile"
	"kaossync/trace"
)

// maxSought is how many new names are worth a search through every machine.
const maxSought = 64

// namesDigest stands for a model's own names, with their sorts and types, but for some.
func namesDigest(model *forward.Level, except map[string]bool) string {
	sum := xxh3.New()
	for _, e := range model.Entities {
		if typ := model.TypeOf(e.Name); typ != nil && e.Sort.IsName() && !except[e.Name] {
			_, _ = sum.WriteString(e.Name + " " + e.Sort.String() + " " + strconv.FormatBool(e.HasTypeConstant()) + " " + typ.String() + "\n") // A hash takes every write.
		}
	}
	return draft.ShortHex(sum.Sum128())
}

// hasOnlyGainedUnusedNames reports whether a model has the names of an earlier digest, and besides only ones that no event or goal can meet.
func hasOnlyGainedUnusedNames(w draft.Workspace, model *forward.Level, digest string) bool {
	agreed, gained := w.Traces.Stored(model.Name).Targets[trace.Rodin], map[string]bool{}
	if agreed == nil {
		return false
	}
	for _, e := range model.Entities {
		if _, isLinked := agreed.Links[draft.LinkKey(e.Key())]; isLinked || !e.Sort.IsName() {
			continue
		}
		if gained[e.Name] = true; len(gained) > maxSought || mayBeInEvents(w, model, e.Name) {
			return false
		}
	}
	return namesDigest(model, gained) == digest
}

// mayBeInEvents reports whether a new name of a level, or its type constant, may be in a machine or in the B text of another level.
// An event in its own B text is in its machine too, or has been given another name to make room.
func mayBeInEvents(w draft.Workspace, owner *forward.Level, name string) bool {
	if btoken.Escape(name) != name {
		// A file may spell it in more ways than one.
		return true
	}
	for _, s := range w.Sides {
		for file, f := range s.Folder.Files {
			isSearched := path.Ext(file) != target.ContextExtension
			if s.Side() == trace.BSystem && w.CarriesEvents {
				isSearched = file != s.Level(owner.Name).Last().Name
			}
			if isSearched && textfile.MayHold(f.Data, name) {
				return true
			}
		}
	}
	return false
}
