package sync

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"reflect"
	"runtime/debug"
	"time"

	"kaossync/internal/cli/desktop"
	"kaossync/internal/cli/heap"
	"kaossync/internal/cli/terminal"
	"kaossync/internal/plan/planner"
	"kaossync/internal/report/live"
	"kaossync/internal/store/config"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/git"
	"kaossync/internal/store/watch"
	"kaossync/internal/store/workspace"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

const (
	// gitPatience is how long a sync waits for git to release its lock.
	gitPatience = 10 * time.Second
	// idleDelay is how long after a sync its memory goes back to the operating system.
	idleDelay = 2 * time.Second
	// planningLead is how much of a save's quiet time is spent on its plan, which a further change makes void.
	planningLead = 20 * time.Millisecond
)

var errOvertaken = errors.New("the plan was overtaken")

// Watch syncs now and after every save, and logs to out as the log settings say. It keeps running
// through invalid input and refused writes, and reloads the configuration. It writes nothing while git
// is at work. It returns nil once ctx has ended
// and the transaction in hand is over, and an error at once if the workspace is already watched.
func (w *Workspace) Watch(ctx context.Context, out io.Writer) error { return w.watch(ctx, out, nil) }

// watch serves no page if address is nil.
func (w *Workspace) watch(ctx context.Context, out io.Writer, address *string) error {
	if !w.files.Exists() {
		return errors.New(w.dir + " is not in a workspace; start one with `kaossync init` or `kaossync adopt`")
	}
	unlock, err := w.files.LockDaemon()
	if err != nil {
		return err
	}
	defer unlock()
	d := &daemon{Workspace: w, out: out, log: newDaemonLog(out, w.files.Config.Log), idle: time.AfterFunc(idleDelay, debug.FreeOSMemory)}
	defer d.idle.Stop()
	d.git = git.Guard{Patience: gitPatience, OnHold: d.log.waitingForGit, OnStale: d.log.staleGitLock}
	d.hadSettings = d.hasSettings()
	if address != nil {
		if d.page, err = live.Start(*address, w.files.Config); err != nil {
			return err
		}
		defer d.page.Stop()
	}
	if d.log.started(w.files.Config.Root); d.page != nil {
		d.log.serving(d.page.URL())
	}
	d.notices = make(chan desktop.Notice, waitingNotices)
	go d.showNotices(ctx)
	err = watch.Run(ctx, watch.Options{Scope: d.scope, OnChange: d.sync, OnSettling: d.search.giveUp, OnPolling: d.log.polling, HasChanged: d.hasChanged})
	d.stopSearch()
	d.log.stopped()
	return err
}

type daemon struct {
	*Workspace
	out    io.Writer
	log    *daemonLog
	git    git.Guard
	idle   *time.Timer
	search backgroundSearch
	// page is nil unless one is served.
	page    *live.Server
	notices chan desktop.Notice
	// hadSettings says that the configuration in use was read from a file.
	hadSettings bool
}

func (d *daemon) scope() watch.Scope {
	scope := d.files.Scope()
	if !disk.ReadingBlocksSaves {
		scope.Lead = planningLead
	}
	return scope
}

func (d *daemon) sync(ctx context.Context, hasSettled func() bool) (retry bool) {
	defer d.pauseSearch(ctx)()
	d.idle.Stop()
	defer d.idle.Reset(idleDelay)
	if !d.git.Admit(ctx, d.scope().Folders, d.sources) {
		d.tellPage(Report{})
		// Git can leave a detached HEAD without touching a watched file.
		return true
	}
	cfg, configErr := d.loadSettings()
	isReloaded := configErr == nil && !reflect.DeepEqual(cfg, d.files.Config)
	if (isReloaded || configErr != nil) && !hasSettled() {
		return true
	}
	if isReloaded {
		d.files = workspace.Open(cfg, disk.OS{})
		d.log.reloaded(cfg.Log)
	}
	outcome, err := d.runShowingProgress(ctx, hasSettled)
	if errors.Is(err, errOvertaken) || err != nil && !hasSettled() || ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		// What a recovery did is told only once.
		for _, notice := range outcome.Notices() {
			d.log.tell(diagnosticFinding(notice))
		}
		return true
	}
	report, _ := d.report(outcome, err) // The report has the error.
	if configErr != nil {
		report.addFailure(configErr)
		report.Diagnostics[len(report.Diagnostics)-1].Message += "; the previous configuration stays in use"
	}
	if outcome.Plan != nil && outcome.Model != nil {
		defer heap.Rest()
	}
	d.log.keptUndone(outcome.KeptUndone)
	d.notify(d.log.record(report, outcome.Plan != nil && !outcome.KeptUndone), report.RefreshRodin)
	d.tellPage(report)
	return err != nil || outcome.IsPartial
}

func (d *daemon) runShowingProgress(ctx context.Context, hasSettled func() bool) (workspace.Outcome, error) {
	if settings := d.files.Config.Log; settings.Format == config.LogText && settings.Level <= slog.LevelInfo {
		defer terminal.Progress(d.out, "syncing")()
	}
	return d.run(ctx, workspace.Job{Label: "sync", KeepUndone: true, WantsModels: true, Approve: func(plan *planner.Plan) error {
		// A plan with no models only repeats what was found of these very files.
		if plan.Model != nil && !hasSettled() {
			return errOvertaken
		}
		return d.approve(plan)
	}})
}

// approve stops a plan if git or the settings have moved while it was made.
func (d *daemon) approve(plan *planner.Plan) error {
	if len(plan.Writes) == 0 {
		return nil
	}
	if cfg, err := d.loadSettings(); !d.git.IsUndisturbed() || err == nil && !reflect.DeepEqual(cfg, d.files.Config) {
		return errOvertaken
	}
	return nil
}

func (d *daemon) hasChanged() bool {
	cfg, err := d.loadSettings()
	return err == nil && !reflect.DeepEqual(cfg, d.files.Config) || d.files.HasChanged()
}

// sources lists the files that users save.
func (d *daemon) sources() []string {
	cfg := d.files.Config
	paths := []string{cfg.File, cfg.Goals.File}
	for side, folder := range map[trace.Side]string{trace.Model: cfg.Model.Dir, trace.Rodin: cfg.Rodin.Dir, trace.BSystem: cfg.BSystem.Dir} {
		for _, name := range d.files.Sources(side) {
			paths = append(paths, filepath.Join(folder, name))
		}
	}
	return paths
}

// loadSettings takes a file that has gone for a fault, as an editor may only have moved it aside while it saves.
func (d *daemon) loadSettings() (config.Config, error) {
	wasThere := d.hasSettings()
	cfg, err := config.LoadAt(d.files.Config.Root, d.dir, d.overrides)
	if d.hadSettings = d.hadSettings || wasThere; d.hadSettings && (!wasThere || !d.hasSettings()) {
		return cfg, &diag.Diagnostic{Severity: diag.Error, Code: "config-missing", Place: diag.Place{File: config.FileName},
			Message: "the file has gone", Hint: "to go on with the default settings, start `kaossync watch` again"}
	}
	return cfg, err
}

func (d *daemon) hasSettings() bool {
	_, err := os.Stat(d.files.Config.File)
	return !disk.IsAbsent(err)
}
