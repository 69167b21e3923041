package lsp

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"kaossync/internal/cli/terminal"
	"kaossync/internal/lsp/index"
	"kaossync/internal/plan/planner"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/store/config"
	"kaossync/sync"
)

// changeCommand takes a change as its argument.
const changeCommand = "kaossync.change"

// A change is a resolve if it has Take, and otherwise a rename. A resolve with no Name is of all conflicts.
type change struct {
	// Document is any file of the workspace.
	Document uri.URI   `json:"document"`
	Name     string    `json:"name,omitempty"`
	Take     sync.Side `json:"take,omitempty"`
	NewName  string    `json:"newName,omitempty"`
}

func refusal(format string, args ...any) error {
	return jsonrpc2.Errorf(jsonrpc2.Code(protocol.LSPErrorCodesRequestFailed), format, args...)
}

// renameAt returns the mention at a cursor and its name for `kaossync rename`, or why that cannot rename it.
func (s *server) renameAt(at protocol.TextDocumentPositionParams) (c cursor, m index.Mention, name string, err error) {
	c, m, ok := s.mentionAt(at)
	if !ok {
		return c, m, "", refusal("there is no name of an element or a model here")
	}
	switch level := c.Level(m.Symbol.Level); {
	case m.Symbol.Kind == index.Event:
		return c, m, "", refusal("%s is a goal or an event, which is renamed by hand", m.Symbol.Name)
	case m.Symbol.Kind == index.Level && slices.ContainsFunc(c.Levels, func(l *forward.Level) bool { return hasElement(l, m.Symbol.Name) }),
		m.Symbol.Kind == index.Label && level.Entity(meaning.Key{Name: m.Symbol.Name}) != nil:
		return c, m, "", refusal("%s is also the name of an element, which would be renamed instead", m.Symbol.Name)
	case m.Symbol.Kind == index.Level:
		name = m.Symbol.Name
	default:
		name = m.Symbol.Level + ":" + m.Symbol.Name
	}
	return c, m, name, c.requireSaved()
}

func hasElement(level *forward.Level, name string) bool {
	return slices.ContainsFunc(level.Entities, func(e *meaning.Entity) bool { return e.Name == name })
}

func (s *server) PrepareRename(_ context.Context, params *protocol.PrepareRenameParams) (protocol.PrepareRenameResult, error) {
	c, m, _, err := s.renameAt(params.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	}
	return &protocol.PrepareRenamePlaceholder{Range: c.text.rangeOf(m.Span), Placeholder: m.Symbol.Name}, nil
}

// Rename writes the files itself, since an editor's edits could carry neither the stored proofs nor the trace.
func (s *server) Rename(ctx context.Context, params *protocol.RenameParams) (*protocol.WorkspaceEdit, error) {
	c, _, name, err := s.renameAt(params.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	}
	return s.carryOut(ctx, c.project, change{Name: name, NewName: params.NewName})
}

func (s *server) ExecuteCommand(ctx context.Context, params *protocol.ExecuteCommandParams) (protocol.LSPAny, error) {
	var c change
	if params.Command != changeCommand || len(params.Arguments) != 1 || json.Unmarshal(params.Arguments[0], &c) != nil || s.projectOf(c.Document) == nil {
		return nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "%s takes the argument that a code action gives it", changeCommand)
	}
	edit, err := s.carryOut(ctx, s.projectOf(c.Document), c)
	if err == nil && len(edit.Changes)+len(edit.DocumentChanges) > 0 {
		// A buffer that does not take the edit is marked as behind.
		_, _ = s.editor.ApplyEdit(ctx, &protocol.ApplyWorkspaceEditParams{Edit: *edit})
	}
	return protocol.LSPAny("null"), err
}

// requireSaved refuses a change while there is an edit that it would not see, or would write over.
func (s *snapshot) requireSaved() error {
	paths := slices.DeleteFunc(slices.Sorted(maps.Keys(s.opened)), func(path string) bool { return s.opened[path].state != unsaved })
	if len(paths) > 0 {
		return refusal("save %s first: this changes the files on disk", strings.Join(paths, " and "))
	}
	return nil
}

// carryOut makes a change, and returns the edit that brings the editor's buffers up to date with it.
func (s *server) carryOut(ctx context.Context, p *project, c change) (*protocol.WorkspaceEdit, error) {
	// Edits must keep arriving, so that none is taken for a buffer that is only behind.
	jsonrpc2.Async(ctx)
	s.changing.Lock()
	defer s.changing.Unlock()
	before := p.freshSnapshot()
	if err := before.requireSaved(); err != nil {
		return nil, err
	}
	report, err := c.run(s.life, before.paths.Config.Root, config.Overrides(s.Flags))
	if err != nil {
		return nil, refusal("%v", err)
	}
	s.tell(ctx, report)
	return s.editor.catchUp(p.freshSnapshot()), nil
}

func (c change) run(ctx context.Context, root string, settings map[string]string) (sync.Report, error) {
	w, err := sync.Open(root, sync.Options{Settings: settings})
	switch {
	case err != nil:
		return sync.Report{}, err
	case c.Take == "":
		return w.Rename(ctx, c.Name, c.NewName, sync.RenameOptions{})
	case c.Name == "":
		return w.ResolveAll(ctx, c.Take)
	}
	return w.Resolve(ctx, c.Take, c.Name)
}

// tell says what a change did that no diagnostic will show.
func (s *server) tell(ctx context.Context, report sync.Report) {
	kind, lines := protocol.MessageTypeInfo, []string{}
	for _, d := range report.Diagnostics {
		// What is about no file is about this call.
		if d.File == "" || planner.IsPassing(d) || d.Code == "unresolved" {
			kind, lines = protocol.MessageTypeWarning, append(lines, d.Message)
		}
	}
	if len(report.RenamedProofs) > 0 {
		lines = append(lines, fmt.Sprint("stored proofs renamed: ", len(report.RenamedProofs)))
	}
	if report.RefreshRodin {
		lines = append(lines, terminal.RefreshAdvice)
	}
	if len(lines) > 0 {
		s.editor.say(ctx, kind, strings.Join(lines, "; "))
	}
}

// catchUp returns the edit that gives each buffer that is behind the text of its file.
// It replaces the whole text, and so does no harm to a buffer that was reloaded meanwhile.
func (e *editor) catchUp(s *snapshot) *protocol.WorkspaceEdit {
	edit := &protocol.WorkspaceEdit{}
	for _, path := range slices.Sorted(maps.Keys(s.opened)) {
		b := s.opened[path]
		if b.state != behind || b.onDisk == "" || e.ReloadsFiles {
			continue
		}
		lines := max(len(newText(b.text).starts), len(newText(b.onDisk).starts))
		whole := protocol.TextEdit{Range: protocol.Range{End: protocol.Position{Line: uint32(lines)}}, NewText: b.onDisk}
		if e.checksVersions {
			document := protocol.OptionalVersionedTextDocumentIdentifier{TextDocumentIdentifier: protocol.TextDocumentIdentifier{URI: b.uri}, Version: &b.version}
			edit.DocumentChanges = append(edit.DocumentChanges, &protocol.TextDocumentEdit{TextDocument: document, Edits: []protocol.TextDocumentEditElement{&whole}})
			continue
		}
		if edit.Changes == nil {
			edit.Changes = map[uri.URI][]protocol.TextEdit{}
		}
		edit.Changes[b.uri] = []protocol.TextEdit{whole}
	}
	return edit
}
