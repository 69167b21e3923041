package main

import (
	"fmt"
	"slices"
	"strings"

	"kaossync/domainjson"
	"kaossync/internal/testkit/gittest"
	"kaossync/sync"
)

// teamFiles is the workspace that a team starts from. Deletions propagate, so that they can be made on any side.
var teamFiles = map[string]string{
	"kaossync.yaml": "sync:\n  deletions: propagate\n",
	"model/high.json": `{
  "version": 1,
  "name": "high",
  "concepts": [{ "name": "Crate", "individuals": ["first"] }],
  "attributes": [{ "name": "weight", "domain": "Crate", "range": "NATURAL", "isVariable": true }]
}
`,
	"model/low.json": `{
  "version": 1,
  "name": "low",
  "parent": "high",
  "concepts": [{ "name": "Shelf", "individuals": ["lowest"] }],
  "attributes": [{ "name": "height", "domain": "Shelf", "range": "NATURAL", "isVariable": true }]
}
`,
}

var allSides = []sync.Side{sync.Model, sync.Rodin, sync.BSystem}

// A level has the names and files of one model.
type level struct{ concept, model, context, machine, text string }

var teamLevels = []level{
	{"Crate", "model/high.json", "rodin/high_ctx.buc", "rodin/high.bum", "bsystem/high.sys"},
	{"Shelf", "model/low.json", "rodin/low_ctx.buc", "rodin/low.bum", "bsystem/low.ref"},
}

type itemKind string

const (
	setItem        itemKind = "set"
	axiomItem      itemKind = "axiom"
	individualItem itemKind = "individual"
	variableItem   itemKind = "variable"
	rodinEventItem itemKind = "event"
	textEventItem  itemKind = "operation"
)

// itemKinds gives the sides on which each kind is edited, and those that must then have it.
var itemKinds = map[itemKind]struct{ editedOn, shownOn []sync.Side }{
	setItem: {allSides, allSides}, axiomItem: {allSides, allSides},
	individualItem: {[]sync.Side{sync.Model}, allSides}, variableItem: {[]sync.Side{sync.Model}, allSides},
	rodinEventItem: {[]sync.Side{sync.Rodin}, []sync.Side{sync.Rodin, sync.BSystem}}, textEventItem: {[]sync.Side{sync.BSystem}, []sync.Side{sync.Rodin, sync.BSystem}},
}

// An item is an element that somebody adds. Its name, and each number that it is given, occur nowhere else.
type item struct {
	kind  itemKind
	name  string
	level level
}

// hasNumber reports whether the item has a formula to change.
func (i item) hasNumber() bool {
	return i.kind == axiomItem || i.kind == rodinEventItem || i.kind == textEventItem
}

// An edit takes an item from one number to another. Zero is its absence.
type edit struct {
	item
	side     sync.Side
	from, to int
}

func (e edit) String() string { return fmt.Sprintf("%s in %s: %d to %d", e.name, e.side, e.from, e.to) }

// isDoubtfulUnsynced reports whether the other clone would rightly ask about the edit, if it came without its sync. A deletion could be
// a stale save that was committed. Individuals share their concept's link, which has no agreed state once both sides have changed it.
func (e edit) isDoubtfulUnsynced() bool { return e.to == 0 || e.kind == individualItem }

func (e edit) formula() string { return fmt.Sprintf("card(%s) < %d", e.level.concept, e.to) }

func (e edit) file() string {
	if e.kind == rodinEventItem {
		return e.level.machine
	}
	return map[sync.Side]string{sync.Model: e.level.model, sync.Rodin: e.level.context, sync.BSystem: e.level.text}[e.side]
}

func (e edit) apply(w gittest.Tree) error {
	file := e.file()
	switch {
	case e.from != 0 && e.to != 0:
		return replaceIn(w.Path(file), fmt.Sprint(" ", e.from), fmt.Sprint(" ", e.to))
	case e.side == sync.Model:
		return e.inModel(w)
	case e.side == sync.Rodin:
		return editComponent(w.Path(file), e.inRodin()...)
	}
	w.Write(file, e.inText(w.Read(file)))
	return nil
}

func (e edit) inModel(w gittest.Tree) error {
	doc, faults := domainjson.Parse(e.level.model, []byte(w.Read(e.level.model)))
	if doc == nil {
		return fmt.Errorf("%v", faults)
	}
	model := doc.Model().Clone()
	concept := &model.Elements[slices.IndexFunc(model.Elements, func(element domainjson.Element) bool { return element.Name == e.level.concept })]
	switch {
	case e.to == 0:
		concept.Individuals = slices.DeleteFunc(concept.Individuals, func(name string) bool { return name == e.name })
		model.Elements = slices.DeleteFunc(model.Elements, func(element domainjson.Element) bool { return element.Name == e.name })
	case e.kind == individualItem:
		concept.Individuals = append(concept.Individuals, e.name)
	default:
		model.Elements = append(model.Elements, map[itemKind]domainjson.Element{
			setItem:      {Kind: domainjson.Concept, Name: e.name},
			axiomItem:    {Kind: domainjson.Predicate, Name: e.name, Formula: e.formula()},
			variableItem: {Kind: domainjson.Attribute, Name: e.name, Domain: e.level.concept, Range: "BOOL", IsVariable: true, Comment: "Of " + e.name},
		}[e.kind])
	}
	data, err := doc.Update(model)
	w.Write(e.level.model, string(data))
	return err
}

func (e edit) inRodin() []string {
	tag := map[itemKind]string{setItem: "carrierSet", axiomItem: "axiom", rodinEventItem: "event"}[e.kind]
	switch {
	case e.to == 0:
		return []string{"delete", tag, e.name}
	case e.kind == axiomItem:
		return []string{"add", tag, e.name, e.formula()}
	case e.kind == rodinEventItem:
		return []string{"add", tag, e.name, "+", "add", "guard", e.name + "/grd1", e.formula()}
	}
	return []string{"add", tag, e.name}
}

// inText works on lines, as generated text has a clause's keyword on one, and each item on another.
func (e edit) inText(text string) string {
	lines := strings.Split(strings.TrimSuffix(text, "\n"), "\n")
	keyword, separator, added := "SETS", ";", e.name
	switch e.kind {
	case axiomItem:
		keyword, separator, added = "PROPERTIES", " &", "/* "+e.name+" */ "+e.formula()
	case textEventItem:
		keyword, added = "EVENTS", e.name+" = SELECT "+e.formula()+" THEN skip END"
	}
	if !slices.Contains(lines, keyword) {
		lines = slices.Insert(lines, len(lines)-1, keyword)
	}
	start := slices.Index(lines, keyword)
	end := start + 1 + slices.IndexFunc(lines[start+1:], func(line string) bool { return !strings.HasPrefix(line, " ") })
	var items []string
	// An event that came from Rodin takes several lines.
	for written := range strings.SplitSeq(strings.Join(lines[start+1:end], "\n"), separator+"\n") {
		if written != "" && !strings.Contains(written, e.name) {
			items = append(items, written)
		}
	}
	if e.to != 0 {
		items = append(items, "  "+added)
	}
	var clause []string
	if len(items) > 0 {
		clause = []string{keyword, strings.Join(items, separator+"\n")}
	}
	return strings.Join(slices.Replace(lines, start, end, clause...), "\n") + "\n"
}
