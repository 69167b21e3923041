package statement_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"kaossync/internal/testkit/projecttest"
)

const (
	modelFile   = "model/shop.json"
	contextFile = "rodin/shop.buc"
	textFile    = "bsystem/shop.sys"
)

func adopted(t *testing.T, context string) *projecttest.Workspace {
	w := projecttest.New(t, "rodin", projecttest.Files{"shop.buc": projecttest.Context(context)})
	w.Adopt()
	return w
}

// axioms lists the context's axioms as the file spells them.
func axioms(w *projecttest.Workspace) (all []string) {
	for _, c := range projecttest.Components(w.Folder("rodin"))["shop.buc"].Axioms {
		all = append(all, c.Label+" "+c.Text)
	}
	return all
}

func settle(t *testing.T, w *projecttest.Workspace) {
	t.Helper()
	if troubles := projecttest.Troubles(w.Sync()); len(troubles) > 0 {
		t.Fatalf("%v\n%s", troubles, w.Text(modelFile))
	}
	w.WantQuiet()
	w.WantSameMeaning()
}

const (
	tints = "set Tint | constant warm | constant cold | "
	parts = "set S | constant A | constant B | constant C | axiom a A⊆S | axiom b B⊆S | axiom c C⊆S | "
	typed = "a A⊆S | b B⊆S | c C⊆S | "
)

func TestAnEditOfTheStructureEditsTheUsersFormulas(t *testing.T) {
	for name, c := range map[string]struct{ context, old, with, want string }{
		"new item, with inequalities": {
			tints + "axiom e Tint={warm,cold} | axiom d warm≠cold", `"cold"`, `"cold", "mild"`,
			"e Tint={warm,cold,mild} | d warm≠cold | mild.distinct warm ≠ mild ∧ cold ≠ mild",
		},
		"new item, with a size": {
			tints + "axiom e {warm,cold}=Tint | axiom f finite(Tint)∧2=card(Tint)", `"cold"`, `"cold", "mild"`,
			"e {warm,cold,mild}=Tint | f finite(Tint)∧3=card(Tint)",
		},
		"second item": {"set Tint | constant warm | axiom e Tint={warm}", `"warm"`, `"warm", "cold"`, "e Tint={warm,cold} | cold.distinct warm ≠ cold"},
		"item removed": {
			tints + "constant mild | axiom e Tint={warm,cold,mild} | axiom d warm≠cold∧cold≠mild | axiom g warm≠mild", `, "mild"`, ``,
			"e Tint={warm,cold} | d warm≠cold",
		},
		"new item, beside other conjuncts": {
			tints + "axiom e Tint={warm,cold}∧warm≠cold∧1+1=2", `"cold"`, `"cold", "mild"`,
			"e Tint={warm,cold,mild}∧warm≠cold∧1+1=2 | mild.distinct warm ≠ mild ∧ cold ≠ mild",
		},
		"items reordered": {tints + "axiom e Tint={warm,cold} | axiom d warm≠cold", `"warm", "cold"`, `"cold", "warm"`, "e Tint={warm,cold} | d warm≠cold"},
		"item renamed":    {tints + "axiom e Tint={warm,cold} | axiom d warm≠cold", `"cold"`, `"cool"`, "e Tint={warm,cool} | d warm≠cool"},
		"no items left":   {tints + "axiom e Tint={warm,cold} | axiom d warm≠cold", `"warm", "cold"`, ``, ""},
		"size":            {"set S | axiom f finite(S) | axiom n 4=card(S)", `"4"`, `5`, "f finite(S) | n 5=card(S)"},
		"size added":      {"set S | axiom f finite(S)", `"finite": true`, `"finite": true, "size": 3`, "f finite(S) | S.size finite(S) ∧ card(S) = 3"},
		"one of two subjects": {
			"set S | set T | axiom f finite(S)∧finite(T)", `"S", "finite": true`, `"S"`, "f finite(T)",
		},
		"part added":        {parts + "axiom p partition(S,A,B)", `"A", "B"`, `"A", "B", "C"`, typed + "p partition(S,A,B,C)"},
		"parts reordered":   {parts + "axiom p partition(S,A,B)", `"A", "B"`, `"B", "A"`, typed + "p partition(S,A,B)"},
		"cover":             {parts + "axiom p A∪B=S", `"A", "B"`, `"A", "B", "C"`, typed + "p A∪B∪C=S"},
		"one more disjoint": {parts + "axiom d A∩B=∅", `["B"]`, `["B", "C"]`, typed + "d A∩B=∅∧A∩C=∅"},
		"one of two disjoint": {
			parts + "axiom d A∩B=∅ | axiom e A∩C=∅", `["B", "C"]`, `["C"]`, typed + "e A∩C=∅",
		},
		"definition": {"constant R | axiom d R=1‥9", `1..9`, `1..5`, "d R=1‥5"},
		"pairs above their theorem": {
			"constant f | axiom d f={1↦2} | theorem t f∈ℕ⇸ℕ", `["1", "2"]`, `["1", "2"], ["3", "4"]`, "d f={1↦2,3↦4} | t f∈ℕ⇸ℕ",
		},
		"theorem below its definition": {
			"constant f | axiom d f=(λx·x∈ℕ∣1) | theorem t f∈ℕ→ℕ", `"range": "NATURAL"`, `"range": "INTEGER"`, "d f=(λx·x∈ℕ∣1) | t f∈ℕ→ℤ",
		},
		"written as a predicate by hand": {
			"set S | axiom f finite(S)", `, "finite": true, "labels": { "finite": "f" } }`, `}], "predicates": [{"name": "f", "formula": "finite(S)"}`, "f finite(S)",
		},
		"subject renamed":                {"set S | axiom f finite(S)", `"S"`, `"T"`, "f finite(T)"},
		"pairs that type their relation": {"constant f | axiom d f={1↦2}", `["1", "2"]`, `["1", "3"]`, "d f={1↦3}"},
	} {
		t.Run(name, func(t *testing.T) {
			w := adopted(t, c.context)
			w.Replace(modelFile, c.old, c.with)
			settle(t, w)
			if got := axioms(w); !slices.Equal(got, projecttest.Items(c.want)) {
				t.Errorf("got  %s\nwant %s", strings.Join(got, " | "), c.want)
			}
		})
	}
}

