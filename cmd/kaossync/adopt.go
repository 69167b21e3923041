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
	command := &cobra.Command{
		Use:   "adopt DIR",
		Short: "Derive models from a Rodin project or from B text",
		Long: `Derive a model for each component of a Rodin project that has none, and bind the workspace to
the project. No byte of the project changes. The current folder becomes the workspace, unless
it lies in one that is already bound to this project. There, edits that waited for a new
component are synced too, and may reach its refinements. Settings given as flags are kept in
a new kaossync.yaml.

A folder that holds only B text (.sys, .mch, .ref) is adopted in the same way: each component
becomes a model, a Rodin project is generated, and no byte of the text changes.

If you have models already, each is paired with the components that it matches. The models get
what only the project has. What only they have is listed, and the next sync carries it to the
project. Where the two disagree, that is a conflict. --dry-run shows all this and writes nothing.`,
		Example: `  mkdir bridge && kaossync -C bridge adopt ~/rodin-workspace/bridge
  kaossync adopt rodin                    # after making a new machine in Rodin
  kaossync adopt ~/atelierb/lift/src      # a project that starts in Atelier B
  kaossync adopt ../bridge --dry-run      # how far have model and project drifted apart?
  kaossync adopt ../bridge --pair lights=c1,m1 --same Colour=COLOR`,
		Args: cobra.ExactArgs(1), ValidArgsFunction: completeFolder,
	}
	flags := command.Flags()
	dryRun := flags.BoolP("dry-run", "n", false, "report the pairing and every difference, and write nothing")
	showsDiffs := flags.Bool("diff", false, "with --dry-run, print the diffs too")
	isSure := flags.BoolP("yes", "y", false, "do not ask at a terminal before models are joined")
	pairs := flags.StringArray("pair", nil, "give a model its context or machine, as `MODEL=COMPONENT[,COMPONENT]`; none for no other")
	same := flags.StringArray("same", nil, "rename a set, constant or variable of the models to the project's name for it, as `OURS=THEIRS`")
	command.RunE = func(command *cobra.Command, args []string) error {
		options, err := corrections(*pairs, *same)
		if err != nil {
			return err
		}
		if *showsDiffs && !*dryRun {
			return usagef("--diff goes with --dry-run")
		}
		adopt := func(isDryRun bool) (adopted sync.Adoption, err error) {
			options.DryRun = isDryRun
			_, err = a.call(command, "adopting", func(w *sync.Workspace, ctx context.Context) (_ sync.Report, err error) {
				adopted, err = w.AdoptWith(ctx, args[0], options)
				return adopted.Report, err
			})
			return adopted, err
		}
		if !*dryRun && !*isSure && a.canAsk() {
			if preview, err := adopt(true); err == nil && len(preview.Pairings) > 0 {
				return a.joinIfConfirmed(command, preview, func() (sync.Adoption, error) { return adopt(false) })
			}
		}
		adopted, err := adopt(*dryRun)
		if err != nil {
			return err
		}
		a.printAdoption(adopted, *dryRun, *showsDiffs)
		return verdict(adopted.Report)
	}
	return command
}

// numberedRules says what the rules without a name give.
var numberedRules = map[string]string{
	"1": " (concept)", "2": " (variable concept)", "3": " (attribute)", "4": " (relation)",
	"5": " (sub-concept)", "6": " (enumeration item)", "7": " (individual)", "8": " (data value)",
}

func (a *app) printAdoption(adopted sync.Adoption, isDryRun, showsDiffs bool) {
	report, rules, total := adopted.Report, map[string]int{}, 0
	for _, change := range report.Changes {
		if change.Declares {
			rules[change.Rule]++
			total++
		}
	}
	if a.json {
		var diffs []fileDiff
		if isDryRun {
			diffs = diffsOf(report.Files)
		}
		a.printJSON(struct {
			sync.Adoption
			Declarations int            `json:"declarations"`
			Rules        map[string]int `json:"rules"`
			Diffs        []fileDiff     `json:"diffs,omitempty"`
		}{adopted, total, rules, diffs})
		return
	}
	if showsDiffs {
		a.printDiffs(report.Files)
	}
	if isDryRun {
		defer a.say("Dry run: nothing was written.")
	}
	if len(adopted.Pairings) > 0 {
		if a.printDrift(adopted); !isDryRun {
			a.printJoined(adopted)
		}
		return
	}
	a.printChanges(report)
	if total > 0 && isDryRun {
		a.say("Would adopt %s:", counted{total, "declaration"})
	} else if total > 0 {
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
