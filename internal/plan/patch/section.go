package patch

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
)

// A row is a clause while it is being edited.
type row struct {
	bsystem.Clause
	// conjuncts is nil until the formula is edited; a removed conjunct is nil in it.
	conjuncts []*formula.Node
	isNew     bool
	// generatedLabel marks a label that may be varied to make it unique.
	generatedLabel bool
	// followers are the new rows that go right after this one.
	followers []*row
	// grounds are the rows that may make it well defined.
	grounds []*row
	// placed is set once the row has its place or is getting it; isOpen while the typings that it needs get theirs.
	placed, isOpen bool
}

func (r *row) isTouched() bool { return r.isNew || r.conjuncts != nil }

func (r *row) isEmpty() bool {
	return r.conjuncts != nil && !slices.ContainsFunc(r.conjuncts, func(c *formula.Node) bool { return c != nil })
}

type addition struct {
	name string
	role meaning.Role
}

// A section is the axioms or the invariants of a level while they are being edited.
type section struct {
	rows []*row
	// start stands before the first row; cursor indexes the row that new ones follow.
	start     row
	cursor    int
	additions map[addition]*row
	// unsettled has the names in formulas that were changed or removed.
	unsettled map[string]bool
	byLabel   map[string]*row
	// pending has the rows that have no meaning yet, and mentions the first row that has each name, once that is needed.
	pending  []*row
	mentions map[string]int
}

func newSection(clauses []bsystem.Clause) *section {
	s := &section{cursor: -1, additions: map[addition]*row{}, unsettled: map[string]bool{}, byLabel: make(map[string]*row, len(clauses))}
	s.rows = make([]*row, 0, len(clauses))
	rows := make([]row, len(clauses))
	for i, clause := range clauses {
		rows[i].Clause = clause
		s.rows = append(s.rows, &rows[i])
		s.byLabel[clause.Label] = &rows[i]
	}
	return s
}

func (s *section) pass(clause int) { s.cursor = max(s.cursor, clause) }

func (s *section) isTouched() bool { return len(s.additions)+len(s.unsettled) > 0 }

func (s *section) added(name string, role meaning.Role) bool {
	return s.additions[addition{name, role}] != nil
}

func (s *section) labelled(label string) *row { return s.byLabel[label] }

func (s *section) notePending(label string) {
	if r := s.byLabel[label]; r != nil {
		s.pending = append(s.pending, r)
	}
}

func (s *section) firstMention(name string) (clause int, isMentioned bool) {
	if s.mentions == nil {
		s.mentions = map[string]int{}
		for i, r := range slices.Backward(s.rows) {
			for _, mentioned := range formula.FreeNames(r.Formula) {
				s.mentions[mentioned] = i
			}
		}
	}
	clause, isMentioned = s.mentions[name]
	return clause, isMentioned
}

// isFirstMentionedAbove reports whether a row that stays has a name before the given one does.
func (s *section) isFirstMentionedAbove(name string, r *row) bool {
	first, isMentioned := s.firstMention(name)
	return isMentioned && s.rows[first] != r && !s.rows[first].isEmpty()
}

func (s *section) isUntouched(clause, conjunct int) bool {
	r := s.rows[clause]
	return r.conjuncts == nil || r.conjuncts[conjunct] == formula.Conjuncts(r.Formula)[conjunct]
}

func (s *section) add(name string, line forward.Line, comment string) {
	// The file may have the formula already, waiting for a name that it is about to get.
	for _, r := range s.pending {
		if line.Role != meaning.RoleFormula && r.Theorem == line.Theorem && formula.Same(r.Formula, line.Formula) {
			s.additions[addition{name, line.Role}] = r
			return
		}
	}
	r := &row{isNew: true, generatedLabel: line.Role != meaning.RoleFormula, Clause: bsystem.Clause{
		Label: line.Label, Formula: line.Formula, Theorem: line.Theorem, Enumerates: line.Enumerates, Comment: comment,
	}}
	s.additions[addition{name, line.Role}] = r
	if !r.generatedLabel {
		s.byLabel[r.Label] = r
	}
	after := &s.start
	if s.cursor >= 0 {
		after = s.rows[s.cursor]
	}
	after.followers = append(after.followers, r)
}

// open returns a row ready for its conjuncts to be edited.
func (s *section) open(clause int) *row {
	r := s.rows[clause]
	if r.conjuncts == nil {
		r.conjuncts = slices.Clone(formula.Conjuncts(r.Formula))
		for _, name := range formula.FreeNames(r.Formula) {
			s.unsettled[name] = true
		}
	}
	return r
}

// isShared reports whether a typing is {a, b} ⊆ S, which types several names.
func isShared(c *backward.Carrier, conjunct *formula.Node) bool {
	return c.Role == meaning.RoleType && conjunct != nil && conjunct.Args[0].Op == formula.SetExtension
}

