package view

import (
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/goals"
	"kaossync/trace"
)

// The rules that give a goal's event and the theorems of its refinement.
const (
	goalRule    = "goal"
	theoremRule = "goal theorem"
)

func (g *gatherer) addGoals(tree *goals.Tree) {
	if tree != nil {
		g.Goals = g.goalsAt(tree.Levels, tree.Goals)
	}
}

func (g *gatherer) goalsAt(levels []goals.Level, list []*goals.Goal) []*Goal {
	var nodes []*Goal
	for _, goal := range list {
		e := g.Level(levels[0].Name).element(trace.Key{Kind: trace.Goal, Name: goal.Name})
		e.Rule, e.Origin, e.Comment = goalRule, trace.Model, goal.Comment
		e.Place = Place{File: goal.Place.File, Line: goal.Place.Line}
		g.goals[goal.Name] = e
		g.addAlias(e, goal.Name)
		node := &Goal{e, goal.Operator, g.goalsAt(levels[1:], goal.Children)}
		var names []string
		for _, child := range node.Children {
			names = append(names, child.Name)
			child.Users = append(child.Users, e.asUser())
		}
		if len(names) > 0 {
			e.Definition = strings.ToUpper(goal.Operator.String()) + " refinement into " + strings.Join(names, ", ")
		}
		nodes = append(nodes, node)
	}
	return nodes
}

// linkGoals gives each goal its events, and makes an element of each goal theorem.
func (s *specification) linkGoals() {
	if s.dynamic == nil {
		return
	}
	for _, event := range s.dynamic.Events {
		if e := s.goalOf(event.Label); e != nil {
			e.Lines = append(e.Lines, Line{Side: s.binding.Side, Kind: EventLine, Text: s.spell(event.Label), Place: s.dynamic.place(event.Origin)})
		}
	}
	if s.binding.Goals == nil {
		return
	}
	s.goalMachine, s.obligations = s.open(s.binding, s.binding.GoalsPath, s.binding.Goals), map[string]*Element{}
	for _, event := range s.goalMachine.Events {
		if goals.IsObligation(event) {
			s.linkObligation(event)
		}
	}
}

// allFiles returns the level's own files, and then its goal machine.
func (s *specification) allFiles() []*file {
	if s.goalMachine == nil {
		return s.parts
	}
	return append(slices.Clip(s.parts), s.goalMachine)
}

func (s *specification) linkObligation(event bsystem.Event) {
	e := s.level.element(trace.Key{Kind: trace.Goal, Name: event.Label})
	e.Rule, e.Origin, e.Definition = theoremRule, trace.Model, event.Comment
	s.obligations[event.Label] = e
	theorem := &event.Guards[len(event.Guards)-1]
	e.Lines = append(e.Lines, Line{
		Side: s.binding.Side, Kind: clauseKind(InvariantLine, theorem), Label: event.Label, Text: theorem.Text, Place: s.goalMachine.place(theorem.Origin),
	})
	// The label names the goals that the theorem is about.
	for name := range strings.SplitSeq(event.Label, ".") {
		if goal := s.goals[name]; goal != nil {
			e.Place = goal.Place
			goal.Users = append(goal.Users, e.asUser())
		}
	}
}

// addObligationUses makes each obligation a user of the names in it.
func (s *specification) addObligationUses() {
	for _, event := range s.goalMachine.Events {
		if e := s.obligations[event.Label]; e != nil {
			theorem := &event.Guards[len(event.Guards)-1]
			use := s.use("theorem "+event.Label, s.goalMachine.place(theorem.Origin))
			use.By, use.Mirrored = e, true
			s.level.addUse(use, target.NamesIn(theorem), e)
		}
	}
}

// goalOf returns the goal that an event stands for, or nil.
func (s *specification) goalOf(event string) *Element {
	if _, isLinked := s.binding.Trace.Links[trace.Key{Kind: trace.Goal, Name: "event " + event}]; !isLinked {
		return nil
	}
	return s.goals[event]
}
