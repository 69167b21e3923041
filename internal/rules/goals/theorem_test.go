package goals

import (
	"fmt"
	"strings"
	"testing"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/diag"
)

func TestLabels(t *testing.T) {
	for operator, want := range map[string]string{
		"and":       "A.guard.G B.guard.G C.guard.G G.and.post",
		"milestone": "A.guard.G A.enables.B B.enables.C C.post.G",
		"or": "A.guard.G B.guard.G C.guard.G A.post.G B.post.G C.post.G " +
			"A.excludes.B A.excludes.C B.excludes.A B.excludes.C C.excludes.A C.excludes.B",
	} {
		p := synced(t, refined(operator, "A", "B", "C"))
		p.wantObligations(want)
		p.wantInvariants("")
	}
}

func TestGoalMachine(t *testing.T) {
	p := newProject(t, bsystem.Machine, refined("or", "A"))
	p.at(1).Sees = []string{"c1"}
	p.at(1).Events = append(p.at(1).Events, bsystem.Event{Label: "Mine", Convergence: bsystem.Anticipated})
	p.drop(1, "z")
	p.at(0).Invariants = []bsystem.Clause{clause("inv", "z : NAT", formula.Predicate), clause("other", "x > 0", formula.Predicate)}
	p.at(1).Invariants = []bsystem.Clause{clause("inv", "z = y + 1", formula.Predicate)}
	p.sync()
	p.write(0, "G", " # z > 0 # ")
	same(t, "changes", changed(p.sync()), "A.guard.G A.post.G")
	machine := *p.machines[1].Goals
	machine.Events = machine.Events[:4]
	same(t, "goal machine", spell(&machine), `true m1 [c1] 0
x
y
f
INITIALISATION  [] true 0
Mine  [Mine] true 2
A  [A] true 0
A.guard.G A_Guard ⇒ G_Guard [] false 0
z_abstract
inv false z_abstract ∈ ℕ
inv_1 false z_abstract = y + 1
goal true ⊤ ⇒ z_abstract > 0
`)
	p.deleteEvent(1, "Mine")
	same(t, "without an event", changed(p.sync()), "m1_goals")
	p.setGoals(leaf)
	if p.sync(); p.machines[1].Goals != nil {
		t.Error("a level that owes nothing has a goal machine")
	}
}

func TestVariablesDroppedFurtherUpAreFollowed(t *testing.T) {
	p := newProject(t, bsystem.Machine, "{'name': 'T', 'or': ["+refined("or", "A")+"]}")
	p.drop(1, "z")
	p.drop(2, "y")
	p.at(0).Invariants = []bsystem.Clause{clause("z.type", "z : NAT", formula.Predicate)}
	p.at(1).Invariants = []bsystem.Clause{clause("glue1", "y = z + 1", formula.Predicate)}
	p.at(2).Invariants = []bsystem.Clause{clause("glue2", "x = y", formula.Predicate)}
	p.sync()
	p.write(1, "G", " # y > 0 # ")
	same(t, "pending", pending(p.sync()), "")
	guards := join(p.machines[2].Goals.Event("A.guard.G").Guards, func(c bsystem.Clause) string { return c.Formula.String() + ";" })
	same(t, "guards", guards, "z_abstract ∈ ℕ; y_abstract = z_abstract + 1; x = y_abstract; ⊤ ⇒ y_abstract > 0;")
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
		{1, "A", "p # (p>x) # x:=1", ""},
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
	// Those of A cannot stay, since they name the variable.
	p.drop(1, "x")
	p.sync()
	p.wantObligations("B.enables.C C.post.G")
}

// withFormerTheorems moves the obligations among the invariants, where an earlier version wrote them.
func withFormerTheorems(t *testing.T) *project {
	p := milestones(t)
	for _, event := range p.obligations() {
		theorem := p.theorem(event.Label)
		theorem.Label = event.Label
		theorem.Comment = event.Comment + " " + stampOpen + clausePrint(theorem) + stampClose
		p.at(1).Invariants = append(p.at(1).Invariants, theorem)
		p.links = append(p.links, Link{Level: "m1", Kind: theoremLink, Label: event.Label, Written: clausePrint(theorem)})
	}
	p.machines[1].Goals = nil
	return p
}

const milestoneLabels = "A.guard.G A.enables.B B.enables.C C.post.G"

func TestFormerTheoremsMoveOnce(t *testing.T) {
	for _, keepLinks := range []bool{true, false} {
		p := withFormerTheorems(t)
		p.at(1).Invariants[1].Comment = "by induction"
		p.write(0, "G", " # x > 0 # z := 1")
		if !keepLinks {
			p.links = nil
		}
		p.sync()
		p.wantInvariants("")
		same(t, "moved", strings.Join(p.moved, " "), milestoneLabels)
		same(t, "comments", p.obligations()[0].Comment+"; "+p.obligations()[1].Comment, "A_Guard ⇒ G_Guard; by induction")
		if Owned(nil, p.links).IsTheorem("m1", "A.guard.G") {
			t.Error("a theorem's link is left")
		}
	}
}

func TestFormerTheoremsThatStay(t *testing.T) {
	p := withFormerTheorems(t)
	pasted := p.at(1).Invariants[1]
	pasted.Label = "mine"
	p.at(1).Invariants = append(p.at(1).Invariants, pasted)
	p.at(1).Invariants[0].Formula = clause("", "x = x", formula.Predicate).Formula
	p.write(1, "C", " # y = # ")
	out := p.sync()
	p.wantInvariants("A.guard.G B.enables.C C.post.G mine")
	same(t, "last warning", conflicts(out)+out.Diagnostics[len(out.Diagnostics)-1].Code, "goal-theorem-edited")

	p.write(1, "C", " # y = 1 # z := 1")
	p.sync()
	p.wantInvariants("A.guard.G mine")
	p.wantObligations(milestoneLabels)
	if !Owned(nil, p.links).IsTheorem("m1", "A.guard.G") {
		t.Error("the edited theorem would enter the model")
	}
}

func TestGoalMachineNameIsTaken(t *testing.T) {
	p := withFormerTheorems(t)
	p.machines[1].GoalsTaken = true
	out := p.sync()
	same(t, "pending", changed(out)+pending(out), milestoneLabels)
}

func TestAlternativeWithoutAGuard(t *testing.T) {
	p := synced(t, refined("or", "A", "B"))
	p.write(0, "G", " #  # x := 1")
	severities := func() string {
		return join(p.sync().Diagnostics, func(d diag.Diagnostic) string { return string(d.Severity) })
	}
	same(t, "no bodies", severities(), "info info")
	p.write(1, "A", " # x = 0 # x := 1")
	same(t, "one body", severities(), "warning")
	p.write(1, "B", " # x = 2 # x := 1")
	same(t, "two bodies", severities(), "")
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
				p.run(nil)
			}
		})
	}
}
