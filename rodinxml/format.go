package rodinxml

import (
	"path"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/syntax/xmlsyntax"
)

const core = "org.eventb.core."

const (
	tagExtends      = core + "extendsContext"
	tagSet          = core + "carrierSet"
	tagConstant     = core + "constant"
	tagAxiom        = core + "axiom"
	tagRefines      = core + "refinesMachine"
	tagSees         = core + "seesContext"
	tagVariable     = core + "variable"
	tagInvariant    = core + "invariant"
	tagVariant      = core + "variant"
	tagEvent        = core + "event"
	tagRefinesEvent = core + "refinesEvent"
	tagParameter    = core + "parameter"
	tagGuard        = core + "guard"
	tagWitness      = core + "witness"
	tagAction       = core + "action"
)

const (
	attrName          = "name"
	attrVersion       = "version"
	attrRevision      = "kaossync.revision"
	attrAssignment    = core + "assignment"
	attrComment       = core + "comment"
	attrConfiguration = core + "configuration"
	attrConvergence   = core + "convergence"
	attrExpression    = core + "expression"
	attrExtended      = core + "extended"
	attrGenerated     = core + "generated"
	attrIdentifier    = core + "identifier"
	attrLabel         = core + "label"
	attrPredicate     = core + "predicate"
	attrTarget        = core + "target"
	attrTheorem       = core + "theorem"

	// Camille's copy of the whole component as text, which its editor prefers to the XML.
	attrCamilleTime = "org.eventb.texttools.text_lastmodified"
	attrCamilleText = "org.eventb.texttools.text_representation"
)

// standardChecks is the configuration that Rodin gives a new component.
const standardChecks = core + "fwd"

// format describes the files of one kind of component.
type format struct {
	kind                  bsystem.Kind
	noun, extension, root string
	version               int
}

var (
	contextFormat = format{bsystem.Context, "context", ".buc", core + "contextFile", 3}
	machineFormat = format{bsystem.Machine, "machine", ".bum", core + "machineFile", 5}
)

func formatOf(file string) *format {
	if path.Ext(file) == machineFormat.extension {
		return &machineFormat
	}
	return &contextFormat
}

// childTags lists the elements that are read inside one with that tag, in the order of Rodin's editor.
func childTags(parent string) []string {
	switch parent {
	case contextFormat.root:
		return []string{tagExtends, tagSet, tagConstant, tagAxiom}
	case machineFormat.root:
		return []string{tagRefines, tagSees, tagVariable, tagInvariant, tagVariant, tagEvent}
	}
	return []string{tagRefinesEvent, tagParameter, tagGuard, tagWitness, tagAction}
}

// describe names an element as messages do: axiom "a1".
func describe(e *xmlsyntax.Element) string {
	noun := strings.TrimPrefix(e.Tag, core)
	for _, name := range []string{attrLabel, attrIdentifier, attrTarget} {
		if value := e.Value(name); value != "" {
			return noun + ` "` + value + `"`
		}
	}
	return noun
}

// CleanText returns a comment or a label as Update writes it: each character
// that XML cannot hold, and that would stop Rodin loading the file, becomes U+FFFD.
func CleanText(text string) string {
	if xmlsyntax.HasOnlyCharacters(text) {
		return text
	}
	return strings.Map(func(r rune) rune {
		if xmlsyntax.IsCharacter(r) {
			return r
		}
		return '\uFFFD'
	}, text)
}
