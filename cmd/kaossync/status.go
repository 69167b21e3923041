package main

import (
	"github.com/spf13/cobra"

	"kaossync/sync"
)

func init() { register(statusCommand) }

func statusCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "status",
		Short: "Show what differs, is pending or is in conflict",
		Long:  "Show what the next sync would carry, what is pending and what is in conflict. Nothing is written.",
		Example: `  kaossync status
  kaossync status --exit-code   # in CI: fail unless all is in sync`,
		Args: cobra.NoArgs, ValidArgsFunction: cobra.NoFileCompletions,
	}
	exitCode := command.Flags().Bool("exit-code", false, "exit with 1 unless all is in sync, with nothing pending")
	command.RunE = func(command *cobra.Command, _ []string) error {
		report, err := a.call(command, "comparing", (*sync.Workspace).Preview)
		if err != nil {
			return err
		}
		if a.json {
			a.printJSON(report)
		} else {
			a.printStatus(report)
		}
		if *exitCode && !report.InSync() {
			return errNeedsUser
		}
		return verdict(report)
	}
	return command
}

func (a *app) printStatus(report sync.Report) {
	if len(report.Changes) > 0 {
		a.say("The next sync will write:")
	}
	for _, line := range report.Summary() {
		a.say("  %s", line)
	}
	a.printFindings(report)
	switch left := leftOver(report); {
	case report.InSync():
		a.say("In sync.")
	case left == "":
		a.say("Not in sync; run: kaossync once")
	default:
		a.say("Not in sync: %s.", left)
	}
}
