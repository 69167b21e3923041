package sync

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"kaossync/internal/plan/planner"
	"kaossync/internal/store/config"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/safewrite"
	"kaossync/internal/store/workspace"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

const (
	codeAdopt   = "adopt"
	rodinDirKey = "rodin.dir"
)

// Adopt derives a model for each component of a Rodin project that has none, and binds the workspace
// to that project in kaossync.yaml; if that file is new, it also keeps the Options' settings.
// Models that were never synced with the project are joined to it: they get what only the project has,
// and what only they have is left to the next Sync.
// It changes no byte of the project, except that in a workspace
// that is bound already it also syncs the edits that waited for a new component.
// A folder that holds only B text is adopted in the same way, and a Rodin project is generated from it.
// A relative rodinDir starts at the folder given to Open. That folder becomes a workspace
// of its own, unless the one that it lies in is already bound to this project.
func (w *Workspace) Adopt(ctx context.Context, rodinDir string) (Report, error) {
	adopted, err := w.AdoptWith(ctx, rodinDir, AdoptOptions{})
	return adopted.Report, err
}

// AdoptWith is Adopt with options, and also says how models were joined to the project.
func (w *Workspace) AdoptWith(ctx context.Context, rodinDir string, options AdoptOptions) (Adoption, error) {
	files, job, err := w.prepare(ctx, rodinDir, options)
	if err != nil {
		report, err := w.report(workspace.Outcome{}, err)
		return Adoption{Report: report}, err
	}
	adopting := &Workspace{w.dir, w.overrides, files}
	// A run would leave its lock behind, even if it were refused.
	adopted, err := adopting.previewAdoption(ctx, job)
	if err != nil || options.DryRun {
		return adopted, err
	}
	report, err := adopting.report(adopting.run(ctx, job))
	if err != nil {
		return Adoption{Report: report}, err
	}
	for _, write := range job.Extra {
		report.Files = append(report.Files, File{Path: config.FileName, Before: write.Before, After: write.After})
	}
	w.files = files
	return adopted.doneAs(report), nil
}

// prepare returns the workspace as it will be once it is bound to a folder, and the job that adopts what is there.
func (w *Workspace) prepare(ctx context.Context, dir string, options AdoptOptions) (*workspace.Workspace, workspace.Job, error) {
	if folder, err := disk.Locate(w.dir, dir); err == nil && holdsOnlyBText(folder) {
		return w.prepareBText(folder, options)
	}
	a, err := w.prepareAdoption(dir)
	if err != nil {
		return nil, workspace.Job{}, err
	}
	if a.isBound {
		// If this fails, so does the run, which reports it.
		outcome, err := a.files.Preview(ctx, planner.Request{})
		a.isInStep = err == nil && !slices.ContainsFunc(outcome.Writes, func(write planner.Write) bool { return write.Side == trace.Rodin })
	}
	return a.files, workspace.Job{Request: options.request(), Label: "adopt", Extra: a.binding, Approve: a.approve}, nil
}

// An adoption is a workspace as it will be once it is bound.
type adoption struct {
	files *workspace.Workspace
	// binding is the write to the configuration, if it needs one.
	binding []safewrite.Write
	// isBound says that the workspace has been synced with this project before.
	hasModels, isBound bool
	// isInStep says that a sync would write nothing to the project. What adopting then writes
	// follows from edits to older components that waited for the new ones.
	isInStep bool
}

