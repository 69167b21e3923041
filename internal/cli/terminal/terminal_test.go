package terminal

import (
	"bytes"
	"log/slog"
	"os"
	"regexp"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// The clock in a bubble is a fake one.
func TestProgressShowsOnlyLongWorkAndClearsItsLine(t *testing.T) {
	for work, want := range map[time.Duration]string{
		900 * time.Millisecond:  "",
		1100 * time.Millisecond: "\rsyncing... 1.0s\r" + strings.Repeat(" ", 16) + "\r",
	} {
		synctest.Test(t, func(t *testing.T) {
			var out bytes.Buffer
			stop := animate(&out, "syncing")
			time.Sleep(work)
			stop()
			stop()
			if out.String() != want {
				t.Errorf("work of %v shows %q, want %q", work, &out, want)
			}
		})
	}
}

func TestAFileGetsNoColourAndNoProgress(t *testing.T) {
	file, err := os.Create(t.TempDir() + "/log")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	synctest.Test(t, func(*testing.T) {
		defer Progress(file, "syncing")()
		time.Sleep(2 * progressDelay)
	})
	if info, err := file.Stat(); err != nil || info.Size() > 0 || Colour(file) {
		t.Errorf("got %v, %v, and colour %t", info, err, Colour(file))
	}
}

func TestLogLineIsHarmlessAndIndented(t *testing.T) {
	var out bytes.Buffer
	log := slog.New(NewLogHandler(&out, slog.LevelWarn))
	log.Info("left out")
	log.Error("a\x1b[2J\r", "file", "left out", DetailKey, "hint")
	if want := `^\d\d:\d\d:\d\d error: a\x{FFFD}\[2J\n {11}hint\n$`; !regexp.MustCompile(want).Match(out.Bytes()) {
		t.Errorf("got %q", &out)
	}
}
