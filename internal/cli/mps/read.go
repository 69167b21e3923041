// Package mps imports the domain models of the SysML/KAOS tool for JetBrains MPS,
// in its first language (concepts, relations, attributes, Horn clauses) and its
// second (associations, logical formulas).
//
// The import translates and does not judge: but for the brackets at the end of raw
// text, a model that is wrong comes out wrong. Package mend takes it from there.
package mps

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"kaossync/domainjson"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/syntax/textfile"
)

// importer holds what the models of one file share.
type importer struct {
	*graph
	lines *textfile.Lines
	// offsets gives the place of each node's id in the text.
	offsets    map[string]int
	modelNames map[*node]string
	vocabulary vocabulary
	found      []diag.Diagnostic
}

// Read returns the domain models of a .mps file, parents first, under names that
// are safe as file names. An error means that the file cannot be read, and there are none.
// Whatever is left out or reads differently has a diagnostic.
func Read(file string, data []byte) ([]*domainjson.Model, []diag.Diagnostic) {
	text, encoding, err := textfile.Decode(file, data)
	if problem, failed := errors.AsType[*diag.Diagnostic](err); failed {
		return nil, []diag.Diagnostic{*problem}
	}
	g, problem := parseGraph(text)
	if problem == nil && !slices.ContainsFunc(g.roots, isDomainModel) {
		problem = unreadable("the file holds no SysML/KAOS domain model", "give a .mps file from a solution's models folder")
	}
	if problem != nil {
		problem.File = file
		return nil, []diag.Diagnostic{*problem}
	}
	im := &importer{
		graph: g, lines: textfile.NewLines(file, text), offsets: idOffsets(text),
		modelNames: map[*node]string{}, vocabulary: newVocabulary(g), found: encoding.Warnings(),
	}
	roots := im.parentsFirst()
	im.nameModels(roots)
	var models []*domainjson.Model
	for _, root := range roots {
		models = append(models, im.importModel(root))
	}
	for _, root := range g.roots {
		im.reportUnreadRoot(root)
	}
	return models, im.found
}

func isDomainModel(n *node) bool { return n.ours && n.kind == "DomainModel" }

// idOffsets finds the nodes in the text, since etree keeps no positions.
func idOffsets(text string) map[string]int {
	const attribute = ` id="`
	offsets := map[string]int{}
	for at := 0; ; {
		i := strings.Index(text[at:], attribute)
		if i < 0 {
			return offsets
		}
		at += i + len(attribute)
		id, _, _ := strings.Cut(text[at:], `"`)
		offsets[id] = at
	}
}

func (im *importer) report(severity diag.Severity, code string, n *node, message, hint string) {
	place := im.lines.Place(im.offsets[n.id])
	im.found = append(im.found, diag.Diagnostic{Severity: severity, Code: code, Place: place, Message: message, Hint: hint})
}

// note says how the import reads something that could be read otherwise.
func (im *importer) note(n *node, message, hint string) {
	im.report(diag.Info, "mps-reading", n, message, hint)
}

func (im *importer) parentModel(root *node) *node {
	if parent := im.byID[root.references["parentDomainModel"].id]; parent != nil && isDomainModel(parent) {
		return parent
	}
	return nil
}

func (im *importer) parentsFirst() []*node {
	var ordered []*node
	placed := map[*node]bool{}
	for _, root := range im.roots {
		var chain []*node
		for n := root; n != nil && isDomainModel(n) && !placed[n]; n = im.parentModel(n) {
			placed[n], chain = true, append(chain, n)
		}
		slices.Reverse(chain)
		ordered = append(ordered, chain...)
	}
	return ordered
}

// nameModels gives each model a name that differs from the others even where file names ignore case.
func (im *importer) nameModels(roots []*node) {
	uses := map[string]int{}
	for _, root := range roots {
		base := strings.Map(func(r rune) rune {
			if unicode.IsLetter(r) || unicode.IsDigit(r) {
				return r
			}
			return '_'
		}, root.name())
		if base == "" {
			base = "model"
		}
		name := base
		for uses[strings.ToLower(name)] > 0 {
			uses[strings.ToLower(base)]++
			name = fmt.Sprintf("%s_%d", base, uses[strings.ToLower(base)])
		}
		uses[strings.ToLower(name)]++
		im.modelNames[root] = name
		if name != root.name() {
			im.report(diag.Warning, "mps-renamed", root,
				fmt.Sprintf("model %q is imported as %s, since a model's name is also that of its file", root.name(), name), "")
		}
	}
}

// reportUnreadRoot passes over other languages, and the built-in types and operators.
func (im *importer) reportUnreadRoot(root *node) {
	switch {
	case isDomainModel(root):
		im.reportUnread(root)
	case !root.ours || root.kind == "DefaultAtomString":
	case isBuiltInType(root):
		for _, child := range root.children {
			if name := child.name(); name != "TRUE" && name != "FALSE" {
				im.reportLeftOut(child, child.String()+", which is in no domain model,")
			}
		}
	default:
		im.reportLeftOut(root, root.String()+", which is in no domain model,")
	}
}

func isBuiltInType(n *node) bool { return n.kind == "DefaultDataSet" || n.kind == "DefaultDataType" }

func (im *importer) reportUnread(n *node) {
	for _, name := range slices.Sorted(maps.Keys(n.properties)) {
		// MPS has editor settings of its own on every node.
		isSetting := name == "virtualPackage" || name == "shortDescription"
		if value := n.properties[name]; !n.read[name] && !isSetting && name != "name" && value != "false" && value != "" {
			im.reportLeftOut(n, fmt.Sprintf("%s = %q of %s", name, value, n))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(n.references)) {
		if !n.read[name] {
			im.reportLeftOut(n, fmt.Sprintf("the link %s of %s", name, n))
		}
	}
	for _, child := range n.children {
		if n.read[child.role] {
			im.reportUnread(child)
		} else {
			im.reportLeftOut(child, fmt.Sprintf("%s, in the slot %q of %s,", child, child.role, n))
		}
	}
}

func (im *importer) reportLeftOut(n *node, what string) {
	im.report(diag.Warning, "mps-left-out", n, what+" is not imported", "if it matters, add it to the model by hand")
}
