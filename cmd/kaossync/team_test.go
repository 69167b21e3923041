package main

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"kaossync/internal/testkit/gittest"
	"kaossync/sync"
)

var teamRuns = flag.Int("team-runs", 2, "how many seeds the tests of two clones try")

// TestTwoClones has two people edit different elements on every side, and bring their commits together with the real git.
// Neither git nor a sync may meet a conflict, and each side must have exactly what a ledger says.
func TestTwoClones(t *testing.T) {
	for seed := range *teamRuns {
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			team := newTeam(t, seed)
			for _, w := range team.clones {
				if out, err := exec.Command("kaossync", "-C", w.Dir, "git-setup").CombinedOutput(); err != nil {
					t.Fatalf("%v: %s", err, out)
				}
			}
			for round := range 6 {
				ours, theirs := team.clones[round%2], team.clones[1-round%2]
				touched := map[item]bool{}
				team.record(team.work(ours, touched))
				edits := team.work(theirs, touched)
				ours.Git("fetch", "-q", theirs.Dir, "main")
				join := []string{"merge", "-q", "FETCH_HEAD"}
				switch round % 3 {
				case 1:
					join[0] = "rebase"
				case 2:
					// Some of their commits come early and out of order, and must not come twice with the merge.
					for _, i := range team.Perm(len(edits))[:1+team.IntN(len(edits))] {
						ours.Git("cherry-pick", fmt.Sprint("FETCH_HEAD~", len(edits)-1-i))
						team.record(edits[i : i+1])
					}
					team.check(ours)
				}
				ours.Git(join...)
				team.record(edits)
				team.check(ours)
				theirs.Git("pull", "-q", "--ff-only", ours.Dir, "main")
				team.check(theirs)
			}
		})
	}
}

// TestPlainGitNeverMeetsOurBookkeeping merges without the driver, where the user's own files may conflict.
func TestPlainGitNeverMeetsOurBookkeeping(t *testing.T) {
	for seed := range *teamRuns {
		team, touched := newTeam(t, seed), map[item]bool{}
		for n, w := range team.clones {
			// Neighbouring lines of the trace, on top of whatever the seed gives.
			if err := (edit{item{setItem, fmt.Sprint("Bay", n), teamLevels[0]}, sync.Model, 0, 1}).apply(w); err != nil {
				t.Fatal(err)
			}
			team.work(w, touched)
		}
		ours := team.clones[0]
		out, _ := ours.Try("pull", "--no-rebase", team.clones[1].Dir, "main") // Which files conflict is checked below.
		if !strings.Contains(out, "Auto-merging .kaossync/trace") {
			t.Errorf("seed %d merges no trace:\n%s", seed, out)
		}
		if conflicts := ours.Git("diff", "--diff-filter=U", "--", ".kaossync", "bsystem"); strings.Contains(conflicts, "kaossync") {
			t.Errorf("seed %d:\n%s", seed, conflicts)
		}
	}
}

type team struct {
	*rand.Rand
	t      *testing.T
	clones [2]gittest.Tree
	// items are in the order of their making, and ledger has the number of each.
	items  []item
	ledger map[item]int
	// last is the last number that was given out.
	last int
}

func newTeam(t *testing.T, seed int) *team {
	first := gittest.New(t)
	team := &team{Rand: rand.New(rand.NewPCG(uint64(seed), 0)), t: t, ledger: map[item]int{}, last: 70000}
	for name, text := range teamFiles {
		first.Write(name, text)
	}
	team.check(first)
	first.Git("clone", "-q", ".", "../second")
	team.clones = [2]gittest.Tree{first, first.At("../second")}
	return team
}

// work makes a commit for each of some edits to items that nobody has touched in this round. The last may go unsynced.
func (m *team) work(w gittest.Tree, touched map[item]bool) []edit {
	edits := make([]edit, 2+m.IntN(3))
	for i := range edits {
		e := m.nextEdit(touched)
		m.t.Log(w.Dir, e)
		if e.from != 0 {
			// A save that has the item shows that its editor has reloaded. Without one, a deletion could be a stale save.
			w.Write(e.file(), strings.Replace(w.Read(e.file()), "\n", " \n", 1))
			m.sync(w)
		}
		if err := e.apply(w); err != nil {
			m.t.Fatal(err)
		}
		if i < len(edits)-1 || m.IntN(4) > 0 || e.isDoubtfulUnsynced() {
			m.sync(w)
		}
		w.Commit()
		edits[i], touched[e.item] = e, true
	}
	return edits
}

