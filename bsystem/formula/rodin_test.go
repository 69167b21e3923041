package formula_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"kaossync/bsystem/formula"
)

func reference(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("..", "..", "..", "shared", "reference", name))
	if errors.Is(err, fs.ErrNotExist) {
		t.Skipf("Rodin's recorded answers (%s) are not beside the repository", name)
	}
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// verdict is what Rodin said of one formula.
type verdict struct {
	ID         int
	Kind, Text string
	Env        map[string]string
	Parse      struct {
		OK    bool
		Sexpr string
		Free  []string
	}
	Type *struct {
		OK       bool
		Inferred map[string]string
		Type     string
	}
}

var categories = map[string]formula.Category{
	"predicate": formula.Predicate, "expression": formula.Expression, "assignment": formula.Assignment,
}

func TestAgreesWithRodin(t *testing.T) {
	for line := range bytes.Lines(reference(t, "formulas.jsonl")) {
		var want verdict
		if err := json.Unmarshal(line, &want); err != nil {
			t.Fatal(err)
		}
		t.Run(fmt.Sprint(want.ID), func(t *testing.T) {
			n, err := formula.Parse(want.Text, categories[want.Kind], formula.Unicode)
			if (err == nil) != want.Parse.OK {
				t.Fatalf("%s: error %v, but Rodin accepts: %v", want.Text, err, want.Parse.OK)
			}
			if err == nil {
				compareTree(t, n, want)
				compareTypes(t, n, want)
			}
		})
	}
}

func compareTree(t *testing.T, n *formula.Node, want verdict) {
	if got := sexpr(n); got != want.Parse.Sexpr {
		t.Errorf("%s: tree %s, want %s", want.Text, got, want.Parse.Sexpr)
	}
	free := slices.Sorted(slices.Values(formula.FreeNames(n)))
	if !slices.Equal(free, slices.Sorted(slices.Values(want.Parse.Free))) {
		t.Errorf("%s: free names %v, want %v", want.Text, free, want.Parse.Free)
	}
	if again := parse(t, n.String(), n.Op.Category()); sexpr(again) != want.Parse.Sexpr {
		t.Errorf("%s: printed as %s, which is another tree", want.Text, n)
	}
}

func compareTypes(t *testing.T, n *formula.Node, want verdict) {
	if want.Type == nil {
		return
	}
	env := environment(t, want.Env)
	inferred, err := formula.Check(n, env)
	if (err == nil) != want.Type.OK {
		t.Fatalf("%s: type error %v, but Rodin accepts: %v", want.Text, err, want.Type.OK)
	}
	if err != nil {
		return
	}
	if !maps.EqualFunc(inferred, want.Type.Inferred, func(a *formula.Type, b string) bool { return a.String() == b }) {
		t.Errorf("%s: inferred %v, want %v", want.Text, inferred, want.Type.Inferred)
	}
	if want.Kind == "expression" {
		if got, err := formula.TypeOf(n, env); err != nil || got.String() != want.Type.Type {
			t.Errorf("%s: type %v, error %v, want %s", want.Text, got, err, want.Type.Type)
		}
	}
}

func TestOperatorPairsGroupAsInRodin(t *testing.T) {
	var pairs map[string]map[string]map[string]string
	if err := json.Unmarshal(reference(t, "operator-pairs.json"), &pairs); err != nil {
		t.Fatal(err)
	}
	operands := map[string]string{"expression": "a %s b %s c", "predicate": "⊤ %s ⊤ %s ⊤"}
	for kind, layout := range operands {
		if len(pairs[kind]) == 0 {
			t.Errorf("no %s pairs were recorded", kind)
		}
		for left, row := range pairs[kind] {
			for right, want := range row {
				text := fmt.Sprintf(layout, left, right)
				if got := grouping(formula.Parse(text, categories[kind], formula.Unicode)); got != want {
					t.Errorf("%s groups %s, want %s", text, got, want)
				}
			}
		}
	}
}

func grouping(n *formula.Node, err error) string {
	switch {
	case err != nil:
		return "."
	case len(n.Args) == 3:
		return "F"
	case len(n.Args[0].Args) > 0:
		return "L"
	}
	return "R"
}

// sexpr writes a tree in the notation of the recorded answers.
func sexpr(n *formula.Node) string {
	parts := []string{formula.Tag(n.Op)}
	switch n.Op {
	case formula.Comprehension, formula.QuantUnion, formula.QuantInter:
		parts = append(parts, [...]string{"explicit", "implicit", "lambda"}[n.Form])
	}
	if len(n.Vars) > 0 {
		parts = append(parts, group(sexprs(n.Vars)))
	}
	if n.Op == formula.BecomesEqual {
		parts = append(parts, group(sexprs(n.Args)))
	} else {
		parts = append(parts, sexprs(n.Args)...)
	}
	text := n.Name
	if text == "" {
		text = group(parts)
	}
	if n.OfType != nil {
		return group([]string{"OFTYPE", text, sexpr(n.OfType.Set())})
	}
	return text
}

func sexprs(nodes []*formula.Node) (texts []string) {
	for _, n := range nodes {
		texts = append(texts, sexpr(n))
	}
	return texts
}

func group(parts []string) string { return "(" + strings.Join(parts, " ") + ")" }

func parse(t testing.TB, text string, c formula.Category) *formula.Node {
	t.Helper()
	n, err := formula.Parse(text, c, formula.Unicode)
	if err != nil {
		t.Fatalf("%.200s: %v", text, err)
	}
	return n
}

func environment(t testing.TB, spelled map[string]string) formula.Types {
	t.Helper()
	env := formula.Types{}
	for name, text := range spelled {
		env[name] = parse(t, "∅⦂ℙ("+text+")", formula.Expression).OfType.Left
	}
	return env
}
