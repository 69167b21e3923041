package page

import (
	"cmp"
	"html/template"
	"strconv"

	"kaossync/internal/report/view"
	"kaossync/trace"
)

const (
	rowsPerTable = 200
	// bytesPerRow is enough for most rows.
	bytesPerRow = 1500
	// maxLinks bounds a list of elements.
	maxLinks = 24
	// A text of more bytes than scrolledText scrolls within its cell.
	scrolledText = 600
)

// A user is an element, or a place that only a target has.
type user struct {
	Label, Anchor string
	// Level is set where two levels use one label.
	Level string
}

// Rows returns the rows of some elements in the traceability table.
func (c *content) Rows(elements []*view.Element) template.HTML {
	var out fragment
	out.text.Grow(bytesPerRow * len(elements))
	for _, e := range elements {
		out.add(`<tr id="%s"`, rowID(e))
		out.addIf(e.NeedsAttention(), ` class="attention"`)
		out.add(">\n")
		out.elementCell(e, c.hasShape[e])
		out.add("<td>%s\n", cmp.Or(e.Rule, "not in the model"))
		out.addWith(`<div class="quiet">%s</div>`, e.Provenance())
		out.add("</td>\n")
		for _, side := range c.Targets {
			out.targetCell(e, side)
		}
		out.usersCell(usersOf(e))
		out.add("</tr>\n")
	}
	return out.html()
}

func (out *fragment) elementCell(e *view.Element, isDrawn bool) {
	out.add("<td><b>%s</b>", e.Name)
	out.addIf(e.IsVariable(), ` <span class="tag variable">variable</span>`)
	if isDrawn {
		out.add(` <a class="shape" href="#%s">diagram</a>`, shapeID(e))
	}
	out.add("\n")
	out.addIf(e.Definition != "", `<div class="definition%s">%s</div>`+"\n", lengthClass(e.Definition), e.Definition)
	out.addWith(`<div class="comment">%s</div>`+"\n", e.Comment)
	out.addWith(`<div><span class="tag bad">error</span> %s</div>`+"\n", e.Fault)
	for _, reason := range e.Conflicts {
		out.add(`<div><a class="tag bad" href="#conflicts">conflict</a> %s</div>`+"\n", reason)
	}
	for _, reason := range e.Pending {
		out.add(`<div><a class="tag warn" href="#pending">pending</a> %s</div>`+"\n", reason)
	}
	if len(e.OpenProofs) > 0 {
		out.add(`<div><a class="tag warn" href="#proofs">%s</a></div>`+"\n", count(len(e.OpenProofs), "open proof"))
	}
	if e.Place.File != "" {
		out.place(e.Place)
	}
	out.add("</td>\n")
}

func (out *fragment) targetCell(e *view.Element, side trace.Side) {
	out.add("<td>")
	isEmpty := true
	for _, line := range e.Lines {
		if line.Side != side {
			continue
		}
		if isEmpty = false; line.Borrowed {
			line.Text = view.Clip(line.Text, view.ExcerptLength)
		}
		out.add(`<div class="line%s"><span class="label">%s`, lengthClass(line.Text), string(line.Kind))
		out.addWith(" <b>%s</b>", line.Label)
		out.add("</span> <code>%s</code> ", line.Text)
		out.place(line.Place)
		out.add("</div>\n")
	}
	isRead := e.Level.Files[side] != nil
	out.addIf(isEmpty && isRead, `<span class="quiet">none</span>`)
	out.addIf(isEmpty && !isRead, `<span class="quiet">not read</span>`)
	out.add("</td>\n")
}

func (out *fragment) usersCell(users []user) {
	out.add(`<td class="users">`)
	for _, u := range users[:min(len(users), maxLinks)] {
		if u.Anchor == "" {
			out.add("<span>%s</span> ", u.Label)
			continue
		}
		out.add(`<a href="#%s">%s`, u.Anchor, u.Label)
		out.addWith(" (%s)", u.Level)
		out.add("</a> ")
	}
	if more := len(users) - maxLinks; more > 0 {
		out.add(`<span class="quiet">and %s more</span>`, strconv.Itoa(more))
	}
	out.add("</td>\n")
}

func (out *fragment) place(place view.Place) {
	out.add(`<div class="file">%s`, place.String())
	out.addIf(place.Unwritten, ` <span class="tag warn">not written yet</span>`)
	out.add("</div>")
}

// usersOf lists each user once, however many sides and levels repeat it.
func usersOf(e *view.Element) []user {
	var users []user
	seen, labels := map[user]bool{}, map[string]int{}
	for _, use := range e.Users {
		if use.Mirrored {
			continue
		}
		u := user{Label: use.Where}
		if use.By != nil {
			u = user{use.By.Name, rowID(use.By), use.By.Level.Name}
		}
		if !seen[u] {
			seen[u], users = true, append(users, u)
			labels[u.Label]++
		}
	}
	for i := range users {
		if labels[users[i].Label] == 1 {
			users[i].Level = ""
		}
	}
	return users
}

func firstElements(elements []*view.Element) []*view.Element {
	return elements[:min(len(elements), maxLinks)]
}

func lengthClass(text string) string {
	if len(text) > scrolledText {
		return " long"
	}
	return ""
}
