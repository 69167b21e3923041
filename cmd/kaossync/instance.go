package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"kaossync/internal/report/view"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/store/workspace"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/instance"
)

func init() { register(instanceCommand) }

func instanceCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "instance [MODEL]",
		Short: "Print a small example that the model allows, or why there is none",
		Long: `Search for a small example of a model: values that meet its axioms, and a first state that meets
its invariants. With no name, do so for each model that no other refines. Nothing is written.

The exit status is 1 if a model has no example, and 0 if it has one or the search is undecided.`,
		Example: `  kaossync instance
  kaossync instance library --json`,
		Args: cobra.MaximumNArgs(1), ValidArgsFunction: a.completeModel,
	}
	command.RunE = func(command *cobra.Command, args []string) error {
		w, v, err := a.gather(command.Context())
		if err != nil {
			return err
		}
		shown := slices.DeleteFunc(slices.Clone(v.Levels), func(l *view.Level) bool {
			return slices.ContainsFunc(v.Levels, func(other *view.Level) bool { return other.Parent == l.Level })
		})
		if len(args) > 0 {
			level, err := v.FindLevel(args[0])
			if err != nil {
				return a.notFound(v, err)
			}
			shown = []*view.Level{level}
		}
		if err := a.search(command.Context(), w, v, shown); err != nil {
			return err
		}
		a.printInstances(v, shown)
		if err := a.endView(v); err != nil || !slices.ContainsFunc(shown, func(l *view.Level) bool { return l.Search.Answer == instance.None }) {
			return err
		}
		return errNeedsUser
	}
	return command
}

// search gives the levels that are shown their outcomes and examples.
func (a *app) search(ctx context.Context, w *workspace.Workspace, v *view.View, shown []*view.Level) error {
	defer a.progress("searching")()
	showIn := view.Search(ctx, new(instance.Searcher), w.Specifications, view.Models(v.Levels), view.Models(shown))
	showIn(v)
	return ctx.Err()
}

type instanceOutput struct {
	Model   string          `json:"model"`
	Answer  instance.Answer `json:"answer"`
	Values  []valueOutput   `json:"values"`
	Clashes []clashOutput   `json:"clashes"`
	Reason  string          `json:"reason,omitempty"`
}

type valueOutput struct {
	Name  string `json:"name"`
	Kind  string `json:"kind"`
	Model string `json:"model"`
	Value string `json:"value"`
}

type clashOutput struct {
	Certain  bool                 `json:"certain"`
	UpTo     int                  `json:"upTo,omitempty"`
	Minimal  bool                 `json:"minimal"`
	Formulas []instance.Statement `json:"formulas"`
}

var valueKinds = map[meaning.Sort]view.LineKind{meaning.CarrierSet: view.SetLine, meaning.Constant: view.ConstantLine, meaning.Variable: view.VariableLine}

func (a *app) printInstances(v *view.View, levels []*view.Level) {
	if !a.json {
		for i, level := range levels {
			if i > 0 {
				a.write("\n")
			}
			a.printInstance(level)
		}
		if len(v.Outstanding) > 0 {
			a.say("%s", outstandingNote)
		}
		return
	}
	var all []instanceOutput
	for _, level := range levels {
		out := instanceOutput{level.Name, level.Search.Answer, []valueOutput{}, []clashOutput{}, level.Search.Reason}
		for _, value := range level.Example {
			out.Values = append(out.Values, valueOutput{value.Name, string(valueKinds[value.Entity.Sort]), value.Level.Name, value.Text})
		}
		for _, clash := range level.Search.Clashes {
			out.Clashes = append(out.Clashes, clashOutput{clash.Certain, clash.UpTo, clash.Minimal, clash.Statements()})
		}
		all = append(all, out)
	}
	a.printJSON(struct {
		Instances []instanceOutput `json:"instances"`
		viewState
	}{all, stateOf(v)})
}

func (a *app) printInstance(level *view.Level) {
	name := view.OneLine(level.Name)
	switch level.Search.Answer {
	case instance.Undecided:
		a.write(fmt.Sprintf("Whether %s has an instance is undecided: %s.\n", name, view.OneLine(level.Search.Reason)))
	case instance.None:
		a.write(fmt.Sprintf("%s has no instance.\n", name))
		var warnings []diag.Diagnostic
		for _, clash := range level.Search.Clashes {
			warnings = append(warnings, clash.Diagnostic())
		}
		a.warningsNeedUser = true
		a.printDiagnostics(warnings)
	default:
		var text strings.Builder
		fmt.Fprintf(&text, "%s has an instance.\n", name)
		for _, group := range level.ExampleGroups() {
			fmt.Fprintf(&text, "\n%s\n", group.Title)
			for _, value := range group.Values {
				fmt.Fprintf(&text, "  %s = %s\n", value.Name, value.Text)
			}
		}
		a.write(text.String())
	}
}
