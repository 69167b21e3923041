package apply_test

import (
	"strings"
	"testing"

	p "kaossync/internal/testkit/plantest"
)

// Without "initial": null the variable's action would also have to satisfy the predicate, which the file's action does not say.
func TestAnOpenFirstValueStaysWhenItsActionComesToBeShared(t *testing.T) {
	const drops = `"drops": ["fleet"], `
	models := func(drops string) []p.Edit {
		return []p.Edit{
			{File: p.Top, Old: `{ "name": "Van" }`, New: `{ "name": "Van", "isVariable": true, "variableName": "fleet", "initial": null }`},
			{File: p.Low, Old: `"dataValues"`, New: drops + `"concepts": [{ "name": "Busy", "parent": "fleet", "isVariable": true, "variableOnly": true, "initial": null }],
			  "relations": [{ "name": "tows", "domain": "Tint", "range": "Busy", "isVariable": true, "domainCardinality": "2..*", "rangeCardinality": "2..*" }],
			  "predicates": [{ "name": "few", "formula": "finite(Busy)" }], "dataValues"`},
		}
	}
	f := p.Synced(t)
	f.Edit(models(drops)...).Sync()
	kept := p.Synced(t)
	kept.Edit(models(drops)...).Sync()
	kept.Edit(p.Edit{File: p.Low, Old: drops}).Sync()

	f.Edit(p.Edit{File: p.LowText, New: kept.Text(p.LowText)}).Sync()
	if model := f.Text(p.Low); strings.Contains(model, `"fleet"]`) || !strings.Contains(model, `"initial": null`) {
		t.Errorf("the B text\n%s\ngave the model\n%s", f.Text(p.LowText), model)
	}
}
