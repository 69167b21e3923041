package sync

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"time"

	"kaossync/internal/cli/terminal"
	"kaossync/internal/plan/planner"
	"kaossync/internal/store/config"
	"kaossync/internal/store/git"
	"kaossync/internal/store/workspace"
)

// eventCodes are those of the diagnostics that tell what one sync did, and so are never mended.
var eventCodes = []string{workspace.CodeRecovered, workspace.CodeRescued, codeProofsReopened, codeProofsUncounted}

func isEvent(d Diagnostic) bool { return planner.IsPassing(d) || slices.Contains(eventCodes, d.Code) }

// A daemonLog tells of each finding once, and again when it is gone.
type daemonLog struct {
	out    io.Writer
	logger *slog.Logger
	// open has the findings that have been told and are not yet mended.
	open []finding
	// These say what has been told, so that it is not told again.
	isInSync, isUndone, toldOfRefresh bool
}

func newDaemonLog(out io.Writer, settings config.Log) *daemonLog {
	return &daemonLog{out: out, logger: newLogger(out, settings)}
}

func newLogger(out io.Writer, settings config.Log) *slog.Logger {
	if settings.Format == config.LogJSON {
		return slog.New(slog.NewJSONHandler(out, &slog.HandlerOptions{Level: settings.Level}))
	}
	return slog.New(terminal.NewLogHandler(out, settings.Level))
}

func (l *daemonLog) write(level slog.Level, event, message string, attrs ...slog.Attr) {
	l.logger.LogAttrs(context.Background(), level, message, append([]slog.Attr{slog.String("event", event)}, attrs...)...)
}

func (l *daemonLog) tell(f finding) { l.write(f.level, f.event, f.message, f.attrs...) }

// writeAlways writes a line whatever the level of the log.
func (l *daemonLog) writeAlways(event, message string, attrs ...slog.Attr) {
	record := slog.NewRecord(time.Now(), slog.LevelInfo, message, 0)
	record.AddAttrs(slog.String("event", event))
	record.AddAttrs(attrs...)
	_ = l.logger.Handler().Handle(context.Background(), record) // As for any line, a log that fails stops nothing.
}

func (l *daemonLog) started(root string) {
	l.write(slog.LevelInfo, "started", "watching "+root, slog.String("workspace", root))
}

func (l *daemonLog) stopped() { l.write(slog.LevelInfo, "stopped", "stopped") }

func (l *daemonLog) reloaded(settings config.Log) {
	l.logger = newLogger(l.out, settings)
	l.write(slog.LevelInfo, "reloaded", "reloaded "+config.FileName)
}

func (l *daemonLog) polling(cause error) {
	l.write(slog.LevelWarn, "polling", fmt.Sprintf("file system events are unavailable, so changes are found by polling: %v", cause))
}

func (l *daemonLog) waitingForGit(hold git.Hold) {
	message := "waiting for git to finish"
	switch hold.Activity {
	case git.Locked:
	case git.Detached:
		message = "git's HEAD is detached; syncing goes on at the next save, or on a branch"
	case git.Unmerged:
		message = "git has files of the workspace in conflict; syncing goes on once you have resolved them and run `git add`"
	case git.Unknown:
		message = "git's references in " + hold.File + " cannot be read, so git may be at work; `kaossync once` still syncs"
	default:
		message += " the " + string(hold.Activity)
	}
	// After a wait that may be long, the user is told that the daemon is back.
	l.isInSync = l.isInSync && hold.Activity == git.Locked
	l.write(slog.LevelInfo, "git-wait", message, slog.String("file", hold.File), slog.String("activity", string(hold.Activity)))
}

func (l *daemonLog) staleGitLock(lock string) {
	l.write(slog.LevelWarn, "git-stale-lock", "git has not released "+lock+"; going on without it", slog.String("file", lock))
}

func (l *daemonLog) keptUndone(isKept bool) {
	if isKept && !l.isUndone {
		l.write(slog.LevelInfo, "undone", "the files are as an undo left them; syncing goes on at the next edit")
	}
	l.isUndone = isKept
}

// record tells what is new in a report, and returns the new findings. One that is not complete says nothing of what is mended.
func (l *daemonLog) record(report Report, isComplete bool) (news []finding) {
	for _, group := range summarise(report.Changes) {
		l.writeChange(group)
	}
	if report.RefreshRodin {
		l.adviseRefresh()
	}
	var now []finding
	for _, d := range report.Diagnostics {
		f := diagnosticFinding(d)
		if isEvent(d) {
			l.tell(f)
		} else {
			now = append(now, f)
		}
	}
	for _, c := range report.Conflicts {
		now = append(now, conflictFinding(c))
	}
	for _, p := range report.Pending {
		now = append(now, pendingFinding(p))
	}
	news = l.update(now, isComplete)
	isInSync := isComplete && !report.NeedsUser() && len(report.Pending) == 0
	if isInSync && !l.isInSync {
		l.write(slog.LevelInfo, "in-sync", "in sync")
	}
	l.isInSync = isInSync
	l.write(slog.LevelDebug, "synced", fmt.Sprintf("sync over; files written: %d", len(report.Files)), slog.Int("files", len(report.Files)))
	return news
}

func (l *daemonLog) update(now []finding, isComplete bool) (news []finding) {
	told, current, faulty := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, f := range l.open {
		told[f.key] = true
	}
	subjects := map[string]bool{}
	for _, f := range now {
		if current[f.key], subjects[f.summary] = true, true; f.isFault {
			faulty[f.file] = true
		}
		if !told[f.key] {
			news = append(news, f)
			l.tell(f)
		}
	}
	for _, f := range l.open {
		// An error hides the others of its file, and the lesser findings of all that depends on it.
		isHidden := !isComplete || (f.isFault && faulty[f.file]) || (f.event != "diagnostic" && len(faulty) > 0) || (f.level < slog.LevelError && faulty[f.file])
		switch {
		case current[f.key] || subjects[f.summary]:
		case isHidden:
			now = append(now, f)
		default:
			subjects[f.summary] = true
			// Whoever saw the finding must see its end, though that is no warning.
			if l.logger.Enabled(context.Background(), f.level) {
				l.tellMended(f)
			}
		}
	}
	l.open = now
	return news
}

func (l *daemonLog) tellMended(f finding) {
	attrs := slices.DeleteFunc(slices.Clone(f.attrs), func(a slog.Attr) bool { return a.Key == terminal.DetailKey })
	l.writeAlways("mended", "mended: "+f.summary, slices.Insert(attrs, 0, slog.String("was", f.event))...)
}

func (l *daemonLog) writeChange(group changeGroup) {
	c := group[0]
	attrs := []slog.Attr{slog.String("direction", string(c.Direction)), slog.String("model", c.Model), slog.String("file", c.File)}
	if len(group) == 1 {
		l.write(slog.LevelInfo, "change", group.String(), append(attrs, slog.String("rule", c.Rule), slog.String("element", c.Element), slog.String("action", string(c.Action)))...)
		return
	}
	l.write(slog.LevelInfo, "changes", group.String(), append(attrs, slog.Int("count", len(group)))...)
}

func (l *daemonLog) adviseRefresh() {
	message := terminal.RefreshAdvice
	if !l.toldOfRefresh {
		message += ", " + terminal.AutomaticRefreshAdvice
	}
	l.toldOfRefresh = true
	l.write(slog.LevelInfo, "refresh", message)
}
