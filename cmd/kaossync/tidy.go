package main

import (
	"context"

	"github.com/spf13/cobra"

	"kaossync/sync"
)

func init() { register(tidyCommand) }

func tidyCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "tidy",
		Short: "Turn the models' predicates into keys, where a key says the same",
		Long: `Rewrite the models so that keys such as "finite", "partition" and "elements" say what is now a predicate.
The meaning stays the same, and so do Rodin's files and the B text. Undo takes it back.`,
		Example: `  kaossync tidy --dry-run
  kaossync tidy`,
		Args: cobra.NoArgs,
	}
	var options sync.TidyOptions
	command.Flags().BoolVarP(&options.DryRun, "dry-run", "n", false, "print the diffs, and write nothing")
	command.RunE = func(command *cobra.Command, _ []string) error { return a.tidy(command.Context(), options) }
	return command
}

type tidyOutput struct {
	sync.Report
	Diffs []fileDiff `json:"diffs,omitzero"`
}

func (a *app) tidy(ctx context.Context, options sync.TidyOptions) error {
	w, err := a.open()
	if err != nil {
		return err
	}
	stopProgress := a.progress("tidying")
	report, err := w.Tidy(ctx, options)
	stopProgress()
	switch {
	case a.json && options.DryRun:
		a.printJSON(tidyOutput{report, diffsOf(report.Files)})
	case !a.json && err == nil && len(report.Changes) == 0:
		a.say("Nothing to tidy.")
	case options.DryRun:
		a.printPreview(report)
	default:
		return a.finish(report)
	}
	return verdict(report)
}
