package page

import (
	"slices"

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

// A row is one element in the traceability table.
type row struct {
	*view.Element
	ID string
	// Shape is the anchor of the element in a diagram, if it is drawn.
	Shape string
	Cells []cell
	// UsedBy has the first users, and MoreUsers counts the rest.
	UsedBy    []user
	MoreUsers int
}

// A cell is what one target has of an element.
type cell struct {
	Side  trace.Side
	Lines []view.Line
	// Unread says that the level has no files in this target, or none that could be read.
	Unread bool
}

// A user is an element, or a place that only a target has.
type user struct {
	Label, Anchor string
	// Level is set where two levels use one label.
	Level string
}

func tables(level *view.Level, targets []trace.Side, drawn map[*view.Element]bool) [][]row {
	rows := make([]row, len(level.Elements))
	for i, e := range level.Elements {
		users := usersOf(e)
		shown := min(len(users), maxLinks)
		rows[i] = row{Element: e, ID: rowID(e), UsedBy: users[:shown], MoreUsers: len(users) - shown}
		if drawn[e] {
			rows[i].Shape = shapeID(e)
		}
		for _, side := range targets {
			rows[i].Cells = append(rows[i].Cells, cellOf(e, side))
		}
	}
	return slices.Collect(slices.Chunk(rows, rowsPerTable))
}

func cellOf(e *view.Element, side trace.Side) cell {
	c := cell{Side: side, Unread: e.Level.Files[side] == nil}
	for _, line := range e.Lines {
		if line.Side == side {
			if line.Borrowed {
				line.Text = view.Clip(line.Text, view.ExcerptLength)
			}
			c.Lines = append(c.Lines, line)
		}
	}
	return c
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

func isLong(text string) bool { return len(text) > scrolledText }
