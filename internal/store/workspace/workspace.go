// Package workspace is the shell around a plan: it reads the files, has
// package planner work out the writes, and makes them in one transaction.
package workspace

import (
	"context"
	"errors"
	"reflect"
	"sync/atomic"
	"time"

	"kaossync/internal/plan/history"
	"kaossync/internal/plan/planner"
	"kaossync/internal/store/config"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/safewrite"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/static"
)

// A file that keeps changing under a sync is read again this often, after these pauses.
const (
	maxAttempts = 6
	firstPause  = 10 * time.Millisecond
)

var errKeptUndone = errors.New("the files are as an undo left them")

// Workspace syncs one set of folders. It serves one call at a time.
type Workspace struct {
	Config config.Config
	// Git answers for a file system that is not the real one, and may be nil.
	Git history.Git

	fs      disk.FS
	store   *safewrite.Store
	planner planner.Planner
	// last is the latest snapshot that was loaded.
	last *snapshot
	// checked is what the static checker knows, once it is loaded.
	checked *static.Memo
	// held has the fault of each file that the run in hand goes on without, by its path as messages show it.
	held map[string]error
	// left is the fingerprint of the files as the last run left them.
	left string
	// previewed is the plan of an adoption, which its run need not make again.
	previewed *previewed
}

// A previewed plan stands while the files, the index of their versions and the request are the same.
type previewed struct {
	files, versions string
	request         planner.Request
	plan            *planner.Plan
}

// Open touches nothing.
func Open(cfg config.Config, fs disk.FS) *Workspace {
	store := safewrite.Open(fs, cfg.Root, cfg.LocalDir())
	store.History = cfg.Sync.History
	return &Workspace{Config: cfg, fs: fs, store: store}
}

// Job says what one run is for.
type Job struct {
	planner.Request
	// Label names the transaction in the history.
	Label string
	// Extra are further writes of the same transaction.
	Extra []safewrite.Write
	// Extend, if set, may add writes to each plan that is made.
	Extend func(*planner.Plan)
	// Approve, if set, sees the plan before anything is written, and may stop it.
	Approve func(*planner.Plan) error
	// KeepUndone skips the run while the files are as an undo left them.
	KeepUndone bool
	// WantsModels has the models translated even if another process has synced the files, so that the next call finds them ready.
	WantsModels bool
}

// Outcome is a plan, and what happened around it.
type Outcome struct {
	*planner.Plan
	// Recovery tells of an earlier, interrupted transaction that Run dealt with first.
	Recovery safewrite.Recovery
	// Interrupted says that Preview found such a transaction.
	Interrupted bool
	IsPreview   bool
	// KeptUndone says that the run was skipped, so that its empty plan says nothing of the files.
	KeptUndone bool
	// IsPartial says that a file which another program holds open is still to be written.
	IsPartial bool
}

// Preview returns the plan of a request, and writes nothing.
func (w *Workspace) Preview(ctx context.Context, request planner.Request) (Outcome, error) {
	unlock, err := w.store.RLock(ctx)
	if err != nil {
		return Outcome{}, err
	}
	defer unlock()
	plan, err := w.plan(w.scan(), w.loadCache(), request)
	return Outcome{Plan: plan, Interrupted: w.store.Interrupted(), IsPreview: true}, err
}

// Run makes a plan and carries it out, all or nothing. With an error, the
// outcome still has the recovery, and the plan if there was one.
func (w *Workspace) Run(ctx context.Context, job Job) (outcome Outcome, err error) {
	if !job.Adopt && !w.Exists() {
		// A folder that is no workspace gets its error, and no lock file.
		return w.Preview(ctx, job.Request)
	}
	unlock, err := w.store.Lock(ctx)
	if err != nil {
		return outcome, err
	}
	defer unlock()
	if outcome.Recovery, err = w.store.Recover(); err != nil {
		return outcome, err
	}
	w.held = map[string]error{}
	defer clear(w.held)
	for attempt := 1; ; attempt++ {
		outcome.Plan, err = w.attempt(job)
		for job.IsPlainSync() && w.goesOnWithout(err) {
			outcome.Plan, err = w.attempt(job)
		}
		if outcome.IsPartial = len(w.held) > 0; errors.Is(err, errKeptUndone) {
			outcome.Plan, outcome.KeptUndone = &planner.Plan{}, true
			return outcome, nil
		}
		if _, changed := errors.AsType[*safewrite.ChangedError](err); !changed || attempt == maxAttempts {
			return outcome, err
		}
		select {
		case <-ctx.Done():
			return outcome, err
		case <-time.After(firstPause << (attempt - 1)):
		}
	}
}

// goesOnWithout pauses a file that could not be written because another program holds it, as an
// unreadable one is paused, so that the rest is synced. It reports whether another attempt is worth it.
func (w *Workspace) goesOnWithout(err error) bool {
	write, ok := errors.AsType[*safewrite.WriteError](err)
	if !ok || !errors.Is(write, disk.ErrInUse) || errors.Is(err, safewrite.ErrInterrupted) || w.held[write.Path] != nil {
		return false
	}
	w.held[write.Path] = &diag.Diagnostic{
		Severity: diag.Error, Code: "refused-write", Place: diag.Place{File: write.Path},
		Message: "it cannot be written, as " + disk.ErrInUse.Error() + "; what does not depend on it is synced", Hint: "close it there",
	}
	return true
}

