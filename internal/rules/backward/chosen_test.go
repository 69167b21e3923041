package backward_test

import (
	"slices"
	"testing"

	"kaossync/internal/testkit/projecttest"
)

func TestAKindChosenByHandStays(t *testing.T) {
	for _, c := range []struct{ name, items, lists, entry, comment string }{
		{"enumeration as a concept", "set S | constant a | axiom p partition(S, {a})",
			`"concepts": [{"name": "S", "individuals": ["a"]}]`, "concepts S comment=new individuals=[a]", "S"},
		{"concept as a data set", "set S", `"dataSets": [{"name": "S"}]`, "dataSets S comment=new", "S"},
		{"attribute as a relation", "set S | constant r | axiom t r ∈ S ↔ BOOL",
			`"concepts": [{"name": "S"}], "relations": [{"name": "r", "domain": "S", "range": "BOOL"}]`, "relations r comment=new domain=S range=BOOL", "r"},
	} {
		t.Run(c.name, func(t *testing.T) {
			const model, context = "model/c.json", "rodin/c.buc"
			w := projecttest.New(t, "", projecttest.Files{context: projecttest.Context(c.items)})
			w.Adopt()
			w.Save(model, `{"version": 1, "name": "c", "rodin": {"context": "c", "machine": null}, "typeConstants": false, `+c.lists+`}`)
			same(t, "troubles", projecttest.Troubles(syncUntouched(t, w)), "")
			w.Save(context, projecttest.Add(w.Text(context), "set Van"))
			same(t, "rules", rules(syncUntouched(t, w)), "Van 1")
			identifier := `org.eventb.core.identifier="` + c.comment + `"`
			w.Replace(context, identifier, `org.eventb.core.comment="new" `+identifier)
			syncUntouched(t, w)
			if got := entries(t, w.Text(model)); !slices.Contains(got, c.entry) {
				t.Errorf("got %q, want %q among them", got, c.entry)
			}
			w.WantSameMeaning()
		})
	}
}
