// Package xmlsyntax checks that a text is well-formed XML and finds where its
// elements and attributes stand, so that an edit can copy every other byte.
// It reads no DOCTYPE, and so expands no entity.
package xmlsyntax

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// Element is an element, as offsets into the text.
type Element struct {
	Tag        string
	Attributes []Attribute
	Children   []*Element
	// Lead is where the white space before the element starts; Start and End bound the element.
	Lead, Start, End int
	// Content is the offset after the start tag. It equals End in an empty-element tag.
	Content int
}

// Attribute is an attribute, as offsets into the text.
type Attribute struct {
	Name string
	// Value has its references decoded and its raw line ends and tabs turned into spaces.
	Value string
	// Lead is where the white space before the name starts; Quote and End bound the quoted value.
	Lead, Quote, End int32
}

// Attribute returns the attribute with that name, or nil.
func (e *Element) Attribute(name string) *Attribute {
	for i := range e.Attributes {
		if e.Attributes[i].Name == name {
			return &e.Attributes[i]
		}
	}
	return nil
}

// Value returns an attribute's value, or "" if it is missing.
func (e *Element) Value(name string) string {
	if attribute := e.Attribute(name); attribute != nil {
		return attribute.Value
	}
	return ""
}

// AttributesEnd is the offset after the last attribute or, if there is none, after the tag's name.
func (e *Element) AttributesEnd() int {
	if n := len(e.Attributes); n > 0 {
		return int(e.Attributes[n-1].End)
	}
	return e.Start + len("<") + len(e.Tag)
}

// IsCharacter reports whether XML 1.0 can hold r, even as a reference.
func IsCharacter(r rune) bool {
	if r < ' ' {
		return r == '\t' || r == '\n' || r == '\r'
	}
	return utf8.ValidRune(r) && r != 0xFFFE && r != 0xFFFF
}

// HasOnlyCharacters reports whether XML can hold all of a text.
func HasOnlyCharacters(text string) bool {
	return checkCharacters(text) == nil && utf8.ValidString(text)
}

// Reference spells a character as a decimal reference.
func Reference(r rune) string { return "&#" + strconv.Itoa(int(r)) + ";" }

func isEscaped(r rune) bool {
	return r < ' ' || r > 0xFFFF || r == '&' || r == '<' || r == '>' || r == '"'
}

// Escape spells an attribute's value as Java's serialiser, and so Rodin, does.
func Escape(value string) string {
	if !strings.ContainsFunc(value, isEscaped) {
		return value
	}
	var out strings.Builder
	out.Grow(len(value))
	for _, r := range value {
		switch {
		case r == '&':
			out.WriteString("&amp;")
		case r == '<':
			out.WriteString("&lt;")
		case r == '>':
			out.WriteString("&gt;")
		case r == '"':
			out.WriteString("&quot;")
		case isEscaped(r):
			out.WriteString(Reference(r))
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}
