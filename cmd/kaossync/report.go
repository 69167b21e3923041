package main

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"kaossync/internal/plan/target"
	"kaossync/internal/report/page"
	"kaossync/internal/report/view"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/workspace"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/instance"
)

const (
	defaultPage    = "report.html"
	standardOutput = "-"
)

// rodinOutputs are the extensions of Rodin's proof and build files.
var rodinOutputs = []string{target.ProofExtension, target.StatusExtension, ".bpo", ".bcc", ".bcm"}

func init() { register(reportCommand) }

func reportCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "report",
		Short: "Write an HTML page with diagrams and the traceability table",
		Long: `Write one HTML page, which works offline: a diagram and an example of each level, the goals, the
traceability table, what is pending or in conflict, and the open proof obligations. Nothing else is written.`,
		Example: `  kaossync report                  # report.html in the workspace
  kaossync report -o review.html`,
		Args: cobra.NoArgs, ValidArgsFunction: cobra.NoFileCompletions,
	}
	output := command.Flags().StringP("output", "o", "", "write to this `file`; - is standard output")
	command.RunE = func(command *cobra.Command, _ []string) error {
		if a.json && *output == standardOutput {
			return usagef("--json and the page cannot both go to standard output")
		}
		w, v, err := a.gatherWithExamples(command.Context())
		if err != nil {
			return err
		}
		if *output == standardOutput {
			a.outputErr = writePage(a.stdout, w, v)
		} else if err := a.savePage(w, v, *output); err != nil {
			return err
		}
		return a.endView(v)
	}
	return command
}

// gatherWithExamples searches the models while the targets are read.
func (a *app) gatherWithExamples(ctx context.Context) (*workspace.Workspace, *view.View, error) {
	w, preview, err := a.inspect(ctx)
	if err != nil {
		return nil, nil, err
	}
	defer a.progress("searching")()
	found, targets, levels := make(chan func(*view.View), 1), w.Fork().Specifications, preview.Model.Levels
	go func() { found <- view.SearchForPage(ctx, new(instance.Searcher), targets, levels) }()
	v, err := viewOf(w, preview)
	if err != nil {
		return nil, nil, err
	}
	showIn := <-found
	showIn(v)
	return w, v, ctx.Err()
}

func writePage(to io.Writer, w *workspace.Workspace, v *view.View) error {
	buffered := bufio.NewWriterSize(to, 64<<10)
	return cmp.Or(page.Write(buffered, filepath.Base(w.Config.Root), v), buffered.Flush())
}

func (a *app) savePage(w *workspace.Workspace, v *view.View, output string) error {
	path, err := a.pagePath(w, output)
	if err != nil {
		return err
	}
	if err := (disk.OS{}).WriteFile(path, func(file io.Writer) error { return writePage(file, w, v) }); err != nil {
		return fmt.Errorf("cannot write the page: %w", err)
	}
	if a.json {
		a.printJSON(struct {
			File string `json:"file"`
			viewState
		}{path, stateOf(v)})
	}
	a.say("Wrote %s.", path)
	if v.IsOutstanding() {
		a.say("%s", outstandingNote)
	}
	return nil
}

// pagePath returns where the page goes, unless that would cost the user a file.
func (a *app) pagePath(w *workspace.Workspace, output string) (string, error) {
	if output == "" {
		path := filepath.Join(w.Config.Root, defaultPage)
		// A file that cannot be read is left for the write to report.
		if old, _ := os.ReadFile(path); len(old) > 0 && !bytes.Contains(old, []byte(page.Mark)) {
			return "", fmt.Errorf("%s was not written by kaossync; move it, or name a file with -o", path)
		}
		return path, nil
	}
	path, err := a.path(output)
	if err == nil && (w.Owns(path) || slices.Contains(rodinOutputs, disk.Fold(filepath.Ext(path)))) {
		err = usagef("%s is one of the workspace's own files; name another with -o", w.Relative(path))
	}
	return path, err
}

const outstandingNote = "A sync is outstanding; run: kaossync once"

// viewState is the part of the JSON output that report, trace and diagram share.
type viewState struct {
	Outstanding bool              `json:"syncOutstanding"`
	Diagnostics []diag.Diagnostic `json:"diagnostics"`
}

func stateOf(v *view.View) viewState { return viewState{v.IsOutstanding(), listOf(v.Diagnostics)} }

// listOf keeps an empty list from being null in JSON.
func listOf[T any](items []T) []T { return append([]T{}, items...) }

// gather fails if there is no model to show.
func (a *app) gather(ctx context.Context) (*workspace.Workspace, *view.View, error) {
	w, preview, err := a.inspect(ctx)
	if err != nil {
		return nil, nil, err
	}
	defer a.progress("reading")()
	v, err := viewOf(w, preview)
	return w, v, err
}

func viewOf(w *workspace.Workspace, preview workspace.Outcome) (*view.View, error) {
	v := view.Gather(w, disk.OS{}, preview)
	if len(v.Levels) > 0 {
		return v, nil
	}
	if faults := errorsOf(v); len(faults) > 0 {
		return nil, &faults[0]
	}
	return nil, fmt.Errorf("there is no model in %s", w.Relative(w.Config.Model.Dir))
}

func errorsOf(v *view.View) []diag.Diagnostic {
	return slices.DeleteFunc(slices.Clone(v.Diagnostics), func(d diag.Diagnostic) bool { return d.Severity != diag.Error })
}

// endView fails after showing a view that errors may have left incomplete.
func (a *app) endView(v *view.View) error {
	faults := errorsOf(v)
	if len(faults) == 0 {
		return nil
	}
	if !a.json {
		a.printDiagnostics(faults)
	}
	return errNeedsUser
}
