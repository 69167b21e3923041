package lsp

import (
	"context"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	gosync "sync"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/spf13/pflag"
	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"kaossync/sync"
)

const (
	port, quay, goals        = "model/port.json", "model/quay.json", "goals.json"
	portText, quayText       = "bsystem/port.sys", "bsystem/quay.ref"
	portContext, quayMachine = "rodin/port_ctx.buc", "rodin/quay.bum"
)

// A client is an editor on a synced workspace. It counts positions without the server's help.
type client struct {
	*testing.T
	protocol.Server
	dir       string
	workspace *sync.Workspace
	buffers   map[string]string
	version   int32

	lock      gosync.Mutex
	published map[uri.URI][]protocol.Diagnostic
	applied   []protocol.WorkspaceEdit
	reloads   int
}

func newClient(t *testing.T, options string) *client {
	t.Parallel()
	c := &client{T: t, dir: t.TempDir(), buffers: map[string]string{}, published: map[uri.URI][]protocol.Diagnostic{}}
	files := must(txtar.ParseFile("testdata/port.txtar"))
	for _, f := range files.Files {
		c.write(f.Name, string(f.Data))
	}
	c.workspace = must(sync.Open(c.dir, sync.Options{}))
	c.sync()
	c.replaceOnDisk(portText, "skip", "ANY ship WHERE ship : Ship & card(moored) < berths THEN moored := moored \\/ {ship} END")
	c.sync()

	near, far := net.Pipe()
	ended := make(chan error)
	go func() { ended <- Serve(context.Background(), far, Options{Dir: c.dir, Flags: &pflag.FlagSet{}}) }()
	conn := jsonrpc2.NewConn(jsonrpc2.NewHeaderStream(near), jsonrpc2.WithCodec(codec{}))
	conn.Go(context.Background(), c.receive)
	c.Server = protocol.ServerDispatcher(conn)
	t.Cleanup(func() {
		check(c.Shutdown(context.Background()))
		check(c.Exit(context.Background()))
		check(<-ended)
		check(conn.Close())
	})
	capabilities := protocol.ClientCapabilities{Workspace: &protocol.WorkspaceClientCapabilities{WorkspaceEdit: &protocol.WorkspaceEditClientCapabilities{DocumentChanges: new(true)}}}
	must(c.Initialize(t.Context(), &protocol.InitializeParams{Capabilities: capabilities, InitializationOptions: protocol.LSPAny(options)}))
	return c
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func (c *client) receive(_ context.Context, request *jsonrpc2.Request) (any, error) {
	c.lock.Lock()
	defer c.lock.Unlock()
	switch request.Method() {
	case protocol.MethodTextDocumentPublishDiagnostics:
		var params protocol.PublishDiagnosticsParams
		check(protocol.Unmarshal(request.Params(), &params))
		c.published[params.URI] = params.Diagnostics
	case protocol.MethodWorkspaceApplyEdit:
		var params protocol.ApplyWorkspaceEditParams
		check(protocol.Unmarshal(request.Params(), &params))
		c.applied = append(c.applied, params.Edit)
		return &protocol.ApplyWorkspaceEditResult{Applied: true}, nil
	case reloadMethod:
		c.reloads++
	case protocol.MethodWindowLogMessage:
		c.Errorf("the server logged %s", request.Params())
	}
	return nil, nil
}

func (c *client) path(name string) string { return filepath.Join(c.dir, filepath.FromSlash(name)) }
func (c *client) read(name string) string { return string(must(os.ReadFile(c.path(name)))) }
func (c *client) sync() sync.Report       { return must(c.workspace.Sync(c.Context())) }

func (c *client) document(name string) protocol.TextDocumentIdentifier {
	return protocol.TextDocumentIdentifier{URI: uri.File(c.path(name))}
}

func (c *client) nameOf(document uri.URI) string {
	return filepath.ToSlash(must(filepath.Rel(uri.File(c.dir).FsPath(), document.FsPath())))
}

func (c *client) write(name, text string) {
	check(os.MkdirAll(filepath.Dir(c.path(name)), 0o777))
	check(os.WriteFile(c.path(name), []byte(text), 0o666))
}

func (c *client) replaced(text, old, with string) string {
	if c.Helper(); !strings.Contains(text, old) {
		c.Fatalf("there is no %q in\n%s", old, text)
	}
	return strings.Replace(text, old, with, 1)
}

func (c *client) replaceOnDisk(name, old, with string) {
	c.Helper()
	c.write(name, c.replaced(c.read(name), old, with))
}

// text opens a file, if need be.
func (c *client) text(name string) string {
	if _, isOpen := c.buffers[name]; !isOpen {
		c.open(name, c.read(name))
	}
	return c.buffers[name]
}

func (c *client) open(name, text string) {
	c.buffers[name] = text
	check(c.DidOpen(c.Context(), &protocol.DidOpenTextDocumentParams{TextDocument: protocol.TextDocumentItem{URI: c.document(name).URI, Text: text}}))
}

func (c *client) set(name, text string) {
	c.buffers[name], c.version = text, c.version+1
	check(c.DidChange(c.Context(), &protocol.DidChangeTextDocumentParams{
		TextDocument:   protocol.VersionedTextDocumentIdentifier{TextDocumentIdentifier: c.document(name), Version: c.version},
		ContentChanges: []protocol.TextDocumentContentChangeEvent{&protocol.TextDocumentContentChangeWholeDocument{Text: text}},
	}))
}

// typeOver makes an edit, and does not save it. A ‸ in the new text is no part of it, and marks the cursor.
func (c *client) typeOver(name, old, with string) protocol.TextDocumentPositionParams {
	c.Helper()
	before, after, _ := strings.Cut(c.replaced(c.text(name), old, with), "‸")
	if before+after != c.buffers[name] {
		c.set(name, before+after)
	}
	line := before[strings.LastIndexByte(before, '\n')+1:]
	position := protocol.Position{Line: uint32(strings.Count(before, "\n")), Character: uint32(len(utf16.Encode([]rune(line))))}
	return protocol.TextDocumentPositionParams{TextDocument: c.document(name), Position: position}
}

// at returns the place of the ‸ in a piece of a file.
func (c *client) at(name, piece string) protocol.TextDocumentPositionParams {
	c.Helper()
	return c.typeOver(name, strings.Replace(piece, "‸", "", 1), piece)
}

func offsetIn(text string, p protocol.Position) int {
	lines := strings.SplitAfter(text, "\n")
	if int(p.Line) >= len(lines) {
		return len(text)
	}
	return len(strings.Join(lines[:p.Line], "")) + len(string(utf16.Decode(utf16.Encode([]rune(lines[p.Line]))[:p.Character])))
}

// covered returns the text in a range of a buffer, or else of its file.
func (c *client) covered(name string, r protocol.Range) string {
	text, isOpen := c.buffers[name]
	if !isOpen {
		text = c.read(name)
	}
	return text[offsetIn(text, r.Start):offsetIn(text, r.End)]
}

func (c *client) apply(edit *protocol.WorkspaceEdit) {
	replace := func(document uri.URI, e protocol.TextEdit) {
		text := c.text(c.nameOf(document))
		c.set(c.nameOf(document), text[:offsetIn(text, e.Range.Start)]+e.NewText+text[offsetIn(text, e.Range.End):])
	}
	for document, edits := range edit.Changes {
		replace(document, edits[0])
	}
	for _, change := range edit.DocumentChanges {
		change := change.(*protocol.TextDocumentEdit)
		replace(change.TextDocument.URI, *change.Edits[0].(*protocol.TextEdit))
	}
}

// await asks until the answer is the wanted one. The limit only keeps a broken test from hanging.
func (c *client) await(want string, ask func() string) {
	c.Helper()
	for start := time.Now(); ask() != want; time.Sleep(5 * time.Millisecond) {
		if time.Since(start) > 30*time.Second {
			c.Fatalf("got  %s\nwant %s", ask(), want)
		}
	}
}

// awaitMarks waits until a file has just those errors and warnings, each as its code and the text that it covers.
func (c *client) awaitMarks(name string, want ...string) {
	c.Helper()
	c.await(strings.Join(want, " | "), func() string {
		c.lock.Lock()
		defer c.lock.Unlock()
		diagnostics, isPublished := c.published[c.document(name).URI]
		var marks []string
		for _, d := range diagnostics {
			if d.Severity != protocol.DiagnosticSeverityInformation || d.Code == protocol.String("changed-on-disk") {
				marks = append(marks, c.describe(name, d))
			}
		}
		if !isPublished {
			return "nothing published"
		}
		slices.Sort(marks)
		return strings.Join(marks, " | ")
	})
}

func (c *client) describe(name string, d protocol.Diagnostic) (mark string) {
	defer func() {
		if recover() != nil {
			mark = "a range in an earlier text"
		}
	}()
	return fmt.Sprintf("%s %s", d.Code, c.covered(name, d.Range))
}

func (c *client) expect(got []string, want string) {
	if c.Helper(); strings.Join(got, " ") != want {
		c.Errorf("got  %s\nwant %s", strings.Join(got, " "), want)
	}
}

// places gives each as the base of its file and the text that it covers.
func (c *client) places(locations []protocol.Location) (places []string) {
	for _, l := range locations {
		places = append(places, filepath.Base(c.nameOf(l.URI))+":"+c.covered(c.nameOf(l.URI), l.Range))
	}
	return places
}

func (c *client) actionsAt(at protocol.TextDocumentPositionParams) (titles []string, actions []*protocol.CodeAction) {
	params := &protocol.CodeActionParams{TextDocument: at.TextDocument, Range: protocol.Range{Start: at.Position, End: at.Position}}
	for _, action := range must(c.CodeAction(c.Context(), params)) {
		actions = append(actions, action.(*protocol.CodeAction))
		titles = append(titles, actions[len(actions)-1].Title+";")
	}
	return titles, actions
}

func (c *client) execute(action *protocol.CodeAction) error {
	_, err := c.ExecuteCommand(c.Context(), &protocol.ExecuteCommandParams{Command: action.Command.Command, Arguments: action.Command.Arguments})
	return err
}
