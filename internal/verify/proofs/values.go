package proofs

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/xmlsyntax"
)

// A sort says what the value of an attribute in a proof is.
type sort uint8

const (
	// foreign is a plug-in's.
	foreign sort = iota
	// inert holds no identifier.
	inert
	predicate
	expression
	// identifiers has commas between them.
	identifiers
	// caption is how Rodin shows a step. Nothing depends on it.
	caption
	// input is text that only its reasoner can read.
	input
)

var sorts = map[string]sort{
	"predicate": predicate, "expression": expression, "type": expression, "prSets": identifiers, "prFresh": identifiers, "prDisplay": caption, "prSValue": input,
	"confidence": inert, "psManual": inert, "comment": inert, "prRID": inert,
	"prGoal": inert, "prHyps": inert, "prUnsel": inert, "prHidden": inert, "prInfHyps": inert, "prRef": inert,
}

var (
	tags = []string{"prProof", "prRule", "prAnte", "prHypAction", "prIdent", "prPred", "prExpr", "prPredRef", "prExprRef", "prString", "prReas", "lang"}
	// settings are the inputs that hold a position in a formula, or the options of a prover.
	settings = []string{".pos", ".arg", ".maxSteps", ".config_id"}
)

func isRodins(tag string) bool {
	tag, isCore := strings.CutPrefix(tag, core)
	return isCore && slices.Contains(tags, tag)
}

func sortOf(e *xmlsyntax.Element, attribute string) sort {
	short, isCore := strings.CutPrefix(attribute, core)
	switch {
	case attribute == "name" && e.Tag == core+"prIdent":
		return identifiers
	case attribute == "name", sorts[short] == input && slices.Contains(settings, e.Value("name")):
		return inert
	case isCore:
		return sorts[short]
	default:
		return foreign
	}
}

type value struct {
	sort sort
	text string
}

type renamedValue struct {
	text string
	// obstacle and mayHideName are as in a survey.
	obstacle    string
	mayHideName bool
}

func (v value) renamed(renames []Rename) renamedValue {
	result := renamedValue{text: v.text}
	for _, r := range renames {
		var err error
		text := result.text
		if v.sort != caption && hasWord(text, r.To) {
			result.obstacle = fmt.Sprintf("it already uses the name %s", r.To)
		}
		switch {
		case !hasWord(text, r.From):
		case v.sort == identifiers:
			result.text = strings.Join(renamedNames(strings.Split(text, ","), []Rename{r}), ",")
		case v.sort == caption:
			result.text = renamedCaption(text, r)
		case v.sort == input:
			return renamedValue{v.text, fmt.Sprintf("%s is in a prover's input that cannot be read", r.From), true}
		case v.sort == predicate:
			result.text, err = formula.RenameText(text, formula.Predicate, formula.Unicode, r.From, r.To)
		default:
			result.text, err = formula.RenameText(text, formula.Expression, formula.Unicode, r.From, r.To)
		}
		if err != nil {
			return renamedValue{v.text, fmt.Sprintf("%s is in a formula that cannot be read: %v", r.From, err), true}
		}
	}
	return result
}

// renamedCaption renames in the formula that ends a caption, as in "eh with n=0", "ah (n>0)" and "∀ hyp (inst a,b)".
func renamedCaption(text string, r Rename) string {
	start, end := strings.Index(text, " (")+len(" ("), len(text)-len(")")
	if head, _, found := strings.Cut(text, " with "); found && !strings.Contains(head, "(") {
		start, end = len(head+" with "), len(text)
	} else if start < len(" (") || !strings.HasSuffix(text, ")") {
		return text
	}
	if strings.HasPrefix(text[start:end], "inst ") {
		start += len("inst ")
	}
	if renamed, err := formula.RenameText(text[start:end], formula.Predicate, formula.Unicode, r.From, r.To); err == nil {
		return text[:start] + renamed + text[end:]
	}
	if list, err := formula.RenameText("{"+text[start:end]+"}", formula.Expression, formula.Unicode, r.From, r.To); err == nil {
		return text[:start] + list[1:len(list)-1] + text[end:]
	}
	return text
}

// hasWord reports whether a name, primed or not, stands in a text other than as part of a longer one.
func hasWord(text, name string) bool {
	for from := 0; ; {
		at := strings.Index(text[from:], name)
		if at < 0 {
			return false
		}
		at += from
		from = at + len(name)
		// A name cannot start with a digit, so one that follows a number is a word of its own.
		before, _ := utf8.DecodeLastRuneInString(strings.TrimRightFunc(text[:at], unicode.IsDigit))
		if after, _ := utf8.DecodeRuneInString(text[from:]); !isInName(before) && !isInName(after) {
			return true
		}
	}
}

// isInName does not hold for λ, which is a letter to Unicode and an operator to Rodin.
func isInName(r rune) bool {
	return r == '_' || (r != 'λ' && (unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)))
}
