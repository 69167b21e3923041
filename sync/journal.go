package sync

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"strings"
	"time"

	"kaossync/internal/config"
	"kaossync/internal/diag"
	"kaossync/internal/reconcile"
	"kaossync/internal/terminal"
	"kaossync/internal/workspace"
)

// A journal is the daemon's log. It tells of each finding once, and again when it is gone.
type journal struct {
	out    io.Writer
	logger *slog.Logger
	// open has the findings that have been told and are not yet mended.
	open []finding
	// These say what has been told, so that it is not told again.
	isInSync, isUndone, toldOfRefresh bool
}

// A finding is a diagnostic, a conflict or a pending item.
type finding struct {
	// key leaves out the line, which moves with every edit above it.
	key, file, summary string
	level              slog.Level
	event, message     string
	attrs              []slog.Attr
	// isFault marks an error in a file, which may hide other findings.
	isFault bool
}

func newJournal(out io.Writer, settings config.Log) *journal {
	return &journal{out: out, logger: newLogger(out, settings)}
}

func newLogger(out io.Writer, settings config.Log) *slog.Logger {
	if settings.Format == config.LogJSON {
		return slog.New(slog.NewJSONHandler(out, &slog.HandlerOptions{Level: settings.Level}))
	}
	return slog.New(terminal.NewLogHandler(out, settings.Level))
}

func (j *journal) write(level slog.Level, event, message string, attrs ...slog.Attr) {
	j.logger.LogAttrs(context.Background(), level, message, append([]slog.Attr{slog.String("event", event)}, attrs...)...)
}

func (j *journal) started(root string) {
	j.write(slog.LevelInfo, "started", "watching "+root, slog.String("workspace", root))
}

func (j *journal) stopped() { j.write(slog.LevelInfo, "stopped", "stopped") }

func (j *journal) reloaded(settings config.Log) {
	j.logger = newLogger(j.out, settings)
	j.write(slog.LevelInfo, "reloaded", "reloaded "+config.FileName)
}

func (j *journal) polling(cause error) {
	j.write(slog.LevelWarn, "polling", fmt.Sprintf("file system events are unavailable, so changes are found by polling: %v", cause))
}

func (j *journal) waitingForGit(lock string) {
	j.write(slog.LevelInfo, "git-wait", "waiting for git to finish", slog.String("file", lock))
}

func (j *journal) staleGitLock(lock string) {
	j.write(slog.LevelWarn, "git-stale-lock", "git has not released "+lock+"; going on without it", slog.String("file", lock))
}

func (j *journal) keptUndone(isKept bool) {
	if isKept && !j.isUndone {
		j.write(slog.LevelInfo, "undone", "the files are as an undo left them; syncing goes on at the next edit")
	}
	j.isUndone = isKept
}

