package jsonsyntax

import (
	"encoding/json"
	"strings"
	"testing"
)

var sketches = map[string]string{
	`{"a": [1, true, "\u2208"], /* c */ "b": {},}`:    `{"a":[1,true,"∈"],"b":{}}`,
	"{\"l\": [{\"a\": \"open },\n{\"a\": \"next\"}]}": `{"l":[{"a":"open "},{"a":"next"}]}`,
	`{"a": "x" "b": , "c"}`:                           `{"a":"x","b":null,"c":null}`,
	`{"l": [{"a": tru], key: [1}`:                     `{"l":[{"a":null}],"key":[1]}`,
	`{"a": "A \ B`:                                    `{"a":"A \\ B"}`,
	``:                                                `null`,
}

func TestASketchMendsWhatIsBeingTyped(t *testing.T) {
	for text, want := range sketches {
		if got := string(SketchOf(text).AppendJSON(nil)); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestASketchMapsOffsetsThroughEscapes(t *testing.T) {
	const text = `{"l": [{"f": "x \u2208 \"A\" ∪ B`
	s := SketchOf(text).At(len(text))
	if decoded := strings.Index(s.Text, "B"); s.Offset(decoded) != len(text)-1 || s.Decoded(len(text)-1) != decoded {
		t.Errorf("in %q, B is at %d, which decodes to %d", s.Text, s.Offset(decoded), s.Decoded(len(text)-1))
	}
}

func FuzzSketch(f *testing.F) {
	for text := range sketches {
		f.Add(text)
	}
	f.Add(strings.Repeat(`[{"a":`, MaxDepth))
	f.Fuzz(func(t *testing.T, text string) {
		root := SketchOf(text)
		if mended := root.AppendJSON(nil); !json.Valid(mended) {
			t.Errorf("%s is not JSON", mended)
		}
		for offset := range len(text) + 1 {
			if s := root.At(offset); s.Start > s.End || s.End > len(text) || s.Kind == String && s.Offset(s.Decoded(offset)) > s.End {
				t.Fatalf("at %d: %+v", offset, s)
			}
		}
	})
}
