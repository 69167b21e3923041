package history

import (
	"fmt"
	"strings"
	"testing"
)

func TestAfterUndo(t *testing.T) {
	sources := map[rune]Version{'s': {Source: Saved}, 'w': {Source: Written}, '!': {Source: Saved, IsStale: true}}
	for _, c := range []struct{ versions, left, want string }{
		{"sww", "1", "0 saved, 1 written"},
		{"sww", "2", "0 saved, 1 written, 2 written"},
		{"sw!w", "2", "0 saved, 1 written"},
		{"sws", "0", "0 saved, 1 written, 2 saved, 0 put back"},
		{"sw", "unsynced", "0 saved, 1 written"},
	} {
		var f File
		for i, letter := range c.versions {
			v := sources[letter]
			v.Digest = fmt.Sprint(i)
			f = f.With(v)
		}
		var got []string
		for _, v := range f.AfterUndo(c.left).Versions {
			got = append(got, v.Digest+" "+string(v.Source))
		}
		if strings.Join(got, ", ") != c.want {
			t.Errorf("%s, left at %s: got %v, want %s", c.versions, c.left, got, c.want)
		}
	}
}

func TestOnlyTheLatestVersionsAndDeletionsAreKept(t *testing.T) {
	x := Index{Files: map[Key]File{}, Deletions: []Deletion{{Files: map[Key]Rewrite{"f": {Before: "deleted"}}}}}
	for i := range KeptVersions + 1 {
		if !x.Digests()["deleted"] {
			t.Fatalf("the deletion is forgotten after %d syncs", i)
		}
		x.Files["f"], x.Deletions = x.Files["f"].With(Version{Digest: fmt.Sprint(i)}), Aged(x.Deletions, KeptVersions)
	}
	if digests := x.Digests(); len(digests) != KeptVersions || digests["0"] {
		t.Errorf("the versions kept are %v", digests)
	}
}
