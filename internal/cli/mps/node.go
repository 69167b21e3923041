package mps

import (
	"encoding/xml"
	"errors"
	"fmt"
	"strings"

	"github.com/beevik/etree"

	"kaossync/internal/syntax/diag"
)

const (
	// maxDepth is far above the six levels that the language nests.
	maxDepth       = 64
	languagePrefix = "SysMLKaosDomainModeling"
	persistence    = "9"
)

// node is an instance of an MPS concept, with the file's indexes turned into names.
type node struct {
	id, kind, role string
	// ours is false in other languages, such as the B System mirror.
	ours       bool
	owner      *node
	properties map[string]string
	references map[string]reference
	children   []*node
	// read holds the features that the import has used; the rest are reported.
	read map[string]bool
}

type reference struct {
	id string
	// cached is the target's name when the file was saved.
	cached string
}

func (n *node) property(name string) string {
	n.read[name] = true
	return n.properties[name]
}

func (n *node) flag(name string) bool { return n.property(name) == "true" }

func (n *node) name() string { return strings.TrimSpace(n.property("name")) }

// owned returns the children in one slot.
func (n *node) owned(role string) []*node {
	n.read[role] = true
	var found []*node
	for _, child := range n.children {
		if child.role == role {
			found = append(found, child)
		}
	}
	return found
}

func (n *node) root() *node {
	for n.owner != nil {
		n = n.owner
	}
	return n
}

// String names a node in a message: by itself, or by the nearest owner that has a name.
func (n *node) String() string {
	if name := strings.TrimSpace(n.properties["name"]); name != "" && name != anonymous {
		return n.kind + " " + name
	}
	if n.owner != nil {
		return n.kind + " of " + n.owner.String()
	}
	return n.kind
}

// graph is the content of a file.
type graph struct {
	roots []*node
	byID  map[string]*node
	// names maps the registry's indexes to concepts and features.
	names map[string]string
	ours  map[string]bool
	// newer marks the second language, of associations and logical formulas.
	newer    bool
	hasTotal bool
}

// parseGraph fails with a *diag.Diagnostic that lacks only its file.
func parseGraph(text string) (*graph, *diag.Diagnostic) {
	model, problem := parseXML(text)
	if problem != nil {
		return nil, problem
	}
	g := &graph{byID: map[string]*node{}, names: map[string]string{}, ours: map[string]bool{}}
	for _, language := range model.FindElements("./registry/language") {
		g.register(language)
	}
	for _, element := range model.SelectElements("node") {
		root, err := g.build(element, nil)
		if err != nil {
			return nil, unreadable(err.Error(), "open the model in MPS and save it again")
		}
		g.roots = append(g.roots, root)
	}
	return g, nil
}

func parseXML(text string) (*etree.Element, *diag.Diagnostic) {
	doc := etree.NewDocument()
	doc.ReadSettings.MaxDepth = maxDepth
	if err := doc.ReadFromString(text); errors.Is(err, etree.ErrMaxDepth) {
		return nil, unreadable(fmt.Sprintf("elements are nested more than %d deep", maxDepth), "")
	} else if err != nil {
		return nil, malformed(text, err)
	}
	for _, token := range doc.Child {
		if _, isDirective := token.(*etree.Directive); isDirective {
			return nil, unreadable("the file has a DOCTYPE, which MPS never writes", "")
		}
	}
	model := doc.Root()
	if len(doc.ChildElements()) != 1 || model.Tag != "model" || model.SelectElement("persistence") == nil {
		return nil, unreadable("this is not an MPS model", "give a .mps file from a solution's models folder")
	}
	if version := model.SelectElement("persistence").SelectAttrValue("version", ""); version != persistence {
		return nil, unreadable(fmt.Sprintf("persistence version %q is not supported, only %s", version, persistence),
			"migrate the model in MPS")
	}
	return model, nil
}

// malformed reads the text again for the line and the cause, which etree does not always give.
func malformed(text string, err error) *diag.Diagnostic {
	decoder := xml.NewDecoder(strings.NewReader(text))
	var cause error
	for cause == nil {
		_, cause = decoder.Token()
	}
	problem := unreadable("this is not well-formed XML: "+err.Error(), "")
	if syntax, found := errors.AsType[*xml.SyntaxError](cause); found {
		problem.Message = "this is not well-formed XML: " + syntax.Msg
		problem.Line, problem.Column = decoder.InputPos()
	}
	return problem
}

func unreadable(message, hint string) *diag.Diagnostic {
	return &diag.Diagnostic{Severity: diag.Error, Code: "mps-unreadable", Message: message, Hint: hint}
}

func (g *graph) register(language *etree.Element) {
	name := language.SelectAttrValue("name", "")
	ours := strings.HasPrefix(name, languagePrefix)
	g.newer = g.newer || name == languagePrefix+"New"
	for _, concept := range language.SelectElements("concept") {
		index, qualified := concept.SelectAttrValue("index", ""), concept.SelectAttrValue("name", "")
		g.names[index], g.ours[index] = qualified[strings.LastIndex(qualified, ".")+1:], ours
		for _, feature := range concept.ChildElements() {
			name := feature.SelectAttrValue("name", "")
			g.names[feature.SelectAttrValue("index", "")] = name
			g.hasTotal = g.hasTotal || ours && name == "isTotal"
		}
	}
}

func (g *graph) build(element *etree.Element, owner *node) (*node, error) {
	concept := element.SelectAttrValue("concept", "")
	n := &node{
		id: element.SelectAttrValue("id", ""), kind: g.names[concept], ours: g.ours[concept], owner: owner,
		role:       g.names[element.SelectAttrValue("role", "")],
		properties: map[string]string{}, references: map[string]reference{}, read: map[string]bool{},
	}
	if n.kind == "" {
		return nil, fmt.Errorf("node %q is of concept %q, which the registry lacks", n.id, concept)
	}
	if g.byID[n.id] != nil {
		return nil, fmt.Errorf("two nodes have the id %q", n.id)
	}
	g.byID[n.id] = n
	for _, feature := range element.ChildElements() {
		index := feature.SelectAttrValue("role", "")
		role := g.names[index]
		if role == "" {
			return nil, fmt.Errorf("node %q has the role %q, which the registry lacks", n.id, index)
		}
		switch feature.Tag {
		case "property":
			n.properties[role] = feature.SelectAttrValue("value", "")
		case "ref":
			n.references[role] = reference{feature.SelectAttrValue("node", ""), feature.SelectAttrValue("resolve", "")}
		case "node":
			child, err := g.build(feature, n)
			if err != nil {
				return nil, err
			}
			n.children = append(n.children, child)
		default:
			return nil, fmt.Errorf("node %q holds an unknown element <%s>", n.id, feature.Tag)
		}
	}
	return n, nil
}
