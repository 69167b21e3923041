package forward

import (
	"cmp"
	"fmt"

	"kaossync/domainjson"
	"kaossync/internal/syntax/diag"
)

// The codes of the diagnostics; docs/model-format.md explains each.
const (
	codeUnknownModel     = "unknown-model"
	codeDuplicateModel   = "duplicate-model"
	codeFileName         = "bad-file-name"
	codeMissingComponent = "missing-component"
	codeSystemName       = "bsystem-name"
	codeCycle            = "cycle"
	codeBadName          = "bad-name"
	codeKeywordName      = "keyword-name"
	codeNameClash        = "name-clash"
	codeUnknownName      = "unknown-name"
	codeOutOfScope       = "out-of-scope"
	codeBadLabel         = "bad-label"
	codeBadCardinality   = "bad-cardinality"
	codeBadField         = "bad-field"
	codeIgnoredField     = "ignored-field"
	codeBadDrop          = "bad-drop"
	codeSyntax           = "formula-syntax"
	codeType             = "type-error"
	codeConstantVaries   = "constant-depends-on-variable"
	codeInitialReads     = "initial-reads-variable"
	codeFlagTypes        = "flag-types"
	codeValueOutside     = "value-outside"
	codeMapletOutside    = "maplet-outside"
	codeMapletRepeated   = "maplet-repeated"
	codeMapletBound      = "maplet-cardinality"
	codeMapletFlag       = "maplet-flag"
	codeGluing           = "gluing-nothing"
	codeStaticSet        = "static-set"
	codeInitialUnfitted  = "initial-ignores-invariant"
	codeNotDistinct      = "not-distinct"
	codeSubConcept       = "sub-concept-members"
	codeShadowedName     = "shadowed-name"
	codeExistsImplies    = "exists-implies"
)

// problem is a diagnostic that has no place yet.
type problem struct {
	code, message, hint string
	// A problem is an error unless it is one of these; info prevails.
	warning, info bool
}

func (p problem) at(doc *domainjson.Document, spot domainjson.Spot) *diag.Diagnostic {
	severity := diag.Error
	if p.info {
		severity = diag.Info
	} else if p.warning {
		severity = diag.Warning
	}
	return &diag.Diagnostic{Severity: severity, Code: p.code, Place: doc.Place(spot), Message: p.message, Hint: p.hint}
}

// field is a place in an element, or at the top level of a model.
type field struct {
	key string
	// row and column are list indices counted from 1; zero is the whole value.
	row, column int32
	// offset is a byte offset into a string, and length, if known, counts the bytes that are meant.
	offset, length int32
	// element is the ID of the entry, where that is not the one being read.
	element int32
}

func fieldAt(spot domainjson.Spot) field {
	var indices [2]int32
	for i, index := range spot.Index {
		indices[i] = int32(index) + 1
	}
	return field{key: spot.Key, row: indices[0], column: indices[1], element: int32(spot.Element)}
}

func item(key string, index int) field { return field{key: key, row: int32(index) + 1} }

func mapletEnd(maplet, end int) field {
	return field{key: "maplets", row: int32(maplet) + 1, column: int32(end) + 1}
}

func (f field) spot(element int) domainjson.Spot {
	spot := domainjson.Spot{Element: cmp.Or(int(f.element), element), Key: f.key, Offset: int(f.offset)}
	for _, index := range [...]int32{f.row, f.column} {
		if index > 0 {
			spot.Index = append(spot.Index, int(index)-1)
		}
	}
	return spot
}

func didYouMean(word string, candidates []string, otherwise string) string {
	if nearest := diag.Nearest(word, candidates); nearest != "" {
		return fmt.Sprintf("did you mean %s?", nearest)
	}
	return otherwise
}
