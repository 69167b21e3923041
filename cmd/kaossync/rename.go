package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"kaossync/sync"
)

func init() { register(renameCommand) }

func renameCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "rename OLD NEW",
		Short: "Rename an element everywhere",
		Long: `Rename an element in the models, in Rodin and in the B text, hand-written events included.
It first says which of Rodin's proofs that affects. OLD is MODEL:NAME where several models have it.`,
		Example: `  kaossync rename LandingGear Gear --dry-run
  kaossync rename lg_system_ref_0:LandingGear Gear`,
		Args: cobra.ExactArgs(2), ValidArgsFunction: a.completeElement,
	}
	dryRun := command.Flags().BoolP("dry-run", "n", false, "print the proofs and the diffs, and write nothing")
	command.RunE = func(command *cobra.Command, args []string) error {
		return a.rename(command.Context(), args[0], args[1], *dryRun)
	}
	return command
}

type renameOutput struct {
	sync.Report
	Proofs []sync.Proof `json:"proofs"`
	Diffs  []fileDiff   `json:"diffs,omitzero"`
}

func (a *app) rename(ctx context.Context, from, to string, dryRun bool) error {
	w, err := a.open()
	if err != nil {
		return err
	}
	output, isAnnounced, stopProgress := renameOutput{Proofs: []sync.Proof{}}, false, a.progress("renaming")
	announce := func(proofs []sync.Proof) error {
		if stopProgress(); !isAnnounced || !slices.Equal(proofs, output.Proofs) {
			a.printProofs(from, proofs)
		}
		output.Proofs, isAnnounced = proofs, true
		return nil
	}
	output.Report, _ = w.Rename(ctx, from, to, sync.RenameOptions{DryRun: dryRun, Approve: announce}) // The report has the error.
	stopProgress()
	switch {
	case a.json && dryRun:
		output.Diffs = diffsOf(output.Files)
		a.printJSON(output)
	case a.json:
		a.printJSON(output)
	case dryRun:
		a.printPreview(output.Report)
	default:
		return a.finish(output.Report)
	}
	return verdict(output.Report)
}

func (a *app) printProofs(name string, proofs []sync.Proof) {
	if len(proofs) == 0 {
		a.say("Renaming %s affects no proof in Rodin.", name)
		return
	}
	a.say("Renaming %s affects these proofs in Rodin:", name)
	for _, p := range proofs {
		switch p.Kind {
		case sync.StoredProof:
			a.say("  %s: stored proof %s", p.File, p.Name)
		case sync.UnreadableProofs:
			a.say("  %s: maybe more, as it cannot be read: %s", p.File, p.Name)
		default:
			a.say("  %s: %s %s (obligations %s)", p.File, p.Kind, p.Name, p.Obligations)
		}
	}
}
