package sync

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"kaossync/internal/plan/target"
)

// projectDepth is how far below a folder its Rodin projects are looked for.
const projectDepth = 3

// noComponents refuses a folder that is no project. If it holds projects, as a Rodin workspace does, the
// hint has a command for each, to be run in dir. Components of different projects cannot see each other.
func noComponents(folder, dir string) error {
	projects := projectsIn(folder, projectDepth)
	if len(projects) == 0 {
		return &refusal{codeAdopt, folder + " holds no Rodin component", "name the folder that holds the project's .buc and .bum files, or its B text"}
	}
	if len(projects) == 1 {
		return &refusal{codeAdopt, folder + " holds no Rodin component itself, but one project", "run: kaossync adopt " + quoted(projects[0])}
	}
	hint, taken := "give each a workspace of its own:", map[string]bool{}
	for _, project := range projects {
		name := filepath.Base(project)
		for _, err := os.Lstat(filepath.Join(dir, name)); err == nil || taken[name]; _, err = os.Lstat(filepath.Join(dir, name)) {
			name += "-models"
		}
		taken[name] = true
		hint += fmt.Sprintf("\nmkdir %s && kaossync -C %[1]s adopt %s", quoted(name), quoted(project))
	}
	return &refusal{codeAdopt, fmt.Sprintf("%s holds no Rodin component itself, but %d projects", folder, len(projects)), hint}
}

// projectsIn lists the folders with components. Rodin ignores a project's own sub-folders, and so does this.
func projectsIn(folder string, depth int) (projects []string) {
	// What cannot be read has no project to offer.
	entries, _ := os.ReadDir(folder)
	entries = slices.DeleteFunc(entries, func(e os.DirEntry) bool { return strings.HasPrefix(e.Name(), ".") })
	isComponent := func(e os.DirEntry) bool { return target.Rodin{}.IsComponent(e.Name()) }
	if depth < projectDepth && (slices.ContainsFunc(entries, isComponent) || holdsOnlyBText(folder)) {
		return []string{folder}
	}
	for _, entry := range entries {
		// Atelier B keeps copies of the components in its database, bdp.
		if depth > 0 && !entry.Type().IsRegular() && entry.Name() != "bdp" {
			projects = append(projects, projectsIn(filepath.Join(folder, entry.Name()), depth-1)...)
		}
	}
	return projects
}

// quoted spells a path for a shell.
func quoted(path string) string {
	isPlain := func(r rune) bool {
		return unicode.IsLetter(r) || unicode.IsDigit(r) || r == filepath.Separator || strings.ContainsRune("/:._-+", r)
	}
	if strings.HasPrefix(path, "-") {
		path = "." + string(filepath.Separator) + path
	}
	switch {
	case !strings.ContainsFunc(path, func(r rune) bool { return !isPlain(r) }):
		return path
	case strings.ContainsAny(path, "\"$`!"):
		return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
	}
	return `"` + path + `"`
}
