package view_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"kaossync/internal/cli/examples"
	"kaossync/internal/report/view"
	"kaossync/internal/testkit/reporttest"
	"kaossync/trace"
)

const (
	model   = "model/library.json"
	context = "rodin/library_ctx.buc"
	machine = "rodin/library.bum"
	system  = "bsystem/library.sys"
)

func only(t *testing.T, v *view.View, query string) *view.Element {
	t.Helper()
	found, err := v.Find(query)
	if err != nil || len(found) != 1 {
		t.Fatalf("%s gave %d elements, %v", query, len(found), err)
	}
	return found[0]
}

func equal(t *testing.T, what string, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s:\n got %q\nwant %q", what, got, want)
	}
}

// checkPlaces holds every place against the file on disk, and returns those that are not written yet.
func checkPlaces(t *testing.T, w *reporttest.Workspace, v *view.View) (unwritten []string) {
	t.Helper()
	check := func(e *view.Element, place view.Place, text string) {
		if place.Unwritten {
			unwritten = append(unwritten, place.String()+" "+text)
			return
		}
		line := strings.Split(w.Text(place.File), "\n")[place.Line-1]
		if !strings.Contains(strings.NewReplacer("&lt;", "<", "&gt;", ">").Replace(line), text) {
			t.Errorf("%s: %s is %q, which lacks %q", e.Name, place, line, text)
		}
	}
	for _, level := range v.Levels {
		for _, e := range level.Elements {
			if e.Source != nil {
				check(e, e.Place, `"`+strings.TrimPrefix(e.Name, "X_")+`"`)
			}
			for _, line := range e.Lines {
				first, _, _ := strings.Cut(line.Text, "\n")
				check(e, line.Place, first)
			}
		}
	}
	return unwritten
}

func TestEveryElementIsOnEverySide(t *testing.T) {
	for _, name := range examples.Names() {
		w := reporttest.Example(t, name)
		v := w.View()
		if unwritten := checkPlaces(t, w, v); v.IsOutstanding() || unwritten != nil {
			t.Errorf("%s is in sync, yet has %q", name, unwritten)
		}
		for _, level := range v.Levels {
			for _, e := range level.Elements {
				for _, line := range e.Lines {
					if _, err := v.Find(cmp.Or(line.Label, e.Name)); err != nil {
						t.Error(err)
					}
				}
				for _, side := range []trace.Side{trace.Rodin, trace.BSystem} {
					if e.Entity != nil && !slices.ContainsFunc(e.Lines, func(l view.Line) bool { return l.Side == side }) {
						t.Errorf("%s of %s has no line in %s", e.Name, level.Name, side)
					}
				}
			}
		}
	}
}

func TestOutstandingLinesAreNotInTheFiles(t *testing.T) {
	w := reporttest.Example(t, "library")
	w.Replace(model, `{ "name": "Person" },`, `{ "name": "Room" }, { "name": "Person" },`).Replace(model, `"5"`, `"7"`)
	w.AddToRodin(context, `<@carrierSet name="s" @identifier="Desk"/>`)
	v := w.View()
	equal(t, "files", v.Outstanding, model, context, system)
	unwritten := checkPlaces(t, w, v)
	slices.Sort(unwritten)
	equal(t, "unwritten", unwritten,
		system+" Desk", system+" Room", system+" maxLoans = 7", model+` "Desk"`, context+" Room", context+" maxLoans = 7")

	v = w.Sync().View()
	equal(t, "after the sync", checkPlaces(t, w, v))
	if got := only(t, v, "Desk").Provenance(); got != `first written in Rodin, backward rule "1"` {
		t.Error(got)
	}
}

