package projecttest

import (
	"fmt"
	"hash/crc32"
	"html"
	"strings"

	"kaossync/internal/testkit/rodintest"
)

const (
	core           = "org.eventb.core."
	initialisation = core + `label="INITIALISATION"`
)

// Items splits a list of items at each " | ". An item is one of
//
//	set S, constant c, variable v, extends C, sees C, refines M
//	axiom LABEL P, invariant LABEL P, theorem LABEL P, action LABEL A
//
// where an action is one of the initialisation's.
func Items(list string) []string {
	var items []string
	for item := range strings.SplitSeq(list, " | ") {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, item)
		}
	}
	return items
}

// Context returns the text of a context with those items.
func Context(list string) string { return component("contextFile", 3, "", list) }

// Machine returns the text of a machine with those items. Its initialisation is not extended.
func Machine(list string) string {
	event := fmt.Sprintf(`<%[1]sevent name="init" %[1]sconvergence="0" %[1]sextended="false" %[2]s/>`, core, initialisation)
	return component("machineFile", 5, event, list)
}

func component(root string, version int, content, list string) string {
	text := fmt.Sprintf(`<?xml version="1.0" encoding="UTF-8"?><%[1]s%[2]s %[1]sconfiguration="%[1]sfwd" version="%[3]d">%[4]s</%[1]s%[2]s>`, core, root, version, content)
	return Add(text, Items(list)...)
}

// Add returns a component as Rodin saves it with the items appended.
func Add(text string, items ...string) string {
	isMachine := strings.Contains(text, core+"machineFile")
	for _, item := range items {
		at := strings.LastIndex(text, "</")
		if strings.HasPrefix(item, "action ") {
			text, at = openInitialisation(text)
		} else if end := strings.LastIndex(text, "/>"); at < 0 {
			root, _, _ := strings.Cut(text[strings.Index(text, "<"+core)+1:], " ")
			text, at = text[:end]+"></"+root+">", end+1
		}
		text = text[:at] + element(item, isMachine) + text[at:]
	}
	return string(rodintest.Resave([]byte(text)))
}

// openInitialisation makes sure that the event has an end tag, and returns where that is.
func openInitialisation(text string) (string, int) {
	const endTag = "</" + core + "event>"
	start := strings.Index(text, initialisation)
	end := start + strings.Index(text[start:], ">")
	if text[end-1] == '/' {
		return text[:end-1] + ">" + endTag + text[end+1:], end
	}
	return text, start + strings.Index(text[start:], endTag)
}

func element(item string, inMachine bool) string {
	kind, rest, _ := strings.Cut(item, " ")
	label, formula, _ := strings.Cut(rest, " ")
	attribute := func(name, value string) string {
		return fmt.Sprintf(` %s%s="%s"`, core, name, html.EscapeString(value))
	}
	var attributes string
	switch kind {
	case "set":
		kind, attributes = "carrierSet", attribute("identifier", rest)
	case "constant", "variable":
		attributes = attribute("identifier", rest)
	case "extends", "sees":
		kind, attributes = kind+"Context", attribute("target", rest)
	case "refines":
		kind, attributes = "refinesMachine", attribute("target", rest)
	case "action":
		attributes = attribute("label", label) + attribute("assignment", formula)
	case "axiom", "invariant":
		attributes = attribute("label", label) + attribute("predicate", formula)
	case "theorem":
		kind, attributes = "axiom", attribute("label", label)+attribute("predicate", formula)+attribute("theorem", "true")
		if inMachine {
			kind = "invariant"
		}
	default:
		panic("no such item: " + item)
	}
	return fmt.Sprintf(`<%s%s name="i%x"%s/>`, core, kind, crc32.ChecksumIEEE([]byte(item)), attributes)
}
