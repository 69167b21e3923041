package btoken

import (
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestEscape(t *testing.T) {
	for name, want := range map[string]string{
		"rear": "rear", "rear_": "rear_", "front": "front_", "front_": "front__", "x": "x_", "x_": "x__", "NORMAL": "NORMAL_",
		"FLOAT": "FLOAT", "FLOAT_": "FLOAT__", "été": "esc__e9_t_e9_", "_a": "esc___a", "a b.c": "esc_a_20_b_2e_c",
		"esc_key": "esc_key", "esc___a": "esc_esc______a",
	} {
		if got := Escape(name); got != want || Unescape(got) != name {
			t.Errorf("%s is spelt %s and read as %s, want %s", name, got, Unescape(got), want)
		}
	}
}

func TestEveryNameHasItsOwnIdentifier(t *testing.T) {
	parts := rapid.OneOf(rapid.SampledFrom([]string{"esc_", "_", "__", "_20_", "x", "id", "FLOAT", "1", " "}), rapid.StringN(1, 2, -1))
	rapid.Check(t, func(t *rapid.T) {
		name := strings.Join(rapid.SliceOfN(parts, 1, 5).Draw(t, "parts"), "")
		word := Escape(name)
		if Unescape(word) != name || !isPlain(word) || isTaken(word) && name != Float {
			t.Fatalf("%q is spelt %q and read as %q", name, word, Unescape(word))
		}
	})
}

func TestReservedWordsAreThoseTheToolsRefuse(t *testing.T) {
	data, err := os.ReadFile("../../../../shared/reference/bsystem-reserved.tsv")
	if err != nil {
		t.Skip("the list of reserved words is not beside the repository")
	}
	for line := range strings.Lines(string(data)) {
		if word, _, _ := strings.Cut(line, "\t"); !isTaken(word) {
			t.Errorf("%s is not reserved", word)
		}
	}
}
