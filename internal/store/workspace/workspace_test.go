package workspace

import (
	"context"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"kaossync/internal/plan/planner"
	"kaossync/internal/store/config"
	"kaossync/internal/store/disk"
	"kaossync/internal/testkit/disktest"
)

const (
	siteModel  = `{"version": 1, "name": "site", "dataValues": [{"name": "limit", "type": "0..100"}, {"name": "width", "type": "0..300"}]}`
	belowModel = `{"version": 1, "name": "below", "parent": "site", "dataValues": [{"name": "speed", "type": "0..500", "isVariable": true}]}`
)

// A desk is a workspace in memory that was synced, and then edited on all three sides, in Rodin by a stale save.
type desk struct {
	*testing.T
	*disktest.FS
	config config.Config
}

func newDesk(t *testing.T) desk {
	t.Helper()
	root, err := filepath.Abs(filepath.FromSlash("/workspace"))
	if err != nil {
		t.Fatal(err)
	}
	d := desk{t, disktest.New(), config.Default(root)}
	d.Put(filepath.Join(root, "model", "site.json"), []byte(siteModel))
	d.Put(filepath.Join(root, "model", "below.json"), []byte(belowModel))
	d.mustSync()
	context := filepath.Join(root, "rodin", "site_ctx.buc")
	inEditor := d.Get(context)
	d.replace("model/site.json", `"dataValues": [`, `"dataValues": [{"name": "unseen", "type": "0..901"}, `)
	d.mustSync()
	d.Put(context, inEditor)
	d.replace("model/site.json", "0..100", "0..101")
	d.replace("rodin/site_ctx.buc", "‥300", "‥301")
	d.replace("bsystem/below.ref", "..500", "..501")
	return d
}

func (d desk) replace(name, old, text string) {
	d.Helper()
	path := filepath.Join(d.config.Root, filepath.FromSlash(name))
	content := string(d.Get(path))
	if !strings.Contains(content, old) {
		d.Fatalf("%s lacks %q:\n%s", name, old, content)
	}
	d.Put(path, []byte(strings.Replace(content, old, text, 1)))
}

func (d desk) sync() (Outcome, error) {
	return Open(d.config, d.FS).Run(context.Background(), Job{Label: "sync"})
}

func (d desk) mustSync() {
	d.Helper()
	if outcome, err := d.sync(); err != nil || len(outcome.Conflicts)+len(outcome.Pending) > 0 {
		d.Fatalf("the sync gives %v, %+v", err, outcome.Plan)
	}
}

func (d desk) committed() map[string]string {
	files := d.Files(d.config.Root)
	maps.DeleteFunc(files, func(name, _ string) bool { return strings.HasPrefix(name, ".kaossync/local/") })
	return files
}

// eachOperation calls try with a fresh desk for each file operation of its sync.
func eachOperation(t *testing.T, try func(d desk, operation int)) {
	t.Helper()
	trial := newDesk(t)
	before := trial.Ops()
	trial.mustSync()
	for operation := range trial.Ops() - before {
		try(newDesk(t), operation+1)
	}
}

func TestAFailureAtAnyOperationIsMadeGoodByTheNextSync(t *testing.T) {
	undisturbed := newDesk(t)
	undisturbed.mustSync()
	want := undisturbed.committed()
	faults := []struct {
		cause error
		loss  disktest.Loss
	}{
		{disktest.ErrCrashed, disktest.LoseNothing}, {disktest.ErrCrashed, disktest.LoseData}, {disktest.ErrCrashed, disktest.LoseAll},
		{syscall.ENOSPC, disktest.LoseNothing}, {fs.ErrPermission, disktest.LoseNothing},
	}
	for _, fault := range faults {
		t.Run(fmt.Sprint(fault.cause, " ", fault.loss), func(t *testing.T) {
			t.Parallel()
			eachOperation(t, func(d desk, operation int) {
				d.FailAt(operation, fault.cause)
				_, _ = d.sync() // A read that fails pauses a file; a write that fails is an error.
				d.Restart(fault.loss)
				d.mustSync()
				got := d.committed()
				for name, text := range got {
					// Edits that landed in two syncs leave other stamps.
					if isModel := strings.HasPrefix(name, "model/"); want[name] == "" || (isModel && text != want[name]) {
						t.Fatalf("after a failure at operation %d, %s is:\n%s", operation, name, text)
					}
				}
				requireEverywhere(d, operation, "101", "301", "501", "901")
			})
		})
	}
}

func TestASaveDuringAnyOperationIsKept(t *testing.T) {
	eachOperation(t, func(d desk, operation int) {
		d.RunAt(operation, func() {
			d.replace("model/below.json", `"dataValues": [`, `"dataValues": [{"name": "late", "type": "0..701"}, `)
		})
		d.mustSync()
		d.mustSync()
		requireEverywhere(d, operation, "101", "301", "501", "701")
	})
}

