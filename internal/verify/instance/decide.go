package instance

import (
	"fmt"
	"slices"

	"kaossync/internal/verify/instance/encode"
)

// A verdict is the answer for one independent part: an instance, a clash, or the reason why there is neither.
type verdict struct {
	facts []*fact
	found *attempt
	scope encode.Scope
	clash *Clash
	// reason names obstacle, if one fact is to blame.
	reason   string
	obstacle *fact
	// mayHideClash says that there is an obstacle, and that the part was too hard to refute with it.
	mayHideClash bool
}

// ladder has the questions that are put about a part, cheap and likely ones first.
var ladder = []question{
	{scope: encode.Scope{Size: 1}},
	{scope: encode.Scope{Size: 2}},
	{depth: 1},
	{scope: encode.Scope{Size: 4}},
	{scope: encode.Scope{Size: 2, Large: true}},
	{depth: 2},
	{scope: encode.Scope{Size: 8, Large: true}},
}

const deepest = 3

const unreached = "the limit of effort was reached before all of it was searched"

// A climb is what came of the ladder.
type climb struct {
	found *attempt
	// scope is that of found, and empty the last small one that has no instance.
	scope, empty encode.Scope
	// refutedAt is the depth of a refutation.
	refutedAt int
	// doubt is the last attempt whose values were not confirmed.
	doubt *attempt
	// isTooLarge says that larger scopes are in vain, and isTooDeep that a refutation ran out of steps.
	isTooLarge, isTooDeep bool
}

func (r *run) climb(facts []*fact) (c climb) {
	for _, q := range ladder {
		if q.depth > 0 && c.isTooDeep || q.depth == 0 && c.isTooLarge {
			continue
		}
		switch a := r.ask(facts, q); {
		case a.status == confirmed:
			c.found, c.scope = a, q.scope
			return c
		case q.depth > 0 && a.status == impossible:
			c.refutedAt = q.depth
			return c
		case q.depth > 0:
			c.isTooDeep = a.status == exhausted
		case a.status == exhausted:
			c.isTooLarge = true
		case a.status == possible:
			c.doubt, c.isTooLarge = a, a.isBoundless && q.scope.Size > 1
		case !q.scope.Large:
			c.empty = q.scope
		}
	}
	return c
}

// tryAhead notes a part's instance, if it has a small one.
func (r *run) tryAhead(facts []*fact) {
	for _, q := range ladder[:2] {
		if a := r.ask(facts, q); a.status == confirmed {
			v := &verdict{found: a, scope: q.scope}
			for _, f := range facts {
				r.ahead[f] = v
				f.compiled.Store(nil) // Few are asked about again.
			}
			return
		}
	}
}

func (r *run) decide(facts []*fact) *verdict {
	if v := r.ahead[facts[0]]; v != nil && !slices.ContainsFunc(facts, func(f *fact) bool { return r.ahead[f] != v }) {
		return &verdict{facts: facts, found: v.found, scope: v.scope}
	}
	if !r.afford(factSteps*len(facts) + questionSteps) {
		return &verdict{reason: unreached}
	}
	key := digestOf(facts, "")
	if known := r.verdicts[key]; known != nil && slices.Equal(known.facts, facts) {
		return known
	}
	c := r.climb(facts)
	v := &verdict{facts: facts, found: c.found, scope: c.scope}
	switch {
	case c.found != nil:
	case c.refutedAt > 0:
		// Small scopes are far cheaper to search than a refutation is, and mostly blame the same facts.
		if c.empty.Size > 0 {
			var core []*fact
			r.explaining(func() { core = r.coreIn(c.empty, facts) })
			v.clash = r.refuted(core, c.refutedAt)
		}
		if v.clash == nil {
			v.clash = r.certainClash(facts, c.refutedAt)
		}
	case c.doubt != nil:
		v.obstacle = facts[c.doubt.doubted]
		v.reason = fmt.Sprintf("no example could be confirmed for %s: %s", v.obstacle.Label, c.doubt.doubt)
		if c.empty.Size > 0 && c.isTooDeep {
			r.lookCloser(v, c.empty)
		}
	case c.empty.Size > 0:
		r.lookCloser(v, c.empty)
	default:
		v.reason = "the limit of effort was reached in the part that has " + labels(facts)
	}
	// The wish for an infinite set must stay, since it is what excuses the rest.
	v.mayHideClash = v.obstacle != nil && c.isTooDeep && !hasNode(v.obstacle.predicate, deniesFiniteness)
	r.verdicts[key] = v
	return v
}

// lookCloser narrows a part with no small instance down to what is to blame, of which more can be found out.
func (r *run) lookCloser(v *verdict, empty encode.Scope) {
	core := r.coreIn(empty, v.facts)
	if v.clash = r.refuted(core, deepest); v.clash != nil {
		return
	}
	if v.clash = r.finiteClash(core, v.facts); v.clash == nil && v.reason == "" {
		v.obstacle = core[len(core)-1]
		v.reason = "no small example satisfies " + labels(core) + ", and neither a larger one nor a contradiction was found"
	}
}

// coreIn returns few of the facts that still have no instance in the scope.
func (r *run) coreIn(scope encode.Scope, facts []*fact) []*fact {
	return minimal(facts, func(fewer []*fact) bool { return r.find(fewer, scope).status == impossible })
}

// refuted returns the clash among the facts, if a refutation up to that depth finds one.
func (r *run) refuted(facts []*fact, deepest int) *Clash {
	for depth := 1; depth <= deepest; depth++ {
		switch r.ask(facts, question{depth: depth}).status {
		case impossible:
			return r.certainClash(facts, depth)
		case exhausted:
			return nil
		}
	}
	return nil
}

// minimal leaves out all the facts that it can, the last ones first, while those that are left still pass the test.
func minimal(facts []*fact, test func([]*fact) bool) []*fact {
	for chunk := max(len(facts)/2, 1); ; chunk = (chunk + 1) / 2 {
		for end := len(facts); end > 0; end -= chunk {
			if fewer := slices.Concat(facts[:max(end-chunk, 0)], facts[end:]); len(fewer) > 0 && test(fewer) {
				facts = fewer
			}
		}
		if chunk == 1 {
			return facts
		}
	}
}
