package main

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"kaossync/internal/testkit/rodintest"
)

const core = "org.eventb.core."

// editComponent makes edits, separated by "+", and saves the file in place as Rodin does.
// With none it only saves. An element of an event is named EVENT/NAME.
//
//	add KIND NAME [FORMULA]    set KIND NAME FORMULA    delete KIND NAME
//	rename KIND NAME NEW       attribute KIND NAME KEY VALUE
func editComponent(path string, words ...string) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	document := etree.NewDocument()
	document.WriteSettings.CanonicalAttrVal = true
	if err := document.ReadFromBytes(data); err != nil {
		return err
	}
	for len(words) > 0 {
		end := slices.Index(append(slices.Clone(words), "+"), "+")
		if err := applyEdit(document.Root(), words[0], words[1], words[2], words[3:end]); err != nil {
			return err
		}
		words = words[min(end+1, len(words)):]
	}
	if data, err = document.WriteToBytes(); err != nil {
		return err
	}
	return os.WriteFile(path, rodintest.Resave(data), 0o666)
}

func applyEdit(parent *etree.Element, verb, kind, name string, values []string) error {
	if event, rest, ok := strings.Cut(name, "/"); ok {
		if parent, name = findElement(parent, "event", event), rest; parent == nil {
			return fmt.Errorf("there is no event %s", event)
		}
	}
	nameKey, formulaKey := keysOf(kind)
	element := findElement(parent, kind, name)
	if verb == "add" {
		element = addElement(parent, kind)
		element.CreateAttr(nameKey, name)
	}
	switch {
	case element == nil:
		return fmt.Errorf("there is no %s %s", kind, name)
	case verb == "delete":
		parent.RemoveChild(element)
	case verb == "rename":
		element.CreateAttr(nameKey, values[0])
	case verb == "attribute":
		element.CreateAttr(core+values[0], values[1])
	case len(values) > 0:
		element.CreateAttr(formulaKey, values[0])
	}
	return nil
}

func keysOf(kind string) (name, formula string) {
	switch kind {
	case "carrierSet", "constant", "variable", "parameter":
		return core + "identifier", ""
	case "seesContext", "extendsContext", "refinesMachine", "refinesEvent":
		return core + "target", ""
	case "action":
		return core + "label", core + "assignment"
	}
	return core + "label", core + "predicate"
}

func findElement(parent *etree.Element, kind, name string) *etree.Element {
	key, _ := keysOf(kind)
	for _, child := range parent.SelectElements(core + kind) {
		if child.SelectAttrValue(key, "") == name {
			return child
		}
	}
	return nil
}

// addElement takes the first free internal name, so that like Rodin it reuses those of deleted elements.
func addElement(parent *etree.Element, kind string) *etree.Element {
	number := 1
	for parent.FindElement("*[@name='e"+strconv.Itoa(number)+"']") != nil {
		number++
	}
	element := parent.CreateElement(core + kind)
	element.CreateAttr("name", "e"+strconv.Itoa(number))
	if kind == "event" {
		element.CreateAttr(core+"convergence", "0")
		element.CreateAttr(core+"extended", "false")
	}
	return element
}
