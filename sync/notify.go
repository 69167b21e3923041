package sync

import (
	"context"
	"fmt"
	"log/slog"
	"path/filepath"
	"strings"

	"kaossync/internal/cli/desktop"
	"kaossync/internal/cli/terminal"
	"kaossync/internal/report/view"
)

const (
	// A notice names this many findings, in this many characters each.
	noticeLines = 3
	noticeWidth = 160
	// waitingNotices is how many may queue up behind a desktop that does not answer.
	waitingNotices = 4
)

// noticeOf returns the one notice that a sync gives, if any. news has the findings that it was the first to tell.
func noticeOf(root string, news []finding, refreshRodin bool) (notice desktop.Notice, ok bool) {
	var lines []string
	for _, f := range news {
		if f.level == slog.LevelError {
			lines = append(lines, view.Clip(view.OneLine(f.message), noticeWidth))
		}
	}
	title := filepath.Base(root) + " needs you"
	if len(lines) == 0 {
		title = filepath.Base(root) + " was synced"
	} else if more := len(lines) - noticeLines; more > 0 {
		lines = append(lines[:noticeLines], fmt.Sprintf("and %d more", more))
	}
	if refreshRodin {
		lines = append(lines, terminal.RefreshAdvice)
	}
	return desktop.Notice{Title: title, Body: strings.Join(lines, "\n")}, len(lines) > 0
}

// notify never keeps a sync waiting.
func (d *daemon) notify(news []finding, refreshRodin bool) {
	if notice, ok := noticeOf(d.files.Config.Root, news, refreshRodin); ok && d.files.Config.Watch.Notify {
		select {
		case d.notices <- notice:
		default:
		}
	}
}

// showNotices tells the log of the first failure. Nothing waits for it to end, as a desktop may never answer.
func (d *daemon) showNotices(ctx context.Context) {
	hasFailed := false
	for {
		select {
		case <-ctx.Done():
			return
		case notice := <-d.notices:
			if err := desktop.Show(notice); err != nil && !hasFailed {
				hasFailed = true
				d.search.logging.Lock()
				if ctx.Err() == nil {
					d.log.write(slog.LevelInfo, "no-notice", "a desktop notice could not be shown: "+err.Error())
				}
				d.search.logging.Unlock()
			}
		}
	}
}
