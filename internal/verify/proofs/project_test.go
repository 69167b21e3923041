package proofs

import (
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"testing"

	"kaossync/internal/syntax/xmlsyntax"
)

// sample has a line for each element: its kind, its label or name, and its formula.
var sample = map[string]string{
	"c.buc": `carrierSet HUE
constant red
constant green
constant limit
axiom items partition(HUE,{red},{green})
axiom bound limit ∈ ℕ1
axiom positive ∀k·k ∈ 1‥limit ⇒ k > 0
axiom! small limit ≥ 0`,
	"m.bum": `seesContext c
variable n
variable f
invariant range n ∈ 0‥limit
invariant table f ∈ ℤ ⇸ HUE
invariant first n > 0 ⇒ f(1) = red
invariant last f(n) = green
variant - limit − n
event INITIALISATION
action a1 n ≔ 0
action a2 f :∈ ℤ ⇸ HUE
event inc
parameter step
guard room n+step ≤ limit
guard! sure step ≤ limit
action a1 n ≔ n+step`,
	"r.bum": `refinesMachine m
seesContext c
variable rest
variable f
invariant glue rest = limit − n
event inc
refinesEvent inc
guard some rest > 0
witness step step = 1
action a1 rest ≔ rest − 1`,
	"other.bum": `variable limit
invariant! own limit ∈ ℕ`,
}

func componentFile(name, lines string) []byte {
	root, version := "machineFile", 5
	if strings.HasSuffix(name, ".buc") {
		root, version = "contextFile", 3
	}
	text, endEvent := fmt.Sprintf(`<@%s @configuration="@fwd" version="%d">`, root, version), ""
	for i, line := range strings.Split(lines, "\n") {
		kind, rest, _ := strings.Cut(xmlsyntax.Escape(line), " ")
		label, formula, _ := strings.Cut(rest, " ")
		kind, isTheorem := strings.CutSuffix(kind, "!")
		attributes := fmt.Sprintf(`@label="%s" @predicate="%s" @theorem="%t"/`, label, formula, isTheorem)
		switch kind {
		case "":
			continue
		case "event":
			text, endEvent = text+endEvent, "</@event>"
			attributes = `@label="` + label + `" @convergence="1" @extended="false"`
		case "carrierSet", "constant", "variable", "parameter":
			attributes = `@identifier="` + label + `"/`
		case "seesContext", "refinesMachine", "refinesEvent":
			attributes = `@target="` + label + `"/`
		case "action":
			attributes = `@label="` + label + `" @assignment="` + formula + `"/`
		case "variant":
			attributes = `@expression="` + formula + `"/`
		}
		text += fmt.Sprintf(`<@%s name="e%d" %s>`, kind, i, attributes)
	}
	return []byte(strings.ReplaceAll(text+endEvent+"</@"+root+">", "@", core))
}

// editOf returns the edit that replaces texts in all of the sample's components but the unrelated one.
func editOf(t *testing.T, others map[string][]byte, replacements ...string) Edit {
	t.Helper()
	files, writes := maps.Clone(others), map[string]Write{}
	for name, lines := range sample {
		files[name] = componentFile(name, lines)
		if edited := strings.NewReplacer(replacements...).Replace(lines); edited != lines && name != "other.bum" {
			writes[name] = Write{files[name], componentFile(name, edited)}
		}
	}
	if len(writes) == 0 {
		t.Fatalf("%q changes nothing", replacements)
	}
	return Edit{Names: slices.Collect(maps.Keys(files)), Writes: writes, Read: func(name string) ([]byte, error) {
		if files[name] == nil {
			return nil, fs.ErrNotExist
		}
		return files[name], nil
	}}
}

// closed spells a discharged proof that has a goal, uses hypotheses, and introduces x.
func closed(name, goal string, hypotheses ...string) string {
	var references []string
	predicates := `<@prPred name="g" @predicate="` + xmlsyntax.Escape(goal) + `"/>`
	for i, h := range hypotheses {
		references = append(references, fmt.Sprint("p", i))
		predicates += fmt.Sprintf(`<@prPred name="p%d" @predicate="%s"/>`, i, xmlsyntax.Escape(h))
	}
	return fmt.Sprintf(`<@prProof name="%s" @confidence="1000" @prFresh="x" @prGoal="g" @prHyps="%s">%s</@prProof>`, name, strings.Join(references, ","), predicates)
}

func namesOf(list []Stored) string {
	var names []string
	for _, s := range list {
		names = append(names, s.Name)
	}
	return strings.Join(names, " ")
}
