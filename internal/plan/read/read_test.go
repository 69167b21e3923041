package read_test

import (
	"fmt"
	"testing"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/read"
	p "kaossync/internal/testkit/plantest"
	"kaossync/trace"
)

func spell(level *draft.Level) string {
	if level.Status != draft.Open {
		return "paused"
	}
	var names, pending []string
	for _, link := range level.Reading.Links {
		if link.Entity != nil {
			names = append(names, link.Key.Name)
		}
	}
	for _, element := range level.Reading.Pending {
		pending = append(pending, element.Element)
	}
	return fmt.Sprint(names, pending)
}

func TestSide(t *testing.T) {
	axiom := func(text string) p.Edit {
		return p.Append(p.LowContext, `<@axiom name="a" @label="axm1" @predicate="`+text+`"/>`)
	}
	for name, c := range map[string]struct {
		side trace.Side
		edit p.Edit
		want string
	}{
		"a name from above":                {trace.Rodin, axiom("most ≠ 3"), "[spare axm1] []"},
		"a name from nowhere":              {trace.Rodin, axiom("least ≠ 3"), "[spare] [axm1]"},
		"a variable is not for a context":  {trace.Rodin, axiom("load ≠ 3"), "[spare] [axm1]"},
		"Rodin waits for a file above":     {trace.Rodin, p.Edit{File: p.TopContext, New: "<"}, "paused"},
		"B text goes on from the trace":    {trace.BSystem, p.Edit{File: p.TopText, New: "SYSTEM"}, "[spare] []"},
		"a conjunct of B text has a label": {trace.BSystem, p.Edit{File: p.LowText, Old: "spare : BOOL", New: "spare : BOOL & most /= 3"}, "[spare b_axm1] []"},
	} {
		s, _ := p.Synced(t, c.edit).Read().Side(c.side)
		if got := spell(s.Level("low")); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestALevelIsReadAgainOnlyIfWhatItSeesHasChanged(t *testing.T) {
	for edit, isReadAgain := range map[p.Edit]bool{{File: p.TopContext, Old: "‥10", New: "‥20"}: false, {File: p.TopContext, Old: "1‥10", New: "BOOL"}: true} {
		f := p.Synced(t)
		s, _ := f.Read().Side(trace.Rodin)
		top := s.Level("top").Copy()
		top.Parts[0].Data = []byte(f.Edit(edit).Text(p.TopContext))
		if again := read.Side(s.With(top)); (again.Level("low").Reading != s.Level("low").Reading) != isReadAgain || !again.Level("top").IsRead() {
			t.Errorf("after %v, the level below is read again: want %v", edit, isReadAgain)
		}
	}
}
