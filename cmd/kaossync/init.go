package main

import (
	"context"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"kaossync/internal/cli/examples"
	"kaossync/internal/cli/scaffold"
	"kaossync/internal/store/config"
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
	settings := config.Overrides(a.flags)
	cfg, err := newConfig(root, settings)
	if err != nil {
		return output, err
	}
	if output.Paths, err = scaffold.Init(ctx, cfg, example, settings); err != nil {
		return output, err
	}
	w, err := openAt(root, settings)
	if err != nil {
		return output, err
	}
	output.Report, _ = w.Sync(ctx) // The report has the error.
	if output.Paths = append(output.Paths, pathsOf(output.Files)...); output.NeedsUser() {
		return output, nil
	}
	seeded, err := scaffold.Seed(ctx, cfg, example)
	if err != nil {
		return output, err
	}
	if first := output.Changes; seeded {
		output.Report, _ = w.Sync(ctx)
		output.Changes = append(first, output.Changes...)
	}
	return output, scaffold.Seal(ctx, cfg)
}

// newConfig makes the folder only once the settings are known to be good.
func newConfig(root string, settings map[string]string) (config.Config, error) {
	flags, err := config.Flags(settings)
	if err != nil {
		return config.Config{}, usageError{err}
	}
	cfg, err := config.LoadAt(root, root, flags)
	if err != nil {
		return cfg, usageError{err}
	}
	return cfg, os.MkdirAll(root, 0o777)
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
		a.say("The workspace in %s is in sync. Run `kaossync watch` there, and edit either side.", root)
	}
	return verdict(output.Report)
}
