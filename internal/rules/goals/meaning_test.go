package goals

import (
	"testing"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/verify/evaluate"
)

// refuted returns the obligations of m1 that fail in some state that meets the invariants and their guards.
func (p *project) refuted() string {
	p.t.Helper()
	var failed []string
	for _, c := range p.obligations() {
		var hypotheses []*formula.Node
		last := len(c.Guards) - 1
		for _, guard := range c.Guards[:last] {
			hypotheses = append(hypotheses, guard.Formula)
		}
		claim := formula.New(formula.Implies, formula.Conjoin(hypotheses...), c.Guards[last].Formula)
		for _, parameter := range c.Parameters {
			claim = formula.Bind(formula.ForAll, []string{parameter.Name}, claim)
		}
		model := evaluate.Model{Types: p.machines[1].Env, Min: 0, Max: 2}
		holds, err := model.Holds(formula.Bind(formula.ForAll, []string{"x", "y", "z"},
			formula.New(formula.Implies, clause("", "{x, y, z} <: 0..2", formula.Predicate).Formula, claim)))
		if err != nil {
			p.t.Fatalf("%s: %v", c.Label, err)
		}
		if !holds {
			failed = append(failed, c.Label)
		}
	}
	return join(failed, func(label string) string { return label })
}

func TestCorrectRefinementsHoldAndWrongOnesDoNot(t *testing.T) {
	type variation struct{ event, body, refuted string }
	for _, c := range []struct {
		operator, g, a, b string
		wrong             []variation
	}{
		{"and", "p # p : 1..2 ;; z = 0 # x, y := p, 1", "p # p : 1..2 ;; z = 0 # x := p", " # z < 1 # y :: {1}", []variation{
			{"B", " # z < 2 # y := 1", "B.guard.G"},
			{"B", " # z = 0 # y :: {1, 2}", "G.and.post"},
			{"B", " # z = 0 # ", "G.and.post"},
			{"A", "p # p : 0..2 ;; z = 0 # x := p", "A.guard.G G.and.post"},
		}},
		{"or", " # x = 0 # x :| x' > x", " # x = 0 ;; y = 0 # x := 1", "q # x = 0 ;; q : 1..y # x := q", []variation{
			{"A", " # x < 2 ;; y = 0 # x := 2", "A.guard.G A.post.G"},
			{"A", " # x = 0 ;; y = 0 # x :: 0..1", "A.post.G"},
			{"A", " # x = 0 # z := 1", "A.post.G A.excludes.B"},
			{"B", "q # q : 1..y # x := q", "B.guard.G B.post.G"},
			{"A", " # x < 2 ;; y = 1 # x := 2", "A.guard.G A.post.G B.excludes.A"},
		}},
		{"milestone", " # z = 0 # z := 2", " # z = 0 ;; x = 0 # x := 1", " # z = 0 ;; x = 1 # z := x + 1", []variation{
			{"A", " # x = 0 # x, z := 1, 0", "A.guard.G"},
			{"A", " # z = 0 ;; x = 1 # x := 2", "A.enables.B"},
			{"B", " # z = 0 ;; x = 1 # z := x", "B.post.G"},
		}},
	} {
		for _, v := range append(c.wrong, variation{"A", c.a, ""}) {
			p := synced(t, refined(c.operator, "A", "B"))
			p.write(0, "G", c.g)
			p.write(1, "A", c.a)
			p.write(1, "B", c.b)
			p.write(1, v.event, v.body)
			same(t, "pending", pending(p.sync()), "")
			same(t, c.operator+" with "+v.body, p.refuted(), v.refuted)
		}
	}
}

func TestDroppedVariableIsReadThroughItsGluingInvariant(t *testing.T) {
	for body, want := range map[string]string{
		" # y = 2 # y := 1": "",
		" # y = 2 # y := 0": "A.post.G",
		" # y = 2 # ":       "A.post.G",
		" # y > 0 # y := 1": "A.guard.G A.post.G",
	} {
		p := newProject(t, bsystem.Machine, refined("or", "A"))
		p.drop(1, "z")
		p.at(1).Invariants = append(p.at(1).Invariants, clause("glue", "z = 2 - y", formula.Predicate))
		p.sync()
		p.write(0, "G", " # z = 0 # z := 1")
		p.write(1, "A", body)
		same(t, "pending", pending(p.sync()), "")
		same(t, body, p.refuted(), want)
	}
}
