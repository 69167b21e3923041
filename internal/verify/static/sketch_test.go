package static_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/zeebo/xxh3"

	"kaossync/bsystem"
	"kaossync/internal/verify/static"
	"kaossync/rodinxml"
)

// sketch reads components from a text with one keyword a line, such as "guard grd1: x > 0".
func sketch(t testing.TB, text string) []*bsystem.Component {
	t.Helper()
	var all []*bsystem.Component
	var c *bsystem.Component
	var event *bsystem.Event
	for line := range strings.Lines(text) {
		keyword, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		words := strings.Fields(rest)
		declare := func(list *[]bsystem.Declaration) {
			for _, word := range words {
				*list = append(*list, bsystem.Declaration{Name: word})
			}
		}
		add := func(list *[]bsystem.Clause) {
			rest, isTheorem := strings.CutPrefix(rest, "theorem ")
			label, formula, _ := strings.Cut(rest, ": ")
			*list = append(*list, bsystem.Clause{Label: strings.Trim(label, `"`), Text: formula, Theorem: isTheorem})
		}
		switch keyword {
		case "":
		case "context":
			c = &bsystem.Component{Name: rest, Kind: bsystem.Context}
			all = append(all, c)
		case "machine":
			c = &bsystem.Component{Name: rest, Kind: bsystem.Machine}
			all = append(all, c)
		case "sees", "extends":
			c.Sees = append(c.Sees, words...)
		case "refines":
			c.Refines = rest
		case "sets":
			declare(&c.Sets)
		case "constants":
			declare(&c.Constants)
		case "variables":
			declare(&c.Variables)
		case "axiom":
			add(&c.Axioms)
		case "invariant":
			add(&c.Invariants)
		case "variant":
			add(&c.Variants)
		case "event":
			// event LABEL [extended] [refines LABEL…]
			_, abstract, _ := strings.Cut(rest, " refines ")
			c.Events = append(c.Events, bsystem.Event{Label: words[0], Extended: len(words) > 1 && words[1] == "extended", Refines: strings.Fields(abstract)})
			event = &c.Events[len(c.Events)-1]
		case "any":
			declare(&event.Parameters)
		case "guard":
			add(&event.Guards)
		case "witness":
			add(&event.Witnesses)
		case "action":
			add(&event.Actions)
		default:
			t.Fatalf("cannot read the line %q", line)
		}
	}
	return all
}

// filesOf writes a sketch as Rodin's files, and reads those.
func filesOf(t testing.TB, text string) []static.File {
	t.Helper()
	var files []static.File
	for _, c := range sketch(t, text) {
		path := c.Name + map[bsystem.Kind]string{bsystem.Context: ".buc", bsystem.Machine: ".bum"}[c.Kind]
		data, err := rodinxml.New(path).Update(c)
		if err != nil {
			t.Fatal(err)
		}
		doc, err := rodinxml.Parse(path, data)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, static.File{Path: path, Content: fmt.Sprint(xxh3.Hash(data)), Component: doc.Exact()})
	}
	return files
}
