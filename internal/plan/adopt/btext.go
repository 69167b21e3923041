package adopt

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/domainjson"
	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/gate"
	"kaossync/internal/plan/patch"
	"kaossync/internal/rules/notation"
	"kaossync/internal/syntax/bnames"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// BText starts a model for each component of B text that has none, and that Atelier B accepts. Each is a level of its own name.
func BText(w draft.Workspace) Result {
	r := Result{Edited: apply.Edited{Workspace: w}, Adopted: map[string]bool{}, Refused: map[string]string{}}
	s, isOn := w.Side(trace.BSystem)
	if !isOn || s.Paused || !w.Models.AreReadable() {
		return r
	}
	b := bProject{Result: &r, side: s, components: map[string]*bsystem.Component{}, taken: map[string]bool{}}
	b.readAll()
	for _, name := range b.names {
		b.order(name)
	}
	b.takeComponentNames()
	models := make([]*domainjson.Model, len(b.ordered))
	for i, c := range b.ordered {
		models[i] = b.header(c)
	}
	r.add(s, models)
	b.tellDifferences()
	return r
}

// A bProject is the components that are about to get a model.
type bProject struct {
	*Result
	side draft.Side
	// components loses each one as it is put into ordered, which has those that it builds on first. Names lists them all.
	components map[string]*bsystem.Component
	names      []string
	ordered    []*bsystem.Component
	// taken has the names of Rodin's components, in small letters.
	taken map[string]bool
}

func (b *bProject) readAll() {
	s := b.side
	faultsIn, inRodin := gate.Errors(s, s.Folder, nil), map[string]string{}
	if rodin, isOn := b.Side(trace.Rodin); isOn {
		for _, file := range rodin.Components() {
			inRodin[strings.ToLower(draft.ComponentName(file))] = rodin.Folder.PathOf(file)
		}
	}
	files := slices.DeleteFunc(b.Unbound(s), func(file string) bool { return bnames.Extension(file) == bnames.ImplementationExtension })
	for _, file := range files {
		name := draft.BComponentName(file)
		doc, err := s.Parse(file)
		twin := slices.IndexFunc(s.Components(), func(other string) bool { return other != file && draft.BComponentName(other) == name })
		switch faults := faultsIn[s.Folder.PathOf(file)]; {
		case twin >= 0:
			b.Refused[file] = s.Components()[twin] + " holds a component of this name too, which Atelier B calls ambiguous; delete one of the two"
		case err != nil:
			b.Refused[file] = finding.CauseOf(err) + lineOf(err)
		case len(faults) > 0:
			b.Refused[file] = fmt.Sprintf("Atelier B refuses it: %s (line %d)", faults[0].Message, faults[0].Place.Line)
		case inRodin[strings.ToLower(name)] != "":
			b.Refused[file] = inRodin[strings.ToLower(name)] + " has its name; adopt the Rodin project first, or adopt this text in an empty folder"
		default:
			b.components[name], b.names = doc.Component(), append(b.names, name)
		}
	}
}

func referencesOf(c *bsystem.Component) []string {
	return slices.DeleteFunc(slices.Concat([]string{c.Refines}, c.Sees, c.Includes), func(name string) bool { return name == "" })
}

// order reports whether a component has a model, or will get one.
func (b *bProject) order(name string) bool {
	c := b.components[name]
	if c == nil {
		return b.Models.Level(name) != nil || b.find(name) != nil
	}
	delete(b.components, name)
	for _, other := range referencesOf(c) {
		if !b.order(other) {
			b.Refused[b.side.Folder.BFileOf(name)] = "it builds on " + other + ", which has no model"
			return false
		}
	}
	if variable, machine := b.standIn(c); variable != "" {
		b.Refused[b.side.Folder.BFileOf(name)] = fmt.Sprintf("the variable %s of the included %s stands for the abstraction's, which Event-B cannot say", variable, machine)
		return false
	}
	b.ordered = append(b.ordered, c)
	return true
}

