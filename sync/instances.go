package sync

import (
	"context"
	"path"
	"slices"
	"sync"
	"time"

	"kaossync/internal/rules/forward"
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

func search(ctx context.Context, searcher *instance.Searcher, files *workspace.Workspace, levels []*forward.Level) []diag.Diagnostic {
	result := searcher.Search(ctx, levels)
	if ctx.Err() == nil {
		result.Weigh(files.Specifications)
	}
	return result.Diagnostics()
}

func (w *Workspace) faults() []diag.Diagnostic {
	faults, levels := w.files.Models()
	all := slices.Concat(faults, search(context.Background(), new(instance.Searcher), w.files, levels))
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
	// models is nil unless a sync has left them.
	models loadModels
}

// loadModels gives the faults of the models, and the models.
type loadModels func() ([]diag.Diagnostic, []*forward.Level)

// noteModels spares the search reading the models, if a sync has them as they now are.
func (d *daemon) noteModels(outcome workspace.Outcome, err error) {
	switch folder := d.files.Relative(d.files.Config.Model.Dir); {
	case err != nil || outcome.KeptUndone:
		d.search.models = nil
	case outcome.Model != nil:
		faults := slices.DeleteFunc(slices.Clone(outcome.Diagnostics), func(f diag.Diagnostic) bool { return f.File != folder && path.Dir(f.File) != folder })
		levels := outcome.Model.Levels
		d.search.models = func() ([]diag.Diagnostic, []*forward.Level) { return faults, levels }
	}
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
		files, models := d.files, s.models
		if models == nil {
			models = files.Models
		}
		s.running.Go(func() { d.searchAfterSync(ctx, files, models) })
	}
}

func (d *daemon) searchAfterSync(ctx context.Context, files *workspace.Workspace, models loadModels) {
	s := &d.search
	select {
	case <-ctx.Done():
		return
	case <-time.After(searchDelay()):
	}
	s.turn.Lock()
	defer s.turn.Unlock()
	faults, levels := models()
	var now []finding
	for _, f := range search(ctx, &s.searcher, files, levels) {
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
