package reconcile

import (
	"errors"
	"fmt"
	"maps"
	"runtime/debug"
	"slices"

	"github.com/sourcegraph/conc"

	"kaossync/internal/plan/target"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/goals"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// Use is one mention of a name in a target.
type Use = target.Use

// These are far above what any plan needs. They turn a fault in the planner into a refusal.
const (
	maxRounds = 200
	// A rename takes a round of its own on each side, and so does a level's structure.
	maxRoundsPerItem = 4
)

// Planner makes plans, and keeps the models that it has translated from one to
// the next. The zero value is ready; it serves one call at a time.
type Planner struct {
	translator forward.Translator
	parsed     map[string]*parsedModel
}

// An entityID identifies an entity in the whole workspace.
type entityID struct {
	level string
	key   meaning.Key
}

// A sideEntity is an entity as one target has it.
type sideEntity struct {
	side trace.Side
	entityID
}

// A planner is the state of one attempt at a plan.
type planner struct {
	*Planner
	in Input

	models, traceFiles *folder
	result             *forward.Result
	modelDiagnostics   []diag.Diagnostic
	states             modelStates
	traces             map[string]*levelTrace
	sides              []*side
	tree               *goals.Tree

	// awake has the levels whose targets are read; the others are known to be in step.
	awake map[string]bool
	// adopted has the levels made in this plan from what Rodin has.
	adopted map[string]bool
	// decided has the conflicts between entities that the user has ended.
	decided map[entityID]decision
	// refused has the entities that cannot be carried to the model, and unwritable those that cannot be carried from it.
	refused    map[entityID]string
	unwritable map[sideEntity]string
	// unadoptable says, by file, why no model can stand for a component.
	unadoptable map[string]string
	// contestedNames has both names of each rename in the model that is in conflict.
	contestedNames map[entityID]bool

	changes []Change
	// lasting has what was found once, and round what the latest round found.
	lasting, round findings
}

// findings is what could not be settled.
type findings struct {
	pending     []Pending
	conflicts   []Conflict
	diagnostics []diag.Diagnostic
}

// errRestart abandons an attempt in which a target did not read back as it was written.
var errRestart = errors.New("restart")

// Plan works out one sync. It fails only if the request cannot be met.
func (pl *Planner) Plan(in Input) (plan *Plan, err error) {
	defer func() {
		// A daemon must outlive a fault of its own, and no half-made plan may be written.
		if fault := recover(); fault != nil {
			*pl = Planner{}
			plan, err = nil, fmt.Errorf("nothing was written because of a fault in kaossync; please report it: %v\n%s", fault, debug.Stack())
		}
	}()
	unwritable := map[sideEntity]string{}
	for {
		p := newPlanner(pl, in, unwritable)
		switch err := p.run(); {
		case errors.Is(err, errRestart):
		case err != nil:
			return nil, err
		default:
			return p.finish(), nil
		}
	}
}

// Check returns the faults of the models and the goals alone.
func Check(in Input) []diag.Diagnostic {
	in.Targets = nil
	p := newPlanner(&Planner{}, in, nil)
	p.translate()
	p.readGoals()
	p.checkFolders()
	diagnostics := slices.Concat(p.modelDiagnostics, p.result.Diagnostics, p.lasting.diagnostics)
	diag.Sort(diagnostics)
	return diagnostics
}

func newPlanner(pl *Planner, in Input, unwritable map[sideEntity]string) *planner {
	p := &planner{
		Planner: pl, in: in, models: newFolder(in.Models), traceFiles: newFolder(in.Traces), traces: map[string]*levelTrace{},
		awake: map[string]bool{}, adopted: map[string]bool{}, decided: map[entityID]decision{},
		refused: map[entityID]string{}, unadoptable: map[string]string{}, unwritable: unwritable,
	}
	for _, t := range []target.Target{target.Rodin{}, target.BSystem{}} {
		if f, on := in.Targets[t.Side()]; on {
			p.sides = append(p.sides, &side{Target: t, planner: p, folder: newFolder(f), views: map[string]*view{}, parts: map[*file]*part{}})
		}
	}
	return p
}

func (p *planner) run() error {
	p.translate()
	p.readGoals()
	if !p.checkFolders() {
		return nil
	}
	p.placeOrphans()
	if p.in.Request.Adopt {
		p.adopt()
	}
	p.wakeChanged()
	if err := p.settle(); err != nil {
		return err
	}
	if len(p.decided) > 0 {
		return p.settleUndecided()
	}
	if p.in.Request.Rename == nil {
		return nil
	}
	if err := p.renameOnRequest(*p.in.Request.Rename); err != nil {
		return err
	}
	return p.settle()
}

// settle runs rounds until one has nothing to do.
func (p *planner) settle() error {
	limit := maxRounds
	for _, level := range p.result.Levels {
		limit += maxRoundsPerItem * (1 + len(level.Entities))
	}
	for range limit {
		p.round = findings{}
		made := len(p.changes)
		if busy, err := p.runRound(); err != nil || !busy {
			return err
		}
		// What the model refused, it may take now.
		if slices.ContainsFunc(p.changes[made:], func(c Change) bool { return c.To == trace.Model }) {
			clear(p.refused)
		}
	}
	return errors.New("the sync does not come to rest, so nothing was written; this is a fault in kaossync")
}

// settleUndecided tells of each choice that could not be carried out, and finds what the next sync will.
func (p *planner) settleUndecided() error {
	for _, c := range p.round.conflicts {
		if key, isEntity := entityKey(c.Key); isEntity && p.decided[entityID{c.Model, key}].winner != "" {
			p.lasting.report(diag.Warning, codeNotResolved, c.File, c.Name+" is not resolved: "+c.Reason,
				"conflicts that hang together, such as items of one enumeration, are resolved in one command")
		}
	}
	clear(p.decided)
	p.in.Request.Decisions, p.in.Request.TakeAll = nil, ""
	return p.settle()
}

func (p *planner) runRound() (busy bool, err error) {
	if p.noteWriteFaults() {
		return false, errRestart
	}
	for _, s := range p.sides {
		if s.bind() {
			return true, nil
		}
	}
	if p.wakeAboveStaleSaves() {
		return true, nil
	}
	p.eachSide((*side).read)
	for _, s := range p.sides {
		s.compare()
	}
	if p.noteUnwritten() {
		return false, errRestart
	}
	for _, stage := range [...]func() bool{p.wakeReached, p.carryRenames, p.pullStructure, p.judge, p.pullEntities, p.push, p.keepGoals} {
		if stage() {
			return true, nil
		}
	}
	return false, nil
}

// eachSide runs work on the targets at once. It must change only its own side.
func (p *planner) eachSide(work func(*side)) {
	var group conc.WaitGroup
	for _, s := range p.sides {
		group.Go(func() { work(s) })
	}
	group.Wait()
}

func (p *planner) side(name trace.Side) *side {
	if i := slices.IndexFunc(p.sides, func(s *side) bool { return s.Side() == name }); i >= 0 {
		return p.sides[i]
	}
	return nil
}

// seers returns a level and the levels that see it.
func (p *planner) seers(name string) []*forward.Level {
	owner := p.result.Level(name)
	return slices.DeleteFunc(slices.Clone(p.result.Levels), func(l *forward.Level) bool {
		return l != owner && !slices.Contains(l.Visible(), owner)
	})
}

// finish turns the copies in memory into writes.
func (p *planner) finish() *Plan {
	plan := &Plan{Changes: p.changes, Model: p.result, Goals: p.tree}
	all := findings{diagnostics: slices.Concat(p.modelDiagnostics, p.result.Diagnostics)}
	all.add(p.lasting)
	all.add(p.round)
	plan.Writes = p.models.writes(trace.Model)
	for _, s := range p.sides {
		s.finish(plan, &all)
	}
	p.storeTraces()
	plan.Writes = append(plan.Writes, p.traceFiles.writes("")...)
	diag.Sort(all.diagnostics)
	plan.Pending, plan.Conflicts, plan.Diagnostics = all.pending, all.conflicts, slices.Compact(all.diagnostics)
	plan.Settled = p.settled(all)
	return plan
}

func (f *findings) add(other findings) {
	f.pending = append(f.pending, other.pending...)
	f.conflicts = append(f.conflicts, other.conflicts...)
	f.diagnostics = append(f.diagnostics, other.diagnostics...)
}

func (f *findings) report(severity diag.Severity, code, file, message, hint string) {
	f.diagnostics = append(f.diagnostics, diag.Diagnostic{Severity: severity, Code: code, Place: diag.Place{File: file}, Message: message, Hint: hint})
}

// fail records an error, which keeps its own place and code if it is a diagnostic.
func (f *findings) fail(code, file string, err error) {
	if d, ok := errors.AsType[*diag.Diagnostic](err); ok {
		f.diagnostics = append(f.diagnostics, *d)
		return
	}
	f.report(diag.Error, code, file, err.Error(), "")
}

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }
