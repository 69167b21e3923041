package planner_test

import (
	"slices"
	"strings"
	"testing"

	"kaossync/internal/plan/planner"
	p "kaossync/internal/testkit/plantest"
	"kaossync/trace"
)

// A story is some synced edits, a save, and what the sync after it writes and holds back.
type story struct {
	synced, saved []p.Edit
	take          trace.Side
	// written lists the files, and held has a part of each conflict and then of each pending item.
	written string
	held    []string
}

func (s story) run(t *testing.T) {
	f := p.Synced(t, s.synced...)
	f.AdoptsUnasked = true
	f.Sync()
	f.Edit(s.saved...).Request = planner.Request{TakeAll: s.take}
	plan := f.Sync()
	var written, held []string
	for _, w := range plan.Writes {
		if file := string(w.Side) + "/" + w.Name; w.Side != "" {
			written = append(written, file)
			if !slices.ContainsFunc(plan.Changes, func(c planner.Change) bool { return c.File == file }) {
				t.Errorf("no change names %s", file)
			}
		}
	}
	if got := strings.Join(written, " "); got != s.written {
		t.Errorf("wrote %q, want %q", got, s.written)
	}
	for _, c := range plan.Conflicts {
		held = append(held, c.Model+":"+c.Name+": "+c.Reason)
	}
	for _, pending := range plan.Pending {
		held = append(held, pending.Model+":"+pending.Element+": "+pending.Reason)
	}
	if !slices.EqualFunc(held, s.held, strings.Contains) {
		t.Errorf("held back:\n%s\nwant %q", strings.Join(held, "\n"), s.held)
	}
}

func edit(file, old, with string) p.Edit { return p.Edit{File: file, Old: old, New: with} }

const spare = `{ "name": "spare", "type": "BOOL" }`

