package main

import (
	"context"

	"github.com/spf13/cobra"

	"kaossync/internal/cli/sarif"
	"kaossync/internal/syntax/diag"
	"kaossync/sync"
)

func init() { register(checkCommand) }

func checkCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "check",
		Short: "Check the models and the goals",
		Long:  "Check the models and the goals. No target is read, and nothing is written.",
		Example: `  kaossync check --strict
  kaossync check --format sarif > kaossync.sarif`,
		Args: cobra.NoArgs, ValidArgsFunction: cobra.NoFileCompletions,
	}
	formats := []string{"text", "json", "sarif"}
	strict := command.Flags().Bool("strict", false, "exit with 1 on warnings too")
	format := command.Flags().String("format", "text", "text, json or sarif")
	completeFlag(command, "format", formats)
	command.RunE = func(command *cobra.Command, _ []string) error {
		if err := oneOf("format", *format, formats); err != nil {
			return err
		}
		if a.json && command.Flags().Changed("format") && *format != "json" {
			return usagef("--json and --format %s ask for different things", *format)
		}
		a.json = a.json || *format == "json"
		return a.check(command, *format == "sarif", *strict)
	}
	return command
}

func (a *app) check(command *cobra.Command, asSARIF, strict bool) error {
	report, err := a.call(command, "checking", func(w *sync.Workspace, _ context.Context) (sync.Report, error) { return w.Check(), nil })
	if err != nil {
		return err
	}
	warnings := countOf(report.Diagnostics, diag.Warning)
	fails := report.NeedsUser() || (strict && warnings > 0)
	switch {
	case a.json:
		a.printJSON(report)
	case asSARIF:
		cfg, err := a.config()
		if err != nil {
			return err
		}
		a.printJSON(sarif.New(buildVersion(), cfg.Root, report.Diagnostics))
	default:
		a.warningsNeedUser = strict
		a.printDiagnostics(report.Diagnostics)
		if found := tally(counted{countOf(report.Diagnostics, diag.Error), "error"}, counted{warnings, "warning"}); found != "" {
			a.say("Found %s.", found)
		} else {
			a.say("No faults.")
		}
	}
	if fails {
		return errNeedsUser
	}
	return nil
}
