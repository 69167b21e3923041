package view

import (
	"cmp"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/plan/planner"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/notation"
	"kaossync/internal/syntax/textfile"
	"kaossync/trace"
)

// A formula of more than longText bytes is shown whole only once: one
// that types n names, repeated for each, would make the output quadratic.
const longText = 1000

// ExcerptLength is the number of characters kept of a formula that is shown whole elsewhere.
const ExcerptLength = 120

// A specification is one level of one target.
type specification struct {
	*gatherer
	binding planner.Binding
	level   *Level
	parts   []*file
	// static and dynamic may be one file, or nil.
	static, dynamic *file
	// goalMachine is nil for a level that owes no obligation, and obligations has its elements by event.
	goalMachine *file
	obligations map[string]*Element
	// owners has the elements that each formula says something of.
	owners map[*bsystem.Clause][]*Element
	// whole has the formulas that some element shows in full.
	whole map[*bsystem.Clause]bool
	// words has the identifiers of B text.
	words map[string]bool
}

// link gives each element its lines in one level of a target.
func (g *gatherer) link(b planner.Binding) *specification {
	s := &specification{
		gatherer: g, binding: b, level: g.Level(b.Level.Name),
		owners: map[*bsystem.Clause][]*Element{}, whole: map[*bsystem.Clause]bool{},
	}
	s.level.Files[b.Side] = b.Paths
	for i := range b.Paths {
		f := g.open(b, b.Paths[i], b.Components[i])
		s.parts = append(s.parts, f)
		if f.Kind != bsystem.Machine {
			s.static = f
		}
		if f.Kind != bsystem.Context {
			s.dynamic = f
		}
		if f.Kind == bsystem.System {
			s.words = g.wordsOf(f.path)
		}
	}
	s.linkDeclarations()
	s.linkFormulas()
	s.linkPending()
	s.linkGoals()
	return s
}

func (g *gatherer) wordsOf(path string) map[string]bool {
	data := g.writes[path].After
	if data == nil {
		data, _ = g.files.read(path) // The plan has just read it, and reports a failure.
	}
	text, _, _ := textfile.Decode(path, data)
	words := map[string]bool{}
	for word := range strings.FieldsFuncSeq(text, notation.IsBreak) {
		words[word] = true
	}
	return words
}

// section returns a list of formulas, the file that holds it, and what they are.
func (s *specification) section(section backward.Section) ([]bsystem.Clause, *file, LineKind) {
	f, kind := s.dynamic, [...]LineKind{backward.Axioms: AxiomLine, backward.Invariants: InvariantLine, backward.Actions: ActionLine}[section]
	if section == backward.Axioms {
		f = s.static
	}
	if f == nil {
		return nil, nil, kind
	}
	return backward.Clauses(f.Component, f.Component, section), f, kind
}

func (s *specification) linkDeclarations() {
	declarers := map[string]*Element{}
	for _, link := range s.binding.Reading.Links {
		e := s.level.element(linkKey(link.Key))
		if link.Declaration != nil {
			declarers[e.Name] = e
			s.addAlias(e, e.Name)
		}
		if link.TypeConstant != "" {
			declarers[link.TypeConstant] = e
			s.addAlias(e, link.TypeConstant)
		}
		// A target that was only written to says "model" until it learns better.
		if agreed := s.binding.Trace.Links[e.Key]; agreed.Origin != "" && (e.Origin == "" || e.Origin == trace.Model) {
			// The copies let go of the trace's text.
			e.Origin, e.BackwardRule = trace.Side(strings.Clone(string(agreed.Origin))), strings.Clone(agreed.Rule)
		}
	}
	for _, f := range s.parts {
		for i, declarations := range [][]bsystem.Declaration{f.Sets, f.Constants, f.Variables} {
			for _, d := range declarations {
				if e := declarers[d.Name]; e != nil {
					kind := [...]LineKind{SetLine, ConstantLine, VariableLine}[i]
					e.Lines = append(e.Lines, Line{Side: s.binding.Side, Kind: kind, Text: s.spell(d.Name), Place: f.place(d.Origin)})
				}
			}
		}
	}
}

// spell returns a name as the file has it. A B user may leave a short name unescaped.
func (s *specification) spell(name string) string {
	if spelling := spellInB(name); s.words[spelling] {
		return spelling
	}
	return name
}

func (s *specification) linkFormulas() {
	for _, link := range s.binding.Reading.Links {
		for _, carrier := range slices.SortedFunc(slices.Values(link.Carriers), inFileOrder) {
			s.own(s.level.element(linkKey(link.Key)), carrier)
		}
	}
}

func inFileOrder(a, b backward.Carrier) int {
	return cmp.Or(cmp.Compare(a.Section, b.Section), cmp.Compare(a.Clause, b.Clause), cmp.Compare(a.Conjunct, b.Conjunct))
}

// own records that a formula says something of an element.
func (s *specification) own(e *Element, carrier backward.Carrier) {
	clauses, f, kind := s.section(carrier.Section)
	clause := &clauses[carrier.Clause]
	// An element's carriers are recorded together, so a repeat is the last owner.
	if owners := s.owners[clause]; len(owners) > 0 && owners[len(owners)-1] == e {
		return
	}
	s.owners[clause] = append(s.owners[clause], e)
	line := Line{
		Side: s.binding.Side, Kind: clauseKind(kind, clause), Label: carrier.Label, Text: clause.Text,
		Place: f.place(clause.Origin), Borrowed: carrier.Implied,
	}
	if len(line.Text) > longText {
		if line.Abridged = line.Borrowed || s.whole[clause]; line.Abridged {
			line.Text = Clip(line.Text, ExcerptLength)
		} else {
			s.whole[clause] = true
		}
	}
	e.Lines = append(e.Lines, line)
}

// linkPending makes an element of each formula that has no meaning yet.
func (s *specification) linkPending() {
	pending := map[backward.Section]map[int]string{backward.Axioms: {}, backward.Invariants: {}, backward.Actions: {}}
	for _, p := range s.binding.Reading.Pending {
		if p.Clause {
			pending[p.Section][p.Origin.ID] = p.Element
		}
	}
	for _, section := range []backward.Section{backward.Axioms, backward.Invariants} {
		clauses, _, _ := s.section(section)
		for i := range clauses {
			if label := pending[section][clauses[i].Origin.ID]; label != "" && s.owners[&clauses[i]] == nil {
				s.own(s.level.element(linkKey(backward.PredicateKey(section, label))), backward.Carrier{Section: section, Clause: i, Label: label})
			}
		}
	}
}
