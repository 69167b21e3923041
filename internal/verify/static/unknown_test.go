package static_test

import (
	"slices"
	"strings"
	"testing"

	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/static"
)

func summaries(faults []static.Fault) (lines []string) {
	for _, f := range faults {
		lines = append(lines, strings.Join(strings.Fields(strings.Join(append([]string{string(f.Kind), f.Component, f.Event, f.Label}, f.Names...), " ")), " "))
	}
	return lines
}

const withTheory = `context c
	constants limit
	axiom a: limit ∈ ℕ
	machine top
	sees c
	variables n jobs
	invariant i1: n ∈ ℕ
	invariant i2: jobs ∈ stackOf(ℕ)
	invariant i3: isShorter(jobs, limit)
	event INITIALISATION
	action a1: n ≔ 0
	action a2: jobs ≔ noJobs
	event queue
	action a1: jobs ≔ pushJob(jobs, n)
	machine next
	refines top
	variables jobs n
	event INITIALISATION extended
	event queue extended refines queue`

func TestEditsShowThroughFormulasThatCannotBeRead(t *testing.T) {
	theory := static.Options{Theory: true}
	before := static.Rodin(filesOf(t, withTheory), theory).Faults()
	if i := slices.IndexFunc(before, func(f static.Fault) bool { return f.Kind.Severity() != diag.Info }); i >= 0 {
		t.Errorf("a plug-in's operator counts as a fault: %v", before[i])
	}
	for _, c := range []struct {
		from, to string
		added    []string
	}{
		{"invariant i1", "invariant i0: 1 > 0\ninvariant i1", nil},
		{"constants limit\n\taxiom a: limit ∈ ℕ", "", []string{"unknown-name top i3 limit"}},
		{"limit ∈ ℕ", "limit ∈ BOOL", []string{"mention top i3 limit"}},
		{"variables jobs n", "variables n", []string{"disappeared-variable next INITIALISATION jobs", "unknown-name next queue jobs"}},
		{"n ≔ 0", "n ≔ TRUE", []string{"ill-typed top INITIALISATION a1 n", "mention top INITIALISATION a1 n", "uninitialised-variable top INITIALISATION n"}},
	} {
		after := static.Rodin(filesOf(t, strings.Replace(withTheory, c.from, c.to, 1)), theory).Faults()
		after = slices.DeleteFunc(after, func(f static.Fault) bool {
			return slices.ContainsFunc(before, func(old static.Fault) bool { return old.Identity() == f.Identity() && old.Type == f.Type })
		})
		if got := summaries(after); !slices.Equal(got, c.added) {
			t.Errorf("%q for %q adds %q, want %q", c.to, c.from, got, c.added)
		}
	}
}

func TestSuggestsTheory(t *testing.T) {
	for text, want := range map[string]bool{
		withTheory: true,
		twoLevels:  false,
		strings.Replace(twoLevels, "unknown", "misspelt(k)", 1): false,
		strings.Replace(withTheory, "sees c", "sees lost", 1):   false,
	} {
		if got := static.Rodin(filesOf(t, text), static.Options{}).SuggestsTheory(); got != want {
			t.Errorf("got %v for\n%s", got, text)
		}
	}
}

func TestWhatDependsOnAnUnreadableFileIsNotWrong(t *testing.T) {
	files := filesOf(t, slipsOf(t, "rodin_verdicts.txt", "library.txt")[0].text)
	for i := range files {
		damaged := slices.Clone(files)
		damaged[i].Component = nil
		if got := verdictOf(static.Rodin(damaged, static.Options{}).Faults()); len(got) > 0 {
			t.Errorf("without %s: %q", files[i].Path, got)
		}
	}
}

func TestFaultsOfACycleDoNotDependOnTheOrderOfAsking(t *testing.T) {
	files := filesOf(t, "context a\nextends b\ncontext b\nextends c a\ncontext c\nextends a\nmachine m\nsees c")
	want := static.Rodin(files, static.Options{}).Faults()
	for _, first := range files {
		project := static.Rodin(files, static.Options{})
		project.FaultsOf(first.Path)
		if got := summaries(project.Faults()); !slices.Equal(got, summaries(want)) || len(got) != len(files) {
			t.Errorf("from %s: %q", first.Path, got)
		}
	}
}