func TestFindTakesEverySpelling(t *testing.T) {
	const top = "ertms_etcs_case_study"
	v := reporttest.Example(t, "ertms").View()
	for query, want := range map[string]string{
		"front": "front", "front_": "front", "front.type": "front", "front.init": "front", "a_": "a",
		"T_connectedTrain": "connectedTrain", "T_connectedTrain.def": "connectedTrain", "p1.2": "p1.2", "VSS_FREE": "VSS_FREE",
		top + ":front": "front", top + "_ref_2:front_": "front", "AssignMAtoTrain": "AssignMAtoTrain",
	} {
		if got := only(t, v, query).Name; got != want {
			t.Errorf("%s gave %s, want %s", query, got, want)
		}
	}
	for query, want := range map[string]string{
		"frnot": `did you mean "front"?`, top + ":MA": `nothing in ` + top + ` is called "MA"`,
		top + "x:MA": `did you mean "` + top + `"?`, "": `nothing is called ""`,
	} {
		if _, err := v.Find(query); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %s", query, err, want)
		}
	}
}

func TestUsers(t *testing.T) {
	w := reporttest.New(t).Put("model/top.json", `{"version": 1, "name": "top",
		"dataValues": [{"name": "n", "type": "NATURAL", "isVariable": true}],
		"predicates": [{"name": "small", "formula": "n < 9"}]}`).Sync()
	// Another model's n is another name, and so is a bound one.
	w.Put("model/other.json", `{"version": 1, "name": "other", "dataValues": [{"name": "n", "type": "NATURAL"}],
		"predicates": [{"name": "big", "formula": "n > 9"}]}`)
	w.AddToRodin("rodin/top.bum", `<@event name="e" @label="step" @convergence="0" @extended="false">
		<@guard name="g" @label="grd1" @predicate="∃n·n &gt; 0"/>
		<@action name="a" @label="act1" @assignment="n ≔ 1"/></@event>`)
	w.Replace("bsystem/top_.sys", "\nEND", "\nEVENTS\n  reset = BEGIN n_ := 0 END\nEND")
	var got []string
	for _, use := range only(t, w.Sync().View(), "top:n").Users {
		got = append(got, strings.TrimSpace(use.File+" "+use.Where+" "+use.Detail))
		if use.Line == 0 {
			t.Errorf("%s has no line", use.Where)
		}
	}
	equal(t, "users", got, "model/top.json predicate small", "rodin/top.bum invariant small", "rodin/top.bum event reset act1", "rodin/top.bum event step act1",
		"bsystem/top_.sys invariant small", "bsystem/top_.sys event step", "bsystem/top_.sys event reset")
}

func TestFindingsReachTheirElements(t *testing.T) {
	w := reporttest.Example(t, "library").Replace(model, `"5"`, `"7"`).Replace(context, "maxLoans = 5", "maxLoans = 6")
	w.Replace(model, `{ "name": "ISBN" }`, `{ "name": "ISBN" }, { "name": "Colour" }`)
	w.AddToRodin(context, `<@constant name="c" @identifier="loose"/>`+"\n"+`<@axiom name="a" @label="unfinished" @predicate="1 +"/>`)
	v := w.View()
	if len(v.Conflicts) != 1 || v.Conflicts[0].Subject != only(t, v, "maxLoans") || !v.Conflicts[0].Subject.NeedsAttention() {
		t.Errorf("conflicts: %+v", v.Conflicts)
	}
	if len(v.Pending) != 2 {
		t.Fatalf("pending: %+v", v.Pending)
	}
	for _, pending := range v.Pending {
		e := only(t, v, pending.Element)
		if pending.Subject != e || e.Rule != "" || len(e.Pending) != 1 || len(e.Lines) != 1 || pending.At != e.Lines[0].Place {
			t.Errorf("%+v is not tied to %+v", pending, e)
		}
	}
	checkPlaces(t, w, v)
}

func status(obligations ...string) string {
	text := `<@psFile><@psStatus name="proved/THM" @confidence="1000"/>`
	for _, name := range obligations {
		text += `<@psStatus name="` + name + `" @confidence="-99" @psManual="false"/>`
	}
	return reporttest.Expand(text + `</@psFile>`)
}

