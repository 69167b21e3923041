package main

import (
	"context"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"kaossync/sync"
)

func init() { register(adoptCommand) }

func adoptCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "adopt RODIN_DIR",
		Short: "Derive models from an existing Rodin project",
		Long: `Derive a model for each component of a Rodin project that has none, and bind the workspace to
the project. No byte of the project changes, and no model is overwritten. The current folder
becomes the workspace, unless it lies in one that is already bound to this project. There,
edits that waited for a new component are synced too, and may reach its refinements.
Settings given as flags are kept in a new kaossync.yaml.`,
		Example: `  mkdir bridge && kaossync -C bridge adopt ~/rodin-workspace/bridge
  kaossync adopt rodin   # after refining a machine in Rodin`,
		Args: cobra.ExactArgs(1), ValidArgsFunction: completeFolder,
		RunE: func(command *cobra.Command, args []string) error {
			report, err := a.call(command, "adopting", func(w *sync.Workspace, ctx context.Context) (sync.Report, error) {
				return w.Adopt(ctx, args[0])
			})
			if err != nil {
				return err
			}
			a.printAdoption(report)
			return verdict(report)
		},
	}
}

// numberedRules says what the rules without a name give.
var numberedRules = map[string]string{
	"1": " (concept)", "2": " (variable concept)", "3": " (attribute)", "4": " (relation)",
	"5": " (sub-concept)", "6": " (enumeration item)", "7": " (individual)", "8": " (data value)",
}

func (a *app) printAdoption(report sync.Report) {
	rules, total := map[string]int{}, 0
	for _, change := range report.Changes {
		if change.Declares {
			rules[change.Rule]++
			total++
		}
	}
	if a.json {
		a.printJSON(struct {
			sync.Report
			Declarations int            `json:"declarations"`
			Rules        map[string]int `json:"rules"`
		}{report, total, rules})
		return
	}
	a.printChanges(report)
	if total > 0 {
		a.say("Adopted %s:", counted{total, "declaration"})
	} else if len(report.Changes) == 0 && !report.NeedsUser() {
		a.say("There was nothing new to adopt.")
	}
	for _, rule := range slices.Sorted(maps.Keys(rules)) {
		a.say("%6d by rule %s%s", rules[rule], rule, numberedRules[rule])
	}
	a.printFindings(report)
	if left := leftOver(report); left != "" {
		a.say("Left: %s.", left)
	}
}