func (w *Workspace) prepareAdoption(project string) (*adoption, error) {
	project, err := disk.Locate(w.dir, project)
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(project); err != nil || !info.IsDir() {
		return nil, &refusal{codeAdopt, fmt.Sprintf("there is no folder %s", project), "name the folder that holds the project's .buc and .bum files"}
	}
	root := w.files.Config.Root
	if !(disk.OS{}).SameFile(w.files.Config.Rodin.Dir, project) || !isWorkspaceRoot(root) {
		root = w.dir
	}
	cfg, err := config.LoadAt(root, w.dir, w.overrides)
	if err != nil {
		return nil, err
	}
	if !cfg.Rodin.Enabled {
		return nil, &refusal{codeAdopt, "Rodin is turned off in this workspace", "set rodin.enabled to true"}
	}
	content, err := disk.OS{}.ReadFile(cfg.File)
	if err != nil && !disk.IsAbsent(err) {
		return nil, err
	}
	current, isSame := workspace.Open(cfg, disk.OS{}), (disk.OS{}).SameFile(cfg.Rodin.Dir, project)
	a := &adoption{hasModels: len(current.Sources(trace.Model)) > 0, isBound: isSame && len(current.Sources("")) > 0}
	if a.hasModels && !isSame && (config.Sets(content, rodinDirKey) || len(current.Sources(trace.Rodin)) > 0) {
		return nil, &refusal{codeAdopt, fmt.Sprintf("this workspace has models, and is bound to the Rodin project in %s", current.Relative(cfg.Rodin.Dir)),
			"to join the models to this project instead, move that folder away and take rodin.dir out of " + config.FileName +
				"; if the project has only moved, set rodin.dir; for new models, adopt it in an empty folder"}
	}
	if !isSame {
		cfg.Rodin.Dir = project
	}
	if a.files = workspace.Open(cfg, disk.OS{}); len(a.files.Sources(trace.Rodin)) == 0 {
		return nil, noComponents(project, w.dir)
	}
	settings := map[string]string{}
	if content == nil && !a.isBound && root == w.dir {
		settings = config.Overrides(w.overrides)
	}
	a.binding, err = bind(cfg, content, settings)
	return a, err
}

// bind returns the write that makes the configuration file name the Rodin folder, unless it does
// already. A new file also gets the settings, without which the next sync would look elsewhere.
func bind(cfg config.Config, content []byte, settings map[string]string) ([]safewrite.Write, error) {
	if content != nil && (disk.OS{}).SameFile(config.RodinDir(content, cfg.Root), cfg.Rodin.Dir) {
		return nil, nil
	}
	start := content
	if start == nil {
		start = []byte(config.Template)
	}
	settings[rodinDirKey] = config.Spell(cfg.Root, cfg.Rodin.Dir)
	edited, err := config.Set(start, settings)
	if err != nil {
		return nil, err
	}
	return []safewrite.Write{{Path: cfg.File, Before: content, After: edited}}, nil
}

func (a *adoption) approve(plan *planner.Plan) error {
	var inProject, inModels []string
	for _, write := range plan.Writes {
		if path := a.files.Relative(a.files.PathOf(write)); write.Side == trace.Rodin {
			inProject = append(inProject, path)
		} else if write.Side == trace.Model && write.Before != nil {
			inModels = append(inModels, path)
		}
	}
	adopts := slices.ContainsFunc(plan.Writes, func(write planner.Write) bool { return write.Side == trace.Model })
	switch isJoin := len(plan.Pairings) > 0; {
	case len(inProject) > 0 && (isJoin || (a.isBound && !a.isInStep)):
		return &refusal{codeAdopt, "adopting changes no byte of the project, but the models have edits for " + strings.Join(inProject, ", "),
			"run `kaossync once` first"}
	case a.isBound || isJoin:
		return nil
	case a.hasModels && diag.HasErrors(plan.Diagnostics):
		return &refusal{codeAdopt, "the models cannot be joined to the project while there are errors", "mend those, or adopt the project in an empty folder"}
	case a.hasModels && len(inProject)+len(inModels)+len(plan.Conflicts) > 0:
		message := "this workspace has models that the project's components do not match"
		if differing := slices.Concat(inProject, inModels); len(differing) > 0 {
			message += "; a sync would write " + strings.Join(differing, ", ")
		}
		return &refusal{codeAdopt, message, a.hintForMismatch()}
	case !a.hasModels && !adopts:
		return &refusal{codeAdopt, "none of the project's components can be adopted", ""}
	}
	return nil
}

func (a *adoption) hintForMismatch() string {
	if len(a.files.Sources("")) > 0 {
		return "they were synced with files of these names; to join them afresh, delete " + a.files.Relative(a.files.Config.StateDir) + ", or adopt the project in an empty folder"
	}
	return "say which belong together with --pair MODEL=COMPONENT, or adopt the project in an empty folder"
}

// isWorkspaceRoot holds a folder to more than having a "model" in it.
func isWorkspaceRoot(root string) bool {
	cfg := config.Default(root)
	return slices.ContainsFunc([]string{cfg.File, cfg.StateDir}, func(marker string) bool {
		_, err := os.Lstat(marker)
		return err == nil
	})
}
