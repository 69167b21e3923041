package lsp

import (
	"context"
	"maps"
	"reflect"
	"slices"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"kaossync/internal/lsp/index"
	"kaossync/internal/report/view"
	"kaossync/internal/store/disk"
	"kaossync/internal/syntax/diag"
)

// reloadMethod tells an editor that reloads files that one of its buffers is behind.
const reloadMethod = "kaossync/reload"

var severities = map[diag.Severity]protocol.DiagnosticSeverity{
	diag.Error: protocol.DiagnosticSeverityError, diag.Warning: protocol.DiagnosticSeverityWarning, diag.Info: protocol.DiagnosticSeverityInformation,
}

// A mark is a note on a part of a file's present text.
type mark struct {
	note
	span index.Span
}

// marks returns all that there is to show, by file.
func (p *project) marks(s *snapshot) map[string][]mark {
	checked := slices.Concat(s.paths.Config.Warnings, s.faults, s.faultsOfBText())
	if s.fault != nil {
		checked = append(checked, *s.fault)
	}
	for path, b := range s.opened {
		if b.state == behind && !p.editor.ReloadsFiles {
			checked = append(checked, diag.Diagnostic{
				Severity: diag.Info, Code: "changed-on-disk", Place: diag.Place{File: path}, Message: "the file has changed on disk", Hint: "reload it before you edit it",
			})
		}
	}
	marks := map[string][]mark{}
	for _, n := range slices.Concat(notesOf(checked), p.survey.Load().notes, *p.searched.Load()) {
		for path, m := range s.marksOf(n) {
			if !slices.ContainsFunc(marks[path], func(other mark) bool { return other.span == m.span && other.Message == m.Message }) {
				marks[path] = append(marks[path], m)
			}
		}
	}
	return marks
}

// marksOf gives no mark for a note whose line has been edited since. A note about a folder, or about no file, heads each open file.
func (s *snapshot) marksOf(n note) map[string]mark {
	marks := map[string]mark{}
	if _, isOpen := s.opened[n.File]; !isOpen {
		if info, err := (disk.OS{}).Stat(s.absolute(n.File)); err != nil || info.IsDir {
			if n.File != "" {
				n.Message = n.File + ": " + n.Message
			}
			for path := range s.opened {
				marks[path] = mark{n, s.textOf(path).wholeLine(1)}
			}
			return marks
		}
	}
	t := s.textOf(n.File)
	line, isThere := t.follow(n.Place)
	if !isThere {
		return nil
	}
	span, start := t.wholeLine(line), t.offsetAt(line, n.Column)
	if f := s.File(n.File); f != nil && n.Length > 0 {
		span = index.Span{Start: start, End: t.offsetAt(line, n.Column+n.Length)}
	} else if f != nil && n.Column > 0 {
		span = f.Extent(start)
	}
	marks[n.File] = mark{n, span}
	return marks
}

func (m mark) diagnostic(t *text) protocol.Diagnostic {
	message := m.Message
	if m.Hint != "" {
		message += "\n" + m.Hint
	}
	return protocol.Diagnostic{
		Range: t.rangeOf(m.span), Severity: severities[m.Severity], Code: protocol.String(m.Code),
		Source: protocol.NewOptional("kaossync"), Message: protocol.String(view.Readable(message)),
	}
}

// publisher sends the diagnostics of each file for which they, or its version, are new.
func (p *project) publisher() func(context.Context) {
	sent := map[uri.URI]*protocol.PublishDiagnosticsParams{}
	return func(turn context.Context) {
		s := p.snapshot()
		now := p.diagnostics(s)
		for document := range sent {
			if now[document] == nil {
				now[document] = &protocol.PublishDiagnosticsParams{URI: document, Diagnostics: []protocol.Diagnostic{}}
			}
		}
		// A write that is cancelled would end the connection. One that fails means that it has ended.
		ctx := context.WithoutCancel(turn)
		for _, document := range slices.Sorted(maps.Keys(now)) {
			if !reflect.DeepEqual(sent[document], now[document]) {
				_ = p.editor.PublishDiagnostics(ctx, now[document])
			}
		}
		sent = now
		for _, b := range s.opened {
			if b.state == behind && p.editor.ReloadsFiles {
				_ = p.editor.conn.Notify(ctx, reloadMethod, &protocol.TextDocumentIdentifier{URI: b.uri})
			}
		}
	}
}

// diagnostics has an entry for each open file, and for each other that has a mark.
func (p *project) diagnostics(s *snapshot) map[uri.URI]*protocol.PublishDiagnosticsParams {
	all := map[uri.URI]*protocol.PublishDiagnosticsParams{}
	for _, b := range s.opened {
		all[b.uri] = &protocol.PublishDiagnosticsParams{URI: b.uri, Version: protocol.NewOptional(b.version), Diagnostics: []protocol.Diagnostic{}}
	}
	for path, marks := range p.marks(s) {
		document := s.uriOf(path)
		if all[document] == nil {
			all[document] = &protocol.PublishDiagnosticsParams{URI: document}
		}
		for _, m := range marks {
			all[document].Diagnostics = append(all[document].Diagnostics, m.diagnostic(s.textOf(path)))
		}
	}
	return all
}
