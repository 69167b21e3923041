// Package modeltest generates valid domain models for property tests.
package modeltest

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"kaossync/domainjson"
)

// generator holds what the levels so far have declared.
type generator struct {
	*rand.Rand
	model  *domainjson.Model
	serial int

	// sets are static, and have no variable beside them; closed ones are also in closed.
	sets, closed []set
	// varying are the variables that are sets.
	varying   []set
	relations []relation
	integers  []string
	// inherited is a static set of an earlier level, for gluing predicates.
	inherited string
}

// set is a set expression, with the names known to be in it.
type set struct {
	text    string
	members []string
}

type relation struct {
	name, domain, rng string
	variable          bool
}

// Generate returns a chain of models, parents first, that check with no error
// or warning. Each has about elementsPerLevel elements, and over a few seeds
// they use every field. The first of three or more may be used and not refined.
func Generate(r *rand.Rand, levels, elementsPerLevel int) []*domainjson.Model {
	g := &generator{Rand: r}
	models := make([]*domainjson.Model, levels)
	hasLibrary := levels >= 3 && g.oneIn(3)
	for i := range models {
		g.model = &domainjson.Model{Name: fmt.Sprintf("level%d", i), Comment: g.comment()}
		models[i] = g.model
		switch {
		case hasLibrary && i == 0:
			g.model.Machine = new("")
		case hasLibrary && i == 1:
			g.model.Uses = []string{models[0].Name}
		case i > 0:
			g.model.Parent = models[i-1].Name
		}
		g.fill(elementsPerLevel)
	}
	return models
}

// Documents writes each model as a file in model/ and reads it back.
func Documents(models []*domainjson.Model) ([]*domainjson.Document, error) {
	docs := make([]*domainjson.Document, len(models))
	for i, m := range models {
		file := "model/" + m.Name + ".json"
		data, err := domainjson.New(file).Update(m)
		if err != nil {
			return nil, err
		}
		doc, diagnostics := domainjson.Parse(file, data)
		if len(diagnostics) > 0 {
			return nil, &diagnostics[0]
		}
		docs[i] = doc
	}
	return docs, nil
}

func (g *generator) fill(size int) {
	m := g.model
	if g.oneIn(4) {
		m.Context = new(m.Name + " données")
	}
	if m.Machine == nil && g.oneIn(4) {
		m.Machine = new(m.Name + ".m")
	}
	if g.oneIn(4) {
		m.TypeConstants = new(g.oneIn(2))
	}
	if len(g.sets) > 0 {
		g.inherited = pick(g, g.sets).text
	}
	if len(g.varying) > 0 && g.oneIn(3) {
		g.drop()
	}
	g.closedConcept()
	makers := staticMakers
	if m.Machine == nil || *m.Machine != "" {
		makers = slices.Concat(staticMakers, dynamicMakers)
	}
	for len(m.Elements) < size {
		makers[g.IntN(len(makers))](g)
	}
	g.arrange()
}

// arrange groups the elements as a file does, and takes all but the predicates out of dependency order.
func (g *generator) arrange() {
	elements := g.model.Elements
	slices.SortStableFunc(elements, func(a, b domainjson.Element) int { return cmp.Compare(a.Kind, b.Kind) })
	for range len(elements) / 2 {
		i := g.IntN(len(elements))
		if j := min(i+g.IntN(4), len(elements)-1); elements[i].Kind == elements[j].Kind && elements[i].Kind != domainjson.Predicate {
			elements[i], elements[j] = elements[j], elements[i]
		}
	}
}

// drop ends an inherited set variable, and glues a new one to it.
func (g *generator) drop() {
	old := pick(g, g.varying).text
	g.model.Drops = []string{old}
	g.varying = slices.DeleteFunc(g.varying, func(s set) bool { return s.text == old })
	g.relations = slices.DeleteFunc(g.relations, func(r relation) bool { return r.domain == old || r.rng == old })
	name := g.name("Part")
	g.add(domainjson.Element{Kind: domainjson.Concept, Name: name, Parent: old, IsVariable: true, VariableOnly: true, Initial: g.defaultOrAny()})
	g.predicate(domainjson.Element{Gluing: true, Formula: fmt.Sprintf("%s /\\ %s = %[1]s", name, old)})
	g.varying = append(g.varying, set{text: name})
}

func (g *generator) add(e domainjson.Element) {
	e.Comment = g.comment()
	g.model.Elements = append(g.model.Elements, e)
}

func (g *generator) name(stem string) string {
	g.serial++
	return fmt.Sprintf("%s%d", stem, g.serial)
}

func (g *generator) names(stem string, most int) []string {
	names := make([]string, 1+g.IntN(most))
	for i := range names {
		names[i] = g.name(stem)
	}
	return names
}

func (g *generator) comment() string {
	if !g.oneIn(6) {
		return ""
	}
	return pick(g, []string{"A note.", `Says "a < b" & more.`, "Première ligne\nsecond line"})
}

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

// pick favours the latest entries, as a model mostly builds on its neighbourhood.
func pick[T any](g *generator, list []T) T {
	const recent = 8
	if len(list) > recent && !g.oneIn(4) {
		list = list[len(list)-recent:]
	}
	return list[g.IntN(len(list))]
}
