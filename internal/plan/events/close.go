package events

import (
	"maps"
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/plan/finding"
	"kaossync/trace"
)

// close ends the abstract events that Rodin does not go on with, as B text would inherit them.
// It removes a closure whose event is gone from above, which would now be an event of its own.
func (c carrier) close() {
	for _, abstract := range c.above.text.order {
		if c.isLive[abstract.name] || c.closures[abstract.name] != nil {
			continue
		}
		closure := &bsystem.Event{Label: abstract.name, Body: closingBody}
		if e := c.text.byLabel[abstract.label]; e != nil && e.own != nil && e.name == abstract.name && c.inText.replaced[e.own] == nil {
			closure.Origin, c.inText.replaced[e.own] = e.own.Origin, closure
			continue
		}
		c.inText.added[labelEnd+abstract.label] = closure
		c.result.Changes = append(c.result.Changes, Change{To: trace.BSystem, Action: finding.Added, Event: abstract.label, Closes: true})
	}
	for _, label := range slices.Sorted(maps.Keys(c.agreed)) {
		a := c.agreed[label]
		_, isAbove := c.above.labels[a.name]
		if closure := c.closures[a.name]; a.standing == isClosed && closure != nil && !isAbove && !closure.hasRemarks && !c.isLive[a.name] {
			c.inText.set(label, closure.own, nil)
			c.change(trace.BSystem, finding.Removed, label, "")
		}
	}
}
