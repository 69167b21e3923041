package proofs

import (
	"strings"
	"testing"
)

func TestReopened(t *testing.T) {
	files := map[string][]byte{
		"c.bpr": bpr(closed("small/THM", "limit≥0", "∀j⦂ℤ·j∈1 ‥ limit⇒j>0")),
		"m.bpr": bpr(
			closed("first/WD", "n>0⇒1∈dom(f)∧f∈ℤ ⇸ HUE", "partition(HUE,{red},{green})"),
			closed("INITIALISATION/range/INV", "0∈0 ‥ limit", "limit∈ℕ1"),
			closed("INITIALISATION/table/INV", "f'∈ℤ ⇸ HUE", "f'∈ℤ ⇸ HUE"),
			closed("inc/range/INV", "n+step∈0 ‥ limit", "n∈dom(f)"),
			closed("inc/sure/THM", "step≤limit", "n+step≤limit"),
			closed("inc/VAR", "limit − (n+step)<limit − n"),
			closed("inc/last/INV", "f(n+2)=green", "limit∈ℕ1"),
			closed("gone/range/INV", "0∈0 ‥ limit", "limit∈ℕ1"),
			strings.Replace(closed("inc/first/INV", "n+step>0⇒f(1)=red", "limit∈ℕ1"), "1000", "0", 1),
		),
		"r.bpr": bpr(closed("inc/room/GRD", "n+1≤limit", "rest>0"), closed("inc/glue/INV", "rest − 1=limit − (n+1)", "partition(HUE,{red},{green})")),
	}
	for name, c := range map[string]struct {
		replace []string
		want    string
	}{
		"spaces and a bound name":            {[]string{"∀k·k ∈ 1‥limit ⇒ k > 0", "∀i·(i∈1‥limit)⇒i>0"}, ""},
		"a new axiom":                        {[]string{"axiom bound", "axiom more limit < 9\naxiom bound"}, ""},
		"a hypothesis's label":               {[]string{"axiom bound", "axiom other"}, ""},
		"a new item":                         {[]string{"{green})", "{green},{blue})", "constant red", "constant red\nconstant blue"}, "first/WD inc/glue/INV"},
		"only proofs that fit count":         {[]string{"limit ∈ ℕ1", "limit ∈ ℕ"}, "INITIALISATION/range/INV"},
		"an axiom becomes an invariant":      {[]string{"axiom bound limit ∈ ℕ1", "", "invariant table", "invariant bound limit ∈ ℕ1\ninvariant table"}, "INITIALISATION/range/INV"},
		"a hypothesis goes below a theorem":  {[]string{"axiom positive ∀k·k ∈ 1‥limit ⇒ k > 0\n", "", "limit ≥ 0", "limit ≥ 0\naxiom positive ∀k·k ∈ 1‥limit ⇒ k > 0"}, "small/THM"},
		"a theorem is reworded":              {[]string{"limit ≥ 0", "0 ≤ limit"}, "small/THM"},
		"a theorem is deleted":               {[]string{"axiom! small limit ≥ 0", ""}, ""},
		"an invariant is reworded":           {[]string{"n ∈ 0‥limit", "n ∈ ℕ"}, "INITIALISATION/range/INV inc/range/INV"},
		"an invariant's label":               {[]string{"invariant range", "invariant within"}, "INITIALISATION/range/INV inc/range/INV"},
		"the same condition for definedness": {[]string{"f(1) = red", "f(1) ≠ green"}, ""},
		"another condition for definedness":  {[]string{"f(1) = red", "f(2) = red"}, "first/WD"},
		"definedness was a hypothesis":       {[]string{"invariant last f(n) = green", ""}, "inc/range/INV"},
		"a first value":                      {[]string{"n ≔ 0", "n ≔ 1"}, "INITIALISATION/range/INV"},
		"a first value that is chosen":       {[]string{"f :∈ ℤ ⇸ HUE", "f :∈ ℤ → HUE"}, "INITIALISATION/table/INV"},
		"a guard":                            {[]string{"n+step ≤ limit", "n+step < limit"}, "inc/sure/THM inc/room/GRD"},
		"an action":                          {[]string{"n ≔ n+step", "n ≔ step+n"}, "inc/range/INV inc/VAR inc/glue/INV"},
		"a witness":                          {[]string{"step = 1", "step = 2"}, "inc/room/GRD inc/glue/INV"},
		"an initialisation has no variables": {[]string{"variable n", "variable n\nvariable x"}, "first/WD inc/range/INV inc/sure/THM inc/VAR inc/room/GRD inc/glue/INV"},
		"a name that proofs introduce":       {[]string{"variable rest", "variable rest\nvariable x"}, "inc/room/GRD inc/glue/INV"},
	} {
		effect := editOf(t, files, c.replace...).Effect()
		if got := namesOf(effect.Reopened); got != c.want || len(effect.Writes)+len(effect.Unreadable) > 0 {
			t.Errorf("%s reopens %q, want %q; unreadable: %v", name, got, c.want, effect.Unreadable)
		}
	}
}

