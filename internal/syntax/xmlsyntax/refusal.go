package xmlsyntax

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"kaossync/internal/syntax/textfile"
)

// Refusal is why Java's parser, and so Rodin, would not load a text that Parse reads.
type Refusal struct {
	Offset       int
	Reason, Hint string
}

// Refuse returns the first Refusal of a parsed file, or nil.
func Refuse(text string, root *Element, encoding textfile.Encoding) *Refusal {
	if r := refuseDeclaration(text, encoding); r != nil {
		return r
	}
	return refuseNames(root, map[string]string{"xml": xmlNamespace})
}

var declarationPattern = sync.OnceValue(func() *regexp.Regexp {
	field := func(name, value string) string { return fmt.Sprintf(`\s+%s\s*=\s*(?:"(%s)"|'(%[2]s)')`, name, value) }
	return regexp.MustCompile(`^<\?xml` + field("version", `1\.[01]`) +
		`(?:` + field("encoding", `[A-Za-z][\w.-]*`) + `)?(?:` + field("standalone", `yes|no`) + `)?\s*\?>`)
})

const usualDeclaration = `<?xml version="1.0" encoding="UTF-8" standalone="no"?>`

func refuseDeclaration(text string, encoding textfile.Encoding) *Refusal {
	const hint = "save the file as UTF-8, with the first line " + usualDeclaration
	s, name := scanner{text: text}, ""
	isDeclared := s.accept("<?") && strings.EqualFold(s.name(), "xml")
	switch {
	case strings.HasPrefix(text, usualDeclaration):
		name = "UTF-8"
	case isDeclared:
		fields := declarationPattern().FindStringSubmatch(text)
		if fields == nil {
			return &Refusal{0, "its XML declaration is malformed", hint}
		}
		name = fields[3] + fields[4]
	case encoding.IsWide() && !encoding.IsMarked():
		return &Refusal{0, "it is in UTF-16 with neither a byte order mark nor an XML declaration", hint}
	}
	// A guessed encoding has a warning of its own.
	if name == "" || encoding.Guessed() || slices.Contains(encoding.JavaNames(), strings.ToUpper(name)) {
		return nil
	}
	return &Refusal{0, fmt.Sprintf("it is in %s, but declares the encoding %q", encoding, name), hint}
}

const (
	xmlNamespace   = "http://www.w3.org/XML/1998/namespace"
	xmlnsNamespace = "http://www.w3.org/2000/xmlns/"
)

// refuseNames applies the rules of XML namespaces. bound gives the namespace of each prefix.
func refuseNames(e *Element, bound map[string]string) *Refusal {
	hasColon := func(a Attribute) bool { return strings.IndexByte(a.Name, ':') >= 0 }
	if strings.IndexByte(e.Tag, ':') >= 0 || slices.ContainsFunc(e.Attributes, hasColon) {
		bound = maps.Clone(bound)
		if reason := cmp.Or(bind(e, bound), unresolved(e, bound)); reason != "" {
			return &Refusal{e.Start, reason, "mend or delete it in a text editor"}
		}
	}
	for _, child := range e.Children {
		if r := refuseNames(child, bound); r != nil {
			return r
		}
	}
	return nil
}

func bind(e *Element, bound map[string]string) (reason string) {
	for _, a := range e.Attributes {
		prefix, binds := strings.CutPrefix(a.Name, "xmlns:")
		if !binds {
			continue
		}
		if a.Value == "" || prefix == "xmlns" || a.Value == xmlnsNamespace || (prefix == "xml") != (a.Value == xmlNamespace) {
			return fmt.Sprintf("the prefix %s cannot stand for the namespace %q", prefix, a.Value)
		}
		bound[prefix] = a.Value
	}
	return ""
}

func unresolved(e *Element, bound map[string]string) (reason string) {
	names, seen := []string{e.Tag}, map[[2]string]bool{}
	for _, a := range e.Attributes {
		names = append(names, a.Name)
	}
	for i, name := range names {
		prefix, local, _ := strings.Cut(name, ":")
		if prefix == "" || prefix == name {
			continue
		}
		isAttribute, expanded := i > 0, [2]string{bound[prefix], local}
		switch {
		case (&scanner{text: local}).name() == "" || strings.Contains(local, ":"):
			return name + " is not a prefix, a colon and a name"
		case isAttribute && prefix == "xmlns":
		case bound[prefix] == "":
			return fmt.Sprintf("the prefix of %s is not declared by an xmlns:%s attribute", name, prefix)
		case seen[expanded]:
			return fmt.Sprintf("the attribute %s is given twice, under two prefixes", name)
		default:
			seen[expanded] = isAttribute
		}
	}
	return ""
}
