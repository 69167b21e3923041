package jsonsyntax

import "strings"

// piece is a member with the trivia that belongs to it: lead, body, gap, a comma, trail.
type piece struct {
	lead, body, gap string
	// trail is the rest of the member's line.
	trail string
	// remark marks a comment that has outlived its member; it takes no comma.
	remark bool
}

// style is the white space of an array or an object.
type style struct {
	// first precedes the first member, separator each other, and tail the closing bracket.
	first, separator, tail string
	trailingComma          bool
}

// layout is an array or an object cut into pieces, which put together give its text.
type layout struct {
	style
	// head is the rest of the opening bracket's line.
	head   string
	pieces []piece
}

// cut takes apart a container that has members.
func (w *writer) cut(v *Value) *layout {
	if known := w.layouts[v]; known != nil {
		return known
	}
	text := w.file.text
	l := &layout{pieces: make([]piece, len(v.Items))}
	var lead string
	l.head, lead = splitLine(text[v.start+1 : v.Items[0].keyStart])
	for i := range v.Items {
		item, next := &v.Items[i], v.end-1
		if i+1 < len(v.Items) {
			next = v.Items[i+1].keyStart
		}
		p := piece{lead: lead, body: text[item.keyStart:item.end]}
		after := text[item.end:next]
		comma := indexOutsideComments(after, ",")
		if l.trailingComma = comma >= 0; l.trailingComma {
			p.gap, after = after[:comma], after[comma+1:]
		}
		p.trail, lead = splitLine(after)
		l.pieces[i] = p
	}
	l.tail = lead
	if last := &l.pieces[len(l.pieces)-1]; indexOutsideComments(lead, "\r\n") < 0 {
		last.trail = strings.TrimRightFunc(lead, isSpace)
		l.tail = lead[len(last.trail):]
	}
	l.first = leadingSpace(l.pieces[0].lead)
	l.separator = w.usualSeparator(l)
	w.layouts[v] = l
	return l
}

// splitLine cuts trivia before its first line end; with none, all of it is the rest.
func splitLine(trivia string) (sameLine, rest string) {
	end := max(indexOutsideComments(trivia, "\r\n"), 0)
	return trivia[:end], trivia[end:]
}

func (w *writer) usualSeparator(l *layout) string {
	usual := w.space
	if breaksLine(l.first) {
		usual = w.newline + indentAfter(l.first, "")
	}
	counts := map[string]int{}
	for i := range l.pieces[1:] {
		space := leadingSpace(l.pieces[i+1].lead)
		if counts[space]++; counts[space] > counts[usual] {
			usual = space
		}
	}
	return usual
}

// inline is the style of a new container on one line.
func (w *writer) inline(kind Kind) style {
	if kind == Object {
		return style{first: w.space, separator: w.space, tail: w.space}
	}
	return style{separator: w.space}
}

// broken is the style of a new container with a member to a line.
func (w *writer) broken(indent string) style {
	lineStart := w.newline + indent + w.step
	return style{first: lineStart, separator: lineStart, tail: w.newline + indent, trailingComma: w.trailingCommas}
}

// imitate returns the style of model for a container on a line with that indentation.
func (w *writer) imitate(model *Value, indent string) style {
	s := w.cut(model).style
	s.tail = leadingSpace(s.tail)
	if breaksLine(s.first) {
		imitation := w.broken(indent)
		imitation.trailingComma = s.trailingComma
		return imitation
	}
	if breaksLine(s.separator) || breaksLine(s.tail) {
		return w.inline(model.Kind)
	}
	return s
}

// outgrows reports whether d adds to a list that is on one line only because it has a single object.
func (w *writer) outgrows(d *Draft, model *Value) bool {
	return w.multiline && len(d.Items) > 1 && model.Kind == Array && len(model.Items) == 1 &&
		model.Items[0].Kind == Object && !breaksLine(w.file.text[model.start:model.end])
}

// join puts pieces together between brackets.
func (w *writer) join(kind Kind, l *layout, indent string) string {
	brackets := "[]"
	if kind == Object {
		brackets = "{}"
	}
	if len(l.pieces) == 0 && !hasComment(l.head+l.tail) {
		return brackets
	}
	lastMember, size := -1, len(l.head)+len(l.tail)+len(brackets)
	for i := range l.pieces {
		p := &l.pieces[i]
		if size += len(p.lead) + len(p.body) + len(p.trail) + 1; !p.remark {
			lastMember = i
		}
	}
	var out strings.Builder
	out.Grow(size)
	out.WriteString(brackets[:1] + l.head)
	previous := l.head
	for i := range l.pieces {
		p := &l.pieces[i]
		out.WriteString(w.follow(previous, p.lead, indent, w.step))
		out.WriteString(p.body)
		if !p.remark && (i < lastMember || l.trailingComma) {
			out.WriteString(p.gap)
			out.WriteByte(',')
		} else if hasComment(p.gap) {
			out.WriteString(p.gap)
		}
		out.WriteString(p.trail)
		previous = p.trail
	}
	out.WriteString(w.follow(previous, l.tail, indent, "") + brackets[1:])
	return out.String()
}

// follow starts trivia on a new line if a line comment precedes it.
func (w *writer) follow(previous, trivia, indent, step string) string {
	if !endsInLineComment(previous) || breaksLine(leadingSpace(trivia)) {
		return trivia
	}
	return respace(trivia, w.newline+indent+step)
}
