// Package lsp is the language server for models, goals and B text.
//
// A server has a project for each workspace that the editor opens a file of. A project answers from a snapshot,
// which is the saved files with the editor's text in their place, checked again after each edit. What takes
// longer is done in the background, and added when it is ready: the plan of a sync, and the search for instances.
//
// Only rename and resolve write. They go through package sync, as the commands do, and never while an edit is unsaved.
package lsp

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"sync"

	"github.com/sourcegraph/conc/panics"
	"github.com/spf13/pflag"
	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"kaossync/internal/store/config"
	"kaossync/internal/syntax/diag"
)

// Options is what the command line says.
type Options struct {
	// Dir lies in a workspace whose files may be outside its root.
	Dir     string
	Flags   *pflag.FlagSet
	Version string
}

// editor is the client, and what it has said of itself.
type editor struct {
	protocol.Client
	conn jsonrpc2.Conn
	initializationOptions
	// checksVersions says that it takes edits that name the version which they are for.
	checksVersions bool
}

type initializationOptions struct {
	// ReloadsFiles says that the editor reads a file again that has changed on disk.
	ReloadsFiles bool `json:"reloadsFiles"`
}

// say shows a message. An editor that cannot be reached has gone, which ends the server.
func (e *editor) say(ctx context.Context, kind protocol.MessageType, message string) {
	_ = e.ShowMessage(ctx, &protocol.ShowMessageParams{Type: kind, Message: "kaossync: " + message})
}

// survive keeps a fault of our own from ending the server.
func (e *editor) survive(ctx context.Context, work func()) (err error) {
	if err = panics.Try(work).AsError(); err != nil {
		err = fmt.Errorf("a fault in kaossync; please report it: %w", err)
		_ = e.LogMessage(ctx, &protocol.LogMessageParams{Type: protocol.MessageTypeError, Message: err.Error()})
	}
	return err
}

// A server's methods are called one at a time, in the order of the messages.
type server struct {
	protocol.UnimplementedServer
	Options
	editor *editor
	// life ends with the server.
	life       context.Context
	exit       context.CancelCauseFunc
	isShutDown bool
	background sync.WaitGroup
	// changing is held for a rename or a resolve.
	changing sync.Mutex

	// folders are where workspaces are looked for, after the folder of the file itself.
	folders  []string
	projects []*project
}

// Serve speaks the protocol on a stream until the editor ends it, or ctx does. A transaction in hand is finished first.
func Serve(ctx context.Context, stream io.ReadWriteCloser, options Options) error {
	conn := jsonrpc2.NewConn(jsonrpc2.NewHeaderStream(stream), jsonrpc2.WithCodec(codec{}))
	s := &server{Options: options, editor: &editor{Client: protocol.ClientDispatcher(conn), conn: conn}, folders: []string{options.Dir}}
	s.life, s.exit = context.WithCancelCause(ctx)
	// The library's own server handles messages side by side, so that a request could overtake the edit before it.
	conn.Go(s.life, s.guard(protocol.ServerHandler(s, jsonrpc2.MethodNotFoundHandler)))
	select {
	case <-s.life.Done():
	case <-conn.Done():
		s.exit(conn.Err())
	}
	s.changing.Lock()
	defer s.changing.Unlock()
	s.background.Wait()
	if err := context.Cause(s.life); ctx.Err() == nil && !errors.Is(err, context.Canceled) {
		return err
	}
	return nil
}

// guard keeps the connection, which the library ends at a panic and at the error of a notification.
func (s *server) guard(handle jsonrpc2.Handler) jsonrpc2.Handler {
	return func(ctx context.Context, request *jsonrpc2.Request) (result any, err error) {
		isCall := request.IsCall()
		if fault := s.editor.survive(ctx, func() { result, err = handle(ctx, request) }); fault != nil {
			err = fault
		}
		if !isCall {
			return nil, nil
		}
		return result, err
	}
}

// codec reads and writes the protocol's union types.
type codec struct{}

func (codec) Marshal(v any) ([]byte, error) { return protocol.Marshal(v) }

// Unmarshal copies, since the strings of a list of unions would point into a buffer that the next message overwrites.
func (codec) Unmarshal(data []byte, v any) error { return protocol.Unmarshal(bytes.Clone(data), v) }

