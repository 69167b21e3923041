package proofs

import (
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"
)

const corePrefix = "org.eventb.core."

// Stored returns the names of the proofs in a .bpr file that mention one of the
// identifiers, or are stored under one of the labels. With an error, it has those found so far.
func Stored(bpr io.Reader, names, labels []string) ([]string, error) {
	var found []string
	// unmatched is the proof being read, until it is found.
	unmatched := ""
	for decoder := xml.NewDecoder(bpr); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return found, nil
		} else if err != nil {
			return found, err
		}
		element, ok := token.(xml.StartElement)
		if !ok {
			continue
		}
		isProof := element.Name.Local == corePrefix+"prProof"
		if isProof {
			unmatched = nameOf(element)
		}
		if unmatched != "" && (mentions(element, names) || (isProof && isUnder(unmatched, labels))) {
			found, unmatched = append(found, unmatched), ""
		}
	}
}

func nameOf(element xml.StartElement) string {
	for _, attribute := range element.Attr {
		if attribute.Name.Local == "name" {
			return attribute.Value
		}
	}
	return ""
}

// isUnder reports whether an obligation is named after one of the labels of axioms and invariants.
func isUnder(obligation string, labels []string) bool {
	return slices.ContainsFunc(labels, func(label string) bool {
		return obligation == label+"/WD" || obligation == label+"/THM" || strings.HasSuffix(obligation, "/"+label+"/INV")
	})
}

func mentions(element xml.StartElement, names []string) bool {
	for _, attribute := range element.Attr {
		switch strings.TrimPrefix(attribute.Name.Local, corePrefix) {
		case "predicate", "expression", "type", "prSets":
		case "name":
			if element.Name.Local != corePrefix+"prIdent" {
				continue
			}
		default:
			continue
		}
		for word := range strings.FieldsFuncSeq(attribute.Value, endsName) {
			if slices.Contains(names, word) {
				return true
			}
		}
	}
	return false
}

// endsName holds for λ too, which is a letter to Unicode and an operator to Rodin.
func endsName(r rune) bool {
	return r == 'λ' || (r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r))
}
