package xmlsyntax

import (
	"fmt"
	"strings"

	"kaossync/internal/syntax/diag"
	"kaossync/internal/syntax/textfile"
)

// MaxDepth is the deepest nesting of elements that is read.
const MaxDepth = 200

// slabSize is the number of elements, or attributes, that are allocated at once.
// It grows with what has been read, so that a root tag or a small file costs little.
func (s *scanner) slabSize() int {
	const bytesPerElement, largest = 128, 256
	return min(1+s.pos/bytesPerElement, largest)
}

type fault struct {
	offset              int
	code, message, hint string
}

type scanner struct {
	text string
	pos  int
	// The unused parts of the latest allocations.
	elements   []Element
	attributes []Attribute
	// pending holds the attributes of the tag being read.
	pending   []Attribute
	rootEnded bool
	maxDepth  int
}

// Parse returns the root element of a decoded file. The error is a *diag.Diagnostic.
func Parse(file, text string) (*Element, error) { return ParseDeep(file, text, MaxDepth) }

// ParseDeep is Parse with another limit than MaxDepth.
func ParseDeep(file, text string, maxDepth int) (*Element, error) {
	s := &scanner{text: text, maxDepth: maxDepth}
	root, f := s.document()
	if f != nil {
		return nil, &diag.Diagnostic{
			Severity: diag.Error, Code: f.code, Place: textfile.NewLines(file, text).Place(f.offset), Message: f.message, Hint: f.hint,
		}
	}
	return root, nil
}

// RootTag reads no further than the root's start tag. It returns nil if that is not well formed.
func RootTag(text string) *Element {
	s := &scanner{text: text}
	if s.skipMisc() != nil || !s.at("<") {
		return nil
	}
	root, _ := s.startTag()
	return root
}

func (s *scanner) document() (*Element, *fault) {
	if f := checkCharacters(s.text); f != nil {
		return nil, f
	}
	if f := s.skipMisc(); f != nil {
		return nil, f
	}
	if !s.at("<") {
		return nil, s.malformed("expected an XML element")
	}
	root, f := s.element(1)
	if f == nil {
		f = s.skipMisc()
	}
	if f == nil && s.pos < len(s.text) {
		f = s.malformed("unexpected text after the root element")
	}
	return root, f
}

func (s *scanner) at(prefix string) bool { return strings.HasPrefix(s.text[s.pos:], prefix) }

func (s *scanner) accept(token string) bool {
	found := s.at(token)
	if found {
		s.pos += len(token)
	}
	return found
}

func isSpace(b byte) bool { return b == ' ' || b == '\n' || b == '\t' || b == '\r' }

func (s *scanner) skipSpace() {
	for s.pos < len(s.text) && isSpace(s.text[s.pos]) {
		s.pos++
	}
}

// malformed blames the text at pos, unless no tag is completed after it: then the file was cut short.
func (s *scanner) malformed(message string) *fault {
	if !strings.Contains(s.text[s.pos:], ">") && strings.Contains(s.text[:s.pos], "<") && !s.rootEnded {
		return s.truncated()
	}
	return &fault{s.pos, "xml-syntax", "the XML is malformed: " + message, "mend it in a text editor, or restore the file"}
}

func (s *scanner) truncated() *fault {
	return &fault{
		len(strings.TrimRight(s.text, " \t\r\n")), "truncated", "the file ends before the XML does",
		"if a save was cut short, save the file again in Rodin, or restore it",
	}
}

// skipMisc passes over white space, comments and processing instructions.
func (s *scanner) skipMisc() *fault {
	for {
		s.skipSpace()
		if skipped, f := s.skipMarkup(); !skipped || f != nil {
			return f
		}
	}
}

// skipMarkup passes over one comment or processing instruction.
func (s *scanner) skipMarkup() (skipped bool, f *fault) {
	switch start := s.pos; {
	case s.accept("<!--"):
		if f = s.skipPast("--"); f == nil && !s.accept(">") {
			f = s.malformed("a comment cannot hold --")
		}
	case s.accept("<?"):
		if target := s.name(); target == "" || !s.at("?>") && s.pos < len(s.text) && !isSpace(s.text[s.pos]) {
			f = s.malformed("expected the name of a processing instruction")
		} else if start > 0 && strings.EqualFold(target, "xml") {
			s.pos = start
			f = s.malformed("nothing may precede the XML declaration")
		} else {
			f = s.skipPast("?>")
		}
	case s.at("<!DOCTYPE"), s.at("<!ENTITY"):
		f = &fault{s.pos, "xml-doctype", "the file has a DOCTYPE; its entities are never expanded, so it is not read",
			"Rodin writes none: delete it, and write out the entities that it defines"}
	default:
		return false, nil
	}
	return true, f
}

func (s *scanner) skipPast(end string) *fault {
	length := strings.Index(s.text[s.pos:], end)
	if length < 0 {
		return s.truncated()
	}
	s.pos += length + len(end)
	return nil
}

func (s *scanner) element(depth int) (*Element, *fault) {
	if depth > s.maxDepth {
		return nil, &fault{s.pos, "too-deep", fmt.Sprintf("elements are nested deeper than the limit of %d", s.maxDepth),
			"check that each element is closed"}
	}
	e, f := s.startTag()
	for f == nil && e.End == 0 {
		if f = s.skipText(); f != nil {
			break
		}
		var skipped bool
		switch {
		case s.at("</"):
			f = s.endTag(e)
		case s.accept("<![CDATA["):
			f = s.skipPast("]]>")
		default:
			if skipped, f = s.skipMarkup(); !skipped {
				var child *Element
				child, f = s.element(depth + 1)
				e.Children = append(e.Children, child)
			}
		}
	}
	s.rootEnded = f == nil && depth == 1
	return e, f
}

// skipText passes over character data, up to the next tag.
func (s *scanner) skipText() *fault {
	for s.skipSpace(); s.pos < len(s.text); {
		switch {
		case s.at("<"):
			return nil
		case s.at("]]>"):
			return s.malformed("text cannot hold ]]>")
		case s.at("&"):
			if _, f := s.reference(); f != nil {
				return f
			}
		default:
			s.pos++
		}
	}
	return s.truncated()
}

func (s *scanner) endTag(e *Element) *fault {
	start := s.pos
	s.pos += len("</")
	tag := s.name()
	if s.skipSpace(); tag != e.Tag || !s.accept(">") {
		s.pos = start
		return s.malformed("expected </" + e.Tag + ">")
	}
	e.End = s.pos
	return nil
}
