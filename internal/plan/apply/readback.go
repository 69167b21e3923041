package apply

import (
	"cmp"
	"slices"
	"strings"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/merge"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// Confirm takes what a target reads back, for the fields just written, as their agreed state.
// It also returns the entities that do not mean there what they do in the model.
func Confirm(s draft.Side, written map[string][]*merge.Edit) (draft.Side, map[draft.SideID]string) {
	confirmed, unwritten := s.Copy(), map[draft.SideID]string{}
	for _, level := range s.Open() {
		links := map[trace.Key]trace.Link{}
		for _, e := range written[level.Name()] {
			if e.InModel == nil {
				continue
			}
			link, isSame := readBack(level, e)
			if link != level.Link(e.Key) {
				links[draft.LinkKey(e.Key)] = link
			}
			if !isSame {
				unwritten[e.SideID()] = "it would not mean the same there" + obstacle(level, e)
			}
		}
		confirmed.Put(level.Recording(links))
	}
	return confirmed, unwritten
}

func readBack(level *draft.Level, e *merge.Edit) (link trace.Link, isSame bool) {
	link = level.Link(e.Key)
	found := cmp.Or(level.Reading.Link(e.Key), &backward.Link{}).Entity
	if found == nil || level.Reading.States[found] == link.Target {
		return link, found != nil
	}
	read, agreed := found.Values(), meaning.ValuesOf(link.Target)
	isSame = true
	for f := range meaning.FieldCount {
		if (!e.ToTarget.Has(f) && f < meaning.FieldFormerName) || read[f] == agreed[f] {
			continue
		}
		// B text has other words for some formulas, whose meaning the printer vouches for.
		isReworded := level.Side() == trace.BSystem && e.InModel.Node(f) != nil && found.Node(f) != nil
		isSame, agreed[f] = isSame && (isReworded || level.Same(f, e.InModel, found)), read[f]
	}
	link.Target = agreed.State()
	return link, isSame
}

// obstacle names the formula that keeps an entity from reading back as it was written.
func obstacle(level *draft.Level, e *merge.Edit) string {
	if now := level.Reading.Link(e.Key); now != nil && e.Link != nil {
		for _, c := range now.Carriers {
			isOurs := strings.HasPrefix(c.Label, e.Key.Name+".") || slices.ContainsFunc(e.Link.Carriers, func(was backward.Carrier) bool { return was.Label == c.Label })
			if !isOurs {
				return ", since " + c.Label + " says more of it; change or delete " + c.Label + " too"
			}
		}
	}
	if pending := level.Reading.Pending; len(pending) > 0 {
		return " (" + pending[0].Element + ": " + pending[0].Reason + "); mend " + pending[0].Element + " first"
	}
	return "; make the edit in " + level.Target.Title() + " instead"
}
