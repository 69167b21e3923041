package xmlsyntax

import (
	"fmt"
	"slices"
	"strings"
)

// fewAttributes is the number up to which a search is cheaper than a map.
const fewAttributes = 16

// startTag reads the tag at pos. It leaves End at zero if content follows.
func (s *scanner) startTag() (*Element, *fault) {
	if len(s.elements) == 0 {
		s.elements = make([]Element, s.slabSize())
	}
	e := &s.elements[0]
	s.elements = s.elements[1:]
	e.Start, e.Lead = s.pos, len(strings.TrimRight(s.text[:s.pos], " \t\r\n"))
	s.pos++
	if e.Tag = s.name(); e.Tag == "" {
		return nil, s.malformed("expected the name of an element after <")
	}
	if f := s.attributeList(); f != nil {
		return nil, f
	}
	if len(s.attributes) < len(s.pending) {
		s.attributes = make([]Attribute, max(s.slabSize(), len(s.pending)))
	}
	count := copy(s.attributes, s.pending)
	e.Attributes, s.attributes = s.attributes[:count:count], s.attributes[count:]
	if s.accept("/>") {
		e.End = s.pos
	} else {
		s.pos += len(">")
	}
	e.Content = s.pos
	return e, nil
}

// attributeList reads into pending, up to the end of the tag.
func (s *scanner) attributeList() *fault {
	s.pending = s.pending[:0]
	for {
		lead := s.pos
		if s.skipSpace(); s.at(">") || s.at("/>") {
			return s.checkUnique()
		}
		if s.pos == lead {
			return s.malformed("expected a space, > or />")
		}
		attribute, f := s.attribute()
		if f != nil {
			return f
		}
		attribute.Lead = int32(lead)
		s.pending = append(s.pending, attribute)
	}
}

func (s *scanner) checkUnique() *fault {
	var seen map[string]bool
	if len(s.pending) > fewAttributes {
		seen = make(map[string]bool, len(s.pending))
	}
	for i, attribute := range s.pending {
		repeated := seen[attribute.Name]
		if seen != nil {
			seen[attribute.Name] = true
		} else {
			repeated = slices.ContainsFunc(s.pending[:i], func(other Attribute) bool { return other.Name == attribute.Name })
		}
		if repeated {
			s.pos = int(attribute.Lead)
			s.skipSpace()
			return s.malformed(fmt.Sprintf("the attribute %s is given twice", attribute.Name))
		}
	}
	return nil
}

func (s *scanner) attribute() (a Attribute, f *fault) {
	if a.Name = s.name(); a.Name == "" {
		return a, s.malformed("expected an attribute, > or />")
	}
	if s.skipSpace(); !s.accept("=") {
		return a, s.malformed("expected = after " + a.Name)
	}
	if s.skipSpace(); !s.at(`"`) && !s.at("'") {
		return a, s.malformed("expected a value in quotes")
	}
	a.Quote = int32(s.pos)
	a.Value, f = s.quoted()
	a.End = int32(s.pos)
	return a, f
}

func (s *scanner) quoted() (string, *fault) {
	quote := s.text[s.pos]
	otherQuote := '"' + '\'' - quote
	s.pos++
	// decoded stays empty for a value that is its own spelling.
	var decoded strings.Builder
	for {
		start, end := s.pos, find(s.text, s.pos, endsValueRun)
		for end < len(s.text) && s.text[end] == otherQuote {
			end = find(s.text, end+1, endsValueRun)
		}
		if s.pos = end; end == len(s.text) {
			return "", s.truncated()
		}
		if s.text[end] == quote && decoded.Len() == 0 {
			s.pos++
			return s.text[start:end], nil
		}
		decoded.WriteString(s.text[start:end])
		switch s.text[end] {
		case quote:
			s.pos++
			return decoded.String(), nil
		case '<':
			return "", s.malformed("a value cannot hold <; write &lt;, or close the quotes before it")
		case '&':
			r, f := s.reference()
			if f != nil {
				return "", f
			}
			decoded.WriteRune(r)
		default:
			if !s.accept("\r\n") {
				s.pos++
			}
			decoded.WriteByte(' ')
		}
	}
}
