package backward_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"kaossync/internal/plan/planner"
	"kaossync/internal/testkit/projecttest"
	"kaossync/trace"
)

const (
	modelFile   = "model/shop.json"
	contextFile = "rodin/shop_ctx.buc"
	machineFile = "rodin/shop.bum"
)

var models = projecttest.Files{
	"town.json": `{"version": 1, "name": "town",
		"concepts": [{"name": "Street"}],
		"dataValues": [{"name": "day", "type": "NATURAL", "isVariable": true, "initial": "0"}]}`,
	"shop.json": `{"version": 1, "name": "shop", "parent": "town",
		"concepts": [{"name": "Book"}, {"name": "Person", "isVariable": true}, {"name": "Shelf", "individuals": ["top", "low"]}],
		"dataSets": [{"name": "Colour", "elements": ["red", "blue"]}, {"name": "Text"}],
		"relations": [{"name": "near", "domain": "Shelf", "range": "Shelf"}]}`,
}

// A story is what a user adds in Rodin to the shop, and what must come of it.
type story struct {
	name string
	// context and machine list the added items; rewrite is a text of the context, and what replaces it.
	context, machine string
	rewrite          [2]string
	// entries lists the model's new and changed entries, and rules each element with its rule.
	entries, rules string
}

// A save adds items to a file.
type save struct {
	file  string
	items []string
}

func (s story) saves() []save {
	return []save{{contextFile, projecttest.Items(s.context)}, {machineFile, projecttest.Items(s.machine)}}
}

// steps returns one save for each item, in an order that the seed gives.
func (s story) steps(seed uint64) []save {
	var steps []save
	for _, whole := range s.saves() {
		for _, item := range whole.items {
			steps = append(steps, save{whole.file, []string{item}})
		}
	}
	switch seed {
	case 0:
	case 1:
		slices.Reverse(steps)
	default:
		rand.New(rand.NewPCG(seed, 0)).Shuffle(len(steps), func(i, j int) { steps[i], steps[j] = steps[j], steps[i] })
	}
	return steps
}

func shop(t *testing.T) *projecttest.Workspace {
	w := projecttest.New(t, "model", models)
	if troubles := projecttest.Troubles(w.Sync()); len(troubles) > 0 {
		t.Fatal(troubles)
	}
	return w
}

// tell plays each story in three orders, each in one save and in a save for each item.
// A single item has only one order.
func tell(t *testing.T, stories []story) { tellInOrders(t, 3, stories) }

func tellInOrders(t *testing.T, orders uint64, stories []story) {
	start := shop(t)
	for _, s := range stories {
		t.Run(s.name, func(t *testing.T) {
			for seed := range orders {
				for _, stepwise := range []bool{false, true} {
					if seed > 0 && len(s.steps(0)) < 2 {
						continue
					}
					if s.play(t, start.Clone(t), seed, stepwise); t.Failed() {
						t.Fatalf("with a sync after each item: %v; in the order %v", stepwise, s.steps(seed))
					}
				}
			}
		})
	}
}

func (s story) play(t *testing.T, w *projecttest.Workspace, seed uint64, stepwise bool) {
	before := entries(t, w.Text(modelFile))
	for _, step := range s.steps(seed) {
		w.Save(step.file, projecttest.Add(w.Text(step.file), step.items...))
		if stepwise {
			syncUntouched(t, w)
		}
	}
	if s.rewrite[0] != "" {
		w.Replace(contextFile, s.rewrite[0], s.rewrite[1])
	}
	plan := syncUntouched(t, w)
	same(t, "troubles", projecttest.Troubles(plan), "")
	isOld := func(entry string) bool { return slices.Contains(before, entry) }
	same(t, "entries", slices.DeleteFunc(entries(t, w.Text(modelFile)), isOld), s.entries)
	if !stepwise {
		same(t, "rules", rules(plan), s.rules)
	}
	if seed == 0 {
		w.WantQuiet()
	}
	if seed == 0 && !stepwise {
		w.WantSameMeaning()
	}
}

// syncUntouched syncs, and checks that the user's saves are not written over.
func syncUntouched(t *testing.T, w *projecttest.Workspace) *planner.Plan {
	t.Helper()
	saved := w.Folder("rodin")
	plan := w.Sync()
	if !maps.Equal(saved, w.Folder("rodin")) {
		t.Errorf("the sync wrote to Rodin's files: %v", plan.Changes)
	}
	return plan
}

func rules(plan *planner.Plan) []string {
	var applied []string
	for _, change := range plan.Changes {
		if change.To == trace.Model {
			applied = append(applied, change.Element+" "+change.Rule)
		}
	}
	return applied
}

// entries spells each entry of a model file as "list name key=value…", with the keys sorted.
func entries(t *testing.T, model string) []string {
	var lists map[string]json.RawMessage
	if err := json.Unmarshal([]byte(model), &lists); err != nil {
		t.Fatalf("%v in\n%s", err, model)
	}
	var all []string
	for list, text := range lists {
		var elements []map[string]any
		if json.Unmarshal(text, &elements) != nil {
			continue
		}
		for _, element := range elements {
			entry := fmt.Sprint(list, " ", element["name"])
			delete(element, "name")
			for _, key := range slices.Sorted(maps.Keys(element)) {
				entry += strings.TrimSuffix(fmt.Sprintf(" %s=%v", key, element[key]), "=true")
			}
			all = append(all, entry)
		}
	}
	return all
}

func same(t *testing.T, what string, got []string, list string) {
	t.Helper()
	want := projecttest.Items(list)
	slices.Sort(got)
	if slices.Sort(want); !slices.Equal(got, want) {
		t.Errorf("%s:\n got %s\nwant %s", what, strings.Join(got, " | "), strings.Join(want, " | "))
	}
}
