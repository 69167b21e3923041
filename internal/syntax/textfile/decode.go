package textfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"kaossync/internal/syntax/diag"
)

// MaxSize is the size, in bytes, of the largest file that is read.
const MaxSize = 64 << 20

const (
	saveAsUTF8  = "save the file as UTF-8"
	saveAgain   = "if a save was cut short, save the file again or restore it"
	codeCorrupt = "encoding"
)

// Decode returns the text of a file, without its byte order mark and with its
// line ends as they are. The error is a *diag.Diagnostic.
func Decode(file string, data []byte) (text string, enc Encoding, err error) {
	text, enc, fault := decode(file, data)
	if fault == nil {
		fault = checkContent(file, text)
	}
	if fault != nil {
		return "", Encoding{}, fault
	}
	return text, enc, nil
}

func decode(file string, data []byte) (string, Encoding, *diag.Diagnostic) {
	starts := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	switch {
	case len(data) > MaxSize:
		return "", Encoding{}, fileFault(file, "file-too-large",
			fmt.Sprintf("the file is larger than the limit of %d MiB", MaxSize>>20), "split it into several files")
	case starts("\xFF\xFE\x00\x00"), starts("\x00\x00\xFE\xFF"):
		return "", Encoding{}, fileFault(file, codeCorrupt, "the file is in UTF-32, which is not supported", saveAsUTF8)
	case starts(byteOrderMark):
		return decodeUTF8(file, data[len(byteOrderMark):], Encoding{marked: true})
	case starts("\xFF\xFE"):
		return decodeUTF16(file, data[2:], Encoding{scheme: schemeUTF16LE, marked: true})
	case starts("\xFE\xFF"):
		return decodeUTF16(file, data[2:], Encoding{scheme: schemeUTF16BE, marked: true})
	// Every format read here starts with an ASCII character, half of which is zero in UTF-16.
	case len(data) >= 2 && data[0] != 0 && data[1] == 0:
		return decodeUTF16(file, data, Encoding{scheme: schemeUTF16LE})
	case len(data) >= 2 && data[0] == 0 && data[1] != 0:
		return decodeUTF16(file, data, Encoding{scheme: schemeUTF16BE})
	}
	name := declaredEncoding(data)
	enc, known := encodingNamed(name)
	switch {
	case !known:
		return "", enc, fileFault(file, codeCorrupt, fmt.Sprintf("the file declares the encoding %q, which is not supported", name),
			saveAsUTF8+` and declare encoding="UTF-8"`)
	case enc.scheme == schemeUTF8:
		return decodeUTF8(file, data, enc)
	}
	return decodeSingleBytes(file, data, enc)
}

func decodeUTF8(file string, data []byte, enc Encoding) (string, Encoding, *diag.Diagnostic) {
	text := string(data)
	if utf8.ValidString(text) {
		return text, enc, nil
	}
	bad := firstInvalid(data)
	fault := &diag.Diagnostic{Severity: diag.Error, Code: codeCorrupt, Place: NewLines(file, text).Place(bad)}
	switch {
	case !utf8.FullRune(data[bad:]):
		fault.Message, fault.Hint = "the file ends in the middle of a character", saveAgain
	case enc.marked:
		fault.Message = fmt.Sprintf("the file is marked as UTF-8, but byte 0x%02X is not UTF-8", data[bad])
		fault.Hint = "type that character again, and " + saveAsUTF8
	case isOtherScript(data):
		fault.Message = fmt.Sprintf("byte 0x%02X is not UTF-8, and the file does not say its encoding, which may be GBK, Shift JIS or Windows-1251", data[bad])
		fault.Hint = "open it in its own encoding, and " + saveAsUTF8
	case hasMultiByteUTF8(data):
		fault.Message = fmt.Sprintf("the file mixes encodings: it has UTF-8 characters, but byte 0x%02X is not UTF-8", data[bad])
		fault.Hint = "type that character again, and " + saveAsUTF8
	default:
		fault.Severity, fault.Code, fault.Hint = diag.Warning, "encoding-guessed", saveAsUTF8
		fault.Message = fmt.Sprintf("byte 0x%02X is not UTF-8, so the file is read and written as Windows-1252", data[bad])
		fault.Source, _ = charmap.Windows1252.NewDecoder().String(fault.Source)
		return decodeSingleBytes(file, data, Encoding{scheme: schemeCodePage, page: charmap.Windows1252, guess: fault})
	}
	return "", enc, fault
}

