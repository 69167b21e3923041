package static

import (
	"slices"
	"strings"

	"kaossync/bsystem/formula"
)

func (e *eventChecker) witnesses() {
	needed, given, used := e.neededWitnesses(), map[string]bool{}, labels{}
	rules := e.rules("witness")
	rules.readsAbstract, rules.env = true, witnessEnv{e}
	rules.names = func(at site, f *formula.Node) bool {
		ok := true
		for _, text := range formula.FreeNames(f) {
			ok = e.mayWitness(at, f, text, rules) && ok
		}
		return ok
	}
	for i := range e.event.Witnesses {
		witness := &e.event.Witnesses[i]
		switch v, _ := e.clause(witness, used, rules); {
		case v == rejected:
		case slices.Contains(needed, witness.Label) || e.unknown:
			given[witness.Label] = true
		default:
			e.about(rules.site(witness), BadWitness, witness.Label,
				"%s needs no witness: only a dropped parameter does, or the primed name of a dropped variable that the abstract event sets by :∈ or :∣")
		}
	}
	for _, text := range needed {
		if !given[text] {
			e.about(e.at, MissingWitness, text, "%s has no witness, so it may have any value")
		}
	}
}

func (e *eventChecker) neededWitnesses() []string {
	if len(e.abstract) == 0 {
		return nil
	}
	var needed []string
	for _, event := range e.abstract {
		for _, p := range event.parameters {
			if sym := e.local.own[p.text]; sym == nil || sym.faulty {
				needed = append(needed, p.text)
			}
		}
	}
	for _, text := range e.abstract[0].chosen {
		if sym := e.scope.find(text); sym != nil && sym.role == droppedVariable {
			needed = append(needed, text+"'")
		}
	}
	return distinct(needed)
}

func (e *eventChecker) mayWitness(at site, f *formula.Node, text string, rules clauseRules) bool {
	unprimed, isPrimed := strings.CutSuffix(text, "'")
	if !isPrimed && text == at.label {
		return true
	}
	sym, fits := e.resolve(at, f, unprimed, rules)
	if sym != nil && isPrimed && sym.role == droppedVariable && text != at.label {
		e.about(at, BadWitness, unprimed, "only the witness for %s' can use %[1]s'")
		return false
	}
	return fits && (isPrimed || e.hasValue(at, sym))
}

// witnessEnv adds to an event's names the dropped parameters, and the values of variables after the event.
type witnessEnv struct{ *eventChecker }

// TypeOf implements formula.Env.
func (w witnessEnv) TypeOf(text string) *formula.Type {
	if unprimed, isPrimed := strings.CutSuffix(text, "'"); isPrimed {
		if sym := w.local.find(unprimed); sym != nil && sym.isVariable() {
			return sym.typ
		}
		return nil
	}
	if sym := w.local.find(text); sym != nil || w.faulty {
		return w.local.TypeOf(text)
	}
	for _, event := range w.abstract {
		if p := event.parameter(text); p != nil {
			return p.typ
		}
	}
	return nil
}
