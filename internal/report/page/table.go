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
	var m markup
	for _, e := range elements {
		m.add(`<tr id="%s"`, rowID(e))
		m.addIf(e.NeedsAttention(), ` class="attention"`)
		m.add(">\n")
		m.elementCell(e, c.hasShape[e])
		m.add("<td>%s\n", cmp.Or(e.Rule, "not in the model"))
		m.addWith(`<div class="quiet">%s</div>`, e.Provenance())
		m.add("</td>\n")
		for _, side := range c.Targets {
			m.targetCell(e, side)
		}
		m.usersCell(usersOf(e))
		m.add("</tr>\n")
	}
	return m.html()
}

func (m *markup) elementCell(e *view.Element, isDrawn bool) {
	m.add("<td><b>%s</b>", e.Name)
	m.addIf(e.IsVariable(), ` <span class="tag variable">variable</span>`)
	if isDrawn {
		m.add(` <a class="shape" href="#%s">diagram</a>`, shapeID(e))
	}
	m.add("\n")
	m.addIf(e.Definition != "", `<div class="definition%s">%s</div>`+"\n", lengthClass(e.Definition), e.Definition)
	m.addWith(`<div class="comment">%s</div>`+"\n", e.Comment)
	m.addWith(`<div><span class="tag bad">error</span> %s</div>`+"\n", e.Fault)
	for _, reason := range e.Conflicts {
		m.add(`<div><a class="tag bad" href="#conflicts">conflict</a> %s</div>`+"\n", reason)
	}
	for _, reason := range e.Pending {
		m.add(`<div><a class="tag warn" href="#pending">pending</a> %s</div>`+"\n", reason)
	}
	if len(e.OpenProofs) > 0 {
		m.add(`<div><a class="tag warn" href="#proofs">%s</a></div>`+"\n", count(len(e.OpenProofs), "open proof"))
	}
	if e.Place.File != "" {
		m.place(e.Place)
	}
	m.add("</td>\n")
}

func (m *markup) targetCell(e *view.Element, side trace.Side) {
	m.add("<td>")
	isEmpty := true
	for _, line := range e.Lines {
		if line.Side != side {
			continue
		}
		if isEmpty = false; line.Borrowed {
			line.Text = view.Clip(line.Text, view.ExcerptLength)
		}
		m.add(`<div class="line%s"><span class="label">%s`, lengthClass(line.Text), string(line.Kind))
		m.addWith(" <b>%s</b>", line.Label)
		m.add("</span> <code>%s</code> ", line.Text)
		m.place(line.Place)
		m.add("</div>\n")
	}
	isRead := e.Level.Files[side] != nil
	m.addIf(isEmpty && isRead, `<span class="quiet">none</span>`)
	m.addIf(isEmpty && !isRead, `<span class="quiet">not read</span>`)
	m.add("</td>\n")
}

func (m *markup) usersCell(users []user) {
	m.add(`<td class="users">`)
	for _, u := range users[:min(len(users), maxLinks)] {
		if u.Anchor == "" {
			m.add("<span>%s</span> ", u.Label)
			continue
		}
		m.add(`<a href="#%s">%s`, u.Anchor, u.Label)
		m.addWith(" (%s)", u.Level)
		m.add("</a> ")
	}
	if more := len(users) - maxLinks; more > 0 {
		m.add(`<span class="quiet">and %s more</span>`, strconv.Itoa(more))
	}
	m.add("</td>\n")
}

func (m *markup) place(place view.Place) {
	m.add(`<div class="file">%s`, place.String())
	m.addIf(place.Unwritten, ` <span class="tag warn">not written yet</span>`)
	m.add("</div>")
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
