// Package apply answers which bytes the edits of a merge give: in the targets, in the models, and for a rename in both.
package apply

import (
	"runtime"
	"slices"
	"sync"

	"github.com/sourcegraph/conc/pool"

	"kaossync/bsystem"
	"kaossync/domainjson"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/merge"
	"kaossync/internal/plan/patch"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// TargetEdits is what a merge has for one target.
type TargetEdits struct {
	// Entities has those of every side and outcome.
	Entities   []*merge.Edit
	Structures map[string]merge.Structure
	// Inherited is what merge.Inheritances has found. A level that it lacks is merged anew.
	Inherited map[string][]merge.Inherited
	Stuck     merge.Stuck
	Choices   finding.Choices
	// Saved has the levels whose edits in Rodin this plan has carried to the model.
	Saved map[string]bool
}

// Written is a target with edits made in it.
type Written struct {
	Side    draft.Side
	Changes []finding.Change
	// Entities has the edits of entities, by level, to be confirmed once they are read back.
	Entities map[string][]*merge.Edit
	// Unwritable says what the target has refused, and why. If there is any, Side is not to be used.
	Unwritable map[draft.SideID]string
}

// ToTarget carries the model's edits to one target, parents first. It reads the other only for where an element came from.
func ToTarget(w draft.Workspace, s draft.Side, edits TargetEdits) Written {
	result := Written{Side: s.Copy(), Entities: map[string][]*merge.Edit{}}
	for _, e := range edits.Entities {
		if e.Outcome == merge.ToTarget && e.Dialect.Side() == s.Side() {
			result.Entities[e.Level] = append(result.Entities[e.Level], e)
		}
	}
	result.Changes = make([]finding.Change, 0, len(edits.Entities)/len(w.Sides))
	var editors []*editor
	writers := pool.New().WithMaxGoroutines(runtime.GOMAXPROCS(0))
	// B text spells out types, also in levels that have nothing else to write.
	isRetyped := false
	for _, level := range s.Open() {
		entities, structure := result.Entities[level.Name()], edits.Structures[level.Name()]
		isRetyped = isRetyped || (s.Side() == trace.BSystem && slices.ContainsFunc(entities, func(e *merge.Edit) bool { return e.Retypes(level) }))
		inherited, isMerged := edits.Inherited[level.Name()]
		// What a level inherits is merged again once the level above has its new variables.
		if !isMerged || len(editors) > 0 || len(entities)+len(edits.Stuck) > 0 || edits.Saved[level.Name()] {
			inherited = merge.Inheritance(result.Side, level, edits.Choices, edits.Stuck, merge.Occasion{Edits: entities, IsSaved: edits.Saved[level.Name()]})
		}
		if len(entities) == 0 && !isRetyped && !structure.EditsTarget() && !slices.ContainsFunc(inherited, merge.Inherited.EditsTarget) {
			result.Side.Put(withInherited(level, inherited))
			continue
		}
		ed := newEditor(result.Side, level, entities)
		ed.edit(w, structure, inherited)
		// The levels below need only its variables, so its files are written meanwhile.
		result.Side.Put(ed.level.CopyForReading())
		editors = append(editors, ed)
		writers.Go(func() { ed.fault = ed.write() })
	}
	writers.Wait()
	for _, ed := range editors {
		if ed.fault != nil {
			result.Unwritable = unwritable(ed.level, ed.entities, ed.fault)
			return result
		}
		result.Side.Put(ed.level)
		result.Changes = append(result.Changes, ed.changes...)
	}
	return result
}

// unwritable names the formulas that a target has no words for, or else the whole level.
func unwritable(level *draft.Level, entities []*merge.Edit, fault error) map[draft.SideID]string {
	causes := map[draft.SideID]string{}
	for _, e := range entities {
		if e.InModel == nil {
			continue
		}
		for _, line := range level.Model.Lines(level.Model.Entity(e.Key)) {
			if err := level.Target.Writable(line.Formula, level.Model); err != nil {
				causes[e.SideID()] = err.Error()
			}
		}
	}
	if len(causes) == 0 {
		causes[draft.SideID{Side: level.Side(), ID: draft.ID{Level: level.Name()}}] = finding.CauseOf(fault)
	}
	return causes
}

// An editor changes its own copy of one level.
type editor struct {
	side     draft.Side
	level    *draft.Level
	entities []*merge.Edit
	// wanted has each part's component while it is being changed.
	wanted  []*bsystem.Component
	changes []finding.Change
	fault   error
}

func newEditor(s draft.Side, level *draft.Level, entities []*merge.Edit) *editor {
	ed := &editor{side: s, level: level.Copy(), entities: entities}
	for _, pt := range level.Parts {
		ed.wanted = append(ed.wanted, pt.Content.Clone())
	}
	return ed
}

// edit changes the components and the links.
func (ed *editor) edit(w draft.Workspace, structure merge.Structure, inherited []merge.Inherited) {
	level, entities := ed.level, ed.entities
	var static, machine *bsystem.Component
	if level.Static() != nil {
		static = ed.wanted[0]
	}
	if level.Dynamic() != nil {
		machine = ed.wanted[len(ed.wanted)-1]
	}
	ed.editStructure(structure)
	actions := patch.NewActions(machine, ed.reservedActionLabels(entities))
	ed.editInherited(machine, actions, inherited)
	reported := len(ed.changes)
	keys, former := make(map[meaning.Key]bool, len(entities)), map[meaning.Key]trace.State{}
	reworded := map[meaning.Key]meaning.Fields{}
	for _, e := range entities {
		if keys[e.Key] = true; e.HasBase {
			former[e.Key] = e.Base.Labels
		}
		if level.Side() == trace.Rodin {
			reworded[e.Key] = draft.Reworded(e.Base) &^ e.ToTarget
		}
		ed.linkAsWritten(w, e)
	}
	if len(keys) > 0 {
		typed := patch.Entities(patch.Level{
			Model: level.Model, Static: static, Dynamic: machine, Reading: level.Reading.Reading, Actions: actions, Reworded: reworded,
			FormerLabel: func(key meaning.Key, role meaning.Role) string { return former[key].Get(string(role)) },
		}, keys)
		for _, name := range typed {
			ed.report(level.PartFor(backward.SectionOf(level.Model.Entity(meaning.Key{Name: name}).Sort)), finding.RuleTyping, name)
		}
	}
	if machine != nil {
		ed.finishActions(machine, actions, slices.ContainsFunc(inherited, func(i merge.Inherited) bool { return i.Unextends }))
		level.Variables = draft.VariablesOf(machine)
	}
	ed.changes = slices.Insert(ed.changes, reported, entityChanges(level, entities, static, machine)...)
	if level.Record(draft.InheritedKey, inheritedLink(inherited)); ownsFormerlyInherited(inherited) {
		level.Reading = nil
	}
}

// write gives the level's files the changed components, and touches nothing but the editor.
func (ed *editor) write() error {
	level, wanted := ed.level, ed.wanted
	ed.wanted = nil
	for i := range level.Parts {
		pt := &level.Parts[i]
		if err := level.Write(pt, wanted[i]); err != nil {
			return err
		}
		if !pt.IsRead() && !slices.ContainsFunc(ed.changes, func(c finding.Change) bool { return c.File == pt.Path }) {
			ed.reportSideEffect(pt, ed.entities)
		}
	}
	return nil
}

func (ed *editor) report(pt *draft.Part, rule, element string) {
	ed.changes = append(ed.changes, finding.Change{To: ed.side.Side(), Action: finding.Changed, Rule: rule, Model: ed.level.Name(), Element: element, File: pt.Path})
}

// reportSideEffect accounts for a write to a file that holds none of the edited entities: it has
// their type constants, had them before they changed their sort, or spells out a type from above.
func (ed *editor) reportSideEffect(pt *draft.Part, entities []*merge.Edit) {
	count := len(ed.changes)
	for _, e := range entities {
		hasTypeConstant := (e.InModel != nil && e.InModel.HasTypeConstant()) || (e.Link != nil && e.Link.TypeConstant != "")
		if hasTypeConstant || (e.InModel != nil && e.InTarget != nil && e.InModel.Sort != e.InTarget.Sort) {
			change := changeOf(ed.level, e)
			change.File = pt.Path
			ed.changes = append(ed.changes, change)
		}
	}
	if len(ed.changes) == count {
		ed.report(pt, finding.RuleTyping, pt.Component)
	}
}

// linkAsWritten records the state that the edit is about to bring.
func (ed *editor) linkAsWritten(w draft.Workspace, e *merge.Edit) {
	level := ed.level
	if e.InModel == nil {
		if level.Unlink(e.Key); e.InTarget != nil {
			level.RememberUnder(draft.RemovedKey, draft.Removal(e.Key))
		}
		return
	}
	link := draft.Undisputed(e.Base)
	if link.Origin == "" {
		link.Origin, link.Rule = originOf(w, e.ID)
	}
	link.Derived = false
	link.Model = level.StateOf(level.Model.Entity(e.Key))
	link.Target = link.Model
	if e.InTarget != nil {
		inModel, inTarget := e.InModel.Values(), e.InTarget.Values()
		for f := range meaning.FieldFormerName {
			if e.ToTarget.Has(f) {
				link.Earlier = draft.Remember(link.Earlier, trace.Pair{Key: f.String(), Value: draft.Digest(inTarget[f])})
				inTarget[f] = inModel[f]
			}
		}
		link.Target, link.Labels = inTarget.State(), draft.LabelsOf(e.Link)
	}
	level.SetLink(e.Key, link)
}

// originOf returns where an entity was first written, and the rule that brought it from there.
func originOf(w draft.Workspace, id draft.ID) (trace.Side, string) {
	for _, s := range w.Sides {
		if link := s.Level(id.Level).Link(id.Key); link.Origin == s.Side() {
			return link.Origin, link.Rule
		}
	}
	return trace.Model, ""
}

// entityChanges reports the edits of entities, given the components as those leave them.
func entityChanges(level *draft.Level, entities []*merge.Edit, static, machine *bsystem.Component) []finding.Change {
	labels := sync.OnceValue(func() map[string]bool {
		found := map[string]bool{}
		for _, section := range draft.Sections {
			for _, clause := range backward.Clauses(static, machine, section) {
				found[clause.Label] = true
			}
		}
		return found
	})
	changes := make([]finding.Change, len(entities))
	for i, e := range entities {
		changes[i] = changeOf(level, e)
		changes[i].DeletesFormula = e.Link != nil && slices.ContainsFunc(e.Link.Carriers, func(c backward.Carrier) bool { return c.Label != "" && !labels()[c.Label] })
	}
	return changes
}

func changeOf(level *draft.Level, e *merge.Edit) finding.Change {
	change := finding.Change{To: level.Side(), Action: finding.Changed, Model: e.Level, Element: e.Key.Name, File: level.PartFor(e.Section()).Path, Edit: e.ConflictID()}
	if e.InModel == nil {
		change.Action, change.Rule = finding.Removed, finding.RuleDeletion
		return change
	}
	if e.InTarget == nil {
		change.Action = finding.Added
	}
	change.Rule = ForwardRule(level.Model.Entity(e.Key), level.Model.Source(e.Key))
	return change
}

// ForwardRule names the forward rule that gives an entity, after its element.
func ForwardRule(e *meaning.Entity, source *domainjson.Element) string {
	switch {
	case source == nil:
		return domainjson.DataSet.String()
	case e.IsKey:
		return string(backward.RuleStatement)
	case source.Name == e.Name:
		return source.Kind.String()
	case e.Sort == meaning.Variable:
		return "variable concept"
	case source.Kind == domainjson.DataSet:
		return "enumeration item"
	default:
		return domainjson.Individual.String()
	}
}
