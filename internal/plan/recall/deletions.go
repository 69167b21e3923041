package recall

import (
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/history"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

func (r Record) keep(data []byte) (digest string) {
	digest = draft.ContentDigest(data)
	r.Contents[digest] = data
	return digest
}

// deletion notes the versions around a plan's writes, if it has deleted any entity, event or formula.
func (r Record) deletion(s Saves, folders map[trace.Side]draft.Folder, changes []finding.Change) []history.Deletion {
	d := history.Deletion{Files: map[history.Key]history.Rewrite{}}
	for _, c := range changes {
		if isElement := c.Edit.Name != "" && c.Edit.Kind != trace.Header; isElement && (c.Action == finding.Removed || c.DeletesFormula) {
			d.Elements = append(d.Elements, history.Element{Side: c.To, Level: c.Edit.Model, Kind: c.Edit.Kind, Name: c.Edit.Name})
		}
	}
	if len(d.Elements) == 0 {
		return nil
	}
	for side, folder := range folders {
		found := s.Folders[side]
		if side == "" {
			found = s.Traces
		}
		for _, name := range folder.ChangedSince(found) {
			switch before, after := found.Files[name].Data, folder.Files[name].Data; {
			case before == nil || after == nil:
			case side == "":
				d.Files[history.KeyOf(side, name)] = history.Rewrite{Before: r.keep(before)}
			default:
				d.Files[history.KeyOf(side, name)] = history.Rewrite{Before: r.keep(before), After: r.keep(after)}
			}
		}
	}
	return []history.Deletion{d}
}

// deletionBySaves notes the versions around the saves that took some of the missing entities away. A choice of another side may take that back.
func (r Record) deletionBySaves(s Saves, w draft.Workspace, missing []history.Element, waiting map[history.Key]bool) []history.Deletion {
	d := history.Deletion{Files: map[history.Key]history.Rewrite{}}
	before, lost := map[history.Key][]byte{}, map[history.Key]func(element string) bool{}
	isListed := map[history.Element]bool{}
	for _, e := range missing {
		for _, name := range filesOf(w, e.Side, e.Level) {
			key, found := history.KeyOf(e.Side, name), s.Folders[e.Side].Files[name].Data
			versions := s.Past(e.Side, name).Versions
			if s.Files[key].Contents == nil || len(versions) < 2 || waiting[key] {
				continue
			}
			if lost[key] == nil {
				before[key] = s.Content(e.Side, name, versions[len(versions)-2].Digest)
				had, has := itemsOf(e.Side, name, before[key]).elements(), itemsOf(e.Side, name, found).elements()
				lost[key] = func(element string) bool { return had[element] && !has[element] }
			}
			// A relation's type constant may go in a save of its own.
			if lost[key](e.Name) || lost[key](meaning.TypeConstantName(e.Name)) {
				if _, isKept := d.Files[key]; !isKept {
					d.Files[key] = history.Rewrite{Before: r.keep(before[key]), After: r.keep(found)}
				}
				if !isListed[e] {
					d.Elements, isListed[e] = append(d.Elements, e), true
				}
			}
		}
	}
	for _, e := range d.Elements {
		name := e.Level + draft.TraceExtension
		if _, isKept := d.Files[history.KeyOf("", name)]; !isKept && s.Traces.Files[name].Data != nil {
			d.Files[history.KeyOf("", name)] = history.Rewrite{Before: r.keep(s.Traces.Files[name].Data)}
		}
	}
	if len(d.Elements) == 0 {
		return nil
	}
	return []history.Deletion{d}
}

func filesOf(w draft.Workspace, side trace.Side, level string) (names []string) {
	if w.Models.Level(level) == nil {
		return nil
	}
	s, isTarget := w.Side(side)
	if !isTarget {
		return []string{draft.FileOf(w.Models.Level(level))}
	}
	for _, pt := range s.Level(level).Parts {
		names = append(names, pt.Name)
	}
	return names
}
