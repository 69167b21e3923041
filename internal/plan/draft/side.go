package draft

import (
	"bytes"
	"maps"
	"path"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/goals"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// Side is one target of the workspace.
type Side struct {
	target.Target
	Folder Folder
	// Paused says that the folder is gone or cannot be read.
	Paused bool
	// Goals is nil without a valid goal model.
	Goals *goals.Tree
	// Tidied names the levels whose formulas are read as structure even where the models have them as predicates.
	Tidied map[string]bool
	// Levels has one for each model, dependencies first.
	Levels []*Level

	index map[string]int
	// definitionFiles names the .def files, of which a plan adds none.
	definitionFiles []string
	// origins outlive the level of a file, which may be renamed.
	origins map[string]Origin
}

// Copy returns a side whose levels and files can be replaced.
func (s Side) Copy() Side {
	origins := make(map[string]Origin, len(s.origins))
	maps.Copy(origins, s.origins)
	s.Folder, s.Levels, s.origins = s.Folder.Copy(), slices.Clone(s.Levels), origins
	return s
}

// Put replaces a level of a Copy, and its files with it.
func (s Side) Put(level *Level) {
	s.Levels[s.index[level.Name()]] = level
	if level.Status != Open {
		return
	}
	for _, pt := range level.Parts {
		if s.origins[pt.Name] = pt.Origin; pt.Err == nil {
			s.Folder.Put(pt.Name, pt.Data)
		}
	}
}

// With returns the side with one level replaced.
func (s Side) With(level *Level) Side {
	s = s.Copy()
	s.Put(level)
	return s
}

// Unread returns the side with every level to be read again.
func (s Side) Unread() Side {
	s.Levels = slices.Clone(s.Levels)
	for i, level := range s.Levels {
		s.Levels[i] = level.Unread()
	}
	return s
}

// OriginOf returns how a file was found, if a level has been bound to it.
func (s Side) OriginOf(file string) (Origin, bool) {
	origin, ok := s.origins[file]
	return origin, ok
}

// Level returns the level of a model, or nil.
func (s Side) Level(name string) *Level {
	if i, ok := s.index[name]; ok {
		return s.Levels[i]
	}
	return nil
}

// Open lists the levels whose files are read.
func (s Side) Open() []*Level {
	return slices.DeleteFunc(slices.Clone(s.Levels), func(l *Level) bool { return l.Status != Open })
}

// Visible lists the other levels that one sees, dependencies first.
func (s Side) Visible(level *Level) []*Level {
	models := level.Model.Visible()
	levels := make([]*Level, len(models))
	// In a chain each follows the last.
	next := 0
	for i, model := range models {
		if next == len(s.Levels) || s.Levels[next].Model != model {
			next = s.index[model.Name]
		}
		levels[i], next = s.Levels[next], next+1
	}
	return levels
}

// Abstraction returns the level of the machine above, or nil.
func (s Side) Abstraction(level *Level) *Level {
	if above := target.Abstraction(level.Model); above != nil {
		return s.Level(above.Name)
	}
	return nil
}

// VariablesAbove returns the variables that the abstract machine declares in this target.
func (s Side) VariablesAbove(level *Level) map[string]bool {
	above := s.Abstraction(level)
	switch {
	case above == nil || level.Model.Machine == "":
		return nil
	case above.Status == Open:
		return above.Variables
	}
	variables := make(map[string]bool, len(above.Model.Kept))
	for _, name := range above.Model.Kept {
		variables[name] = true
	}
	for _, e := range above.Model.Entities {
		if e.Sort == meaning.Variable && above.IsAgreed(e.Name) {
			variables[e.Name] = true
		}
	}
	return variables
}

// WaitsForPaused reports whether a level has to wait for one that it sees.
// B text that was in step before can go on, against the agreed state of the other.
func (s Side) WaitsForPaused(level *Level) bool {
	return slices.ContainsFunc(s.Visible(level), func(seen *Level) bool {
		return seen.Status == Paused && (s.Side() == trace.Rodin || !seen.IsTraced() || !s.Folder.Has(seen.Parts[0].Name))
	})
}

// Components names the component files in the folder, but for the goal machines, which follow from the rest.
func (s Side) Components() []string {
	return slices.DeleteFunc(s.Folder.Names(), func(name string) bool { return !s.IsComponent(name) || s.IsGoalMachine(name) })
}

// GoalMachineFile names the file of a level's goal machine.
func GoalMachineFile(level string) string {
	return level + goals.MachineSuffix + target.MachineExtension
}

// IsGoalMachine reports whether a file is a goal machine, even one that a merge has left unreadable.
func (s Side) IsGoalMachine(file string) bool {
	return strings.HasSuffix(file, GoalMachineFile("")) && bytes.Contains(s.Folder.Files[file].Data, []byte(goals.MachineMark))
}

// Parse reads a file of the folder by itself, with nothing in scope.
func (s Side) Parse(file string) (target.Document, error) {
	f := s.Folder.Files[file]
	if f.Err != nil {
		return nil, f.Err
	}
	return s.Target.Open(s.Folder.PathOf(file), f.Data, bsystem.Scope{Definitions: s.Definitions()})
}

// ComponentName returns the name of the component in a file.
func ComponentName(file string) string { return strings.TrimSuffix(file, path.Ext(file)) }
