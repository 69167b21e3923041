package sync

import (
	"context"
	"io"
	"log/slog"

	"kaossync/internal/cli/terminal"
	"kaossync/internal/report/live"
	"kaossync/internal/syntax/diag"
)

// WatchAndServe is Watch, and also serves the workspace's report as a page that follows each sync. The address is
// a port, or localhost or a loopback address with or without one. With no port the system chooses, and the log says which.
func (w *Workspace) WatchAndServe(ctx context.Context, out io.Writer, address string) error {
	return w.watch(ctx, out, &address)
}

func (l *daemonLog) serving(url string) {
	l.writeAlways("serving", "serving the report at "+url, slog.String("url", url))
}

// tellPage gives the page, if one is served, what it cannot see in the files.
func (d *daemon) tellPage(report Report) {
	if d.page == nil {
		return
	}
	news := live.News{Config: d.files.Config}
	for _, found := range report.Diagnostics {
		if isEvent(found) {
			news.Done = append(news.Done, diagnosticFinding(found).message)
		} else if found.Severity == diag.Error {
			news.Faults = append(news.Faults, found)
		}
	}
	if report.RefreshRodin {
		news.Done = append(news.Done, terminal.RefreshAdvice)
	}
	news.Done = append(news.Done, report.Summary()...)
	d.page.Tell(news)
}