func TestOpenProofsAreMappedByLabel(t *testing.T) {
	w := reporttest.Example(t, "landing-gear")
	w.AddToRodin("rodin/lg_system_ref_1.bum", `<@invariant name="i" @label="a/b" @predicate="handleState(HD1) = down"/>`).Sync()
	w.Put("rodin/lg_system_ref_0.bps", "<cut")
	w.Put("rodin/lg_system_ref_0_ctx.bps", status())
	w.Put("rodin/lg_system_ref_1.bps", status("inv1/WD", "putHandleDown/inv1/INV", "x/y/a/b/INV", "a/b/WD", "INITIALISATION/handleState.init/FIS",
		"putHandleDown/grd1/WD", "putHandleDown/VAR", "mine/inv1/GRD", "mine/inv1/WD", "FIN"))
	w.Put("rodin/lg_system_ref_1_goals.bps", status("makeLGExtended.and.post/goal/THM"))
	v := w.View()
	var got []string
	for _, s := range v.Proofs {
		switch {
		case s.Absent:
			got = append(got, s.Component+" absent")
		case s.Problem != "":
			got = append(got, s.Component+" unreadable")
		}
		for _, o := range s.Open {
			for _, e := range o.Elements {
				o.Name += " " + e.Name
			}
			got = append(got, o.Name)
		}
	}
	equal(t, "proofs", got, "lg_system_ref_0 unreadable", "lg_system_ref_1_ctx absent",
		"inv1/WD inv1", "putHandleDown/inv1/INV inv1", "x/y/a/b/INV a/b", "a/b/WD a/b", "INITIALISATION/handleState.init/FIS handleState",
		"putHandleDown/grd1/WD putHandleDown", "putHandleDown/VAR putHandleDown",
		"mine/inv1/GRD", "mine/inv1/WD", "FIN", "makeLGExtended.and.post/goal/THM makeLGExtended.and.post")
	equal(t, "of inv1", only(t, v, "inv1").OpenProofs, "inv1/WD", "putHandleDown/inv1/INV")
}

func TestAnUnreadableFileHidesOnlyItsSide(t *testing.T) {
	v := reporttest.Example(t, "library").Put(machine, "<cut").View()
	if level := v.Level("library"); level.Files[trace.Rodin] != nil || len(v.Diagnostics) == 0 || only(t, v, "loan").Place.Line == 0 {
		t.Errorf("files %v, diagnostics %v", level.Files, v.Diagnostics)
	}
}

func TestALongFormulaIsWholeOnlyOnce(t *testing.T) {
	var members, constants, typings []string
	for i := range 200 {
		members = append(members, fmt.Sprintf(`"member%d"`, i))
		constants = append(constants, fmt.Sprintf(`<@constant name="c%d" @identifier="size%d"/>`, i, i))
		typings = append(typings, fmt.Sprintf("size%d ∈ ℕ", i))
	}
	w := reporttest.New(t).Put("model/m.json", `{"version": 1, "name": "m", "concepts": [{"name": "C", "individuals": [`+strings.Join(members, ",")+`]}]}`).Sync()
	w.AddToRodin("rodin/m_ctx.buc", strings.Join(constants, "\n")+`<@axiom name="a" @label="all" @predicate="`+strings.Join(typings, " ∧ ")+`"/>`)
	v := w.Sync().View()
	var whole []string
	for _, e := range v.Level("m").Elements {
		for _, line := range e.Lines {
			if line.Side == trace.Rodin && len(line.Text) > 1000 {
				whole = append(whole, line.Label)
			}
			if line.Abridged != strings.HasSuffix(line.Text, "…") {
				t.Errorf("%s has %+v", e.Name, line)
			}
		}
	}
	equal(t, "whole", whole, "C.members", "all")
	if e := only(t, v, "C.members"); e.Name != "C" {
		t.Errorf("the partition's label gave %s", e.Name)
	}
}

func TestReadable(t *testing.T) {
	for text, want := range map[string]string{
		"r ∈ A \ue100 B \ue101 C \ue102 D": "r ∈ A <<-> B <->> C <<->> D",
		"s ⩤ f \ue103 g":                   "s <<| f <+ g",
		"a\r\n\tb":                         "a\n\tb",
		"\x1b[2J\u202ex\ue104\x7f":         "[U+001B][2J[U+202E]x[U+E104][U+007F]",
	} {
		if got := view.Readable(text); got != want {
			t.Errorf("%q gave %q, want %q", text, got, want)
		}
	}
}
