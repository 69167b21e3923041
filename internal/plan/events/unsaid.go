package events

import (
	"strings"

	"kaossync/bsystem"
)

// unsaid lists what Rodin has of the level's events and B cannot say.
func (l *level) unsaid() (list []string) {
	variant, obstacle := l.rodinVariant()
	if obstacle != "" {
		list = append(list, "the variant, as "+obstacle)
	}
	var marked, witnesses []string
	for _, e := range l.rodin.order {
		if e.own.Convergence != bsystem.Ordinary && variant == nil && !e.repeats && !e.isClosed {
			marked = append(marked, e.label)
		}
		for _, witness := range e.unsaid {
			witnesses = append(witnesses, witness.Label+" in "+e.label)
		}
	}
	if len(marked) > 0 {
		list = append(list, "that these events are convergent or anticipated: "+strings.Join(marked, ", "))
	}
	if len(witnesses) > 0 {
		list = append(list, "these witnesses, as it takes only parameter = value over the concrete event's own names: "+strings.Join(witnesses, ", "))
	}
	if open := l.leftOpen(); len(open) > 0 {
		list = append(list, "that the initialisation gives no value to "+strings.Join(open, ", "))
	}
	return list
}