func (s *server) Initialize(_ context.Context, params *protocol.InitializeParams) (*protocol.InitializeResult, error) {
	_ = protocol.Unmarshal(params.InitializationOptions, &s.editor.initializationOptions) // Options of another shape set nothing.
	if w := params.Capabilities.Workspace; w != nil && w.WorkspaceEdit != nil {
		edits := w.WorkspaceEdit
		s.editor.checksVersions = edits.DocumentChanges != nil && *edits.DocumentChanges || len(edits.ResourceOperations) > 0
	}
	folders, _ := params.WorkspaceFolders.Get()
	for _, folder := range folders {
		s.folders = append(s.folders, folder.URI.FsPath())
	}
	yes := protocol.Boolean(true)
	return &protocol.InitializeResult{
		ServerInfo: protocol.ServerInfo{Name: "kaossync", Version: protocol.NewOptional(s.Version)},
		Capabilities: protocol.ServerCapabilities{
			TextDocumentSync:   &protocol.TextDocumentSyncOptions{OpenClose: new(true), Change: new(protocol.TextDocumentSyncKindFull), Save: yes},
			CompletionProvider: &protocol.CompletionOptions{TriggerCharacters: []string{`"`}},
			HoverProvider:      yes, DefinitionProvider: yes, ReferencesProvider: yes, DocumentSymbolProvider: yes, CodeActionProvider: yes,
			RenameProvider:         &protocol.RenameOptions{PrepareProvider: new(true)},
			ExecuteCommandProvider: protocol.ExecuteCommandOptions{Commands: []string{changeCommand}},
		},
	}, nil
}

func (s *server) Shutdown(context.Context) error {
	s.isShutDown = true
	return nil
}

func (s *server) Exit(context.Context) error {
	if s.isShutDown {
		s.exit(nil)
	} else {
		s.exit(errors.New("the editor sent exit without shutdown"))
	}
	return nil
}

// DidOpen passes over a file that belongs to no workspace, and so do all the requests about it.
func (s *server) DidOpen(ctx context.Context, params *protocol.DidOpenTextDocumentParams) error {
	document := params.TextDocument
	if !document.URI.IsFile() {
		return nil
	}
	for _, folder := range append([]string{filepath.Dir(document.URI.FsPath())}, s.folders...) {
		if s.projectOf(document.URI) == nil {
			s.startProject(ctx, folder, document.URI)
		}
	}
	if p := s.projectOf(document.URI); p != nil {
		p.open(document)
	}
	return nil
}

// startProject starts the workspace that a folder lies in, if the file is one of its own.
func (s *server) startProject(ctx context.Context, folder string, document uri.URI) {
	root := config.Find(folder)
	cfg, err := config.Load(root, s.Flags)
	fault, isFaulty := errors.AsType[*diag.Diagnostic](err)
	if isFaulty {
		// The project reads its settings again when they change.
		cfg = config.Default(root)
	} else if err != nil {
		s.editor.say(ctx, protocol.MessageTypeError, err.Error())
		return
	}
	if p := newProject(s.editor, cfg, s.Flags, fault); p.pathOf(document) != "" {
		s.projects = append(s.projects, p)
		p.start(s.life, &s.background)
	}
}

// projectOf returns the project that reads a document, or nil.
func (s *server) projectOf(document uri.URI) *project {
	i := slices.IndexFunc(s.projects, func(p *project) bool { return p.pathOf(document) != "" })
	if i < 0 {
		return nil
	}
	return s.projects[i]
}

// edit changes a document in whichever project has it open.
func (s *server) edit(document uri.URI, change func(*buffer)) {
	for _, p := range s.projects {
		p.edit(document, change)
	}
}

func (s *server) DidChange(_ context.Context, params *protocol.DidChangeTextDocumentParams) error {
	s.edit(params.TextDocument.URI, func(b *buffer) {
		b.version = params.TextDocument.Version
		for _, change := range params.ContentChanges {
			switch change := change.(type) {
			case *protocol.TextDocumentContentChangeWholeDocument:
				b.text = change.Text
			case *protocol.TextDocumentContentChangePartial:
				span := newText(b.text).spanOf(change.Range)
				b.text = b.text[:span.Start] + change.Text + b.text[span.End:]
			}
		}
	})
	return nil
}

func (s *server) DidSave(_ context.Context, params *protocol.DidSaveTextDocumentParams) error {
	s.edit(params.TextDocument.URI, func(b *buffer) { b.saved = b.text })
	return nil
}

func (s *server) DidClose(_ context.Context, params *protocol.DidCloseTextDocumentParams) error {
	for _, p := range s.projects {
		p.close(params.TextDocument.URI)
	}
	return nil
}
