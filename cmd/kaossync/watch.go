package main

import (
	"github.com/spf13/cobra"

	"kaossync/internal/report/live"
	"kaossync/internal/store/config"
)

func init() { register(watchCommand) }

// anyLocalPort is the address of a bare --serve.
const anyLocalPort = "localhost"

func watchCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "watch",
		Short: "Sync now and after every save",
		Long: `Sync now and after every save, until Ctrl-C or SIGTERM. The other commands work beside it.
The log goes to standard output; with --json each of its lines is one object.

--serve also serves the report, as a page that follows each sync. It is read-only, and for this
computer alone. The log gives its address.`,
		Example: `  kaossync watch
  kaossync watch --serve             # with a live page, on any free port
  kaossync watch --serve 8080
  kaossync watch --watch-notify      # with desktop notices
  kaossync watch --watch-poll        # on a share that sends no events
  kaossync watch --log-format json`,
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	address := command.Flags().String("serve", "", "serve the live page at this `address`: a port, or a loopback host and a port")
	command.Flags().Lookup("serve").NoOptDefVal = anyLocalPort
	// A flag whose value is optional takes it only after =, so that of "--serve ADDRESS" comes as an argument.
	command.Args = func(command *cobra.Command, args []string) error {
		if len(args) == 1 && *address == anyLocalPort {
			*address = args[0]
			return nil
		}
		return cobra.NoArgs(command, args)
	}
	command.RunE = func(command *cobra.Command, _ []string) error {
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
		if !command.Flags().Changed("serve") {
			return w.Watch(command.Context(), a.stdout)
		}
		if _, err := live.ParseAddress(*address); err != nil {
			return usagef("%v", err)
		}
		return w.WatchAndServe(command.Context(), a.stdout, *address)
	}
	return command
}
