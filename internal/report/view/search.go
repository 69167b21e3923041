package view

import (
	"context"
	"slices"

	"github.com/sourcegraph/conc/iter"

	"kaossync/internal/rules/forward"
	"kaossync/internal/verify/instance"
)

// maxInherited is the most entities of other levels that an example on the page repeats.
const maxInherited = 200

// Search finds the outcomes and examples of the levels that are shown. Only they and what they build on take effort.
// It needs no view, so one may be gathered or read meanwhile.
func Search(ctx context.Context, searcher *instance.Searcher, targets func(context.Context) []instance.Specification, levels, shown []*forward.Level) (showIn func(*View)) {
	return search(ctx, searcher, targets, levels, shown, func(*forward.Level) bool { return false })
}

// SearchForPage is Search of all levels. The example of one that inherits much has only what that level mentions,
// or the page would grow with the square of a chain's depth.
func SearchForPage(ctx context.Context, searcher *instance.Searcher, targets func(context.Context) []instance.Specification, levels []*forward.Level) (showIn func(*View)) {
	return search(ctx, searcher, targets, levels, levels, inheritsMuch)
}

func inheritsMuch(level *forward.Level) bool {
	inherited := 0
	for _, above := range level.Visible() {
		inherited += len(above.Entities)
	}
	return inherited > maxInherited
}

func search(
	ctx context.Context, searcher *instance.Searcher, targets func(context.Context) []instance.Specification,
	levels, shown []*forward.Level, isAbridged func(*forward.Level) bool,
) (showIn func(*View)) {
	isNeeded := map[*forward.Level]bool{}
	for _, level := range shown {
		isNeeded[level] = true
		for _, seen := range level.Visible() {
			isNeeded[seen] = true
		}
	}
	result := searcher.Search(ctx, slices.DeleteFunc(slices.Clone(levels), func(l *forward.Level) bool { return !isNeeded[l] }))
	result.Weigh(ctx, targets)
	examples := iter.Map(shown, func(l **forward.Level) []instance.Assignment {
		if isAbridged(*l) {
			return result.Of((*l).Name).OwnExample(ctx, len(shown))
		}
		return result.Of((*l).Name).Example(ctx, len(shown))
	})
	return func(v *View) {
		for i, model := range shown {
			level := v.Level(model.Name)
			level.Search, level.Example, level.IsExampleAbridged = result.Of(model.Name), examples[i], isAbridged(model)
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
