package static

import (
	"slices"
	"strconv"
	"strings"

	"github.com/zeebo/xxh3"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
)

// action is an assignment that has been checked on its own.
type action struct {
	*bsystem.Clause
	verdict        verdict
	names, targets []string
}

func (e *eventChecker) actions() {
	rules := e.rules("action")
	rules.sharesBlame = true
	rules.names = func(at site, f *formula.Node) bool {
		reads, writes := e.mayRead(at, f, rules), e.mayWrite(at, f)
		return reads && writes
	}
	writers := make(map[string]int, len(e.passed.assigned)+len(e.event.Actions))
	for _, text := range e.passed.assigned {
		writers[text]++
	}
	actions := make([]action, len(e.event.Actions))
	for i := range actions {
		a := &actions[i]
		a.Clause = &e.event.Actions[i]
		if a.verdict, a.names = e.clause(a.Clause, e.labels, rules); a.verdict != rejected {
			a.targets = targetsOf(a.Clause)
		}
		for _, text := range a.targets {
			writers[text]++
		}
	}
	for _, a := range actions {
		for _, text := range a.targets {
			if writers[text] > 1 {
				a.verdict = rejected
				e.about(rules.site(a.Clause), BadAssignment, text, "%s is assigned more than once by the event, with what it inherits")
			}
		}
		if e.pass(a.Clause, a.verdict, a.names); a.verdict != rejected {
			e.passAction(a)
		}
	}
	if e.isInitialisation() && !e.passed.partial {
		e.completeInitialisation(writers)
	}
}

func (e *eventChecker) passAction(a action) {
	p, text := &e.passed, a.Text
	if p.assigned = append(p.assigned, a.targets...); !isDeterministic(a.Clause) {
		p.chosen = append(p.chosen, a.targets...)
	}
	// Only a merge compares actions, and initialisations are never merged.
	if !e.isInitialisation() {
		if a.Formula != nil {
			text = a.Formula.String()
		}
		p.actions += xxh3.HashStringSeed(text, xxh3.HashString(a.Label))
	}
}

func isDeterministic(a *bsystem.Clause) bool {
	if a.Formula == nil {
		return strings.Contains(a.Text, "≔")
	}
	return a.Formula.Op == formula.BecomesEqual
}

// targetsOf returns the variables that an action sets, even if the rest of it does not parse.
func targetsOf(a *bsystem.Clause) []string {
	if a.Formula == nil {
		return words(a.Text[:max(0, strings.IndexAny(a.Text, "≔:("))])
	}
	targets := make([]string, len(a.Formula.Vars))
	for i, v := range a.Formula.Vars {
		targets[i] = v.Name
	}
	return targets
}

func (e *eventChecker) mayRead(at site, f *formula.Node, rules clauseRules) bool {
	ok := true
	for _, text := range formula.FreeNames(&formula.Node{Op: formula.And, Args: f.Args}) {
		unprimed, isPrimed := strings.CutSuffix(text, "'")
		if isPrimed && f.Op == formula.BecomesSuchThat && slices.ContainsFunc(f.Vars, func(v *formula.Node) bool { return v.Name == unprimed }) {
			continue
		}
		sym, fits := e.resolve(at, f, text, rules)
		ok = fits && e.hasValue(at, sym) && ok
	}
	return ok
}

// hasValue reports whether a name has a value before the event.
func (e *eventChecker) hasValue(at site, sym *symbol) bool {
	if sym != nil && sym.isVariable() && e.isInitialisation() {
		e.about(at, BadInitialisation, sym.text, "the initialisation cannot read the variable %s")
		return false
	}
	return true
}

func (e *eventChecker) mayWrite(at site, f *formula.Node) bool {
	ok := true
	for _, target := range f.Vars {
		switch sym := e.local.find(target.Name); {
		case sym == nil:
			e.about(at, Undeclared, target.Name, "%s is assigned, but is not a variable of %s", e.component.Name)
		case sym.role == droppedVariable:
			e.about(at, Disappeared, sym.text, "the variable %s has disappeared: %s does not keep it", e.component.Name)
		case sym.role != variable:
			e.about(at, BadAssignment, sym.text, "%s is %s, so it cannot be assigned", sym.role)
		default:
			continue
		}
		ok = false
	}
	return ok
}

// completeInitialisation adds the hidden action by which Rodin gives any value to a variable that has none. It is inherited like the others.
func (e *eventChecker) completeInitialisation(writers map[string]int) {
	p, complete := &e.passed, true
	for _, sym := range e.scope.order {
		if sym.role == variable && !sym.faulty && writers[sym.text] != 1 {
			complete = false
			e.about(e.at, Uninitialised, sym.text, "the variable %s is not initialised, so it starts with any value")
			p.uses, p.assigned, p.chosen = append(p.uses, sym.text), append(p.assigned, sym.text), append(p.chosen, sym.text)
		}
	}
	if complete {
		return
	}
	label := "GEN"
	for i := 1; e.labels[label].noun != ""; i++ {
		label += strconv.Itoa(i)
	}
	p.labels, p.assigned = append(p.labels, label), distinct(slices.Clone(p.assigned))
}
