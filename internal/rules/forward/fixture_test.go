package forward_test

import (
	"fmt"
	"strings"
	"testing"

	"kaossync/bsystem"
	"kaossync/domainjson"
	"kaossync/internal/rules/forward"
)

// parse reads models given as "name: members", where members is the rest of the JSON object.
func parse(t testing.TB, models ...string) []*domainjson.Document {
	t.Helper()
	var docs []*domainjson.Document
	for _, model := range models {
		name, members, _ := strings.Cut(model, ":")
		text := fmt.Sprintf(`{"version": 1, "name": %q, %s}`, name, members)
		docs = append(docs, parseFile(t, fmt.Sprintf("model/%d.json", len(docs)), []byte(text)))
	}
	return docs
}

func parseFile(t testing.TB, file string, data []byte) *domainjson.Document {
	t.Helper()
	doc, diagnostics := domainjson.Parse(file, data)
	if len(diagnostics) > 0 {
		t.Fatalf("%s\n%v", data, diagnostics)
	}
	return doc
}

func translate(t testing.TB, models ...string) *forward.Result {
	t.Helper()
	return new(forward.Translator).Translate(parse(t, models...), forward.Options{})
}

func translateClean(t testing.TB, models ...string) *forward.Result {
	t.Helper()
	result := translate(t, models...)
	if len(result.Diagnostics) > 0 {
		t.Fatalf("diagnostics: %v", result.Diagnostics)
	}
	return result
}

// listing writes the Rodin components of the levels as the files in testdata do.
func listing(levels ...*forward.Level) string {
	var parts []string
	for _, level := range levels {
		context, machine := level.Components()
		for _, c := range []*bsystem.Component{context, machine} {
			if c != nil {
				parts = append(parts, describe(c))
			}
		}
	}
	return strings.Join(parts, "\n")
}

func describe(c *bsystem.Component) string {
	var out strings.Builder
	words := func(key string, values ...string) {
		if len(values) > 0 && values[0] != "" {
			fmt.Fprintln(&out, key, strings.Join(values, " "))
		}
	}
	clauses := func(key string, list []bsystem.Clause) {
		for _, clause := range list {
			theorem := map[bool]string{true: "-theorem"}[clause.Theorem]
			fmt.Fprintf(&out, "%s%s %s: %s\n", key, theorem, clause.Label, clause.Formula)
		}
	}
	words(map[bsystem.Kind]string{bsystem.Context: "context", bsystem.Machine: "machine", bsystem.System: "system"}[c.Kind], c.Name)
	words("refines", c.Refines)
	words(map[bool]string{true: "extends", false: "sees"}[c.Kind == bsystem.Context], c.Sees...)
	words("set", declared(c.Sets)...)
	words("constant", declared(c.Constants)...)
	clauses("axiom", c.Axioms)
	words("variable", declared(c.Variables)...)
	clauses("invariant", c.Invariants)
	for _, event := range c.Events {
		clauses("witness", event.Witnesses)
		clauses("init", event.Actions)
	}
	return out.String()
}

func declared(declarations []bsystem.Declaration) (names []string) {
	for _, declaration := range declarations {
		names = append(names, declaration.Name)
	}
	return names
}

// wantLines fails unless text has the lines, in that order.
func wantLines(t *testing.T, text string, lines ...string) {
	t.Helper()
	rest := "\n" + text
	for _, line := range lines {
		_, after, found := strings.Cut(rest, "\n"+line+"\n")
		if !found {
			t.Fatalf("missing or out of order: %s\n%s", line, text)
		}
		rest = "\n" + after
	}
}
