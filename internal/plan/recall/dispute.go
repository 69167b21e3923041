package recall

import (
	"maps"
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/history"
	"kaossync/internal/plan/read"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// A version is one content of a level on one side, in the terms that are merged.
type version struct {
	entities map[meaning.Key]meaning.Values
	// inherits says of each inherited variable whether it is kept.
	inherits            map[string]bool
	comment, references string
	// uncarried is set for a target's. Only the version that a save went over is asked.
	uncarried func() []string
	// pending has the names and labels that a target has, though without a meaning.
	pending map[string]bool
	// starts has a target's actions on the variables that it inherits.
	starts map[string]bsystem.Clause
	// textOf tells how one of its entities is written.
	textOf func(meaning.Key) entityText
}

func versionOfModel(level *forward.Level) version {
	v := version{entities: map[meaning.Key]meaning.Values{}, inherits: map[string]bool{}}
	if level == nil {
		return v
	}
	v.textOf = func(key meaning.Key) entityText { return textInModel(level, key) }
	for _, e := range level.Entities {
		v.entities[e.Key()] = e.Normal().Values()
	}
	for n, name := range slices.Concat(level.Kept, level.Dropped) {
		v.inherits[name] = n < len(level.Kept)
	}
	v.comment, v.references = level.Doc.Model().Comment, level.Doc.Model().Parent
	for _, used := range level.Doc.Model().Uses {
		v.references += " " + used
	}
	return v
}

// versionOfTarget reads a level with other bytes in some of its files.
func versionOfTarget(s draft.Side, level *draft.Level, bytesOf func(draft.Save) []byte) version {
	v := version{entities: map[meaning.Key]meaning.Values{}, inherits: map[string]bool{}}
	var static, dynamic *bsystem.Component
	for _, pt := range level.Parts {
		content := pt.Content
		if data := bytesOf(pt.Origin.Save); data != nil {
			if doc, err := level.Target.Open(pt.Path, data, pt.Scope); err == nil {
				if content = doc.Component(); pt.Part == trace.System {
					content = read.Labelled(level, content, level.Agreed.Unlabelled)
				}
			}
		}
		if v.comment = content.Comment; pt.Part != trace.Machine {
			static = content
		}
		if pt.Part != trace.Context {
			dynamic = content
		}
		for _, pair := range draft.ReferencesOf(content).Pairs() {
			v.references += " " + pair.Value
		}
	}
	reading := read.Components(s, level, static, dynamic)
	v.uncarried = func() []string { return uncarriedInTarget(level, reading, static, dynamic) }
	v.pending = map[string]bool{}
	for _, pending := range reading.Pending {
		v.pending[pending.Element] = true
	}
	v.textOf = func(key meaning.Key) entityText { return textInTarget(s.Side(), reading.Link(key), static, dynamic) }
	for _, link := range reading.Links {
		if link.Entity != nil {
			v.entities[link.Key] = link.Entity.Values()
		}
	}
	if dynamic != nil {
		declared := draft.VariablesOf(dynamic)
		for name := range level.Inheritances() {
			v.inherits[name] = declared[name]
		}
		v.starts = map[string]bsystem.Clause{}
		for _, action := range backward.Clauses(nil, dynamic, backward.Actions) {
			if action.Formula != nil && v.inherits[action.Formula.Vars[0].Name] {
				v.starts[action.Formula.Vars[0].Name] = action
			}
		}
	}
	return v
}

// agreedVersion is a version as the trace has it, for one side. What the trace does not spell is taken from another.
func agreedVersion(agreed *trace.Target, side trace.Side, other version) version {
	v := version{entities: map[meaning.Key]meaning.Values{}, inherits: map[string]bool{}, references: other.references}
	for key, link := range agreed.Links {
		if entity, isEntity := draft.EntityKey(key); isEntity && side == trace.Model {
			v.entities[entity] = meaning.ValuesOf(link.Model)
		} else if isEntity {
			v.entities[entity] = meaning.ValuesOf(link.Target)
		}
	}
	for _, pair := range agreed.Links[draft.InheritedKey].Model.Pairs() {
		v.inherits[pair.Key] = draft.Inheritance(pair.Value).IsKept()
	}
	v.comment = agreed.Links[draft.CommentKey].Model.Get("comment")
	return v
}

// A dispute is a save that may lack the changes from seen to latest.
type dispute struct {
	side                trace.Side
	seen, latest, saved version
	// isExact counts only what the save has exactly as it was seen.
	isExact bool
}

func isMissed[T comparable](d dispute, seen, latest, saved T) bool {
	return seen != latest && saved != latest && (!d.isExact || saved == seen)
}

// mark disputes, in links that it may change, what the save lacks.
func (d dispute) mark(links map[trace.Key]trace.Link) {
	keys := maps.Clone(d.latest.entities)
	maps.Copy(keys, d.seen.entities)
	for key := range keys {
		// A file is not late with a formula that has arrived, and that a merge has left without a meaning.
		if d.isExact && key.Space != meaning.Names && d.saved.pending[key.Name] && !d.seen.pending[key.Name] {
			continue
		}
		seen, latest, saved := d.seen.entities[key], d.latest.entities[key], d.saved.entities[key]
		link, isLinked := links[draft.LinkKey(key)]
		agreed := meaning.ValuesOf(link.Target)
		if d.side == trace.Model {
			agreed = meaning.ValuesOf(link.Model)
		}
		var fields meaning.Fields
		for f := range meaning.FieldFormerName {
			// A member is an entity of its own, and its list waits for it. What is as the trace has it undoes nothing: git has put both back.
			isAsAgreed := isLinked && saved[f] != "" && saved[f] == agreed[f]
			if f != meaning.FieldMembers && !isAsAgreed && isMissed(d, seen[f], latest[f], saved[f]) {
				fields.Add(f)
			}
		}
		if fields != 0 {
			links[draft.LinkKey(key)] = draft.Undone(link, d.side, fields)
		}
	}
	known := map[string]draft.Inheritance{}
	for _, pair := range links[draft.InheritedKey].Model.Pairs() {
		name := pair.Key
		// A variable that is new to the level above is no change of this model's.
		_, wasInherited := d.seen.inherits[name]
		if known[name] = draft.Inheritance(pair.Value); wasInherited && isMissed(d, d.seen.inherits[name], d.latest.inherits[name], d.saved.inherits[name]) {
			known[name] = draft.Disputed
		}
	}
	if len(known) > 0 {
		links[draft.InheritedKey] = draft.InheritedLink(known)
	}
	if isMissed(d, d.seen.comment, d.latest.comment, d.saved.comment) {
		links[draft.CommentKey] = trace.Link{Origin: trace.Model, Disputed: true}
	}
	if isMissed(d, d.seen.references, d.latest.references, d.saved.references) {
		for _, part := range []trace.Part{trace.Context, trace.Machine, trace.System} {
			delete(links, draft.HeaderKey(part))
		}
	}
}

// disputeInTarget marks, in a level's Copy, what its saves of an uncertain base lack. It returns what they went over that was uncarried.
func disputeInTarget(s draft.Side, level *draft.Level, carriesEvents bool) (uncarried []string) {
	has := func(bytesOf func(draft.Save) []byte) bool {
		return slices.ContainsFunc(level.Parts, func(pt draft.Part) bool { return bytesOf(pt.Origin.Save) != nil })
	}
	seen, beforeTrace := func(s draft.Save) []byte { return s.Seen }, func(s draft.Save) []byte { return s.BeforeTrace }
	if has(beforeTrace) && level.HasAgreedOnAnything() {
		before := versionOfTarget(s, level, beforeTrace)
		withTrace := versionOfTarget(s, level, func(s draft.Save) []byte { return s.WithTrace })
		dispute{s.Side(), before, agreedVersion(&level.Agreed, s.Side(), before), withTrace, true}.mark(level.Agreed.Links)
	}
	if has(seen) {
		latest := versionOfTarget(s, level, func(s draft.Save) []byte { return s.Replaced })
		saved := versionOfTarget(s, level, func(draft.Save) []byte { return nil })
		uncarried = slices.Concat(latest.uncarried(), rewritten(latest, saved), restarted(level, latest, saved, carriesEvents))
		for n := 0; n == 0 || slices.ContainsFunc(level.Parts, func(pt draft.Part) bool { return n <= len(pt.Origin.SeenLater) }); n++ {
			dispute{s.Side(), versionOfTarget(s, level, func(s draft.Save) []byte { return s.Base(n) }), latest, saved, false}.mark(level.Agreed.Links)
		}
		reclaimFirstValues(level)
	}
	return uncarried
}

// reclaimFirstValues keeps a copy of a first value from above, which a stale save has put back, from passing for the user's own.
func reclaimFirstValues(level *draft.Level) {
	pt := level.Dynamic()
	if pt == nil || pt.Origin.Seen == nil {
		return
	}
	firstValuesIn := func(data []byte) (values map[string]*formula.Node) {
		if doc, err := level.Target.Open(pt.Path, data, pt.Scope); err == nil {
			values = draft.FirstValuesIn(backward.Clauses(nil, doc.Component(), backward.Actions))
		}
		return values
	}
	known, saved, seen, latest := level.Inheritances(), level.FirstValues(), firstValuesIn(pt.Origin.Seen), firstValuesIn(pt.Origin.Replaced)
	for name, state := range known {
		if state.IsKept() && state.IsCopy(latest[name]) && saved[name] != nil && formula.Same(saved[name], seen[name]) && !state.IsCopy(saved[name]) {
			known[name] = draft.Kept.WithCopy(saved[name])
		}
	}
	level.Record(draft.InheritedKey, draft.InheritedLink(known))
}

// Models disputes, in the trace of each target, what the saves of the models lack.
func (s Saves) Models(w draft.Workspace) (draft.Workspace, Uncarried) {
	saves, uncarried := map[string]draft.Save{}, Uncarried{}
	for _, level := range w.Models.Levels {
		if save := s.Of(trace.Model, draft.FileOf(level), level.Name); !level.Broken && save.MayLackChanges() {
			saves[level.Name] = save
		}
	}
	if len(saves) == 0 {
		return w, nil
	}
	translate := func(bytesOf func(draft.Save) []byte) draft.Models {
		folder := w.Models.Folder.Copy()
		for name, save := range saves {
			if data := bytesOf(save); data != nil {
				folder.Put(draft.FileOf(w.Models.Level(name)), data)
			}
		}
		return w.Models.Translate(folder, w.Models.Options)
	}
	seen, latest := translate(func(s draft.Save) []byte { return s.Seen }), translate(func(s draft.Save) []byte { return s.Replaced })
	beforeTrace, withTrace := translate(func(s draft.Save) []byte { return s.BeforeTrace }), translate(func(s draft.Save) []byte { return s.WithTrace })
	for name, save := range saves {
		var disputes []dispute
		saved, t := versionOfModel(w.Models.Level(name)), w.Traces.Of(name)
		_, agreed := t.Fullest()
		if save.BeforeTrace != nil && agreed != nil {
			before := versionOfModel(beforeTrace.Level(name))
			disputes = append(disputes, dispute{trace.Model, before, agreedVersion(agreed, trace.Model, before), versionOfModel(withTrace.Level(name)), true})
		}
		if save.Seen != nil {
			replaced := versionOfModel(latest.Level(name))
			uncarried[history.KeyOf(trace.Model, draft.FileOf(w.Models.Level(name)))] = append(uncarriedInModel(latest.Level(name), t), rewritten(replaced, saved)...)
			disputes = append(disputes, dispute{trace.Model, versionOfModel(seen.Level(name)), replaced, saved, false})
		}
		for n := range save.SeenLater {
			later := translate(func(s draft.Save) []byte { return s.Base(n + 1) })
			disputes = append(disputes, dispute{trace.Model, versionOfModel(later.Level(name)), versionOfModel(latest.Level(name)), saved, false})
		}
		w.Traces = w.Traces.WithLinks(name, func(links map[trace.Key]trace.Link) {
			for _, d := range disputes {
				d.mark(links)
			}
		})
	}
	return w, uncarried
}
