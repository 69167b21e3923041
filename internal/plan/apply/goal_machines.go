package apply

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/goals"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// ProofMove says that obligations of one Rodin component are now another's.
type ProofMove struct {
	From, To string
	// Names maps the name of each obligation to its new one. A name that ends in a slash stands for all that start so.
	Names map[string]string
}

func goalMachines(s draft.Side) []string {
	return slices.DeleteFunc(s.Folder.Names(), func(file string) bool { return !s.IsGoalMachine(file) })
}

// goalMachineOf returns a level's goal machine, or whether something else has its name.
func goalMachineOf(s draft.Side, level string) (machine *bsystem.Component, isTaken bool) {
	file := draft.GoalMachineFile(level)
	if s.IsGoalMachine(file) {
		return readGoalMachine(s, file), false
	}
	// A context would share the machine's proof files, and some file systems ignore case.
	return nil, s.Goals != nil && slices.ContainsFunc(s.Components(), func(other string) bool {
		return strings.EqualFold(draft.ComponentName(other), draft.ComponentName(file))
	})
}

// readGoalMachine takes a file that does not parse for an empty machine, which is then written anew.
func readGoalMachine(s draft.Side, file string) *bsystem.Component {
	doc, err := s.Parse(file)
	if err != nil {
		return &bsystem.Component{}
	}
	return doc.Component()
}

// oblige writes the goal machines, after the events that out tells of. It returns both outputs as one.
func (g *WithGoals) oblige(in goals.Input, out goals.Output) goals.Output {
	in.Links = out.Links
	obligations := goals.Oblige(in)
	for _, name := range slices.Sorted(maps.Keys(obligations.Machines)) {
		g.writeGoalMachine(g.Side.Level(name), obligations.Machines[name])
	}
	for _, level := range g.Side.Open() {
		if labels := obligations.Moved[level.Name()]; len(labels) > 0 {
			g.noteMove(level, labels)
		}
	}
	if !g.Side.Paused {
		g.removeOrphans()
	}
	out.Links, out.Changed = obligations.Links, append(out.Changed, obligations.Changed...)
	out.Changes, out.Pending = append(out.Changes, obligations.Changes...), append(out.Pending, obligations.Pending...)
	out.Diagnostics = append(out.Diagnostics, obligations.Diagnostics...)
	return out
}

func (g *WithGoals) writeGoalMachine(level *draft.Level, machine *bsystem.Component) {
	file := draft.GoalMachineFile(level.Name())
	if machine == nil {
		g.Side.Folder.Put(file, nil)
		return
	}
	SpellEventTargets(machine, level)
	data, err := target.GeneratedMachine(g.Side.Folder.PathOf(file), machine)
	if err != nil {
		g.Found.Fail("unwritable", g.Side.Folder.PathOf(file), err)
		return
	}
	g.Side.Folder.Put(file, data)
}

// noteMove tells of the theorems that have left a level's invariants, and has their proofs follow.
func (g *WithGoals) noteMove(level *draft.Level, labels []string) {
	move := ProofMove{From: level.Model.Machine, To: level.Name() + goals.MachineSuffix, Names: map[string]string{}}
	for _, label := range labels {
		for _, kind := range [...]string{"/THM", "/WD"} {
			move.Names[label+kind] = label + "/" + goals.TheoremLabel + kind
		}
	}
	g.Proofs = append(g.Proofs, move)
	g.Told.Report(diag.Info, finding.CodeGoalsMoved, level.Dynamic().Path,
		fmt.Sprintf("the goal theorems move to the machine %s, with any stored proofs: here Rodin took them as hypotheses, so that a false one could prove anything", move.To),
		"refresh the project in Rodin; a proof that leant on one of them is open again")
}

// removeOrphans removes each goal machine whose level is gone. If that was only renamed, the proofs follow.
func (g *WithGoals) removeOrphans() {
	s := g.Side
	for _, file := range goalMachines(s) {
		name := strings.TrimSuffix(file, draft.GoalMachineFile(""))
		if level := s.Level(name); level != nil && (level.Model.Machine != "" || level.Model.Broken) {
			continue
		}
		orphan := readGoalMachine(s, file)
		// Without a goal model, the level may only be in a file that cannot be read.
		if s.Goals == nil && s.Folder.Has(orphan.Refines+target.MachineExtension) {
			continue
		}
		if heir := slices.IndexFunc(s.Levels, func(l *draft.Level) bool { return l.Model.Machine == orphan.Refines }); heir >= 0 {
			g.Proofs = append(g.Proofs, ProofMove{From: orphan.Name, To: s.Levels[heir].Name() + goals.MachineSuffix, Names: obligationNames(orphan)})
		}
		s.Folder.Put(file, nil)
		g.Changes = append(g.Changes, finding.Change{
			To: trace.Rodin, Action: finding.Removed, Rule: finding.RuleComponent, Model: name, Element: draft.ComponentName(file), File: s.Folder.PathOf(file),
		})
	}
}

// obligationNames maps the name of each proof obligation that a goal machine may have to itself.
func obligationNames(machine *bsystem.Component) map[string]string {
	names := map[string]string{}
	for _, event := range machine.Events {
		for _, guard := range event.Guards {
			for _, kind := range [...]string{"/THM", "/WD"} {
				name := event.Label + "/" + guard.Label + kind
				names[name] = name
			}
		}
	}
	return names
}
