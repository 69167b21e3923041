package sync_test

import (
	"context"
	"encoding/json"
	"io"
	"strings"
	"testing"
	"time"

	"kaossync/sync"
)

// An eventLog receives the event of each line of a JSON log.
type eventLog chan string

func (l eventLog) Write(line []byte) (int, error) {
	var record struct{ Event string }
	err := json.Unmarshal(line, &record)
	l <- record.Event
	return len(line), err
}

func (l eventLog) await(t *testing.T, want string) {
	t.Helper()
	// The limit only keeps a broken test from hanging.
	for limit := time.After(time.Minute); ; {
		select {
		case event := <-l:
			if event == want {
				return
			}
		case <-limit:
			t.Fatalf("the log never had %q", want)
		}
	}
}

func TestWatchRunsUntilItsContextEnds(t *testing.T) {
	f := newFixture(t)
	watched, err := sync.Open(f.dir, sync.Options{Settings: map[string]string{"log.format": "json"}})
	f.must(err)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	log, ended := make(eventLog, 1000), make(chan error, 1)
	go func() { ended <- watched.Watch(ctx, log) }()
	log.await(t, "in-sync")
	if err := f.Watch(ctx, io.Discard); err == nil {
		t.Error("a second daemon ran")
	}

	f.replace(modelFile, "1..10", "Shp")
	log.await(t, "diagnostic")
	f.replace(modelFile, "Shp", "1..20")
	log.await(t, "in-sync")
	if !strings.Contains(f.read(contextFile), "1‥20") || !f.done(f.Preview(ctx)).InSync() {
		t.Errorf("the edit is not in\n%s", f.read(contextFile))
	}
	stop()
	f.must(<-ended)
	// The claim on the workspace has ended too.
	f.must(f.Watch(ctx, io.Discard))
}
