package instance

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/zeebo/xxh3"

	"kaossync/bsystem/formula"
	"kaossync/internal/verify/evaluate"
	"kaossync/internal/verify/instance/encode"
)

// The limits of effort, in steps. A step is about one gate or literal of a circuit.
const (
	// searchSteps is for all the models together.
	searchSteps = 4_000_000
	// attemptSteps is for one question to the solver.
	attemptSteps = 400_000
	// leastShare is what a model, a part or a claim may take however many there are, while the steps last.
	leastShare = 200_000
	// explanationSteps is what narrowing down the clashes may take besides.
	explanationSteps = 3_000_000
)

// The prices of what is done outside a circuit.
const (
	// factSteps is for handling a fact, and entitySteps for making an entity's facts.
	factSteps, entitySteps = 4, 40
	// questionSteps is for setting a question up, and typingSteps for typing one of its facts.
	questionSteps, typingSteps = 200, 100
)

type digest = xxh3.Uint128

// A question is a scope to search in, or else the depth of a refutation.
type question struct {
	scope encode.Scope
	depth int
}

// A status is how an attempt ended.
type status uint8

const (
	// exhausted ran out of steps.
	exhausted status = iota
	// impossible found that the facts cannot hold, within the scope if there is one.
	impossible
	// possible found values that the evaluator did not confirm, or no refutation.
	possible
	confirmed
)

// An attempt is the answer to one question about some facts. It depends on their content alone.
type attempt struct {
	status status
	model  evaluate.Model
	// doubt says why values were not confirmed, and doubted which of the facts it is about.
	doubt   string
	doubted int
	// isBoundless says that they were too many to try, which a larger scope does not mend.
	isBoundless bool
	steps       int
}

// effort puts questions within a count of steps.
type effort struct {
	ctx context.Context
	// left is what the job in hand may take, and most what one of its questions may.
	left, most int
	// explained counts the steps that went into narrowing down clashes.
	explained int
	// attempts are those of this search, which are paid for, and cache those of the last.
	attempts, cache map[digest]*attempt
}

// afford pays for some work, if there are enough steps left.
func (e *effort) afford(steps int) bool {
	if steps > e.left || e.ctx.Err() != nil {
		return false
	}
	e.left -= steps
	return true
}

// withShare lets the first of so many jobs take twice its share of the steps. What it leaves goes to the others.
func (e *effort) withShare(jobs int, job func()) {
	reserved := e.left - min(e.left, max(2*e.left/jobs, leastShare))
	e.left -= reserved
	job()
	e.left += reserved
}

// explaining runs a job on the steps that are set aside for explanations, and reports whether they were enough.
func (e *effort) explaining(job func()) (wereEnough bool) {
	left := e.left
	e.left = explanationSteps - e.explained
	job()
	e.left, e.explained = left, explanationSteps-e.left
	return e.explained < explanationSteps-leastShare
}

func (e *effort) find(facts []*fact, scope encode.Scope) *attempt {
	return e.ask(facts, question{scope: scope})
}

func (e *effort) refutes(facts []*fact, depth int) bool {
	return e.ask(facts, question{depth: depth}).status == impossible
}

// ask answers from the cache what it would have found, and charges what that would have taken.
func (e *effort) ask(facts []*fact, q question) *attempt {
	if !e.afford(factSteps*len(facts) + questionSteps) {
		return &attempt{}
	}
	key, limit := digestOf(facts, fmt.Sprint(q)), min(e.most, attemptSteps, e.left)
	if paid := e.attempts[key]; paid != nil && (paid.status != exhausted || paid.steps >= limit) {
		return paid
	}
	a := e.cache[key]
	switch {
	case a == nil || a.status == exhausted && a.steps < limit:
		a = q.put(facts, limit)
	case a.steps > limit:
		a = &attempt{steps: limit}
	}
	e.attempts[key], e.left = a, e.left-a.steps
	return a
}

