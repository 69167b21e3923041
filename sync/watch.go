package sync

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"reflect"
	"runtime/debug"
	"time"

	"kaossync/internal/cli/terminal"
	"kaossync/internal/store/config"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/gitlock"
	"kaossync/internal/store/watch"
	"kaossync/internal/store/workspace"
)

const (
	// gitPatience is how long a sync waits for git to release its lock.
	gitPatience = 10 * time.Second
	// idleDelay is how long after a sync its memory goes back to the operating system.
	idleDelay = 2 * time.Second
)

// Watch syncs now and after every save, and logs to out as the log settings say. It keeps running
// through invalid input and refused writes, and reloads the configuration. It returns nil once ctx
// has ended and the transaction in hand is over, and an error at once if the workspace is already watched.
func (w *Workspace) Watch(ctx context.Context, out io.Writer) error {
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
	d.git = gitlock.Waiter{Patience: gitPatience, OnWait: d.log.waitingForGit, OnStale: d.log.staleGitLock}
	d.log.started(w.files.Config.Root)
	err = watch.Run(ctx, watch.Options{Scope: d.scope, OnChange: d.sync, OnPolling: d.log.polling})
	d.log.stopped()
	return err
}

type daemon struct {
	*Workspace
	out  io.Writer
	log  *daemonLog
	git  gitlock.Waiter
	idle *time.Timer
}

func (d *daemon) scope() watch.Scope {
	files, cfg := d.files, d.files.Config
	return watch.Scope{
		Folders:  append(files.Folders(), cfg.Root),
		Relevant: func(path string) bool { return path == cfg.File || files.Reads(path) },
		Settle:   cfg.Watch.Settle, PollInterval: cfg.Watch.PollInterval, Poll: cfg.Watch.Poll,
	}
}

func (d *daemon) sync(ctx context.Context) (retry bool) {
	d.idle.Stop()
	defer d.idle.Reset(idleDelay)
	if d.git.Wait(ctx, d.files.Folders()); ctx.Err() != nil {
		return false
	}
	configErr := d.reload()
	outcome, err := d.runShowingProgress(ctx)
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		return false
	}
	report, _ := d.report(outcome, err) // The report has the error.
	if configErr != nil {
		report.addFailure(configErr)
		report.Diagnostics[len(report.Diagnostics)-1].Message += "; the previous configuration stays in use"
	}
	d.log.keptUndone(outcome.KeptUndone)
	d.log.record(report, outcome.Plan != nil && !outcome.KeptUndone)
	return err != nil
}

func (d *daemon) runShowingProgress(ctx context.Context) (workspace.Outcome, error) {
	if settings := d.files.Config.Log; settings.Format == config.LogText && settings.Level <= slog.LevelInfo {
		defer terminal.Progress(d.out, "syncing")()
	}
	return d.run(ctx, workspace.Job{Label: "sync", KeepUndone: true})
}

// reload takes up a configuration that has changed, unless it has a fault.
func (d *daemon) reload() error {
	cfg, err := config.LoadAt(d.files.Config.Root, d.dir, d.overrides)
	if err != nil || reflect.DeepEqual(cfg, d.files.Config) {
		return err
	}
	d.files = workspace.Open(cfg, disk.OS{})
	d.log.reloaded(cfg.Log)
	return nil
}
