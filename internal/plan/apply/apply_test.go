package apply_test

import (
	"path"
	"strings"
	"testing"

	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/merge"
	p "kaossync/internal/testkit/plantest"
	"kaossync/trace"
)

func textIn(w draft.Workspace, file string) string {
	folder := w.Models.Folder
	if s, isTarget := w.Side(trace.Side(path.Dir(file))); isTarget {
		folder = s.Folder
	}
	return string(folder.Files[path.Base(file)].Data)
}

func TestEditsGiveTheseBytes(t *testing.T) {
	implied := p.Append(p.TopContext, `<@constant name="a" @identifier="near"/><@constant name="b" @identifier="far"/>
		<@axiom name="c" @label="split" @predicate="partition(Van, near, far)"/><@axiom name="d" @label="some" @predicate="near ≠ far"/>`)
	for name, c := range map[string]struct {
		synced []p.Edit
		edit   p.Edit
		// want is the one difference that the edit makes to another file.
		want p.Edit
	}{
		"under the user's label": {
			[]p.Edit{{File: p.TopContext, Old: `"most.type"`, New: `"axm7"`}}, p.Edit{File: p.Top, Old: "1..10", New: "1..20"}, p.Edit{File: p.TopContext, Old: "‥10", New: "‥20"},
		},
		"a first value below":     {nil, p.Edit{File: p.Top, Old: `"initial": "0"`, New: `"initial": "5"`}, p.Edit{File: p.LowText, Old: "load := 0", New: "load := 5"}},
		"into the model's layout": {nil, p.Edit{File: p.TopText, Old: "blue}", New: "blue, tan}"}, p.Edit{File: p.Top, Old: `"blue"`, New: `"blue", "tan"`}},
		"no typing beside an implied one": {
			[]p.Edit{implied}, p.Edit{File: p.Top, Old: "near ≠ far", New: "near ⊂ far"}, p.Edit{File: p.TopContext, Old: "near ≠ far", New: "near ⊂ far"},
		},
	} {
		f := p.Synced(t, c.synced...)
		f.Sync()
		in := f.Edit(c.edit).Matched()
		merged, before := merge.Entities(in), f.Text(c.want.File)
		w := merged.Workspace
		if s, isTarget := w.Side(trace.Side(path.Dir(c.want.File))); isTarget {
			w = w.WithSide(apply.ToTarget(w, s, apply.TargetEdits{Entities: merged.Edits}).Side)
		} else {
			s, _ = w.Side(trace.Side(path.Dir(c.edit.File)))
			edited, _ := apply.ToModel(w, s, merged.Edits, nil)
			w = edited.Workspace
		}
		if textIn(merged.Workspace, c.want.File) != before {
			t.Errorf("%s: the input has changed", name)
		}
		if got := textIn(w, c.want.File); got != f.Edit(c.want).Text(c.want.File) {
			t.Errorf("%s: got\n%s", name, got)
		}
	}
}

func TestTheModelNamesWhatItCannotTake(t *testing.T) {
	f := p.Synced(t, p.Append(p.LowContext, `<@constant name="a" @identifier="n"/><@axiom name="b" @label="axm1" @predicate="n ∈ 1‥3 ∧ n = 5"/>`), p.Edit{File: p.TopContext, Old: "‥10", New: "‥30"})
	merged := merge.Entities(f.Matched())
	s, _ := merged.Workspace.Side(trace.Rodin)
	edited, refused := apply.ToModel(merged.Workspace, s, merged.Edits, nil)
	for id := range refused {
		if id.Key.Name != "n" || len(edited.Changes) > 0 {
			t.Errorf("%v is refused, and the changes are %v", id, edited.Changes)
		}
	}
	if len(refused) != 1 {
		t.Errorf("the refusals are %v", refused)
	}
}

func TestRenameEverywhere(t *testing.T) {
	for to, fault := range map[string]string{"peak": "", "spare": "already declares spare", "card": "card", "NAT": "keyword"} {
		w := p.Synced(t, p.Append(p.LowMachine, p.Guarded("go", "most  ≠ 3"))).Read()
		edited, err := apply.RenameEverywhere(w, draft.Renaming{Level: "top", From: "most", To: to})
		if fault != "" && (err == nil || !strings.Contains(err.Error(), fault)) {
			t.Errorf("to %s: got %v, want %s", to, err, fault)
		}
		if fault == "" && (err != nil || !strings.Contains(textIn(edited.Workspace, p.LowMachine), "peak  ≠ 3") || !strings.Contains(textIn(edited.Workspace, p.TopContext), `"most.type"`)) {
			t.Errorf("to %s: %v\n%s", to, err, textIn(edited.Workspace, p.LowMachine))
		}
	}
}

func TestAStaleSaveKeepsItsWordingIfTheChangeThatItMissedIsTakenBack(t *testing.T) {
	f := p.Synced(t, p.Edit{File: p.TopContext, Old: "most ∈ 1‥10", New: "most∈1‥10"})
	f.Sync()
	inEditor := f.Text(p.TopContext)
	f.Edit(p.Edit{File: p.Top, Old: "1..10", New: "1..20"}).Sync()
	f.Edit(p.Edit{File: p.Top, Old: `"version"`, New: `/* seen */ "version"`}).Sync()
	f.Edit(p.Edit{File: p.Top, Old: "1..20", New: "1..10"}, p.Edit{File: p.TopContext, New: inEditor}, p.Append(p.TopContext, `<@carrierSet name="a" @identifier="Bus"/>`))
	if plan := f.Sync(); len(plan.Conflicts) > 0 || !strings.Contains(f.Text(p.TopContext), "most∈1‥10") {
		t.Errorf("%v\n%s", plan.Conflicts, f.Text(p.TopContext))
	}
}
