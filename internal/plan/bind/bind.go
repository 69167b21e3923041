// Package bind answers which files of a target belong to which level, and which levels have to wait.
package bind

import (
	"fmt"
	"slices"
	"strings"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/recall"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/forward"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// Input is what binding depends on, beside the files.
type Input struct {
	Traces draft.Traces
	// Needed has the levels whose files have to be read, and Adopted those that are being derived from Rodin, or with AdoptsBText from B text.
	Needed, Adopted map[string]bool
	AdoptsBText     bool
	// Skimmed has those of the needed levels whose entities need not be read, each as it was translated when that was known.
	Skimmed map[string]*forward.Level
	// RefusedText has the errors for which a level's B text is paused.
	RefusedText map[string][]diag.Diagnostic
	// Unwritable says why a level cannot be written, under the level's ID with no key.
	Unwritable map[draft.SideID]string
	Choices    finding.Choices
	Saves      recall.Saves
}

type binder struct {
	Input
	side    draft.Side
	changes []finding.Change
	// sharesFolder says that the side is no Copy. Opening a level changes it only by deleteFile.
	sharesFolder bool
}

// Side gives each level its files, and opens or pauses those that are needed.
// A file whose component the model has renamed is moved.
func Side(s draft.Side, in Input) (draft.Side, []finding.Change) {
	b := binder{Input: in, side: s.Copy()}
	for _, level := range s.Levels {
		files := b.filesOf(level)
		if isBound(level, files, in.Needed) {
			if level.IsSkimmed && in.Skimmed[level.Name()] == nil {
				b.side.Put(level.Unskimmed())
			}
			continue
		}
		level = level.Blank()
		for _, f := range files {
			content := b.side.Folder.Files[f.Name]
			level.Parts = append(level.Parts, draft.Part{
				File: f, Path: s.Folder.PathOf(f.Name), Data: content.Data, Err: content.Err, HasSource: s.Folder.Others[f.Name+"x"],
			})
		}
		if in.Needed[level.Name()] {
			level = b.open(level)
		}
		b.side.Put(level)
	}
	return b.side, b.changes
}

// Alone opens or pauses one level that is bound and in step, and leaves the side as it is.
func Alone(s draft.Side, level *draft.Level, in Input) *draft.Level {
	b := binder{Input: in, side: s, sharesFolder: true}
	return b.open(level.CopyForReading())
}

func (b *binder) deleteFile(name string) {
	if b.sharesFolder {
		b.side.Folder, b.sharesFolder = b.side.Folder.Copy(), false
	}
	b.side.Folder.Put(name, nil)
}

// isBound reports whether a level has the files that its model names, and is open or paused if it is needed.
func isBound(level *draft.Level, files []target.File, needed map[string]bool) bool {
	if level.Status == draft.Open {
		if _, err := level.Frames(); err != nil {
			return false
		}
	}
	return (level.Status != draft.InStep || !needed[level.Name()]) &&
		slices.EqualFunc(level.Parts, files, func(pt draft.Part, f target.File) bool { return pt.File == f })
}

func (b *binder) open(level *draft.Level) *draft.Level {
	level.Status, level.Adopted = draft.Paused, (level.Side() == trace.BSystem) == b.AdoptsBText && b.Adopted[level.Name()]
	if b.side.Paused || level.Model.Broken || len(level.Parts) == 0 {
		return level
	}
	t := b.Traces.Of(level.Name())
	if agreed := t.Targets[level.Side()]; agreed != nil {
		level.Agreed = *agreed
		level = level.Copy()
	}
	if t.Unusable {
		return level
	}
	if _, err := level.Frames(); err != nil {
		level.Found.Report(diag.Warning, "no-b-text", level.Model.Doc.File(), err.Error(), "")
		return level
	}
	if !level.IsTraced() {
		level.Agreed.Links = make(map[trace.Key]trace.Link, len(level.Model.Entities))
		level.Record(draft.DefaultsKey, draft.FittedDefaults)
	}
	if b.side.WaitsForPaused(level) || b.isRefused(level) || b.isUnwritable(level) || b.isHeld(level) {
		return level
	}
	b.deleteUnusedContext(level)
	level.Agreed.Files = slices.DeleteFunc(level.Agreed.Files, func(f trace.File) bool {
		return !slices.ContainsFunc(level.Parts, func(pt draft.Part) bool { return pt.Part == f.Part })
	})
	if slices.ContainsFunc(level.Parts, func(pt draft.Part) bool { return !b.isBindable(level, &pt) }) {
		return level
	}
	for i := range level.Parts {
		b.bindFile(level, &level.Parts[i])
	}
	level.Status, level.IsSkimmed = draft.Open, b.Skimmed[level.Name()] != nil
	return level
}

// isUnwritable reports whether an earlier attempt found that the level's files cannot be written, and records why.
func (b *binder) isUnwritable(level *draft.Level) bool {
	cause, refused := b.Unwritable[draft.SideID{Side: level.Side(), ID: draft.ID{Level: level.Name()}}]
	if last := level.Last(); refused && (b.side.Folder.Has(last.Name) || level.Side() == trace.Rodin) {
		level.Found.Report(diag.Error, "refused-write", last.Path, "the model's changes cannot be written: "+cause, "")
	} else if refused {
		level.Found.Report(diag.Warning, "no-b-text", level.Model.Doc.File(), level.Name()+" has no B text: "+cause, "")
	}
	return refused
}

// isHeld reports whether the gate objects to the files that the level is to get, and records why.
func (b *binder) isHeld(level *draft.Level) bool {
	id := finding.HeaderID(level.Name(), "files")
	missing := slices.IndexFunc(level.Parts, func(pt draft.Part) bool { return !b.side.Folder.Has(pt.Name) })
	if missing < 0 || !b.Choices.Holds(id) || b.Choices.On(id) == trace.Model {
		return false
	}
	conflict := finding.Conflict{ConflictID: id, Aliases: []string{level.Name()}, File: level.Parts[missing].Path}
	level.Found.Conflicts = append(level.Found.Conflicts, b.Choices.Explain(conflict))
	return true
}

// isBindable reports whether a file is where the trace has it, or may be put there; if not, it records why.
func (b *binder) isBindable(level *draft.Level, pt *draft.Part) bool {
	folder, bound := b.side.Folder, level.Agreed.File(pt.Part)
	if folder.Others[pt.Name] {
		level.Found.Report(diag.Error, "ignored-component", pt.Path, "rodin.ignore matches this file, but it is a component of "+level.Name(), "narrow the pattern")
		return false
	}
	if bound == nil {
		return b.hasNoTwinInCase(level, pt)
	}
	old := folder.Files[bound.Name]
	conflict := finding.Conflict{
		ConflictID: finding.ConflictID{Model: level.Name(), Key: trace.Key{Kind: trace.Header, Name: draft.ComponentName(bound.Name)}},
		Aliases:    []string{level.Name(), bound.Name, pt.Component}, File: folder.PathOf(bound.Name), Base: bound.Name,
		Sides: map[trace.Side]string{trace.Model: pt.Name, level.Side(): bound.Name},
	}
	takeModel := b.Choices.On(conflict.ConflictID) == trace.Model
	switch {
	case folder.Has(pt.Name) && (bound.Name == pt.Name || !old.Exists()):
		return true
	case folder.Has(pt.Name):
		level.Found.Report(diag.Error, "file-exists", pt.Path, fmt.Sprintf("%s should now take the place of %s, but exists already", pt.Name, bound.Name), "remove or rename one of them")
		return false
	case old.Err != nil:
		level.Found.Fail("unreadable", conflict.File, old.Err)
		return false
	case old.Exists() && folder.Others[draft.ComponentName(bound.Name)+target.ProofExtension] && !takeModel:
		conflict.Reason = fmt.Sprintf("the model now calls this component %s, but its proofs would not follow; rename it in Rodin too, "+
			"or keep the old name under \"rodin\" in the model; taking the model moves the file without its proofs", pt.Component)
	case old.Exists() || b.Saves.Past(level.Side(), bound.Name).Latest().IsGenerated || takeModel:
		return old.Exists() || b.hasNoTwinInCase(level, pt)
	default:
		conflict.Sides[level.Side()] = finding.Absent
		conflict.Reason = "the file is gone, and it held work that is not in the model; restore it, or take the model to generate it again; to delete the level, delete " + level.Model.Doc.File() + " too"
	}
	level.Found.Conflicts = append(level.Found.Conflicts, conflict)
	return false
}

// hasNoTwinInCase reports whether a file can be created on a file system that ignores case.
func (b *binder) hasNoTwinInCase(level *draft.Level, pt *draft.Part) bool {
	folder := b.side.Folder
	if folder.Has(pt.Name) {
		return true
	}
	for other := range folder.Files {
		if strings.EqualFold(other, pt.Name) {
			level.Found.Report(diag.Error, "name-case", folder.PathOf(other), fmt.Sprintf("%s and %s differ only in case, and would be one file on Windows and macOS", other, pt.Name), "rename one of them")
			return false
		}
	}
	return true
}

func (b *binder) bindFile(level *draft.Level, pt *draft.Part) {
	s := b.side
	origin, wasBound := s.OriginOf(pt.Name)
	if level.Agreed.File(pt.Part) == nil {
		level.Agreed.Files = append(level.Agreed.Files, trace.File{Part: pt.Part, Name: pt.Name})
		origin.Untraced = s.Folder.Has(pt.Name) && !level.Adopted
	}
	bound := level.Agreed.File(pt.Part)
	change := finding.Change{To: s.Side(), Rule: finding.RuleComponent, Model: level.Name(), Element: pt.Component, File: pt.Path, Edit: finding.HeaderID(level.Name(), "files")}
	latest, save := b.Saves.Past(s.Side(), bound.Name).Latest(), b.Saves.Of(s.Side(), bound.Name, level.Name())
	switch {
	case bound.Name != pt.Name && s.Folder.Has(bound.Name):
		origin, wasBound = s.OriginOf(bound.Name)
		pt.Data = s.Folder.Files[bound.Name].Data
		b.deleteFile(bound.Name)
		change.Action, change.From = finding.Renamed, draft.ComponentName(bound.Name)
		b.changes = append(b.changes, change)
	case !s.Folder.Has(pt.Name) && !latest.IsGenerated && bound.Name == pt.Name:
		if pt.Data, change.Action = b.Saves.Content(s.Side(), pt.Name, latest.Digest), finding.Restored; pt.Data != nil {
			b.changes = append(b.changes, change)
		}
	}
	if bound.Name, pt.Origin = pt.Name, origin; wasBound || pt.Err != nil {
		return
	}
	if pt.Data == nil {
		unlinkAllIn(level, pt.Part)
		level.InheritsEvents = level.InheritsEvents || pt.Part != trace.Context
		return
	}
	// As much of a repair as the gate objects to is left to the user.
	if repair := finding.HeaderID(level.Name(), pt.Name); b.Choices.Holds(repair) {
		save.Unrepaired = b.Choices.Held[repair].Only
		save.IsCertain = save.IsCertain && len(save.Unrepaired) > 0
	}
	pt.Origin = draft.Origin{Data: pt.Data, Untraced: origin.Untraced, IsGenerated: latest.IsGenerated, Save: save}
}

// unlinkAllIn drops what was agreed with a file that is generated again.
func unlinkAllIn(level *draft.Level, part trace.Part) {
	for key, link := range level.Agreed.Links {
		sort := link.Model.Get("sort")
		isStatic := sort == "set" || sort == "constant" || sort == "axiom" || key == draft.HeaderKey(trace.Context) || (key == draft.CommentKey && level.Dynamic() == nil)
		// A variable stays, but its type constant has to be written again.
		hasTypeConstant := part == trace.Context && link.Model.Get("typeConstant") != ""
		isOfPart := part == trace.System || isStatic == (part == trace.Context) || hasTypeConstant
		if isOfPart && key != draft.DefaultsKey {
			delete(level.Agreed.Links, key)
		}
	}
	level.Agreed.Unlabelled = nil
}
