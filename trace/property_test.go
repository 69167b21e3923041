package trace_test

import (
	"bytes"
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kaossync/trace"
)

// anyText favours what the format itself uses.
func anyText() *rapid.Generator[string] {
	signs := rapid.SampledFrom([]string{"\t", "\n", "\r", `\`, "|", " | ", "=", "-", " ", "p", "n", "t", "end", "<<<<<<<", "\uFEFF", "\x00", "\xff"})
	return rapid.Map(rapid.SliceOfN(rapid.OneOf(signs, rapid.String()), 0, 5), func(parts []string) string { return strings.Join(parts, "") })
}

func anyPairs() *rapid.Generator[[]trace.Pair] {
	return rapid.SliceOfN(rapid.Custom(func(t *rapid.T) trace.Pair {
		return trace.Pair{Key: rapid.SampledFrom([]string{"type", "typeConstant", "é"}).Draw(t, "key"), Value: anyText().Draw(t, "value")}
	}), 0, 3)
}

func anyLink(t *rapid.T) trace.Link {
	states := rapid.Map(anyPairs(), func(pairs []trace.Pair) trace.State { return trace.NewState(pairs...) })
	standing := rapid.IntRange(0, 2).Draw(t, "standing")
	link := trace.Link{
		Origin: rapid.SampledFrom([]trace.Side{"", trace.Model, trace.Rodin, trace.BSystem}).Draw(t, "origin"),
		Rule:   anyText().Draw(t, "rule"), Derived: standing == 1, Disputed: standing == 2,
		Labels: states.Draw(t, "labels"), Earlier: states.Draw(t, "earlier"), Model: states.Draw(t, "model"),
	}
	link.Target = rapid.OneOf(rapid.Just(link.Model), states).Draw(t, "target")
	return link
}

func anyTarget(t *rapid.T) *trace.Target {
	kinds := rapid.SampledFrom([]trace.Kind{trace.Name, trace.Axiom, trace.Invariant, trace.Inherited, trace.Header, trace.Goal})
	keys := rapid.Custom(func(t *rapid.T) trace.Key {
		return trace.Key{Kind: kinds.Draw(t, "kind"), Name: anyText().Draw(t, "name")}
	})
	target := &trace.Target{Links: rapid.MapOfN(keys, rapid.Custom(anyLink), 0, 6).Draw(t, "links")}
	for _, part := range []trace.Part{trace.Context, trace.Machine, trace.System} {
		if rapid.Bool().Draw(t, "has file") {
			target.Files = append(target.Files, trace.File{
				Part: part, Name: strings.NewReplacer("/", "", `\`, "").Replace(anyText().Draw(t, "file")) + ".buc",
				Revision: anyText().Draw(t, "revision"), Writes: rapid.IntMin(0).Draw(t, "writes"),
				Generated: rapid.StringMatching("([0-9a-f]{16})?").Draw(t, "digest"),
				Ancestors: rapid.StringMatching("([0-9a-f]{6}( [0-9a-f]{6}){0,3})?").Draw(t, "ancestors"),
			})
		}
	}
	for range rapid.IntRange(0, 3).Draw(t, "unlabelled") {
		target.Unlabelled = append(target.Unlabelled, trace.Unlabelled{
			Kind: kinds.Draw(t, "kind"), Label: anyText().Draw(t, "label"), After: anyText().Draw(t, "after"), Text: anyText().Draw(t, "text"),
		})
	}
	return target
}

func TestALevelSurvivesARoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		level := &trace.Level{
			Name: anyText().Draw(t, "name"), File: anyText().Draw(t, "file"),
			Targets: rapid.MapOfN(rapid.SampledFrom([]trace.Side{trace.Rodin, trace.BSystem}), rapid.Custom(anyTarget), 0, 2).Draw(t, "targets"),
		}
		data := level.Encode()
		expectLevel(t, data, level)
		expectLevel(t, bytes.ReplaceAll(data, []byte("\n"), []byte("\r\n")), level)
		for _, target := range level.Targets {
			slices.Reverse(target.Files)
		}
		if again := level.Encode(); !bytes.Equal(again, data) {
			t.Fatalf("one level gave %q and %q", data, again)
		}
	})
}

func TestAStateKeepsItsPairs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pairs := anyPairs().Draw(t, "pairs")
		s := trace.NewState(pairs...)
		if !slices.Equal(s.Pairs(), pairs) || s.IsZero() != (len(pairs) == 0) {
			t.Fatalf("%q became %q", pairs, s.Pairs())
		}
		first := map[string]string{"absent": ""}
		for _, pair := range slices.Backward(pairs) {
			first[pair.Key] = pair.Value
		}
		for key, want := range first {
			if got := s.Get(key); got != want {
				t.Fatalf("%s is %q, want %q", key, got, want)
			}
		}
	})
}

// FuzzDecode requires one of the two promised errors, or a level that opens again once it is written.
func FuzzDecode(f *testing.F) {
	text := version1(f)
	for _, seed := range []string{
		text, text[:len(text)/2], "\uFEFF" + strings.ReplaceAll(text, "\n", "\r\n"), strings.Replace(text, "goal", "<<<<<<< HEAD\ngoal", 1),
		string(depot().EncodeMergeable()), text + string(depot().EncodeMergeable()), "", "kaossync-trace\t3\n", "kaossync-trace\t1\nmodel\t\\\t\\q\nend",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		level, err := trace.Decode(data)
		if err != nil {
			syntax, ok := errors.AsType[*trace.SyntaxError](err)
			if level != nil || ok == errors.Is(err, trace.ErrNewer) || ok && syntax.Line > bytes.Count(data, []byte("\n"))+1 {
				t.Fatalf("got %v, %#v", level, err)
			}
			return
		}
		again, err := trace.Decode(level.Encode())
		if err != nil {
			t.Fatalf("%v in %q", err, level.Encode())
		}
		for side, target := range level.Targets {
			if other := again.Targets[side]; other == nil || !maps.EqualFunc(target.Links, other.Links, isWrittenAs) || len(target.Files) != len(other.Files) {
				t.Fatalf("%s changed in %q", side, level.Encode())
			}
		}
	})
}

// isWrittenAs allows for the one column that holds either "derived" or "disputed".
func isWrittenAs(link, read trace.Link) bool {
	link.Derived = link.Derived && !link.Disputed
	return link == read
}
