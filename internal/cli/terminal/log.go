package terminal

import (
	"context"
	"io"
	"log/slog"
	"strings"
	"time"
)

// DetailKey names the one attribute that a LogHandler shows, indented below the message.
const DetailKey = "detail"

// LogHandler writes a log for people: the time and the message, which must say all that
// the attributes do. It serves one goroutine.
type LogHandler struct {
	out    io.Writer
	level  slog.Level
	colour bool
}

// NewLogHandler returns a handler for the records of that level and above.
func NewLogHandler(out io.Writer, level slog.Level) *LogHandler {
	return &LogHandler{out, level, Colour(out)}
}

// Enabled implements slog.Handler.
func (h *LogHandler) Enabled(_ context.Context, level slog.Level) bool { return level >= h.level }

// WithAttrs implements slog.Handler.
func (h *LogHandler) WithAttrs([]slog.Attr) slog.Handler { return h }

// WithGroup implements slog.Handler.
func (h *LogHandler) WithGroup(string) slog.Handler { return h }

// Handle implements slog.Handler.
func (h *LogHandler) Handle(_ context.Context, record slog.Record) error {
	prefix := Faint.Paint(h.colour, record.Time.Format(time.TimeOnly)) + " "
	switch {
	case record.Level >= slog.LevelError:
		prefix += Red.Paint(h.colour, "error:") + " "
	case record.Level >= slog.LevelWarn:
		prefix += Yellow.Paint(h.colour, "warning:") + " "
	}
	text := record.Message
	record.Attrs(func(attr slog.Attr) bool {
		if attr.Key == DetailKey && attr.Value.String() != "" {
			text += "\n" + attr.Value.String()
		}
		return true
	})
	_, err := io.WriteString(h.out, prefix+strings.ReplaceAll(Printable(text), "\n", "\n           ")+"\n")
	return err
}
