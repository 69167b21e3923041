package forward_test

import (
	"testing"

	"kaossync/internal/syntax/diag"
)

func TestWordsOfOtherLanguagesGetTheRightOne(t *testing.T) {
	var cases []checkCase
	for word, meant := range map[string]string{"Boolean": "BOOL", "bool": "BOOL", "int": "INTEGER", "nat": "NATURAL", "double": "FLOAT"} {
		cases = append(cases, one(word, `"dataValues": [{"name": "v", "type": "`+word+`"}]`, finding{"unknown-name", word, "did you mean " + meant + "?"}))
	}
	runChecks(t, diag.Error, append(cases,
		one("a declared name prevails", `"concepts": [{"name": "Text"}], "dataValues": [{"name": "v", "type": "text"}]`, finding{"unknown-name", "text", "did you mean Text?"}),
		one("a slip of a built-in", `"dataValues": [{"name": "v", "type": "natural1"}]`, finding{"unknown-name", "natural1", "did you mean NATURAL1?"}),
	))
}

func TestNAsAMaximum(t *testing.T) {
	const relation = `"concepts": [{"name": "A"}], "relations": [{"name": "r", "domain": "A", "range": "A", "rangeCardinality": "1..n"}]`
	runChecks(t, diag.Error, []checkCase{
		one("any number", relation),
		one("beside another name", relation+`, "dataValues": [{"name": "N", "type": "NATURAL"}]`),
		one("beside a constant n", relation+`, "dataValues": [{"name": "n", "type": "NATURAL"}]`, finding{"bad-cardinality", "1..n", "write *"}),
	})
}

func TestInvisibleCharacters(t *testing.T) {
	runChecks(t, diag.Info, []checkCase{
		one("zero-width space", `"concepts": [{"name": "Ca\u200br", "isVariable": true}]`, finding{"invisible-character", "Ca", "Ca<U+200B>r"}),
		one("soft hyphen", `"dataSets": [{"name": "S", "elements": ["o\u00adn"]}]`, finding{"invisible-character", "o", "o<U+00AD>n"}),
		one("no-break space in a label", `"predicates": [{"name": "p\u00a01", "formula": "1 = 1"}]`, finding{"invisible-character", "p", "p<U+00A0>1"}),
		one("accents show", `"concepts": [{"name": "Café"}, {"name": "The\u0301"}]`),
	})
	runChecks(t, diag.Error, []checkCase{
		one("in a use", `"concepts": [{"name": "Car"}], "dataValues": [{"name": "v", "type": "Ca\u200br"}]`, finding{"unknown-name", "Ca", "Ca<U+200B>r / did you mean Car?"}),
	})
}
