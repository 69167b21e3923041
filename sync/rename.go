package sync

import (
	"context"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"kaossync/internal/plan/planner"
	"kaossync/internal/plan/target"
	"kaossync/internal/store/disk"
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
}

// ProofKind says what a Proof stands for: the "axiom", "invariant", "theorem", "variant"
// or "event" that changes in a component, or one of these.
type ProofKind string

const (
	// StoredProof is a proof in a .bpr file that mentions the name.
	StoredProof ProofKind = "stored"
	// UnreadableProofs is a .bpr file that may hold more.
	UnreadableProofs ProofKind = "unreadable"
)

// Proof is something that has to be proved again after a rename.
type Proof struct {
	File string    `json:"file"`
	Kind ProofKind `json:"kind"`
	// Name is the label, the stored proof's name, or why the file is unreadable.
	Name string `json:"name"`
	// Obligations is the pattern of the names of a label's proof obligations.
	Obligations string `json:"obligations,omitempty"`
}

// Rename syncs, and renames an element or a model on every side, the user's events included.
// Where several models have the name, from is "model:name".
func (w *Workspace) Rename(ctx context.Context, from, to string, options RenameOptions) (Report, error) {
	rename := &planner.Rename{From: from, To: to}
	if model, name, ok := strings.Cut(from, ":"); ok {
		rename.Model, rename.From = model, name
	}
	job := workspace.Job{Request: planner.Request{Rename: rename}, Label: "rename " + from + " " + to}
	job.Approve = func(plan *planner.Plan) error {
		if options.Approve == nil {
			return nil
		}
		return options.Approve(w.proofsAtStake(plan))
	}
	if !options.DryRun {
		return w.report(w.run(ctx, job))
	}
	outcome, err := w.files.Preview(ctx, job.Request)
	if err == nil {
		err = job.Approve(outcome.Plan)
	}
	return w.report(outcome, err)
}

func (w *Workspace) proofsAtStake(plan *planner.Plan) []Proof {
	atStake, edits := []Proof{}, map[string]proofs.Edit{}
	for _, write := range plan.Writes {
		if write.Side != trace.Rodin || write.Before == nil || write.After == nil {
			continue
		}
		file := w.files.Relative(w.files.PathOf(write))
		before, errBefore := rodinxml.Parse(file, write.Before)
		after, errAfter := rodinxml.Parse(file, write.After)
		if errBefore != nil || errAfter != nil {
			continue
		}
		edit := proofs.Compare(before.Component(), after.Component())
		edits[strings.TrimSuffix(write.Name, path.Ext(write.Name))] = edit
		for _, item := range edit.Items {
			atStake = append(atStake, Proof{file, ProofKind(item.Kind), item.Label, item.Obligations})
		}
	}
	for _, level := range plan.Model.Levels {
		// A proof may use a hypothesis of any level that it sees, though its own file stays as it is.
		var static, dynamic []string
		for _, seen := range append(slices.Clone(level.Visible()), level) {
			static = append(static, edits[seen.Context].Names...)
		}
		for above := level; above != nil; above = above.Parent {
			dynamic = append(dynamic, edits[above.Machine].Names...)
		}
		atStake = append(atStake, w.storedProofs(level.Context, static, edits[level.Context].Labels)...)
		atStake = append(atStake, w.storedProofs(level.Machine, slices.Concat(static, dynamic), edits[level.Machine].Labels)...)
	}
	return atStake
}

func (w *Workspace) storedProofs(component string, names, labels []string) []Proof {
	if component == "" || len(names)+len(labels) == 0 {
		return nil
	}
	bpr := filepath.Join(w.files.Config.Rodin.Dir, component+target.ProofExtension)
	found, err := readStoredProofs(bpr, names, labels)
	var stored []Proof
	for _, name := range found {
		stored = append(stored, Proof{File: w.files.Relative(bpr), Kind: StoredProof, Name: name})
	}
	if err != nil && !disk.IsAbsent(err) {
		stored = append(stored, Proof{File: w.files.Relative(bpr), Kind: UnreadableProofs, Name: causeOf(err)})
	}
	return stored
}

// readStoredProofs streams the file, which may be far larger than any component.
func readStoredProofs(bpr string, names, labels []string) ([]string, error) {
	if info, err := os.Stat(bpr); err != nil {
		return nil, err
	} else if !info.Mode().IsRegular() {
		return nil, disk.ErrNotRegular
	}
	file, err := os.Open(bpr)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // It was only read.
	return proofs.Stored(file, names, labels)
}
