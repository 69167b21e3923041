package diagram

import (
	"strconv"
	"strings"

	"kaossync/internal/report/view"
	"kaossync/internal/rules/goals"
)

// Chain draws which model refines or uses which.
func Chain(levels []*view.Level) *Diagram {
	d, boxes := &Diagram{}, map[string]*Box{}
	for _, level := range levels {
		box := &Box{Shape: Model, Text: Text{Label: view.OneLine(level.Name)}, Level: level}
		boxes[level.Name], d.Boxes = box, append(d.Boxes, box)
	}
	for _, level := range levels {
		if level.Parent != nil {
			d.Lines = append(d.Lines, Line{Stroke: Specialises, From: boxes[level.Name], To: boxes[level.Parent.Name]})
		}
	}
	for _, level := range levels {
		for _, used := range level.Uses {
			d.Lines = append(d.Lines, Line{Stroke: Uses, From: boxes[level.Name], To: boxes[used.Name]})
		}
	}
	return d
}

// Goals draws the goal tree, breadth first, so that a limit keeps its top.
func Goals(roots []*view.Goal) *Diagram {
	d := &Diagram{}
	var queue []*view.Goal
	add := func(goal *view.Goal) *Box {
		box := &Box{Shape: Goal, Text: show(goal.Element, ""), Note: strings.ToUpper(goal.Operator.String())}
		queue, d.Boxes = append(queue, goal), append(d.Boxes, box)
		return box
	}
	for _, root := range roots {
		add(root)
	}
	for i := 0; i < len(queue); i++ {
		for step, child := range queue[i].Children {
			line := Line{Stroke: Contributes, From: add(child), To: d.Boxes[i]}
			if queue[i].Operator == goals.Milestone {
				line.Label = "step " + strconv.Itoa(step+1)
			}
			d.Lines = append(d.Lines, line)
		}
	}
	return d
}
