package recall

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/history"
	"kaossync/trace"
)

// model spells "a=1 b" as a model with those data values.
func model(values string) []byte {
	var entries []string
	for value := range strings.FieldsSeq(values) {
		name, bound, _ := strings.Cut(value, "=")
		entries = append(entries, fmt.Sprintf(`{"name": %q, "type": "0..%s"}`, name, bound))
	}
	return []byte(`{"dataValues": [` + strings.Join(entries, ",") + `]}`)
}

// machine spells "stamp e=1" as a machine with that stamp and those events.
func machine(events string) []byte {
	stamp, events, _ := strings.Cut(events, " ")
	xml := `<@machineFile kaossync.revision="` + stamp + `" version="5">`
	for event := range strings.FieldsSeq(events) {
		name, bound, _ := strings.Cut(event, "=")
		xml += fmt.Sprintf(`<@event name=%q @label=%[1]q><@guard name="g" @label="g" @predicate="1=%s"/></@event>`, name, bound)
	}
	return []byte(strings.ReplaceAll(xml+"</@machineFile>", "@", "org.eventb.core."))
}

func TestExamine(t *testing.T) {
	vouched := history.InGit{Staged: "new", IsStaged: true, IsVouched: true}
	for _, c := range []struct {
		name, file string
		// versions has each one's source and content.
		versions []string
		saved    string
		git      history.InGit
		// trace says where a trace has come from, if not from a sync.
		trace string
		want  string
	}{
		{name: "an edit", file: "m.json", versions: []string{"saved a"}, saved: "b", want: "saved"},
		{name: "with the unseen change", file: "m.json", versions: []string{"saved a", "written a b"}, saved: "b c", want: "saved"},
		{name: "without it", file: "m.json", versions: []string{"saved a", "written a b"}, saved: "a c", want: "saved from 0"},
		{name: "once it was seen", file: "m.json", versions: []string{"saved a", "written a b", "saved b"}, saved: "c", want: "saved"},
		{name: "with one of two", file: "m.json", versions: []string{"saved", "written a", "written a b"}, saved: "a", want: "saved from 1"},
		{name: "a later one proves an earlier", file: "m.json", versions: []string{"saved", "written a", "written a b"}, saved: "b", want: "saved"},
		{name: "a value that came back proves nothing", file: "m.json", versions: []string{"saved a=1", "written a=2 b", "written a=1 b"}, saved: "a=1 c", want: "saved from 0"},
		{name: "nor does the same deletion", file: "m.json", versions: []string{"saved a", "written b"}, saved: "c", want: "saved from 0"},
		{name: "a deletion undone", file: "m.json", versions: []string{"saved a b", "written a"}, saved: "a b c", want: "saved from 0"},
		{name: "a third value", file: "m.json", versions: []string{"saved a=1", "written a=2"}, saved: "a=3", want: "saved over [a]"},
		{name: "after a pull", file: "m.json", versions: []string{"saved a", "fetched a b"}, saved: "a c", want: "saved from 0"},
		{name: "git puts it back", file: "m.json", versions: []string{"saved a", "written a b"}, saved: "a", git: vouched, want: "put back"},
		{name: "a stash brings it back", file: "m.json", versions: []string{"saved a", "written a b"}, saved: "a", git: history.InGit{Staged: "old"}, trace: "stash", want: "put back"},
		{name: "an editor does, after a checkout", file: "m.json", versions: []string{"saved a", "written a b"}, saved: "a", git: history.InGit{Staged: "old"}, trace: "index", want: "saved from 0"},
		{name: "git brings another", file: "m.json", versions: []string{"saved a"}, saved: "b", git: vouched, want: "fetched"},
		{name: "an older stamp", file: "m.bum", versions: []string{"written 1", "written 2 e=1"}, saved: "1 f=1", want: "saved from 0, certain"},
		{name: "an unknown stamp", file: "m.bum", versions: []string{"written 1"}, saved: "7", want: "fetched in doubt"},
		{name: "a pull under the same stamp", file: "m.bum", versions: []string{"saved 1", "fetched 1 e=1"}, saved: "1 f=1", want: "saved from 0 losing [e]"},
		{name: "two edits of one guard", file: "m.bum", versions: []string{"saved 1 e=1", "fetched 2 e=2"}, saved: "1 e=3", want: "saved from 0, certain losing [e]"},
	} {
		f, spell, contents := File{Side: trace.Model, Name: c.file, Git: func() history.InGit { return c.git }}, model, map[string][]byte{}
		if c.file == "m.bum" {
			f.Side, spell = trace.Rodin, machine
		}
		for _, version := range c.versions {
			source, text, _ := strings.Cut(version, " ")
			digest := draft.ContentDigest(spell(text))
			f.Past, contents[digest] = f.Past.With(history.Version{Digest: digest, Stamp: stampOf(f.Side, spell(text)), Source: history.Source(source)}), spell(text)
		}
		f.Data, f.Past.Staged = spell(c.saved), "old"
		f.IsTraceForeign, f.IsTraceGits = c.trace != "", func() bool { return c.trace == "index" }
		save := Examine(f, func(digest string) []byte { return contents[digest] })
		got := string(save.Past.Latest().Source)
		for i, v := range f.Past.Versions {
			if save.Seen != nil && v.Digest == draft.ContentDigest(save.Seen) {
				got += fmt.Sprint(" from ", i, map[bool]string{true: ", certain"}[save.IsCertain])
			}
		}
		for _, loss := range save.Past.Losses {
			got += fmt.Sprint(" losing ", elementsOf(slices.Collect(maps.Keys(loss.Items)), itemsOf(f.Side, f.Name, contents[loss.Replaced])))
		}
		if save.Overwritten != nil {
			got += fmt.Sprint(" over ", save.Overwritten)
		}
		if got += map[bool]string{true: " in doubt"}[save.Doubt != 0]; got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestAnEventIsLostOnlyIfTheRepairIsHeldBack(t *testing.T) {
	past, contents := history.File{}, map[string][]byte{}
	for i, source := range []history.Source{history.Saved, history.Fetched} {
		data := machine([]string{"1", "2 e=1"}[i])
		past, contents[draft.ContentDigest(data)] = past.With(history.Version{Digest: draft.ContentDigest(data), Stamp: stampOf(trace.Rodin, data), Source: source}), data
	}
	folder := draft.Folder{}.Copy()
	folder.Put("m.bum", machine("1 f=1"))
	saves := ExamineAll(Input{Folders: map[trace.Side]draft.Folder{trace.Rodin: folder}, History: history.History{
		Index:   history.Index{Files: map[history.Key]history.File{history.KeyOf(trace.Rodin, "m.bum"): past}},
		Content: func(digest string) []byte { return contents[digest] },
	}})
	if conflicts := saves.SettleLosses(finding.Choices{}).Found.Conflicts; len(conflicts) > 0 {
		t.Errorf("a save that is merged gives %v", conflicts)
	}
	held := finding.Choices{Held: map[finding.ConflictID]finding.Hold{finding.HeaderID("level", "m.bum"): {Reason: "it adds an error"}}}
	if conflicts := saves.SettleLosses(held).Found.Conflicts; len(conflicts) != 1 || !slices.Equal(conflicts[0].Aliases, []string{"e"}) {
		t.Errorf("a save that is not merged gives %v, want a conflict over e", conflicts)
	}
	for id, hold := range held.Held {
		hold.Only = []string{"other"}
		held.Held[id] = hold
	}
	if conflicts := saves.SettleLosses(held).Found.Conflicts; len(conflicts) > 0 {
		t.Errorf("a repair that is held only in part brings the event back, but got %v", conflicts)
	}
}
