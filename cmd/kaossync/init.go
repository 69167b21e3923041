package main

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"kaossync/internal/cli/examples"
	"kaossync/internal/store/config"
	"kaossync/sync"
)

func init() { register(initCommand) }

func initCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "init [DIR]",
		Short: "Start a new workspace",
		Long: `Start a workspace with a small model or an example, and sync it once. No file is overwritten.
Settings given as flags are kept in the new kaossync.yaml.`,
		Example: `  kaossync init
  kaossync init demo --example landing-gear
  kaossync init spec --bsystem-enabled=false`,
		Args: cobra.MaximumNArgs(1), ValidArgsFunction: completeFolder,
	}
	example := command.Flags().String("example", "", "start from the example of this `name`: "+strings.Join(examples.Names(), ", "))
	completeFlag(command, "example", examples.Names())
	command.RunE = func(command *cobra.Command, args []string) error {
		if err := oneOf("example", *example, examples.Names()); err != nil && command.Flags().Changed("example") {
			return err
		}
		dir := append(args, ".")[0]
		root, err := a.path(dir)
		if err != nil {
			return err
		}
		output, err := a.initialise(command.Context(), root, *example)
		if err != nil {
			return err
		}
		return a.printInit(output, root)
	}
	return command
}

func (a *app) initialise(ctx context.Context, root, example string) (output filesOutput, err error) {
	defer a.progress("starting")()
	if _, err := config.LoadAt(root, root, a.flags); err != nil {
		return output, usageError{err}
	}
	w, report, err := sync.Init(ctx, root, sync.InitOptions{Example: example, Settings: config.Overrides(a.flags)})
	if w == nil {
		return output, err
	}
	return filesOutput{report, pathsOf(report.Files)}, nil // The report has any other error.
}

func (a *app) printInit(output filesOutput, root string) error {
	if a.json {
		a.printJSON(output)
		return verdict(output.Report)
	}
	for _, path := range output.Paths {
		if !strings.HasPrefix(path, ".kaossync/") {
			a.say("%s: created", path)
		}
	}
	if a.printFindings(output.Report); !output.NeedsUser() {
		a.say("The workspace in %s is in sync. Run `kaossync watch` there, and edit the model or a specification.", root)
	}
	return verdict(output.Report)
}
