package domainjson

import _ "embed" // for the schema

//go:embed model.schema.json
var schema string

// Schema returns the JSON Schema of a model file, for editors to complete and check with.
func Schema() []byte { return []byte(schema) }
