package main

import (
	"github.com/spf13/cobra"

	"kaossync/internal/store/config"
)

func init() { register(watchCommand) }

func watchCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "watch",
		Short: "Sync now and after every save",
		Long: `Sync now and after every save, until SIGINT or SIGTERM. The other commands work beside it.
The log goes to standard output; with --json each of its lines is one object.`,
		Example: `  kaossync watch
  kaossync watch --watch-poll        # on a share that sends no events
  kaossync watch --log-format json`,
		Args: cobra.NoArgs, ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, _ []string) error {
			settings := config.Overrides(a.flags)
			if a.json {
				settings["log.format"] = string(config.LogJSON)
			}
			if a.quiet {
				settings["log.level"] = "error"
			}
			w, err := openAt(a.dir, settings)
			if err != nil {
				return err
			}
			return w.Watch(command.Context(), a.stdout)
		},
	}
}
