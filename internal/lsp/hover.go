package lsp

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"kaossync/internal/lsp/index"
	"kaossync/internal/report/view"
	"kaossync/trace"
)

// A hover shows this many lines of a list, and this many characters of each.
const (
	hoverLines = 12
	hoverWidth = 400
)

func (s *server) Hover(_ context.Context, params *protocol.HoverParams) (*protocol.Hover, error) {
	c, ok := s.cursorAt(params.TextDocument, params.Position)
	if !ok {
		return nil, nil
	}
	span, markdown := c.file.KeyAt(c.offset)
	// A description may have a <name> in it.
	markdown = strings.ReplaceAll(markdown, "<", `\<`)
	if m, ok := c.At(c.file, c.offset); ok {
		span, markdown = m.Span, c.describe(m.Symbol, c.project.view())
	}
	if markdown == "" {
		return nil, nil
	}
	return &protocol.Hover{Contents: &protocol.MarkupContent{Kind: protocol.MarkupKindMarkdown, Value: markdown}, Range: new(c.text.rangeOf(span))}, nil
}

// describe takes the type from the snapshot, and the rest from a view, which may be nil.
func (s *snapshot) describe(symbol index.Symbol, v *view.View) string {
	head := symbol.Name
	if level := s.Level(symbol.Level); level != nil && symbol.Kind == index.Name && level.TypeOf(symbol.Name) != nil {
		head += " : " + level.TypeOf(symbol.Name).String()
	}
	parts := []string{codeBlock(head)}
	if level := s.Level(symbol.Name); level != nil && symbol.Kind == index.Level {
		parts = append(parts, "The model in `"+level.Doc.File()+"`.", level.Doc.Model().Comment)
	}
	if e := elementOf(v, symbol); e != nil {
		parts = append(parts, summaryOf(e), e.Comment, linesIn(e, trace.Rodin), linesIn(e, trace.BSystem), proofsOf(e, v))
	}
	return view.Readable(strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "\n\n"))
}

func summaryOf(e *view.Element) string {
	if e.Rule == "" {
		return fmt.Sprintf("Not in the model `%s` yet.", e.Level.Name)
	}
	summary := fmt.Sprintf("%s `%s` of `%s`", e.Rule, e.Name, e.Level.Name)
	if e.IsVariable() {
		summary += " (variable)"
	}
	if e.Definition != "" {
		summary += ": `" + view.Clip(view.OneLine(e.Definition), hoverWidth) + "`"
	}
	return summary
}

// linesIn gives an element's formulas on one side, or its declaration if it has none.
func linesIn(e *view.Element, side trace.Side) string {
	var formulas, declarations []string
	for _, line := range e.Lines {
		if line.Side != side {
			continue
		}
		shown := cmp.Or(line.Label, string(line.Kind)) + ": " + view.OneLine(line.Text)
		if line.Kind == view.EventLine {
			shown += " in " + path.Base(line.File)
		}
		if line.Unwritten {
			shown += "  (not written yet)"
		}
		if isDeclaration(line) {
			declarations = append(declarations, shown)
		} else {
			formulas = append(formulas, shown)
		}
	}
	if len(formulas) == 0 {
		formulas = declarations
	}
	if len(formulas) == 0 {
		return ""
	}
	return "**" + view.SideTitle(side) + "**\n" + codeBlock(formulas...)
}

// proofsOf calls nothing proved while one of the element's components has no status.
func proofsOf(e *view.Element, v *view.View) string {
	if len(e.OpenProofs) > 0 {
		return "**Open proof obligations**\n" + codeBlock(e.OpenProofs...)
	}
	stem := func(file string) string { return strings.TrimSuffix(file, path.Ext(file)) }
	verdict := ""
	for _, status := range v.Proofs {
		if !slices.ContainsFunc(e.Lines, func(line view.Line) bool { return line.Side == trace.Rodin && stem(line.File) == stem(status.File) }) {
			continue
		}
		if status.Absent || status.Problem != "" {
			return fmt.Sprintf("Proof status unknown: Rodin has left none for `%s`.", status.Component)
		}
		verdict = "No open proof obligation at Rodin's last build."
	}
	if verdict != "" && slices.ContainsFunc(e.Lines, func(line view.Line) bool { return line.Side == trace.Rodin && line.Unwritten }) {
		return "Proof status unknown: Rodin has not seen this yet."
	}
	return verdict
}

func codeBlock(lines ...string) string {
	var shown []string
	for _, line := range lines[:min(len(lines), hoverLines)] {
		shown = append(shown, view.Clip(line, hoverWidth))
	}
	if more := len(lines) - len(shown); more > 0 {
		shown = append(shown, fmt.Sprintf("and %d more", more))
	}
	return "```text\n" + strings.Join(shown, "\n") + "\n```"
}
