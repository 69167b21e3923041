// Package terminal has what output does only when a person is looking: colour and progress.
package terminal

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"
	"unicode"

	"github.com/mattn/go-isatty"
)

// Style is a colour, as its SGR parameters.
type Style string

// The styles.
const (
	Faint  Style = "2"
	Red    Style = "1;31"
	Green  Style = "32"
	Yellow Style = "1;33"
	Cyan   Style = "1;36"
)

const (
	progressDelay = time.Second
	progressStep  = 250 * time.Millisecond
)

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && os.Getenv("TERM") != "dumb" && (isatty.IsTerminal(file.Fd()) || isatty.IsCygwinTerminal(file.Fd()))
}

// IsInteractive reports whether a person reads w, and can answer on standard input.
func IsInteractive(w io.Writer) bool { return isTerminal(w) && isTerminal(os.Stdin) }

// Colour reports whether output to w may be coloured.
func Colour(w io.Writer) bool { return os.Getenv("NO_COLOR") == "" && isTerminal(w) && enableColour(w) }

// Paint returns the text in the style, if colour is on.
func (s Style) Paint(colour bool, text string) string {
	if !colour {
		return text
	}
	return "\x1b[" + string(s) + "m" + text + "\x1b[0m"
}

// Printable keeps the control characters of a user's file from acting on a terminal. Line feeds stay.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\r':
			return -1
		case unicode.IsControl(r) && r != '\n' && r != '\t':
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// Progress shows on a terminal that work is going on, once it has taken a second.
// Stop clears the line; it may be called more than once, from one goroutine.
func Progress(w io.Writer, activity string) (stop func()) {
	if !isTerminal(w) {
		return func() {}
	}
	return animate(w, activity)
}

func animate(w io.Writer, activity string) (stop func()) {
	stopping, stopped, start := make(chan struct{}), make(chan struct{}), time.Now()
	go func() {
		defer close(stopped)
		// Progress is a courtesy, so a failed write is no error.
		for width, wait := 0, progressDelay; ; wait = progressStep {
			select {
			case <-stopping:
				if width > 0 {
					_, _ = fmt.Fprintf(w, "\r%*s\r", width, "")
				}
				return
			case <-time.After(wait):
				width, _ = fmt.Fprintf(w, "\r%s... %.1fs", activity, time.Since(start).Seconds())
			}
		}
	}()
	return func() {
		select {
		case <-stopped:
		case stopping <- struct{}{}:
			<-stopped
		}
	}
}
