// Package watch calls a function whenever files in some folders have changed and settled.
//
// It listens for file system events, and also compares sizes and times at intervals,
// since shares send no events and queues overflow.
package watch

import (
	"context"
	"errors"
	"sync"
	"time"
)

// The defaults of a Scope.
const (
	DefaultSettle       = 20 * time.Millisecond
	DefaultPollInterval = 2 * time.Second
)

const (
	// burstSettles is how many settle times an unending burst may delay the callback.
	burstSettles = 25
	// emptyPatience is how long a truncated or missing file is given to be written again.
	emptyPatience = 500 * time.Millisecond
	firstRetry    = 50 * time.Millisecond
	// leastQuiet lets the writes of one save end before an early callback.
	leastQuiet = 2 * time.Millisecond
	// pollsPerReading spaces out the comparisons of contents, which cost far more than those of stamps.
	pollsPerReading = 15
)

// Options configures Run, which calls all these functions on its own goroutine.
type Options struct {
	// Scope is asked at the start and after every OnChange.
	Scope func() Scope
	// OnChange may find nothing new. If it returns true it is called again, at growing intervals.
	// With a Lead, it must do nothing that lasts unless hasSettled, which waits for the rest of the quiet time, says so.
	// If that says no, another call follows, and not an early one.
	OnChange func(ctx context.Context, hasSettled func() bool) (retry bool)
	// OnSettling, if set, is told as soon as another OnChange is due, before the files have settled.
	OnSettling func()
	// OnPolling, if set, is told once when events become unavailable and only polling is left.
	OnPolling func(cause error)
	// HasChanged, if set, compares the files' contents with what the last OnChange found. It is asked
	// now and then, since not every file system has a time that tells of every edit.
	HasChanged func() bool
}

// Scope says what to watch, and how.
type Scope struct {
	// Folders are absolute and need not exist. Their subfolders are not watched.
	Folders []string
	// Relevant picks the files of those folders that matter; nil picks all. It is never
	// asked about hidden, temporary and backup files, nor about Rodin's build files.
	Relevant func(path string) bool
	// Besides, if set, picks further files, of whatever kind.
	Besides func(path string) bool
	// Settle is the quiet time that ends a burst of changes. Zero is the default.
	Settle time.Duration
	// Lead is how long before the end of that time OnChange may be called.
	Lead time.Duration
	// PollInterval is the time between two comparisons. Zero is the default.
	PollInterval time.Duration
	// Poll does without events.
	Poll bool
}

// Run calls OnChange once the watches are set, and again after each change, also one made
// during a call. It returns nil once ctx has ended and no call is running.
func Run(ctx context.Context, options Options) error {
	return run(ctx, options, newNotifier)
}

type watcher struct {
	Options
	scope  Scope
	events *events
	// seen is the state of the files just before the last OnChange.
	seen snapshot
	// due is when their quiet time ends, if that call was early.
	due time.Time
}

func run(ctx context.Context, options Options, open func() (*notifier, error)) error {
	if options.Scope == nil || options.OnChange == nil {
		return errors.New("watch: Scope and OnChange are required")
	}
	w := &watcher{Options: options, events: newEvents(open, options.OnPolling)}
	defer w.events.close()
	w.readScope()
	w.seen = w.look()
	var retryAfter time.Duration
	for ctx.Err() == nil {
		isOvertaken := false
		retry := w.OnChange(ctx, sync.OnceValue(func() bool {
			isOvertaken = !w.staysQuiet()
			return !isOvertaken
		}))
		w.readScope()
		if retryAfter = min(max(2*retryAfter, firstRetry), w.scope.PollInterval); !retry {
			retryAfter = 0
		}
		// Only a change that comes while we wait is met early. What a call has written itself is in no hurry, and a
		// save that fell between the next look and the reading would void that call's work.
		var first, lead time.Duration
		if !isOvertaken {
			lead = max(min(w.scope.Lead, w.scope.Settle-leastQuiet), 0)
		}
		// A folder that was new to the scope had no watch during the call.
		if w.look().equal(w.seen) && !isOvertaken {
			w.awaitChange(ctx, retryAfter)
			first = lead
		} else {
			w.events.take(w.scope)
		}
		if w.OnSettling != nil {
			w.OnSettling()
		}
		w.seen, w.due = w.settle(ctx, first, lead)
	}
	return nil
}

// staysQuiet waits until an early call would have been due, and reports whether the files are still as they were before it.
func (w *watcher) staysQuiet() bool {
	if w.due.IsZero() {
		return true
	}
	time.Sleep(time.Until(w.due))
	return scan(w.scope).equal(w.seen)
}

func (w *watcher) readScope() {
	if w.scope = w.Scope(); w.scope.Settle <= 0 {
		w.scope.Settle = DefaultSettle
	}
	if w.scope.PollInterval <= 0 {
		w.scope.PollInterval = DefaultPollInterval
	}
}

// look renews the watches and takes a snapshot. Any later change is an event or a difference.
func (w *watcher) look() snapshot {
	found := scan(w.scope)
	if w.events.follow(w.scope, found.links) {
		return scan(w.scope)
	}
	return found
}

// awaitChange returns on a change, when ctx ends, or after timeout unless that is zero.
func (w *watcher) awaitChange(ctx context.Context, timeout time.Duration) {
	var expired <-chan time.Time
	if timeout > 0 {
		expired = time.After(timeout)
	}
	poll := time.NewTicker(w.scope.PollInterval)
	defer poll.Stop()
	for polls := 0; ; {
		select {
		case <-ctx.Done():
			return
		case <-expired:
			return
		case <-poll.C:
			if w.seen.doubtful || !scan(w.scope).equal(w.seen) {
				return
			}
			if polls++; polls%pollsPerReading == 0 && w.HasChanged != nil && w.HasChanged() {
				return
			}
		case <-w.events.arrived:
			if news := w.events.take(w.scope); news == changed || news == touched && !scan(w.scope).equal(w.seen) {
				return
			}
		}
	}
}

// settle waits until lead before the end of a burst, or further before it once there is a further change.
// It returns the state of the files then, and that end if it is still to come.
func (w *watcher) settle(ctx context.Context, lead, further time.Duration) (now snapshot, due time.Time) {
	start := time.Now()
	deadline := time.After(burstSettles * w.scope.Settle)
	quiet := time.NewTimer(w.scope.Settle - lead)
	defer quiet.Stop()
	for {
		select {
		case <-ctx.Done():
			return w.seen, time.Time{}
		case <-w.events.arrived:
			if w.events.take(w.scope) == changed {
				lead = further
				quiet.Reset(w.scope.Settle - lead)
			}
			continue
		case <-deadline:
			lead, further = 0, 0
		case <-quiet.C:
		}
		due, now = time.Now().Add(lead), w.look()
		switch {
		case now.isHalfSavedSince(w.seen) && time.Since(start) <= emptyPatience:
			quiet.Reset(w.scope.Settle)
		case lead == 0:
			return now, time.Time{}
		case now.doubtful:
			// A coarse clock would not show a further change.
			quiet.Reset(lead)
			lead = 0
		default:
			return now, due
		}
	}
}
