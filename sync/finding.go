package sync

import (
	"fmt"
	"log/slog"
	"strings"

	"kaossync/internal/cli/terminal"
	"kaossync/internal/store/config"
	"kaossync/internal/syntax/diag"
)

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
