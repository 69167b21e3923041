package projecttest

import (
	"fmt"

	"kaossync/internal/plan/planner"
	"kaossync/internal/syntax/diag"
)

// Troubles lists a plan's pending items, conflicts and errors.
func Troubles(plan *planner.Plan) []string {
	var troubles []string
	for _, p := range plan.Pending {
		troubles = append(troubles, fmt.Sprintf("pending %s: %s", p.Element, p.Reason))
	}
	for _, c := range plan.Conflicts {
		troubles = append(troubles, fmt.Sprintf("conflict %s: %s", c.Name, c.Reason))
	}
	for _, d := range plan.Diagnostics {
		if diag.HasErrors([]diag.Diagnostic{d}) {
			troubles = append(troubles, "error "+d.Error())
		}
	}
	return troubles
}
