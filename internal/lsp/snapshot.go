package lsp

import (
	"maps"
	"path/filepath"
	"slices"
	"sync"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"kaossync/internal/lsp/index"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/workspace"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// A snapshot is the workspace at one moment, as the editor shows it. It is safe for concurrent use.
// Its files go by their paths in messages.
type snapshot struct {
	*setup
	*index.Index
	// faults are those of the models and the goals.
	faults []diag.Diagnostic
	// faultsOfBText finds them on first use.
	faultsOfBText func() []diag.Diagnostic
	opened        map[string]opened
	// texts has a *text for each file that was asked for.
	texts sync.Map
}

// opened is a buffer at that moment.
type opened struct {
	buffer
	state  standing
	onDisk string
}

func takeSnapshot(setup *setup, buffers map[string]*buffer, last *snapshot) *snapshot {
	s := &snapshot{setup: setup, Index: &index.Index{}, opened: map[string]opened{}}
	for path, b := range buffers {
		state, onDisk := b.compare()
		s.opened[s.paths.Relative(path)] = opened{*b, state, onDisk}
	}
	shown := s.contents(unsaved, behind)
	files, fs := s.forCheck.Suppose(shown)
	for _, path := range sourcesOf(files) {
		_, format := s.locate(path)
		f := &index.File{Path: s.paths.Relative(path), Format: format}
		if b, isOpen := s.opened[f.Path]; isOpen {
			f.Text = b.text
		} else {
			f.Text = readText(fs, path)
		}
		if known := last.File(f.Path); known != nil && known.Text == f.Text && known.Format == f.Format {
			f = known
		}
		s.Files = append(s.Files, f)
	}
	s.faults, s.Levels = s.forCheck.Models()
	s.mendScopes(shown)
	if s.faultsOfBText = last.faultsOfBText; s.setup != last.setup || !slices.Equal(s.filesOfBText(), last.filesOfBText()) {
		s.faultsOfBText = sync.OnceValue(s.reader().CheckBText)
	}
	return s
}

func (s *snapshot) filesOfBText() []*index.File {
	return slices.DeleteFunc(slices.Clone(s.Files), func(f *index.File) bool { return f.Format != index.BText })
}

func sourcesOf(files *workspace.Workspace) []string {
	in := func(folder string, side trace.Side) (paths []string) {
		for _, name := range files.Sources(side) {
			paths = append(paths, filepath.Join(folder, name))
		}
		return paths
	}
	cfg := files.Config
	return slices.Concat(in(cfg.Model.Dir, trace.Model), []string{cfg.Goals.File}, in(cfg.BSystem.Dir, trace.BSystem))
}

// mendScopes gives a level to each model that is no JSON at the moment, so that its names are still known.
func (s *snapshot) mendScopes(shown map[string][]byte) {
	mended := map[string][]byte{}
	for _, f := range s.Files {
		if f.Format == index.Model && s.LevelOf(f) == nil {
			mended[s.absolute(f.Path)] = f.Mended()
		}
	}
	if len(mended) > 0 {
		all := maps.Clone(shown)
		maps.Copy(all, mended)
		s.forScope.Suppose(all)
		_, s.Levels = s.forScope.Models()
	}
}

// contents returns the text of the buffers that stand so, by absolute path. A file that was deleted under its buffer stays deleted.
func (s *snapshot) contents(states ...standing) map[string][]byte {
	contents := map[string][]byte{}
	for path, b := range s.opened {
		if slices.Contains(states, b.state) && (b.state == unsaved || b.onDisk != "") {
			contents[s.absolute(path)] = []byte(b.text)
		}
	}
	return contents
}

// reader returns a reader of its own of the files as the editor shows them.
func (s *snapshot) reader() *workspace.Unsaved {
	reader := workspace.OpenUnsaved(s.paths.Config)
	reader.Suppose(s.contents(unsaved, behind))
	return reader
}

func (s *snapshot) absolute(path string) string {
	if path = filepath.FromSlash(path); filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(s.paths.Config.Root, path)
}

// uriOf spells the address of an open file as the editor does.
func (s *snapshot) uriOf(path string) uri.URI {
	if b, isOpen := s.opened[path]; isOpen {
		return b.uri
	}
	return uri.File(s.absolute(path))
}

func (s *snapshot) textOf(path string) *text {
	t, isKnown := s.texts.Load(path)
	if !isKnown {
		if f := s.File(path); f != nil {
			t = newText(f.Text)
		} else {
			t = newText(readText(disk.OS{}, s.absolute(path)))
		}
		s.texts.Store(path, t)
	}
	return t.(*text)
}

func (s *snapshot) locationOf(path string, span index.Span) protocol.Location {
	return protocol.Location{URI: s.uriOf(path), Range: s.textOf(path).rangeOf(span)}
}

// A cursor is the place that a request is about.
type cursor struct {
	*snapshot
	project *project
	file    *index.File
	text    *text
	offset  int
}

// cursorAt reports false for a document that belongs to no workspace.
func (s *server) cursorAt(document protocol.TextDocumentIdentifier, position protocol.Position) (c cursor, ok bool) {
	if c.project = s.projectOf(document.URI); c.project == nil {
		return c, false
	}
	c.snapshot = c.project.snapshot()
	if c.file = c.File(c.paths.Relative(c.project.pathOf(document.URI))); c.file == nil {
		return c, false
	}
	c.text = c.textOf(c.file.Path)
	c.offset = c.text.offsetOf(position)
	return c, true
}

// mentionAt also reports false if the cursor is on no symbol.
func (s *server) mentionAt(at protocol.TextDocumentPositionParams) (c cursor, m index.Mention, ok bool) {
	if c, ok = s.cursorAt(at.TextDocument, at.Position); ok {
		m, ok = c.At(c.file, c.offset)
	}
	return c, m, ok
}
