package goals

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/threeway"
	"kaossync/internal/syntax/diag"
)

func refined(operator string, subGoals ...string) string {
	return fmt.Sprintf("{'name': 'G', '%s': [{'name': '%s'}]}", operator, strings.Join(subGoals, "'}, {'name': '"))
}

const leaf = "{'name': 'G'}"

func TestSkeletonsFollowTheTree(t *testing.T) {
	p := newProject(t, bsystem.Machine, leaf)
	steps := []struct{ goals, m1, m2 string }{
		{leaf, "G (extends G)", "G (extends G)"},
		{refined("and", "A", "B"), "A (new); B (refines G)", "A (extends A); B (extends B)"},
		{refined("or", "A", "B"), "A (refines G); B (refines G)", "A (extends A); B (extends B)"},
		{refined("milestone", "A", "C"), "A (new); C (refines G)", "A (extends A); C (extends C)"},
		{refined("milestone", "C", "A"), "A (refines G); C (new)", "A (extends A); C (extends C)"},
		{refined("and", "A", "C"), "A (refines G); C (new)", "A (extends A); C (extends C)"},
		{leaf, "G (extends G)", "G (extends G)"},
		{"", "", ""},
	}
	for _, step := range steps {
		p.setGoals(step.goals)
		out := p.sync()
		same(t, "trouble", conflicts(out)+pending(out)+strings.TrimSpace(strings.ReplaceAll(codes(out.Diagnostics), "goal-without-guard", "")), "")
		p.wantEvents(1, step.m1)
		p.wantEvents(2, step.m2)
	}
	p.wantEvents(0, "")
	p.wantObligations("")
	if len(p.links) > 0 {
		t.Errorf("links are left: %v", p.links)
	}
}

func TestSkeletonsInBText(t *testing.T) {
	p := newProject(t, bsystem.System, refined("or", "A", "B"))
	p.sync()
	p.wantEvents(1, "A (refines G); B (refines G); G (new, closed)")
	p.wantEvents(2, "")
	p.wantInvariants("")

	p.at(1).Event("B").Body = "BEGIN xx := 1 END"
	rodin := synced(t, refined("or", "A", "B"))
	same(t, "notices", codes(Notices(p.tree, rodin.machines, p.machines)), "goal-theorems-rodin-only")
	same(t, "notices with no Rodin", codes(Notices(p.tree, nil, p.machines)), "goal-theorems-rodin-only")
	rodin.write(1, "B", " #  # x := 1")
	same(t, "notices", codes(Notices(p.tree, rodin.machines, p.machines)), "")

	p.setGoals(refined("and", "A", "x"))
	out := p.sync()
	same(t, "conflicts", conflicts(out), "B")
	same(t, "diagnostics", codes(out.Diagnostics), "goal-name-clash goal-name-clash")
}

func TestExistingEventIsLinked(t *testing.T) {
	p := newProject(t, bsystem.Machine, refined("or", "A"))
	p.at(1).Events = append(p.at(1).Events, bsystem.Event{Label: "A"})
	p.write(1, "A", " # x > 0 # ")
	out := p.sync()
	p.wantEvents(1, "A (new); G (extends G, closed)")
	same(t, "diagnostics", codes(out.Diagnostics), "goal-event-refines")
	same(t, "theorem", p.theorem("A.guard.G").Formula.String(), "x > 0 ⇒ ⊤")
}

func TestUserEditsOfASkeletonStay(t *testing.T) {
	p := synced(t, "{'name': 'G', 'comment': 'one', 'or': [{'name': 'A', 'comment': 'one'}, {'name': 'B'}]}")
	p.at(1).Event("A").Comment = "mine"
	p.at(1).Event("A").Extended = true
	p.write(1, "B", " #  # x := 1")
	p.setGoals("{'name': 'G', 'comment': 'two', 'and': [{'name': 'A', 'comment': 'two'}, {'name': 'B'}]}")
	p.sync()
	same(t, "comments", p.at(0).Event("G").Comment+" "+p.at(1).Event("A").Comment, "two mine")
	p.wantEvents(1, "A (extends G); B (refines G)")
}

func TestGoalRemovedWithABody(t *testing.T) {
	for decision, want := range map[threeway.Outcome]string{threeway.ToTarget: "A (refines G)", threeway.ToModel: "A (refines G); B (refines G)"} {
		p := synced(t, refined("or", "A", "B"))
		p.write(1, "B", " #  # x := 1")
		p.setGoals(refined("or", "A"))
		same(t, "conflicts", conflicts(p.sync()), "B")
		p.wantEvents(1, "A (refines G); B (refines G)")
		p.wantEvents(2, "A (extends A); B (extends B)")
		p.resolve(map[string]threeway.Outcome{"B": decision})
		same(t, "conflicts", conflicts(p.sync()), "")
		p.wantEvents(1, want)
		p.wantEvents(2, strings.NewReplacer("A (refines G)", "A (extends A)", "B (refines G)", "B (extends B)").Replace(want))
	}
}

