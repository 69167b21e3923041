package main

import (
	"cmp"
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
Rodin's stored proofs are renamed with it, and those that cannot be are listed.
OLD is MODEL:NAME where several models have it.`,
		Example: `  kaossync rename LandingGear Gear --dry-run
  kaossync rename lg_system_ref_0:LandingGear Gear`,
		Args: cobra.ExactArgs(2), ValidArgsFunction: a.completeElement,
	}
	var options sync.RenameOptions
	command.Flags().BoolVarP(&options.DryRun, "dry-run", "n", false, "print the proofs and the diffs, and write nothing")
	command.Flags().BoolVar(&options.LeaveProofs, "leave-proofs", false, "leave Rodin's proof files as they are")
	command.RunE = func(command *cobra.Command, args []string) error {
		return a.rename(command.Context(), args[0], args[1], options)
	}
	return command
}

type renameOutput struct {
	sync.Report
	Proofs []sync.Proof `json:"proofs"`
	Diffs  []fileDiff   `json:"diffs,omitzero"`
}

func (a *app) rename(ctx context.Context, from, to string, options sync.RenameOptions) error {
	w, err := a.open()
	if err != nil {
		return err
	}
	output, isAnnounced, stopProgress := renameOutput{Proofs: []sync.Proof{}}, false, a.progress("renaming")
	options.Approve = func(proofs []sync.Proof) error {
		if stopProgress(); !isAnnounced || !slices.Equal(proofs, output.Proofs) {
			a.printProofs(from, proofs)
		}
		output.Proofs, isAnnounced = proofs, true
		return nil
	}
	output.Report, _ = w.Rename(ctx, from, to, options) // The report has the error.
	stopProgress()
	switch {
	case a.json && options.DryRun:
		output.Diffs = diffsOf(output.Files)
		a.printJSON(output)
	case a.json:
		a.printJSON(output)
	case options.DryRun:
		a.printPreview(output.Report)
	default:
		return a.finish(output.Report)
	}
	return verdict(output.Report)
}

func (a *app) printProofs(name string, proofs []sync.Proof) {
	if len(proofs) == 0 {
		a.say("Renaming %s changes no proof obligation in Rodin.", name)
		return
	}
	a.say("Renaming %s affects these proofs in Rodin (stored ones are renamed too, unless listed as left):", name)
	for _, p := range proofs {
		switch p.Kind {
		case sync.StoredProof:
			a.say("  %s: stored proof %s is left as it is: %s", p.File, p.Name, cmp.Or(p.Reason, "--leave-proofs was given"))
		case sync.UnreadableProofs:
			a.say("  %s: maybe more, as it cannot be read and is left as it is: %s", p.File, p.Name)
		default:
			a.say("  %s: %s %s (obligations %s)", p.File, p.Kind, p.Name, p.Obligations)
		}
	}
}
