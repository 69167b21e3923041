package main

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"kaossync/internal/report/view"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

func init() { register(traceCommand) }

func traceCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "trace NAME",
		Short: "Show where an element is on every side, and who uses it",
		Long: `Show an element's lines in the model, in Rodin and in B text, its rule, where it was first
written, and who uses it. NAME is an element, a goal, an identifier or a label, as any side
spells it. MODEL:NAME picks one model. Nothing is written.`,
		Example: `  kaossync trace front
  kaossync trace front.type          # a label
  kaossync trace m1:inv3 --json`,
		Args: cobra.ExactArgs(1), ValidArgsFunction: a.completeElement,
		RunE: func(command *cobra.Command, args []string) error {
			_, v, err := a.gather(command.Context())
			if err != nil {
				return err
			}
			found, err := v.Find(args[0])
			if err != nil {
				return a.notFound(v, err)
			}
			if a.json {
				a.printJSON(tracesOf(v, found))
			} else {
				a.write(traceText(v, found))
			}
			return a.endView(v)
		},
	}
}

// notFound reports a name that is unknown, with the errors that may hide it.
func (a *app) notFound(v *view.View, err error) error {
	diagnostics := append(errorsOf(v), diag.Diagnostic{Severity: diag.Error, Code: "unknown-name", Message: err.Error()})
	if a.json {
		a.printJSON(reportOf(diagnostics...))
	} else {
		a.printDiagnostics(diagnostics)
	}
	return errNeedsUser
}

// traces is the JSON output of trace.
type traces struct {
	Elements []elementTrace `json:"elements"`
	viewState
}

type elementTrace struct {
	Element      string      `json:"element"`
	Model        string      `json:"model"`
	Rule         string      `json:"rule"`
	Origin       trace.Side  `json:"origin"`
	BackwardRule string      `json:"backwardRule"`
	Definition   string      `json:"definition"`
	Place        *view.Place `json:"place"`
	Lines        []view.Line `json:"lines"`
	Users        []*view.Use `json:"users"`
	Pending      []string    `json:"pending"`
	Conflicts    []string    `json:"conflicts"`
	OpenProofs   []string    `json:"openProofs"`
}

func tracesOf(v *view.View, found []*view.Element) traces {
	all := traces{viewState: stateOf(v)}
	for _, e := range found {
		t := elementTrace{
			Element: e.Name, Model: e.Level.Name, Rule: e.Rule, Origin: e.Origin, BackwardRule: e.BackwardRule, Definition: e.Definition,
			Lines: listOf(e.Lines), Users: listOf(e.Users), Pending: listOf(e.Pending), Conflicts: listOf(e.Conflicts), OpenProofs: listOf(e.OpenProofs),
		}
		if e.Place.File != "" {
			t.Place = &e.Place
		}
		all.Elements = append(all.Elements, t)
	}
	return all
}

func traceText(v *view.View, found []*view.Element) string {
	var text strings.Builder
	out := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for i, e := range found {
		if i > 0 {
			_, _ = fmt.Fprintln(out) // A builder takes every write.
		}
		for _, cells := range traceRows(e) {
			for i, cell := range cells {
				cells[i] = view.OneLine(cell)
			}
			_, _ = fmt.Fprintln(out, strings.TrimRight(strings.Join(cells, "\t"), "\t"))
		}
	}
	_ = out.Flush()
	if v.IsOutstanding() {
		text.WriteString("\n" + outstandingNote + "\nThis is the element as that sync would leave it.\n")
	}
	return text.String()
}

// traceRows gives headings of one cell, and rows whose empty first cell indents them.
func traceRows(e *view.Element) [][]string {
	rows := [][]string{{headline(e)}}
	for _, finding := range []struct {
		kind  string
		texts []string
	}{{"conflict", e.Conflicts}, {"pending", e.Pending}, {"open proof obligation", e.OpenProofs}} {
		for _, text := range finding.texts {
			rows = append(rows, []string{finding.kind + ": " + text})
		}
	}
	if e.Place.File != "" {
		rows = append(rows, []string{"", placeText(e.Place), e.Rule + " " + e.Name, e.Definition})
	}
	for _, line := range e.Lines {
		rows = append(rows, []string{"", placeText(line.Place), string(line.Kind) + " " + line.Label, line.Text})
	}
	if len(e.Users) > 0 {
		rows = append(rows, []string{"used by"})
	}
	for _, use := range e.Users {
		rows = append(rows, []string{"", placeText(use.Place), strings.TrimSuffix(use.Where+", "+use.Detail, ", ")})
	}
	return rows
}

func headline(e *view.Element) string {
	text := fmt.Sprintf("%s in %s: rule %q", e.Name, e.Level.Name, e.Rule)
	if e.Rule == "" {
		text = fmt.Sprintf("%s in %s: not in the model", e.Name, e.Level.Name)
	}
	if e.Origin != "" {
		text += "; " + e.Provenance()
	}
	return text
}

func placeText(place view.Place) string {
	if place.Unwritten {
		return place.File + " (not written yet)"
	}
	return place.String()
}