func firstInvalid(data []byte) int {
	offset := 0
	for offset < len(data) {
		r, size := utf8.DecodeRune(data[offset:])
		if r == utf8.RuneError && size == 1 {
			break
		}
		offset += size
	}
	return offset
}

func hasMultiByteUTF8(data []byte) bool {
	for offset := range data {
		if _, size := utf8.DecodeRune(data[offset:]); size > 1 {
			return true
		}
	}
	return false
}

// longRun is more bytes beyond ASCII than a Western language has in a row.
const longRun = 4

// isOtherScript reports whether most bytes beyond ASCII lie in long runs that are not UTF-8.
// Read as Windows-1252, such text would reach the other sides as nonsense.
func isOtherScript(data []byte) bool {
	balance := 0
	for start := 0; start < len(data); start++ {
		end := start
		for end < len(data) && data[end] >= utf8.RuneSelf {
			end++
		}
		// One byte over and over is a rule drawn in a comment.
		if run := data[start:end]; len(run) >= longRun && !utf8.Valid(run) && bytes.Count(run, run[:1]) < len(run) {
			balance += len(run)
		} else {
			balance -= len(run)
		}
		start = end
	}
	return balance > 0
}

func decodeSingleBytes(file string, data []byte, enc Encoding) (string, Encoding, *diag.Diagnostic) {
	var text strings.Builder
	text.Grow(len(data))
	for _, b := range data {
		r := rune(b)
		if b >= utf8.RuneSelf && enc.page != nil {
			r = enc.page.DecodeByte(b)
		}
		if b >= utf8.RuneSelf && !enc.CanEncode(r) {
			message := fmt.Sprintf("byte 0x%02X is not a character of %s", b, enc)
			if enc.Guessed() {
				message = fmt.Sprintf("byte 0x%02X is neither UTF-8 nor %s", b, enc)
			}
			return "", enc, faultAt(file, text.String(), text.Len(), codeCorrupt, message, saveAsUTF8)
		}
		text.WriteRune(r)
	}
	return text.String(), enc, nil
}

func decodeUTF16(file string, data []byte, enc Encoding) (string, Encoding, *diag.Diagnostic) {
	var order binary.ByteOrder = binary.LittleEndian
	if enc.scheme == schemeUTF16BE {
		order = binary.BigEndian
	}
	var text strings.Builder
	text.Grow(len(data) / 2)
	for len(data) >= 2 {
		r, size := rune(order.Uint16(data)), 2
		if utf16.IsSurrogate(r) {
			if len(data) < 4 {
				break
			}
			if r, size = utf16.DecodeRune(r, rune(order.Uint16(data[2:]))), 4; r == utf8.RuneError {
				break
			}
		}
		text.WriteRune(r)
		data = data[size:]
	}
	if len(data) > 0 {
		return "", enc, faultAt(file, text.String(), text.Len(), codeCorrupt, "the UTF-16 text holds only part of a character", saveAgain)
	}
	return text.String(), enc, nil
}

func fileFault(file, code, message, hint string) *diag.Diagnostic {
	return &diag.Diagnostic{Severity: diag.Error, Code: code, Place: diag.Place{File: file}, Message: message, Hint: hint}
}

func faultAt(file, text string, offset int, code, message, hint string) *diag.Diagnostic {
	fault := fileFault(file, code, message, hint)
	fault.Place = NewLines(file, text).Place(offset)
	return fault
}
