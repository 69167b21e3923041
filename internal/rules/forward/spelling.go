package forward

import (
	"fmt"
	"strings"

	"kaossync/internal/syntax/diag"
)

// builtinFor returns the built-in set that another language calls by this word, or "".
func builtinFor(word string) string {
	switch strings.ToLower(word) {
	case "bool", "boolean", "booleans":
		return "BOOL"
	case "int", "integer", "integers", "long", "short", "number", "int32", "int64":
		return "INTEGER"
	case "nat", "natural", "naturals", "uint", "unsigned":
		return "NATURAL"
	case "nat1", "natural1", "positive":
		return "NATURAL1"
	case "str", "string", "text":
		return "STRING"
	case "float", "double", "real", "decimal":
		return "FLOAT"
	}
	return ""
}

// checkSpellings finds the names and bounds that do not mean what they seem to.
func (b *builder) checkSpellings() {
	visible := func(u *unit, at field, name string) {
		if message := diag.Invisible(name); message != "" {
			b.report(u, at, problem{info: true, code: diag.CodeInvisible, message: message, hint: diag.InvisibleHint})
		}
	}
	visible(nil, nameField, b.level.Name)
	for _, u := range b.predicates {
		visible(u, nameField, u.Name)
	}
	for _, u := range b.units {
		for _, s := range u.symbols {
			if s.fault == nil && !s.isGenerated() {
				visible(u, s.declared, s.name)
			}
		}
		if u.DomainCardinality != nil || u.RangeCardinality != nil {
			b.checkLetterBound(u, field{key: "domainCardinality"})
			b.checkLetterBound(u, field{key: "rangeCardinality"})
		}
	}
}

// checkLetterBound refuses the n of "1..n" where n is also a declared name, as it then has two readings.
func (b *builder) checkLetterBound(u *unit, at field) {
	written := strings.TrimSpace(b.level.Doc.Text(at.spot(u.ID)))
	if letter := written[max(len(written)-1, 0):]; strings.EqualFold(letter, "n") && b.inScope(letter) {
		b.report(u, at, problem{
			code:    codeBadCardinality,
			message: fmt.Sprintf("in %q, %s may mean any number or the %[2]s that is declared", written, letter),
			hint:    fmt.Sprintf("write * for any number; to bound it by %s, add a predicate", letter),
		})
	}
}
