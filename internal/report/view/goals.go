package view

import (
	"strings"

	"kaossync/internal/rules/backward"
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
	for i, clause := range s.dynamic.Invariants {
		if !s.isGoalLink("theorem", clause.Label) {
			continue
		}
		e := s.level.element(trace.Key{Kind: trace.Goal, Name: clause.Label})
		e.Rule, e.Origin = theoremRule, trace.Model
		e.Definition, _, _ = strings.Cut(clause.Comment, " [kaossync ")
		s.own(e, backward.Carrier{Section: backward.Invariants, Clause: i, Label: clause.Label})
		// The label names the goals that the theorem is about.
		for name := range strings.SplitSeq(clause.Label, ".") {
			if goal := s.goals[name]; goal != nil {
				e.Place = goal.Place
				goal.Users = append(goal.Users, e.asUser())
			}
		}
	}
}

// goalOf returns the goal that an event stands for, or nil.
func (s *specification) goalOf(event string) *Element {
	if !s.isGoalLink("event", event) {
		return nil
	}
	return s.goals[event]
}

func (s *specification) isGoalLink(kind, label string) bool {
	_, ok := s.binding.Trace.Links[trace.Key{Kind: trace.Goal, Name: kind + " " + label}]
	return ok
}
