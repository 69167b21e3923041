package formula

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// CheckName says why name cannot be declared in Rodin, or returns nil.
func CheckName(name string) error {
	if name == "" {
		return errors.New("a name cannot be empty")
	}
	switch end := nameEnd(name, 0); {
	case end == 0:
		first, _ := utf8.DecodeRuneInString(name)
		return fmt.Errorf("%q is not a name: it cannot start with %q", excerpt(name), first)
	case end < len(name):
		bad, _ := utf8.DecodeRuneInString(name[end:])
		return fmt.Errorf("%q is not a name: it cannot contain %q", excerpt(name), bad)
	}
	if _, reserved := lexicons[Unicode]().word(name); reserved {
		return fmt.Errorf("%q is reserved by Rodin", name)
	}
	return nil
}

// IsASCIIKeyword reports whether name is legal in Rodin but stands for a symbol
// in ASCII, as NAT and or do. Rodin's editor rewrites such names.
func IsASCIIKeyword(name string) bool {
	_, inASCII := lexicons[ASCII]().word(name)
	_, inUnicode := lexicons[Unicode]().word(name)
	return inASCII && !inUnicode
}

// nameEnd returns the end of the name at text[start:], or start if there is none.
func nameEnd(text string, start int) int {
	at := start
	for at < len(text) {
		if c := text[at]; c < utf8.RuneSelf {
			if letter := c | 0x20; ('a' > letter || letter > 'z') && c != '_' && (at == start || c < '0' || c > '9') {
				break
			}
			at++
			continue
		}
		r, size := utf8.DecodeRuneInString(text[at:])
		if !startsName(r) && (at == start || !continuesName(r)) {
			break
		}
		at += size
	}
	return at
}

// startsName and continuesName follow Java's identifiers beyond ASCII, as Rodin does.
func startsName(r rune) bool {
	return !isMathSymbol(r) && r != 'λ' && unicode.In(r, unicode.L, unicode.Nl, unicode.Sc, unicode.Pc)
}

func continuesName(r rune) bool {
	return !isMathSymbol(r) && unicode.In(r, unicode.Nd, unicode.Mc, unicode.Mn, unicode.Cf, unicode.Cc)
}

// isMathSymbol spares the table look-ups for the blocks that hold most operators.
func isMathSymbol(r rune) bool { return '←' <= r && r <= '⫿' || r == '·' || r == '‥' }

// primed returns the name of a variable's value after an assignment.
func primed(name string) string {
	if strings.HasSuffix(name, "'") {
		return name
	}
	return name + "'"
}
