package lsp

import (
	"context"
	"errors"
	"path/filepath"
	"reflect"
	"sync"
	"sync/atomic"

	"github.com/spf13/pflag"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"kaossync/internal/lsp/index"
	"kaossync/internal/store/config"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/watch"
	"kaossync/internal/store/workspace"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// A project is one workspace, with the editor's buffers of its files. It is safe for concurrent use.
type project struct {
	editor *editor
	flags  *pflag.FlagSet
	// setup is replaced when the configuration changes.
	setup atomic.Pointer[setup]

	// Each edit asks for all three. The last two ask for the first when they have found something.
	publishing, surveying, searching *watch.Latest
	survey                           atomic.Pointer[survey]
	searched                         atomic.Pointer[[]note]
	// surveyed is closed once there is a survey.
	surveyed chan struct{}

	lock sync.Mutex
	// buffers are by absolute path.
	buffers map[string]*buffer
	// last is the latest snapshot, which is of the files as they are unless isStale.
	last    *snapshot
	isStale bool
}

// A setup is a configuration, and a reader of the workspace for each job, since a reader keeps its last results.
type setup struct {
	// paths only answers which files are the workspace's.
	paths *workspace.Workspace
	// fault is why the configuration file is not the one in use, or nil.
	fault                       *diag.Diagnostic
	forCheck, forScope, forPlan *workspace.Unsaved
}

func newSetup(cfg config.Config, fault *diag.Diagnostic) *setup {
	return &setup{workspace.Open(cfg, disk.OS{}), fault, workspace.OpenUnsaved(cfg), workspace.OpenUnsaved(cfg), workspace.OpenUnsaved(cfg)}
}

func newProject(e *editor, cfg config.Config, flags *pflag.FlagSet, fault *diag.Diagnostic) *project {
	p := &project{
		editor: e, flags: flags, buffers: map[string]*buffer{}, last: &snapshot{Index: &index.Index{}}, isStale: true,
		publishing: watch.NewLatest(), surveying: watch.NewLatest(), searching: watch.NewLatest(), surveyed: make(chan struct{}),
	}
	p.setup.Store(newSetup(cfg, fault))
	p.survey.Store(&survey{})
	p.searched.Store(new([]note))
	return p
}

func (p *project) start(ctx context.Context, background *sync.WaitGroup) {
	for asked, job := range map[*watch.Latest]func(context.Context){p.publishing: p.publisher(), p.surveying: p.surveyor(), p.searching: p.searcher()} {
		background.Go(func() {
			asked.Run(ctx, func(turn context.Context) { _ = p.editor.survive(ctx, func() { job(turn) }) }) // The editor's log has the fault.
		})
	}
	background.Go(func() {
		_ = watch.Run(ctx, watch.Options{ // It fails only without these functions.
			Scope: func() watch.Scope { return p.setup.Load().paths.ShownScope() },
			OnChange: func(context.Context, func() bool) (retry bool) {
				p.reloadSettings()
				p.change(func() {})
				return false
			},
		})
	})
}

func (p *project) reloadSettings() {
	old := p.setup.Load()
	cfg, err := config.LoadAt(old.paths.Config.Root, old.paths.Config.Root, p.flags)
	fault, _ := errors.AsType[*diag.Diagnostic](err)
	if err != nil {
		cfg = old.paths.Config
	}
	if !reflect.DeepEqual(cfg, old.paths.Config) || !reflect.DeepEqual(fault, old.fault) {
		p.setup.Store(newSetup(cfg, fault))
	}
}

// pathOf returns the path by which the project knows a document, or "" if it does not read that as text.
func (p *project) pathOf(document uri.URI) string {
	if !document.IsFile() {
		return ""
	}
	path, _ := p.setup.Load().locate(document.FsPath())
	return path
}

// locate returns a file's path as the configuration spells its folder, since an editor may reach that through a link.
func (s *setup) locate(path string) (string, index.Format) {
	switch cfg := s.paths.Config; {
	case (path == cfg.Goals.File || disk.OS{}.SameFile(path, cfg.Goals.File)) && s.paths.Exists():
		return cfg.Goals.File, index.Goals
	case s.paths.IsOn(trace.Model, path):
		return filepath.Join(cfg.Model.Dir, filepath.Base(path)), index.Model
	case s.paths.IsOn(trace.BSystem, path):
		return filepath.Join(cfg.BSystem.Dir, filepath.Base(path)), index.BText
	}
	return "", 0
}

// change runs a change to the buffers, and has all be worked out again.
func (p *project) change(change func()) {
	p.lock.Lock()
	defer p.lock.Unlock()
	change()
	p.isStale = true
	p.publishing.Ask()
	p.surveying.Ask()
	p.searching.Ask()
}

func (p *project) open(document protocol.TextDocumentItem) {
	path := p.pathOf(document.URI)
	p.change(func() {
		p.buffers[path] = &buffer{uri: document.URI, version: document.Version, text: document.Text, saved: readText(disk.OS{}, path)}
	})
}

// bufferOf returns the path of an open document, or "".
func (p *project) bufferOf(document uri.URI) string {
	p.lock.Lock()
	defer p.lock.Unlock()
	for path, b := range p.buffers {
		if b.uri == document {
			return path
		}
	}
	return ""
}

func (p *project) edit(document uri.URI, edit func(*buffer)) {
	if path := p.bufferOf(document); path != "" {
		p.change(func() { edit(p.buffers[path]) })
	}
}

func (p *project) close(document uri.URI) {
	if path := p.bufferOf(document); path != "" {
		p.change(func() { delete(p.buffers, path) })
	}
}

// snapshot returns the workspace with every edit so far.
func (p *project) snapshot() *snapshot {
	p.lock.Lock()
	defer p.lock.Unlock()
	if p.isStale {
		p.last, p.isStale = takeSnapshot(p.setup.Load(), p.buffers, p.last), false
	}
	return p.last
}

// freshSnapshot does not wait to be told of a change on disk.
func (p *project) freshSnapshot() *snapshot {
	p.change(func() {})
	return p.snapshot()
}
