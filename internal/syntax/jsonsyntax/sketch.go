package jsonsyntax

import (
	"encoding/json"
	"strings"
)

// Sketch is a value in text that is being typed, and so need not be JSON yet. A string ends with its line at the latest,
// commas are optional, and a bracket that cannot belong to a value closes it.
type Sketch struct {
	// Kind is Object, Array or String, and zero for any other word and for a member whose value is missing.
	Kind Kind
	// Start and End are byte offsets, with the quotes or brackets.
	Start, End int
	// Text is a string's decoded content, or the spelling of a word.
	Text string
	// Key is set in a member of an object. A key has the same Parent as its value.
	Key, Parent *Sketch
	Items       []*Sketch
	IsKey       bool

	spelling string
}

// SketchOf reads what it can of any text.
func SketchOf(text string) *Sketch { return (&sketcher{text: text}).value(nil, 0) }

// Member returns the first member with that key, or nil.
func (s *Sketch) Member(key string) *Sketch {
	for _, item := range s.Items {
		if item.Key != nil && item.Key.Text == key {
			return item
		}
	}
	return nil
}

// At returns the innermost value or key that has the byte at an offset, or the string whose content ends there.
func (s *Sketch) At(offset int) *Sketch {
	for _, item := range s.Items {
		for _, part := range [...]*Sketch{item.Key, item} {
			if part != nil && part.Start <= offset && (offset < part.End || offset == part.End && part.isOpen()) {
				return part.At(offset)
			}
		}
	}
	return s
}

// isOpen reports whether what is typed at the value's end may go into it.
func (s *Sketch) isOpen() bool {
	if len(s.Items) > 0 {
		last := s.Items[len(s.Items)-1]
		return last.End == s.End && (last.isOpen() || last.Key != nil && last.Key.End == s.End)
	}
	_, end := s.Content()
	return s.Kind == String && end == s.End
}

// Content returns the offsets of what stands between a string's quotes.
func (s *Sketch) Content() (start, end int) { return s.Start + 1, s.Start + 1 + len(s.spelling) }

// Offset returns where the text spells the byte at an offset in a string's Text.
func (s *Sketch) Offset(decoded int) int {
	if len(s.spelling) == len(s.Text) {
		return s.Start + 1 + decoded
	}
	return s.Start + 1 + spelledOffset(s.spelling, decoded)
}

// Decoded is the inverse of Offset.
func (s *Sketch) Decoded(offset int) int {
	start, end := s.Content()
	return min(len(unquote(`"`+s.spelling[:min(max(offset, start), end)-start]+`"`)), len(s.Text))
}

// AppendJSON appends the value as valid JSON, with null for what is missing or unfinished.
func (s *Sketch) AppendJSON(out []byte) []byte {
	switch {
	case s.Kind == String:
		quoted, _ := json.Marshal(s.Text) // Every string has a spelling.
		return append(out, quoted...)
	case s.Kind == 0 && !s.IsKey && json.Valid([]byte(s.Text)):
		return append(out, s.Text...)
	case s.Kind == 0:
		return append(out, "null"...)
	}
	brackets := map[Kind]string{Object: "{}", Array: "[]"}[s.Kind]
	out = append(out, brackets[0])
	for i, item := range s.Items {
		if i > 0 {
			out = append(out, ',')
		}
		if item.Key != nil {
			out = append((&Sketch{Kind: String, Text: item.Key.Text}).AppendJSON(out), ':')
		}
		out = item.AppendJSON(out)
	}
	return append(out, brackets[1])
}

type sketcher struct {
	text string
	at   int
}

// peek skips white space and comments, and returns the next byte, or 0 at the end.
func (r *sketcher) peek() byte {
	for r.at < len(r.text) {
		if length := commentLength(r.text[r.at:]); length > 0 {
			r.at += length
		} else if r.text[r.at] <= ' ' {
			r.at++
		} else {
			return r.text[r.at]
		}
	}
	return 0
}

func (r *sketcher) value(parent *Sketch, depth int) *Sketch {
	first := r.peek()
	s := &Sketch{Parent: parent, Start: r.at}
	switch {
	case first == '"':
		r.string(s)
	case depth > MaxDepth:
		r.at = len(r.text)
	case first == '{':
		s.Kind, r.at = Object, r.at+1
		r.members(s, depth+1)
	case first == '[':
		s.Kind, r.at = Array, r.at+1
		r.items(s, depth+1)
	default:
		for r.at < len(r.text) && r.text[r.at] > ' ' && strings.IndexByte(`{}[]:,"`, r.text[r.at]) < 0 {
			r.at++
		}
		s.Text = r.text[s.Start:r.at]
	}
	s.End = r.at
	return s
}

func (r *sketcher) string(s *Sketch) {
	rest := r.text[r.at+1:]
	end := 0
	for end < len(rest) && strings.IndexByte("\"\r\n", rest[end]) < 0 {
		_, size := readCharacter(rest[end:])
		end += size
	}
	if !strings.HasPrefix(rest[end:], `"`) {
		end = balancedLength(rest[:end])
	}
	s.Kind, s.spelling, s.Text = String, rest[:end], unquote(`"`+rest[:end]+`"`)
	if r.at += 1 + end; strings.HasPrefix(rest[end:], `"`) {
		r.at++
	}
}

// balancedLength measures text up to the first bracket that closes what it did not open.
func balancedLength(text string) int {
	depth := 0
	for i := range len(text) {
		switch text[i] {
		case '{', '[':
			depth++
		case '}', ']':
			if depth--; depth < 0 {
				return i
			}
		}
	}
	return len(text)
}

func (r *sketcher) members(object *Sketch, depth int) {
	isInList := object.Parent != nil && object.Parent.Kind == Array
	for {
		switch next := r.peek(); {
		case next == 0, isInList && (next == '{' || next == ']'):
			return
		case next == '}':
			r.at++
			return
		case strings.IndexByte("{[]:,", next) >= 0:
			r.at++
		default:
			key := r.value(object, depth)
			member := &Sketch{Parent: object, Start: key.End, End: key.End}
			if r.peek() == ':' {
				r.at++
				member = r.value(object, depth)
			} else {
				r.at = key.End
			}
			key.IsKey, member.Key, object.Items = true, key, append(object.Items, member)
		}
	}
}

func (r *sketcher) items(list *Sketch, depth int) {
	for {
		switch r.peek() {
		case 0, '}':
			return
		case ']':
			r.at++
			return
		case ':', ',':
			r.at++
		default:
			list.Items = append(list.Items, r.value(list, depth))
		}
	}
}
