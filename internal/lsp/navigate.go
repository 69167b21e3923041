package lsp

import (
	"context"
	"fmt"
	"regexp"
	"slices"

	"go.lsp.dev/protocol"

	"kaossync/internal/lsp/index"
	"kaossync/internal/report/view"
	"kaossync/internal/rules/notation"
	"kaossync/trace"
)

// icons has the kinds that the protocol gives to a thing in a list of completions, and in an outline.
var icons = map[index.Role]struct {
	completion protocol.CompletionItemKind
	symbol     protocol.SymbolKind
}{
	index.IsSet:       {protocol.CompletionItemKindClass, protocol.SymbolKindClass},
	index.IsConstant:  {protocol.CompletionItemKindConstant, protocol.SymbolKindConstant},
	index.IsVariable:  {protocol.CompletionItemKindVariable, protocol.SymbolKindVariable},
	index.IsPredicate: {protocol.CompletionItemKindOperator, protocol.SymbolKindBoolean},
	index.IsModel:     {protocol.CompletionItemKindModule, protocol.SymbolKindModule},
	index.IsEvent:     {protocol.CompletionItemKindEvent, protocol.SymbolKindEvent},
	index.IsKey:       {protocol.CompletionItemKindProperty, protocol.SymbolKindKey},
}

func (s *server) Completion(_ context.Context, params *protocol.CompletionParams) (protocol.CompletionResult, error) {
	list := &protocol.CompletionList{Items: []protocol.CompletionItem{}}
	c, ok := s.cursorAt(params.TextDocument, params.Position)
	if !ok {
		return list, nil
	}
	span, candidates := c.Complete(c.file, c.offset)
	typed := c.text.rangeOf(span)
	for i, candidate := range candidates {
		item := protocol.CompletionItem{
			Label: candidate.Text, Kind: icons[candidate.Role].completion, SortText: protocol.NewOptional(fmt.Sprintf("%06d", i)),
			TextEdit: &protocol.TextEdit{Range: typed, NewText: candidate.Text},
		}
		if candidate.Detail != "" {
			item.Detail.Set(candidate.Detail)
		}
		if candidate.Note != "" {
			item.Documentation = protocol.String(candidate.Note)
		}
		list.Items = append(list.Items, item)
	}
	return list, nil
}

// Definition leads to the model or the goals, and to B text only for what they do not have.
func (s *server) Definition(_ context.Context, params *protocol.DefinitionParams) (protocol.DefinitionResult, error) {
	locations := protocol.LocationSlice{}
	c, m, ok := s.mentionAt(params.TextDocumentPositionParams)
	if !ok {
		return locations, nil
	}
	declarations := c.Declarations(m.Symbol)
	for _, d := range declarations {
		if d.File.Format == declarations[0].File.Format {
			locations = append(locations, c.locationOf(d.File.Path, d.Span))
		}
	}
	return locations, nil
}

func (s *server) References(_ context.Context, params *protocol.ReferenceParams) ([]protocol.Location, error) {
	locations := []protocol.Location{}
	c, at, ok := s.mentionAt(params.TextDocumentPositionParams)
	if !ok {
		return locations, nil
	}
	for m := range c.Mentions(at.Symbol) {
		if !m.Declares || params.Context.IncludeDeclaration {
			locations = append(locations, c.locationOf(m.File.Path, m.Span))
		}
	}
	for _, place := range placesInRodin(elementOf(c.project.view(), at.Symbol), params.Context.IncludeDeclaration) {
		for _, span := range wordsInRodin(c.textOf(place.File), place.Line, at.Symbol) {
			locations = append(locations, c.locationOf(place.File, span))
		}
	}
	return locations, nil
}

// placesInRodin lists the lines of Rodin's files that say something of an element, which may be nil, or use it.
func placesInRodin(e *view.Element, withDeclaration bool) (places []view.Place) {
	if e == nil {
		return nil
	}
	add := func(side trace.Side, place view.Place) {
		if side == trace.Rodin && place.Line > 0 && !slices.Contains(places, place) {
			places = append(places, place)
		}
	}
	for _, line := range e.Lines {
		if withDeclaration || !isDeclaration(line) {
			add(line.Side, line.Place)
		}
	}
	for _, use := range e.Users {
		add(use.Side, use.Place)
	}
	return places
}

func isDeclaration(line view.Line) bool {
	return line.Kind == view.SetLine || line.Kind == view.ConstantLine || line.Kind == view.VariableLine
}

// These match the value of an attribute of Rodin's: one that holds names, and a label.
var (
	namesAttribute = regexp.MustCompile(`\.(?:identifier|predicate|expression|assignment)="([^"]*)"`)
	labelAttribute = regexp.MustCompile(`\.label="([^"]*)"`)
)

// wordsInRodin finds a symbol on a line of a Rodin file, which has one element a line.
func wordsInRodin(t *text, line int, symbol index.Symbol) (spans []index.Span) {
	start, content := t.line(line - 1)
	attribute := namesAttribute
	if symbol.Kind != index.Name {
		attribute = labelAttribute
	}
	match := attribute.FindStringSubmatchIndex(content)
	if match == nil {
		return []index.Span{t.wholeLine(line)}
	}
	if start += match[2]; symbol.Kind != index.Name {
		return []index.Span{{Start: start, End: start + match[3] - match[2]}}
	}
	for at, word := range notation.Words(content[match[2]:match[3]]) {
		if word == symbol.Name {
			spans = append(spans, index.Span{Start: start + at, End: start + at + len(word)})
		}
	}
	return spans
}

func (s *server) DocumentSymbol(_ context.Context, params *protocol.DocumentSymbolParams) (protocol.DocumentSymbolResult, error) {
	c, ok := s.cursorAt(params.TextDocument, protocol.Position{})
	if !ok {
		return protocol.DocumentSymbolSlice{}, nil
	}
	return symbolsOf(c.text, c.Outline(c.file)), nil
}

func symbolsOf(t *text, entries []index.Entry) protocol.DocumentSymbolSlice {
	symbols := protocol.DocumentSymbolSlice{}
	for _, e := range entries {
		symbols = append(symbols, protocol.DocumentSymbol{
			Name: e.Name, Detail: &e.Detail, Kind: icons[e.Role].symbol,
			Range: t.rangeOf(e.Whole), SelectionRange: t.rangeOf(e.Head), Children: symbolsOf(t, e.Children),
		})
	}
	return symbols
}