func digestOf(facts []*fact, salt string) digest {
	h := xxh3.New()
	_, _ = h.WriteString(salt) // A hash takes any bytes.
	for _, f := range facts {
		if f.sum == (digest{}) {
			text := []byte(f.predicate.String())
			for i, name := range f.names {
				text = appendType(append(append(text, 0), name...), f.types[i])
			}
			if f.lemma != nil {
				text = fmt.Append(text, digestOf(append(without(f.premises, f), f.lemma), ""))
			}
			f.sum = xxh3.Hash128(text)
		}
		sum := f.sum.Bytes()
		_, _ = h.Write(sum[:])
	}
	return h.Sum128()
}

func appendType(text []byte, t *formula.Type) []byte {
	if t == nil {
		return append(text, 0)
	}
	return appendType(appendType(append(append(append(text, 1, byte(t.Kind)), t.Name...), 0), t.Left), t.Right)
}

func (f *fact) compile() error {
	if f.compiled.Load() != nil {
		return nil
	}
	types := make(formula.Types, len(f.names))
	f.addTypesTo(types)
	compiled, err := encode.Compile(f.predicate, types)
	f.compiled.Store(compiled)
	return err
}

func (q question) put(facts []*fact, limit int) (a *attempt) {
	// The search only advises, so a fault in it must not stop a check or a daemon.
	defer func() {
		if cause := recover(); cause != nil {
			a = &attempt{status: possible, doubt: fmt.Sprintf("the search failed (%v)", cause)}
		}
	}()
	typing := typingSteps * len(facts)
	if typing >= limit {
		return &attempt{steps: limit}
	}
	problem := encode.Problem{Types: formula.Types{}, Limit: limit - typing}
	for i, f := range facts {
		if err := f.compile(); err != nil {
			return &attempt{status: possible, doubt: err.Error(), doubted: i}
		}
		problem.Formulas = append(problem.Formulas, f.compiled.Load())
		f.addTypesTo(problem.Types)
		if f.lemma != nil && !slices.ContainsFunc(f.premises, func(premise *fact) bool { return !slices.Contains(facts, premise) }) {
			// A lemma that is plainly false spares all the rest.
			problem.Formulas = slices.Insert(problem.Formulas, 0, f.lemma.compiled.Load())
		}
	}
	a = q.answer(problem, facts)
	if a.steps += typing; a.status == exhausted || a.steps > limit {
		return &attempt{steps: limit}
	}
	return a
}

func (q question) answer(problem encode.Problem, facts []*fact) *attempt {
	var candidate *encode.Candidate
	var isImpossible bool
	var err error
	a := &attempt{status: possible}
	if q.depth > 0 {
		isImpossible, a.steps, err = problem.Refute(q.depth)
	} else {
		candidate, a.steps, err = problem.Find(q.scope)
		isImpossible = candidate == nil
	}
	switch {
	case err != nil:
		a.status = exhausted
	case isImpossible:
		a.status = impossible
	case candidate != nil:
		a.confirm(candidate, problem, facts)
	}
	return a
}

// confirm has the evaluator judge a candidate.
func (a *attempt) confirm(candidate *encode.Candidate, problem encode.Problem, facts []*fact) {
	a.model = evaluate.Model{Types: problem.Types, Values: candidate.Values, Defined: candidate.Defined, Exact: true, Min: -2, Max: 16}
	counted := a.model
	counted.Steps, counted.MaxSteps, counted.IsWellTyped = &a.steps, problem.Limit, true
	for i, f := range facts {
		switch holds, err := counted.Holds(f.predicate); {
		case errors.Is(err, evaluate.ErrTooLarge):
			a.doubt, a.doubted, a.isBoundless = "it speaks of more values than can be tried", i, true
		case err != nil:
			a.doubt, a.doubted = err.Error(), i
		case !holds:
			a.doubt, a.doubted = "it could only be tried on some values, and others break it", i
		default:
			continue
		}
		return
	}
	a.status = confirmed
}
