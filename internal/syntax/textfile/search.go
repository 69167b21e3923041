package textfile

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf8"
)

// MayHold reports whether a file may have a word, without decoding it. If not, it has none in any encoding, nor through XML's references.
func MayHold(data []byte, word string) bool {
	isWide := strings.ContainsFunc(word, func(r rune) bool { return r >= utf8.RuneSelf })
	// UTF-16 has zero bytes.
	if isWide || bytes.Contains(data, []byte(word)) || bytes.IndexByte(data, 0) >= 0 {
		return true
	}
	for {
		var isThere bool
		if _, data, isThere = bytes.Cut(data, []byte("&#")); !isThere {
			return false
		}
		number, _, _ := bytes.Cut(data, []byte(";"))
		digits, base := string(number), 10
		if hex, isHex := strings.CutPrefix(digits, "x"); isHex {
			digits, base = hex, 16
		}
		if code, err := strconv.ParseInt(digits, base, 32); err != nil || strings.ContainsRune(word, rune(code)) {
			return true
		}
	}
}
