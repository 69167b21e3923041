package reconcile

import (
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// acceptWritten takes what the target reads back for fields just written as their agreed state.
func (d *difference) acceptWritten(fields fieldSet) {
	v := d.view
	if d.target == nil || d.model == nil {
		if d.model != nil {
			v.unwritten = append(v.unwritten, d.key)
		}
		return
	}
	if v.states[d.target] == d.base.Target {
		return
	}
	read, agreed := d.target.Values(), meaning.ValuesOf(d.base.Target)
	for f := range meaning.FieldCount {
		if (!fields.has(f) && f < meaning.FieldFormerName) || read[f] == agreed[f] {
			continue
		}
		// B text has other words for some formulas, whose meaning the printer vouches for.
		if isReworded := v.parts[0].Part == trace.System && d.model.Node(f) != nil && d.target.Node(f) != nil; !isReworded && !d.same(f) {
			v.unwritten = append(v.unwritten, d.key)
		}
		agreed[f] = read[f]
	}
	d.base.Target = agreed.State()
	v.base.Links[linkKey(d.key)] = d.base
}

// noteUnwritten reports whether a write did not read back as the model has it. The plan then starts again without it.
func (p *planner) noteUnwritten() (found bool) {
	for _, s := range p.sides {
		for _, v := range s.active() {
			for _, key := range v.unwritten {
				id := sideEntity{s.Side(), entityID{v.level.Name, key}}
				if _, known := p.unwritable[id]; !known {
					p.unwritable[id], found = "it would not mean the same there"+v.firstPendingReason(), true
				}
			}
			v.unwritten = nil
		}
	}
	return found
}

// noteWriteFaults reports whether a target refused an edit. The plan then starts
// again without the formulas that it has no words for, or else without that level.
func (p *planner) noteWriteFaults() (found bool) {
	for _, s := range p.sides {
		for _, v := range s.ordered() {
			if v.writeFault == nil {
				continue
			}
			if found = true; !v.noteUnwritable() {
				p.unwritable[sideEntity{s.Side(), entityID{level: v.level.Name}}] = causeOf(v.writeFault)
			}
			// The levels below may have failed only for this one's sake.
			break
		}
	}
	return found
}

func (v *view) noteUnwritable() (found bool) {
	for _, d := range v.differences {
		if d.outcome != toTarget || d.model == nil {
			continue
		}
		for _, line := range v.level.Lines(v.level.Entity(d.key)) {
			if err := v.side.Writable(line.Formula, v.level); err != nil {
				v.side.planner.unwritable[sideEntity{v.side.Side(), d.id()}], found = err.Error(), true
			}
		}
	}
	return found
}

func (v *view) firstPendingReason() string {
	if len(v.reading.Pending) == 0 {
		return ""
	}
	return " (" + v.reading.Pending[0].Element + ": " + v.reading.Pending[0].Reason + ")"
}
