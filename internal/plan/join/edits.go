package join

import (
	"cmp"
	"slices"

	"kaossync/bsystem"
	"kaossync/domainjson"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// Edits has the new content of some models.
type edits map[*forward.Level]*domainjson.Model

// of returns a level's new content, which starts as its present one.
func (e edits) of(level *forward.Level) *domainjson.Model {
	if e[level] == nil {
		e[level] = level.Doc.Model().Clone()
	}
	return e[level]
}

// element returns the new entry that declares one of a level's entities.
func (e edits) element(level *forward.Level, key meaning.Key) *domainjson.Element {
	model, id := e.of(level), level.Source(key).ID
	return &model.Elements[slices.IndexFunc(model.Elements, func(el domainjson.Element) bool { return el.ID == id })]
}

// name gives a seat that component, or none.
func (e edits) name(at seat, component string) {
	if name, _ := at.component(); name == component {
		return
	}
	if model := e.of(at.level); at.kind == bsystem.Context {
		model.Context = &component
	} else {
		model.Machine = &component
	}
}

// edit replaces some models, unless one would then have an error.
func (j *joiner) edit(edited edits) error {
	models, err := j.Models.Edit(edited)
	if broken := models.BrokenSince(j.Models); err == nil && len(broken) > 0 {
		err = brokenModels{models, broken}
	}
	if err == nil {
		j.Workspace = j.WithModels(models)
	}
	return err
}

type brokenModels struct {
	models draft.Models
	broken []*forward.Level
}

func (b brokenModels) Error() string { return b.models.FirstError(b.broken) }

func (j *joiner) note(level string, c finding.Change) {
	c.To, c.Action, c.Model, c.File = trace.Model, cmp.Or(c.Action, finding.Changed), level, j.Models.Level(level).Doc.File()
	j.Changes = append(j.Changes, c)
}

// noteEdited reports a change of each model that is no longer as it was.
func (j *joiner) noteEdited(before draft.Models, rule string) {
	written := j.Models.Folder.ChangedSince(before.Folder)
	for _, level := range j.Models.Levels {
		if slices.Contains(written, draft.FileOf(level)) {
			j.note(level.Name, finding.Change{Rule: rule, Element: level.Name})
		}
	}
}

// editAndNote makes the edits of one model that have those changes, if there are any and it can.
func (j *joiner) editAndNote(edited edits, level string, changes []finding.Change) (isDone bool) {
	if len(changes) == 0 || j.edit(edited) != nil {
		return false
	}
	for _, change := range changes {
		j.note(level, change)
	}
	return true
}
