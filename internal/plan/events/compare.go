package events

import "kaossync/bsystem"

// Compare is for a level whose events are not carried. It lists where B text that nobody wrote by hand, or its
// silence, says something else than Rodin: in a first value, or in which abstract events go on.
func Compare(in Input) (settled *Settled, differences []string) {
	in.Links = nil
	l := newLevel(in, isEvent)
	for _, name := range l.kept() {
		if start := l.result.Settled.start; l.differInFirstValue(name) {
			differences = append(differences, bsystem.Initialisation+" has "+start.rodin[name].String()+" in Rodin, and "+start.text[name].String()+" here")
		}
	}
	for _, abstract := range l.above.text.order {
		label := abstract.label
		switch r, t := l.rodin.byLabel[label].live(), l.text.byLabel[label]; {
		case l.above.rodin.byLabel[label].live() == nil:
		case r == nil && t != nil:
			differences = append(differences, "the event "+label+" ends at this level in Rodin, but goes on here, as it is not closed")
		case r != nil && t == nil:
			differences = append(differences, "the event "+label+" is closed here, but goes on in Rodin")
		case r != nil && r.repeats && t.own != nil && t.own.Body == "" && (len(abstract.parts) > 0 || abstract.isUnread):
			differences = append(differences, "the event "+label+" is inherited in Rodin, but is skip here; delete it to inherit it")
		}
	}
	return l.result.Settled, differences
}
