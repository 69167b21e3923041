package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"

	"kaossync/internal/syntax/diag"
)

var readable = []struct{ name, data, text, encoding string }{
	{"plain", "é∈\r\n", "é∈\r\n", "UTF-8"},
	{"marked", "\xEF\xBB\xBF{é", "{é", "UTF-8"},
	{"little-endian", "\xFF\xFE{\x00\x08\x22\x3D\xD8\x00\xDE", "{∈😀", "UTF-16"},
	{"big-endian", "\xFE\xFF\x00{\x22\x08", "{∈", "UTF-16"},
	{"little-endian, unmarked", "{\x00\xE9\x00", "{é", "UTF-16"},
	{"big-endian, unmarked", "\x00{\x00\xE9", "{é", "UTF-16"},
	{"guessed", "{\xE9t\xE9 \x80}", "{été €}", "Windows-1252"},
	{"guessed from the last byte", "{} // caf\xE9\n", "{} // café\n", "Windows-1252"},
	{"guessed, with a rule", "// \x97\x97\x97\x97\x97\x97 cr\xE9\xE9e\n", "// —————— créée\n", "Windows-1252"},
	{"guessed, with one long run", "\xAB\xA0\x85\xE9tait d\xE9j\xE0 cr\xE9\xE9\n", "«\u00a0…était déjà créé\n", "Windows-1252"},
	{"declared", "<?xml encoding = 'iso-8859-1'?>\xC3\xA9", "<?xml encoding = 'iso-8859-1'?>Ã©", "ISO-8859-1"},
	{"declared ASCII", `<?xml encoding="US-ASCII"?>`, `<?xml encoding="US-ASCII"?>`, "US-ASCII"},
	{"converted from UTF-16", `<?xml encoding="UTF-16"?>é`, `<?xml encoding="UTF-16"?>é`, "UTF-8"},
	{"rules in a comment", "/*\n=======\n<<<<<<<<<<\n a <<<<<<< b\n*/", "/*\n=======\n<<<<<<<<<<\n a <<<<<<< b\n*/", "UTF-8"},
}

func TestDecode(t *testing.T) {
	for _, c := range readable {
		text, enc, err := Decode("f", []byte(c.data))
		if err != nil || text != c.text || enc.String() != c.encoding {
			t.Errorf("%s: got %q in %s, %v", c.name, text, enc, err)
		}
		if guessed := strings.HasPrefix(c.name, "guessed"); enc.Guessed() != guessed || (len(enc.Warnings()) > 0) != guessed {
			t.Errorf("%s: warnings %v", c.name, enc.Warnings())
		}
	}
}

func TestGuessNamesLineAndCause(t *testing.T) {
	_, enc, _ := Decode("f", []byte("a\ncaf\xE9 \xA3\n"))
	got := enc.Warnings()[0]
	if got.Severity != diag.Warning || got.Place != (diag.Place{File: "f", Line: 2, Column: 4, Source: "café £"}) || !strings.Contains(got.Message, "0xE9") {
		t.Errorf("got %+v", got)
	}
}

var unreadable = []struct{ data, want string }{
	{"", "empty-file 0:0"},
	{"\xEF\xBB\xBF \r\n", "empty-file 0:0"},
	{"\x00\x00\x00\x00", "nul-bytes 1:1"},
	{"{\n \"a\x00\x00", "nul-bytes 2:4"},
	{"{\n<<<<<<< HEAD\na\n=======\nb\n>>>>>>> x\n", "merge-conflict 2:1"},
	{"{\r\nb\r\n>>>>>>>\r\n", "merge-conflict 3:1"},
	{"é\n\xE9 ", "encoding 2:1 the file mixes"},
	{"\xEF\xBB\xBFa\xE9 ", "encoding 1:2 the file is marked"},
	{"// \xEA\xEB\xE0\xEF\xE0\xED \xE8\n", "encoding 1:4 byte 0xEA is not UTF-8, and the file does not say"}, // Windows-1251
	{"// \xB7\xA7\xC3\xC5\n", "encoding 1:4 byte 0xB7 is not UTF-8, and the file does not say"},              // GBK
	{"模型模型 \xE9 ", "encoding 1:6 the file mixes"},
	{"x \xE2\x88", "encoding 1:3 the file ends in the middle"},
	{"a\x81 ", "encoding 1:2 byte 0x81 is neither"},
	{"\xFF\xFEa\x00b", "encoding 1:2 the UTF-16"},
	{"\xFF\xFEa\x00\x3D\xD8a\x00", "encoding 1:2 the UTF-16"},
	{"\xFF\xFE\x00\x00a\x00\x00\x00", "encoding 0:0 the file is in UTF-32"},
	{`<?xml encoding="EBCDIC"?>`, `encoding 0:0 the file declares the encoding "EBCDIC"`},
	{"<?xml encoding='ascii'?>\né", "encoding 2:1 byte 0xC3 is not a character of US-ASCII"},
}

func describe(data []byte) string {
	var fault *diag.Diagnostic
	if _, _, err := Decode("f", data); !errors.As(err, &fault) {
		return "no diagnostic"
	}
	return fmt.Sprintf("%s %d:%d %s", fault.Code, fault.Line, fault.Column, fault.Message)
}

func TestDecodeRefuses(t *testing.T) {
	for _, c := range unreadable {
		if got := describe([]byte(c.data)); !strings.HasPrefix(got, c.want) {
			t.Errorf("%q: got %s, want %s", c.data, got, c.want)
		}
	}
	if got := describe(make([]byte, MaxSize+1)); !strings.HasPrefix(got, "file-too-large") {
		t.Errorf("over the limit: %s", got)
	}
}

func TestEncodeLosesNothing(t *testing.T) {
	_, enc, _ := Decode("f", []byte("\xE9 "))
	for text, escaped := range map[string]string{"é ∈ €": "é <2208> €", "Ã©": "Ã<A9>", "äöüßé": "äöü<DF>é"} {
		if data, err := enc.Encode(text); err == nil {
			t.Errorf("%q was written as %q", text, data)
		}
		if got := enc.Escape(text, func(r rune) string { return fmt.Sprintf("<%X>", r) }); got != escaped {
			t.Errorf("%q was escaped as %q", text, got)
		}
	}
	if _, err := (Encoding{}).Encode("\xFF"); err == nil {
		t.Error("invalid text was written")
	}
}

// FuzzDecode holds that whatever is read is written back as it was.
func FuzzDecode(f *testing.F) {
	for _, c := range readable {
		f.Add([]byte(c.data))
	}
	for _, c := range unreadable {
		f.Add([]byte(c.data))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text, enc, err := Decode("f", data)
		if err != nil {
			return
		}
		if again, err := enc.Encode(text); err != nil || !bytes.Equal(again, data) {
			t.Fatalf("%q came back as %q, %v", data, again, err)
		}
	})
}
