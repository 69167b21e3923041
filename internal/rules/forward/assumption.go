package forward

import (
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/syntax/diag"
)

// An assumption is something that a proof will need and that no field of the model says. A
// predicate of any level in sight may say it, so it is judged once all of them are translated.
type assumption struct {
	// isStatedBy reports whether an entity may say it.
	isStatedBy func(*meaning.Entity) bool
	warning    diag.Diagnostic
}

// assume records an assumption, with the predicate that would state it.
func (b *builder) assume(u *unit, at field, p problem, label string, statement *formula.Node, isStatedBy func(*meaning.Entity) bool) {
	p.warning = true
	p.hint = fmt.Sprintf(`add the predicate {"name": "%s", "formula": "%s"}`, label, formula.Print(statement, formula.ASCII))
	b.assumptions = append(b.assumptions, assumption{isStatedBy, *p.at(b.level.Doc, at.spot(u.ID))})
}

func (l *Level) checkAssumptions() {
	for _, a := range l.body.assumptions {
		states := func(other *Level) bool { return slices.ContainsFunc(other.body.entities, a.isStatedBy) }
		if !states(l) && !slices.ContainsFunc(l.visible, states) {
			l.diagnostics = append(l.diagnostics, a.warning)
		}
	}
}

// listed joins names for a message.
func listed(names []string) string {
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " and " + names[last]
}
