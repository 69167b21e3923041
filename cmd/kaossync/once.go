package main

import (
	"github.com/spf13/cobra"

	"kaossync/sync"
)

func init() { register(onceCommand) }

func onceCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "once",
		Short: "Sync once",
		Long:  "Carry each side's edits to the others, in one transaction.",
		Example: `  kaossync once
  kaossync once --dry-run
  kaossync -C demo once --json`,
		SuggestFor: []string{"sync", "run", "generate"},
		Args:       cobra.NoArgs, ValidArgsFunction: cobra.NoFileCompletions,
	}
	dryRun := command.Flags().BoolP("dry-run", "n", false, "print the diffs, and write nothing")
	command.RunE = func(command *cobra.Command, _ []string) error {
		if *dryRun {
			return a.dryRun(command)
		}
		report, err := a.call(command, "syncing", (*sync.Workspace).Sync)
		if err != nil {
			return err
		}
		return a.finish(report)
	}
	return command
}

func (a *app) dryRun(command *cobra.Command) error {
	report, err := a.call(command, "comparing", (*sync.Workspace).Preview)
	if err != nil {
		return err
	}
	if a.json {
		a.printJSON(struct {
			sync.Report
			Diffs []fileDiff `json:"diffs"`
		}{report, diffsOf(report.Files)})
	} else {
		a.printPreview(report)
	}
	return verdict(report)
}
