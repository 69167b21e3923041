package mps

import (
	"fmt"
	"html"
	"strings"
)

const (
	firstLanguage  = "SysMLKaosDomainModeling"
	secondLanguage = "SysMLKaosDomainModelingNew"
)

// mpsFile turns an outline into persistence version 9. A line is a node,
// indented under its owner: role:Kind#id, then property=value and link>id,
// with · for a space. The id defaults to the name, which is the second word.
func mpsFile(language, outline string) []byte {
	var registry, nodes strings.Builder
	indexes := map[string]string{}
	index := func(name, entry string) string {
		if indexes[name] == "" {
			indexes[name] = fmt.Sprint("i", len(indexes))
			fmt.Fprintf(&registry, entry, name, indexes[name])
		}
		return indexes[name]
	}
	feature := func(name string) string {
		return index(name, `<concept name="Holder" index="holder"><property name="%s" index="%s"/></concept>`)
	}
	depth := -1
	for number, line := range strings.Split(strings.Trim(outline, "\n"), "\n") {
		indent := len(line) - len(strings.TrimLeft(line, " "))
		nodes.WriteString(strings.Repeat("</node>", depth-indent+1) + "\n")
		depth = indent
		fields := strings.Fields(line)
		head, id, _ := strings.Cut(fields[0], "#")
		if len(fields) > 1 && !strings.ContainsAny(fields[1], "=>") {
			if id == "" && fields[1] != anonymous {
				id = fields[1]
			}
			fields[1] = "name=" + fields[1]
		}
		if id == "" {
			id = fmt.Sprint("n", number)
		}
		role, kind, owned := strings.Cut(head, ":")
		if owned {
			role = fmt.Sprintf(` role="%s"`, feature(role))
		} else {
			role, kind = "", head
		}
		fmt.Fprintf(&nodes, `<node concept="%s" id="%s"%s>`, index(language+".structure."+kind, `<concept name="%s" index="%s"/>`), id, role)
		for _, field := range fields[1:] {
			at := strings.IndexAny(field, "=>")
			name, value := feature(field[:at]), html.EscapeString(strings.ReplaceAll(field[at+1:], "·", " "))
			if field[at] == '=' {
				fmt.Fprintf(&nodes, `<property role="%s" value="%s"/>`, name, value)
			} else {
				fmt.Fprintf(&nodes, `<ref role="%s" node="%s" resolve="old_%[2]s"/>`, name, value)
			}
		}
	}
	return fmt.Appendf(nil, `<model><persistence version="9"/><registry><language name="%s">%s</language></registry>%s%s</model>`+"\n",
		language, &registry, &nodes, strings.Repeat("</node>", depth+1))
}