// record tells what is new in a report. One that is not complete says nothing of what is mended.
func (j *journal) record(report Report, isComplete bool) {
	for _, group := range summarise(report.Changes) {
		j.writeChange(group)
	}
	if report.RefreshRodin {
		j.adviseRefresh()
	}
	var now []finding
	for _, d := range report.Diagnostics {
		f := diagnosticFinding(d)
		if reconcile.IsPassing(d) || d.Code == workspace.CodeRecovered || d.Code == workspace.CodeRescued {
			j.write(f.level, f.event, f.message, f.attrs...)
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
	j.update(now, isComplete)
	isInSync := isComplete && !report.NeedsUser() && len(report.Pending) == 0
	if isInSync && !j.isInSync {
		j.write(slog.LevelInfo, "in-sync", "in sync")
	}
	j.isInSync = isInSync
	j.write(slog.LevelDebug, "synced", fmt.Sprintf("sync over; files written: %d", len(report.Files)), slog.Int("files", len(report.Files)))
}

func (j *journal) update(now []finding, isComplete bool) {
	told, current, faulty := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, f := range j.open {
		told[f.key] = true
	}
	subjects := map[string]bool{}
	for _, f := range now {
		if current[f.key], subjects[f.summary] = true, true; f.isFault {
			faulty[f.file] = true
		}
		if !told[f.key] {
			j.write(f.level, f.event, f.message, f.attrs...)
		}
	}
	for _, f := range j.open {
		// An error hides the others of its file, and the lesser findings of all that depends on it.
		isHidden := !isComplete || (f.isFault && faulty[f.file]) || (f.event != "diagnostic" && len(faulty) > 0) || (f.level < slog.LevelError && faulty[f.file])
		switch {
		case current[f.key] || subjects[f.summary]:
		case isHidden:
			now = append(now, f)
		default:
			subjects[f.summary] = true
			// Whoever saw the finding must see its end, though that is no warning.
			if j.logger.Enabled(context.Background(), f.level) {
				j.tellMended(f)
			}
		}
	}
	j.open = now
}

func (j *journal) tellMended(f finding) {
	attrs := slices.DeleteFunc(slices.Clone(f.attrs), func(a slog.Attr) bool { return a.Key == terminal.DetailKey })
	record := slog.NewRecord(time.Now(), slog.LevelInfo, "mended: "+f.summary, 0)
	record.AddAttrs(slog.String("event", "mended"), slog.String("was", f.event))
	record.AddAttrs(attrs...)
	_ = j.logger.Handler().Handle(context.Background(), record) // As for any line, a log that fails stops nothing.
}

func (j *journal) writeChange(group changeGroup) {
	c := group[0]
	attrs := []slog.Attr{slog.String("direction", c.Direction), slog.String("model", c.Model), slog.String("file", c.File)}
	if len(group) == 1 {
		j.write(slog.LevelInfo, "change", group.String(), append(attrs, slog.String("rule", c.Rule), slog.String("element", c.Element), slog.String("action", c.Action))...)
		return
	}
	j.write(slog.LevelInfo, "changes", group.String(), append(attrs, slog.Int("count", len(group)))...)
}

func (j *journal) adviseRefresh() {
	message := terminal.RefreshAdvice
	if !j.toldOfRefresh {
		message += ", " + terminal.AutomaticRefreshAdvice
	}
	j.toldOfRefresh = true
	j.write(slog.LevelInfo, "refresh", message)
}

func diagnosticFinding(d Diagnostic) finding {
	f := finding{
		key: strings.Join([]string{d.Code, d.File, d.Message}, "\x00"), file: d.File, summary: placePrefix(d.File, 0) + d.Message,
		level: slog.LevelInfo, event: "diagnostic", message: d.Message,
		attrs: []slog.Attr{slog.String("code", d.Code), slog.String("file", d.File), slog.Int("line", d.Line), slog.Int("column", d.Column)},
	}
	if d.File != "" {
		f.message = d.Error()
	}
	if d.Hint != "" {
		f.attrs = append(f.attrs, slog.String(terminal.DetailKey, "hint: "+d.Hint))
	}
	switch d.Severity {
	case diag.Error:
		f.level, f.isFault = slog.LevelError, d.File != config.FileName
	case diag.Warning:
		f.level = slog.LevelWarn
	}
	return f
}

func conflictFinding(c Conflict) finding {
	headline, sides, _ := strings.Cut(c.String(), "\n")
	advice := fmt.Sprintf("  make the sides agree, or run: kaossync resolve %s:%s --take SIDE", c.Model, c.Element)
	return finding{
		key: c.Model + "\x00" + c.String(), file: c.File, summary: fmt.Sprintf("the conflict over %s in %s", c.Element, c.Model),
		level: slog.LevelError, event: "conflict", message: headline,
		attrs: []slog.Attr{
			slog.String("model", c.Model), slog.String("element", c.Element), slog.String("file", c.File),
			slog.String(terminal.DetailKey, strings.TrimPrefix(sides+"\n"+advice, "\n")),
		},
	}
}

func pendingFinding(p Pending) finding {
	return finding{
		key: strings.Join([]string{p.File, p.Element, p.Reason}, "\x00"), file: p.File, summary: placePrefix(p.File, 0) + p.Element + " is no longer pending",
		level: slog.LevelWarn, event: "pending", message: p.String(),
		attrs: []slog.Attr{slog.String("model", p.Model), slog.String("element", p.Element), slog.String("file", p.File), slog.Int("line", p.Line)},
	}
}