func pick[T any](r *rand.Rand, from []T) T { return from[r.IntN(len(from))] }

func (m *team) nextEdit(touched map[item]bool) edit {
	m.last++
	e := edit{to: m.last}
	free := slices.DeleteFunc(slices.Clone(m.items), func(i item) bool { return touched[i] || m.ledger[i] == 0 })
	if len(free) > 0 && m.IntN(2) == 0 {
		e.item = pick(m.Rand, free)
		if e.from = m.ledger[e.item]; !e.hasNumber() || m.IntN(3) == 0 {
			e.to = 0
		}
	} else {
		kind := pick(m.Rand, append(slices.Sorted(maps.Keys(itemKinds)), axiomItem))
		e.item = item{kind, fmt.Sprintf("%s_%c%03d", kind, 'a'+m.IntN(26), len(m.items)), pick(m.Rand, teamLevels)}
		m.items = append(m.items, e.item)
	}
	e.side = pick(m.Rand, itemKinds[e.kind].editedOn)
	return e
}

func (m *team) record(edits []edit) {
	for _, e := range edits {
		m.ledger[e.item] = e.to
	}
}

func (m *team) sync(w gittest.Tree) sync.Report {
	m.t.Helper()
	workspace, err := sync.Open(w.Dir, sync.Options{})
	if err != nil {
		m.t.Fatal(err)
	}
	report, err := workspace.Sync(m.t.Context())
	if err != nil || len(report.Conflicts)+len(report.Pending)+len(report.Diagnostics) > 0 {
		m.t.Fatalf("%v\n%v\n%v\n%v", err, report.Conflicts, report.Pending, report.Diagnostics)
	}
	return report
}

// ledgerWord matches an item's name or number.
var ledgerWord = regexp.MustCompile(`(set|axiom|individual|variable|event|operation)_[a-z]\d{3}| 7\d{4}\b`)

// check syncs and commits, and compares each side of each level with the ledger.
func (m *team) check(w gittest.Tree) {
	m.t.Helper()
	m.sync(w)
	if again := m.sync(w); len(again.Files) > 0 {
		m.t.Fatalf("a second sync writes %v", again.Files)
	}
	if w.Git("status", "--porcelain") != "" {
		w.Commit()
	}
	for n, l := range teamLevels {
		texts := map[sync.Side]string{sync.Model: w.Read(l.model), sync.Rodin: w.Read(l.context) + w.Read(l.machine), sync.BSystem: w.Read(l.text)}
		for side, text := range texts {
			var want []string
			for i, number := range m.ledger {
				isInherited := i.kind == variableItem && side != sync.Model && slices.Contains(teamLevels[:n], i.level)
				// B inherits an event by leaving it out, so Rodin extends it; Rodin ends one by leaving it out, so B closes it.
				isNamedBelow := i.kind == textEventItem && side == sync.Rodin || i.kind == rodinEventItem && side == sync.BSystem
				if number != 0 && isNamedBelow && slices.Contains(teamLevels[:n], i.level) {
					want = append(want, i.name)
				}
				if number == 0 || i.level != l && !isInherited || !slices.Contains(itemKinds[i.kind].shownOn, side) {
					continue
				}
				if want = append(want, i.name); i.hasNumber() {
					want = append(want, fmt.Sprint(" ", number))
				}
			}
			got := slices.Compact(slices.Sorted(slices.Values(ledgerWord.FindAllString(text, -1))))
			if slices.Sort(want); !slices.Equal(got, want) {
				m.t.Fatalf("%s has %q, want %q:\n%s", side, got, want, text)
			}
		}
	}
	// This finds what came twice, or out of order.
	if out, err := exec.Command("kaossync", "-C", w.Dir, "check", "--targets").CombinedOutput(); err != nil {
		m.t.Fatalf("%v: %s", err, out)
	}
}
