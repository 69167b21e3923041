package main

import (
	"context"

	"github.com/spf13/cobra"

	"kaossync/internal/cli/sarif"
	"kaossync/internal/store/config"
	"kaossync/internal/syntax/diag"
	"kaossync/sync"
)

func init() { register(checkCommand) }

func checkCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "check",
		Short: "Check the models and the goals, and with --targets the specifications",
		Long: `Check the models and the goals. Nothing is written.

With --targets, also check every file of the Rodin project as Rodin would, and
the names, scopes and types of the B text.`,
		Example: `  kaossync check --strict
  kaossync check --targets
  kaossync check --format sarif > kaossync.sarif`,
		Args: cobra.NoArgs, ValidArgsFunction: cobra.NoFileCompletions,
	}
	formats := []string{"text", "json", "sarif"}
	strict := command.Flags().Bool("strict", false, "exit with 1 on warnings too")
	targets := command.Flags().Bool("targets", false, "also check the Rodin project and the B text")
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
		check := (*sync.Workspace).Check
		if *targets {
			check = (*sync.Workspace).CheckTargets
		}
		return a.check(command, check, *format == "sarif", *strict)
	}
	return command
}

func (a *app) check(command *cobra.Command, check func(*sync.Workspace) sync.Report, asSARIF, strict bool) error {
	report, err := a.call(command, "checking", func(w *sync.Workspace, _ context.Context) (sync.Report, error) { return check(w), nil })
	if err != nil {
		if asSARIF {
			a.printSARIF(diagnosticOf(err))
		}
		return err
	}
	warnings := countOf(report.Diagnostics, diag.Warning)
	fails := report.NeedsUser() || (strict && warnings > 0)
	switch {
	case a.json:
		a.printJSON(report)
	case asSARIF:
		a.printSARIF(report.Diagnostics...)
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

func (a *app) printSARIF(diagnostics ...diag.Diagnostic) {
	a.printJSON(sarif.New(buildVersion(), config.Find(a.dir), diagnostics))
}
