package trace_test

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kaossync/internal/testkit/gittest"
	"kaossync/trace"
)

// committed returns the level without what tells of writes on one machine.
func committed(level *trace.Level) *trace.Level {
	for _, target := range level.Targets {
		for i, f := range target.Files {
			target.Files[i] = trace.File{Part: f.Part, Name: f.Name}
		}
	}
	return level
}

func mustDecode(t *testing.T, text string) *trace.Level {
	t.Helper()
	level, err := trace.Decode([]byte(text))
	if err != nil {
		t.Fatalf("%v in:\n%s", err, text)
	}
	return level
}

// As with version 1, the file must never be edited.
func TestVersion1BecomesVersion2(t *testing.T) {
	data, err := os.ReadFile("testdata/version2.trace")
	if err != nil {
		t.Fatal(err)
	}
	data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
	if got := mustDecode(t, version1(t)).EncodeMergeable(); !bytes.Equal(got, data) {
		t.Errorf("got:\n%s", got)
	}
	expectLevel(t, data, committed(depot()))
	for size := range bytes.TrimSpace(data) {
		if _, err := trace.Decode(data[:size]); !errors.As(err, new(*trace.SyntaxError)) {
			t.Errorf("the first %d bytes gave %v", size, err)
		}
	}
}

func TestDamageToVersion2IsReportedWithItsLine(t *testing.T) {
	for _, c := range []struct{ old, with, want string }{
		{"depot.ref", "../depot.ref", "line 3: the file line is damaged"},
		{"\ngoal\t", "\n<<<<<<< HEAD\ngoal\t", "line 12: a git merge conflict starts here"},
		{"written=new\t=", "written=new", "line 12: the line is damaged"},
	} {
		if _, err := trace.Decode(bytes.Replace(depot().EncodeMergeable(), []byte(c.old), []byte(c.with), 1)); err == nil || err.Error() != c.want {
			t.Errorf("%q for %q gave %v, want %s", c.with, c.old, err, c.want)
		}
	}
}

func TestMergeableLinesAreReadInAnyOrderAndTwice(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		level := committed(&trace.Level{
			Name: anyText().Draw(t, "name"), File: anyText().Draw(t, "file"),
			Targets: rapid.MapOfN(rapid.SampledFrom([]trace.Side{trace.Rodin, trace.BSystem}), rapid.Custom(anyTarget), 0, 2).Draw(t, "targets"),
		})
		for _, target := range level.Targets {
			target.Unlabelled = target.Unlabelled[:min(1, len(target.Unlabelled))]
		}
		data := level.EncodeMergeable()
		expectLevel(t, data, level)
		lines := slices.Collect(bytes.Lines(data))
		expectLevel(t, bytes.Join(rapid.Permutation(append(lines, lines...)).Draw(t, "lines"), nil), level)
	})
}

// A branch gives the value of each of its names.
type branch map[string]string

func (b branch) level() *trace.Level {
	target := &trace.Target{Links: map[trace.Key]trace.Link{}, Files: []trace.File{{Part: trace.Context, Name: "a.buc"}}}
	for name, value := range b {
		s := state("sort", "constant", "value", value)
		target.Links[trace.Key{Kind: trace.Name, Name: name}] = trace.Link{Origin: trace.Rodin, Derived: true, Model: s, Target: s}
	}
	return &trace.Level{Name: "a", File: "a.json", Targets: map[trace.Side]*trace.Target{trace.Rodin: target}}
}

