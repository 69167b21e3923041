package view

import (
	"context"
	"slices"

	"github.com/sourcegraph/conc/iter"

	"kaossync/internal/rules/forward"
	"kaossync/internal/verify/instance"
)

// Search finds the outcomes and examples of the levels that are shown. Only they and what they build on take effort.
// It needs no view, so one may be gathered or read meanwhile.
func Search(ctx context.Context, searcher *instance.Searcher, targets func(context.Context) []instance.Specification, levels, shown []*forward.Level) (showIn func(*View)) {
	isNeeded := map[*forward.Level]bool{}
	for _, level := range shown {
		isNeeded[level] = true
		for _, seen := range level.Visible() {
			isNeeded[seen] = true
		}
	}
	result := searcher.Search(ctx, slices.DeleteFunc(slices.Clone(levels), func(l *forward.Level) bool { return !isNeeded[l] }))
	result.Weigh(ctx, targets)
	examples := iter.Map(shown, func(l **forward.Level) []instance.Assignment { return result.Of((*l).Name).Example(ctx, len(shown)) })
	return func(v *View) {
		for i, model := range shown {
			level := v.Level(model.Name)
			level.Search, level.Example = result.Of(model.Name), examples[i]
		}
	}
}

// Models returns the translations of some levels.
func Models(levels []*Level) []*forward.Level {
	models := make([]*forward.Level, len(levels))
	for i, level := range levels {
		models[i] = level.Level
	}
	return models
}
