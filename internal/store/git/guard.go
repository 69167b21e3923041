package git

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"kaossync/internal/store/disk"
)

// A lock goes within moments. An operation may wait for its user for hours.
const (
	lockInterval      = 20 * time.Millisecond
	operationInterval = 200 * time.Millisecond
)

// Activity is a reason to leave a work tree alone.
type Activity string

// The activities. All but the first two are named as the user knows them.
const (
	Locked     Activity = "lock"
	Detached   Activity = "detached"
	Rebase     Activity = "rebase"
	Merge      Activity = "merge"
	CherryPick Activity = "cherry-pick"
	Revert     Activity = "revert"
	Bisect     Activity = "bisect"
)

// markers are what git keeps in its folder for as long as each activity lasts.
var markers = [...]struct {
	name     string
	activity Activity
}{
	{"rebase-merge", Rebase}, {"rebase-apply", Rebase}, {"MERGE_HEAD", Merge}, {"CHERRY_PICK_HEAD", CherryPick},
	{"REVERT_HEAD", Revert}, {"sequencer", CherryPick}, {"BISECT_LOG", Bisect}, {"index.lock", Locked}, {"HEAD.lock", Locked},
}

// Hold is an activity, with the file of git's that shows it. The zero value is none.
type Hold struct {
	Activity Activity
	File     string
}

// Guard keeps a daemon from writing while git has the work tree.
type Guard struct {
	// Patience is how long a lock is waited for: a git that crashed leaves its lock for good.
	Patience time.Duration
	// OnHold is told when a hold starts, and OnStale when a lock is given up on.
	OnHold  func(Hold)
	OnStale func(lock string)

	told  Hold
	stale map[string]time.Time
	// repositories and moment are what the last Admit found.
	repositories []Repository
	moment       []int64
}

// Admit waits while git is at work on a repository that holds one of the folders or files, or has such a one
// as a submodule. It then reports whether a sync may start: not once ctx has ended, and not
// while HEAD is detached and none of the files has been saved there.
func (g *Guard) Admit(ctx context.Context, folders []string, files func() []string) bool {
	holders := holdersOf(append(links(files()), folders...))
	g.repositories = withSuperprojects(holders)
	if g.wait(ctx); ctx.Err() != nil {
		return false
	}
	g.moment = g.now()
	hold := detachedHold(holders, files)
	g.tell(hold)
	return hold == Hold{}
}

// IsUndisturbed reports whether git has kept still since Admit, so that what was read since is no half of a checkout.
func (g *Guard) IsUndisturbed() bool { return g.hold() == Hold{} && slices.Equal(g.moment, g.now()) }

func (g *Guard) wait(ctx context.Context) {
	var last Hold
	var since time.Time
	// Git pauses between two steps of one command, so a wait ends only at the second look that finds nothing.
	for hold := g.hold(); (hold != Hold{} || last != Hold{}) && ctx.Err() == nil; last, hold = hold, g.hold() {
		if hold != last {
			since = time.Now()
		}
		interval := lockInterval
		switch {
		case hold == Hold{}:
		case hold.Activity != Locked:
			interval = operationInterval
			g.tell(hold)
		case time.Since(since) > g.Patience:
			g.giveUp(hold.File)
		default:
			g.tell(hold)
		}
		time.Sleep(interval)
	}
}

func (g *Guard) tell(hold Hold) {
	if hold != g.told && hold != (Hold{}) {
		g.OnHold(hold)
	}
	g.told = hold
}

func (g *Guard) giveUp(lock string) {
	if info, err := os.Lstat(lock); err == nil {
		if g.stale == nil {
			g.stale = map[string]time.Time{}
		}
		g.stale[lock] = info.ModTime()
		g.OnStale(lock)
	}
}

func (g *Guard) hold() Hold {
	for _, marker := range markers {
		for _, repository := range g.repositories {
			file := filepath.Join(repository.Dir, marker.name)
			if info, err := os.Lstat(file); err == nil && !info.ModTime().Equal(g.stale[file]) {
				return Hold{marker.activity, file}
			}
		}
	}
	return Hold{}
}

// now returns the times of the files that git replaces whenever it changes a work tree.
func (g *Guard) now() []int64 {
	var times []int64
	for _, repository := range g.repositories {
		for _, name := range []string{"HEAD", "index"} {
			if info, err := os.Stat(filepath.Join(repository.Dir, name)); err == nil {
				times = append(times, info.ModTime().UnixNano())
			}
		}
	}
	return times
}

// detachedHold lets a user look at an old commit and leave again, with no change of ours in the way.
func detachedHold(repositories []Repository, files func() []string) Hold {
	var hold Hold
	var latest time.Time
	for _, repository := range repositories {
		head := filepath.Join(repository.Dir, "HEAD")
		content, readErr := disk.OS{}.ReadFile(head)
		info, statErr := os.Stat(head)
		if readErr == nil && statErr == nil && !strings.HasPrefix(string(content), "ref:") && info.ModTime().After(latest) {
			hold, latest = Hold{Detached, head}, info.ModTime()
		}
	}
	var versions Versions
	if hold == (Hold{}) || slices.ContainsFunc(files(), func(file string) bool { return versions.isSavedSince(file, latest) }) {
		return Hold{}
	}
	return hold
}

// isSavedSince tells a user's save from the checkout, which may fall in the same tick of the clock.
func (v *Versions) isSavedSince(file string, checkout time.Time) bool {
	info, err := os.Stat(file)
	if err != nil || info.ModTime().Before(checkout) {
		return false
	}
	data, err := disk.OS{}.ReadFile(file)
	if err != nil {
		return false
	}
	match, err := v.Match(file, data)
	return !match.InHead && (err == nil || info.ModTime().After(checkout))
}

// links picks the files that may lie in another repository than their folder.
func links(files []string) []string {
	return slices.DeleteFunc(files, func(file string) bool {
		info, err := os.Lstat(file)
		return err != nil || info.Mode()&os.ModeSymlink == 0
	})
}

func holdersOf(paths []string) []Repository {
	var holders []Repository
	for _, path := range paths {
		if repository, ok := Find(path); ok && !slices.Contains(holders, repository) {
			holders = append(holders, repository)
		}
	}
	return holders
}

func withSuperprojects(repositories []Repository) []Repository {
	all := slices.Clone(repositories)
	for i := 0; i < len(all); i++ {
		if outer, ok := all[i].superproject(); ok && !slices.Contains(all, outer) {
			all = append(all, outer)
		}
	}
	return all
}
