package git

import (
	"context"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"kaossync/internal/testkit/gittest"
)

// holdOf returns what keeps a daemon from syncing the tree's folder spec, or "".
func holdOf(t *testing.T, w gittest.Tree) (activity Activity) {
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	g := Guard{Patience: time.Hour, OnHold: func(hold Hold) { activity = hold.Activity; stop() }}
	if admitted := g.Admit(ctx, []string{w.Path("spec")}, func() []string { return []string{w.Path(file)} }); admitted != (activity == "") {
		t.Errorf("admitted: %v, with the hold %q", admitted, activity)
	}
	return activity
}

func expectHold(t *testing.T, w gittest.Tree, want Activity) {
	t.Helper()
	if got := holdOf(t, w); got != want {
		t.Errorf("%s is held by %q, want %q", w.Dir, got, want)
	}
}

// forked returns a repository whose branch "other" clashes with main.
func forked(t *testing.T, options ...string) gittest.Tree {
	w := committed(t, options...)
	w.Git("checkout", "-q", "-b", "other", "HEAD~")
	w.Write(file, "other\n")
	w.Commit()
	w.Git("checkout", "-q", "main")
	return w
}

func TestAnOperationHoldsUntilItEnds(t *testing.T) {
	for _, c := range []struct {
		start, end string
		want       Activity
	}{
		{"rebase other", "rebase --abort", Rebase}, {"rebase --apply other", "rebase --abort", Rebase}, {"merge other", "merge --abort", Merge},
		{"cherry-pick other", "cherry-pick --abort", CherryPick}, {"revert other", "revert --abort", Revert}, {"bisect start", "bisect reset", Bisect},
		{"merge --squash other", "add .", Unmerged}, {"cherry-pick -n other", "reset --hard", Unmerged},
	} {
		t.Run(c.start, func(t *testing.T) {
			w := forked(t)
			_, _ = w.Try(strings.Fields(c.start)...) // Most stop at the clash.
			expectHold(t, w, c.want)
			w.Git(strings.Fields(c.end)...)
			expectHold(t, w, "")
		})
	}
}

func TestAConflictElsewhereHoldsNothing(t *testing.T) {
	w := committed(t)
	w.Write("notes", "ours\n")
	w.Commit()
	w.Write("notes", "stashed\n")
	w.Git("stash")
	w.Write("notes", "newer\n")
	w.Commit()
	if out, err := w.Try("stash", "pop"); err == nil {
		t.Fatal("no conflict:", out)
	}
	expectHold(t, w, "")
}

func TestOnlyTheWorkspacesOwnRepositoriesHold(t *testing.T) {
	outer, inner := submodule(t, forked(t))
	outer.Commit()
	outer.Git("worktree", "add", "-b", "linked", "linked")
	linked := outer.At("linked")

	linked.Git("bisect", "start")
	expectHold(t, linked, Bisect)
	expectHold(t, outer, "")
	linked.Git("bisect", "reset")

	outer.Git("bisect", "start")
	expectHold(t, inner, Bisect)
	expectHold(t, linked, "")

	folderLink, fileLink := outer.At("../folder"), outer.At("../file")
	folderLink.Write("other", "")
	fileLink.Write("spec/model/other", "")
	link(t, outer.Path("spec"), folderLink.Path("spec"))
	link(t, outer.Path(file), fileLink.Path(file))
	expectHold(t, folderLink, Bisect)
	expectHold(t, fileLink, Bisect)
}

func TestADetachedHeadHoldsUntilASave(t *testing.T) {
	w := committed(t)
	w.Git("checkout", "-q", "HEAD~")
	expectHold(t, w, Detached)
	save(t, w, "an edit that the checkout carried along\n", -time.Hour)
	expectHold(t, w, Detached)
	save(t, w, "one\n", time.Hour)
	expectHold(t, w, Detached)
	save(t, w, "edited\n", time.Hour)
	expectHold(t, w, "")
}

func TestACheckoutDisturbsASync(t *testing.T) {
	w := forked(t)
	if err := os.Chtimes(w.Path(".git/HEAD"), time.Time{}, time.Now().Add(-time.Hour)); err != nil {
		t.Fatal(err)
	}
	var g Guard
	if !g.Admit(t.Context(), []string{w.Dir}, func() []string { return nil }) || !g.IsUndisturbed() {
		t.Fatal("a repository at rest is held")
	}
	if w.Git("checkout", "-q", "other"); g.IsUndisturbed() {
		t.Error("the checkout went unnoticed")
	}
}

func TestALockIsWaitedForOnlySoLong(t *testing.T) {
	w := gittest.New(t)
	w.Write(".git/index.lock", "")
	lock := w.Path(".git/index.lock")
	synctest.Test(t, func(t *testing.T) {
		var told []string
		g := Guard{
			Patience: time.Second,
			OnHold:   func(hold Hold) { told = append(told, "wait "+hold.File) },
			OnStale:  func(lock string) { told = append(told, "stale "+lock) },
		}
		admit := func() {
			if !g.Admit(t.Context(), []string{w.Dir}, func() []string { return nil }) {
				t.Fatal("not admitted")
			}
		}
		// A lock that stays is given up on once, and not waited for again.
		admit()
		admit()

		// A new lock is waited for until it goes.
		if err := os.Chtimes(lock, time.Now(), time.Now()); err != nil {
			t.Fatal(err)
		}
		time.AfterFunc(g.Patience/2, func() { _ = os.Remove(lock) })
		admit()
		if want := []string{"wait " + lock, "stale " + lock, "wait " + lock}; !slices.Equal(told, want) {
			t.Errorf("got %q, want %q", told, want)
		}
		if _, err := os.Stat(lock); err == nil {
			t.Error("the wait ended before the lock went")
		}
	})
}
