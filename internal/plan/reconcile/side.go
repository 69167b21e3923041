package reconcile

import (
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

const projectFile = ".project"

// A side is one target of the workspace.
type side struct {
	target.Target
	planner *planner
	folder  *folder
	paused  bool
	views   map[string]*view
	parts   map[*file]*part
	// stuck has the entities whose edits this round cannot carry.
	stuck map[entityID]bool
	// parameters is worked out when a round first needs it.
	parameters map[string][]user
	// changes are kept apart while the sides work at once.
	changes []Change
}

type viewState uint8

const (
	// asleep is a level known to be in step, whose files are not read.
	asleep viewState = iota
	active
	// paused is a level that cannot be read, or depends on one.
	paused
)

// A view is one level of one target.
type view struct {
	side  *side
	level *forward.Level
	state viewState
	base  *trace.Target
	parts []*part
	found findings

	// reading is nil until the parts are first read.
	reading *backward.Reading
	// variables has every variable that the machine declares, and readVariables those that it did when last read.
	variables, readVariables map[string]bool
	// variablesFor is the model that gave a sleeping view its variables.
	variablesFor *forward.Level
	states       map[*meaning.Entity]trace.State
	// isOutdated marks a reading whose files or hints have changed.
	isOutdated bool
	// labels and known are worked out when first needed.
	labels    labelIndex
	known     map[string]inheritance
	knownFrom trace.State

	generated    []*bsystem.Component
	generatedFor *forward.Level
	// generatedActions indexes the frame's actions by variable, once that is needed.
	generatedActions map[string]*bsystem.Clause

	differences []*difference
	seesPaused  bool
	// written has the fields that the last round wrote, and unwritten those entities that did not read back.
	written   map[meaning.Key]fieldSet
	unwritten []meaning.Key
	// writeFault is why the target refused the last round's edit.
	writeFault error
	structure  structure
	// inheritsEvents marks a new machine that has yet to get its parent's events.
	inheritsEvents bool
}

// A part is one file of a view.
type part struct {
	target.File
	file *file
	// doc and component are nil until the file is read. The component's clauses all have labels.
	doc       target.Document
	component *bsystem.Component
	scope     bsystem.Scope
	// isOutdated says that the file has changed since doc was read from it.
	isOutdated bool

	// isBound says that the fields below are set.
	isBound bool
	// created marks a file that this plan generates, unlinked one that no trace knows, and edited one that a user has changed.
	created, unlinked, edited bool
	// stale is the content that the editor which saved the file started from, until it is repaired, and latest what it replaced.
	stale, latest []byte
	// unknownStamp marks a file that may be a stale save, of a revision that is not remembered.
	unknownStamp bool
	// stamp is the revision that this plan gives the file, once it writes to it.
	stamp string
	// needsStamp marks bytes that were edited without one.
	needsStamp bool
}

func (v *view) static() *part {
	if v.parts[0].Part == trace.Machine {
		return nil
	}
	return v.parts[0]
}

func (v *view) dynamic() *part {
	if last := v.parts[len(v.parts)-1]; last.Part != trace.Context {
		return last
	}
	return nil
}

// partFor returns the file that holds a section, or else the level's other file.
func (v *view) partFor(section backward.Section) *part {
	if section == backward.Axioms {
		return v.parts[0]
	}
	return v.parts[len(v.parts)-1]
}

func (pt *part) content() *bsystem.Component {
	if pt == nil {
		return nil
	}
	return pt.component
}

func (v *view) clauses(section backward.Section) []bsystem.Clause {
	return backward.Clauses(v.static().content(), v.dynamic().content(), section)
}

// ordered lists the side's views, dependencies first.
func (s *side) ordered() []*view {
	views := make([]*view, 0, len(s.views))
	for _, level := range s.planner.result.Levels {
		if v := s.views[level.Name]; v != nil {
			views = append(views, v)
		}
	}
	return views
}

func (s *side) active() []*view {
	return slices.DeleteFunc(s.ordered(), func(v *view) bool { return v.state != active })
}

// components lists the component files in the folder.
func (s *side) components() []*file {
	return slices.DeleteFunc(s.folder.present(), func(f *file) bool { return !s.IsComponent(f.name) })
}

// generate returns the frame that the model alone would give each of the view's files.
func (v *view) generate() ([]*bsystem.Component, error) {
	if v.generatedFor != v.level {
		generated, err := v.side.Frames(v.level)
		if err != nil {
			return nil, err
		}
		v.generated, v.generatedFor, v.generatedActions = generated, v.level, nil
	}
	return v.generated, nil
}

// isForeign reports whether another tool owns the file.
func (v *view) isForeign(pt *part) bool {
	return pt != nil && (pt.component.Generated || v.side.folder.Others[pt.Name+"x"])
}

func (s *side) open(f *file, scope bsystem.Scope) (target.Document, error) {
	if f.err != nil {
		return nil, f.err
	}
	return s.Open(f.path, f.data, scope)
}

func componentName(file string) string { return file[:strings.LastIndexByte(file, '.')] }
