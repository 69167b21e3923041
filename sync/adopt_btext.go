package sync

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"kaossync/internal/plan/planner"
	"kaossync/internal/plan/target"
	"kaossync/internal/store/config"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/safewrite"
	"kaossync/internal/store/workspace"
	"kaossync/internal/syntax/bnames"
	"kaossync/trace"
)

const bsystemDirKey = "bsystem.dir"

// holdsOnlyBText reports whether a folder has components of B text, and none of Rodin's.
func holdsOnlyBText(folder string) bool {
	entries, _ := os.ReadDir(folder) // The adoption of a Rodin project tells of a folder that cannot be read.
	has := func(isComponent func(string) bool) bool {
		return slices.ContainsFunc(entries, func(e os.DirEntry) bool { return !e.IsDir() && isComponent(e.Name()) })
	}
	return has(func(name string) bool { return bnames.IsFile(name) && bnames.IsComponentFile(name) }) && !has(target.Rodin{}.IsComponent)
}

// prepareBText returns the workspace as it will be once it is bound to a folder of B text, and the job that adopts it.
func (w *Workspace) prepareBText(folder string, options AdoptOptions) (*workspace.Workspace, workspace.Job, error) {
	job := workspace.Job{Request: planner.Request{Adopt: true, AdoptsBText: true}, Label: "adopt"}
	if len(options.Pairs)+len(options.Same) > 0 {
		return nil, job, &refusal{codeAdopt, "models are paired only with a Rodin project; B text belongs to the model of its own name", ""}
	}
	root := w.files.Config.Root
	if !(disk.OS{}).SameFile(w.files.Config.BSystem.Dir, folder) || !isWorkspaceRoot(root) {
		root = w.dir
	}
	cfg, err := config.LoadAt(root, w.dir, w.overrides)
	if err != nil {
		return nil, job, err
	}
	current, isSame := workspace.Open(cfg, disk.OS{}), (disk.OS{}).SameFile(cfg.BSystem.Dir, folder)
	switch {
	case !cfg.BSystem.Enabled:
		return nil, job, &refusal{codeAdopt, "B text is turned off in this workspace", "set bsystem.enabled to true"}
	case !isSame && len(current.Sources(trace.Model)) > 0 && len(current.Sources(trace.BSystem)) > 0:
		return nil, job, &refusal{codeAdopt, "this workspace has models, and is bound to the B text in " + current.Relative(cfg.BSystem.Dir),
			"adopt the text in an empty folder, or move its files into that one; if it has only moved, set bsystem.dir in " + config.FileName}
	case !isSame:
		cfg.BSystem.Dir = folder
	}
	files := workspace.Open(cfg, disk.OS{})
	job.Approve = func(plan *planner.Plan) error { return approveBText(files, plan) }
	job.Extra, err = w.bindBText(cfg, len(current.Sources("")) == 0 && root == w.dir)
	return files, job, err
}

// bindBText returns the write that makes the configuration file name the B folder, unless it does already.
// The file of a new workspace also gets the settings.
func (w *Workspace) bindBText(cfg config.Config, isNew bool) ([]safewrite.Write, error) {
	content, err := disk.OS{}.ReadFile(cfg.File)
	if err != nil && !disk.IsAbsent(err) {
		return nil, err
	}
	start, settings := content, map[string]string{}
	switch {
	case content != nil && (disk.OS{}).SameFile(config.BSystemDir(content, cfg.Root), cfg.BSystem.Dir):
		return nil, nil
	case content == nil && isNew:
		settings = config.Overrides(w.overrides)
		fallthrough
	case content == nil:
		start = []byte(config.Template)
	}
	settings[bsystemDirKey] = config.Spell(cfg.Root, cfg.BSystem.Dir)
	edited, err := config.Set(start, settings)
	return []safewrite.Write{{Path: cfg.File, Before: content, After: edited}}, err
}

func approveBText(files *workspace.Workspace, plan *planner.Plan) error {
	var inText []string
	for _, write := range plan.Writes {
		if write.Side == trace.BSystem {
			inText = append(inText, files.Relative(files.PathOf(write)))
		}
	}
	switch {
	case len(inText) > 0:
		return &refusal{codeAdopt, "adopting changes no byte of the B text, but the models have edits for " + strings.Join(inText, ", "),
			fmt.Sprintf("with %s set to that folder, run `kaossync once` first; or adopt the text in an empty folder", bsystemDirKey)}
	case len(plan.Model.Levels) == 0:
		return &refusal{codeAdopt, "none of the folder's components can be adopted", ""}
	}
	return nil
}
