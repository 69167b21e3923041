package goals

import (
	"fmt"
	"strings"
	"testing"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
)

func TestLabels(t *testing.T) {
	for operator, want := range map[string]string{
		"and":       "A.guard.G B.guard.G C.guard.G G.and.post",
		"milestone": "A.guard.G A.enables.B B.enables.C C.post.G",
		"or": "A.guard.G B.guard.G C.guard.G A.post.G B.post.G C.post.G " +
			"A.excludes.B A.excludes.C B.excludes.A B.excludes.C C.excludes.A C.excludes.B",
	} {
		p := synced(t, refined(operator, "A", "B", "C"))
		p.wantInvariants(want)
		for label := range strings.FieldsSeq(want) {
			if !Owned(p.tree, nil).IsTheorem("m1", label) || !Owned(nil, p.links).IsTheorem("m1", label) || !Stamped(*p.theorem(label)) {
				t.Errorf("%s is not known as a goal theorem", label)
			}
		}
		if owned := Owned(p.tree, p.links); owned.IsTheorem("m2", "A.guard.G") || owned.IsTheorem("m1", "A") {
			t.Error("something else is taken for a goal theorem")
		}
	}
}

func TestStatements(t *testing.T) {
	for _, c := range []struct{ name, operator, g, a, b, label, want string }{
		{"shared and existential parameters", "and", "p q # p : NAT ;; q > p # ", "p r # p > r # ", " #  # ", "A.guard.G",
			"∀p,r·p > r ⇒ (∃q·p ∈ ℕ ∧ q > p)"},
		{"every kind of action", "and", " #  # x :| x' > x", " #  # f(1) := x ;; x :: 1..2", " #  # y, z :| y' = z & z' = y", "G.and.post",
			"∀f_after,x_after,y_after,z_after·f_after = f \ue103 {1 ↦ x} ∧ x_after ∈ 1‥2 ∧ y_after = z ∧ z_after = y ⇒ x_after > x"},
		{"an unassigned variable keeps its value", "milestone", " #  # x, y := 1, 2", " #  # x := 1", " # x = 1 # y := 2", "B.post.G",
			"∀y_after·x = 1 ∧ y_after = 2 ⇒ x = 1 ∧ y_after = 2"},
		{"a guard is read in the after-state", "milestone", " #  # ", " #  # x := x + 1", " # x > y # ", "A.enables.B",
			"∀x_after·x_after = x + 1 ⇒ x_after > y"},
		{"no choice of parameters enables the other", "or", " #  # ", " #  # x := 0", "q # q : 1..x # ", "A.excludes.B",
			"∀x_after·x_after = 0 ⇒ ¬(∃q·q ∈ 1‥x_after)"},
		{"no capture", "milestone", " #  # ", "x_after # x_after > 0 # x := 1", " # #x_after_1.x_after_1 < x # ", "A.enables.B",
			"∀x_after,x_after_1·x_after > 0 ∧ x_after_1 = 1 ⇒ (∃k·k < x_after_1)"},
		{"types where inference fails", "or", " #  # ", " #  # f := {}", " #  # ", "A.post.G",
			"∀f_after⦂ℙ(ℤ × ℤ)·f_after = ∅ ⇒ ⊤"},
	} {
		p := synced(t, refined(c.operator, "A", "B"))
		p.write(0, "G", c.g)
		p.write(1, "A", c.a)
		p.write(1, "B", c.b)
		same(t, c.name, pending(p.sync()), "")
		if got := p.theorem(c.label).Formula; !formula.Same(got, clause("", c.want, formula.Predicate).Formula) {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestNoBinderShadowsAnother(t *testing.T) {
	p := synced(t, refined("and", "A"))
	p.machines[1].Env.(formula.Types)["c"] = p.machines[1].Env.TypeOf("x")
	p.write(0, "G", "c # c > 0 ;; !p.p > c => p > 0 # ")
	p.write(1, "A", "p # p > c # ")
	p.sync()
	same(t, "theorem", p.theorem("A.guard.G").Formula.String(), "∀p·p > c ⇒ (∃c_1·c_1 > 0 ∧ (∀p_1·p_1 > c_1 ⇒ p_1 > 0))")
}

func TestInheritedGuardsAndActionsCount(t *testing.T) {
	p := synced(t, refined("or", "A"))
	p.write(0, "G", "p # p > 0 # x := p")
	p.write(1, "A", " # p < 5 # y := p")
	p.at(1).Event("A").Extended = true
	p.sync()
	same(t, "theorem", p.theorem("A.post.G").Formula.String(),
		"∀p,x_after,y_after·p > 0 ∧ p < 5 ∧ x_after = p ∧ y_after = p ⇒ p > 0 ∧ x_after = p")
}

func milestones(t *testing.T) *project {
	p := synced(t, refined("milestone", "A", "B", "C"))
	p.write(0, "G", " # x >= 0 # z := 1")
	p.write(1, "A", "p # p > x # x := 1")
	p.write(1, "B", " # x = 1 # y := 1")
	p.write(1, "C", " # y = 1 # z := 1")
	p.sync()
	return p
}

func TestAnEditChangesJustTheTheoremsThatUseIt(t *testing.T) {
	for _, c := range []struct {
		depth             int
		event, body, want string
	}{
		{1, "B", " # x >= 1 # y := 1", "A.enables.B B.enables.C"},
		{1, "B", " # x = 1 # y := 2", "B.enables.C"},
		{0, "G", " # x >= 0 # z := 2", "C.post.G"},
		{0, "G", " # x > 0 # z := 1", "A.guard.G C.post.G"},
		{1, "A", "renamed # (renamed>x) # x:=1", ""},
	} {
		p := milestones(t)
		p.write(c.depth, c.event, c.body)
		same(t, c.body, changed(p.sync()), c.want)
	}
	p := milestones(t)
	lemma := clause("lemma", "x > 0", formula.Predicate)
	lemma.Theorem = true
	p.at(1).Event("B").Guards = append(p.at(1).Event("B").Guards, lemma)
	same(t, "a guard that is a theorem", changed(p.sync()), "")
}

func TestFaultyEventLeavesItsTheorems(t *testing.T) {
	for body, reason := range map[string]string{
		" # x = # y := 1":        "guard grd10: it does not parse",
		" # x = TRUE # y := 1":   "guard grd10: ",
		" # w = 1 # y := 1":      "w is not declared",
		"q # x = 1 # y := 1":     "no guard gives parameter q a type",
		" #  # y := 1 ;; y := 2": "y is assigned twice",
		"q # q = 1 # q := 1":     "q is not a variable",
		"x # x = 1 # ":           "parameter x is already declared",
	} {
		p := milestones(t)
		p.write(1, "B", body)
		out := p.sync()
		same(t, body, changed(out)+"|"+pending(out), "|A.enables.B B.enables.C")
		if !strings.Contains(out.Pending[0].Reason, reason) {
			t.Errorf("%s: the reason is %q", body, out.Pending[0].Reason)
		}
	}
	p := milestones(t)
	p.write(1, "B", "p # p = TRUE # y := 1")
	same(t, "a shared parameter of two types", pending(p.sync()), "A.enables.B")
}

func editByHand(c *bsystem.Clause) {
	c.Text, c.Formula = "x = x", clause("", "x = x", formula.Predicate).Formula
}

func TestTheoremEditedByHand(t *testing.T) {
	p := milestones(t)
	editByHand(p.theorem("A.guard.G"))
	p.theorem("C.post.G").Theorem = false
	out := p.sync()
	same(t, "conflicts", conflicts(out)+changed(out), "A.guard.G C.post.G")

	out = p.resolve(map[string]Decision{"A.guard.G": TakeTarget, "C.post.G": TakeModel})
	same(t, "changes", changed(out), "C.post.G")
	out = p.sync()
	same(t, "once kept", conflicts(out)+out.Diagnostics[len(out.Diagnostics)-1].Code, "goal-theorem-edited")

	p.write(0, "G", " # x > 0 # z := 1")
	same(t, "once the events move on", conflicts(p.sync()), "A.guard.G")
	p.setGoals(refined("milestone", "B", "C"))
	p.deleteEvent(1, "A")
	same(t, "once the goal is gone", conflicts(p.sync()), "A.guard.G")
	same(t, "text", p.theorem("A.guard.G").Text, "x = x")
	same(t, "changes", changed(p.resolve(map[string]Decision{"A.guard.G": TakeModel})), "A.guard.G")
}

func TestTheoremsSurviveAStaleSaveAndLostLinks(t *testing.T) {
	for _, keepLinks := range []bool{true, false} {
		p := milestones(t)
		opened := p.at(1).Clone()
		p.write(0, "G", " # x > 0 # z := 1")
		p.sync()
		want := p.theorem("A.guard.G").Formula.String()
		p.machines[1].Component = opened
		if !keepLinks {
			p.links = nil
		}
		out := p.sync()
		same(t, "sync", conflicts(out)+changed(out), "A.guard.G C.post.G")
		same(t, "theorem", p.theorem("A.guard.G").Formula.String(), want)
	}
}

func TestWithoutLinksOnlyStampedTheoremsAreRemoved(t *testing.T) {
	p := synced(t, refined("and", "A"))
	pasted := *p.theorem("A.guard.G")
	pasted.Label = "mine"
	p.at(1).Invariants, p.links = append(p.at(1).Invariants, pasted), nil
	p.setGoals(leaf)
	p.sync()
	p.wantInvariants("mine")
	p.wantEvents(1, "A (refines G); G (extends G)")
}

func TestCommentOfATheoremIsKept(t *testing.T) {
	p := milestones(t)
	p.theorem("A.guard.G").Comment = "proved by hand"
	same(t, "changes", changed(p.sync()), "")
	p.write(0, "G", " # x > 0 # z := 1")
	same(t, "conflicts", conflicts(p.sync()), "")
	if c := p.theorem("A.guard.G"); !strings.HasPrefix(c.Comment, "proved by hand [") || !Stamped(*c) {
		t.Errorf("the comment is %q", c.Comment)
	}
}

func TestTheoremsStayBelowTheInvariants(t *testing.T) {
	p := synced(t, refined("and", "A"))
	lemma := clause("lemma", "x >= 0", formula.Predicate)
	lemma.Theorem = true
	p.at(1).Invariants = append(p.at(1).Invariants, lemma)
	same(t, "changes", changed(p.sync()), "")
	p.at(1).Invariants = append(p.at(1).Invariants[:2], clause("inv", "x > 0", formula.Predicate), lemma)
	p.sync()
	p.wantInvariants("inv A.guard.G G.and.post lemma")
}

func TestAndSubGoalsThatAssignOneVariable(t *testing.T) {
	p := synced(t, refined("and", "A", "B"))
	p.write(1, "A", " #  # x := 1")
	p.write(1, "B", " #  # x := 2")
	same(t, "diagnostics", codes(p.sync().Diagnostics), "goal-changes-abstract-variable goal-changes-abstract-variable goal-shared-variable")
}

func BenchmarkReconcile(b *testing.B) {
	for _, n := range []int{1000, 10000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			names := make([]string, n)
			for i := range names {
				names[i] = fmt.Sprint("A", i)
			}
			p := synced(b, refined("milestone", names...))
			for b.Loop() {
				Reconcile(Input{Tree: p.tree, Machines: p.machines, Links: p.links})
			}
		})
	}
}
