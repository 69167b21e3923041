package index

import (
	"cmp"
	"encoding/json"
	"path"
	"sync"

	"kaossync/domainjson"
	"kaossync/internal/rules/goals"
	"kaossync/internal/syntax/jsonsyntax"
)

// content says what the strings in one part of a file hold. A schema gives it as "x-holds".
type content string

const (
	// holdsFormula is the default, so that a new key needs no more than its schema.
	holdsFormula content = ""
	holdsText    content = "text"
	// These refer to something, and the others declare it.
	holdsLabel content = "label"
	holdsModel content = "model"
	newName    content = "new-name"
	newLabel   content = "new-label"
	newModel   content = "new-model"
	newGoal    content = "new-goal"
)

// A schema is the part of JSON Schema that says where things are.
type schema struct {
	Ref         string             `json:"$ref"`
	Description string             `json:"description"`
	Holds       content            `json:"x-holds"`
	Examples    []string           `json:"examples"`
	Properties  map[string]*schema `json:"properties"`
	Items       *schema            `json:"items"`
	Definitions map[string]*schema `json:"definitions"`
	Defs        map[string]*schema `json:"$defs"`
}

var (
	modelSchema = sync.OnceValue(func() *schema { return readSchema(domainjson.Schema()) })
	goalSchema  = sync.OnceValue(func() *schema { return readSchema(goals.Schema()) })
	// unknownPart is what the schema has no word on, such as a key of the user's own.
	unknownPart = &schema{Holds: holdsText}
)

func readSchema(data []byte) *schema {
	root := &schema{}
	_ = json.Unmarshal(data, root) // The schemas are compiled in, and every test of this package needs them.
	root.followReferences(root, map[*schema]bool{})
	return root
}

func (s *schema) followReferences(root *schema, done map[*schema]bool) {
	if s == nil || done[s] {
		return
	}
	done[s] = true
	s.Items.followReferences(root, done)
	for _, property := range s.Properties {
		property.followReferences(root, done)
	}
	if target := cmp.Or(root.Definitions[path.Base(s.Ref)], root.Defs[path.Base(s.Ref)]); target != nil {
		target.followReferences(root, done)
		s.Description, s.Holds = cmp.Or(s.Description, target.Description), cmp.Or(s.Holds, target.Holds)
		s.Examples, s.Properties, s.Items = target.Examples, target.Properties, target.Items
	}
}

// of returns the schema of an item of a value whose schema is s.
func (s *schema) of(item *jsonsyntax.Sketch) *schema {
	if item.Key != nil {
		return cmp.Or(s.Properties[item.Key.Text], unknownPart)
	}
	return cmp.Or(s.Items, unknownPart)
}

// schemaAt returns the schema of a value in the file.
func (f *File) schemaAt(value *jsonsyntax.Sketch) *schema {
	switch {
	case value.Parent != nil:
		return f.schemaAt(value.Parent).of(value)
	case f.Format == Goals:
		return goalSchema()
	}
	return modelSchema()
}
