package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

const (
	chainLevels = 20
	// groupSize is the number of elements that one call of addGroup gives.
	groupSize = 10
)

// A modelText is a model file in the making: the entries of each list.
type modelText struct {
	name, parent                                                    string
	concepts, dataSets, dataValues, relations, attributes, formulas []string
}

// chain returns 20 levels that share the elements equally.
func chain(elements int) []*modelText {
	levels := make([]*modelText, chainLevels)
	for l := range levels {
		levels[l] = newLevel(l)
		for g := range elements / chainLevels / groupSize {
			levels[l].addGroup(l, g)
		}
	}
	return levels
}

// newLevel starts a level with the value that the benchmark edits, and the variable of its events.
func newLevel(l int) *modelText {
	m := &modelText{name: levelName(l), dataValues: []string{fmt.Sprintf(`{ "name": "limit%d", "type": "0..%d" }`, l, firstBound)}}
	m.dataValues = append(m.dataValues, fmt.Sprintf(`{ "name": "count%d", "type": "NATURAL", "isVariable": true, "initial": "0" }`, l))
	if l > 0 {
		m.parent = levelName(l - 1)
	}
	return m
}

func levelName(l int) string { return fmt.Sprintf("level%02d", l) }

// addGroup adds a concept with two individuals, a sub-concept, an enumeration,
// two relations, a variable attribute and two predicates, which build on the level above.
func (m *modelText) addGroup(l, g int) {
	fill := strings.NewReplacer("#", fmt.Sprintf("%d_%d", l, g), "^", fmt.Sprintf("%d_%d", max(l-1, 0), g)).Replace
	m.concepts = append(m.concepts,
		fill(`{ "name": "Device#", "individuals": ["left#", "right#"] }`),
		fill(`{ "name": "Spare#", "parent": "Device^" }`))
	m.dataSets = append(m.dataSets, fill(`{ "name": "Mode#", "elements": ["idle#", "busy#"] }`))
	m.relations = append(m.relations,
		fill(`{ "name": "partOf#", "domain": "Device#", "range": "Device^", "rangeCardinality": "1" }`),
		fill(`{ "name": "feeds#", "domain": "Device#", "range": "Device#", "maplets": [["left#", "right#"]] }`))
	m.attributes = append(m.attributes,
		fill(`{ "name": "mode#", "domain": "Device#", "range": "Mode#", "isVariable": true, "isFunctional": true }`))
	m.formulas = append(m.formulas,
		fill(`{ "name": "fed#", "formula": "!d . d : dom(feeds#) => partOf#(d) /: Spare#" }`),
		fill(`{ "name": "calm#", "formula": "!d . d : dom(mode#) & mode#(d) = busy# => partOf#(d) : dom(mode^)" }`))
}

// crowd returns one level with a concept of n individuals, and a relation of n maplets.
func crowd(n int) []*modelText {
	individuals, maplets := make([]string, n), make([]string, n)
	for i := range n {
		individuals[i], maplets[i] = fmt.Sprintf(`"block%d"`, i), fmt.Sprintf(`["block%d", "block%d"]`, i, (i+1)%n)
	}
	m := newLevel(0)
	m.concepts = []string{`{ "name": "Block", "individuals": [` + strings.Join(individuals, ", ") + `] }`}
	m.relations = []string{`{ "name": "next", "domain": "Block", "range": "Block", "rangeCardinality": "1", "maplets": [` + strings.Join(maplets, ", ") + `] }`}
	return []*modelText{m}
}

func (m *modelText) String() string {
	text := fmt.Sprintf("{\n  \"version\": 1,\n  \"name\": %q", m.name)
	if m.parent != "" {
		text += fmt.Sprintf(",\n  \"parent\": %q", m.parent)
	}
	keys := []string{"concepts", "dataSets", "dataValues", "relations", "attributes", "predicates"}
	for i, entries := range [][]string{m.concepts, m.dataSets, m.dataValues, m.relations, m.attributes, m.formulas} {
		if len(entries) > 0 {
			text += fmt.Sprintf(",\n  %q: [\n    %s\n  ]", keys[i], strings.Join(entries, ",\n    "))
		}
	}
	return text + "\n}\n"
}

// writeModels makes root a workspace that has never been synced.
func writeModels(root string, models []*modelText) error {
	if err := os.RemoveAll(root); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Join(root, "model"), 0o755); err != nil {
		return err
	}
	for _, m := range models {
		if err := os.WriteFile(filepath.Join(root, "model", m.name+".json"), []byte(m.String()), 0o644); err != nil {
			return err
		}
	}
	return nil
}
