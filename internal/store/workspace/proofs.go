package workspace

import (
	"cmp"
	"fmt"
	"slices"

	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/planner"
	"kaossync/internal/plan/target"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/proofs"
	"kaossync/trace"
)

// moveProofs adds to a plan the copies of the stored proofs whose obligations it moves.
// The originals stay, so a file that cannot be read loses nothing.
func (w *Workspace) moveProofs(plan *planner.Plan) {
	for i := range plan.ProofMoves {
		move := &plan.ProofMoves[i]
		write, copied, err := w.copyOfProofs(move)
		told := diag.Diagnostic{Severity: diag.Info, Code: finding.CodeGoalsMoved, Place: diag.Place{File: w.Relative(w.PathOf(write))}}
		switch {
		case err != nil:
			told.Severity, told.Message = diag.Warning, fmt.Sprintf("the stored proofs of %s cannot be copied here: %s", move.From, finding.CauseOf(err))
			told.Hint = "mend the file, run `kaossync undo` and sync again; or prove them anew"
		case copied == 0:
			continue
		case move.From == move.To:
			told.Message = fmt.Sprintf("stored proofs copied to the labels that B text has changed: %d", copied)
			plan.Writes = slices.Insert(plan.Writes, 0, write)
		default:
			told.Message = fmt.Sprintf("stored proofs of goal obligations copied here from %s: %d", move.From, copied)
			plan.Writes = slices.Insert(plan.Writes, 0, write)
		}
		plan.Diagnostics = append(plan.Diagnostics, told)
	}
}

func (w *Workspace) copyOfProofs(move *apply.ProofMove) (write planner.Write, copied int, err error) {
	source := planner.Write{Side: trace.Rodin, Name: move.From + target.ProofExtension}
	write = planner.Write{Side: trace.Rodin, Name: move.To + target.ProofExtension}
	from, to := w.read(w.PathOf(source)), w.read(w.PathOf(write))
	if err := cmp.Or(from.Err, to.Err); err != nil {
		return write, 0, err
	}
	stored := proofs.File{Name: source.Name, Data: from.Data}
	move.Names = proofs.Expand(stored, move.Names)
	data, names, err := proofs.Copy(stored, proofs.File{Name: write.Name, Data: to.Data}, move.Names)
	write.Before, write.After = to.Data, data
	return write, len(names), err
}