// TestUnionNeverLeavesAFalseAgreement has the real git merge random branches, of which one may still write version 1.
// A link that is not disputed must be the true one, and none may be missing.
func TestUnionNeverLeavesAFalseAgreement(t *testing.T) {
	const files = 300
	w := gittest.New(t)
	w.Write(".gitattributes", "*.trace merge=union\n")
	var base, ours, theirs, want [files]branch
	for i := range files {
		r := rand.New(rand.NewPCG(uint64(i), 0))
		base[i] = branch{}
		for range 8 {
			base[i][string(rune('a'+r.IntN(12)))] = "base"
		}
		ours[i], theirs[i], want[i] = maps.Clone(base[i]), maps.Clone(base[i]), maps.Clone(base[i])
		for n, letter := range r.Perm(12)[:2+r.IntN(5)] {
			name, side := string(rune('a'+letter)), []branch{ours[i], theirs[i]}[n%2]
			if side[name], want[i][name] = "new", "new"; r.IntN(2) == 0 {
				delete(side, name)
				delete(want[i], name)
			}
		}
	}
	commit := func(branches [files]branch, isOld func(i int) bool) {
		for i, b := range branches {
			encode := b.level().EncodeMergeable
			if isOld(i) {
				encode = b.level().Encode
			}
			w.Write(fmt.Sprint(i, ".trace"), string(encode()))
		}
		w.Commit()
	}
	commit(base, func(i int) bool { return i%10 < 3 })
	w.Git("checkout", "-qb", "theirs")
	commit(theirs, func(i int) bool { return i%10 == 0 })
	w.Git("checkout", "-q", "main")
	commit(ours, func(i int) bool { return i%10 == 1 })
	w.Git("merge", "-q", "theirs")

	var certain, outdated, deleted int
	for i := range files {
		text := w.Read(fmt.Sprint(i, ".trace"))
		got, truth := mustDecode(t, text).Targets[trace.Rodin], want[i].level().Targets[trace.Rodin]
		for key, link := range got.Links {
			switch {
			case !link.Disputed && link == truth.Links[key]:
				certain++
			case !link.Disputed:
				t.Fatalf("%s is falsely agreed in:\n%s", key.Name, text)
			case want[i][key.Name] == "":
				deleted++
			case link.Model.Get("value") == "disputed":
				outdated++
			}
			delete(truth.Links, key)
		}
		if len(truth.Links) > 0 || !reflect.DeepEqual(got.Files, truth.Files) {
			t.Fatalf("%v or a file is missing from:\n%s", truth.Links, text)
		}
	}
	if deleted == 0 || outdated == 0 || certain < 2*(deleted+outdated) {
		t.Errorf("%d links are certain, %d have an outdated line, and %d were deleted", certain, outdated, deleted)
	}
}

func TestWhatTwoLinesLeaveCertain(t *testing.T) {
	got := mustDecode(t, strings.NewReplacer(" ; ", "\t", "\t", "").Replace(`kaossync-trace ; 2
		file ; rodin ; context ; old.buc
		file ; rodin ; context ; new.buc
		name ; rodin ; n ; rodin ; 3 ; derived ; type=t ;  ; sort=constant | value=1 ; = ; name o
		name ; rodin ; n ; rodin ; 3 ; derived ; type=t ;  ; sort=constant | value=2 ; = ; name o
		name ; rodin ; o ; rodin ; 3 ; derived ;  ; type=1a ; sort=set ; = ; -
		name ; rodin ; o ; rodin ; 3 ; - ;  ; type=2b ; sort=set ; = ; -
		inherits ; rodin ; y=kept
		inherits ; rodin ; x=kept
		inherits ; rodin ; x=dropped
		end`)).Targets[trace.Rodin]
	n, set, variables := state("sort", "constant", "value", "disputed"), state("sort", "set"), state("x", "disputed", "y", "kept")
	want := &trace.Target{Links: map[trace.Key]trace.Link{
		{Kind: trace.Name, Name: "n"}:              {Origin: trace.Rodin, Rule: "3", Derived: true, Disputed: true, Labels: state("type", "t"), Model: n, Target: n},
		{Kind: trace.Name, Name: "o"}:              {Origin: trace.Rodin, Rule: "3", Earlier: state("type", "2b", "type", "1a"), Model: set, Target: set},
		{Kind: trace.Inherited, Name: "variables"}: {Origin: trace.Model, Model: variables, Target: variables},
	}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}
