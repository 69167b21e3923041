package textfile

import (
	"bytes"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

// declaredEncoding returns the encoding that an XML declaration names, or "".
func declaredEncoding(data []byte) string {
	if !bytes.HasPrefix(data, []byte("<?xml")) {
		return ""
	}
	declaration, _, closed := bytes.Cut(data, []byte(">"))
	if !closed {
		return ""
	}
	_, rest, _ := strings.Cut(string(declaration), "encoding")
	rest = strings.TrimLeft(rest, " \t\r\n=")
	if rest == "" || rest[0] != '"' && rest[0] != '\'' {
		return ""
	}
	name, _, _ := strings.Cut(rest[1:], rest[:1])
	return name
}

// encodingNamed finds the encoding of a file whose declaration could be read as ASCII.
func encodingNamed(name string) (enc Encoding, known bool) {
	name = plainName(name)
	switch name {
	// Such a file is not UTF-16, whatever it says: an editor has converted it.
	case "", "utf8", "utf16", "utf16le", "utf16be":
		return Encoding{}, true
	case "ascii", "usascii":
		return Encoding{scheme: schemeASCII}, true
	case "latin1":
		name = "iso88591"
	case "cp1252":
		name = "windows1252"
	}
	for _, page := range []*charmap.Charmap{
		charmap.ISO8859_1, charmap.ISO8859_2, charmap.ISO8859_15,
		charmap.Windows1250, charmap.Windows1251, charmap.Windows1252,
	} {
		if plainName(page.String()) == name {
			return Encoding{scheme: schemeCodePage, page: page}, true
		}
	}
	return Encoding{}, false
}

func plainName(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '-' || r == '_' || r == ' ' {
			return -1
		}
		return r
	}, strings.ToLower(name))
}

// IsWide reports whether the encoding is UTF-16.
func (e Encoding) IsWide() bool { return e.scheme == schemeUTF16LE || e.scheme == schemeUTF16BE }

// IsMarked reports whether the file starts with a byte order mark.
func (e Encoding) IsMarked() bool { return e.marked }

// JavaNames lists, in capitals, the names under which Java's XML parser reads the encoding rightly.
func (e Encoding) JavaNames() []string {
	switch e.scheme {
	case schemeUTF8:
		return []string{"UTF-8", "UTF8"}
	case schemeUTF16LE:
		return []string{"UTF-16", "UTF-16LE", "ISO-10646-UCS-2"}
	case schemeUTF16BE:
		return []string{"UTF-16", "UTF-16BE", "ISO-10646-UCS-2", "UTF16", "UNICODE"}
	case schemeASCII:
		return []string{"US-ASCII", "ASCII"}
	}
	name := strings.ToUpper(e.String())
	part, isISO := strings.CutPrefix(name, "ISO-8859-")
	if !isISO {
		return []string{name, strings.Replace(name, "WINDOWS-", "CP", 1)}
	}
	names := []string{name, "ISO8859-" + part, "ISO8859_" + part, "ISO_8859-" + part}
	if e.page == charmap.ISO8859_1 {
		names = append(names, "LATIN1")
	}
	return names
}
