package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"kaossync/internal/cli/terminal"
	"kaossync/internal/plan/planner"
	"kaossync/internal/store/config"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/workspace"
	"kaossync/internal/syntax/diag"
	"kaossync/sync"
)

// The exit statuses.
const (
	exitDone      = 0
	exitNeedsUser = 1
	exitUsage     = 2
)

// An app is one run of the program: its streams, and the flags that every command takes.
type app struct {
	stdout, stderr io.Writer
	flags          *pflag.FlagSet
	dir            string
	json, quiet    bool
	// warningsNeedUser keeps --quiet from hiding them.
	warningsNeedUser bool
	// isRunning says that the command line was understood.
	isRunning bool
	// outputErr is the first failure to write to standard output.
	outputErr error
}

func newApp(stdout, stderr io.Writer) *app { return &app{stdout: stdout, stderr: stderr} }

// errNeedsUser ends a command that has printed why.
var errNeedsUser = errors.New("something needs the user")

// A usageError is a fault in the command line or the configuration.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func usagef(format string, args ...any) error {
	return usageError{&diag.Diagnostic{Severity: diag.Error, Code: "usage", Message: fmt.Sprintf(format, args...)}}
}

// oneOf refuses a flag's value that is not among the choices.
func oneOf(flag, value string, choices []string) error {
	if slices.Contains(choices, value) {
		return nil
	}
	if value == "" {
		return usagef("--%s needs one of %s", flag, strings.Join(choices, ", "))
	}
	return usagef("--%s must be one of %s, not %q", flag, strings.Join(choices, ", "), value)
}

// exit prints the error that ended a command, and returns the exit status.
func (a *app) exit(err error) int {
	if err == nil && a.outputErr != nil {
		err, a.json = fmt.Errorf("cannot write the output: %w", a.outputErr), false
	}
	if err == nil {
		return exitDone
	}
	if !errors.Is(err, errNeedsUser) {
		if report := reportOf(diagnosticOf(err)); a.json {
			a.printJSON(report)
		} else {
			a.printDiagnostics(report.Diagnostics)
		}
	}
	if _, ok := errors.AsType[usageError](err); ok {
		return exitUsage
	}
	return exitNeedsUser
}

func diagnosticOf(err error) diag.Diagnostic {
	if d, ok := errors.AsType[*diag.Diagnostic](err); ok {
		return *d
	}
	return diag.Diagnostic{Severity: diag.Error, Code: "refused", Message: err.Error()}
}

func reportOf(diagnostics ...diag.Diagnostic) sync.Report {
	return sync.Report{Changes: []sync.Change{}, Pending: []sync.Pending{}, Conflicts: []sync.Conflict{}, Diagnostics: append([]diag.Diagnostic{}, diagnostics...)}
}

// open finds the workspace from the -C folder.
func (a *app) open() (*sync.Workspace, error) { return openAt(a.dir, config.Overrides(a.flags)) }

func openAt(dir string, settings map[string]string) (*sync.Workspace, error) {
	w, err := sync.Open(dir, sync.Options{Settings: settings})
	if err != nil {
		return nil, usageError{err}
	}
	return w, nil
}

func (a *app) config() (config.Config, error) {
	cfg, err := config.Load(a.dir, a.flags)
	if err != nil {
		return cfg, usageError{err}
	}
	return cfg, nil
}

// inspect returns the workspace as a sync would leave it, with its bindings, and writes nothing.
func (a *app) inspect(ctx context.Context) (*workspace.Workspace, workspace.Outcome, error) {
	cfg, err := a.config()
	if err != nil {
		return nil, workspace.Outcome{}, err
	}
	defer a.progress("reading")()
	w := workspace.Open(cfg, disk.OS{})
	outcome, err := w.Preview(ctx, planner.Request{Inspect: true})
	return w, outcome, err
}

// path makes a path of the command line absolute. A relative one starts at the -C folder.
func (a *app) path(name string) (string, error) {
	start, err := filepath.Abs(a.dir)
	if err != nil {
		return "", err
	}
	return disk.Locate(start, name)
}

// progress shows work that takes long, until stop is called.
func (a *app) progress(activity string) (stop func()) {
	if a.quiet {
		return func() {}
	}
	return terminal.Progress(a.stderr, activity)
}

// call opens the workspace and makes one call on it. A call's error is in its report.
func (a *app) call(command *cobra.Command, activity string, call func(*sync.Workspace, context.Context) (sync.Report, error)) (sync.Report, error) {
	w, err := a.open()
	if err != nil {
		return sync.Report{}, err
	}
	defer a.progress(activity)()
	report, _ := call(w, command.Context())
	return report, nil
}

// verdict ends a command whose report is printed.
func verdict(report sync.Report) error {
	if report.NeedsUser() {
		return errNeedsUser
	}
	return nil
}
