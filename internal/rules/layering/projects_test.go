package layering_test

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"kaossync/internal/plan/planner"
	"kaossync/internal/rules/backward"
	"kaossync/internal/testkit/projecttest"
)

// projectsVariable lists further folders of Rodin projects, separated as in PATH.
const projectsVariable = "RODIN_PROJECTS"

type project struct {
	name  string
	files projecttest.Files
	// types has Rodin's verdict, from the folder's TYPES.tsv. It is empty for a project with errors.
	types map[projecttest.Name]string
}

// eachCollection runs a subtest for each folder of projects.
func eachCollection(t *testing.T, test func(t *testing.T, projects []project)) {
	folders := filepath.SplitList(os.Getenv(projectsVariable))
	shared := filepath.Join("..", "..", "..", "..", "shared", "rodin-projects")
	if _, err := os.Stat(shared); err == nil {
		folders = append([]string{shared}, folders...)
	}
	if len(folders) == 0 {
		t.Skipf("no Rodin projects in ../shared/rodin-projects or $%s", projectsVariable)
	}
	for _, folder := range folders {
		t.Run(filepath.Base(folder), func(t *testing.T) { test(t, readProjects(t, folder)) })
	}
}

func readProjects(t *testing.T, folder string) []project {
	types := readTypes(t, filepath.Join(folder, "TYPES.tsv"))
	var projects []project
	for _, entry := range readDir(t, folder) {
		if !entry.IsDir() {
			continue
		}
		p := project{entry.Name(), projecttest.Files{}, types[entry.Name()]}
		for _, file := range readDir(t, filepath.Join(folder, p.name)) {
			if !file.IsDir() {
				p.files[file.Name()] = readFile(t, filepath.Join(folder, p.name, file.Name()))
			}
		}
		projects = append(projects, p)
	}
	if len(projects) == 0 {
		t.Fatalf("%s has no project folders", folder)
	}
	return projects
}

func readDir(t *testing.T, folder string) []os.DirEntry {
	entries, err := os.ReadDir(folder)
	if err != nil {
		t.Fatal(err)
	}
	return entries
}

func readFile(t *testing.T, file string) string {
	data, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func readTypes(t *testing.T, file string) map[string]map[projecttest.Name]string {
	types := map[string]map[projecttest.Name]string{}
	if _, err := os.Stat(file); err != nil {
		return types
	}
	for line := range strings.Lines(readFile(t, file)) {
		row := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
		if len(row) != 5 || row[2] == "kind" {
			continue
		}
		if types[row[0]] == nil {
			types[row[0]] = map[projecttest.Name]string{}
		}
		types[row[0]][projecttest.Name{File: row[1], Kind: row[2], Identifier: row[3]}] = row[4]
	}
	return types
}

// figures are the counts that docs/adoption.md gives.
type figures struct {
	clean, reproduced, declared, adopted, rows, typed int
	rules                                             map[string]int
}

func TestPublicProjects(t *testing.T) {
	eachCollection(t, func(t *testing.T, projects []project) {
		f := figures{rules: map[string]int{}}
		for _, p := range projects {
			t.Run(p.name, func(t *testing.T) { f.adopt(t, p) })
		}
		t.Logf("%d projects; %d of %d declarations adopted; by rule %v", len(projects), f.adopted, f.declared, f.rules)
		t.Logf("%d of the %d that Rodin accepts reproduced; %d of %d types equal", f.reproduced, f.clean, f.typed, f.rows)
		if inferred := f.rules[string(backward.RuleInferred)]; inferred*100 >= 3*f.adopted && inferred > 0 {
			t.Errorf("%d of %d declarations are only inferred, which is 3%% or more", inferred, f.adopted)
		}
	})
}

func (f *figures) adopt(t *testing.T, p project) {
	w := projecttest.New(t, "rodin", p.files)
	plan := w.Adopt()
	f.count(p, plan)
	if len(w.Folder("model")) > 0 {
		w.WantQuiet()
	}
	if !maps.Equal(w.Folder("rodin"), p.files) {
		t.Error("the project's files changed")
	}
	if len(plan.Conflicts) > 0 {
		t.Errorf("conflicts: %v", plan.Conflicts)
	}
	if len(p.types) == 0 {
		t.Logf("no types from Rodin; %d items left", len(plan.Pending))
		return
	}
	for _, trouble := range projecttest.Troubles(plan) {
		t.Error(trouble)
	}
	if got := projecttest.Types(p.files); !maps.Equal(got, p.types) {
		t.Errorf("the type checker and Rodin disagree on the project itself:\n%v\n%v", got, p.types)
	}
	fresh, _ := w.Regenerated()
	f.compareTypes(t, projecttest.Types(fresh.Folder("rodin")), p.types)
	w.WantSameMeaning()
	if f.clean++; !t.Failed() {
		f.reproduced++
	}
}

// count takes a variable once, in the machine that introduces it.
func (f *figures) count(p project, plan *planner.Plan) {
	components := projecttest.Components(p.files)
	for _, c := range components {
		f.declared += len(c.Sets) + len(c.Constants)
		inherited := map[string]bool{}
		if above := components[c.Refines+".bum"]; above != nil {
			for _, variable := range above.Variables {
				inherited[variable.Name] = true
			}
		}
		for _, variable := range c.Variables {
			if !inherited[variable.Name] {
				f.declared++
			}
		}
	}
	for _, change := range plan.Changes {
		if change.Declares {
			f.adopted++
			f.rules[change.Rule]++
		}
	}
}

func (f *figures) compareTypes(t *testing.T, got, want map[projecttest.Name]string) {
	byName := func(a, b projecttest.Name) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Identifier, b.Identifier))
	}
	for _, name := range slices.SortedFunc(maps.Keys(want), byName) {
		if f.rows++; got[name] == want[name] {
			f.typed++
		} else {
			t.Errorf("%v has the type %q, and Rodin gave it %s", name, got[name], want[name])
		}
	}
	for name := range got {
		if want[name] == "" {
			t.Errorf("%v is extra", name)
		}
	}
}
