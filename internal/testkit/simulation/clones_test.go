package simulation

import (
	"maps"
	"path"
	"slices"
	"strings"
	"testing"

	"kaossync/internal/testkit/disktest"
	"kaossync/trace"
)

// A commit has the files and the trace together, and what the ledger said of them.
type commit struct {
	files map[string]string
	ledger
}

// A clone shares its work through one branch. Its editors stay open while git changes their files.
type clone struct {
	*session
	name string
	// base is the last commit that it has of that branch.
	base *commit
}

func (s *session) commit() *commit {
	s.stage()
	c := &commit{s.files(), newLedger()}
	for _, t := range s.things {
		if !t.isWhole && s.live(t.name()) != 0 {
			s.entry(t).isHalf = true
		}
		c.adopt(t, &s.ledger)
	}
	return c
}

// share commits, pulls and pushes, and returns the branch's new head. Edits that are not saved stay in their editors.
func (c *clone) share(head *commit) *commit {
	for _, e := range c.editors {
		if e.isBroken || e.adding != nil {
			e.finish()
		}
	}
	c.resolveAll()
	if c.stage(); head != c.base {
		if !c.pull(head) {
			return head
		}
		// With git there to ask, an editor may even save over a fast-forward before any sync has seen it.
		if c.index == nil || !maps.Equal(c.files(), head.files) || c.oneIn(2) {
			c.resolveAll()
		}
	}
	c.tell("%s pushes", c.name)
	c.base = c.commit()
	return c.base
}

// meets reports whether edits of two things on different branches may clash in git, or merge into a fault.
func (t *thing) meets(other *thing) bool {
	// Editors put all their comments in one place, and a concept's first variable subset is a field of that concept in the model.
	sharesPlace := t.kind == remark && t.home == other.home && !strings.HasPrefix(t.home, folders[trace.Rodin]) ||
		t.kind.element.VariableOnly && t.level == other.level
	return t == other || t.uses == other || other.uses == t || t.kind == other.kind && sharesPlace
}

// pull is put off where nothing could tell its files from saves: with no git to ask, and no change to the trace.
func (c *clone) pull(head *commit) (isDone bool) {
	isOurs := func(t *thing) bool { return c.entry(t).touched != c.base.entry(t).touched }
	isTheirs := func(t *thing) bool { return head.entry(t).touched != c.base.entry(t).touched }
	areMeeting := slices.ContainsFunc(c.things, func(ours *thing) bool {
		return isOurs(ours) && slices.ContainsFunc(c.things, func(theirs *thing) bool { return isTheirs(theirs) && ours.meets(theirs) })
	})
	files := head.files
	if !areMeeting {
		files = c.merged(head)
	}
	if c.index == nil && !slices.ContainsFunc(slices.Collect(maps.Keys(files)), func(name string) bool { return path.Ext(name) == ".trace" && files[name] != c.get(name) }) {
		return false
	}
	c.pulls++
	if c.tell("%s pulls", c.name); areMeeting {
		c.tell("both have edited one thing, so it gives up its own commit")
	}
	for _, t := range c.things {
		if areMeeting || isTheirs(t) {
			if c.adopt(t, &head.ledger); c.live(t.name()) == 0 {
				// The text of what was deleted is kept only in the clone where that was done.
				c.entries[t] = &entry{excuses: c.entry(t).excuses, touched: c.entry(t).touched, labels: map[trace.Side][]string{}}
			}
		}
	}
	for name, text := range files {
		if text != c.get(name) {
			c.put(name, text)
			c.remember(name, text)
		}
	}
	c.stage()
	c.last = nil
	return true
}

func TestTwoClones(t *testing.T) {
	mustHold(t, 60, func(w *world) {
		hasGit := !w.oneIn(3)
		one := startSession(w)
		other, head := *one, one.commit()
		other.world = w.on(disktest.New())
		for name, text := range head.files {
			other.put(name, text)
		}
		for _, s := range []*session{one, &other} {
			if hasGit {
				s.index = gitIndex{}
			}
			s.stage()
			s.restart()
		}
		other.open()
		clones := []*clone{{one, "the first clone", head}, {&other, "the second clone", head}}
		for turn := range 3 + w.IntN(4) {
			c := clones[turn%2]
			c.tell("in %s:", c.name)
			for range 4 + w.IntN(16) {
				c.step()
			}
			if !w.oneIn(4) {
				head = c.share(head)
			}
		}
		for _, c := range clones {
			c.tell("in %s:", c.name)
			head = c.share(head)
		}
		last := pick(w, clones)
		last.tell("in %s:", last.name)
		last.end()
	})
}