func TestAnEditIsCarriedWholeOrNotAtAll(t *testing.T) {
	branch := []p.Edit{edit("model/other.json", "", `{ "version": 1, "name": "other", "parent": "top" }`)}
	spareIsParameter := p.Append("rodin/other.bum", strings.Replace(p.Guarded("go", "spare ∈ ℕ"), "<@guard", `<@parameter name="p" @identifier="spare"/><@guard`, 1))
	spareUp := []p.Edit{edit(p.Low, spare, ""), edit(p.Top, `"dataValues": [`, `"dataValues": [`+spare+","), spareIsParameter}
	lowCount := edit(p.Low, spare, `{ "name": "count", "type": "BOOL", "isVariable": true }`)
	countUp := func(set string) []p.Edit {
		return []p.Edit{
			edit(p.LowMachine, "core.invariant ", "core.unknown "), edit(p.LowMachine, "core.action ", "core.unknown "),
			p.Append(p.TopMachine, `<@variable name="v" @identifier="count"/><@invariant name="i" @label="inv9" @predicate="count ∈ `+set+`"/>`),
		}
	}
	joint := func(name string) string {
		return `{ "name": "` + name + `", "type": "NATURAL", "isVariable": true, "initialSuchThat": "left' < right'" },`
	}
	halfWritten := edit(p.LowMachine, "</org.eventb.core.machineFile>", "")
	for name, s := range map[string]story{
		"a move whose new place is taken": {
			synced: branch, saved: spareUp, written: "bsystem/other.ref",
			held: []string{"top:spare: carrying it to Rodin would break event go", "low:spare: it moves between this level and top", "low:spare: it moves"},
		},
		"and is taken back": {synced: branch, saved: spareUp, take: trace.Rodin, written: "model/low.json model/top.json bsystem/other.ref"},
		"a move to where its label is taken": {
			synced: []p.Edit{edit(p.Low, `"parent"`, `"predicates": [], "parent"`), lowCount},
			saved:  []p.Edit{edit(p.LowMachine, "count.type", "light"), edit(p.Top, `{ "name": "light", "formula": "load < most" }`, ""), edit(p.Low, `"predicates": []`, `"predicates": [{ "name": "light", "formula": "load < most" }]`)},
			held:   []string{"top:light: it moves between", "low:light: another formula or an event in Rodin has that label", "top:light: it moves between", "low:light: it waits"},
		},
		"a variable that moves up":       {synced: []p.Edit{lowCount}, saved: countUp("BOOL"), written: "model/low.json model/top.json bsystem/low.ref bsystem/top_.sys"},
		"one that has no type there yet": {synced: []p.Edit{lowCount}, saved: countUp("Nowhere"), held: []string{"low:count: this level no longer declares it", "top:inv9: Nowhere is not declared", "top:count: no formula gives it a type"}},
		"a rename in Rodin above a paused file": {
			saved: []p.Edit{edit(p.TopContext, "most", "limit"), edit(p.TopMachine, "most", "limit"), halfWritten},
			held:  []string{"top:limit: the rename of most to limit waits, since low is paused in Rodin", "top:light: it depends on limit", "top:most: the rename"},
		},
		"a rename in the model above a paused file": {
			saved: []p.Edit{edit(p.Top, "Van", "Bus"), halfWritten}, written: "bsystem/top_.sys", held: []string{"top:Van: the rename of Van to Bus waits", "top:Bus: the rename"},
		},
		"a drop that is held back keeps the action that it shares": {
			synced: []p.Edit{edit(p.Top, `"dataValues": [`, `"dataValues": [`+joint("left")+joint("right"))},
			saved: []p.Edit{
				p.Append(p.LowMachine, p.Guarded("go", "left > 0")), edit(p.Low, `"parent"`, `"drops": ["left"], "parent"`),
			},
			written: "bsystem/low.ref", held: []string{"low:left: dropped in the model"},
		},
		"a variable that moves up stays dropped below": {
			synced: []p.Edit{lowCount, edit("model/last.json", "", `{ "version": 1, "name": "last", "parent": "low", "drops": ["count"] }`)},
			saved:  countUp("BOOL"), written: "model/low.json model/top.json bsystem/low.ref bsystem/top_.sys",
		},
		"a drop goes with its variable": {
			synced: []p.Edit{lowCount, edit("model/last.json", "", `{ "version": 1, "name": "last", "parent": "low", "drops": ["count"] }`)},
			saved:  []p.Edit{edit(p.LowText, "", "REFINEMENT low REFINES top_ VARIABLES load INITIALISATION load := 0 END")}, take: trace.BSystem,
			written: "model/last.json model/low.json rodin/last.bum rodin/low.bum",
		},
		"a target that has renamed it otherwise is taken": {
			synced: []p.Edit{p.Append(p.LowMachine, p.Guarded("go", "most > 0"))},
			saved:  []p.Edit{edit(p.Top, "most", "limit"), edit(p.TopText, "most", "bound")}, take: trace.BSystem,
			written: "model/top.json rodin/low.bum rodin/top.bum rodin/top_ctx.buc bsystem/low.ref",
		},
		"a choice clears the way for new B text": {
			saved: []p.Edit{
				p.Append(p.LowMachine, p.Guarded("go", "load > 0")), edit(p.Low, `"parent"`, `"drops": ["load"], "parent"`),
				edit("model/last.json", "", `{ "version": 1, "name": "last", "parent": "low" }`),
			},
			take: trace.Rodin, written: "model/low.json rodin/last.bum rodin/last_ctx.buc bsystem/last_.ref bsystem/low.ref",
		},
		"an extension is adopted once a missing file is made again": {
			saved: []p.Edit{{File: p.LowMachine}, edit("rodin/more.buc", "", strings.ReplaceAll(
				`<@contextFile version="3" @configuration="@fwd"><@extendsContext name="a" @target="top_ctx"/></@contextFile>`, "@", "org.eventb.core."))},
			written: "model/more.json rodin/low.bum bsystem/more.sys",
		},
		"a deletion that is taken back stays so, though the choice clears its way": {
			saved: []p.Edit{edit(p.Top, `{ "name": "Van" }`, ""), edit(p.TopMachine, "&lt; most", "&lt; most ∧ Van ≠ ∅"), edit(p.TopText, "< most", "<= most")},
			take:  trace.BSystem, written: "model/top.json rodin/top.bum",
		},
		"a predicate that is named like a parameter is innocent": {
			synced:  []p.Edit{p.Append(p.LowMachine, strings.Replace(p.Guarded("go", "light ∈ Van"), "<@guard", `<@parameter name="p" @identifier="light"/><@guard`, 1))},
			saved:   []p.Edit{edit(p.Top, `{ "name": "Van" }`, ""), edit(p.Top, `{ "name": "light", "formula": "load < most" }`, "")},
			written: "rodin/top.bum bsystem/top_.sys", held: []string{"top:Van: deleted in the model"},
		},
		"a drop that both targets refuse is one conflict": {
			saved:   []p.Edit{p.Append(p.LowMachine, p.Guarded("go", "load > 0")), edit(p.Low, `"parent"`, `"drops": ["load"], "parent"`)},
			written: "bsystem/low.ref", held: []string{"low:load: dropped in the model, but still used by event go in rodin/low.bum; change"},
		},
		"the advice names the side of the edit": {
			saved: []p.Edit{p.Append(p.LowMachine, p.Guarded("go", "spare = TRUE")), edit(p.LowText, "BOOL", "NATURAL")},
			held:  []string{"`kaossync resolve spare --take bsystem`", "low:go: it is not carried to B text"},
		},
	} {
		t.Run(name, s.run)
	}
}