// retract removes what a conjunct says of one name.
func (s *section) retract(c *backward.Carrier, name string) {
	conjunct := &s.open(c.Clause).conjuncts[c.Conjunct]
	if isShared(c, *conjunct) {
		others := slices.DeleteFunc(slices.Clone((*conjunct).Args[0].Args), func(n *formula.Node) bool { return n.Name == name })
		if len(others) > 0 {
			*conjunct = formula.New((*conjunct).Op, formula.New(formula.SetExtension, others...), (*conjunct).Args[1])
			return
		}
	}
	*conjunct = nil
}

// replace puts a line in a carrier's place. It fails if that would alter what the clause says of others.
func (s *section) replace(c *backward.Carrier, line forward.Line) bool {
	r := s.rows[c.Clause]
	conjuncts := formula.Conjuncts(r.Formula)
	if isShared(c, conjuncts[c.Conjunct]) || (r.Theorem != line.Theorem && len(conjuncts) > 1) {
		return false
	}
	r.Theorem = line.Theorem
	if !formula.Same(conjuncts[c.Conjunct], line.Formula) {
		s.open(c.Clause).conjuncts[c.Conjunct] = line.Formula
	}
	return true
}

// restate rewrites a free-standing formula, which may share its clause with typings.
func (s *section) restate(link *backward.Link, want *meaning.Entity) {
	first := link.Carriers[0]
	r := s.rows[first.Clause]
	r.Comment = want.Comment
	isAlone := len(link.Carriers) == len(formula.Conjuncts(r.Formula))
	if want.IsKey && !r.Theorem {
		s.rewordPredicate(link, want)
		return
	}
	if formula.Same(link.Entity.Formula, want.Formula) && (isAlone || r.Theorem == want.Theorem) {
		r.Theorem = want.Theorem
		return
	}
	s.open(first.Clause)
	for _, c := range link.Carriers {
		r.conjuncts[c.Conjunct] = nil
	}
	if isAlone || r.Theorem == want.Theorem {
		r.conjuncts[first.Conjunct], r.Theorem = want.Formula, want.Theorem
		return
	}
	// Only the predicate changes between theorem and assumption, and it takes the label with it.
	r.generatedLabel, r.Comment = true, ""
	own := &row{isNew: true, Clause: bsystem.Clause{Label: r.Label, Formula: want.Formula, Theorem: want.Theorem, Comment: want.Comment}}
	r.followers, s.byLabel[r.Label] = append(r.followers, own), own
}

// finish returns the edited clauses, each name typed before the formulas that now use it.
func (s *section) finish(typings map[string]*row, events []bsystem.Event) []bsystem.Clause {
	rows := make([]*row, 0, len(s.rows)+len(s.additions))
	for _, r := range slices.Concat([]*row{&s.start}, s.rows) {
		if r != &s.start && !r.isEmpty() {
			r.rebuild()
			rows = append(rows, r)
		}
		rows = append(rows, r.followers...)
	}
	makeLabelsUnique(rows, events)
	o := ordering{typings: typings, clauses: make([]bsystem.Clause, 0, len(rows))}
	for _, r := range rows {
		if r.isTouched() {
			o.touched++
		}
	}
	for _, r := range rows {
		if !r.placed {
			o.place(r, false)
		}
	}
	return o.clauses
}

func (r *row) rebuild() {
	if r.conjuncts == nil {
		return
	}
	kept := slices.DeleteFunc(slices.Clone(r.conjuncts), func(c *formula.Node) bool { return c == nil })
	switch r.Text = ""; {
	case len(kept) == 1:
		r.Formula = kept[0]
	case len(kept) == len(r.conjuncts) && !slices.ContainsFunc(kept, func(c *formula.Node) bool { return c.Op == formula.And }):
		r.Formula, _ = groupedAs(r.Formula, kept)
	default:
		r.Formula = formula.Conjoin(kept...)
	}
}

// groupedAs puts conjuncts in the places of a formula's own, and returns those that are left over.
func groupedAs(written *formula.Node, conjuncts []*formula.Node) (grouped *formula.Node, rest []*formula.Node) {
	if written.Op != formula.And {
		return conjuncts[0], conjuncts[1:]
	}
	parts := make([]*formula.Node, len(written.Args))
	for i, part := range written.Args {
		parts[i], conjuncts = groupedAs(part, conjuncts)
	}
	return formula.New(formula.And, parts...), conjuncts
}

func makeLabelsUnique(rows []*row, events []bsystem.Event) {
	taken := make(map[string]bool, len(rows))
	for _, event := range events {
		taken[event.Label] = true
	}
	for _, r := range rows {
		taken[r.Label] = taken[r.Label] || !r.generatedLabel
	}
	for _, r := range rows {
		if r.generatedLabel {
			r.Label = FreeLabel(r.Label, func(label string) bool { return taken[label] })
			taken[r.Label] = true
		}
	}
}
