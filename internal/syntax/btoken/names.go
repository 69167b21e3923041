package btoken

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// Float is the one type of B that Event-B knows as a carrier set of the same name.
const Float = "FLOAT"

const encodedPrefix = "esc_"

// Escape returns the B identifier that stands for name. No two names share one.
func Escape(name string) string {
	switch {
	case name == Float:
		return name
	case needsEncoding(name):
		return encode(name)
	case isTaken(strings.TrimRight(name, "_")):
		return name + "_"
	}
	return name
}

// Unescape returns the name that a B identifier stands for. An identifier that
// Escape never gives, such as x, stands for itself.
func Unescape(word string) string {
	if name, ok := decode(word); ok && needsEncoding(name) {
		return name
	}
	if strings.HasSuffix(word, "_") && isTaken(strings.TrimRight(word, "_")) {
		return word[:len(word)-1]
	}
	return word
}

func isTaken(word string) bool {
	return len(word) == 1 || IsKeyword(word) || isToolWord(word)
}

// needsEncoding also holds for a plain name that looks like the encoding of another.
func needsEncoding(name string) bool {
	for isPlain(name) {
		inner, ok := decode(name)
		if !ok {
			return false
		}
		name = inner
	}
	return true
}

func isPlain(name string) bool {
	for i := range len(name) {
		if c := name[i]; !isLetter(c) && (i == 0 || !isDigit(c) && c != '_') {
			return false
		}
	}
	return name != ""
}

func encode(name string) string {
	word := []byte(encodedPrefix)
	for _, r := range name {
		switch {
		case r == '_':
			word = append(word, "__"...)
		case r < utf8.RuneSelf && (isLetter(byte(r)) || isDigit(byte(r))):
			word = append(word, byte(r))
		default:
			word = append(strconv.AppendInt(append(word, '_'), int64(r), 16), '_')
		}
	}
	return string(word)
}

func decode(word string) (string, bool) {
	rest, ok := strings.CutPrefix(word, encodedPrefix)
	if !ok {
		return "", false
	}
	var name strings.Builder
	for i, part := range strings.Split(rest, "_") {
		switch {
		case i%2 == 0:
			name.WriteString(part)
		case part == "":
			name.WriteByte('_')
		default:
			code, err := strconv.ParseInt(part, 16, 32)
			if err != nil {
				return "", false
			}
			name.WriteRune(rune(code))
		}
	}
	return name.String(), name.Len() > 0 && encode(name.String()) == word
}