func TestAProofThatRodinFoundBrokenIsNotReopened(t *testing.T) {
	for broken, want := range map[string]string{"true": "", "false": "small/THM"} {
		status := strings.ReplaceAll(`<@psFile><@psStatus name="small/THM" @psBroken="`+broken+`"/></@psFile>`, "@", core)
		files := map[string][]byte{"c.bpr": bpr(closed("small/THM", "limit≥0")), "c.bps": []byte(status)}
		if got := namesOf(editOf(t, files, "limit ≥ 0", "0 ≤ limit").Effect().Reopened); got != want {
			t.Errorf("with psBroken %s, %q is reopened", broken, got)
		}
	}
}

func TestProofsStayBehindWhenTheirComponentMoves(t *testing.T) {
	edit := editOf(t, map[string][]byte{"r.bpr": bpr(closed("inc/room/GRD", "n+1≤limit"))}, "rest > 0", "rest>0")
	edit.Writes = map[string]Write{"r.bum": {Before: edit.Writes["r.bum"].Before}, "s.bum": {After: edit.Writes["r.bum"].After}}
	if got := namesOf(edit.Effect().Reopened); got != "inc/room/GRD" {
		t.Errorf("%q is reopened", got)
	}
}

func TestOnlyProofsThatDependOnTheEditAreRead(t *testing.T) {
	half := []byte("<" + core + "prFile>")
	effect := editOf(t, map[string][]byte{"c.bpr": half, "m.bpr": half, "r.bpr": half, "other.bpr": half, "lost.bpr": half}, "n ≔ 0", "n ≔ 1").Effect()
	if len(effect.Unreadable) != 2 || effect.Unreadable["m.bpr"] == nil || effect.Unreadable["r.bpr"] == nil {
		t.Errorf("unreadable: %v", effect.Unreadable)
	}
}

func TestACycleOfComponentsEnds(t *testing.T) {
	files := map[string][]byte{"m.bpr": bpr(closed("INITIALISATION/range/INV", "0∈0 ‥ limit"))}
	if got := namesOf(editOf(t, files, "seesContext c\nvariable n", "refinesMachine r\nseesContext c\nvariable n", "n ≔ 0", "n ≔ 1").Effect().Reopened); got != "INITIALISATION/range/INV" {
		t.Errorf("%q is reopened", got)
	}
}

func TestARepeatedGuardHasNoObligation(t *testing.T) {
	files := map[string][]byte{"r.bpr": bpr(closed("inc/sure/THM", "step≤limit", "limit∈ℕ1"))}
	for guards, want := range map[string]string{"guard room n+step ≤ limit\n": "", "": "inc/sure/THM"} {
		edit := editOf(t, files, "limit ∈ ℕ1", "limit ∈ ℕ")
		refinement := componentFile("r.bum", sample["r.bum"]+"\n"+guards+"guard! sure step ≤ limit")
		edit.Writes["r.bum"] = Write{refinement, refinement}
		if got := namesOf(edit.Effect().Reopened); got != want {
			t.Errorf("below %q, %q is reopened", guards, got)
		}
	}
}
