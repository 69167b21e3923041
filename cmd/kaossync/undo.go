package main

import (
	"github.com/spf13/cobra"

	"kaossync/sync"
)

func init() { register(undoCommand) }

func undoCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "undo",
		Short: "Take back the last sync's writes",
		Long: `Take back the writes of the last sync, resolve, rename, tidy, adopt or import, unless those
files have changed since. Your own edits stay, so the next sync carries them again; a running
daemon waits for a further edit. Repeat it to go further back.`,
		Example: "  kaossync undo",
		Args:    cobra.NoArgs, ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, _ []string) error {
			report, err := a.call(command, "undoing", (*sync.Workspace).Undo)
			if err != nil {
				return err
			}
			if a.json {
				a.printJSON(filesOutput{report, pathsOf(report.Files)})
				return verdict(report)
			}
			a.printDiagnostics(report.Diagnostics)
			for _, f := range report.Files {
				a.say("%s: as it was before", f.Path)
			}
			a.adviseRefresh(report)
			return verdict(report)
		},
	}
}
