package join

import (
	"maps"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/draft"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// rename gives names of the models those that the user says the project has for them.
func (j *joiner) rename(same map[string]string, components []*bsystem.Component) error {
	var declared []string
	for _, c := range components {
		for _, d := range slices.Concat(c.Sets, c.Constants, c.Variables) {
			declared = append(declared, d.Name)
		}
	}
	for _, from := range slices.Sorted(maps.Keys(same)) {
		if !slices.Contains(declared, same[from]) {
			return unknown("the project does not declare", same[from], declared)
		}
		var known []string
		for _, level := range j.Models.Levels {
			for _, e := range level.Entities {
				known = append(known, e.Name)
			}
		}
		count := len(j.Changes)
		for _, level := range j.Models.Levels {
			r := draft.Renaming{Level: level.Name, From: from, To: same[from]}
			if level.Entity(r.FromKey()) == nil {
				continue
			}
			if agreed := j.Traces.Of(level.Name).Targets[trace.Rodin]; agreed != nil && !isDoubted(agreed.Links[draft.LinkKey(r.FromKey())]) {
				return refuse(from+" is synced with the project under that name", "`kaossync rename` renames it on every side")
			}
			renamed, err := apply.RenameInModels(j.Workspace, r)
			if err != nil {
				return refuse(from+" cannot be called "+r.To+": "+err.Error(), "")
			}
			j.Workspace, j.Changes = renamed.Workspace, append(j.Changes, renamed.Changes...)
		}
		if len(j.Changes) == count {
			return unknown("no model declares", from, known)
		}
	}
	return nil
}

func isDoubted(link trace.Link) bool { return draft.DoubtOf(link) != "" }

// reopen forgets the doubts of an earlier join, now that the user has said which names are the same.
// It returns the levels that had any, and those that see them, whose elements may have waited.
func (j *joiner) reopen() (pairings []Pairing) {
	stated := func(component string) (m Match) {
		if component != "" {
			m = Match{component, reasonKey}
		}
		return m
	}
	hadDoubts := map[*forward.Level]bool{}
	for _, level := range j.Models.Levels {
		agreed := j.Traces.Of(level.Name).Targets[trace.Rodin]
		if agreed == nil {
			continue
		}
		if hadDoubts[level] = slices.ContainsFunc(slices.Collect(maps.Values(agreed.Links)), isDoubted); hadDoubts[level] {
			j.Traces = j.Traces.WithLinks(level.Name, func(links map[trace.Key]trace.Link) {
				maps.DeleteFunc(links, func(_ trace.Key, link trace.Link) bool { return isDoubted(link) })
			})
		}
		if hadDoubts[level] || slices.ContainsFunc(level.Visible(), func(seen *forward.Level) bool { return hadDoubts[seen] }) {
			pairings = append(pairings, Pairing{level.Name, stated(level.Context), stated(level.Machine)})
		}
	}
	return pairings
}

// takeTypeConstants gives each relation of the model a type constant if, and only if, it has one in the project.
func (j *joiner) takeTypeConstants() {
	before := j.Models
	for _, level := range j.levels() {
		var differing []*meaning.Entity
		hasAny := false
		for _, link := range level.Reading.Links {
			own := level.Model.Entity(link.Key)
			if hasAny = hasAny || link.TypeConstant != ""; own == nil || own.Relation == nil || link.Entity == nil || level.IsLinked(link.Key) {
				continue
			}
			if own.HasTypeConstant() != link.Entity.HasTypeConstant() {
				differing = append(differing, link.Entity)
			}
		}
		if edited := (edits{}); len(differing) > 0 && !hasAny {
			// The relations that the project is yet to get then look like its own.
			edited.of(j.Models.Level(level.Name())).TypeConstants = new(false)
			_ = j.edit(edited)
		}
		for _, e := range differing {
			if model, edited := j.Models.Level(level.Name()), (edits{}); model.Entity(e.Key()).HasTypeConstant() != e.HasTypeConstant() {
				edited.element(model, e.Key()).TypeConstant = new(e.HasTypeConstant())
				// A model whose formulas mention the constant cannot do without it, and that is a conflict.
				_ = j.edit(edited)
			}
		}
	}
	j.noteEdited(before, RuleTypeConstants)
}

// twins finds, for names that only the model has, those that only the project has and that may be the same thing.
func twins(level *draft.Level) map[string]string {
	ours, theirs := map[string]*meaning.Entity{}, map[string]*meaning.Entity{}
	for _, e := range level.Model.Entities {
		if e.Sort.IsName() && level.Reading.Link(e.Key()) == nil && !level.IsLinked(e.Key()) {
			ours[e.Name] = e
		}
	}
	for _, link := range level.Reading.Links {
		if e := link.Entity; e != nil && e.Sort.IsName() && level.Model.Entity(link.Key) == nil && !level.IsLinked(link.Key) {
			theirs[e.Name] = e
		}
	}
	found := map[string]string{}
	pair := func(own, other *meaning.Entity) {
		if own != nil && other != nil && own.Sort == other.Sort {
			found[own.Name] = other.Name
			delete(ours, own.Name)
			delete(theirs, other.Name)
		}
	}
	for _, e := range level.Model.Entities {
		if other := inProject(level, e.Key()); other != nil && len(ours) > 0 && len(theirs) > 0 {
			for _, s := range substitutions(e.Normal(), other) {
				pair(ours[s.From], theirs[s.To])
			}
		}
	}
	for _, from := range slices.Sorted(maps.Keys(ours)) {
		for _, to := range slices.Sorted(maps.Keys(theirs)) {
			if own := ours[from]; own != nil && areAlike(own, theirs[to]) {
				pair(own, theirs[to])
			}
		}
	}
	return found
}

// substitutions lists the changes of one name that alone make a field of an entity what it is on the other side.
func substitutions(own, other *meaning.Entity) (found []draft.Renaming) {
	ours, theirs := own.Values(), other.Values()
	for f := range meaning.FieldFormerName {
		if ours[f] == theirs[f] {
			continue
		}
		var a, b meaning.Values
		a[f], b[f] = ours[f], theirs[f]
		gone, fresh := without(a.Names(), b.Names()), without(b.Names(), a.Names())
		if len(gone) != 1 || len(fresh) != 1 {
			continue
		}
		a = a.Rename(gone[0], fresh[0])
		if a.Node(f) == nil || (b.Node(f) != nil && senseOf(a.Node(f)).is(senseOf(b.Node(f)))) {
			found = append(found, draft.Renaming{From: gone[0], To: fresh[0]})
		}
	}
	return found
}

func without(names, others []string) []string {
	return slices.DeleteFunc(names, func(name string) bool { return slices.Contains(others, name) })
}

// areAlike reports whether two names are spelt much the same, list the same members, or are both a concept's current members.
func areAlike(own, other *meaning.Entity) bool {
	if len(own.Members) > 0 && meaning.SameField(meaning.FieldMembers, own, other) {
		return true
	}
	if set := own.SubsetOf; set != nil && own.Name == meaning.ConceptVariableName(set.Name) && other.SubsetOf != nil && other.SubsetOf.Name == set.Name {
		return true
	}
	plain := func(name string) string { return strings.ToLower(strings.ReplaceAll(name, "_", "")) }
	a, b := plain(own.Name), plain(other.Name)
	isSlip := len(a) > minSlipLength && numberIn(a) == numberIn(b) && diag.Nearest(a, []string{b}) != "" && max(len(a)-len(b), len(b)-len(a)) == 1
	return a == b || isSlip
}

// minSlipLength keeps short names, most of which are a letter apart, from counting as slips.
const minSlipLength = 4
