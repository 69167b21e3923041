package bsystem_test

import (
	"reflect"
	"testing"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
)

func TestSkimmedTextIsEditedAsWholeTextIs(t *testing.T) {
	integer := &formula.Type{Kind: formula.IntegerType}
	types := formula.Types{"most": integer, "load": integer, "more": integer}
	start, _ := formula.Parse("more ≔ most", formula.Assignment, formula.Unicode)
	for text, isSkimmed := range map[string]bool{
		"REFINEMENT low REFINES top_\nCONSTANTS most\nPROPERTIES most : NAT /* why */\nVARIABLES load\nINVARIANT\n  load < most\nASSERTIONS load /= most\nINITIALISATION load := most\nEND": true,
		"REFINEMENT low REFINES top_\n\n  CONSTANTS\n     most\n  PROPERTIES most : NAT & !more.(more : NAT => more /= most)\nEND":                                                          true,
		// These take the layout of a new section from their predicates, or may.
		"REFINEMENT low REFINES top_\nPROPERTIES\n\t/*aa*/ most > 1\nEND":           false,
		"REFINEMENT low REFINES top_ CONSTANTS most\n   PROPERTIES most : NAT\nEND": false,
	} {
		var results [2][]any
		for i, open := range []func(string, []byte, bsystem.Scope) (*bsystem.Document, error){bsystem.Parse, bsystem.Skim} {
			doc, err := open("low.ref", []byte(text), bsystem.Scope{Types: types})
			if err != nil {
				t.Fatal(err)
			}
			want := doc.Component().Clone()
			if i == 1 && (len(want.Axioms) == 0) != isSkimmed {
				t.Errorf("%s\nis skimmed with %d axioms", text, len(want.Axioms))
			}
			if want.Variables = append(want.Variables, bsystem.Declaration{Name: "more"}); len(want.Events) == 0 {
				want.Events = []bsystem.Event{{Label: bsystem.Initialisation}}
			}
			want.Events[0].Actions = append(want.Events[0].Actions, bsystem.Clause{Formula: start})
			updated, updateErr := doc.Update(want, types)
			renamed, renameErr := doc.Rename("most", "more")
			if updateErr != nil || renameErr != nil {
				t.Fatal(updateErr, renameErr)
			}
			results[i] = []any{string(updated), string(renamed), len(doc.Identifiers().Parts)}
		}
		if !reflect.DeepEqual(results[0], results[1]) {
			t.Errorf("whole: %q\nskimmed: %q", results[0], results[1])
		}
	}
}
