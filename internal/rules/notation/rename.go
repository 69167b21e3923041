package notation

import (
	"fmt"
	"strings"

	"kaossync/bsystem/formula"
)

// Rename replaces the free occurrences of a declared name, primed ones too,
// and keeps every other byte of text.
func Rename(text string, c formula.Category, from, to string) (string, error) {
	if !HasWord(text, from) {
		return text, nil
	}
	if IsSpecial(to) && HasWord(text, to) {
		return "", fmt.Errorf("%s already means something else in %q", to, text)
	}
	if !formula.IsASCIIKeyword(from) && !formula.IsASCIIKeyword(to) {
		renamed, err := renameIn(text, c, formula.ASCII, from, to)
		if err == nil {
			return renamed, nil
		}
		if renamed, strictErr := renameIn(text, c, formula.Unicode, from, to); strictErr == nil {
			return renamed, nil
		}
		return "", err
	}
	return renameKeyword(text, c, from, to)
}

// renameKeyword goes through masks, since the ASCII parser takes neither name for one.
func renameKeyword(text string, c formula.Category, from, to string) (string, error) {
	if renamed, err := renameIn(text, c, formula.Unicode, from, to); err == nil {
		return renamed, nil
	}
	maskedFrom, maskedTo := from, to
	if formula.IsASCIIKeyword(from) {
		maskedFrom = mask(text, from)
	}
	if formula.IsASCIIKeyword(to) {
		maskedTo = mask(text, to)
	}
	renamed, err := renameIn(replaceWord(text, from, maskedFrom), c, formula.ASCII, maskedFrom, maskedTo)
	if err != nil {
		return "", err
	}
	return replaceWord(replaceWord(renamed, maskedTo, to), maskedFrom, from), nil
}

func renameIn(text string, c formula.Category, s formula.Syntax, from, to string) (string, error) {
	if c != formula.Predicate || !strings.Contains(text, from+"'") {
		return formula.RenameText(text, c, s, from, to)
	}
	// A primed name follows its variable only inside that variable's action.
	const becomes = " :∣ "
	action, err := formula.RenameText(from+becomes+text, formula.Assignment, s, from, to)
	return strings.TrimPrefix(action, to+becomes), err
}
