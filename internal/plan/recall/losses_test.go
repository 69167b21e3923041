package recall

import (
	"strings"
	"testing"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/history"
	"kaossync/trace"
)

func TestALossOutlastsASyncsOwnEditOfItsItem(t *testing.T) {
	const name = "top.bum"
	machine := func(guard string) []byte {
		return []byte(strings.ReplaceAll(`<@machineFile version="5"><@event name="e" @convergence="0" @extended="false" @label="go">`+
			`<@guard name="g" @label="grd1" @predicate="`+guard+`"/></@event></@machineFile>`, "@", "org.eventb.core."))
	}
	standing := func(losses []history.Loss, data []byte) int {
		folder := draft.Folder{}.Copy()
		folder.Put(name, data)
		save := Save{Past: history.File{Losses: losses}}
		s := Saves{Input: Input{Folders: map[trace.Side]draft.Folder{trace.Rodin: folder}}, Files: map[history.Key]Save{history.KeyOf(trace.Rodin, name): save}}
		return len(s.standingLosses(trace.Rodin, name, finding.Choices{}))
	}
	saved, renamed, loss := itemsOf(trace.Rodin, name, machine("most > 1")), machine("limit > 1"), history.Loss{Items: map[string]string{}}
	for _, at := range saved.changedSince(itemsOf(trace.Rodin, name, machine("most > 2"))) {
		loss.Items[at] = saved[at].value
	}
	losses := carriedOver([]history.Loss{loss}, trace.Rodin, name, renamed)
	if standing(losses, renamed) != 1 {
		t.Error("a rename by a sync ends the loss")
	}
	if standing(losses, machine("limit > 3")) != 0 {
		t.Error("the user's own edit does not end the loss")
	}
}