func TestAnEditOfAFormulaEditsTheStructure(t *testing.T) {
	for name, c := range map[string]struct{ context, file, old, with, inModel, inRodin string }{
		"size in Rodin":   {"set S | axiom n 4=card(S)", contextFile, "4=", "5=", `"size": "5"`, "n 5=card(S)"},
		"size in B text":  {"set S | axiom n 4=card(S)", textFile, "= 4", "= 5", `"size": "5"`, "n 5=card(S)"},
		"other key":       {"set S | axiom n card(S)=4", contextFile, "=4", "≤4", `"maxSize": "4", "labels": { "maxSize": "n" }`, "n card(S)≤4"},
		"no longer a key": {"set S | axiom n card(S)=4", contextFile, "=4", "≠4", `"formula": "card(S)≠4"`, "n card(S)≠4"},
		"only reworded":   {"set S | axiom n card(S)=4", contextFile, "card(S)=4", "4=card(S)", `"size": "4"`, "n 4=card(S)"},
		"now a theorem":   {"set S | axiom n finite(S)", contextFile, `label="n"`, `label="n" org.eventb.core.theorem="true"`, `"theorem": true, "formula": "finite(S)"`, "n finite(S)"},
		"label":           {"set S | axiom n finite(S)", contextFile, `label="n"`, `label="few"`, `"finite": "few"`, "few finite(S)"},
		"comment":         {"set S | axiom n finite(S)", contextFile, `org.eventb.core.label="n"`, `org.eventb.core.comment="Few." org.eventb.core.label="n"`, `"comments": { "n": "Few." }`, "n finite(S)"},
		"no longer told apart": {
			tints + "axiom e Tint={warm,cold} | axiom d card(Tint)=2", contextFile, "=2", "≥1", `"members": ["warm", "cold"]`, "e Tint={warm,cold} | d card(Tint)≥1",
		},
		"item in B text": {
			tints + "axiom e Tint={warm,cold} | axiom d card(Tint)=2", textFile, "cold}", "cold, mild}", `"cold", "mild"`, "e Tint={warm,cold,mild} | d card(Tint)=3",
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := adopted(t, c.context)
			w.Replace(c.file, c.old, c.with)
			settle(t, w)
			if model := w.Text(modelFile); !strings.Contains(model, c.inModel) {
				t.Errorf("the model lacks %s:\n%s", c.inModel, model)
			}
			if got := axioms(w); !slices.Equal(got, projecttest.Items(c.inRodin)) {
				t.Errorf("got  %s\nwant %s", strings.Join(got, " | "), c.inRodin)
			}
		})
	}
}

