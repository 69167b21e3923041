package scaffold

import (
	"context"
	"path/filepath"

	"kaossync/internal/cli/examples"
	"kaossync/internal/plan/planner"
	"kaossync/internal/plan/target"
	"kaossync/internal/store/config"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/safewrite"
	"kaossync/internal/store/workspace"
	"kaossync/rodinxml"
)

// Seed writes an example's event bodies into the Rodin machines of its first sync, as a
// user would in Rodin. It reports whether it wrote any, which then need another sync.
func Seed(ctx context.Context, cfg config.Config, example string) (seeded bool, err error) {
	if example == "" || !cfg.Rodin.Enabled {
		return false, nil
	}
	w := workspace.Open(cfg, disk.OS{})
	outcome, err := w.Preview(ctx, planner.Request{Inspect: true})
	if err != nil {
		return false, err
	}
	var writes []safewrite.Write
	for _, level := range outcome.Model.Levels {
		write := safewrite.Write{Path: filepath.Join(cfg.Rodin.Dir, level.Machine+target.MachineExtension)}
		if write.Before, err = (disk.OS{}).ReadFile(write.Path); err != nil {
			return false, err
		}
		doc, err := rodinxml.Parse(w.Relative(write.Path), write.Before)
		if err != nil {
			return false, err
		}
		if machine := doc.Component().Clone(); examples.Seed(example, level.Name, machine) {
			if write.After, err = doc.Update(machine); err != nil {
				return false, err
			}
			writes = append(writes, write)
		}
	}
	if len(writes) == 0 {
		return false, nil
	}
	_, err = w.Write(ctx, "init", writes)
	return err == nil, err
}
