package textfile

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kaossync/internal/syntax/diag"
)

func TestNewline(t *testing.T) {
	for text, want := range map[string]string{"": "\n", "a\nb\r\n": "\n", "a\r\nb\r\nc\n": "\r\n", "a\rb\r": "\r"} {
		if got := Newline(text); got != want {
			t.Errorf("%q: got %q", text, got)
		}
	}
}

func TestPlace(t *testing.T) {
	word := rapid.SampledFrom([]string{"a", "∈", "😀", strings.Repeat("é∈", 100)})
	rapid.Check(t, func(t *rapid.T) {
		var text string
		want := map[int]diag.Place{}
		for i := range rapid.IntRange(1, 5).Draw(t, "lines") {
			if i > 0 {
				text += rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(t, "end")
			}
			line, column := strings.Join(rapid.SliceOfN(word, 1, 4).Draw(t, "words"), ""), 0
			for offset := range line + " " {
				column++
				want[len(text)+offset] = diag.Place{File: "f", Line: i + 1, Column: column, Source: line}
			}
			text += line
		}
		lines := NewLines("f", text)
		for offset, place := range want {
			if got := lines.Place(offset); got != place {
				t.Fatalf("at %d: got %v, want %v", offset, got, place)
			}
		}
	})
}

func TestSplice(t *testing.T) {
	edits := []Edit{{4, 5, "X"}, {2, 4, ""}, {2, 2, "a"}, {2, 2, "b"}}
	if got := Splice("0123456", 1, 6, edits); got != "1abX5" {
		t.Errorf("got %q", got)
	}
}
