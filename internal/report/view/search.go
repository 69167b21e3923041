package view

import (
	"context"
	"slices"

	"kaossync/internal/rules/forward"
	"kaossync/internal/verify/instance"
)

// Search finds the outcomes and examples of the levels that are shown. Only they and what they build on take effort.
// The view may be read meanwhile: it changes only when show is called.
func (v *View) Search(ctx context.Context, searcher *instance.Searcher, targets func() []instance.Specification, shown []*Level) (show func()) {
	var needed []*forward.Level
	for _, level := range v.Levels {
		if slices.ContainsFunc(shown, func(l *Level) bool { return l == level || slices.Contains(l.Visible(), level.Level) }) {
			needed = append(needed, level.Level)
		}
	}
	result := searcher.Search(ctx, needed)
	result.Weigh(targets)
	examples := make([][]instance.Assignment, len(shown))
	for i, level := range shown {
		examples[i] = result.Of(level.Name).Example(ctx, len(shown))
	}
	return func() {
		for i, level := range shown {
			level.Search, level.Example = result.Of(level.Name), examples[i]
		}
	}
}
