package git

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"
	"time"
)

// A lock goes within moments. An operation may wait for its user for hours.
const (
	lockInterval      = 20 * time.Millisecond
	operationInterval = 200 * time.Millisecond
)

// Activity is a reason to leave a work tree alone.
type Activity string

// The activities. The operations are named as the user knows them.
const (
	Locked   Activity = "lock"
	Detached Activity = "detached"
	// Unmerged is a conflict that no operation waits on, as after `stash pop` or `merge --squash`.
	Unmerged Activity = "unmerged"
	// Unknown says that the references cannot be read, so that anything may be under way.
	Unknown Activity = "unknown"

	Rebase     Activity = "rebase"
	Merge      Activity = "merge"
	CherryPick Activity = "cherry-pick"
	Revert     Activity = "revert"
	Bisect     Activity = "bisect"
)

// A marker is what git keeps for as long as an activity lasts.
type marker struct {
	name     string
	activity Activity
}

var (
	// referenceMarkers are files too, unless the repository has a reftable.
	referenceMarkers = []marker{{"CHERRY_PICK_HEAD", CherryPick}, {"REVERT_HEAD", Revert}}
	fileMarkers      = slices.Concat([]marker{{"rebase-merge", Rebase}, {"rebase-apply", Rebase}, {"MERGE_HEAD", Merge}}, referenceMarkers,
		[]marker{{"sequencer", CherryPick}, {"BISECT_LOG", Bisect}, {"index.lock", Locked}, {"HEAD.lock", Locked}, {tableList + ".lock", Locked}})
)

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
	// unmerged has each repository's names in conflict. It saves reading a large index for every sync.
	unmerged map[Repository][]string
}

// Admit waits while git is at work on a repository that holds one of the folders or files, or has such a one
// as a submodule. It then reports whether a sync may start: not once ctx has ended, not while git has one
// of the files in conflict, and not while HEAD is detached and none of them has been saved there.
func (g *Guard) Admit(ctx context.Context, folders []string, files func() []string) bool {
	holders := holdersOf(append(links(files()), folders...))
	g.repositories = withSuperprojects(holders)
	if g.wait(ctx); ctx.Err() != nil {
		return false
	}
	if now := g.now(); len(g.unmerged) > 0 || !slices.Equal(now, g.moment) {
		g.moment, g.unmerged = now, unmergedIn(holders)
	}
	hold := cmp.Or(g.unmergedHold(files), detachedHold(holders, files))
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
	for _, marker := range fileMarkers {
		for _, repository := range g.repositories {
			file := filepath.Join(repository.Dir, marker.name)
			if info, err := os.Lstat(file); err == nil && !info.ModTime().Equal(g.stale[file]) {
				return Hold{marker.activity, file}
			}
		}
	}
	for _, repository := range g.repositories {
		if !repository.hasReftable() {
			continue
		}
		for _, marker := range referenceMarkers {
			if found, err := repository.reference(marker.name); err != nil {
				return Hold{Unknown, filepath.Join(repository.Dir, tableList)}
			} else if !found.id.IsZero() {
				return Hold{marker.activity, filepath.Join(repository.Dir, tableList)}
			}
		}
	}
	return Hold{}
}

// now returns the times of the files that git replaces whenever it changes a work tree.
func (g *Guard) now() []int64 {
	var times []int64
	for _, repository := range g.repositories {
		for _, name := range []string{"HEAD", tableList, "index"} {
			if info, err := os.Stat(filepath.Join(repository.Dir, name)); err == nil {
				times = append(times, info.ModTime().UnixNano())
			}
		}
	}
	return times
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
