package sync

import (
	"context"
	"slices"
	"sync"
	"time"

	"kaossync/internal/store/disk"
	"kaossync/internal/store/workspace"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/instance"
)

// searchDelay lets a burst of saves end before the models are searched.
func searchDelay() time.Duration {
	if disk.ReadingBlocksSaves {
		return 2 * time.Second
	}
	return 200 * time.Millisecond
}

// search returns the faults of the models and the goals, and what the search for instances finds.
func search(ctx context.Context, searcher *instance.Searcher, files *workspace.Workspace) (faults, found []diag.Diagnostic) {
	faults, levels := files.Models()
	result := searcher.Search(ctx, levels)
	result.Weigh(ctx, files.Specifications)
	return faults, result.Diagnostics()
}

func (w *Workspace) faults() []diag.Diagnostic {
	all := slices.Concat(search(context.Background(), new(instance.Searcher), w.files))
	diag.Sort(all)
	return all
}

// A backgroundSearch looks for instances between a daemon's syncs. The zero value is ready.
type backgroundSearch struct {
	// logging is held by a sync throughout, and by a search only while it tells what it found.
	logging sync.Mutex
	// turn is held by the search in hand, so that one which was cancelled ends before the next starts.
	turn     sync.Mutex
	running  sync.WaitGroup
	cancel   context.CancelFunc
	searcher instance.Searcher
	open     []finding
}

// giveUp does not wait. A save makes the search moot, and on Windows its reading could make the next save fail.
func (s *backgroundSearch) giveUp() {
	if s.cancel != nil {
		s.cancel()
	}
}

// pauseSearch gives up the search in hand without waiting for it, and resume starts another.
func (d *daemon) pauseSearch(ctx context.Context) (resume func()) {
	s := &d.search
	s.giveUp()
	s.logging.Lock()
	return func() {
		defer s.logging.Unlock()
		ctx, s.cancel = context.WithCancel(ctx)
		files := d.files.Fork()
		s.running.Go(func() { d.searchAfterSync(ctx, files) })
	}
}

func (d *daemon) searchAfterSync(ctx context.Context, files *workspace.Workspace) {
	s := &d.search
	select {
	case <-ctx.Done():
		return
	case <-time.After(searchDelay()):
	}
	s.turn.Lock()
	defer s.turn.Unlock()
	faults, found := search(ctx, &s.searcher, files)
	var now []finding
	for _, f := range found {
		if f.Severity == diag.Warning {
			now = append(now, diagnosticFinding(f))
		}
	}
	s.logging.Lock()
	defer s.logging.Unlock()
	if ctx.Err() == nil {
		// The findings of a search come and go apart from those of a sync. An error may only hide them.
		own := daemonLog{logger: d.log.logger, open: s.open}
		own.update(now, !diag.HasErrors(faults))
		s.open = own.open
		d.idle.Reset(idleDelay)
	}
}

// stopSearch returns once no search is running.
func (d *daemon) stopSearch() {
	d.search.giveUp()
	d.search.running.Wait()
}
