package rodinxml

import (
	"hash/fnv"
	"slices"
	"strconv"
	"strings"

	"kaossync/internal/syntax/textfile"
	"kaossync/internal/syntax/xmlsyntax"
)

// content is what one element should hold. The zero value leaves it as it is.
type content struct {
	settings []setting
	children func(*parent)
}

// parent is the root or an event, whose children are being edited.
type parent struct {
	w       *writer
	element *xmlsyntax.Element
	// outer starts the parent's own line, and inner a child's.
	outer, inner string
	edits        []textfile.Edit
	// inserted is set once a child is written, and removed counts the bytes taken out.
	inserted bool
	removed  int
	// names holds the internal names in use, once a fresh one is needed.
	names   map[string]bool
	clashes int
}

func (w *writer) open(e *xmlsyntax.Element, lineStart string) *parent {
	p := &parent{w: w, element: e, outer: lineStart}
	if len(e.Children) > 0 {
		p.inner = w.lineStart(e.Children[0])
	} else if lineStart != "" {
		p.inner = lineStart + w.step
	}
	return p
}

// arrange makes the children with one tag, old, into the wanted list.
func (p *parent) arrange(tag string, old []*xmlsyntax.Element, sources []int, contentOf func(int) content) {
	if len(old)+len(sources) == 0 {
		return
	}
	stays, continued := staying(sources, len(old)), make([]bool, len(old))
	at := p.firstPlace(tag, old)
	p.edits = slices.Grow(p.edits, max(len(sources)-len(old), 0))
	for i, source := range sources {
		c := contentOf(i)
		if source == isNew {
			p.insert(at, p.newElement(tag, c))
			continue
		}
		e := old[source]
		continued[source] = true
		if edits := p.revise(e, c); stays[source] {
			p.edits, at = append(p.edits, edits...), e.End
		} else {
			p.insert(at, p.inner+textfile.Splice(p.w.d.text, e.Start, e.End, edits))
		}
	}
	for i, e := range old {
		if !stays[i] {
			p.remove(e, !continued[i])
		}
	}
}

// firstPlace is the offset for an element that has no predecessor with its tag.
func (p *parent) firstPlace(tag string, old []*xmlsyntax.Element) int {
	if len(old) > 0 {
		return old[0].Lead
	}
	tags := childTags(p.element.Tag)
	earlier := tags[:slices.Index(tags, tag)]
	for _, e := range slices.Backward(p.element.Children) {
		if slices.Contains(earlier, e.Tag) {
			return e.End
		}
	}
	return p.element.Content
}

func (p *parent) insert(at int, line string) {
	p.edits, p.inserted = append(p.edits, textfile.Edit{Start: at, End: at, Text: line}), true
}

func (p *parent) remove(e *xmlsyntax.Element, forGood bool) {
	p.w.checkUnhides(e)
	if forGood {
		p.w.checkEditable(e)
		for _, child := range e.Children {
			p.w.checkEditable(child)
		}
	}
	p.edits = append(p.edits, textfile.Edit{Start: e.Lead, End: e.End})
	p.removed += e.End - e.Lead
}

func (p *parent) revise(e *xmlsyntax.Element, c content) []textfile.Edit {
	edits := p.w.attributeEdits(e, c.settings...)
	if c.children != nil {
		inner := p.w.open(e, p.w.lineStart(e))
		c.children(inner)
		edits = append(edits, inner.close()...)
	}
	if len(edits) > 0 {
		p.w.checkEditable(e)
	}
	return edits
}

// close returns the edits, and gives the parent the form of tag that Rodin would: one tag if it is empty, else two.
func (p *parent) close() []textfile.Edit {
	e, text := p.element, p.w.d.text
	if len(p.edits) == 0 {
		return nil
	}
	if e.Content == e.End {
		return []textfile.Edit{{Start: e.End - len("/>"), End: e.End, Text: p.body()}}
	}
	endTag := strings.LastIndexByte(text[:e.End], '<')
	switch {
	case !p.inserted && p.removed == len(strings.TrimRight(text[e.Content:endTag], " \t\r\n")):
		return []textfile.Edit{{Start: e.Content - len(">"), End: e.End, Text: "/>"}}
	case endTag == e.Content:
		return append(p.edits, textfile.Edit{Start: endTag, End: endTag, Text: p.outer})
	}
	return p.edits
}

// body is what follows the attributes of a parent all of whose children are new.
func (p *parent) body() string {
	if len(p.edits) == 0 {
		return "/>"
	}
	var out strings.Builder
	size := len(p.outer) + len(p.element.Tag) + len("></>")
	for _, edit := range p.edits {
		size += len(edit.Text)
	}
	out.Grow(size)
	out.WriteString(">")
	for _, edit := range p.edits {
		out.WriteString(edit.Text)
	}
	out.WriteString(p.outer + "</" + p.element.Tag + ">")
	return out.String()
}

// newElement starts with its line.
func (p *parent) newElement(tag string, c content) string {
	sortSettings(c.settings)
	pieces := append(make([]string, 0, 32), p.inner, "<", tag, " "+attrName+`="`, p.freshName(tag, c.settings), `"`)
	for _, s := range c.settings {
		if s.want != "" {
			pieces = append(pieces, " ", s.name, `="`, p.w.escape(p.element, s), `"`)
		}
	}
	body := "/>"
	if c.children != nil {
		inner := p.w.open(&xmlsyntax.Element{Tag: tag}, p.inner)
		c.children(inner)
		body = inner.body()
	}
	return strings.Join(append(pieces, body), "")
}

// freshName returns an internal name that no sibling has. Rodin's own names
// count upwards and never hold a $, and this one is a hash of the element's
// label or identifier: so an element added in an open editor, or on another git
// branch, will not take it either.
func (p *parent) freshName(tag string, settings []setting) string {
	if p.names == nil {
		p.names = make(map[string]bool, len(p.element.Children))
		for _, e := range p.element.Children {
			p.names[e.Value(attrName)] = true
		}
	}
	identity := append(make([]byte, 0, 128), tag...)
	for _, s := range settings {
		if s.name == attrLabel || s.name == attrIdentifier || s.name == attrTarget {
			identity = append(append(identity, ' '), s.want...)
		}
	}
	name := hashName(identity)
	for p.names[name] {
		p.clashes++
		name = hashName(strconv.AppendInt(append(identity, ' '), int64(p.clashes), 10))
	}
	p.names[name] = true
	return name
}

func hashName(identity []byte) string {
	hash := fnv.New32a()
	_, _ = hash.Write(identity) // A hash takes any write.
	return string(strconv.AppendUint(append(make([]byte, 0, 8), '$'), uint64(hash.Sum32()), 36))
}
