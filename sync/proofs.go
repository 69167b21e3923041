package sync

import (
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"kaossync/internal/plan/draft"
	plans "kaossync/internal/plan/finding"
	"kaossync/internal/plan/planner"
	"kaossync/internal/rules/goals"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/proofs"
	"kaossync/trace"
)

const (
	codeProofsReopened  = "proofs-reopened"
	codeProofsUncounted = "proofs-uncounted"
	// mostNamed is how many files or proofs a message names.
	mostNamed = 4
)

// A proofEffect is what a plan does to Rodin's stored proofs.
type proofEffect struct {
	proofs.Effect
	// keptBy is the command that would have kept proofs which a rename by hand reopens.
	keptBy string
}

// effectOnProofs touches no file for a plan that neither edits a component nor is to rename in proofs.
func (w *Workspace) effectOnProofs(plan *planner.Plan, renamesProofs bool) proofEffect {
	edit, editsRodin := proofs.Edit{Writes: map[string]proofs.Write{}, RenamesProofs: renamesProofs}, false
	for _, write := range plan.Writes {
		if write.Side == trace.Rodin {
			edit.Writes[write.Name], editsRodin = proofs.Write{Before: write.Before, After: write.After}, editsRodin || write.Before != nil
		}
	}
	folder := w.files.Config.Rodin
	if !folder.Enabled || (!editsRodin && !renamesProofs) {
		return proofEffect{}
	}
	edit.Names, _ = w.files.Names(trace.Rodin) // The plan has told of a folder that cannot be read.
	edit.Read = func(name string) ([]byte, error) { return w.files.ReadFile(trace.Rodin, name) }
	for _, move := range plan.ProofMoves {
		edit.Moves = append(edit.Moves, proofs.Move(move))
	}
	renames := renamesOf(plan)
	for _, r := range renames {
		edit.Renames = append(edit.Renames, r, proofs.Rename{From: meaning.TypeConstantName(r.From), To: meaning.TypeConstantName(r.To), Owners: r.Owners})
		edit.Renames = append(edit.Renames, proofs.Rename{From: goals.ParameterFor(r.From), To: goals.ParameterFor(r.To), Owners: goalMachinesOf(plan)})
	}
	effect := proofEffect{Effect: edit.Effect()}
	if len(effect.Left) > 0 && len(renames) == 1 {
		effect.keptBy = "kaossync rename " + renames[0].From + " " + renames[0].To
	}
	return effect
}

// goalMachinesOf names the goal machines that a plan writes.
func goalMachinesOf(plan *planner.Plan) (names []string) {
	for _, level := range plan.Model.Levels {
		if slices.ContainsFunc(plan.Writes, func(w planner.Write) bool { return w.Name == draft.GoalMachineFile(level.Name) }) {
			names = append(names, level.Name+goals.MachineSuffix)
		}
	}
	return names
}

// renamesOf returns each rename of a plan once, and one rename for a name that changes twice.
func renamesOf(plan *planner.Plan) (renames []proofs.Rename) {
	var steps []proofs.Rename
	for _, change := range plan.Changes {
		if Action(change.Action) != Renamed || change.Rule == plans.RuleEvent || plan.Model.Level(change.Model) == nil {
			continue
		}
		i := slices.IndexFunc(steps, func(r proofs.Rename) bool { return r.From == change.From && r.To == change.Element })
		if i < 0 {
			i, steps = len(steps), append(steps, proofs.Rename{From: change.From, To: change.Element})
		}
		level := plan.Model.Level(change.Model)
		steps[i].Owners = append(steps[i].Owners, level.Context, level.Machine)
	}
	for _, step := range steps {
		if i := slices.IndexFunc(renames, func(r proofs.Rename) bool { return r.To == step.From }); i >= 0 {
			renames[i].To = step.To
		} else {
			renames = append(renames, step)
		}
	}
	return renames
}

// addWritesTo puts the proof files in front of a plan's writes, since the trace must stay last.
func (e proofEffect) addWritesTo(plan *planner.Plan) {
	for _, name := range slices.Backward(slices.Sorted(maps.Keys(e.Writes))) {
		write := e.Writes[name]
		if i := slices.IndexFunc(plan.Writes, func(w planner.Write) bool { return w.Side == trace.Rodin && w.Name == name }); i >= 0 {
			plan.Writes[i].After = write.After
		} else {
			plan.Writes = slices.Insert(plan.Writes, 0, planner.Write{Side: trace.Rodin, Name: name, Before: write.Before, After: write.After})
		}
	}
}

func (w *Workspace) rodinPath(name string) string {
	return w.files.Relative(filepath.Join(w.files.Config.Rodin.Dir, name))
}

func (w *Workspace) proofsOf(stored []proofs.Stored) (list []Proof) {
	for _, s := range stored {
		list = append(list, Proof{File: w.rodinPath(s.File), Kind: StoredProof, Name: s.Name, Manual: s.IsManual, Reason: s.Reason})
	}
	return list
}

func (w *Workspace) tellOfProofs(report *Report, effect proofEffect) {
	report.RenamedProofs, report.ReopenedProofs = w.proofsOf(effect.Renamed), w.proofsOf(effect.Reopened)
	if reopened := report.ReopenedProofs; len(reopened) > 0 {
		report.add(diag.Info, codeProofsReopened, "", "this change reopens "+tallyProofs(reopened), reopenedHint(reopened, effect.keptBy))
	}
	for _, name := range slices.Sorted(maps.Keys(effect.Unreadable)) {
		report.add(diag.Info, codeProofsUncounted, w.rodinPath(name), "this change may reopen proofs here, but the file cannot be read: "+causeOf(effect.Unreadable[name]), "")
	}
}

// tallyProofs counts proofs, which come file by file.
func tallyProofs(list []Proof) string {
	var files []string
	manual, count := 0, 0
	for i, p := range list {
		if count++; p.Manual {
			manual++
		}
		if i == len(list)-1 || list[i+1].File != p.File {
			files, count = append(files, fmt.Sprint(count, " in ", p.File)), 0
		}
	}
	if len(files) > mostNamed {
		files = []string{fmt.Sprint("in ", len(files), " files")}
	}
	noun := "stored proofs"
	if len(list) == 1 {
		noun = "stored proof"
	}
	return fmt.Sprintf("%d %s, %d manual (%s)", len(list), noun, manual, strings.Join(files, ", "))
}

func reopenedHint(reopened []Proof, keptBy string) string {
	if keptBy != "" {
		return fmt.Sprintf("`%s` renames inside the proofs too; if this change is written already, run `kaossync undo` first", keptBy)
	}
	var manual []string
	for _, p := range reopened {
		if p.Manual {
			manual = append(manual, strings.TrimSuffix(path.Base(p.File), proofs.Extension)+" "+p.Name)
		}
	}
	if len(manual) > mostNamed {
		manual = append(manual[:mostNamed], fmt.Sprintf("and %d more, which --json lists", len(manual)-mostNamed))
	}
	if len(manual) == 0 {
		return ""
	}
	return "manual: " + strings.Join(manual, ", ")
}
