package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/spf13/cobra"

	"kaossync/internal/store/disk"
	"kaossync/internal/store/gitsetup"
	"kaossync/internal/store/workspace"
)

func init() { register(gitSetupCommand) }

func gitSetupCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "git-setup",
		Short: "Make git merge and show the workspace's files element by element",
		Long: `Install a merge driver and a diff view in this clone, and say what was written. Git then merges
models, goals, Rodin files, proofs and B text element by element, and shows Rodin files as Event-B.
Nothing is committed, so run it once in each clone, and again if you move kaossync or a folder.`,
		Example: "  kaossync git-setup",
		Args:    cobra.NoArgs, ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, _ []string) error {
			cfg, err := a.config()
			if err != nil {
				return err
			}
			w := workspace.Open(cfg, disk.OS{})
			if !w.Exists() {
				return errors.New(cfg.Root + " is not in a workspace; start one with `kaossync init` or `kaossync adopt`")
			}
			program, err := programPath()
			if err != nil {
				return err
			}
			written, err := gitsetup.Install(command.Context(), cfg, program)
			output := filesOutput{reportOf(), []string{}}
			for _, file := range written {
				output.Paths = append(output.Paths, w.Relative(file.File))
				a.say("%s: wrote", w.Relative(file.File))
				for _, line := range file.Lines {
					a.say("  %s", line)
				}
			}
			switch {
			case err != nil:
				return err
			case a.json:
				a.printJSON(output)
			case len(written) == 0:
				a.say("This clone was already set up; nothing was written.")
			default:
				a.say("In this clone, git now merges the workspace's files element by element, and shows Rodin files as Event-B.")
			}
			return nil
		},
	}
}

// programPath is absolute, as a git that an editor starts may have another PATH. It prefers the link on the PATH, which outlasts an upgrade.
func programPath() (string, error) {
	program, err := os.Executable()
	if err != nil {
		return "", err
	}
	if found, err := exec.LookPath("kaossync"); err == nil && filepath.IsAbs(found) {
		self, selfErr := os.Stat(program)
		other, otherErr := os.Stat(found)
		if selfErr == nil && otherErr == nil && os.SameFile(self, other) {
			return found, nil
		}
	}
	return program, nil
}
