package mirror

import (
	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/events"
	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/forward"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

func conflictID(level, event string) finding.ConflictID {
	return finding.ConflictID{Model: level, Key: trace.Key{Kind: events.EventLink, Name: event}}
}

func (m *mirror) pathOf(side trace.Side, level string) string {
	if side == trace.Rodin {
		return m.rodin.Level(level).Dynamic().Path
	}
	return m.text.Level(level).Dynamic().Path
}

// tell reports the changes of a step. Proofs are stored under labels, so they are copied to the new ones.
func (m *mirror) tell(level string, changes []events.Change) {
	machine := m.Models.Level(level).Machine
	for _, c := range changes {
		source, rule := trace.Rodin, finding.RuleEvent
		if c.To == trace.Rodin {
			source = trace.BSystem
		} else if c.Closes {
			rule = finding.RuleClosure
		}
		if c.Action == finding.Restored {
			rule = finding.RuleUndeletion
		}
		m.result.Changes = append(m.result.Changes, finding.Change{
			To: c.To, Action: c.Action, Rule: rule, Model: level, Element: c.Event, From: c.From,
			File: m.pathOf(c.To, level), Source: source, DeletesFormula: c.Deletes, Edit: conflictID(level, c.Event),
		})
		for from, to := range c.Obligations {
			if last := len(m.result.Proofs) - 1; last < 0 || m.result.Proofs[last].From != machine {
				m.result.Proofs = append(m.result.Proofs, apply.ProofMove{From: machine, To: machine, Names: map[string]string{}})
			}
			m.result.Proofs[len(m.result.Proofs)-1].Names[from] = to
		}
	}
}

// list reports what a level's merge has left.
func (m *mirror) list(level string, result events.Result) {
	for _, p := range result.Pending {
		place := diag.Place{File: m.pathOf(p.Side, level), Line: p.Origin.Line, Column: p.Origin.Column}
		m.result.Left = append(m.result.Left, finding.Pending{Element: p.Event, Model: level, Reason: p.Reason, Place: place})
	}
	for _, c := range result.Conflicts {
		if m.isListedAsLost(level, c.Event) {
			continue
		}
		m.result.Found.Conflicts = append(m.result.Found.Conflicts, m.Choices.Explain(finding.Conflict{
			ConflictID: conflictID(level, c.Event), Aliases: []string{c.Name}, Reason: c.Reason, File: m.pathOf(trace.BSystem, level),
			Base: c.Base, Sides: map[trace.Side]string{trace.Rodin: c.Rodin, trace.BSystem: c.Text},
		}))
	}
	for _, what := range result.Unsaid {
		m.result.Found.Report(diag.Info, "b-cannot-say", m.pathOf(trace.BSystem, level), "B text cannot say "+what, "")
	}
}

// compare lists what differs in a level whose events are not carried.
func (m *mirror) compare(model *forward.Level) {
	settled, differences := events.Compare(m.inputOf(model))
	m.settled[model.Name] = settled
	for _, what := range differences {
		m.result.Found.Report(diag.Info, "events-differ", m.pathOf(trace.BSystem, model.Name), what, turnOn)
	}
	m.need(m.Models.Seers(model.Name))
}
