package mend

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/plan/patch"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
)

// A reading is what a faulty model may have meant.
type reading struct {
	model *domainjson.Model
	says  string
}

// mends is every kind of fault that may have only one reading. Missing has the names that were set aside.
var mends = [...]func(f fault, missing map[string]bool) []reading{misspeltNames, missingParent, repeatedElement, repeatedIndividuals}

const (
	// minSlipLength keeps short names, most of which are a letter apart, from counting as slips.
	minSlipLength = 4
	// maxReadings is more than one anyway.
	maxReadings = 16
)

var word = regexp.MustCompile(`[\pL\pN_]+`)

// misspeltNames reads each unknown name of a formula as a known one that differs in case, or else by one letter.
func misspeltNames(f fault, missing map[string]bool) []reading {
	parsed, err := f.level.Parse(f.element.Formula, formula.Predicate)
	if err != nil {
		return nil
	}
	free, known := formula.FreeNames(parsed), maps.Clone(missing)
	for _, level := range append(slices.Clone(f.level.Visible()), f.level) {
		for _, e := range level.Entities {
			known[e.Name] = known[e.Name] || e.Sort.IsName()
		}
	}
	for _, name := range word.FindAllString(f.element.Formula, -1) {
		known[name] = known[name] || !slices.Contains(free, name)
	}
	choices := []map[string]string{{}}
	for _, name := range slices.DeleteFunc(free, func(name string) bool { return known[name] }) {
		var longer []map[string]string
		for _, meant := range spellingsOf(name, known) {
			if missing[meant] {
				return nil
			}
			for _, choice := range choices {
				longer = append(longer, maps.Clone(choice))
				longer[len(longer)-1][name] = meant
			}
		}
		if choices = longer; len(choices) > maxReadings {
			return nil
		}
	}
	var readings []reading
	for _, choice := range slices.DeleteFunc(choices, func(choice map[string]string) bool { return len(choice) == 0 }) {
		readings = append(readings, respelt(f, choice))
	}
	return readings
}

func respelt(f fault, meant map[string]string) reading {
	var changes []string
	for _, name := range slices.Sorted(maps.Keys(meant)) {
		changes = append(changes, name+" is read as "+meant[name])
	}
	return reading{f.edited(func(el *domainjson.Element) {
		el.Formula = word.ReplaceAllStringFunc(el.Formula, func(name string) string {
			if other, ok := meant[name]; ok {
				return other
			}
			return name
		})
	}), "in " + f.element.Name + ", " + strings.Join(changes, " and ")}
}

func spellingsOf(name string, known map[string]bool) (inCase []string) {
	digits := func(name string) string {
		return strings.Join(strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsDigit(r) }), "")
	}
	var near []string
	for _, other := range slices.Sorted(maps.Keys(known)) {
		switch {
		case !known[other]:
		case strings.EqualFold(name, other):
			inCase = append(inCase, other)
		case min(len(name), len(other)) >= minSlipLength && digits(name) == digits(other) && levenshtein.ComputeDistance(name, other) == 1:
			near = append(near, other)
		}
	}
	for _, keyword := range []string{strings.ToLower(name), strings.ToUpper(name)} {
		if !slices.Contains(inCase, keyword) && (formula.IsASCIIKeyword(keyword) || formula.CheckName(keyword) != nil) {
			inCase = append(inCase, keyword)
		}
	}
	if len(inCase) == 0 {
		return near
	}
	return inCase
}

// missingParent reads C ⊆ S or C = S, of a concept with no parent, as its definition. Such a concept is a type of its own, so neither could hold.
func missingParent(f fault, _ map[string]bool) []reading {
	parsed, err := f.level.Parse(f.element.Formula, formula.Predicate)
	if err != nil || (parsed.Op != formula.SubsetEq && parsed.Op != formula.Equal) || parsed.Args[0].Op != formula.Ident {
		return nil
	}
	source, set := f.level.Source(meaning.Key{Name: parsed.Args[0].Name}), forward.PrintSet(parsed.Args[1], formula.ASCII)
	if source == nil || source.Name != parsed.Args[0].Name || source.Kind != domainjson.Concept || source.Parent != "" {
		return nil
	}
	model := f.level.Doc.Model().Clone()
	concept := &model.Elements[source.ID-1]
	says := fmt.Sprintf("%s had no parent, so %s could not hold; ", concept.Name, f.element.Name)
	if parsed.Op == formula.Equal && !concept.IsVariable && len(concept.Individuals) == 0 {
		concept.Kind, concept.DefinedBy = domainjson.DataSet, f.element.Name
		return []reading{{model, says + "it is now the set that this predicate defines"}}
	}
	if concept.Parent, says = set, says+"its parent is now "+set; parsed.Op == formula.SubsetEq {
		model.Elements, says = slices.Delete(model.Elements, f.element.ID-1, f.element.ID), says+", which says all that the predicate did"
	}
	return []reading{{model, says}}
}

// repeatedElement reads two equal elements as one, and gives the second of two different predicates with one label another.
func repeatedElement(f fault, _ map[string]bool) []reading {
	model, at := f.level.Doc.Model().Clone(), f.element.ID-1
	isLabel := func(label string) bool {
		return slices.ContainsFunc(model.Elements, func(el domainjson.Element) bool { return el.Name == label })
	}
	for _, earlier := range model.Elements[:at] {
		switch {
		case isSameElement(earlier, *f.element):
			model.Elements = slices.Delete(model.Elements, at, at+1)
			return []reading{{model, earlier.Name + " stood twice in the same words, and is imported once"}}
		case earlier.Kind == domainjson.Predicate && earlier.Name == f.element.Name:
			model.Elements[at].Name = patch.FreeLabel(earlier.Name, isLabel)
			return []reading{{model, fmt.Sprintf("two predicates were called %s; the second is now %s", earlier.Name, model.Elements[at].Name)}}
		}
	}
	return nil
}

// repeatedIndividuals reads an individual that a sub-concept lists again as the one of the concept above.
func repeatedIndividuals(f fault, _ map[string]bool) []reading {
	concept := f.element
	inherited := map[string]bool{}
	for seen, name := map[string]bool{}, concept.Parent; !seen[name]; {
		seen[name] = true
		if _, owner := f.level.Lookup(name); owner != nil && owner.Source(meaning.Key{Name: name}) != nil {
			above := owner.Source(meaning.Key{Name: name})
			for _, individual := range above.Individuals {
				inherited[individual] = true
			}
			name = above.Parent
		}
	}
	repeated := slices.DeleteFunc(slices.Clone(concept.Individuals), func(name string) bool { return !inherited[name] })
	if len(repeated) == 0 || concept.IsVariable {
		return nil
	}
	members := "{" + strings.Join(repeated, ", ") + "} <: " + concept.Name
	if concept.Closed == nil || *concept.Closed {
		members = concept.Name + " = {" + strings.Join(concept.Individuals, ", ") + "}"
	}
	model := f.edited(func(el *domainjson.Element) {
		if el.Individuals, el.Closed = slices.DeleteFunc(el.Individuals, func(name string) bool { return inherited[name] }), nil; len(el.Individuals) > 0 {
			el.Closed = new(false)
		}
	})
	label := concept.Name + ".individuals"
	model.Elements = append(model.Elements, domainjson.Element{Kind: domainjson.Predicate, Name: label, Formula: members})
	return []reading{{model, fmt.Sprintf("%s declared %s again, which %s has already; the predicate %s now says %s",
		concept.Name, strings.Join(repeated, " and "), concept.Parent, label, members)}}
}