func TestADeletedFormulaDoesNotReturnWithItsSubject(t *testing.T) {
	w := adopted(t, "set S | set T | axiom f finite(S)")
	model := w.Text(modelFile)
	w.Save(modelFile, regexp.MustCompile(`\{ "name": "S".*\n`).ReplaceAllString(model, ""))
	settle(t, w)
	w.Save(contextFile, projecttest.Add(w.Text(contextFile), "set S"))
	settle(t, w)
	if got := axioms(w); len(got) > 0 || !strings.Contains(w.Text(modelFile), `"S"`) {
		t.Errorf("the axioms are %v, and the model is\n%s", got, w.Text(modelFile))
	}
}

const everything = tints + "set S | constant A | constant B | constant w | axiom e Tint={warm,cold} | axiom d cold≠warm | axiom n 4=card(S) | " +
	"axiom p partition(S,A,B) | axiom v w={warm↦1,cold↦2} | theorem t w∈Tint⇸ℕ"

func TestWithoutATraceTheUsersWordingIsNoDifference(t *testing.T) {
	first := adopted(t, everything)
	w := projecttest.New(t, "rodin", first.Folder("rodin"))
	w.Save(modelFile, first.Text(modelFile))
	w.Save(textFile, first.Text(textFile))
	settle(t, w)
	if w.Text(modelFile) != first.Text(modelFile) || !slices.Equal(axioms(w), axioms(first)) {
		t.Errorf("the axioms are %v, and the model is\n%s", axioms(w), w.Text(modelFile))
	}
}

func TestARenameInRodinReachesTheKeys(t *testing.T) {
	w := adopted(t, everything)
	want := strings.NewReplacer(`"cold"`, `"cool"`, `"A"`, `"Z"`).Replace(w.Text(modelFile))
	w.Save(contextFile, strings.NewReplacer("cold", "cool", `"A"`, `"Z"`, "S,A", "S,Z").Replace(w.Text(contextFile)))
	if settle(t, w); w.Text(modelFile) != want {
		t.Errorf("the model is\n%s", w.Text(modelFile))
	}
}

func TestItemsAddedOnBothSidesAreToldApart(t *testing.T) {
	w := adopted(t, tints+"axiom e Tint={warm,cold} | axiom d warm≠cold")
	w.Replace(modelFile, `"cold"`, `"cold", "mild"`)
	w.Save(contextFile, projecttest.Add(strings.Replace(w.Text(contextFile), "cold}", "cold,hot}", 1), "constant hot", "axiom h hot≠warm∧hot≠cold"))
	settle(t, w)
	if want := "mild.distinct warm ≠ mild ∧ cold ≠ mild ∧ hot ≠ mild"; !slices.Contains(axioms(w), want) {
		t.Errorf("the axioms are %v", axioms(w))
	}
}

func TestASaveThatMissedANewItemKeepsIt(t *testing.T) {
	w := adopted(t, tints+"axiom e Tint={warm,cold} | axiom d card(Tint)=2")
	open := w.Text(contextFile)
	w.Replace(modelFile, `"cold"`, `"cold", "mild"`)
	settle(t, w)
	w.Save(contextFile, projecttest.Add(open, "set Lamp"))
	settle(t, w)
	if model := w.Text(modelFile); !strings.Contains(model, `"elements": ["warm", "cold", "mild"]`) || !strings.Contains(model, "Lamp") {
		t.Errorf("the model is\n%s", model)
	}
}

func TestAnInvariantOfWhatBecomesAConstantIsNotAssumed(t *testing.T) {
	w := projecttest.New(t, "rodin", projecttest.Files{
		"names.buc": projecttest.Context("set S"),
		"shop.bum":  projecttest.Machine("sees names | variable few | invariant t few⊆S | invariant f finite(few)"),
	})
	w.Adopt()
	w.Save("rodin/names.buc", projecttest.Add(w.Text("rodin/names.buc"), "constant few", "axiom t few⊆S"))
	w.Save("rodin/shop.bum", projecttest.Machine("sees names | invariant f finite(few)"))
	if settle(t, w); !strings.Contains(w.Text(modelFile), `"invariant": true`) {
		t.Errorf("the model is\n%s", w.Text(modelFile))
	}
}
