package proofs

import (
	"strings"
	"testing"
)

func renameEffect(t *testing.T, files map[string][]byte, from, to string, labels ...string) Effect {
	t.Helper()
	edit := editOf(t, files, append(labels, from, to)...)
	edit.Renames, edit.RenamesProofs = []Rename{{from, to, []string{"c", "m", "r"}}}, true
	return edit.Effect()
}

// In each proof, § stands where the name must change. Everything else must stay.
func TestRenameReachesEveryPartOfAProof(t *testing.T) {
	for _, c := range []struct{ from, to, file, proof string }{
		{"limit", "größe", "c.bpr", `<@prProof name="small/THM" @confidence="1000" @prGoal="p0" @prHyps="" @psManual="true">
			<@lang name="L"/>
			<@prRule name="r0" @confidence="1000" @prDisplay="ah (§&gt;limits)"><@prAnte name="'" @comment="the limit"/>
				<@prString name=".pos" @prSValue="1.0"/><@prExprRef name=".exprs" @prRef="e0"/></@prRule>
			<@prRule name="r1" @prDisplay="∀ hyp (inst §+1,_)"/><@prRule name="r2" @prDisplay="eh with §=f(0)"/><@prRule name="r3" @prDisplay="limit goal"/>
			<@prIdent name="§" @type="ℤ"/><@prIdent name='limit2' @type="ℤ"/>
			<@prPred name="p0" @predicate="§≥0"/><@prPred name="p1" @predicate="§&gt;0∧(∃limit⦂ℤ·limit&lt;limit2)"/>
			<@prExpr name="e0" @expression="λk⦂ℤ·k∈ℕ ∣ §"/><@prReas name="r0" @prRID="limit.reasoner"/></@prProof>`},
		{"HUE", "Colour", "m.bpr", `<@prProof name="first/WD" @confidence="400" @prSets="R,§">
			<@prIdent name="f" @type="ℙ(ℤ×§)"/>
			<@prPred name="p0" @predicate="∀c⦂§·{c}≠(∅ ⦂ ℙ(§))"><@prIdent name="d" @type="§"/></@prPred></@prProof>`},
		{"limit", "top", "m.bpr", `<@prProof name="INITIALISATION/old/INV" @confidence="1000" @prFresh="§"><@prIdent name="§'" @type="ℤ"/></@prProof>`},
		{"rest", "left", "r.bpr", `<@prProof name="inc/glue/INV" @confidence="0" @prFresh="x,§'">
			<@prIdent name="§'" @type="ℤ"/><@prPred name="p0" @predicate="§'=§ − 1"/></@prProof>`},
	} {
		spelt := func(name string) []byte {
			return bpr(strings.ReplaceAll(c.proof, "§", name), `<@prProof name="new/THM"/>`)
		}
		effect := renameEffect(t, map[string][]byte{c.file: spelt(c.from)}, c.from, c.to)
		if got := effect.Writes[c.file].After; string(got) != string(spelt(c.to)) || len(effect.Renamed) != 1 || len(effect.Left)+len(effect.Reopened) > 0 {
			t.Errorf("renaming %s leaves %v and reopens %v, and gives\n%s", c.from, effect.Left, effect.Reopened, got)
		}
	}
}

func TestRenameLeavesWhatIsNotSafe(t *testing.T) {
	safe := closed("INITIALISATION/range/INV", "0∈0 ‥ limit")
	with := func(part string) string {
		return strings.Replace(closed("inc/sure/THM", "step≤limit"), "</@prProof>", part+"</@prProof>", 1)
	}
	for _, c := range []struct{ proof, reason string }{
		{strings.Replace(closed("inc/sure/THM", "step≤limit"), `"x"`, `"y"`, 1), "introduces the name y"},
		{with(`<@prPred name="p" @predicate="∀y⦂ℤ·y>0"/>`), "already uses the name y"},
		{with(`<@prPred name="p" @predicate="limit ⊕ 1"/>`), "formula that cannot be read"},
		{with(`<@prString name=".script" @prSValue="eh(limit)"/>`), "input that cannot be read"},
		{with(`<@lang name="L"><org.other.operator name="seq"/></@lang>`), "org.other.operator"},
		{with(`<@prRule name="r0" org.other.hint="1"/>`), "org.other.hint"},
	} {
		effect := renameEffect(t, map[string][]byte{"m.bpr": bpr(c.proof, safe)}, "limit", "y")
		if len(effect.Left) != 1 || !strings.Contains(effect.Left[0].Reason, c.reason) || namesOf(effect.Reopened) != "inc/sure/THM" {
			t.Errorf("want %q, but %v is left and %v reopened", c.reason, effect.Left, effect.Reopened)
		}
		if got := effect.Writes["m.bpr"].After; string(got) != string(bpr(c.proof, strings.ReplaceAll(safe, "limit", "y"))) {
			t.Errorf("%s: got\n%s", c.reason, got)
		}
	}
}