// HasChanged reports whether any file's content differs from what the last run left.
func (w *Workspace) HasChanged() bool { return w.scan().fingerprint() != w.left }

// Exists reports whether anything marks the root as a workspace.
func (w *Workspace) Exists() bool {
	for _, folder := range []string{w.Config.Model.Dir, w.Config.StateDir, w.Config.File} {
		if _, err := w.fs.Stat(folder); !disk.IsAbsent(err) {
			return true
		}
	}
	return false
}

func (w *Workspace) attempt(job Job) (*planner.Plan, error) {
	in, cached := w.scan(), w.loadCache()
	defer func() { w.left = in.fingerprint() }()
	if job.KeepUndone && cached.Undone != "" && cached.Undone == in.fingerprint() {
		return nil, errKeptUndone
	}
	if job.WantsModels && cached.Inputs != w.left {
		cached.Inputs = ""
	}
	plan, err := w.plan(in, cached, job.Request)
	if err != nil {
		return nil, err
	}
	if job.Extend != nil {
		job.Extend(plan)
	}
	if job.Approve != nil {
		if err := job.Approve(plan); err != nil {
			return plan, err
		}
	}
	if writes := w.writesOf(in, plan, job.Extra); len(writes) > 0 {
		if err := w.store.Commit(job.Label, writes); err != nil {
			return plan, err
		}
	}
	if plan.Settled != nil {
		w.saveCache(cacheAfter(in, plan), cached)
		w.saveChecked(plan.Checked)
	}
	return plan, nil
}

func (w *Workspace) plan(in *snapshot, cached cache, request planner.Request) (*planner.Plan, error) {
	if request.IsPlainSync() && !request.Inspect && cached.Inputs != "" && cached.Inputs == in.fingerprint() {
		return cached.plan(), nil
	}
	w.load(in)
	var err error
	if in.versions, err = w.loadVersions(in); err != nil {
		return nil, err
	}
	now, known := previewed{in.fingerprint(), string(in.versions.data), request, nil}, w.previewed
	if w.previewed = nil; known != nil && known.files == now.files && known.versions == now.versions && reflect.DeepEqual(known.request, request) {
		return known.plan, nil
	}
	var fault atomic.Pointer[error]
	in.Checked = w.loadChecked()
	in.Request, in.Settled, in.Git = request, cached.Settled, w.inGit()
	in.History = w.historyOf(in.versions, func(err error) { fault.Store(&err) })
	plan, err := w.planner.Plan(in.Input)
	if unread := fault.Load(); unread != nil {
		return nil, *unread
	}
	if err == nil {
		if w.moveProofs(plan); request.Adopt {
			now.plan, w.previewed = plan, &now
		}
	}
	return plan, err
}

func (w *Workspace) writesOf(in *snapshot, plan *planner.Plan, extra []safewrite.Write) []safewrite.Write {
	writes := append(w.versionWrites(in.versions, plan.History), extra...)
	for _, write := range plan.Writes {
		writes = append(writes, safewrite.Write{Path: w.PathOf(write), Before: write.Before, After: write.After})
	}
	return writes
}

// Write makes writes that come from no plan, all or nothing.
func (w *Workspace) Write(ctx context.Context, label string, writes []safewrite.Write) (safewrite.Recovery, error) {
	unlock, err := w.store.Lock(ctx)
	if err != nil {
		return safewrite.Recovery{}, err
	}
	defer unlock()
	recovery, err := w.store.Recover()
	if err != nil {
		return recovery, err
	}
	return recovery, w.store.Commit(label, writes)
}

// ForgetHistory leaves Undo nothing to take back.
func (w *Workspace) ForgetHistory(ctx context.Context) error {
	defer func(history int) { w.store.History = history }(w.store.History)
	w.store.History = 0
	// The store always keeps its last transaction, so the last must be one that is no undo step.
	_, err := w.Write(ctx, "forget", []safewrite.Write{{Path: w.cachePath(), After: []byte("{}"), Scratch: true}})
	return err
}

// Undo takes back the last transaction. A daemon then leaves the files alone until one of them changes.
func (w *Workspace) Undo(ctx context.Context) (safewrite.Undone, safewrite.Recovery, error) {
	if !w.Exists() {
		return safewrite.Undone{}, safewrite.Recovery{}, safewrite.ErrNothingToUndo
	}
	unlock, err := w.store.Lock(ctx)
	if err != nil {
		return safewrite.Undone{}, safewrite.Recovery{}, err
	}
	defer unlock()
	recovery, err := w.store.Recover()
	if err != nil {
		return safewrite.Undone{}, recovery, err
	}
	undone, err := w.store.Undo()
	if err == nil {
		files := w.scan()
		w.saveCache(cache{Undone: files.fingerprint()}, cache{})
		err = w.noteUndo(files)
	}
	return undone, recovery, err
}

// LockDaemon claims the workspace for one daemon.
func (w *Workspace) LockDaemon() (unlock func(), err error) { return w.store.LockDaemon() }
