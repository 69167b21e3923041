package goals

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"kaossync/internal/syntax/diag"
)

func codes(found []diag.Diagnostic) string {
	return join(found, func(d diag.Diagnostic) string { return d.Code })
}

func goalsFile(goals string) string {
	return strings.ReplaceAll("{'version': 1, 'levels': ['m0', 'm1'],\n'goals': ["+goals+"]}", "'", `"`)
}

func TestParse(t *testing.T) {
	tree, found := Parse("goals.json", []byte(goalsFile(
		"{'name': 'G', 'comment': 'why', 'x-mine': 1, // note\n 'milestone': [{'name': 'A'}, {'name': 'B'},]}")))
	if len(found) > 0 {
		t.Fatal(found)
	}
	root := tree.Goals[0]
	same(t, "tree", fmt.Sprintf("%s %s %s %s %s:%d", tree.Levels[1].Name, root.Name, root.Comment, root.Operator,
		root.Children[1].Name, root.Children[1].Place.Line), "m1 G why milestone B:3")
}

func TestFaultsAndSchemaAgree(t *testing.T) {
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(Schema()))
	if err != nil {
		t.Fatal(err)
	}
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("goals.schema.json", document); err != nil {
		t.Fatal(err)
	}
	compiled := compiler.MustCompile("goals.schema.json")
	for _, c := range []struct {
		text, want string
		// beyondSchema marks a fault that a schema cannot express.
		beyondSchema bool
	}{
		{goalsFile("{'name': 'G', 'x-a': 1, 'or': [{'name': 'A'}]}"), "", false},
		{goalsFile("{'name': 'G', 'and': [{'name': 'A'}], 'or': [{'name': 'B'}]}"), "goal-operators 2:49", false},
		{goalsFile("{'name': 'G', 'and': []}"), "goal-no-sub-goals 2:32", false},
		{goalsFile("{'name': 'G', 'milestones': [{'name': 'A'}]}"), "unknown-key 2:25", false},
		{goalsFile("{}"), "missing-key 2:11", false},
		{goalsFile("'G'"), "wrong-type 2:11", false},
		{`{"version": 1, "levels": ["m", "m"], "goals": []}`, "duplicate-level 1:32", false},
		{`{"levels": [], "goals": []}`, "missing-version 1:1", false},
		{goalsFile("{'name': 'G'}, {'name': 'G'}"), "duplicate-goal 2:35", true},
		{goalsFile("{'name': 'a b'}"), "invalid-name 2:20", true},
		{goalsFile("{'name': 'INITIALISATION'}"), "invalid-name 2:20", true},
		{goalsFile("{'name': 'G', 'or': [{'name': 'A', 'or': [{'name': 'B', 'or': [{'name': 'C'}]}]}]}"), "goal-without-level 2:46", true},
	} {
		tree, found := Parse("goals.json", []byte(c.text))
		same(t, c.text, join(found, func(d diag.Diagnostic) string { return fmt.Sprintf("%s %d:%d", d.Code, d.Line, d.Column) }), c.want)
		if (tree == nil) != (c.want != "") {
			t.Errorf("%s: tree is %v", c.text, tree)
		}
		value, _ := jsonschema.UnmarshalJSON(strings.NewReader(c.text))
		if err := compiled.Validate(value); (err == nil) != (c.want == "" || c.beyondSchema) {
			t.Errorf("%s: the schema says %v", c.text, err)
		}
	}
}

func TestSchemaDescribesEveryKey(t *testing.T) {
	type object struct {
		Properties map[string]struct{ Description string }
	}
	var root struct {
		object
		Defs map[string]object `json:"$defs"`
	}
	if err := json.Unmarshal(Schema(), &root); err != nil {
		t.Fatal(err)
	}
	delete(root.Properties, "$schema")
	for i, o := range []object{root.object, root.Defs["goal"]} {
		keys := [][]string{treeShape.Keys, goalShape.Keys}[i]
		same(t, "keys", fmt.Sprint(slices.Sorted(maps.Keys(o.Properties))), fmt.Sprint(slices.Sorted(slices.Values(keys))))
		for key, property := range o.Properties {
			if property.Description == "" {
				t.Errorf("%s has no description", key)
			}
		}
	}
}

func TestCheck(t *testing.T) {
	parents := map[string]string{"a": "", "static": "a", "b": "static", "c": "b", "loop": "static2", "static2": "static2"}
	parentOf := func(model string) (string, bool, bool) {
		parent, exists := parents[model]
		return parent, exists && !strings.HasPrefix(model, "static"), exists
	}
	for levels, want := range map[string]string{
		"a b c": "", "b c": "", "a c": "level-order", "b a": "level-order", "a loop": "level-order",
		"a static b": "level-without-machine", "a nowhere c": "unknown-level",
	} {
		tree := &Tree{}
		for name := range strings.FieldsSeq(levels) {
			tree.Levels = append(tree.Levels, Level{Name: name})
		}
		same(t, levels, codes(tree.Check(parentOf)), want)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(goalsFile("{'name': 'G', 'or': [{'name': 'A'}, {'name': 'B', 'comment': 'c'}]}"))
	f.Fuzz(func(t *testing.T, text string) {
		if tree, found := Parse("goals.json", []byte(text)); (tree == nil) != diag.HasErrors(found) {
			t.Fatalf("tree %v with %v", tree, found)
		}
	})
}
