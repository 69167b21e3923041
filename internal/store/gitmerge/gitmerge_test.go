package gitmerge

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/aymanbagabas/go-udiff"
	"github.com/rogpeppe/go-internal/txtar"
	"golang.org/x/text/encoding/unicode"
)

var update = flag.Bool("update", false, "rewrite the results in testdata")

var hunk = regexp.MustCompile(`(?s)<<<<<<< ours\r?\n(.*?)=======\r?\n(.*?)>>>>>>> theirs\r?\n`)

// TestStories merges each testdata/NAME.EXTENSION.txtar, which has the files base, ours, theirs, and the expected merged and clashes.
func TestStories(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.txtar")
	for _, path := range paths {
		file := strings.TrimSuffix(filepath.Base(path), ".txtar")
		t.Run(file, func(t *testing.T) {
			story, err := txtar.ParseFile(path)
			if err != nil {
				t.Fatal(err)
			}
			v := Versions{story.Files[0].Data, story.Files[1].Data, story.Files[2].Data}
			merged, clashes := mustMerge(t, file, v)
			got := &txtar.Archive{Comment: story.Comment, Files: append(story.Files[:3:3], txtar.File{Name: "merged", Data: []byte(merged)})}
			if len(clashes) > 0 {
				got.Files = append(got.Files, txtar.File{Name: "clashes", Data: []byte(strings.Join(clashes, "\n"))})
			}
			if *update {
				if err := os.WriteFile(path, txtar.Format(got), 0o666); err != nil {
					t.Fatal(err)
				}
			} else if diff := udiff.Unified("want", "got", string(txtar.Format(story)), string(txtar.Format(got))); diff != "" {
				t.Error(diff)
			}
			if _, swapped := mustMerge(t, file, Versions{v.Base, v.Theirs, v.Ours}); len(swapped) != len(clashes) {
				t.Errorf("the other way round, the clashes are %q", swapped)
			}
			crlf := func(text []byte) []byte { return []byte(strings.ReplaceAll(string(text), "\n", "\r\n")) }
			if again, _ := mustMerge(t, file, Versions{v.Base, v.Ours, crlf(v.Theirs)}); again != string(crlf([]byte(merged))) {
				t.Errorf("with CRLF on their side:\n%q", again)
			}
		})
	}
}

// mustMerge also requires that either side of the markers is a well-formed file.
func mustMerge(t testing.TB, file string, v Versions) (merged string, clashes []string) {
	t.Helper()
	data, found, err := Merge(file, v, 7)
	if err != nil {
		t.Fatal(err)
	}
	if f, ok := formats[filepath.Ext(file)]; ok {
		for _, side := range []string{"$1", "$2"} {
			if _, err := f.parse(file, hunk.ReplaceAllString(string(data), side)); err != nil {
				t.Fatalf("%v in\n%s", err, data)
			}
		}
	}
	for _, clash := range found {
		clashes = append(clashes, fmt.Sprintf("%s: %s", clash.Element, clash.Cause))
	}
	return string(data), clashes
}

func TestOrder(t *testing.T) {
	list := func(letters string) []byte {
		return []byte(`["` + strings.Join(strings.Split(letters, ""), `", "`) + `"]`)
	}
	for _, c := range []struct{ base, ours, theirs, want string }{
		{"ab", "abx", "aby", "abxy"},
		{"ab", "xab", "yab", "xyab"},
		{"ab", "abx", "abyx", "abyx"},
		{"abc", "ac", "abxc", "axc"},
		{"abcdef", "bacdef", "abcdfe", "bacdfe"},
		{"abc", "cab", "cab", "cab"},
		// An addition stays after all that it came after.
		{"abc", "cab", "abcx", "cabx"},
		{"abc", "abcx", "bca", "bcax"},
		// It also stays after what has taken the place of those.
		{"ab", "abx", "ay", "ayx"},
		{"ab", "ay", "abx", "ayx"},
		{"abcde", "bcade", "bcdea", "clash"},
		// A deletion that both sides have, as after a cherry-pick, does not make renames of their additions.
		{"ab", "ax", "ay", "axy"},
		{"ab", "ax", "a", "ax"},
	} {
		got, clashes := mustMerge(t, "a.json", Versions{list(c.base), list(c.ours), list(c.theirs)})
		if (c.want == "clash") != (len(clashes) > 0) || len(clashes) == 0 && got != string(list(c.want)) {
			t.Errorf("%+v gave %s %q", c, got, clashes)
		}
	}
}

func TestTheGoalFileMayHaveAnyName(t *testing.T) {
	if got, clashes := mustMerge(t, "goals.jsonc", Versions{[]byte(`["a"]`), []byte(`["a", "b"]`), []byte(`["a", "c"]`)}); got != `["a", "b", "c"]` || clashes != nil {
		t.Errorf("got %s, %q", got, clashes)
	}
}

func TestANewEncodingIsKept(t *testing.T) {
	utf16 := func(text string) []byte {
		data, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes([]byte(text))
		return data
	}
	got, clashes, err := Merge("a.json", Versions{[]byte(`["a"]`), []byte(`["a", "é"]`), utf16(`["∈", "a"]`)}, 7)
	if !slices.Equal(got, utf16(`["∈", "a", "é"]`)) || clashes != nil || err != nil {
		t.Errorf("got %q, %v, %v", got, clashes, err)
	}
}

func TestAnUnreadableVersionIsAnError(t *testing.T) {
	for file, good := range map[string]string{"a.json": "{}", "a.buc": "<a/>", "a.sys": "SYSTEM aa END", "a.bpr": "<a/>", "a.txt": "a"} {
		for _, bad := range []string{"", "<<<<<<< ours\n", good[:len(good)-1]} {
			if _, _, err := Merge(file, Versions{[]byte(good), []byte(good + "\n"), []byte(bad)}, 7); err == nil {
				t.Errorf("%s took %q", file, bad)
			}
		}
	}
}

func TestALongProofIsMerged(t *testing.T) {
	proof := func(name string) string {
		return `<p name="` + name + `">` + strings.Repeat("<step>", 5000) + strings.Repeat("</step>", 5000) + "</p>"
	}
	got, _ := mustMerge(t, "a.bpr", Versions{[]byte("<f/>"), []byte("<f>" + proof("a") + "</f>"), []byte("<f>" + proof("b") + "</f>")})
	if got != "<f>"+proof("a")+proof("b")+"</f>" {
		t.Errorf("got %d bytes", len(got))
	}
}

func TestCommentsInOnePlaceAreBothKept(t *testing.T) {
	for _, c := range []struct{ file, text string }{
		{"m.json", "{ @\"a\": 1 }"},
		{"m.json", "{\n  \"a\": 1, @\n  \"b\": 2\n}"},
		{"m.json", "{\n  \"a\": 1\n  @\n}"},
		{"m.sys", "SYSTEM m\nCONSTANTS\n  a,\n  @b\nEND\n"},
	} {
		for _, form := range []string{"/* from %s */ ", "// from %s\n"} {
			with := func(comment string) []byte { return []byte(strings.Replace(c.text, "@", comment, 1)) }
			v := Versions{with(fmt.Sprintf(form, "base")), with(fmt.Sprintf(form, "us")), with(fmt.Sprintf(form, "them"))}
			merged, _, err := TheirsWinsKeepingComments(c.file, v)
			if text := string(merged); err != nil || strings.Count(text, "from us") != 1 || strings.Count(text, "from them") != 1 || strings.Contains(text, "base") {
				t.Errorf("%q gives %q, %v", v.Ours, merged, err)
			}
		}
	}
}
