package diag

import (
	"slices"
	"strings"
	"testing"
)

func TestNearest(t *testing.T) {
	candidates := []string{"TRAIN", "Trains", "name", "range", "isVariable", "a", "ab", "dom", "TTD", "gare"}
	for word, want := range map[string]string{
		"Train": "TRAIN", "anme": "name", "rang": "range", "isVarible": "isVariable", "variable": "isVariable",
		"A": "a", "b": "", "ac": "", "TDD": "TTD", "garé": "gare", "unrelated": "", "": "",
	} {
		if got := Nearest(word, candidates); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", word, got, want)
		}
	}
	if a, b := Nearest("cat", []string{"cot", "cab"}), Nearest("cat", []string{"cab", "cot"}); a != "cab" || b != "cab" {
		t.Errorf("a tie depends on the order: %q, %q", a, b)
	}
}

func TestSort(t *testing.T) {
	at := func(file string, line, column int, code string) Diagnostic {
		return Diagnostic{Code: code, Place: Place{File: file, Line: line, Column: column}}
	}
	want := []Diagnostic{at("a", 2, 9, ""), at("a", 10, 1, "z"), at("a", 10, 1, "y"), at("a", 10, 2, ""), at("b", 1, 1, "")}
	got := []Diagnostic{want[4], want[3], want[1], want[2], want[0]}
	if Sort(got); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestRender(t *testing.T) {
	long := strings.Repeat("a", 500) + "X" + strings.Repeat("b", 500)
	for name, c := range map[string]struct {
		place Place
		want  string
	}{
		"caret":     {Place{"m.json", 12, 3, "a bad"}, "m.json:12:3: error: why\n  12 │ a bad\n     ╵   ^\n"},
		"wide":      {Place{"m.json", 1, 5, "\t变量 x"}, "m.json:1:5: error: why\n  1 │   变量 x\n    ╵        ^\n"},
		"past end":  {Place{"m.json", 1, 9, "ab"}, "m.json:1:9: error: why\n  1 │ ab\n    ╵   ^\n"},
		"control":   {Place{"m.json", 1, 1, "\x1b[2J"}, "m.json:1:1: error: why\n  1 │ \uFFFD[2J\n    ╵ ^\n"},
		"no column": {Place{"m.json", 1, 0, "ab"}, "m.json:1: error: why\n  1 │ ab\n"},
		"no line":   {Place{File: "m.json"}, "m.json: error: why\n"},
		"no file":   {Place{}, "error: why\n"},
		"clipped": {Place{"m.json", 1, 501, long},
			"m.json:1:501: error: why\n  1 │ …" + long[450:550] + "…\n    ╵ " + strings.Repeat(" ", 51) + "^\n"},
	} {
		d := Diagnostic{Severity: Error, Place: c.place, Message: "why", Hint: "mend"}
		if got, want := d.Render(false), c.want+"  hint: mend\n"; got != want {
			t.Errorf("%s: got\n%swant\n%s", name, got, want)
		}
	}
	d := Diagnostic{Severity: Warning, Message: "why"}
	if got := d.Render(true); got != "\x1b[1;33mwarning:\x1b[0m why\n" {
		t.Errorf("in colour: %q", got)
	}
}
