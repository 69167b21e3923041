package backward_test

import (
	"strings"
	"testing"

	"kaossync/internal/testkit/projecttest"
)

func TestRuleTwoOnAdoption(t *testing.T) {
	const open = "variable open | invariant o open ⊆ Room | action o open ≔ ∅"
	const built = open + " | variable guest | invariant g guest ∈ open ⇸ ℕ | action g guest ≔ ∅"
	for name, c := range map[string]struct {
		context, machine, refinement string
		isCurrent                    bool
	}{
		"built on":                 {machine: built, isCurrent: true},
		"named after the concept":  {machine: "variable rooms | invariant r rooms ⊆ Room", isCurrent: true},
		"with a subset of its own": {machine: open + " | variable lit | invariant l lit ⊆ open", isCurrent: true},
		"merely a subset":          {machine: open},
		"with a sibling":           {machine: built + " | variable lit | invariant l lit ⊆ Room"},
		"with a sibling below":     {machine: built, refinement: "variable open | variable guest | variable lit | invariant l lit ∈ ℙ(Room)"},
		"a constant over them all": {context: "constant floor | axiom f floor ∈ Room → ℕ", machine: built},
		"a variable over them all": {machine: built + " | variable heat | invariant h heat ∈ Room → ℕ"},
	} {
		t.Run(name, func(t *testing.T) {
			files := projecttest.Files{"rooms.buc": projecttest.Context("set Room | " + c.context), "hotel.bum": projecttest.Machine("sees rooms | " + c.machine)}
			if c.refinement != "" {
				files["floors.bum"] = projecttest.Machine("refines hotel | sees rooms | " + c.refinement)
			}
			w := projecttest.New(t, "rodin", files)
			w.Adopt()
			isCurrent := func() bool { return strings.Contains(w.Text("model/hotel.json"), "variableName") }
			if isCurrent() != c.isCurrent {
				t.Errorf("the model is\n%s", w.Text("model/hotel.json"))
			}
			// A further subset does not take the place that adoption left free.
			w.Save("rodin/hotel.bum", projecttest.Add(w.Text("rodin/hotel.bum"), "variable late", "invariant t late ⊆ Room"))
			if w.Sync(); isCurrent() != c.isCurrent {
				t.Errorf("after a sync the model is\n%s", w.Text("model/hotel.json"))
			}
		})
	}
}
