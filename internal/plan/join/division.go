package join

import (
	"slices"

	"kaossync/domainjson"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/statement"
)

// divided finds the claims of which the project says all, in formulas that it cuts up or joins otherwise.
func divided(level *draft.Level) map[meaning.Key]bool {
	ours, ourParts := map[meaning.Key][]sense{}, []sense{}
	for _, own := range claimsOfModel(level) {
		ours[own.key] = partsOf(own.formula)
		ourParts = append(ourParts, ours[own.key]...)
	}
	// Theirs has the conjuncts that the model is about to get, by the kind of formula that they stand in.
	type kind struct {
		sort      meaning.Sort
		isTheorem bool
	}
	theirs, isComing := map[kind][]sense{}, map[meaning.Key]bool{}
	for _, link := range level.Reading.Links {
		e := link.Entity
		if e == nil || e.Sort.IsName() || level.IsLinked(link.Key) {
			continue
		}
		// A namesake in the model gives way only if it is a part, and the model has the other parts too.
		parts, namesake := partsOf(e.Formula), ours[link.Key]
		if namesake == nil || (hasAll(parts, namesake) && !hasAll(namesake, parts) && hasAll(ourParts, parts) && mayGiveWay(level, link.Key)) {
			theirs[kind{e.Sort, e.Theorem}], isComing[link.Key] = append(theirs[kind{e.Sort, e.Theorem}], parts...), true
		}
	}
	found := map[meaning.Key]bool{}
	for key, parts := range ours {
		e := level.Model.Entity(key)
		found[key] = (inProject(level, key) == nil || isComing[key]) && hasAll(theirs[kind{e.Sort, e.Theorem}], parts)
	}
	return found
}

// mayGiveWay reports whether a claim can leave the model with no loss: it has no comment or keys of the user's, and defines no set.
func mayGiveWay(level *draft.Level, key meaning.Key) bool {
	e, doc := level.Model.Entity(key), level.Model.Doc
	isDefinition := slices.ContainsFunc(doc.Model().Elements, func(el domainjson.Element) bool { return statement.Definition(&el) == key.Name })
	return e.Comment == "" && !isDefinition && (e.IsKey || !doc.HasExtensions(level.Model.Source(key).ID))
}

// takeDivisions lets the project's formulas take the place of claims that they only divide otherwise.
// One that cannot give way goes to the project too.
func (j *joiner) takeDivisions() {
	for _, level := range j.levels() {
		model, edited, leaving := j.Models.Level(level.Name()), edits{}, divided(level)
		var changes []finding.Change
		var parts []sense
		for _, own := range claimsOfModel(level) {
			if leaving[own.key] = leaving[own.key] && mayGiveWay(level, own.key); !leaving[own.key] {
				continue
			}
			if !own.isOfKey {
				edited.of(model).Elements = slices.DeleteFunc(edited.of(model).Elements, func(el domainjson.Element) bool { return el.ID == model.Source(own.key).ID })
			}
			parts = append(parts, partsOf(own.formula)...)
			changes = append(changes, finding.Change{Action: finding.Removed, Rule: RuleDivision, Element: own.key.Name})
		}
		edited.takeStatements(model, func(key meaning.Key) bool { return leaving[key] })
		if !j.editAndNote(edited, level.Name(), changes) {
			continue
		}
		for _, link := range level.Reading.Links {
			if e := link.Entity; e != nil && !e.Sort.IsName() && hasAll(parts, partsOf(e.Formula)) {
				j.redivided = append(j.redivided, draft.ID{Level: level.Name(), Key: link.Key}.ConflictID())
			}
		}
	}
}
