package join_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"kaossync/internal/plan/join"
	"kaossync/internal/plan/planner"
	"kaossync/internal/testkit/projecttest"
	"kaossync/trace"
)

// A pair is models and a project that have never met. Models has each one's keys, and project each file's items.
type pair struct {
	models, project map[string]string
	join.Corrections
}

func (p pair) workspace(t *testing.T) *projecttest.Workspace {
	w := projecttest.New(t, "", nil)
	for name, keys := range p.models {
		w.Save("model/"+name+".json", fmt.Sprintf(`{"version": 1, "name": %q%s}`, name, strings.TrimSuffix(", "+keys, ", ")))
	}
	for file, items := range p.project {
		if strings.HasSuffix(file, ".buc") {
			w.Save("rodin/"+file, projecttest.Context(items))
		} else {
			w.Save("rodin/"+file, projecttest.Machine(items))
		}
	}
	return w
}

func request(c join.Corrections, editsProject bool) planner.Request {
	return planner.Request{Adopt: true, Joining: planner.Joining{Corrections: c, EditsProject: editsProject}}
}

func concepts(names ...string) string {
	return `"concepts": [{"name": "` + strings.Join(names, `"}, {"name": "`) + `"}]`
}

func counter(name string) string {
	return `"dataValues": [{"name": "` + name + `", "type": "NATURAL", "isVariable": true}]`
}

func counted(name string) string {
	return fmt.Sprintf("variable %s | invariant t%[1]s %[1]s ∈ ℕ | action a%[1]s %[1]s ≔ 0", name)
}

