package main

import (
	"fmt"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"kaossync/internal/cli/heap"
	"kaossync/internal/store/config"
	"kaossync/internal/store/disk"
	"kaossync/internal/syntax/diag"
)

// version is set by the linker in a release.
var version string

// commands has the constructor that each command's file registers.
var commands []func(*app) *cobra.Command

func register(command func(*app) *cobra.Command) { commands = append(commands, command) }

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "kaossync",
		Short: "Keep SysML/KAOS domain models, a Rodin project and B System text in step",
		Long: `kaossync keeps SysML/KAOS domain models, a Rodin project and B System text in step.
Edit any of the three, and it carries the edit to the others.

To begin, run "kaossync init" in an empty folder, or "kaossync adopt" on a project that you have.
Then leave "kaossync watch" running, or run "kaossync once" after an edit.

Each setting is a flag (--rodin-dir), a variable (KAOSSYNC_RODIN_DIR) and a key of
kaossync.yaml (rodin.dir), in falling order of precedence.

Exit status: 0 done, 1 something needs you, 2 wrong usage or configuration.`,
		Example: `  kaossync init demo --example landing-gear
  kaossync -C demo watch
  kaossync adopt ~/rodin-workspace/my-project`,
		Version: buildVersion(), SilenceErrors: true, SilenceUsage: true,
		PersistentPreRun: func(command *cobra.Command, _ []string) {
			if dir, err := disk.Locate("", a.dir); err == nil && strings.HasPrefix(a.dir, "~") {
				a.dir = dir
			}
			switch a.isRunning = true; command.Name() {
			case "watch":
				heap.Daemon()
			case "lsp":
			default:
				heap.ShortLived()
			}
		},
	}
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	a.flags = root.PersistentFlags()
	a.flags.SortFlags, root.Flags().SortFlags = false, false
	a.flags.StringVarP(&a.dir, "directory", "C", ".", "run as if started in this `folder`")
	a.flags.BoolVar(&a.json, "json", false, "print one JSON object")
	a.flags.BoolVarP(&a.quiet, "quiet", "q", false, "print only what needs you")
	settings := pflag.NewFlagSet("settings", pflag.ContinueOnError)
	config.RegisterFlags(settings)
	a.flags.AddFlagSet(settings)
	_ = root.MarkPersistentFlagDirname("directory") // The flag exists.
	for _, command := range commands {
		root.AddCommand(withUsageOnWrongArguments(command(a)))
	}
	help := root.HelpFunc()
	root.SetHelpFunc(func(command *cobra.Command, args []string) {
		// The settings are listed once, in the help of the program itself.
		settings.VisitAll(func(flag *pflag.Flag) { flag.Hidden = command != root })
		help(command, args)
	})
	refuseUnknownTopics(root)
	return root
}

// withUsageOnWrongArguments says what a command takes, where cobra would only count.
func withUsageOnWrongArguments(command *cobra.Command) *cobra.Command {
	accepts := command.Args
	if accepts == nil {
		return command
	}
	command.Args = func(command *cobra.Command, args []string) error {
		name, arguments, _ := strings.Cut(command.Use, " ")
		switch {
		case accepts(command, args) == nil:
			return nil
		case arguments == "":
			return fmt.Errorf("%s takes no argument; to run it in another folder, write -C %s", name, args[0])
		}
		return fmt.Errorf("%s takes %s, but got %s", name, arguments, counted{len(args), "argument"})
	}
	return command
}

// refuseUnknownTopics makes cobra's own commands fail on a wrong argument, as the others do.
func refuseUnknownTopics(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, command := range root.Commands() {
		switch command.Name() {
		case "help":
			command.Args = func(_ *cobra.Command, args []string) error {
				_, _, err := root.Find(args)
				return err
			}
		case "completion":
			command.RunE = func(command *cobra.Command, _ []string) error { return command.Help() }
		}
	}
}

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

func asksForJSON(args []string) bool {
	if end := slices.Index(args, "--"); end >= 0 {
		args = args[:end]
	}
	return slices.Contains(args, "--json") || slices.Contains(args, "--json=true")
}

func commandLineFault(err error, command *cobra.Command) error {
	message := strings.Join(strings.Fields(err.Error()), " ")
	return &diag.Diagnostic{Severity: diag.Error, Code: "usage", Message: message, Hint: "see `" + command.CommandPath() + " --help`"}
}