func TestRenamePassesOverOtherNames(t *testing.T) {
	effect := renameEffect(t, map[string][]byte{
		"other.bpr": bpr(closed("own/THM", "limit∈ℕ")),
		"m.bpr":     bpr(closed("first/WD", "∀y⦂ℤ·∃limit⦂ℤ·y<limit"), strings.Replace(closed("last/WD", "limit>0"), `"x"`, `"limit"`, 1)),
	}, "limit", "y")
	if len(effect.Writes)+len(effect.Left) > 0 {
		t.Errorf("%s is renamed and %v is left", namesOf(effect.Renamed), effect.Left)
	}
}

func TestProofsFollowTheirLabels(t *testing.T) {
	old, renamed := closed("INITIALISATION/range/INV", "0∈0 ‥ limit"), closed("INITIALISATION/within/INV", "0∈0 ‥ top")
	stale := func(label string) string { return closed("INITIALISATION/"+label+"/INV", "⊥") }
	begun := strings.Replace(old, "1000", "0", 1)
	for name, c := range map[string]struct{ before, want []byte }{
		"to a free name":               {bpr(old), bpr(renamed)},
		"a stale proof makes room":     {bpr(stale("within"), old), bpr(stale("range"), renamed)},
		"a better proof keeps its own": {bpr(stale("within"), begun), nil},
	} {
		effect := renameEffect(t, map[string][]byte{"m.bpr": c.before}, "limit", "top", "invariant range", "invariant within")
		if got := effect.Writes["m.bpr"].After; string(got) != string(c.want) || len(effect.Reopened) > 0 || (len(effect.Left) > 0) != (c.want == nil) {
			t.Errorf("%s: %v is left, %v is reopened, and got\n%s", name, effect.Left, effect.Reopened, got)
		}
	}
}

func TestObligationsNamedAfterAVariableFollowIt(t *testing.T) {
	edit := editOf(t, map[string][]byte{"r.bpr": bpr(closed("inc/f/EQL", "f=∅"), closed("inc/n'/WFIS", "∃n'⦂ℤ·n'>n"))}, "variable f", "variable g")
	for name, lines := range map[string]string{"m.bum": sample["m.bum"], "r.bum": sample["r.bum"] + "\nwitness n' n' > n\naction a2 f ≔ ∅"} {
		renamed := strings.NewReplacer(" f", " g", " n'", " k'", " n", " k").Replace(lines)
		edit.Writes[name] = Write{componentFile(name, lines), componentFile(name, renamed)}
	}
	edit.Renames, edit.RenamesProofs = []Rename{{"f", "g", []string{"m"}}, {"n", "k", []string{"m"}}}, true
	if got := edit.Effect().Writes["r.bpr"].After; string(got) != string(bpr(closed("inc/g/EQL", "g=∅"), closed("inc/k'/WFIS", "∃n'⦂ℤ·n'>k"))) {
		t.Errorf("got\n%s", got)
	}
}

func TestProofsAreRenamedOnlyOnRequest(t *testing.T) {
	edit := editOf(t, map[string][]byte{"c.bpr": bpr(closed("small/THM", "limit≥0"))}, "limit", "top")
	edit.Renames = []Rename{{"limit", "top", []string{"c"}}}
	if effect := edit.Effect(); len(effect.Writes) > 0 || namesOf(effect.Left) != "small/THM" || namesOf(effect.Reopened) != "small/THM" {
		t.Errorf("got %+v", effect)
	}
}

func TestAGoalWithoutTheNameOutlastsARename(t *testing.T) {
	files := map[string][]byte{"m.bpr": bpr(closed("INITIALISATION/a2/FIS", "ℤ ⇸ HUE≠∅"), closed("last/WD", "n∈dom(f)"))}
	edit := editOf(t, files, " f ", " g ", " f\n", " g\n", "f(", "g(")
	edit.Renames = []Rename{{"f", "g", []string{"m"}}}
	if got := namesOf(edit.Effect().Reopened); got != "last/WD" {
		t.Errorf("%q is reopened", got)
	}
}

func TestProofsThatMoveAreJudgedAndRenamedWhereTheyArrive(t *testing.T) {
	copyOf := func(name string) []byte { return bpr(closed("e/small/THM", name+"≥0", name+"∈ℕ1")) }
	for arrival, want := range map[string]string{"top ≥ 0": "", "0 ≤ top": "small/THM"} {
		edit := editOf(t, map[string][]byte{"c.bpr": bpr(closed("small/THM", "limit≥0", "limit∈ℕ1"))}, "axiom! small limit ≥ 0", "", "limit", "top")
		edit.Writes["g.bum"] = Write{After: componentFile("g.bum", "seesContext c\nevent e\nguard! small "+arrival)}
		edit.Writes["g.bpr"] = Write{After: copyOf("limit")}
		edit.Moves = []Move{{"c", "g", map[string]string{"small/THM": "e/small/THM"}}}
		edit.Renames, edit.RenamesProofs = []Rename{{"limit", "top", []string{"c"}}}, true
		if effect := edit.Effect(); namesOf(effect.Reopened) != want || string(effect.Writes["g.bpr"].After) != string(copyOf("top")) {
			t.Errorf("as %s, %v is reopened, and the copy is\n%s", arrival, effect.Reopened, effect.Writes["g.bpr"].After)
		}
	}
}