// standIn returns a variable that a refinement keeps by including a machine that has one of its name.
func (b *bProject) standIn(c *bsystem.Component) (variable, machine string) {
	if c.Refines == "" || len(c.Includes) == 0 {
		return "", ""
	}
	abstract := b.variablesOf(c.Refines)
	for _, name := range c.Includes {
		for _, variable := range b.variablesOf(name) {
			if slices.Contains(abstract, variable) {
				return variable, name
			}
		}
	}
	return "", ""
}

func (b *bProject) variablesOf(component string) (names []string) {
	if file := b.side.Folder.BFileOf(component); file != "" {
		if doc, err := b.side.Parse(file); err == nil {
			for _, variable := range doc.Component().Variables {
				names = append(names, variable.Name)
			}
		}
	}
	return names
}

func (b *bProject) find(name string) *bsystem.Component {
	if i := slices.IndexFunc(b.ordered, func(c *bsystem.Component) bool { return c.Name == name }); i >= 0 {
		return b.ordered[i]
	}
	return nil
}

func (b *bProject) takeComponentNames() {
	for _, c := range b.ordered {
		b.taken[strings.ToLower(c.Name)] = true
	}
	for _, level := range b.Models.Levels {
		b.taken[strings.ToLower(level.Context)], b.taken[strings.ToLower(level.Machine)] = true, true
	}
	if rodin, isOn := b.Side(trace.Rodin); isOn {
		for _, file := range rodin.Components() {
			b.taken[strings.ToLower(draft.ComponentName(file))] = true
		}
	}
}

// header returns a component's empty model. It has a context and a machine, since its text may get any clause later.
func (b *bProject) header(c *bsystem.Component) *domainjson.Model {
	// The user's relations have no type constants, and those added later should look like them.
	model := &domainjson.Model{Name: c.Name, Parent: c.Refines, TypeConstants: new(false)}
	above := b.sightOf(c.Refines)
	for _, used := range slices.Concat(c.Sees, c.Includes) {
		if !slices.Contains(above, used) && !slices.Contains(model.Uses, used) {
			model.Uses = append(model.Uses, used)
		}
	}
	context := patch.FreeLabel(c.Name+"_ctx", func(name string) bool { return b.taken[strings.ToLower(name)] })
	if b.taken[strings.ToLower(context)] = true; context != c.Name+"_ctx" {
		model.Context = &context
	}
	return model
}

// sightOf lists what a new component and its abstractions see or include.
func (b *bProject) sightOf(name string) (sight []string) {
	for c := b.find(name); c != nil; c = b.find(c.Refines) {
		sight = slices.Concat(sight, c.Sees, c.Includes)
	}
	return sight
}

// tellDifferences tells of the two things that Atelier B takes for granted, and the text does not say.
func (b *bProject) tellDifferences() {
	var bounded, deferred []string
	for _, c := range b.ordered {
		text := string(b.side.Folder.Files[b.side.Folder.BFileOf(c.Name)].Data)
		if slices.ContainsFunc([]string{"NAT", "NAT1", "INT", "MAXINT", "MININT"}, func(word string) bool { return notation.HasWord(text, word) }) {
			bounded = append(bounded, c.Name)
		}
		for _, set := range c.Sets {
			if !slices.ContainsFunc(c.Axioms, func(a bsystem.Clause) bool { return a.Enumerates && a.Formula.Args[0].Name == set.Name }) {
				deferred = append(deferred, set.Name)
			}
		}
	}
	if len(bounded) > 0 {
		b.Found.Report(diag.Info, finding.CodeTakenForGranted, b.side.Folder.Path, "NAT and INT end at MAXINT, which is read as Atelier B's default, 2147483647",
			"if the project sets another, write that number in "+strings.Join(bounded, ", "))
	}
	if len(deferred) > 0 {
		b.Found.Report(diag.Info, finding.CodeTakenForGranted, b.side.Folder.Path, "B takes a deferred set to be finite, and Rodin does not: "+strings.Join(deferred, ", "),
			fmt.Sprintf("where a proof in Rodin needs it, add a conjunct such as %s : FIN(%[1]s) to PROPERTIES", deferred[0]))
	}
}

func lineOf(err error) string {
	if d, ok := errors.AsType[*diag.Diagnostic](err); ok && d.Line > 0 {
		return fmt.Sprintf(" (line %d)", d.Line)
	}
	return ""
}
