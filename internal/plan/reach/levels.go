package reach

import (
	"maps"
	"slices"

	"kaossync/internal/plan/draft"
	"kaossync/internal/rules/forward"
)

// Levels is those that an attempt opens, and how much of each it reads. It only grows.
type Levels struct {
	Needed map[string]bool
	// Skimmed has those of them whose entities are known to be the model's, each as it was translated then.
	// One that has since been read whole is nil.
	Skimmed map[string]*forward.Level
}

// NewLevels returns none.
func NewLevels() Levels { return Levels{map[string]bool{}, map[string]*forward.Level{}} }

// Read has levels read whole, and reports whether any was not before.
func (l Levels) Read(levels []*forward.Level) (isNews bool) {
	for _, level := range levels {
		if l.Skimmed[level.Name] != nil {
			l.Skimmed[level.Name], isNews = nil, true
		}
		isNews, l.Needed[level.Name] = isNews || !l.Needed[level.Name], true
	}
	return isNews
}

// Skim opens levels for their variables and events, and reports whether any was not open before.
func (l Levels) Skim(levels []*forward.Level) (isNews bool) {
	for _, level := range levels {
		if !l.Needed[level.Name] {
			l.Needed[level.Name], l.Skimmed[level.Name], isNews = true, level, true
		}
	}
	return isNews
}

// HasSkimmed reports whether any level was only skimmed at some time.
func (l Levels) HasSkimmed() bool { return len(l.Skimmed) > 0 }

// AreWhole reports whether every level has been read whole ever since it was opened.
func (l Levels) AreWhole(models draft.Models) bool {
	return !l.HasSkimmed() && len(l.Needed) >= len(models.Levels)
}

// Names lists the levels that are read whole, and the others, in order.
func (l Levels) Names() (read, skimmed []string) {
	for _, name := range slices.Sorted(maps.Keys(l.Needed)) {
		if l.Skimmed[name] == nil {
			read = append(read, name)
		} else {
			skimmed = append(skimmed, name)
		}
	}
	return read, skimmed
}
