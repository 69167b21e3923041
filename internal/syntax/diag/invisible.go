package diag

import (
	"fmt"
	"strings"
	"unicode"
)

// The code and the hint of a finding about a name that Invisible objects to.
const (
	CodeInvisible = "invisible-character"
	InvisibleHint = "it is another name than the one it looks like; if it came with a paste, rename it"
)

func isInvisible(r rune) bool {
	return r > unicode.MaxASCII && unicode.In(r, unicode.Cf, unicode.Cc, unicode.Z, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point)
}

// Reveal spells out each character of a name that does not show, or passes for a plain space: "Ca<U+200B>r".
func Reveal(name string) string {
	if !strings.ContainsFunc(name, isInvisible) {
		return name
	}
	var shown strings.Builder
	for _, r := range name {
		if isInvisible(r) {
			fmt.Fprintf(&shown, "<%U>", r)
		} else {
			shown.WriteRune(r)
		}
	}
	return shown.String()
}

// Invisible returns the message about a name that holds such a character, or "".
func Invisible(name string) string {
	if shown := Reveal(name); shown != name {
		return fmt.Sprintf("the name %s holds an invisible character", shown)
	}
	return ""
}
