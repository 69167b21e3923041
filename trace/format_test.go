package trace_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"

	"kaossync/trace"
)

// version1 returns a file of format version 1. Users have committed such
// files, so every release must read it: add a file for a new version, and never edit this one.
func version1(t testing.TB) string {
	t.Helper()
	data, err := os.ReadFile("testdata/version1.trace")
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n") // A checkout may have changed the line ends.
}

func state(keysAndValues ...string) trace.State {
	var pairs []trace.Pair
	for i := 0; i < len(keysAndValues); i += 2 {
		pairs = append(pairs, trace.Pair{Key: keysAndValues[i], Value: keysAndValues[i+1]})
	}
	return trace.NewState(pairs...)
}

// depot is what the file of version 1 says.
func depot() *trace.Level {
	agreed := func(s trace.State) trace.Link { return trace.Link{Origin: trace.Model, Model: s, Target: s} }
	notEmpty := state("sort", "invariant", "formula", "stock ≠ ∅")
	return &trace.Level{Name: "dépôt", File: "dépôt.json", Targets: map[trace.Side]*trace.Target{
		trace.BSystem: {
			Files: []trace.File{{Part: trace.System, Name: "depot.ref", Revision: "1-7c37666ec6", Writes: 1, Generated: "2a6c0610dd00a362"}},
			Links: map[trace.Key]trace.Link{{Kind: trace.Invariant, Name: "inv1"}: {
				Origin: trace.BSystem, Rule: "formula", Derived: true, Labels: state("formula", "inv1"), Model: notEmpty, Target: notEmpty,
			}},
			Unlabelled: []trace.Unlabelled{
				{Kind: trace.Invariant, Label: "inv1", After: "stock.type", Text: "stock /= {} &\r\n\t(aa |-> bb) : rr \\/ ss"},
				{Kind: trace.Axiom, Label: "axm1", Text: "size > 0"},
			},
		},
		trace.Rodin: {
			Files: []trace.File{
				{Part: trace.Context, Name: "dépôt_ctx.buc", Revision: "3-d4e84e17a3", Writes: 4, Ancestors: "0b1c2d 9e8f7a"},
				{Part: trace.Machine, Name: "dépôt.bum", Generated: "6e4a8b3e3dbc75b3"},
			},
			Links: map[trace.Key]trace.Link{
				{Kind: trace.Axiom, Name: "a|b"}:           {Origin: trace.Rodin, Rule: "formula", Disputed: true, Target: state("sort", "axiom", "formula", "size = 2")},
				{Kind: trace.Goal, Name: "event load"}:     agreed(state("written", "new")),
				{Kind: trace.Header, Name: "machine"}:      agreed(state("refines", "site", "comment", "two\nlines")),
				{Kind: trace.Inherited, Name: "variables"}: agreed(state("gate", "kept")),
				{Kind: trace.Name, Name: "stock"}: {
					Origin: trace.Model, Labels: state("type", "stock.type", "init", ""), Earlier: state("type", "a29d1128"),
					Model: state("sort", "variable", "type", "stock ⊆ Crate"), Target: state("sort", "variable", "type", "stock ∈ ℙ(Crate)"),
				},
			},
		},
	}}
}

func expectLevel(t interface{ Fatalf(string, ...any) }, data []byte, want *trace.Level) {
	got, err := trace.Decode(data)
	if err != nil {
		t.Fatalf("%v in:\n%s", err, data)
	}
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%q\nwas read as\n%q", data, got.Encode())
	}
}

func TestVersion1Opens(t *testing.T) {
	text := version1(t)
	for name, variant := range map[string]string{
		"as written":       text,
		"CRLF":             strings.ReplaceAll(text, "\n", "\r\n"),
		"byte order mark":  "\uFEFF" + text,
		"no last line end": strings.TrimSuffix(text, "\n"),
		"blank lines":      strings.ReplaceAll(text, "\ntarget", "\n\ntarget") + "\n",
	} {
		t.Run(name, func(t *testing.T) { expectLevel(t, []byte(variant), depot()) })
	}
}

// Another spelling of the same version would show as a change in every user's repository.
func TestVersion1IsWrittenByteForByte(t *testing.T) {
	if got := string(depot().Encode()); got != version1(t) {
		t.Errorf("got:\n%s", got)
	}
}

func TestANewerVersionIsNotCalledDamaged(t *testing.T) {
	_, body, _ := strings.Cut(version1(t), "\n")
	for _, rest := range []string{body, "", "lines of a kind not yet known\n"} {
		level, err := trace.Decode(fmt.Appendf(nil, "kaossync-trace\t%d\n%s", trace.Version+1, rest))
		if level != nil || !errors.Is(err, trace.ErrNewer) || !strings.Contains(err.Error(), "newer kaossync") {
			t.Errorf("%q gave %v", rest, err)
		}
	}
}

func TestDamageIsReportedWithItsLine(t *testing.T) {
	for _, c := range []struct{ old, with, want string }{
		{"kaossync-trace\t1", "{}", "line 1: this is not a kaossync trace"},
		{"kaossync-trace\t1", "kaossync-trace\t0", "line 1: this is not a kaossync trace"},
		{"model\tdépôt\t", "model\t", "line 2: the model's name is missing"},
		{"target\tbsystem\n", "", "line 3: a target line was expected"},
		{"depot.ref", "../depot.ref", "line 4: the file line is damaged"},
		{"depot.ref", `..\\depot.ref`, "line 4: the file line is damaged"},
		{"depot.ref", "", "line 4: the file line is damaged"},
		{"target\trodin", "target\tbsystem", "line 8: the line is damaged"},
		{"\t4\t", "\tfour\t", "line 9: the file line is damaged"},
		{"goal\t", "<<<<<<< HEAD\ngoal\t", "line 12: a git merge conflict starts here"},
		{"written=new\t=", "written=new", "line 12: the line is damaged"},
		{"inherited\tvariables", "header\tmachine", "line 14: machine is linked twice"},
		{"\nend\n", "\n", "line 15: the file is cut short"},
		{"\nend\n", "\nend\nend\n", "line 17: there is text after the end"},
	} {
		level, err := trace.Decode([]byte(strings.Replace(version1(t), c.old, c.with, 1)))
		if syntax, ok := errors.AsType[*trace.SyntaxError](err); level != nil || !ok || syntax.Error() != c.want {
			t.Errorf("%q for %q gave %v, want %s", c.with, c.old, err, c.want)
		}
	}
}

// A half-written trace that opened would make the missing links look like new elements.
func TestNoPartOfAFileOpens(t *testing.T) {
	data := bytes.TrimSpace([]byte(version1(t)))
	for size := range data {
		_, err := trace.Decode(data[:size])
		if _, ok := errors.AsType[*trace.SyntaxError](err); !ok {
			t.Errorf("the first %d bytes gave %v", size, err)
		}
	}
}

func TestFileFindsAPart(t *testing.T) {
	target := depot().Targets[trace.Rodin]
	if target.File(trace.Machine) != &target.Files[1] || target.File(trace.System) != nil {
		t.Errorf("machine %v, system %v", target.File(trace.Machine), target.File(trace.System))
	}
}
