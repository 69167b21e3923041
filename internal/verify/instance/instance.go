// Package instance finds out whether a model can be true, by searching for a
// small instance of its axioms and of its first state with the invariants. It
// also looks for counterexamples to its first values and its theorems.
//
// Package encode proposes values, and only those that the evaluator confirms
// count. The search is bounded by a count of steps, so it gives the same answer
// on every machine, whatever it has cached.
package instance

import (
	"context"
	"maps"
	"slices"

	"kaossync/internal/rules/forward"
	"kaossync/internal/syntax/diag"
)

// Answer is what a search says of a model.
type Answer string

// The answers, as --json prints them.
const (
	Found     Answer = "instance"
	None      Answer = "none"
	Undecided Answer = "undecided"
)

// Outcome is the result for one model, with all that it inherits and uses.
type Outcome struct {
	Answer Answer
	// Clashes says why the answer is None.
	Clashes []*Clash
	// Reason says why it is Undecided.
	Reason string

	// news has the clashes and the doubts that no earlier level has.
	news            []diag.Diagnostic
	counterexamples []counterexample
	level           *forward.Level
	parts           []*verdict
}

// Counterexamples returns the findings about the level's own first values and theorems.
func (o *Outcome) Counterexamples() (found []diag.Diagnostic) {
	for _, c := range o.counterexamples {
		found = append(found, c.diagnostic())
	}
	return found
}

// Result has the outcome of each model that was searched.
type Result struct {
	outcomes map[string]*Outcome
}

// Of returns the outcome of the model with that name, or nil.
func (r *Result) Of(model string) *Outcome { return r.outcomes[model] }

// Diagnostics returns the findings of all the models, each once.
func (r *Result) Diagnostics() (all []diag.Diagnostic) {
	for _, name := range slices.Sorted(maps.Keys(r.outcomes)) {
		all = slices.Concat(all, r.outcomes[name].news, r.outcomes[name].Counterexamples())
	}
	diag.Sort(all)
	return all
}

// Searcher remembers, by their content, the questions of its last search. The
// zero value is ready; it serves one call at a time.
type Searcher struct {
	cache map[digest]*attempt
}

// Search decides the levels, each of which must follow those that it depends on.
// Once ctx has ended, what is left is undecided.
func (s *Searcher) Search(ctx context.Context, levels []*forward.Level) *Result {
	r := newRun(ctx, s.cache)
	r.withShare(3, func() { r.lookAhead(levels) })
	for i, level := range levels {
		r.withShare(len(levels)-i, func() { r.outcomes[level.Name] = r.search(level) })
	}
	if ctx.Err() == nil {
		s.cache = r.attempts
	} else if s.cache != nil {
		maps.Copy(s.cache, r.attempts)
	}
	return &Result{r.outcomes}
}

// A run is one search.
type run struct {
	effort
	theories map[*forward.Level]*theory
	verdicts map[digest]*verdict
	// ahead has, for a fact, an instance of the part that it is in at some lower level.
	ahead    map[*fact]*verdict
	clashes  []*Clash
	outcomes map[string]*Outcome
}

func newRun(ctx context.Context, cache map[digest]*attempt) *run {
	return &run{
		effort:   effort{ctx: ctx, left: searchSteps, most: attemptSteps, cache: cache, attempts: map[digest]*attempt{}},
		theories: map[*forward.Level]*theory{}, verdicts: map[digest]*verdict{}, ahead: map[*fact]*verdict{},
		outcomes: map[string]*Outcome{},
	}
}

// lookAhead tries the lowest levels first, since an instance of theirs is one of all the levels above.
func (r *run) lookAhead(levels []*forward.Level) {
	for _, level := range slices.Backward(levels) {
		isBuiltOn := slices.ContainsFunc(levels, func(other *forward.Level) bool { return other.Parent == level && !other.Broken })
		if isBuiltOn || level.Broken || level.Parent == nil || !r.afford(r.priceOf(level)) {
			continue
		}
		parts := split(r.factsOf(level))
		for i, part := range parts {
			r.withShare(len(parts)-i, func() { r.tryAhead(part) })
		}
	}
}

