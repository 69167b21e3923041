package scaffold

import (
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"kaossync/domainjson"
	"kaossync/internal/cli/mend"
	"kaossync/internal/cli/mps"
	"kaossync/internal/plan/draft"
	"kaossync/internal/rules/forward"
	"kaossync/internal/store/config"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/workspace"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// Import writes a model file for each domain model of the .mps file at an absolute path, or none.
// It returns their paths, and notes on what was mended or left out. If one of those is an error, nothing was written.
func Import(ctx context.Context, cfg config.Config, source string) ([]string, []diag.Diagnostic, error) {
	w := workspace.Open(cfg, disk.OS{})
	data, err := disk.OS{}.ReadFile(source)
	if err != nil {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		return nil, nil, &diag.Diagnostic{Severity: diag.Error, Code: "unreadable", Place: diag.Place{File: w.Relative(source)}, Message: "cannot read it: " + err.Error()}
	}
	models, notes := mps.Read(w.Relative(source), data)
	if diag.HasErrors(notes) {
		return nil, notes, nil
	}
	_, levels := w.Models()
	var docs []*domainjson.Document
	for _, level := range levels {
		docs = append(docs, level.Doc)
	}
	contents, mended, err := mend.Models(w.Relative(cfg.Model.Dir), models, docs, forward.Options{TypeConstants: cfg.Translation.TypeConstants})
	if err != nil {
		return nil, notes, err
	}
	files, present := map[string][]byte{}, w.Sources(trace.Model)
	for n, model := range models {
		name := model.Name + draft.ModelExtension
		// A name that differs only in case is the same file on Windows and macOS.
		if i := slices.IndexFunc(present, func(other string) bool { return strings.EqualFold(other, name) }); i >= 0 {
			name = present[i]
		}
		files[filepath.Join(cfg.Model.Dir, name)] = contents[n]
	}
	paths, notices, err := create(ctx, w, "import "+filepath.Base(source), files)
	if err != nil {
		mended = nil
	}
	return paths, slices.Concat(notes, mended, notices), err
}
