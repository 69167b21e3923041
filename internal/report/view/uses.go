package view

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

func (e *Element) asUser() *Use {
	return &Use{Side: trace.Model, Model: e.Level.Name, Where: e.Rule + " " + e.Name, Place: e.Place, By: e}
}

// addUse records a use with each element that one of the names stands for, except those in own.
func (l *Level) addUse(use *Use, names []string, own ...*Element) {
	for _, e := range own {
		e.lastUse = use
	}
	for _, name := range names {
		if e := l.Resolve(name); e != nil && e.lastUse != use {
			e.lastUse, e.Users = use, append(e.Users, use)
		}
	}
}

// maxJointUsers is the most variables of one action that each count as using all that it mentions. Of more, only the first does.
const maxJointUsers = 16

func (l *Level) addModelUses() {
	isCounted := map[*formula.Node]bool{}
	for _, e := range l.Elements {
		if e.Entity == nil {
			continue
		}
		use, action := e.asUser(), e.Entity.Init
		if l.addUse(use, namesOf(e.Entity), e); action != nil && !isCounted[action] {
			l.addUse(use, formula.FreeNames(action))
			isCounted[action] = len(action.Vars) > maxJointUsers
		}
	}
}

// namesOf lists the names that an entity's definition mentions, its first value apart.
func namesOf(e *meaning.Entity) []string {
	names := slices.Clone(e.Members)
	formulas := []*formula.Node{e.MemberOf, e.SubsetOf, e.Value, e.Formula}
	if r := e.Relation; r != nil {
		names, formulas = append(names, r.Parent), append(formulas, r.Domain, r.Range)
	}
	for _, f := range formulas {
		if f != nil {
			names = append(names, formula.FreeNames(f)...)
		}
	}
	return names
}

// sort orders each element's users as the files come, and then by line. It puts Rodin's events of a goal before those of B text.
func (g *gatherer) sort(files []string) {
	rank := make(map[string]int, len(files))
	for i, file := range files {
		rank[file] = i + 1
	}
	for _, level := range g.Levels {
		for _, e := range level.Elements {
			slices.SortStableFunc(e.Users, func(a, b *Use) int {
				if a.File == b.File {
					return cmp.Compare(a.Line, b.Line)
				}
				return cmp.Or(cmp.Compare(rank[a.File], rank[b.File]), cmp.Compare(a.Line, b.Line))
			})
		}
	}
	for _, goal := range g.goals {
		slices.SortStableFunc(goal.Lines, func(a, b Line) int { return cmp.Compare(rank[a.File], rank[b.File]) })
	}
}

func (s *specification) use(where string, place Place) *Use {
	return &Use{Side: s.binding.Side, Model: s.level.Name, Where: where, Place: place}
}

func (s *specification) addUses() {
	for _, section := range []backward.Section{backward.Axioms, backward.Invariants, backward.Actions} {
		s.addFormulaUses(section)
	}
	if s.dynamic == nil {
		return
	}
	for _, d := range s.dynamic.Variables {
		if e := s.level.Resolve(d.Name); e != nil && e.Level != s.level {
			use := s.use("kept as a variable", s.dynamic.place(d.Origin))
			use.Mirrored = true
			e.Users = append(e.Users, use)
		}
	}
	if s.binding.Side == trace.BSystem {
		s.addTextUses()
	} else {
		s.addEventUses()
	}
	if s.goalMachine != nil {
		s.addObligationUses()
	}
}

func (s *specification) addFormulaUses(section backward.Section) {
	clauses, f, kind := s.section(section)
	for i := range clauses {
		clause, owners := &clauses[i], s.owners[&clauses[i]]
		use := s.use(strings.TrimSpace(string(clauseKind(kind, clause))+" "+clause.Label), f.place(clause.Origin))
		// B text starts every kept variable again.
		use.Mirrored = section == backward.Actions && s.binding.Side == trace.BSystem
		if len(owners) > 0 {
			use.By, use.Mirrored = owners[0], owners[0].Rule != ""
		}
		s.level.addUse(use, target.NamesIn(clause), owners...)
	}
}

func (s *specification) addEventUses() {
	for _, variant := range s.dynamic.Variants {
		s.level.addUse(s.use("the variant", s.dynamic.place(variant.Origin)), target.NamesIn(&variant))
	}
	for _, event := range s.dynamic.Events {
		clauses := slices.Concat(event.Guards, event.Witnesses)
		if event.Label != bsystem.Initialisation {
			clauses = append(clauses, event.Actions...)
		}
		for _, clause := range clauses {
			use := s.use("event "+event.Label, s.dynamic.place(clause.Origin))
			use.Detail, use.By = clause.Label, s.goalOf(event.Label)
			s.level.addUse(use, target.NamesIn(&clause))
		}
	}
}

// addTextUses covers the parts of B text that are not read into formulas.
func (s *specification) addTextUses() {
	events := map[string]bsystem.Origin{}
	for _, event := range s.dynamic.Events {
		events[event.Label] = event.Origin
	}
	names := map[string]bool{}
	for word := range s.words {
		names[cmp.Or(s.escaped[word], word)] = true
	}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		for _, found := range s.binding.Users(map[string]bool{name: true}) {
			use := s.use(strings.TrimSuffix(found.Where, " in "+s.dynamic.path), Place{File: s.dynamic.path})
			if origin, ok := events[found.Event]; ok {
				use.Place, use.By = s.dynamic.place(origin), s.goalOf(found.Event)
			}
			s.level.addUse(use, []string{name})
		}
	}
}
