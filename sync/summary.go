package sync

import (
	"fmt"
	"slices"
	"strings"
)

const (
	// ruleComponent is the rule of a change that is about a whole file.
	ruleComponent = "component"
	// Beyond burstChanges in one sync, each file with more than a few gets one line.
	burstChanges = 100
	fewChanges   = 5
)

// Summary returns a line for each change, but only one for a new file, or for a file's share of a burst of hundreds.
// The lines are for people, and their wording may change.
func (r Report) Summary() []string {
	var lines []string
	for _, group := range summarise(r.Changes) {
		lines = append(lines, group.String())
	}
	if len(r.RenamedProofs) > 0 {
		lines = append(lines, "renamed inside "+tallyProofs(r.RenamedProofs))
	}
	return lines
}

// A changeGroup is one change, or all of one file's.
type changeGroup []Change

func summarise(changes []Change) []changeGroup {
	var files []string
	byFile := map[string]changeGroup{}
	for _, c := range changes {
		if byFile[c.File] == nil {
			files = append(files, c.File)
		}
		byFile[c.File] = append(byFile[c.File], c)
	}
	edits := 0
	for _, group := range byFile {
		if !group.isNewFile() {
			edits += len(group)
		}
	}
	var groups []changeGroup
	for _, file := range files {
		if group := byFile[file]; group.isNewFile() || (edits > burstChanges && len(group) > fewChanges) {
			groups = append(groups, group)
		} else {
			groups = slices.AppendSeq(groups, slices.Chunk(group, 1))
		}
	}
	return groups
}

func (g changeGroup) isNewFile() bool {
	return slices.ContainsFunc(g, func(c Change) bool { return c.Rule == ruleComponent && c.Action == Added })
}

func (g changeGroup) String() string {
	switch {
	case g.isNewFile() && len(g) == 1:
		return g[0].File + ": created"
	case g.isNewFile() && len(g) == 2:
		return g[0].File + ": created with 1 element"
	case g.isNewFile():
		return fmt.Sprintf("%s: created with %d elements", g[0].File, len(g)-1)
	case len(g) == 1:
		return g[0].String()
	}
	var actions []Action
	counts := map[Action]int{}
	for _, c := range g {
		if counts[c.Action]++; counts[c.Action] == 1 {
			actions = append(actions, c.Action)
		}
	}
	tally := make([]string, len(actions))
	for i, action := range actions {
		tally[i] = fmt.Sprint(counts[action], " ", action)
	}
	return fmt.Sprintf("%s: %d changes (%s)", g[0].File, len(g), strings.Join(tally, ", "))
}