func TestPairing(t *testing.T) {
	type files = map[string]string
	for name, c := range map[string]struct {
		pair
		want string
	}{
		"by content, whatever the names say": {pair{
			models:  files{"m0": counter("x"), "m1": `"parent": "m0", ` + counter("z")},
			project: files{"m0.bum": counted("x"), "m1.bum": "refines m0 | variable x | " + counted("y"), "m2.bum": "refines m1 | variable x | variable y | " + counted("z")},
		}, "m0=,m0 m1=,m2"},
		"a machine by the context that it sees": {pair{
			models: files{"top": concepts("A")}, project: files{"c.buc": "set A", "m.bum": "sees c | " + counted("x")},
		}, "top=c,m"},
		"an empty level by its neighbours": {pair{
			models:  files{"a": counter("x"), "b": `"parent": "a"`, "c": `"parent": "b", ` + counter("z")},
			project: files{"p.bum": counted("x"), "other.bum": "refines p | variable x", "q.bum": "refines p | variable x", "r.bum": "refines q | variable x | " + counted("z")},
		}, "a=,p b=,q c=,r"},
		"a context goes to the first machine that sees it": {pair{
			models:  files{"a": counter("x"), "b": `"parent": "a", ` + concepts("A") + ", " + counter("y")},
			project: files{"c.buc": "set A", "p.bum": "sees c | " + counted("x"), "q.bum": "refines p | sees c | variable x | " + counted("y")},
		}, "a=c,p b=,q"},
		"a refinement that adds only events": {pair{
			models:  files{"a": counter("x"), "b": `"parent": "a", "uses": ["sets"]`, "sets": concepts("A")},
			project: files{"c.buc": "set A", "p.bum": counted("x"), "q.bum": "refines p | sees c | variable x"},
		}, "a=,p sets=c, b=,q"},
		"the model's key": {pair{
			models: files{"top": `"rodin": {"context": "d"}, ` + concepts("A")}, project: files{"c.buc": "set A", "d.buc": "set B"},
		}, "top=d,"},
		"a tie": {pair{
			models: files{"top": concepts("A")}, project: files{"c.buc": "set A", "d.buc": "set A"},
		}, "top fits c and d equally well"},
		"a correction": {pair{
			models: files{"top": concepts("A")}, project: files{"c.buc": "set A", "d.buc": "set A", "m.bum": "sees d"},
			Corrections: join.Corrections{Pairs: map[string][]string{"top": {"d", join.None}}},
		}, "top=d,"},
		"a slip in a correction": {pair{
			models: files{"top": concepts("A")}, project: files{"lamps.buc": "set A"}, Corrections: join.Corrections{Pairs: map[string][]string{"top": {"lamp"}}},
		}, "the project has no component lamp"},
		"one component for two": {pair{
			models: files{"a": "", "b": ""}, project: files{"c.buc": ""}, Corrections: join.Corrections{Pairs: map[string][]string{"a": {"c"}, "b": {"c"}}},
		}, "c cannot stand for two models"},
	} {
		var got []string
		if plan, err := c.workspace(t).Try(request(c.Corrections, false)); err != nil {
			got = []string{strings.TrimPrefix(err.Error(), ": ")}
		} else {
			for _, p := range plan.Pairings {
				got = append(got, p.Model+"="+p.Context.Component+","+p.Machine.Component)
			}
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

// A drift lists elements: those that go to the models, those that go to the project, and those in conflict.
type drift struct{ toModel, toProject, conflicts string }

func isAligning(c planner.Change) bool {
	return c.To == trace.Model && slices.Contains(join.Rules, c.Rule)
}

func elementsTo(side trace.Side, plan *planner.Plan) []string {
	found := map[string]bool{}
	for _, c := range plan.Changes {
		if c.To == side && !isAligning(c) {
			found[c.Element] = true
		}
	}
	return slices.Sorted(maps.Keys(found))
}

func conflictsOf(plan *planner.Plan) (names []string) {
	for _, c := range plan.Conflicts {
		names = append(names, c.Name)
	}
	slices.Sort(names)
	return names
}

// joinAndSync joins, and checks what holds of every join: the project stays as it is, and the next sync does what the preview said.
func joinAndSync(t *testing.T, w *projecttest.Workspace, c join.Corrections) (preview *planner.Plan) {
	t.Helper()
	before, previewed := w.Folder("rodin"), w.Clone(t)
	preview, err := previewed.Try(request(c, true))
	if err != nil {
		t.Fatal(err)
	}
	if _, err := w.Try(request(c, false)); err != nil || !maps.Equal(before, w.Folder("rodin")) {
		t.Fatalf("the join fails or changes the project: %v", err)
	}
	next := w.Sync()
	if got, want := fmt.Sprint(elementsTo(trace.Rodin, next), conflictsOf(next)), fmt.Sprint(elementsTo(trace.Rodin, preview), conflictsOf(preview)); got != want {
		t.Errorf("the next sync has %s, but the preview had %s", got, want)
	}
	if !maps.Equal(w.Folder("model"), previewed.Folder("model")) || !maps.Equal(w.Folder("rodin"), previewed.Folder("rodin")) {
		t.Error("the files are not as in the preview")
	}
	w.WantQuiet()
	return preview
}

func TestDrift(t *testing.T) {
	type files = map[string]string
	const (
		watt     = `"attributes": [{"name": "watt", "domain": "Lamp", "range": "NATURAL", "isFunctional": true%s}], "concepts": [{"name": "Lamp"}]`
		lamps    = "set Lamp | constant watt | "
		numbers  = `"dataValues": [{"name": "a", "type": "NATURAL"}, {"name": "b", "type": "NATURAL"}], "predicates": [%s]`
		declared = "constant a | constant b | axiom t a ∈ ℕ ∧ b ∈ ℕ"
		sized    = `"concepts": [{"name": "A", "size": "%s"}]`
		tints    = `"dataSets": [{"name": "Tint", "elements": [%s]}]`
		red      = "set Tint | constant red | constant blue | axiom e partition(Tint, {red}, {blue})"
	)
	static := func(keys, with, items string) pair {
		return pair{models: files{"top": strings.Replace(keys, "%s", with, 1)}, project: files{"c.buc": items}}
	}
	two := func(top, low string, project files) pair {
		return pair{models: files{"top": top, "low": `"parent": "top", ` + low}, project: project}
	}
	for name, c := range map[string]struct {
		pair
		want drift
		// has is in a model afterwards.
		has string
	}{
		"a type constant in the model only": {static(watt, "", lamps+"axiom a watt ∈ Lamp ⇸ ℕ"), drift{}, `"typeConstants": false`},
		"a type constant in the project only": {
			static(watt, `, "typeConstant": false`, lamps+"constant T_watt | axiom d T_watt = Lamp ⇸ ℕ | axiom a watt ∈ T_watt"), drift{}, `"typeConstant": true`,
		},
		"another arrow":                 {static(watt, "", lamps+"axiom a watt ∈ Lamp → ℕ"), drift{conflicts: "watt"}, ""},
		"a comment in the model only":   {static(watt, `, "comment": "power"`, lamps+"axiom a watt ∈ Lamp ⇸ ℕ"), drift{toProject: "watt"}, ""},
		"an element on each side":       {static(concepts("A", "B"), "", "set A | constant n | axiom a n ∈ ℕ"), drift{toModel: "n", toProject: "B"}, ""},
		"another label and other words": {static(numbers, `{"name": "p", "formula": "b > a"}`, declared+" | axiom axm2 a < b"), drift{}, `"axm2", "formula": "b > a"`},
		"labels that have changed places": {
			static(numbers, `{"name": "p", "formula": "a < b"}, {"name": "q", "formula": "b < 9"}`, declared+" | axiom p b < 9 | axiom q a < b"), drift{}, `"q", "formula": "a < b"`,
		},
		"another label and another bound": {static(numbers, `{"name": "p", "formula": "b - a > 3"}`, declared+" | axiom axm2 b − a > 4"), drift{conflicts: "axm2"}, ""},
		"one label by chance":             {static(numbers, `{"name": "p", "formula": "a > 3"}`, declared+" | axiom p b < 7"), drift{toModel: "p", toProject: "p_1"}, ""},
		"a theorem and an assumption":     {static(numbers, `{"name": "p", "formula": "a >= 0"}`, declared+" | theorem p a ≥ 0"), drift{conflicts: "p"}, ""},
		"a predicate that the project cuts up": {
			static(numbers, `{"name": "p", "formula": "a < b & b < 9"}`, declared+" | axiom x a < b | axiom y b < 9"), drift{}, `"name": "y"`,
		},
		"a predicate that the project has as a flag": {
			static(concepts("A")+`, "relations": [{"name": "r", "domain": "A", "range": "A"}], "predicates": [{"name": "p", "formula": "r;r <: r"}]`, "",
				"set A | constant r | axiom a r ∈ A ↔ A | axiom b r;r ⊆ r"), drift{}, `"name": "b"`,
		},
		"a size under another label": {static(sized, "4", "set A | axiom axm1 card(A) = 4"), drift{}, `"axm1"`},
		"keys that the project joins": {
			static(`"concepts": [{"name": "A", "finite": true}, {"name": "B", "finite": true, "labels": {"finite": "f"}}]`, "", "set A | set B | axiom f finite(A) ∧ finite(B)"),
			drift{}, "",
		},
		"a further conjunct under one label": {static(numbers, `{"name": "p", "formula": "a < b"}`, declared+" | axiom p a < b ∧ b < 9"), drift{conflicts: "p"}, ""},
		"another size":                       {static(sized, "5", "set A | axiom axm1 card(A) = 4"), drift{conflicts: "axm1"}, ""},
		"a size in a context for animation": {
			pair{models: files{"top": fmt.Sprintf(sized, "4")}, project: files{"c.buc": "set A", "d.buc": "extends c | axiom axm1 card(A) = 4"}}, drift{toModel: "d"}, `"additions"`,
		},
		"two definitions":               {static(numbers, `{"name": "p", "formula": "a = b + 1"}`, declared+" | constant c | axiom u c ∈ ℕ | axiom q a = 2 ∗ c"), drift{toModel: "c", conflicts: "q"}, ""},
		"an enumeration as an equation": {static(tints, `"red", "blue"`, "set Tint | constant red | constant blue | axiom e Tint = {blue, red} | axiom d red ≠ blue"), drift{}, ""},
		"an item in the model only":     {static(tints, `"red", "blue", "green"`, red), drift{toProject: "Tint green"}, ""},
		"an item in the project only":   {static(tints, `"red"`, red), drift{toModel: "blue"}, ""},
		"an item that may be renamed":   {static(tints, `"red", "azure"`, red), drift{conflicts: "azure blue"}, ""},
		"a name in another case":        {static(concepts("A", "Train"), "", "set A | set TRAIN"), drift{conflicts: "TRAIN Train"}, ""},
		"a name that is said to be the same": {
			pair{files{"top": concepts("Car")}, files{"c.buc": "set AUTO"}, join.Corrections{Same: map[string]string{"Car": "AUTO"}}}, drift{}, "AUTO",
		},
		"a first value in the project only": {pair{models: files{"top": counter("x")}, project: files{"m.bum": counted("x")}}, drift{toModel: "x"}, `"initial": "0"`},
		"two first values": {
			pair{models: files{"top": strings.Replace(counter("x"), "true", `true, "initial": "1"`, 1)}, project: files{"m.bum": counted("x")}}, drift{conflicts: "x"}, "",
		},
		"a variable that the machine drops": {
			two(counter("x"), counter("y"), files{"p.bum": counted("x"), "q.bum": "refines p | " + counted("y")}), drift{toModel: "x y"}, `"drops": ["x"]`,
		},
		"a variable that only the model drops": {
			two(counter("x"), `"drops": ["x"], `+counter("y"), files{"p.bum": counted("x"), "q.bum": "refines p | variable x | action a x ≔ 0 | " + counted("y")}),
			drift{toModel: "x y", conflicts: "x"}, "",
		},
		"a machine in between": {
			two(counter("x"), counter("z"), files{"p.bum": counted("x"), "q.bum": "refines p | variable x", "r.bum": "refines q | variable x | " + counted("z")}),
			drift{toModel: "low q x z"}, `"parent": "q"`,
		},
		"a machine that refines nothing": {
			two(counter("x"), counter("y"), files{"p.bum": counted("x"), "q.bum": counted("y")}), drift{toModel: "x y", conflicts: "low.structure x"}, "",
		},
		"a level that the project lacks": {two(concepts("A"), concepts("B"), files{"c.buc": "set A"}), drift{toProject: "B low low_ctx"}, ""},
		"a context that the project lacks": {
			two(concepts("A")+", "+counter("x"), counter("y"), files{"p.bum": counted("x"), "q.bum": "refines p | variable x | " + counted("y")}),
			drift{toModel: "x y", toProject: "A p q top_ctx"}, "",
		},
		"contexts that the model has as one": {
			pair{models: files{"top": concepts("A", "B", "C")}, project: files{"c.buc": "set A", "d.buc": "extends c | set B | set C"}}, drift{toModel: "c top"}, `"name": "A"`,
		},
		"one context for all machines": {
			two(counter("x"), `"concepts": [{"name": "A", "isVariable": true, "individuals": ["a"]}]`, files{
				"c.buc": "set A | constant a | axiom t a ∈ A", "p.bum": "sees c | " + counted("x"),
				"q.bum": "refines p | sees c | variable x | variable X_A | invariant i X_A ⊆ A | action a X_A ≔ {a}",
			}), drift{toModel: "x"}, `"variableOnly": true`,
		},
		"a context that a machine in between brings in": {
			two(concepts("A", "B", "C")+", "+counter("x"), `"typeConstants": false, `+counter("z"), files{
				"c.buc": "set A | set B", "d.buc": "extends c | set C", "p.bum": "sees c | " + counted("x"),
				"q.bum": "refines p | sees d | variable x", "r.bum": "refines q | sees d | variable x | " + counted("z"),
			}), drift{toModel: "low q x z"}, `"context": "d" }, "typeConstants": false, "concepts": [ { "name": "C" }`,
		},
		"an element at another level": {
			two(concepts("A", "C"), concepts("B"), files{"c.buc": "set A", "d.buc": "extends c | set B | set C"}), drift{conflicts: "C"}, "",
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := c.workspace(t)
			plan := joinAndSync(t, w, c.Corrections)
			got := drift{strings.Join(elementsTo(trace.Model, plan), " "), strings.Join(elementsTo(trace.Rodin, plan), " "), strings.Join(conflictsOf(plan), " ")}
			if models := strings.Join(strings.Fields(fmt.Sprint(w.Folder("model"))), " "); got != c.want || !strings.Contains(models, c.has) {
				t.Fatalf("got %+v, want %+v and %s; pending: %v\n%s", got, c.want, c.has, plan.Pending, models)
			}
			for _, side := range []trace.Side{trace.Model, trace.Rodin} {
				resolved := w.Clone(t)
				if plan, err := resolved.Try(planner.Request{TakeAll: side}); err != nil || len(projecttest.Troubles(plan)) > 0 {
					t.Errorf("taking %s leaves %v, %v", side, err, projecttest.Troubles(plan))
				}
			}
		})
	}
}

// Proofs hang on the project's wording, so only an edit of that very formula may change it.
func TestEachSideKeepsItsWords(t *testing.T) {
	w := pair{
		models: map[string]string{"top": `"dataSets": [{"name": "Tint", "elements": ["red", "blue"]}], "dataValues": [{"name": "n", "type": "NATURAL"}],
			"attributes": [{"name": "f", "domain": "NATURAL", "range": "Tint"}], "predicates": [{"name": "p", "comment": "why", "formula": "n > 0"}]`},
		project: map[string]string{"c.buc": "set Tint | constant red | constant blue | constant n | constant f | axiom e partition(Tint, {red}, {blue}) | " +
			"axiom t n ∈ ℕ | axiom u f ∈ ℕ↔{blue,red} | axiom p 0<n"},
	}.workspace(t)
	joinAndSync(t, w, join.Corrections{})
	w.Replace("model/top.json", `"name": "f"`, `"name": "f", "comment": "tints"`)
	w.Sync()
	if text := w.Text("rodin/c.buc"); !strings.Contains(text, `"0&lt;n"`) || !strings.Contains(text, "ℕ↔{blue,red}") || !strings.Contains(text, "why") || !strings.Contains(text, "tints") {
		t.Errorf("a comment has reworded a formula, or is missing:\n%s", text)
	}
	w.Replace("model/top.json", "n > 0", "n > 1")
	w.Replace("model/top.json", `"blue"]`, `"blue", "green"]`)
	w.Sync()
	w.WantQuiet()
	w.WantSameMeaning()
}

// A choice in a conflict is about the fields that are shown, and costs neither side what only it has.
func TestChoiceKeepsTheRest(t *testing.T) {
	for _, side := range []trace.Side{trace.Model, trace.Rodin} {
		w := pair{
			models:  map[string]string{"top": `"dataValues": [{"name": "x", "type": "0..9", "isVariable": true, "comment": "ours"}]`},
			project: map[string]string{"m.bum": counted("x")},
		}.workspace(t)
		joinAndSync(t, w, join.Corrections{})
		if c := w.Sync().Conflicts; len(c) != 1 || c[0].Reason != "the model and Rodin disagree on it" || c[0].Base != "(absent)" {
			t.Fatalf("got %+v", c)
		}
		if _, err := w.Try(planner.Request{TakeAll: side}); err != nil {
			t.Fatal(err)
		}
		machine := w.Text("rodin/m.bum")
		if !strings.Contains(machine, "ours") || !strings.Contains(machine, "x ≔ 0") || strings.Contains(machine, "x ∈ ℕ") != (side == trace.Rodin) {
			t.Errorf("taking %s gives\n%s", side, machine)
		}
		w.WantSameMeaning()
	}
}

func TestSameNameGivenLater(t *testing.T) {
	w := pair{
		models: map[string]string{
			"top": `"dataValues": [{"name": "Limit", "type": "NATURAL"}, {"name": "k", "type": "BOOL"}]`,
			"low": `"parent": "top", "concepts": [{"name": "B"}], "predicates": [{"name": "p", "formula": "Limit > 3"}]`,
		},
		project: map[string]string{"c.buc": "constant limit | constant k | axiom a limit ∈ ℕ ∧ k ∈ BOOL", "d.buc": "extends c | set B | axiom q 3 < limit"},
	}.workspace(t)
	before := w.Folder("rodin")
	if plan := joinAndSync(t, w, join.Corrections{}); len(plan.Conflicts) != 2 || !strings.Contains(fmt.Sprint(plan.Conflicts), "--same Limit=limit") {
		t.Fatalf("got %+v", plan.Conflicts)
	}
	plan := joinAndSync(t, w, join.Corrections{Same: map[string]string{"Limit": "limit"}})
	if troubles := projecttest.Troubles(plan); len(troubles) > 0 || !maps.Equal(before, w.Folder("rodin")) {
		t.Errorf("got %v and\n%s", troubles, w.Folder("rodin"))
	}
}
