package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"kaossync/internal/cli/scaffold"
	"kaossync/internal/syntax/diag"
)

func init() { register(importCommand) }

func importCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "import FILE.mps",
		Short: "Read the domain models of the MPS tool",
		Long: `Write a model file for each domain model of the SysML/KAOS tool for MPS, and check them.
A fault that has only one reading is mended, with a warning. What has any other is set aside in
its file, so that the rest can be synced. No file is overwritten, and nothing is synced.`,
		Example:           "  kaossync import models/ertms.mps && kaossync once",
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: cobra.FixedCompletions([]string{"mps"}, cobra.ShellCompDirectiveFilterFileExt),
		RunE: func(command *cobra.Command, args []string) error {
			return a.importModels(command.Context(), args[0])
		},
	}
}

func (a *app) importModels(ctx context.Context, file string) error {
	cfg, err := a.config()
	if err != nil {
		return err
	}
	w, err := a.open()
	if err != nil {
		return err
	}
	if file, err = a.path(file); err != nil {
		return err
	}
	stopProgress := a.progress("importing")
	paths, notes, err := scaffold.Import(ctx, cfg, file)
	var faults []diag.Diagnostic
	if err != nil {
		notes = append(notes, diagnosticOf(err))
	} else if len(paths) > 0 {
		faults = w.Check().Diagnostics
	}
	stopProgress()
	if a.json {
		a.printJSON(filesOutput{reportOf(append(notes, faults...)...), append([]string{}, paths...)})
	} else {
		a.printImport(paths, notes, faults)
	}
	if len(paths) == 0 {
		return errNeedsUser
	}
	return nil
}

func (a *app) printImport(paths []string, notes, faults []diag.Diagnostic) {
	a.printDiagnostics(notes)
	for _, path := range paths {
		a.say("%s: created", path)
	}
	a.printDiagnostics(faults)
	if count := countOf(faults, diag.Error); count > 0 {
		a.say("Imported %s, in which `kaossync check` names %s.", counted{len(paths), "model"}, counted{count, "fault"})
	} else if len(paths) > 0 {
		a.say("Imported %s%s. Next: kaossync once, or to join a Rodin project of yours, kaossync adopt RODIN_DIR",
			counted{len(paths), "model"}, repairs(slices.Concat(notes, faults)))
	}
}

// repairs counts what an import has mended and set aside, or is "".
func repairs(diagnostics []diag.Diagnostic) string {
	counts := map[string]int{}
	for _, d := range diagnostics {
		counts[d.Code]++
	}
	if mended, aside := counts["mps-mended"], counts["set-aside"]; mended+aside > 0 {
		return fmt.Sprintf(", with %s mended and %d set aside", counted{mended, "fault"}, aside)
	}
	return ""
}
