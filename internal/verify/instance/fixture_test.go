package instance_test

import (
	"fmt"
	"strings"
	"testing"

	"kaossync/domainjson"
	"kaossync/internal/rules/forward"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/instance"
)

// translate names the models m0, m1 and so on. Each refines the one before it, unless it says what it uses.
func translate(t *testing.T, bodies ...string) []*forward.Level {
	t.Helper()
	var docs []*domainjson.Document
	for i, body := range bodies {
		if i > 0 && !strings.Contains(body, `"uses"`) {
			body = fmt.Sprintf(`"parent": "m%d", %s`, i-1, body)
		}
		doc, faults := domainjson.Parse(fmt.Sprintf("m%d.json", i), fmt.Appendf(nil, `{"version": 1, "name": "m%d", %s}`, i, body))
		if len(faults) > 0 {
			t.Fatal(faults)
		}
		docs = append(docs, doc)
	}
	result := new(forward.Translator).Translate(docs, forward.Options{TypeConstants: true})
	if diag.HasErrors(result.Diagnostics) {
		t.Fatal(result.Diagnostics)
	}
	return result.Levels
}

// search returns the whole result, and the outcome of the last model.
func search(t *testing.T, bodies ...string) (*instance.Result, *instance.Outcome) {
	t.Helper()
	result := new(instance.Searcher).Search(t.Context(), translate(t, bodies...))
	return result, result.Of(fmt.Sprint("m", len(bodies)-1))
}

func warningsOf(result *instance.Result) (messages []string) {
	for _, d := range result.Diagnostics() {
		if d.Severity == diag.Warning {
			messages = append(messages, d.Code+": "+d.Message)
		}
	}
	return messages
}

// closed is a concept with so many individuals.
func closed(name string, count int) string {
	individuals := make([]string, count)
	for i := range individuals {
		individuals[i] = fmt.Sprintf(`"%s%d"`, strings.ToLower(name), i+1)
	}
	return fmt.Sprintf(`{"name": %q, "individuals": [%s]}`, name, strings.Join(individuals, ", "))
}

// predicates labels the formulas p1, p2 and so on.
func predicates(formulas ...string) string {
	for i, f := range formulas {
		formulas[i] = fmt.Sprintf(`{"name": "p%d", "formula": %q}`, i+1, f)
	}
	return `"predicates": [` + strings.Join(formulas, ", ") + "]"
}

func numbers(set string, names ...string) string {
	for i, name := range names {
		names[i] = fmt.Sprintf(`{"name": %q, "type": %q}`, name, set)
	}
	return `"dataValues": [` + strings.Join(names, ", ") + "], "
}
