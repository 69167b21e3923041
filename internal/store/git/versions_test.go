package git

import (
	"os"
	"strings"
	"testing"
	"time"

	"kaossync/internal/testkit/gittest"
)

const file = "spec/model/a.json"

// committed returns a repository with two versions of the file, of which HEAD has "two\n".
func committed(t *testing.T, options ...string) gittest.Tree {
	w := gittest.New(t, options...)
	for _, text := range []string{"one\n", "two\n"} {
		w.Write(file, text)
		w.Commit()
	}
	return w
}

// save writes the file at a time that no tick of the clock confuses with git's.
func save(t *testing.T, w gittest.Tree, text string, offset time.Duration) {
	w.Write(file, text)
	if err := os.Chtimes(w.Path(file), time.Time{}, time.Now().Add(offset)); err != nil {
		t.Fatal(err)
	}
}

func link(t *testing.T, target, name string) {
	if err := os.Symlink(target, name); err != nil {
		t.Skip("symbolic links cannot be made:", err)
	}
}

func submodule(t *testing.T, w gittest.Tree) (outer, inner gittest.Tree) {
	outer = committed(t)
	outer.Git("-c", "protocol.file.allow=always", "submodule", "add", w.Dir, "parts/inner")
	return outer, outer.At("parts/inner")
}

func TestMatch(t *testing.T) {
	putBack := Match{InIndex: true, InHead: true, Vouched: true}
	restore := func(t *testing.T, w gittest.Tree) {
		save(t, w, "edited\n", -time.Hour)
		w.Git("restore", file)
	}
	pop := func(t *testing.T, w gittest.Tree) {
		w.Write(file, "stashed\n")
		w.Git("stash")
		w.Git("stash", "pop")
		if _, err := w.Try("rev-parse", "--verify", "AUTO_MERGE"); err != nil {
			t.Skip("this git keeps no record of what a stash has merged")
		}
	}
	for name, c := range map[string]struct {
		story func(*testing.T, *gittest.Tree)
		want  Match
	}{
		"edited":   {func(t *testing.T, w *gittest.Tree) { save(t, *w, "one\n", 0) }, Match{}},
		"restored": {func(t *testing.T, w *gittest.Tree) { restore(t, *w) }, putBack},
		"an editor saves the committed text": {
			func(t *testing.T, w *gittest.Tree) { save(t, *w, "two\n", time.Hour) }, Match{InIndex: true, InHead: true}},
		"staged": {func(_ *testing.T, w *gittest.Tree) {
			w.Write(file, "three\n")
			w.Git("add", file)
		}, Match{InIndex: true, Vouched: true}},
		"restored from HEAD past the index": {func(_ *testing.T, w *gittest.Tree) {
			w.Write(file, "three\n")
			w.Git("add", file)
			w.Git("restore", "--source", "HEAD", file)
		}, Match{InHead: true}},
		"popped": {func(t *testing.T, w *gittest.Tree) { pop(t, *w) }, Match{Merged: true}},
		"an editor saves the popped text": {func(t *testing.T, w *gittest.Tree) {
			pop(t, *w)
			save(t, *w, "stashed\n", time.Hour)
		}, Match{}},
		"autocrlf": {func(t *testing.T, w *gittest.Tree) {
			w.Git("config", "core.autocrlf", "true")
			if restore(t, *w); w.Read(file) != "two\r\n" {
				t.Fatalf("git wrote %q", w.Read(file))
			}
		}, putBack},
		"packed, with index version 4": {func(_ *testing.T, w *gittest.Tree) {
			w.Git("gc", "-q")
			w.Git("update-index", "--index-version", "4")
		}, putBack},
		"linked work tree": {func(_ *testing.T, w *gittest.Tree) {
			w.Git("worktree", "add", "-b", "old", "../linked", "HEAD~")
			*w = w.At("../linked")
		}, putBack},
		"objects of another repository": {func(_ *testing.T, w *gittest.Tree) {
			w.Git("clone", "-q", "--shared", ".", "../borrower")
			*w = w.At("../borrower")
		}, putBack},
		"sparse index": {func(_ *testing.T, w *gittest.Tree) {
			w.Write("elsewhere/file", "")
			w.Commit()
			w.Git("sparse-checkout", "set", "--cone", "--sparse-index", "spec")
		}, putBack},
		"submodule": {func(t *testing.T, w *gittest.Tree) { _, *w = submodule(t, *w) }, putBack},
		"through a link": {func(t *testing.T, w *gittest.Tree) {
			w.Write("../outside/other", "")
			link(t, w.Path("spec"), w.Path("../outside/spec"))
			*w = w.At("../outside")
		}, putBack},
		"no commit yet": {func(_ *testing.T, w *gittest.Tree) { w.Git("checkout", "--orphan", "new") }, Match{InIndex: true, Vouched: true}},
		"no repository": {func(_ *testing.T, w *gittest.Tree) {
			*w = w.At("../outside")
			w.Write(file, "two\n")
		}, Match{}},
	} {
		t.Run(name, func(t *testing.T) {
			w := committed(t)
			c.story(t, &w)
			var versions Versions
			got, err := versions.Match(w.Path(file), []byte(w.Read(file)))
			if want, gitErr := w.At("spec").Try("show", ":./model/a.json"); gitErr == nil {
				if staged, err := versions.Staged(w.Path(file), got); string(staged) != want || err != nil {
					t.Errorf("the index has %q, not %q: %v", want, staged, err)
				}
				got.Staged = ""
			}
			if got.InIndex && time.Since(got.Recorded).Abs() > 30*time.Minute {
				t.Errorf("recorded at %v", got.Recorded)
			}
			if got.Recorded = (time.Time{}); got != c.want || err != nil {
				t.Errorf("got %+v, %v; want %+v", got, err, c.want)
			}
		})
	}
}

func TestADamagedIndexLeavesHead(t *testing.T) {
	w := committed(t)
	w.Write(".git/index", "DIRC")
	got, err := new(Versions).Match(w.Path(file), []byte("two\n"))
	if got != (Match{InHead: true}) || err == nil || !strings.Contains(err.Error(), w.Path(".git")) {
		t.Errorf("got %+v, %v", got, err)
	}
}