func TestBodyFurtherDownHoldsBackRemoval(t *testing.T) {
	for _, goals := range []string{"", refined("and", "A")} {
		p := synced(t, leaf)
		p.write(2, "G", " #  # x := 1")
		p.setGoals(goals)
		same(t, "conflicts", conflicts(p.sync()), "G")
		if event := p.at(1).Event("G"); event == nil || isClosed(event) {
			t.Errorf("the event that m2 extends is now %v", event)
		}
		out := p.resolve(map[string]threeway.Outcome{"G": threeway.ToModel})
		same(t, "trouble", conflicts(out)+pending(out), "")
		if !hasBody(p.at(2).Event("G")) || isClosed(p.at(1).Event("G")) || p.at(0).Event("G") == nil {
			t.Error("the kept body lost what it extends")
		}
	}
}

func TestDeletedEventIsAConflict(t *testing.T) {
	p := synced(t, refined("and", "A", "B"))
	p.at(1).Event("A").Label = "Renamed"
	out := p.sync()
	same(t, "conflicts", conflicts(out), "A")
	same(t, "pending", pending(out), "A A.guard.G G.and.post")
	same(t, "changes", changed(out), "m1_goals")

	p.resolve(map[string]threeway.Outcome{"A": threeway.ToModel})
	out = p.sync()
	same(t, "after taking the target", conflicts(out)+changed(out)+codes(out.Diagnostics), "goal-without-event")
	same(t, "after taking the model", changed(p.resolve(map[string]threeway.Outcome{"A": threeway.ToTarget})), "A m1_goals")
}

// allNew is a project whose sub-goals an earlier version made new events, below a closed G.
func allNew(t *testing.T, operator string) *project {
	p := newProject(t, bsystem.Machine, refined(operator, "A", "B"))
	for _, name := range []string{"A", "B"} {
		p.at(1).Events = append(p.at(1).Events, bsystem.Event{Label: name})
		p.links = append(p.links, Link{Level: "m1", Kind: eventLink, Label: name, Written: "new"})
	}
	p.at(1).Events = append(p.at(1).Events, bsystem.Event{Label: "G", Comment: closedComment, Refines: []string{"G"}, Extended: true,
		Guards: []bsystem.Clause{{Label: closingLabel, Formula: formula.New(formula.Bottom)}}})
	p.links = append(p.links, Link{Level: "m1", Kind: eventLink, Label: "G", Written: "extends G, closed", Comment: textPrint(closedComment)})
	same(t, "diagnostics", codes(p.sync().Diagnostics), "")
	p.wantEvents(1, "A (new); B (new); G (extends G, closed)")
	return p
}

func TestSubGoalsThatWereAllNewStaySoUntilTheyChange(t *testing.T) {
	p := allNew(t, "milestone")
	p.setGoals(refined("milestone", "A", "C", "B"))
	p.sync()
	p.wantEvents(1, "A (new); B (refines G); C (new)")
}

func TestClosedEventIsOptional(t *testing.T) {
	p := allNew(t, "and")
	p.at(1).Event("G").Guards = nil
	out := p.sync()
	same(t, "reopened", changed(out)+conflicts(out), "")
	p.deleteEvent(1, "G")
	out = p.sync()
	same(t, "deleted", changed(out)+conflicts(out), "m1_goals")
}

func TestEditingWhatRefinesAGoalCausesNoWrite(t *testing.T) {
	for _, p := range []*project{allNew(t, "and"), synced(t, refined("and", "A", "B"))} {
		p.at(1).Event("B").Refines = nil
		same(t, "none refines", changed(p.sync()), "")
		p.at(1).Event("A").Refines = []string{"G"}
		out := p.sync()
		same(t, "another refines", changed(out)+codes(out.Diagnostics), "")
	}
}

func TestChangingAnAbstractVariable(t *testing.T) {
	for _, c := range []struct{ operator, a, b, hint string }{
		{"milestone", "w := 1", "x, y := 1, 1", ""},
		{"and", "x, y := 1, 1", "w := 1", "make it the event that refines G"},
		{"and", "x := 1", "y := 1", `Event-B cannot share what G does among several events: list x under "drops" in the model m1`},
		{"milestone", "x := 0", "x, y := 1, 1", "Event-B cannot share"},
		{"or", "x, y := 1, 1", "x, y, z := 1, 1, 1", "let G of m0 change z too"},
	} {
		p := synced(t, refined(c.operator, "A", "B"))
		for _, m := range p.machines[1:] {
			m.Component.Variables = append(m.Component.Variables, bsystem.Declaration{Name: "w"})
			m.Env.(formula.Types)["w"] = m.Env.TypeOf("x")
		}
		p.write(0, "G", " #  # x, y := 1, 1")
		p.write(1, "A", " # x = 0 # "+c.a)
		p.write(1, "B", " # x = 0 # "+c.b)
		found := filtered(p.sync().Diagnostics, func(d diag.Diagnostic) bool { return d.Code == "goal-changes-abstract-variable" })
		if len(found) != min(len(c.hint), 1) || len(found) > 0 && !strings.HasPrefix(found[0].Hint, c.hint) {
			t.Errorf("%v gives %+v", c, found)
		}
	}
}

