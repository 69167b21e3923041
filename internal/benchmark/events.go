package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

const (
	// groupsPerEvent is how many groups of elements a level has for each event that it brings in.
	groupsPerEvent = 10
	// firstThreshold is in the guard of each level's first event.
	firstThreshold = 500000
	eventsEnd      = "</org.eventb.core.machineFile>"
)

func machineFile(root string, level int) string {
	return filepath.Join(root, "rodin", levelName(level)+".bum")
}

// start syncs the models, and then writes events in Rodin: each level has some of its own, and extends all those above.
func (b bench) start(root string, models []*modelText) error {
	if err := writeModels(root, models); err != nil {
		return err
	}
	if _, err := b.run("-C", root, "once"); err != nil {
		return err
	}
	inherited := ""
	for l, m := range models {
		var own, extended strings.Builder
		for n := range 1 + len(m.attributes)/groupsPerEvent {
			fill := strings.NewReplacer("@", "org.eventb.core.", "#", fmt.Sprintf("%d_%d", l, n), "^", fmt.Sprint(l), "MOST", fmt.Sprint(firstThreshold*(n+1))).Replace
			own.WriteString(fill(`<@event name="step#" @convergence="0" @extended="false" @label="step#">
<@parameter name="p" @identifier="amount"/>
<@guard name="g1" @label="grd1" @predicate="amount ∈ 1‥limit^"/>
<@guard name="g2" @label="grd2" @predicate="count^ + amount ≤ MOST"/>
<@action name="a" @assignment="count^ ≔ count^ + amount" @label="act1"/>
</@event>
`))
			extended.WriteString(fill(`<@event name="step#" @convergence="0" @extended="true" @label="step#"><@refinesEvent name="r" @target="step#"/></@event>
`))
		}
		if err := replace(machineFile(root, l), eventsEnd, inherited+own.String()+eventsEnd); err != nil {
			return err
		}
		inherited += extended.String()
	}
	return nil
}

// addGoals gives a workspace a goal model, if it has none, with a goal at the top that is refined at the next level.
func (b bench) addGoals(root string, levels int) error {
	file, tree := filepath.Join(root, "goals.json"), `"levels": ["level00", "level01"], "goals": [{ "name": "serve", "and": [{ "name": "prepare" }, { "name": "deliver" }] }]`
	if _, err := os.Stat(file); err == nil {
		return nil
	}
	if levels == 1 {
		tree = `"levels": ["level00"], "goals": [{ "name": "serve" }]`
	}
	if err := os.WriteFile(file, []byte(`{ "version": 1, `+tree+" }\n"), 0o644); err != nil {
		return err
	}
	_, err := b.run("-C", root, "once")
	return err
}