func (r *run) search(level *forward.Level) *Outcome {
	o := &Outcome{Answer: Undecided, level: level}
	if level.Broken {
		o.Reason = "the model, or one that it builds on, has errors"
		return o
	}
	if !r.afford(r.priceOf(level)) {
		r.doubt(o, nil, unreached)
		return o
	}
	facts := r.inheritClashes(o, r.factsOf(level))
	known := len(o.Clashes)
	r.decideAll(o, facts)
	o.counterexamples = r.counterexamples(level, o.Clashes)
	for _, clash := range o.Clashes[known:] {
		// A counterexample says the same of a first value, and more plainly.
		if !clash.hasStart() || !slices.ContainsFunc(o.counterexamples, func(c counterexample) bool { return clash.includes(c.claim) }) {
			o.news = append(o.news, clash.Diagnostic())
		}
	}
	switch {
	case len(o.Clashes) > 0:
		o.Answer, o.Reason = None, ""
		o.news = slices.DeleteFunc(o.news, func(d diag.Diagnostic) bool { return d.Code == codeUndecided })
	case o.Reason == "":
		o.Answer = Found
	}
	return o
}

// priceOf returns the steps that it takes to gather the facts in a level's sight.
func (r *run) priceOf(level *forward.Level) (steps int) {
	for _, visible := range inSight(level) {
		if steps += factSteps * len(visible.Entities); r.theories[visible] == nil {
			steps += entitySteps * len(visible.Entities)
		}
	}
	return steps
}

// inheritClashes takes up the clashes of earlier levels, and returns the facts that are left to decide.
func (r *run) inheritClashes(o *Outcome, facts []*fact) []*fact {
	for _, clash := range r.clashes {
		if !slices.ContainsFunc(clash.facts, func(f *fact) bool { return !slices.Contains(facts, f) }) {
			o.Clashes, facts = append(o.Clashes, clash), clash.takenFrom(facts)
		}
	}
	return facts
}

// mostDetours is how many obstacles of one level are left out, to see whether the rest has a clash.
const mostDetours = 2

// decideAll decides each independent part, the small ones first. It goes on with what a clash leaves.
func (r *run) decideAll(o *Outcome, facts []*fact) {
	detours := 0
	for parts := split(facts); len(parts) > 0; parts = parts[1:] {
		var v *verdict
		// One share is kept for the counterexamples.
		r.withShare(len(parts)+2, func() { v = r.decide(parts[0]) })
		switch {
		case v.clash != nil:
			o.Clashes, r.clashes = append(o.Clashes, v.clash), append(r.clashes, v.clash)
			parts = append(parts, split(v.clash.takenFrom(parts[0]))...)
		case v.found != nil:
			o.parts = append(o.parts, v)
		default:
			r.doubt(o, v.obstacle, v.reason)
			if v.mayHideClash && detours < mostDetours {
				detours, parts = detours+1, append(parts, split(without(parts[0], v.obstacle))...)
			}
		}
	}
}

// doubt gives an outcome its first reason to be undecided, which is news unless a model that it builds on is undecided too.
func (r *run) doubt(o *Outcome, obstacle *fact, reason string) {
	isUndecided := func(l *forward.Level) bool { return r.outcomes[l.Name].Answer == Undecided }
	if o.Reason != "" {
		return
	}
	if o.Reason = reason; !slices.ContainsFunc(o.level.Visible(), isUndecided) {
		o.news = append(o.news, undecided(o.level, obstacle, reason))
	}
}

func without(facts []*fact, unwanted *fact) []*fact {
	return slices.DeleteFunc(slices.Clone(facts), func(f *fact) bool { return f == unwanted })
}