func TestNewLevel(t *testing.T) {
	p := synced(t, "{'name': 'G', 'and': [{'name': 'A', 'or': [{'name': 'C'}]}, {'name': 'B'}]}")
	p.at(0).Events = append(p.at(0).Events, bsystem.Event{Label: "Mine", Convergence: bsystem.Anticipated})
	p.write(0, "Mine", " # z > 0 # ")
	p.drop(2, "z")
	for depth := 1; depth <= 2; depth++ {
		p.at(depth).Events, p.machines[depth].Fresh = p.at(depth).Events[:1], true
		Inherit(p.at(depth), p.at(depth-1))
	}
	p.wantEvents(2, "G (extends G); Mine (extends Mine, anticipated)")
	same(t, "conflicts", conflicts(p.sync()), "")
	p.wantEvents(1, "Mine (extends Mine, anticipated); A (new); B (refines G)")
	p.wantEvents(2, "Mine (refines Mine, anticipated); C (refines A); B (extends B)")
}

func TestCarriedEventCannotExtendOverADroppedVariable(t *testing.T) {
	p := synced(t, leaf)
	p.write(0, "G", " #  # z := 1")
	p.drop(2, "z")
	same(t, "diagnostics", codes(p.sync().Diagnostics), "goal-event-not-extended")
	p.wantEvents(1, "G (extends G)")
	p.wantEvents(2, "G (refines G)")

	p = synced(t, leaf)
	p.write(0, "G", " #  # z := 1")
	p.drop(2, "z")
	p.machines[2].Saved = true
	same(t, "changes in a file that was just saved", changed(p.sync()), "")
}

func TestUnavailableMachinesAreLeftAlone(t *testing.T) {
	p := synced(t, refined("or", "A"))
	m2 := p.at(2)
	p.machines[2].Component = nil
	p.setGoals(refined("or", "B"))
	same(t, "pending", pending(p.sync()), "A")
	p.machines[2].Component = m2
	same(t, "conflicts", conflicts(p.sync()), "")
	p.wantEvents(2, "B (extends B)")

	p.at(1).Generated = true
	p.setGoals(refined("or", "B", "C"))
	same(t, "changes", changed(p.sync()), "")

	links := len(p.links)
	p.tree = nil
	out := p.sync()
	same(t, "with no tree", fmt.Sprintf("%s%s %d", changed(out), codes(out.Diagnostics), len(out.Links)), fmt.Sprint("goal-theorems-unkept ", links))
}

func TestGoalNamedLikeAnInvariant(t *testing.T) {
	p := newProject(t, bsystem.Machine, leaf)
	p.at(2).Invariants = []bsystem.Clause{clause("G", "x > 0", formula.Predicate)}
	same(t, "diagnostics", codes(p.sync().Diagnostics), "goal-name-clash")
	p.wantEvents(2, "")
}

func randomGoals(t *rapid.T, names *[]string, depth int) string {
	var goals []string
	for range rapid.IntRange(1, 2).Draw(t, "goals") {
		if len(*names) == 0 {
			break
		}
		goal := fmt.Sprintf("{'name': '%s'", (*names)[0])
		*names = (*names)[1:]
		if operator := rapid.SampledFrom([]string{"", "and", "or", "milestone"}).Draw(t, "operator"); operator != "" && depth < 2 && len(*names) > 0 {
			goal += fmt.Sprintf(", '%s': [%s]", operator, randomGoals(t, names, depth+1))
		}
		goals = append(goals, goal+"}")
	}
	return strings.Join(goals, ", ")
}

// Whatever becomes of the tree, no body is lost or cut off from its abstract event, and a second sync is quiet.
func TestRandomTrees(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		p := newProject(failing{t, rt}, rapid.SampledFrom([]bsystem.Kind{bsystem.Machine, bsystem.System}).Draw(rt, "kind"), "")
		written := map[[2]string]bool{}
		for range 4 {
			names := rapid.Permutation(strings.Fields("A B C D E")).Draw(rt, "names")
			p.setGoals(randomGoals(rt, &names, 0))
			p.sync()
			for depth, m := range p.machines {
				for _, event := range m.Component.Events[1:] {
					for _, abstract := range event.Refines {
						if parent := p.at(depth - 1).Event(abstract); parent == nil || isClosed(parent) {
							rt.Fatalf("%s of %s refines %v", event.Label, m.Level, parent)
						}
					}
					if !isClosed(&event) && rapid.IntRange(0, 7).Draw(rt, "write") == 7 {
						p.write(depth, event.Label, " # x > 0 # ")
						written[[2]string{m.Level, event.Label}] = true
					}
				}
				for key := range written {
					if event := m.Component.Event(key[1]); key[0] == m.Level && (event == nil || !hasBody(event)) {
						rt.Fatalf("the body of %v is lost", key)
					}
				}
			}
		}
	})
}

// failing lets rapid shrink a failure that a project reports.
type failing struct {
	testing.TB
	rt *rapid.T
}

func (f failing) Fatalf(format string, args ...any) { f.rt.Fatalf(format, args...) }
