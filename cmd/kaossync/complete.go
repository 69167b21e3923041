package main

import (
	"slices"

	"github.com/spf13/cobra"

	"kaossync/internal/rules/forward"
)

func completeFlag(command *cobra.Command, flag string, choices []string) {
	// It fails only for a flag that does not exist.
	_ = command.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

func completeFolder(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return nil, cobra.ShellCompDirectiveFilterDirs
}

func (a *app) completeElement(command *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	return a.completeFromLevels(command, args, func(level *forward.Level) (names []string) {
		for _, entity := range level.Entities {
			names = append(names, entity.Name)
		}
		return names
	})
}

func (a *app) completeModel(command *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	return a.completeFromLevels(command, args, func(level *forward.Level) []string { return []string{level.Name} })
}

// completeFromLevels offers names of the models for the first argument.
func (a *app) completeFromLevels(command *cobra.Command, args []string, namesIn func(*forward.Level) []string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	a.quiet = true
	_, outcome, err := a.inspect(command.Context())
	if err != nil {
		return nil, cobra.ShellCompDirectiveError
	}
	var names []string
	for _, level := range outcome.Model.Levels {
		names = append(names, namesIn(level)...)
	}
	slices.Sort(names)
	return slices.Compact(names), cobra.ShellCompDirectiveNoFileComp
}

// completeConflict offers the conflicts that are not named yet, with their model where that is needed.
func (a *app) completeConflict(command *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	w, err := a.open()
	if err != nil {
		return nil, cobra.ShellCompDirectiveError
	}
	report, _ := w.Preview(command.Context()) // On an error there are no conflicts to offer.
	firstModel, isShared := map[string]string{}, map[string]bool{}
	for _, c := range report.Conflicts {
		if model, ok := firstModel[c.Element]; !ok {
			firstModel[c.Element] = c.Model
		} else if model != c.Model {
			isShared[c.Element] = true
		}
	}
	var names []string
	for _, c := range report.Conflicts {
		name := c.Element
		if isShared[name] {
			name = c.Model + ":" + name
		}
		if !slices.Contains(args, name) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names), cobra.ShellCompDirectiveNoFileComp
}
