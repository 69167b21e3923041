package gitmerge

import (
	"cmp"

	"github.com/tailscale/hujson"

	"kaossync/internal/syntax/jsonsyntax"
)

// nameKey is the key of an element's name.
const nameKey = "name"

func parseJSON(file, text string) (*node, error) {
	// The project's reader words the faults and bounds the nesting, but keeps its offsets to itself.
	if faults := jsonsyntax.Parse(file, []byte(text)).Diagnostics(); len(faults) > 0 {
		return nil, &faults[0]
	}
	root, err := hujson.Parse([]byte(text))
	if err != nil {
		return nil, err
	}
	n := jsonValue(text, root.StartOffset, &root, true).node
	n.lead.comments, n.trail.after = text[:root.StartOffset], text[root.EndOffset:]
	if n.list != nil {
		n.list.shared = true
	}
	return n, nil
}

// jsonValue returns a value with the key before it, if start is that of a key.
func jsonValue(text string, start int, v *hujson.Value, isDivisible bool) span {
	n := &node{}
	var items []span
	switch value := v.Value.(type) {
	case *hujson.Object:
		n.list = &list{separator: ",", unordered: true}
		for i := range value.Members {
			items = append(items, jsonMember(text, &value.Members[i]))
		}
	case *hujson.Array:
		n.list = &list{separator: ",", shared: true, optional: true}
		for i := range value.Elements {
			items = append(items, jsonItem(text, &value.Elements[i]))
		}
	}
	if n.list == nil || !isDivisible {
		return span{&node{text: text[start:v.EndOffset], meaning: squeeze(text[start:v.EndOffset])}, start, v.EndOffset}
	}
	whole := slashLayout.fill(n, text, start, v.StartOffset+1, items, v.EndOffset-1, v.EndOffset)
	n.meaning = squeeze(n.text)
	return whole
}

func jsonMember(text string, member *hujson.ObjectMember) span {
	key := stringIn(&member.Name)
	// The atoms of a Horn clause are one formula.
	s := jsonValue(text, member.Name.StartOffset, &member.Value, key != "body" && key != "head")
	s.key, s.title = key, key
	// Two lists that each cover a set are two statements, and their union is neither.
	if s.list != nil && (key == "partition" || key == "coveredBy" || key == "closure") {
		s.list.shared, s.list.optional = false, false
	}
	return s
}

// jsonItem knows an element by its name, and anything else, such as a maplet, by all its text.
func jsonItem(text string, v *hujson.Value) span {
	name := stringIn(v)
	if object, ok := v.Value.(*hujson.Object); ok {
		for i := range object.Members {
			if stringIn(&object.Members[i].Name) == nameKey {
				name = stringIn(&object.Members[i].Value)
			}
		}
	}
	s := jsonValue(text, v.StartOffset, v, name != "")
	s.key = cmp.Or(name, s.meaning)
	s.title, s.nameless = s.key, name == ""
	return s
}

func stringIn(v *hujson.Value) string {
	if literal, ok := v.Value.(hujson.Literal); ok && literal.Kind() == '"' {
		return literal.String()
	}
	return ""
}
