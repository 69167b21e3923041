package sync

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"kaossync/internal/cli/examples"
	"kaossync/internal/cli/scaffold"
	"kaossync/internal/store/config"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/workspace"
)

// InitOptions adjusts a new workspace. The zero value gives a small model to start from.
type InitOptions struct {
	// Example is the one to start from: "ertms", "landing-gear" or "library".
	Example string
	// Settings are as in Options, and are kept in the new kaossync.yaml.
	Settings map[string]string
}

// Init starts a workspace in dir, which need not exist, and syncs it once. It overwrites no file, and refuses
// a folder that has models or specifications already. The report's Files are those that it created.
// If only the sync fails, the workspace is returned with the error, and a later Sync completes it.
func Init(ctx context.Context, dir string, options InitOptions) (*Workspace, Report, error) {
	w, created, err := start(ctx, dir, options)
	if err != nil {
		report := emptyReport()
		report.addFailure(err)
		return nil, report, err
	}
	report, err := w.Sync(ctx)
	if report.Files = withPaths(created, report.Files); err != nil || report.NeedsUser() {
		return w, report, err
	}
	seeded, err := scaffold.Seed(ctx, w.files.Config, options.Example)
	if first := report; seeded {
		report, err = w.Sync(ctx)
		report.Changes, report.Files = append(first.Changes, report.Changes...), withPaths(first.Files, report.Files)
		if err != nil {
			return w, report, err
		}
	}
	if err == nil {
		err = scaffold.Seal(ctx, w.files.Config)
	}
	if err != nil {
		report.addFailure(err)
	}
	return w, report, err
}

// start makes the folder only once the options are known to be good.
func start(ctx context.Context, dir string, options InitOptions) (*Workspace, []File, error) {
	if options.Example != "" && !slices.Contains(examples.Names(), options.Example) {
		return nil, nil, &refusal{"usage", "there is no example " + options.Example, "the examples are " + strings.Join(examples.Names(), ", ")}
	}
	root, err := filepath.Abs(dir)
	if err != nil {
		return nil, nil, err
	}
	overrides, err := config.Flags(options.Settings)
	if err != nil {
		return nil, nil, err
	}
	cfg, err := config.LoadAt(root, root, overrides)
	if err != nil {
		return nil, nil, err
	}
	if err := (disk.OS{}).MkdirAll(root); err != nil {
		return nil, nil, err
	}
	paths, err := scaffold.Init(ctx, cfg, options.Example, options.Settings)
	w, created := &Workspace{root, overrides, workspace.Open(cfg, disk.OS{})}, make([]File, len(paths))
	for i, path := range paths {
		created[i] = File{Path: path, Side: w.sideOf(path)}
	}
	return w, created, err
}

// withPaths adds the files that are not listed yet, without their contents, which a later step may replace.
func withPaths(listed, more []File) []File {
	for _, file := range more {
		if !slices.ContainsFunc(listed, func(other File) bool { return other.Path == file.Path }) {
			listed = append(listed, File{Path: file.Path, Side: file.Side})
		}
	}
	return listed
}
