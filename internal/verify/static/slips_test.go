package static_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"kaossync/bsystem"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/static"
)

// slip is a paragraph of a table in testdata: a title, the pairs of lines "- old text" and "+ new text", and a verdict.
type slip struct {
	title, text string
	verdict     []string
}

// slipsOf applies each paragraph of a table to an example.
func slipsOf(t *testing.T, table, example string) []slip {
	t.Helper()
	read := func(name string) string {
		data, err := os.ReadFile("testdata/" + name)
		if err != nil {
			t.Fatal(err)
		}
		return strings.ReplaceAll(string(data), "\r\n", "\n")
	}
	var slips []slip
	// The first paragraph says where the verdicts come from.
	for _, paragraph := range strings.Split(strings.TrimSpace(read(table)), "\n\n")[1:] {
		lines := strings.Split(paragraph, "\n")
		s, lines := slip{title: lines[0], text: read(example)}, lines[1:]
		spelt := func(line string) string { return strings.ReplaceAll(strings.TrimSpace(line[1:]), `\n`, "\n") }
		for ; len(lines) > 1 && strings.HasPrefix(lines[0], "-"); lines = lines[2:] {
			if strings.Count(s.text, spelt(lines[0])) != 1 {
				t.Fatalf("%s: the example does not have %q exactly once", s.title, spelt(lines[0]))
			}
			s.text = strings.Replace(s.text, spelt(lines[0]), spelt(lines[1]), 1)
		}
		s.verdict = lines
		slips = append(slips, s)
	}
	return slips
}

// verdictOf lists the elements that have an error, and the warnings by kind.
func verdictOf(faults []static.Fault) []string {
	var lines []string
	for _, f := range faults {
		element := strings.Join(strings.Fields(f.Place.File+" "+f.Event+" "+f.Label), " ")
		switch f.Kind.Severity() {
		case diag.Error:
			lines = append(lines, "error "+element)
		case diag.Warning:
			lines = append(lines, string(f.Kind)+" "+element)
		}
	}
	slices.Sort(lines)
	return slices.Compact(lines)
}

func TestAgreesWithRodin(t *testing.T) {
	for _, s := range slipsOf(t, "rodin_verdicts.txt", "library.txt") {
		if got := verdictOf(static.Rodin(filesOf(t, s.text), static.Options{}).Faults()); !slices.Equal(got, s.verdict) {
			t.Errorf("%s:\n got  %q\n want %q", s.title, got, s.verdict)
		}
	}
}

func TestAgreesWithAtelierB(t *testing.T) {
	for _, s := range slipsOf(t, "atelier_b_verdicts.txt", "rooms.txt") {
		var files []static.File
		for text := range strings.SplitAfterSeq(s.text, "END\n\n") {
			header := strings.Fields(text)
			files = append(files, static.File{Path: bsystem.FileName(header[1], header[0] == "REFINEMENT"), Text: []byte(text)})
		}
		faults, got := static.BText(files, static.Options{}).Faults(), []string{}
		if first := slices.IndexFunc(faults, func(f static.Fault) bool { return f.Kind.Severity() == diag.Error }); first >= 0 {
			got = append(got, faults[first].Place.File)
		}
		if !slices.Equal(got, s.verdict) {
			t.Errorf("%s: got %v, want an error in %q", s.title, faults, s.verdict)
		}
	}
}
