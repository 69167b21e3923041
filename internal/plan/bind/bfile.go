package bind

import (
	"path"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/target"
	"kaossync/trace"
)

// filesOf returns the files that a level is to have. Its B text keeps the extension that the user gave it,
// also under a new name, until the level starts or stops being a refinement.
func (b *binder) filesOf(level *draft.Level) []target.File {
	files := b.side.Files(level.Model)
	if level.Side() != trace.BSystem {
		return files
	}
	file := &files[0].Name
	exists := b.side.Folder.Has(*file)
	if exists && *file == level.Target.Files(level.Model)[0].Name {
		return files
	}
	agreed := b.Traces.Of(level.Name()).Targets[trace.BSystem]
	if agreed == nil || agreed.File(trace.System) == nil {
		return files
	}
	bound := agreed.File(trace.System).Name
	header, isLinked := agreed.Links[draft.HeaderKey(trace.System)]
	isRefinement := level.Model.Machine != "" && target.Abstraction(level.Model) != nil
	switch hasChangedKind := isLinked && isRefinement != (header.Model.Get("refines") != ""); {
	case hasChangedKind && *file == bound:
		*file = b.side.NewBFile(level.Model)
	case hasChangedKind || exists:
	case draft.BComponentName(bound) == level.Name():
		*file = bound
	default:
		*file = draft.ComponentName(*file) + path.Ext(bound)
	}
	return files
}

// isRefused reports whether an earlier attempt found that a level's B text would change the rest although it has errors, and records them.
func (b *binder) isRefused(level *draft.Level) bool {
	errors := b.RefusedText[level.Name()]
	if level.Side() != trace.BSystem || len(errors) == 0 {
		return false
	}
	level.Found.Diagnostics = append(level.Found.Diagnostics, errors...)
	return true
}
