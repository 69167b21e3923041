package goals

import (
	_ "embed" // for the schema
	"fmt"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/syntax/jsonsyntax"
)

const version = 1

//go:embed schema.json
var schema string

// Schema returns the JSON Schema of a goals file.
func Schema() []byte { return []byte(schema) }

var (
	treeShape = jsonsyntax.Shape{
		Name: "a goal model", Keys: []string{"version", "comment", "levels", "goals"}, Required: []string{"levels", "goals"},
	}
	goalShape = jsonsyntax.Shape{
		Name: "a goal", Keys: []string{"name", "comment", "and", "or", "milestone"}, Required: []string{"name"},
	}
)

type reader struct {
	*jsonsyntax.File
	// declared gives the line of each goal so far.
	declared map[string]int
}

// Parse reads a goals file. The tree is nil if there is any error, since a goal
// lost to a slip would look like one that was removed.
func Parse(file string, data []byte) (*Tree, []diag.Diagnostic) {
	r := reader{jsonsyntax.Parse(file, data), map[string]int{}}
	var tree *Tree
	if r.Root != nil && r.Expect(r.Root, jsonsyntax.Object) && r.CheckVersion(version) {
		tree = r.tree()
	}
	found := r.Diagnostics()
	if diag.HasErrors(found) {
		return nil, found
	}
	return tree, found
}

func (r reader) tree() *Tree {
	tree := &Tree{}
	var roots *jsonsyntax.Value
	for key, value := range r.Members(r.Root, &treeShape) {
		switch treeShape.Keys[key] {
		case "comment":
			tree.Comment = r.String(value)
		case "levels":
			tree.Levels = r.levels(value)
		case "goals":
			roots = value
		}
	}
	if roots != nil {
		tree.Goals = r.goals(roots, len(tree.Levels))
	}
	return tree
}

func (r reader) levels(list *jsonsyntax.Value) []Level {
	var levels []Level
	listed := map[string]bool{}
	items := r.List(list)
	for i := range items {
		name := r.String(&items[i])
		if listed[name] && items[i].Kind == jsonsyntax.String {
			r.Report(&items[i], "duplicate-level", fmt.Sprintf("level %q is listed twice", name), "")
		}
		listed[name], levels = true, append(levels, Level{Name: name, Place: r.Place(&items[i], 0)})
	}
	return levels
}

// goals reads the goals of one depth; levelsLeft counts theirs and those below.
func (r reader) goals(list *jsonsyntax.Value, levelsLeft int) []*Goal {
	items := r.List(list)
	if len(items) > 0 && levelsLeft == 0 {
		r.ReportKey(list, "goal-without-level", "these goals lie deeper than there are levels",
			`add the model that they belong to at the end of "levels"`)
	}
	var goals []*Goal
	for i := range items {
		if r.Expect(&items[i], jsonsyntax.Object) {
			goals = append(goals, r.goal(&items[i], levelsLeft))
		}
	}
	return goals
}

func (r reader) goal(object *jsonsyntax.Value, levelsLeft int) *Goal {
	goal := &Goal{}
	for key, value := range r.Members(object, &goalShape) {
		switch goalShape.Keys[key] {
		case "name":
			r.name(goal, value)
		case "comment":
			goal.Comment = r.String(value)
		case And.String():
			r.refinement(goal, And, value, levelsLeft)
		case Or.String():
			r.refinement(goal, Or, value, levelsLeft)
		case Milestone.String():
			r.refinement(goal, Milestone, value, levelsLeft)
		}
	}
	return goal
}

func (r reader) name(goal *Goal, value *jsonsyntax.Value) {
	if !r.Expect(value, jsonsyntax.String) {
		return
	}
	goal.Name, goal.Place = value.Text, r.Place(value, 0)
	if err := formula.CheckName(goal.Name); err != nil {
		r.Report(value, "invalid-name", err.Error(), "a goal's name is that of its event")
	} else if goal.Name == bsystem.Initialisation {
		r.Report(value, "invalid-name", "INITIALISATION is the event that starts a machine, and cannot be a goal", "")
	} else if line, taken := r.declared[goal.Name]; taken {
		r.Report(value, "duplicate-goal", fmt.Sprintf("there is already a goal %s, on line %d", goal.Name, line),
			"a goal that is not refined is carried down by itself; give any other a name of its own")
	} else {
		r.declared[goal.Name] = goal.Place.Line
		if message := diag.Invisible(goal.Name); message != "" {
			r.Note(value, diag.CodeInvisible, message, diag.InvisibleHint)
		}
	}
}

func (r reader) refinement(goal *Goal, operator Operator, list *jsonsyntax.Value, levelsLeft int) {
	if goal.Operator != None {
		r.ReportKey(list, "goal-operators", fmt.Sprintf("a goal has one refinement, and this one already has %q", goal.Operator),
			"to combine operators, refine a sub-goal")
	}
	if list.Kind == jsonsyntax.Array && len(list.Items) == 0 {
		r.Report(list, "goal-no-sub-goals", fmt.Sprintf("%q has no sub-goals", operator), "leave the key out")
	}
	goal.Operator, goal.Children = operator, r.goals(list, levelsLeft-1)
}
