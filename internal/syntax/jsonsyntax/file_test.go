package jsonsyntax

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"
)

var faults = []struct{ text, want string }{
	{"{\u00A0\"a\":\u202F1, // \u2028 “fine”\n} // no line end", ""},
	{`{"a": “b”}`, "curly-quote 1:7"},
	{"{\"a\": \"b”,\n}", "curly-quote 1:9"},
	{`{'a': 1}`, "json-syntax 1:2 a string cannot be in single quotes"},
	{"{\"é\": 1\n \"b\": 2}", `json-syntax 2:2 expected , or } before "b"`},
	{`["é" 2]`, "json-syntax 1:6 expected , or ] before 2"},
	{`{name: 1}`, "json-syntax 1:2 name is not a JSON value"},
	{`{"a" 1}`, "json-syntax 1:6 expected : before 1"},
	{`{1: 1}`, "json-syntax 1:2 expected a key before 1"},
	{`[1,,2]`, `json-syntax 1:4 unexpected ","`},
	{`{}}`, `json-syntax 1:3 unexpected "}" after the end`},
	{"{\"a\": [1,\n", "truncated 1:10"},
	{"{\"a\": \"b\n}", "json-syntax 1:7 this string is not closed"},
	{"{} /* a", "json-syntax 1:4 this comment is never closed"},
	{"[\"a\tb\"]", "json-syntax 1:4 a string cannot hold the control character U+0009"},
	{`["A /\ B"]`, "bad-escape 1:6 a backslash"},
	{`["A \/ B"]`, `bad-escape 1:5 JSON reads \/ as /`},
	{"{\"x-a\": {\"b\": 1,\n\"\\u0062\": 2}}", `duplicate-key 2:1 the key "b" is given twice, first on line 1`},
	{strings.Repeat("[", MaxDepth) + strings.Repeat("]", MaxDepth), ""},
	{strings.Repeat("[", 100*MaxDepth), fmt.Sprintf("too-deep 1:%d", MaxDepth+1)},
}

func TestParseExplains(t *testing.T) {
	for _, c := range faults {
		var got string
		for _, d := range Parse("f", []byte(c.text)).Diagnostics() {
			if got += fmt.Sprintf("%s %d:%d %s\n", d.Code, d.Line, d.Column, d.Message); d.Hint == "" || d.Source == "" {
				t.Errorf("%.40q: no hint or no source line", c.text)
			}
		}
		if !strings.HasPrefix(got, c.want) || strings.Count(got, "\n") != min(len(c.want), 1) {
			t.Errorf("%.40q: got %s, want %s", c.text, got, c.want)
		}
	}
}

func TestPlaceCountsThroughEscapes(t *testing.T) {
	f := Parse("f", []byte(`"a\\\u2208é\ud83d\ude00\nz"`))
	if f.Root.Text != "a\\∈é😀\nz" {
		t.Fatalf("read %q", f.Root.Text)
	}
	for offset, column := range map[int]int{0: 2, 1: 3, 2: 5, 5: 11, 7: 12, 11: 24, 12: 26, 13: 27, 99: 27} {
		if got := f.Place(f.Root, offset).Column; got != column {
			t.Errorf("offset %d is at column %d, want %d", offset, got, column)
		}
	}
}

// restate drafts every container anew from its own members.
func restate(v *Value) Draft {
	d := Keep(v)
	for i := range v.Items {
		d.Kind, d.Items = v.Kind, append(d.Items, restate(&v.Items[i]))
	}
	return d
}

// FuzzParse holds that plain JSON is accepted, that strings read as the
// standard library reads them, and that taking a file apart loses no byte.
func FuzzParse(f *testing.F) {
	for _, c := range faults {
		f.Add(c.text)
	}
	f.Add("/*a*/[ // b\n 1 /*c*/ , /*d*/ {\"k\" /*e*/ : [] , } // f\r\n /*g*/ ]")
	f.Add(`"\ud800\u0041\/"`)
	f.Fuzz(func(t *testing.T, text string) {
		file := Parse("f", []byte(text))
		if file.Root == nil {
			if len(file.Diagnostics()) == 0 || json.Valid([]byte(text)) && utf8.ValidString(text) && len(text) < MaxDepth {
				t.Fatalf("refused with %v", file.Diagnostics())
			}
			return
		}
		var want string
		if utf8.ValidString(text) && file.Root.Kind == String && json.Unmarshal([]byte(text), &want) == nil && file.Root.Text != want {
			t.Fatalf("read %q, want %q", file.Root.Text, want)
		}
		if data, err := file.Rewrite(restate(file.Root)); err != nil || string(data) != text {
			t.Fatalf("came back as %q, %v", data, err)
		}
	})
}
