package bind

import (
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/trace"
)

// deleteUnusedContext deletes a context that the model has given up, as when the edit that brought it is taken back.
// It stays if it holds anything of the user's, if another component needs it, or if the model's save may be stale.
func (b *binder) deleteUnusedContext(level *draft.Level) {
	file := level.Agreed.File(trace.Context)
	if file == nil || level.Model.Context != "" || !b.side.Folder.Has(file.Name) {
		return
	}
	for _, link := range level.Agreed.Links {
		if link.Disputed {
			return
		}
	}
	for _, other := range b.side.Levels {
		if other.Model.Context == draft.ComponentName(file.Name) {
			return
		}
	}
	if id := finding.HeaderID(level.Name(), file.Name); b.Saves.Past(trace.Rodin, file.Name).Latest().IsGenerated && !b.Choices.Holds(id) {
		b.deleteFile(file.Name)
		b.changes = append(b.changes, finding.Change{
			To: trace.Rodin, Action: finding.Removed, Rule: finding.RuleComponent, Model: level.Name(),
			Element: draft.ComponentName(file.Name), File: b.side.Folder.PathOf(file.Name), Edit: id,
		})
	}
}
