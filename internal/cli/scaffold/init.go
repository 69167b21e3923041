// Package scaffold puts first models into a workspace: a starter, an example, or those of the MPS tool.
// It never overwrites a file.
package scaffold

import (
	"bytes"
	"context"
	_ "embed"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"

	"kaossync/domainjson"
	"kaossync/internal/cli/examples"
	"kaossync/internal/rules/goals"
	"kaossync/internal/store/config"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/safewrite"
	"kaossync/internal/store/workspace"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

//go:embed starter.json
var starter []byte

// Init writes the files of a new workspace: the example's, or for "" a starter model, their
// schemas, and a configuration with the given settings unless there is one. It returns their paths.
func Init(ctx context.Context, cfg config.Config, example string, settings map[string]string) ([]string, error) {
	w := workspace.Open(cfg, disk.OS{})
	if err := checkVacant(w); err != nil {
		return nil, err
	}
	files, err := sources(cfg, example)
	if err != nil {
		return nil, err
	}
	for file, content := range map[string][]byte{modelSchema(cfg): domainjson.Schema(), goalsSchema(cfg): goals.Schema()} {
		if !exists(file) {
			files[file] = content
		}
	}
	if !exists(cfg.File) {
		if files[cfg.File], err = config.Set([]byte(config.Template), settings); err != nil {
			return nil, err
		}
	}
	paths, _, err := create(ctx, w, "init", files)
	return paths, err
}

// Seal makes the workspace as it stands its starting point, which no undo can take apart.
func Seal(ctx context.Context, cfg config.Config) error {
	return workspace.Open(cfg, disk.OS{}).ForgetHistory(ctx)
}

func checkVacant(w *workspace.Workspace) error {
	switch {
	case len(w.Sources(trace.Model))+len(w.Sources("")) > 0:
		return refusal(w.Config.Root, "this is a workspace already, so nothing was written", "`kaossync once` syncs it")
	case len(w.Sources(trace.Rodin)) > 0:
		return refusal(w.Config.Rodin.Dir, "there is a Rodin project here already, so nothing was written", "`kaossync adopt` derives models from it")
	case len(w.Sources(trace.BSystem)) > 0:
		return refusal(w.Config.BSystem.Dir, "there is B System text here already, so nothing was written", "`kaossync adopt` derives models from it")
	}
	return nil
}

func refusal(file, message, hint string) *diag.Diagnostic {
	return &diag.Diagnostic{Severity: diag.Error, Code: "file-exists", Place: diag.Place{File: filepath.ToSlash(file)}, Message: message, Hint: hint}
}

func modelSchema(cfg config.Config) string {
	return filepath.Join(cfg.StateDir, "schema", "model.schema.json")
}

func goalsSchema(cfg config.Config) string {
	return filepath.Join(cfg.StateDir, "schema", "goals.schema.json")
}

// sources returns the models and the goals, by absolute path.
func sources(cfg config.Config, example string) (map[string][]byte, error) {
	files := map[string][]byte{}
	add := func(file, schema string, content []byte) {
		reference := fmt.Appendf(nil, "{\n  \"$schema\": %q,", config.Spell(filepath.Dir(file), schema))
		files[file] = bytes.Replace(content, []byte("{"), reference, 1)
	}
	if example == "" {
		add(filepath.Join(cfg.Model.Dir, "plant.json"), modelSchema(cfg), starter)
		return files, nil
	}
	shipped := examples.Files(example)
	if shipped == nil {
		return nil, fmt.Errorf("there is no example %q", example)
	}
	return files, fs.WalkDir(shipped, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := fs.ReadFile(shipped, name)
		if path.Dir(name) == "." {
			add(cfg.Goals.File, goalsSchema(cfg), content)
		} else {
			add(filepath.Join(cfg.Model.Dir, entry.Name()), modelSchema(cfg), content)
		}
		return err
	})
}

// create writes new files in one transaction, and returns their paths and what else the user must know.
func create(ctx context.Context, w *workspace.Workspace, label string, files map[string][]byte) ([]string, []diag.Diagnostic, error) {
	var writes []safewrite.Write
	var paths []string
	for _, file := range slices.Sorted(maps.Keys(files)) {
		if exists(file) {
			return nil, nil, refusal(w.Relative(file), "it exists already, so nothing was written", "move it away, or start in an empty folder")
		}
		writes, paths = append(writes, safewrite.Write{Path: file, After: files[file]}), append(paths, w.Relative(file))
	}
	recovery, err := w.Write(ctx, label, writes)
	if err != nil {
		paths = nil
	}
	return paths, workspace.Outcome{Recovery: recovery}.Notices(), err
}

func exists(file string) bool {
	_, err := os.Lstat(file)
	return err == nil
}
