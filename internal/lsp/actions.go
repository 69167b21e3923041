package lsp

import (
	"context"
	"encoding/json"
	"fmt"
	"regexp"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"kaossync/internal/report/view"
	"kaossync/sync"
)

// An editingHint is a form of hint that says what to write in place of the marked text.
type editingHint struct {
	pattern *regexp.Regexp
	// mend is given that text, and the pattern's first group.
	mend func(marked, advice string) string
}

var editingHints = []editingHint{
	{regexp.MustCompile(`did you mean "?([^"]+)"?\?$`), respell},
	{regexp.MustCompile(`^B reserves \w+: write (\w+)$`), respell},
	{regexp.MustCompile(`^write (\\\\), as in`), func(marked, advice string) string { return strings.Replace(marked, `\`, advice, 1) }},
	{regexp.MustCompile(`^write "version": (\d+)$`), func(_, advice string) string { return advice }},
	{regexp.MustCompile(`^add ("version": \d+)$`), func(marked, advice string) string { return strings.Replace(marked, "{", "{ "+advice+",", 1) }},
}

// respell keeps the quotes of a key.
func respell(marked, advice string) string {
	if strings.HasPrefix(marked, `"`) {
		return `"` + advice + `"`
	}
	return advice
}

// These match the commands that a message or a hint may advise.
var (
	advisedRename  = regexp.MustCompile("`(kaossync rename (\\S+) (\\S+))`")
	advisedResolve = regexp.MustCompile("`(kaossync resolve --all --take (\\w+))`")
)

// CodeAction offers what ends the findings on the lines of a range.
func (s *server) CodeAction(_ context.Context, params *protocol.CodeActionParams) ([]protocol.CommandOrCodeAction, error) {
	actions := []protocol.CommandOrCodeAction{}
	c, ok := s.cursorAt(params.TextDocument, params.Range.Start)
	if !ok {
		return actions, nil
	}
	c.project.view()
	for _, m := range c.project.marks(c.snapshot)[c.file.Path] {
		d := m.diagnostic(c.text)
		if d.Range.End.Line < params.Range.Start.Line || params.Range.End.Line < d.Range.Start.Line {
			continue
		}
		for _, action := range append(c.edits(m), commands(m, params.TextDocument.URI)...) {
			action.Kind, action.Diagnostics = new(protocol.CodeActionKindQuickFix), []protocol.Diagnostic{d}
			actions = append(actions, action)
		}
	}
	return actions, nil
}

func (c cursor) edits(m mark) (actions []*protocol.CodeAction) {
	for _, hint := range editingHints {
		// A mark with no column is a whole line, which is not what the hint is about.
		if match := hint.pattern.FindStringSubmatch(m.Hint); match != nil && m.Column > 0 {
			edit := protocol.TextEdit{Range: c.text.rangeOf(m.span), NewText: hint.mend(c.file.Text[m.span.Start:m.span.End], match[1])}
			actions = append(actions, &protocol.CodeAction{
				Title: "Write " + match[1], IsPreferred: new(true),
				Edit: &protocol.WorkspaceEdit{Changes: map[uri.URI][]protocol.TextEdit{c.uriOf(c.file.Path): {edit}}},
			})
		}
	}
	return actions
}

func commands(m mark, document uri.URI) (actions []*protocol.CodeAction) {
	offer := func(title string, c change) {
		c.Document = document
		argument, _ := json.Marshal(c) // It has only strings.
		actions = append(actions, &protocol.CodeAction{Title: title, Command: protocol.Command{Title: title, Command: changeCommand, Arguments: []protocol.LSPAny{argument}}})
	}
	if m.conflict != nil {
		for _, side := range m.conflict.Choices() {
			offer(fmt.Sprintf("Resolve %s: take %s", m.conflict.Name, view.SideTitle(side)), change{Name: m.conflict.FullName(), Take: sync.Side(side)})
		}
	}
	if match := advisedRename.FindStringSubmatch(m.Message + m.Hint); match != nil {
		offer("Run "+match[1], change{Name: match[2], NewName: match[3]})
	}
	if match := advisedResolve.FindStringSubmatch(m.Message + m.Hint); match != nil {
		offer("Run "+match[1], change{Take: sync.Side(match[2])})
	}
	return actions
}
