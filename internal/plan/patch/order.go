package patch

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
)

// An ordering moves typings and grounds up, and only where an edit calls for it. A formula
// never moves down, which could put it below a theorem whose proof uses it.
type ordering struct {
	// typings maps a name to the row that has to come before its other uses.
	typings map[string]*row
	clauses []bsystem.Clause
	// touched counts the edited rows that have no place yet.
	touched int
}

func (o *ordering) place(r *row, isMoved bool) {
	r.placed, r.isOpen = true, true
	if isMoved || o.touched > 0 {
		if r.isTouched() {
			o.touched--
		}
		for _, typing := range o.needs(r) {
			if !typing.placed && (isMoved || r.isTouched() || typing.isTouched()) && !o.needsOpenRow(typing, map[*row]bool{}) {
				o.place(typing, true)
			}
		}
	}
	r.isOpen, o.clauses = false, append(o.clauses, r.Clause)
}

// needs returns the other rows that type the names in a row, or make it well defined.
func (o *ordering) needs(r *row) []*row {
	rows := slices.Clone(r.grounds)
	if r.Formula == nil || len(o.typings) == 0 {
		return rows
	}
	for _, name := range formula.FreeNames(r.Formula) {
		if typing := o.typings[name]; typing != nil && typing != r && !typing.isEmpty() {
			rows = append(rows, typing)
		}
	}
	return rows
}

// needsOpenRow reports whether a typing builds on the very row that it would be moved above, which then types its name too.
func (o *ordering) needsOpenRow(r *row, visited map[*row]bool) bool {
	visited[r] = true
	return slices.ContainsFunc(o.needs(r), func(needed *row) bool {
		return needed.isOpen || (!needed.placed && !visited[needed] && o.needsOpenRow(needed, visited))
	})
}
