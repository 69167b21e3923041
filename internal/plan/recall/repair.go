package recall

import (
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/history"
	"kaossync/internal/plan/read"
	"kaossync/internal/plan/rebase"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// IsStale reports whether one of a level's files may be a stale save that has yet to be dealt with.
func IsStale(level *draft.Level) bool {
	return level.Status == draft.Open && slices.ContainsFunc(level.Parts, func(pt draft.Part) bool { return pt.Origin.MayLackChanges() })
}

// Side repairs each stale save whose base is certain, and disputes what any other undoes.
// The levels that one sees must be open, since it may have missed their renames.
func Side(s draft.Side, carriesEvents bool) (_ draft.Side, changes []finding.Change, uncarried Uncarried) {
	uncarried = Uncarried{}
	for n := range s.Levels {
		if !IsStale(s.Levels[n]) {
			continue
		}
		if s = read.First(s, n); s.Levels[n].Status == draft.Open {
			r := repairer{side: s, level: s.Levels[n].Copy(), uncarried: uncarried, carriesEvents: carriesEvents}
			s, changes = s.With(r.run()), append(changes, r.changes...)
		}
	}
	return s, changes, uncarried
}

// A repairer works on its own copy of one level.
type repairer struct {
	side      draft.Side
	level     *draft.Level
	repairs   []repair
	changes   []finding.Change
	uncarried Uncarried

	carriesEvents bool
}

// A repair is a stale save, with the items that both sides had changed.
type repair struct {
	part trace.Part
	file string
	// seen is what the editor started from, and latest what it saved over.
	seen, latest *bsystem.Component
	contested    map[rebase.Item]bool
}

func (r *repairer) run() *draft.Level {
	scope := read.Scope(r.side, r.level)
	for i := range r.level.Parts {
		pt := &r.level.Parts[i]
		if !pt.Origin.IsCertain {
			continue
		}
		agreedLabels := r.level.Agreed.Unlabelled
		err := read.Parse(r.level, pt, scope)
		if err == nil {
			err = r.repair(pt, agreedLabels)
		}
		if err != nil {
			r.level.Found.Fail("unreadable", pt.Path, err)
			return read.Paused(r.level)
		}
	}
	if r.level = read.Level(r.side, r.level); r.level.Status != draft.Open {
		return r.level
	}
	if len(r.repairs) > 0 {
		r.rewindContested()
	}
	if IsStale(r.level) {
		elements := disputeInTarget(r.side, r.level, r.carriesEvents)
		for _, pt := range r.level.Parts {
			// A file that is repaired, or is no stale save, was read as it is now.
			if pt.Origin.Seen != nil {
				r.noteUncarried(pt.Name, elements)
			}
		}
	}
	for i := range r.level.Parts {
		r.level.Parts[i].Origin.Save = draft.Save{Doubt: r.level.Parts[i].Origin.Doubt}
	}
	return r.level
}

func (r *repairer) noteUncarried(file string, elements []string) {
	key := history.KeyOf(r.side.Side(), file)
	r.uncarried[key] = append(r.uncarried[key], elements...)
}

// repair applies again, to a stale save, the writes that its editor had not seen.
func (r *repairer) repair(pt *draft.Part, agreedLabels []trace.Unlabelled) error {
	level, unrepaired := r.level, pt.Origin.Unrepaired
	seen, seenErr := level.Target.Open(pt.Path, pt.Origin.Seen, pt.Scope)
	latest, latestErr := level.Target.Open(pt.Path, pt.Origin.Replaced, pt.Scope)
	seenData, latestData := pt.Origin.Seen, pt.Origin.Replaced
	if pt.Origin.Save = pt.Origin.Repaired(); seenErr != nil || latestErr != nil {
		pt.Origin.Doubt = draft.Foreign
		return nil
	}
	seen, renamedAway, err := renameAgain(r.side, level, pt, seen)
	if err != nil {
		return err
	}
	seenContent, latestContent, savedContent := seen.Component(), latest.Component(), pt.Content
	if pt.Part == trace.System {
		latestContent, seenContent = read.Labelled(level, latestContent, agreedLabels), read.Labelled(level, seenContent, agreedLabels)
		savedContent = read.Labelled(level, pt.Doc.Component(), draft.UnlabelledIn(seen.Component(), seenContent))
	}
	seenContent, savedContent = seenContent.Clone(), savedContent.Clone()
	renamedAway = append(renamedAway, relabelAgain(level, seenContent, savedContent)...)
	followGeneratedLabels(level.Renamings(), seenContent, latestContent, savedContent)
	result := rebase.Merge(seenContent, latestContent, savedContent, slices.Concat(r.lostByContext(pt), unrepaired)...)
	if err := level.Write(pt, result.Merged, latest.Types()); err != nil {
		return err
	}
	if pt.Data, err = withPluginData(pt.Name, seenData, latestData, pt.Data); err != nil {
		return err
	}
	if !draft.SameContent(pt.Data, pt.Origin.Data) {
		r.changes = append(r.changes, finding.Change{To: level.Side(), Action: finding.Restored, Rule: finding.RuleStaleSave, Model: level.Name(), Element: pt.Component, File: pt.Path, Edit: finding.HeaderID(level.Name(), pt.Name)})
	}
	const saved, reload = "an editor saved this file over newer changes; ", "reload the file in the editor; in Rodin, refresh the project (F5) and reopen it"
	if names := slices.Compact(slices.Sorted(slices.Values(unrepaired))); len(names) > 0 {
		level.Found.Report(diag.Warning, finding.CodeStaleSave, pt.Path, saved+"those to "+strings.Join(names, ", ")+" are not made again, since that would add an error", reload)
	} else if !draft.SameContent(pt.Data, pt.Origin.Data) {
		level.Found.Report(diag.Info, finding.CodeStaleSave, pt.Path, saved+"both its edits and those changes are kept", reload)
	}
	for _, key := range renamedAway {
		level.SetLink(key, trace.Link{Origin: trace.Model, Disputed: true})
	}
	r.repairs = append(r.repairs, repair{pt.Part, pt.Name, seenContent, latestContent, result.Contested})
	return nil
}

// lostByContext returns, for a machine, the agreed constants and sets that its context no longer declares.
func (r *repairer) lostByContext(machine *draft.Part) (names []string) {
	context := r.level.Static()
	if machine.Part != trace.Machine || context == nil {
		return nil
	}
	doc, err := r.level.Target.Open(context.Path, context.Data, context.Scope)
	if err != nil {
		return nil
	}
	declared := map[string]bool{}
	for _, d := range slices.Concat(doc.Component().Sets, doc.Component().Constants) {
		declared[d.Name] = true
	}
	for _, e := range r.level.Model.Entities {
		if e.Sort.IsName() && e.Sort != meaning.Variable && !declared[e.Name] && r.level.IsLinked(e.Key()) {
			names = append(names, e.Name)
		}
	}
	return names
}
