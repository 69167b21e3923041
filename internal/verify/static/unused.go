package static

import (
	"slices"

	"kaossync/internal/syntax/textfile"
)

// A set or a constant that no other file has the word for changes nothing in the check of another. So when a
// component has only gained or lost such names, those that depend on it keep the results that they had before.

// maxUnused is how many names are worth a search through every file.
const maxUnused = 32

// formerOutward returns the outward digest that a unit which has just been checked had before, if no other can tell the difference.
func (p *Project) formerOutward(u *unit, now *result, formerInputs Digest) Digest {
	was := p.options.Memo.latest(u.File, formerInputs)
	if was == nil || was.outward == now.outward {
		return now.outward
	}
	sharedBefore, lost := sharing(was.exports(), now.exports())
	sharedNow, gained := sharing(now.exports(), was.exports())
	if odd := slices.Concat(lost, gained); sharedBefore != sharedNow || len(odd) > maxUnused || slices.ContainsFunc(odd, func(n name) bool { return p.mayUse(u, n) }) {
		return now.outward
	}
	return was.outward
}

// sharing encodes some exports without the names that others lack, and returns those.
func sharing(x, other *exports) (shared string, odd []name) {
	rest := exports{
		component: x.component, partial: x.partial, fixesOperations: x.fixesOperations, takesAll: x.takesAll,
		inherited: x.inherited, sees: x.sees, events: x.events,
	}
	for _, n := range x.names {
		if other.find(n.text) == nil {
			odd = append(odd, n)
		} else {
			rest.names = append(rest.names, n)
		}
	}
	var e encoder
	e.exports(&rest)
	return string(e.data), odd
}

// mayUse reports whether a name of one unit may matter to another.
func (p *Project) mayUse(owner *unit, n name) bool {
	if n.role != carrierSet && n.role != constant && n.role != member {
		return true
	}
	for _, definitions := range owner.Definitions {
		if textfile.MayHold(definitions, n.text) {
			return true
		}
	}
	return slices.ContainsFunc(p.files, func(f File) bool { return f.Path != owner.Path && (f.Text == nil || textfile.MayHold(f.Text, n.text)) })
}

// carriedOver returns a result of before the unused names came or went as it is now, or nil if it has to be worked out again.
func (p *Project) carriedOver(was *result) *result {
	// The hint of a fault may draw on any name.
	if was == nil || len(was.faults) > 0 || was.exports().takesAll {
		return nil
	}
	return p.newResult(nil, was.exports())
}
