package main

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"

	"github.com/spf13/cobra"

	"kaossync/internal/store/gitdiff"
	"kaossync/internal/store/gitmerge"
	"kaossync/internal/store/gitsetup"
	"kaossync/internal/syntax/diag"
)

// Git runs these two, once git-setup has told it to.
func init() {
	register(gitMergeCommand)
	register(gitShowCommand)
}

func gitMergeCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use: gitsetup.MergeCommand + " BASE OURS THEIRS NAME", Hidden: true, Args: cobra.ExactArgs(4),
		Short: "Merge three versions of the file NAME into OURS",
	}
	markerSize := command.Flags().Uint8("marker-size", 7, "the `length` of conflict markers")
	command.RunE = func(command *cobra.Command, args []string) error {
		base, ours, theirs, name := args[0], args[1], args[2], args[3]
		var v gitmerge.Versions
		var faults [3]error
		v.Base, faults[0] = os.ReadFile(base)
		v.Ours, faults[1] = os.ReadFile(ours)
		v.Theirs, faults[2] = os.ReadFile(theirs)
		if err := errors.Join(faults[:]...); err != nil {
			return err
		}
		merged, clashes, err := gitmerge.Merge(name, v, int(*markerSize))
		if err != nil {
			return a.mergeUnreadable(command.Context(), name, err, "--marker-size", strconv.Itoa(int(*markerSize)), "--", ours, base, theirs)
		}
		if err := os.WriteFile(ours, merged, 0o666); err != nil || len(clashes) == 0 {
			return err
		}
		for _, clash := range clashes {
			d := diag.Diagnostic{Severity: diag.Error, Code: "merge-clash", Place: diag.Place{File: name}, Message: clash.Element + ": " + string(clash.Cause)}
			if clash.Cause == gitmerge.BothAdded {
				d.Hint = "to keep both, abort, give yours another name or label, and merge again"
			}
			a.printDiagnostics([]diag.Diagnostic{d})
		}
		return errNeedsUser
	}
	return command
}

// mergeUnreadable does as git would have done without the driver.
func (a *app) mergeUnreadable(ctx context.Context, name string, cause error, arguments ...string) error {
	d := diag.Diagnostic{Severity: diag.Warning, Code: "merge-unreadable", Place: diag.Place{File: name}}
	if gitmerge.HoldsProofs(name) {
		d.Severity, d.Message = diag.Error, "the proofs cannot be merged, so the file has only ours: "+diagnosticOf(cause).Message
		d.Hint = "`git checkout --theirs` on the file takes the others"
		return &d
	}
	d.Message = "the file is merged line by line, since one of its versions cannot be read: " + diagnosticOf(cause).Message
	a.printDiagnostics([]diag.Diagnostic{d})
	merge := exec.CommandContext(ctx, "git", append([]string{"merge-file", "-L", "ours", "-L", "base", "-L", "theirs"}, arguments...)...)
	merge.Stderr = a.stderr
	err := merge.Run()
	if _, hasRun := errors.AsType[*exec.ExitError](err); hasRun {
		return errNeedsUser
	}
	return err
}

func gitShowCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use: gitsetup.ShowCommand + " FILE", Hidden: true, Args: cobra.ExactArgs(1),
		Short: "Print a .buc or .bum file as Event-B",
		RunE: func(_ *cobra.Command, args []string) error {
			data, err := os.ReadFile(args[0])
			if err != nil {
				return err
			}
			text, err := gitdiff.Text(filepath.ToSlash(args[0]), data)
			if err != nil {
				// An error would end the whole diff, and a file with conflict markers is best seen as it is.
				text = string(data)
			}
			a.write(text)
			return nil
		},
	}
}
