package statement_test

import (
	"maps"
	"strings"
	"testing"

	"kaossync/internal/testkit/projecttest"
)

func tidied(t *testing.T, w *projecttest.Workspace) (notices string) {
	t.Helper()
	rodin, text := w.Folder("rodin"), w.Folder("bsystem")
	for _, d := range w.Tidy().Diagnostics {
		notices += d.Message
	}
	if !maps.Equal(rodin, w.Folder("rodin")) || !maps.Equal(text, w.Folder("bsystem")) {
		t.Error("a target changed")
	}
	w.WantQuiet()
	w.WantSameMeaning()
	return notices
}

func TestTidyLosesNothingThatAModellerWrote(t *testing.T) {
	const kept = `{"name": "a", "formula": "finite(B)", "x-owner": "safety"}, {"name": "h", "head": ["finite(C)"]}`
	w := projecttest.New(t, "model", projecttest.Files{"shop.json": `{"version": 1, "name": "shop",
		"concepts": [{"name": "A"}, {"name": "B"}, {"name": "C"}], "individuals": [{"name": "x", "concept": "A"}],
		"predicates": [` + kept + `,
			// Asked for by the owner.
			{"name": "one", "comment": "Only x.", "formula": "A = {x}"}]}`})
	settle(t, w)
	tidied(t, w)
	for _, want := range []string{kept, `"members": ["x"]`, `"one": "Only x."`, "// Asked for by the owner."} {
		if !strings.Contains(w.Text(modelFile), want) {
			t.Errorf("the model lacks %s:\n%s", want, w.Text(modelFile))
		}
	}
}

func TestTidyLeavesOutALevelWhoseTargetsWouldDisagree(t *testing.T) {
	// In Rodin the type of f only follows from f ⊂ g. B text states it, and so would not take the theorem for it.
	w := adopted(t, "constant f | constant g | axiom g g∈ℕ↔ℕ | axiom d f⊂g | theorem t f≠∅")
	w.Replace(modelFile, "f≠∅", "f∈ℕ⇸ℕ")
	w.Save("model/other.json", `{"version": 1, "name": "other", "concepts": [{"name": "S"}], "predicates": [{"name": "p", "formula": "finite(S)"}]}`)
	settle(t, w)
	before := w.Text(modelFile)
	if notices := tidied(t, w); !strings.Contains(notices, "shop is not tidied") || w.Text(modelFile) != before {
		t.Errorf("it says %q, and the model is\n%s", notices, w.Text(modelFile))
	}
	if other := w.Text("model/other.json"); !strings.Contains(other, `"finite": true`) {
		t.Errorf("the other model is\n%s", other)
	}
}
