package goals

import (
	"fmt"

	"kaossync/internal/syntax/diag"
)

// Notices points out the events that a theorem uses and that have a body in B
// text only. Either list of machines may be empty.
func Notices(tree *Tree, rodin, system []Machine) []diag.Diagnostic {
	if tree == nil {
		return nil
	}
	inRodin := newReconciler(Input{Machines: rodin}).byName
	inText := newReconciler(Input{Machines: system}).byName
	var notices []diag.Diagnostic
	for goal := range tree.nodes() {
		if goal.depth >= len(tree.Levels) || goal.parent == nil && goal.Operator == None {
			continue
		}
		name := tree.Levels[goal.depth].Name
		written, err := inText[name].event(goal.Name)
		if err != nil || written != inText[name].events[goal.Name] || !hasBody(written) {
			continue
		}
		if l := inRodin[name]; l != nil {
			if event := l.events[goal.Name]; !l.readable() || event != nil && hasBody(event) {
				continue
			}
		}
		notices = append(notices, diag.Diagnostic{
			Severity: diag.Info, Code: "goal-theorems-rodin-only", Place: inText[name].place(written.Origin),
			Message: fmt.Sprintf("event %s has a body in B text only; goal theorems are made for Rodin alone, from its events", goal.Name),
			Hint:    "keep a Rodin project, with bsystem.events set to true; or write the body in Rodin too",
		})
	}
	return notices
}