func requireEverywhere(d desk, operation int, bounds ...string) {
	d.Helper()
	sides := map[string]string{}
	for name, text := range d.committed() {
		folder, _, _ := strings.Cut(name, "/")
		sides[folder] += strings.ReplaceAll(text, "‥", "..")
	}
	for _, folder := range []string{"model", "rodin", "bsystem"} {
		for _, bound := range bounds {
			if !strings.Contains(sides[folder], "0.."+bound) {
				d.Fatalf("at operation %d: %s lacks the bound %s:\n%s", operation, folder, bound, sides[folder])
			}
		}
	}
}

func TestAnEditThatKeepsSizeAndTimeIsSeen(t *testing.T) {
	root := t.TempDir()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	must(os.Mkdir(filepath.Join(root, "model"), 0o755))
	must(os.WriteFile(filepath.Join(root, "model", "site.json"), []byte(siteModel), 0o644))
	daemon := Open(config.Default(root), disk.OS{})
	_, err := daemon.Run(context.Background(), Job{})
	must(err)
	for i, name := range []string{"model/site.json", "rodin/site_ctx.buc", "bsystem/site.sys"} {
		path := filepath.Join(root, filepath.FromSlash(name))
		info, err := os.Stat(path)
		must(err)
		data, err := os.ReadFile(path)
		must(err)
		dots := map[bool]string{false: "..", true: "‥"}[i == 1]
		must(os.WriteFile(path, []byte(strings.Replace(string(data), fmt.Sprint(dots, 100+i), fmt.Sprint(dots, 101+i), 1)), 0o644))
		must(os.Chtimes(path, info.ModTime(), info.ModTime()))

		fresh, err := Open(config.Default(root), disk.OS{}).Preview(context.Background(), planner.Request{})
		must(err)
		running, err := daemon.Run(context.Background(), Job{})
		must(err)
		if len(fresh.Changes) != 2 || len(running.Changes) != 2 {
			t.Errorf("after an edit of %s, a new process finds %v and a running one %v; want a change to each other side", name, fresh.Changes, running.Changes)
		}
	}
}

func TestOnlyTheLevelsThatAnEditReachesAreRead(t *testing.T) {
	for _, c := range []struct {
		name, old, text string
		isReached       bool
	}{
		{"a bound that is not used below", "0..101", "0..102", false},
		{"a new constant", `"dataValues": [`, `"dataValues": [{"name": "more", "type": "BOOL"}, `, false},
		{"another type", "0..101", "BOOL", true},
		{"a new variable", `"dataValues": [`, `"dataValues": [{"name": "more", "type": "BOOL", "isVariable": true}, `, true},
	} {
		d := newDesk(t)
		d.mustSync()
		d.replace("model/site.json", c.old, c.text)
		w := Open(d.config, d.FS)
		in := w.scan()
		w.load(in)
		in.Settled = w.loadCache().Settled
		plan, err := w.planner.Plan(in.Input)
		if err != nil {
			t.Fatal(err)
		}
		if isRead := slices.Contains(slices.Concat(plan.Read, plan.Skimmed), "below"); isRead != c.isReached {
			t.Errorf("%s: the level below was read: %v, want %v", c.name, isRead, c.isReached)
		}
	}
}

func TestStreamedAndWholeDigestsAgree(t *testing.T) {
	root := t.TempDir()
	w, path := Open(config.Default(root), disk.OS{}), filepath.Join(root, "file")
	for _, size := range []int{0, 1, 240, 1024, 64 << 10, 64<<10 + 1, 300_000} {
		if err := os.WriteFile(path, []byte(strings.Repeat("kaossync.", size)[:size]), 0o644); err != nil {
			t.Fatal(err)
		}
		if streamed, whole := w.digest(path), w.readWhole(path); streamed.sum != whole.sum || streamed.size != int64(size) {
			t.Errorf("%d bytes give %v and %v", size, streamed, whole.sum)
		}
	}
}

func TestADaemonGetsTheModelsThatAnotherProcessHasSynced(t *testing.T) {
	d := newDesk(t)
	daemon := Open(d.config, d.FS)
	getsModels := func() bool {
		outcome, err := daemon.Run(t.Context(), Job{Label: "sync", WantsModels: true})
		if err != nil {
			t.Fatal(err)
		}
		return outcome.Model != nil
	}
	for range 2 {
		if d.mustSync(); !getsModels() || getsModels() {
			t.Error("want the models at the first run after another's, and not at the next")
		}
		d.replace("model/site.json", `"dataValues": [`, `"dataValues": [ `)
	}
}
