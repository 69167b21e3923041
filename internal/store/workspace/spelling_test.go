package workspace

import (
	"context"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/unicode/norm"

	"kaossync/internal/plan/planner"
	"kaossync/internal/store/config"
	"kaossync/internal/store/disk"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/testkit/disktest"
)

// deskWith is a synced workspace of one model.
func deskWith(t *testing.T, name string, isLikeWindows bool) desk {
	t.Helper()
	root, err := filepath.Abs(filepath.FromSlash("/workspace"))
	if err != nil {
		t.Fatal(err)
	}
	d := desk{t, disktest.New(), config.Default(root)}
	if isLikeWindows {
		d.LikeWindows()
	}
	d.Put(d.at("model/"+name+".json"), []byte(strings.Replace(siteModel, "site", name, 1)))
	d.mustSync()
	return d
}

func (d desk) at(name string) string { return filepath.Join(d.config.Root, filepath.FromSlash(name)) }

func (d desk) names() []string { return slices.Sorted(maps.Keys(d.committed())) }

func (d desk) requireQuiet() {
	d.Helper()
	d.Delete(filepath.Join(d.config.LocalDir(), CacheFile))
	if outcome, err := d.sync(); err != nil || len(outcome.Writes)+len(outcome.Pending)+len(outcome.Conflicts) > 0 {
		d.Fatalf("the sync gives %v, %+v", err, outcome.Plan)
	}
}

func TestDecomposedFileNamesAreNoRename(t *testing.T) {
	// The second is a model whose own name is decomposed.
	for name, wantNotes := range map[string]bool{"Caf\u00e9": true, "Cafe\u0301": false} {
		d := deskWith(t, name, false)
		for file, text := range d.committed() {
			d.Delete(d.at(file))
			d.Put(d.at(norm.NFD.String(file)), []byte(text))
		}
		names := d.names()
		d.requireQuiet()
		d.replace("model/Cafe\u0301.json", "0..100", "0..101")
		d.replace("rodin/Cafe\u0301_ctx.buc", "‥300", "‥301")
		d.mustSync()
		requireEverywhere(d, 0, "101", "301")
		if notes := Open(d.config, d.FS).Strays(); !slices.Equal(d.names(), names) || (len(notes) > 0) != wantNotes {
			t.Errorf("%+q became %+q, with the notes %v", names, d.names(), notes)
		}
	}
}

func TestRenameOfCaseAlone(t *testing.T) {
	for _, byHand := range []bool{false, true} {
		var results [2]map[string]string
		for i, isLikeWindows := range []bool{false, true} {
			d := deskWith(t, "site", isLikeWindows)
			original, job := d.committed(), Job{Request: planner.Request{Rename: &planner.Rename{From: "site", To: "Site"}}}
			if byHand {
				d.replace("model/site.json", `"site"`, `"Site"`)
				original, job = d.committed(), Job{}
			}
			if _, err := Open(d.config, d.FS).Run(context.Background(), job); err != nil || !slices.Contains(d.names(), "bsystem/Site.sys") {
				t.Fatalf("%v: %v", d.names(), err)
			}
			d.requireQuiet()
			results[i] = d.committed()
			if _, _, err := Open(d.config, d.FS).Undo(context.Background()); err != nil || !maps.Equal(d.committed(), original) {
				t.Fatalf("undo leaves %v: %v", d.names(), err)
			}
		}
		if !maps.Equal(results[0], results[1]) {
			t.Errorf("where case counts: %v\nwhere it does not: %v", results[0], results[1])
		}
	}
}

func TestAHeldFileWaitsAlone(t *testing.T) {
	for _, held := range []string{"bsystem/site.sys", "rodin/site_ctx.buc", "model/site.json", ".kaossync/trace/site.trace"} {
		d := deskWith(t, "site", true)
		d.Put(d.at("model/other.json"), []byte(`{"version": 1, "name": "other"}`))
		d.replace("model/site.json", "0..100", "0..101")
		d.replace("rodin/site_ctx.buc", "‥300", "‥301")
		release := d.Open(d.at(held))
		outcome, err := d.sync()
		if err != nil || !outcome.IsPartial || !slices.Equal(faultyFiles(outcome), []string{held}) || d.Get(d.at("rodin/other.bum")) == nil {
			t.Fatalf("with %s held: %v, errors in %v", held, err, faultyFiles(outcome))
		}
		release()
		d.mustSync()
		requireEverywhere(d, 0, "101", "301")
	}
}

func faultyFiles(outcome Outcome) (files []string) {
	if outcome.Plan == nil {
		return nil
	}
	for _, d := range outcome.Diagnostics {
		if d.Severity == diag.Error {
			files = append(files, d.File)
		}
	}
	return files
}

func TestOwnFilesAreKnownByIdentity(t *testing.T) {
	d := deskWith(t, "site", true)
	for name, want := range map[string]bool{
		"Model/SITE.json": true, "MODEL/new.json": true, "Rodin/.Project": true, ".KaosSync/trace/x": true, "goals.json": true,
		"report.html": false, "model/report.html": false, "other/site.json": false,
	} {
		if got := Open(d.config, d.FS).Owns(d.at(name)); got != want {
			t.Errorf("%s: %v", name, got)
		}
	}
	root, elsewhere := t.TempDir(), t.TempDir()
	w, model := Open(config.Default(root), disk.OS{}), filepath.Join(root, "model", "m.json")
	if err := os.Mkdir(filepath.Dir(model), 0o777); err != nil || os.WriteFile(model, nil, 0o666) != nil {
		t.Fatal("cannot write ", model)
	}
	for name, link := range map[string]func(string, string) error{"hard": os.Link, "soft": os.Symlink} {
		path := filepath.Join(elsewhere, name)
		_ = link(model, path) // Not every system has both.
		if _, err := os.Stat(path); err == nil && !w.Owns(path) {
			t.Errorf("a %s link is not known", name)
		}
	}
}

func TestHasChanged(t *testing.T) {
	d := newDesk(t)
	w := Open(d.config, d.FS)
	if _, err := w.Run(context.Background(), Job{}); err != nil || w.HasChanged() {
		t.Fatalf("right after a sync: %v", err)
	}
	if d.replace("model/site.json", "0..101", "0..102"); !w.HasChanged() {
		t.Error("an edit is missed")
	}
}
