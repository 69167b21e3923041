package view

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"kaossync/internal/syntax/diag"
)

// Find returns the elements that a name, a label or a B identifier stands for.
// "model:name" looks in that model alone, and at the names that it can see.
func (v *View) Find(query string) ([]*Element, error) {
	// A label may hold a colon, so the whole query is tried first.
	if found := matches(v.Levels, query); len(found) > 0 {
		return found, nil
	}
	model, name, isQualified := strings.Cut(query, ":")
	if !isQualified {
		return nil, unknown(fmt.Sprintf("nothing is called %q", query), query, spellings(v.Levels))
	}
	level, err := v.FindLevel(model)
	if err != nil {
		return nil, err
	}
	if found := matches([]*Level{level}, name); len(found) > 0 {
		return found, nil
	}
	for _, e := range matches(v.Levels, name) {
		if level.Resolve(e.Name) == e {
			return []*Element{e}, nil
		}
	}
	return nil, unknown(fmt.Sprintf("nothing in %s is called %q", model, name), name, spellings([]*Level{level}))
}

// FindLevel returns a model, or an error that suggests the nearest.
func (v *View) FindLevel(name string) (*Level, error) {
	if level := v.Level(name); level != nil {
		return level, nil
	}
	var names []string
	for _, level := range v.Levels {
		names = append(names, level.Name)
	}
	return nil, unknown(fmt.Sprintf("there is no model called %q", name), name, names)
}

func unknown(message, name string, candidates []string) error {
	if nearest := diag.Nearest(name, candidates); nearest != "" {
		return fmt.Errorf("%s; did you mean %q?", message, nearest)
	}
	return errors.New(message)
}

func matches(levels []*Level, name string) []*Element {
	var found []*Element
	for _, level := range levels {
		for _, e := range level.Elements {
			if slices.Contains(e.spellings(), name) {
				found = append(found, e)
			}
		}
	}
	return found
}

func spellings(levels []*Level) []string {
	var all []string
	for _, level := range levels {
		for _, e := range level.Elements {
			all = append(all, e.spellings()...)
		}
	}
	return all
}

func (e *Element) spellings() []string {
	all := append([]string{e.Name}, e.aliases...)
	for _, line := range e.Lines {
		if line.Label != "" && !line.Borrowed {
			all = append(all, line.Label)
		}
	}
	return all
}
