package sync

import (
	"context"
	"maps"
	"path"
	"slices"
	"strings"

	"kaossync/internal/plan/planner"
	"kaossync/internal/store/workspace"
	"kaossync/internal/verify/proofs"
	"kaossync/rodinxml"
	"kaossync/trace"
)

// RenameOptions adjusts a rename.
type RenameOptions struct {
	// DryRun writes nothing.
	DryRun bool
	// Approve, if set, is told which of Rodin's proofs are at stake before anything is written, and stops
	// the rename by returning an error. It is asked again if a file changes before the write.
	Approve func([]Proof) error
	// LeaveProofs leaves Rodin's proof files as they are, so that the proofs which have the old name no longer fit.
	LeaveProofs bool
}

// ProofKind says what a Proof stands for: the "axiom", "invariant", "theorem", "variant"
// or "event" that changes in a component, or one of these.
type ProofKind string

const (
	// StoredProof is a proof in a .bpr file. One that is at stake does not follow the rename.
	StoredProof ProofKind = "stored"
	// UnreadableProofs is a .bpr file that may hold more.
	UnreadableProofs ProofKind = "unreadable"
)

// Proof is a stored proof, or a part of a component whose proof obligations a rename changes.
type Proof struct {
	File string    `json:"file"`
	Kind ProofKind `json:"kind"`
	// Name is the label, the stored proof's name, or why the file is unreadable.
	Name string `json:"name"`
	// Obligations is the pattern of the names of a label's proof obligations.
	Obligations string `json:"obligations,omitempty"`
	// Manual marks a stored proof that was not found by the automatic provers alone.
	Manual bool `json:"manual,omitempty"`
	// Reason says why a stored proof cannot be renamed safely.
	Reason string `json:"reason,omitempty"`
}

// Rename syncs, and renames an element or a model on every side, the user's events and Rodin's stored proofs included.
// Where several models have the name, from is "model:name".
func (w *Workspace) Rename(ctx context.Context, from, to string, options RenameOptions) (Report, error) {
	rename := &planner.Rename{From: from, To: to}
	if model, name, ok := strings.Cut(from, ":"); ok {
		rename.Model, rename.From = model, name
	}
	job := workspace.Job{Request: planner.Request{Rename: rename}, Label: "rename " + from + " " + to}
	var effect proofEffect
	job.Extend = func(plan *planner.Plan) {
		effect = w.effectOnProofs(plan, !options.LeaveProofs)
		effect.keptBy = ""
		effect.addWritesTo(plan)
	}
	job.Approve = func(plan *planner.Plan) error {
		if options.Approve == nil {
			return nil
		}
		return options.Approve(w.proofsAtStake(plan, effect))
	}
	run := w.run
	if options.DryRun {
		run = w.rehearse
	}
	outcome, err := run(ctx, job)
	if err != nil {
		return w.report(outcome, err)
	}
	report := w.reportOf(outcome)
	w.tellOfProofs(&report, effect)
	return report, nil
}

// rehearse takes a job as far as its writes.
func (w *Workspace) rehearse(ctx context.Context, job workspace.Job) (workspace.Outcome, error) {
	outcome, err := w.files.Preview(ctx, job.Request)
	if err != nil {
		return outcome, err
	}
	job.Extend(outcome.Plan)
	return outcome, job.Approve(outcome.Plan)
}

func (w *Workspace) proofsAtStake(plan *planner.Plan, effect proofEffect) []Proof {
	atStake := []Proof{}
	for _, write := range plan.Writes {
		if write.Side != trace.Rodin || write.Before == nil || write.After == nil || path.Ext(write.Name) == proofs.Extension {
			continue
		}
		file := w.rodinPath(write.Name)
		before, errBefore := rodinxml.Parse(file, write.Before)
		after, errAfter := rodinxml.Parse(file, write.After)
		if errBefore != nil || errAfter != nil {
			continue
		}
		for _, item := range proofs.ChangedItems(before.Component(), after.Component()) {
			atStake = append(atStake, Proof{File: file, Kind: ProofKind(item.Kind), Name: item.Label, Obligations: item.Obligations})
		}
	}
	atStake = append(atStake, w.proofsOf(effect.Left)...)
	for _, name := range slices.Sorted(maps.Keys(effect.Unreadable)) {
		atStake = append(atStake, Proof{File: w.rodinPath(name), Kind: UnreadableProofs, Name: causeOf(effect.Unreadable[name])})
	}
	return atStake
}
