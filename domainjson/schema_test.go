package domainjson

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

type schemaNode struct {
	Description string
	Ref         string `json:"$ref"`
	Required    []string
	Items       *schemaNode
	Properties  map[string]*schemaNode
	Definitions map[string]*schemaNode
}

func TestSchemaDescribesTheReadersKeys(t *testing.T) {
	var root schemaNode
	if err := json.Unmarshal(Schema(), &root); err != nil {
		t.Fatal(err)
	}
	resolve := func(n *schemaNode) *schemaNode { return root.Definitions[strings.TrimPrefix(n.Ref, "#/definitions/")] }
	check := func(n *schemaNode, keys, required []string) {
		if got := slices.Sorted(maps.Keys(n.Properties)); !slices.Equal(got, slices.Sorted(slices.Values(keys))) || !slices.Equal(n.Required, required) {
			t.Errorf("the schema has %v and requires %v; the reader has %v and requires %v", got, n.Required, keys, required)
		}
		for key, property := range n.Properties {
			if property.Description == "" && resolve(property).Description == "" {
				t.Errorf("%q has no description", key)
			}
		}
	}
	check(&root, modelShape().Keys, []string{"version", "name"})
	check(root.Properties["rodin"], rodinShape().Keys, nil)
	for _, kind := range kinds() {
		check(resolve(root.Properties[kind.listKey()].Items), shapeOf(kind).Keys, shapeOf(kind).Required)
	}
}

func compileSchema(t *testing.T) *jsonschema.Schema {
	source, err := jsonschema.UnmarshalJSON(bytes.NewReader(Schema()))
	if err != nil {
		t.Fatal(err)
	}
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("model.schema.json", source); err != nil {
		t.Fatal(err)
	}
	return compiler.MustCompile("model.schema.json")
}

// with spells an object that has the base members, and one more or one replaced.
func with(base map[string]string, key, value string) string {
	members := maps.Clone(base)
	members[key] = value
	var spelled []string
	for key, value := range members {
		spelled = append(spelled, fmt.Sprintf("%q: %s", key, value))
	}
	return "{" + strings.Join(spelled, ", ") + "}"
}

func TestSchemaAcceptsWhatTheReaderAccepts(t *testing.T) {
	schema := compileSchema(t)
	check := func(file string) {
		instance, err := jsonschema.UnmarshalJSON(strings.NewReader(file))
		if err != nil {
			t.Fatal(err)
		}
		_, diagnostics := Parse("m.json", []byte(file))
		if err := schema.Validate(instance); (err != nil) != diag.HasErrors(diagnostics) {
			t.Errorf("%s\nschema: %v\nreader: %v", file, err, diagnostics)
		}
	}
	top := map[string]string{"version": "1", "name": `"m"`}
	values := []string{`null`, `true`, `1`, `-1`, `""`, `"a"`, `"1..*"`, `[]`, `["a"]`, `[1]`, `[["a", 1]]`, `[["a"]]`, `{}`, `{"a": "b"}`, `{"context": null}`}
	for _, value := range values {
		for _, key := range append(modelShape().Keys, "x-own", "$schema", "other") {
			check(with(top, key, value))
		}
		for _, kind := range kinds() {
			shape, entry := shapeOf(kind), map[string]string{}
			for _, key := range slices.Concat(shape.Required, []string{keyInitialIn, "definedBy", "formula"}) {
				if slices.Contains(shape.Keys, key) {
					entry[key] = `"a"`
				}
			}
			for _, key := range append(shape.Keys, "x-own", "other") {
				check(with(top, kind.listKey(), "["+with(entry, key, value)+"]"))
				bare := maps.Clone(entry)
				maps.DeleteFunc(bare, func(key, _ string) bool { return !slices.Contains(shape.Required, key) })
				check(with(top, kind.listKey(), "["+with(bare, key, value)+"]"))
			}
		}
	}
}
