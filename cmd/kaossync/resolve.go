package main

import (
	"context"

	"github.com/spf13/cobra"

	"kaossync/sync"
)

func init() { register(resolveCommand) }

func resolveCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "resolve (NAME... | --all) --take model|rodin|bsystem",
		Short: "End conflicts in favour of one side",
		Long: `End conflicts in favour of one side, and sync. A NAME is an element's or one of its labels,
or MODEL:NAME where several models have it. "--all --take model" also generates a
target's folder again, if it is missing or was emptied. "--take base", with names, drops the
edits of every side and goes back to the base that status shows.`,
		Example: `  kaossync resolve landingGearState --take rodin
  kaossync resolve --all --take model`,
		ValidArgsFunction: a.completeConflict,
	}
	sides := []string{string(sync.Model), string(sync.Rodin), string(sync.BSystem)}
	take := command.Flags().String("take", "", "the `side` that wins: model, rodin or bsystem; or base")
	all := command.Flags().Bool("all", false, "end every conflict")
	completeFlag(command, "take", sides)
	command.RunE = func(command *cobra.Command, names []string) error {
		if *all == (len(names) > 0) {
			return usagef("give either the names of conflicts or --all")
		}
		if err := oneOf("take", *take, sides); err != nil && (*all || *take != string(sync.Base)) {
			return err
		}
		report, err := a.call(command, "resolving", func(w *sync.Workspace, ctx context.Context) (sync.Report, error) {
			if *all {
				return w.ResolveAll(ctx, sync.Side(*take))
			}
			return w.Resolve(ctx, sync.Side(*take), names...)
		})
		if err != nil {
			return err
		}
		return a.finish(report)
	}
	return command
}
