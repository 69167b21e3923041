package live

import (
	"bytes"
	"context"
	"crypto/rand"
	"fmt"
	"html"
	"iter"
	"path/filepath"
	"reflect"
	"slices"
	"sync"
	"time"

	"github.com/sourcegraph/conc/panics"

	"kaossync/internal/plan/planner"
	"kaossync/internal/report/page"
	"kaossync/internal/report/view"
	"kaossync/internal/store/config"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/watch"
	"kaossync/internal/store/workspace"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/instance"
)

const (
	// searchPatience is how long a page waits for its examples, before it goes out without them.
	searchPatience = 300 * time.Millisecond
	mostSyncs      = 8
	mostLines      = 6
)

// News is what the daemon knows of a sync, and the files do not show.
type News struct {
	Config config.Config
	// Done has a line for each thing that it did.
	Done []string
	// Faults are its errors, such as a refused write.
	Faults []diag.Diagnostic
}

// An edition is the page at one moment.
type edition struct {
	version string
	html    []byte
}

// A press makes an edition after each change, as long as there are readers.
type press struct {
	printing *watch.Latest
	// files is used by one print at a time, and searcher by whoever holds searching.
	files     *workspace.Workspace
	searching sync.Mutex
	searcher  instance.Searcher

	lock    sync.Mutex
	latest  News
	syncs   []page.Sync
	readers int
	// current is nil while it is out of date, and printed is closed when it is next set.
	current *edition
	printed chan struct{}
}

func newPress(cfg config.Config) *press {
	return &press{printing: watch.NewLatest(), files: workspace.Open(cfg, disk.OS{}), latest: News{Config: cfg}, printed: make(chan struct{})}
}

// Tell takes the news of a sync. It never waits for a page to be made.
func (p *press) Tell(news News) {
	p.lock.Lock()
	p.latest = news
	if shown := min(len(news.Done), mostLines); shown > 0 {
		done := page.Sync{Time: time.Now(), Lines: news.Done[:shown], More: len(news.Done) - shown}
		p.syncs = append([]page.Sync{done}, p.syncs[:min(len(p.syncs), mostSyncs-1)]...)
	}
	p.lock.Unlock()
	p.outdate()
}

func (p *press) outdate() {
	p.lock.Lock()
	defer p.lock.Unlock()
	p.current = nil
	p.printing.Ask()
}

// run follows Rodin's proof status itself, which changes without a sync.
func (p *press) run(ctx context.Context) {
	var following sync.WaitGroup
	defer following.Wait()
	following.Go(func() {
		_ = watch.Run(ctx, watch.Options{ // It fails only without these functions.
			Scope: func() watch.Scope {
				news, _, _ := p.state()
				scope := workspace.Open(news.Config, disk.OS{}).ShownScope()
				scope.Relevant = func(string) bool { return false }
				return scope
			},
			OnChange: func(context.Context, func() bool) bool { p.outdate(); return false },
		})
	})
	p.printing.Run(ctx, p.print)
}

func (p *press) state() (latest News, syncs []page.Sync, isWanted bool) {
	p.lock.Lock()
	defer p.lock.Unlock()
	return p.latest, p.syncs, p.readers > 0
}

// editions yields the current edition, once there is one, and each later one until ctx ends.
func (p *press) editions(ctx context.Context) iter.Seq[*edition] {
	return func(yield func(*edition) bool) {
		p.countReader(+1)
		defer p.countReader(-1)
		for ctx.Err() == nil {
			p.lock.Lock()
			current, printed := p.current, p.printed
			p.lock.Unlock()
			if current != nil && !yield(current) {
				return
			}
			select {
			case <-printed:
			case <-ctx.Done():
			}
		}
	}
}

func (p *press) countReader(step int) {
	p.lock.Lock()
	defer p.lock.Unlock()
	if p.readers += step; step > 0 && p.readers == 1 && p.current == nil {
		p.printing.Ask()
	}
}

func (p *press) print(ctx context.Context) {
	news, syncs, isWanted := p.state()
	if !isWanted {
		return
	}
	// A daemon must outlive a fault in its page.
	if fault := panics.Try(func() { p.printView(ctx, p.gather(ctx, news), syncs) }); fault != nil {
		p.publish(ctx, &view.View{Diagnostics: []diag.Diagnostic{failure(fault.AsError())}}, syncs)
	}
}

func (p *press) gather(ctx context.Context, news News) *view.View {
	if !reflect.DeepEqual(news.Config, p.files.Config) {
		p.files = workspace.Open(news.Config, disk.OS{})
	}
	v := &view.View{}
	if preview, err := p.files.Preview(ctx, planner.Request{Inspect: true}); err != nil {
		v.Diagnostics = []diag.Diagnostic{failure(err)}
	} else {
		v = view.Gather(p.files, disk.OS{}, preview)
	}
	v.Diagnostics = append(slices.DeleteFunc(slices.Clone(news.Faults), func(fault diag.Diagnostic) bool {
		return slices.ContainsFunc(v.Diagnostics, func(d diag.Diagnostic) bool { return d.Code == fault.Code && d.File == fault.File })
	}), v.Diagnostics...)
	return v
}

func failure(err error) diag.Diagnostic {
	return diag.Diagnostic{Severity: diag.Error, Code: "refused", Message: "the workspace cannot be shown: " + err.Error()}
}

// printView publishes a view with its examples, and first without them if they take long.
func (p *press) printView(ctx context.Context, v *view.View, syncs []page.Sync) {
	found, targets, levels := make(chan func(*view.View), 1), p.files.Fork().Specifications, view.Models(v.Levels)
	go func() {
		p.searching.Lock()
		defer p.searching.Unlock()
		if fault := panics.Try(func() { found <- view.SearchForPage(ctx, &p.searcher, targets, levels) }); fault != nil {
			found <- func(v *view.View) { v.Diagnostics = append(v.Diagnostics, failure(fault.AsError())) }
		}
	}()
	for impatience := time.After(searchPatience); ; {
		select {
		case <-ctx.Done():
			return
		case <-impatience:
			p.publish(ctx, v, syncs)
		case showIn := <-found:
			showIn(v)
			p.publish(ctx, v, syncs)
			return
		}
	}
}

// publish drops a view that was overtaken.
func (p *press) publish(ctx context.Context, v *view.View, syncs []page.Sync) {
	var text bytes.Buffer
	version := rand.Text()
	if err := page.WriteLive(&text, filepath.Base(p.files.Config.Root), v, page.Live{Version: version, Syncs: syncs}); err != nil {
		fmt.Fprintf(&text, "<p>The rest of the page cannot be shown: %s", html.EscapeString(err.Error()))
	}
	p.lock.Lock()
	defer p.lock.Unlock()
	if ctx.Err() == nil {
		close(p.printed)
		p.current, p.printed = &edition{version, text.Bytes()}, make(chan struct{})
	}
}
