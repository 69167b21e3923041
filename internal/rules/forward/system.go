package forward

import (
	"fmt"
	"slices"

	"kaossync/bsystem"
)

// System returns the level's B System component afresh, or why it has none.
// B inherits neither actions nor sight, so both are repeated.
func (l *Level) System() (*bsystem.Component, error) { return l.system(l.gather) }

// SystemFrame is System with no declaration, axiom or invariant.
func (l *Level) SystemFrame() (*bsystem.Component, error) { return l.system(l.frame) }

func (l *Level) system(content func() *bsystem.Component) (*bsystem.Component, error) {
	if l.systemFault != nil {
		return nil, fmt.Errorf("%s has no B text: %w", l.Name, l.systemFault)
	}
	system := content()
	system.Name, system.Kind = l.Name, bsystem.System
	for _, other := range l.visible {
		if !l.refines(other) {
			system.Sees = append(system.Sees, other.Name)
		}
	}
	// B has a FLOAT of its own, and a STRING that can type no constant or variable.
	if float := l.body.names[floatSet]; float != nil && float.unit == nil {
		system.Sets = slices.DeleteFunc(system.Sets, func(set bsystem.Declaration) bool { return set.Name == floatSet })
	}
	if l.isRefinement() {
		system.Refines = l.abstractMachine().Name
	}
	if actions := l.withKeptActions(l.ownActions()); len(actions) > 0 {
		system.Events = []bsystem.Event{{Label: bsystem.Initialisation, Actions: actions}}
	}
	return system, nil
}

func (l *Level) isRefinement() bool { return l.Machine != "" && l.abstractMachine() != nil }

// refines reports whether other is one of the machines above l's.
func (l *Level) refines(other *Level) bool {
	return l.Machine != "" && other.Machine != "" && l.inherits[other]
}

// checkSystemLinks finds a model in sight that B cannot see, or that has no B text itself.
func (l *Level) checkSystemLinks() {
	for _, other := range l.visible {
		switch {
		case l.systemFault != nil:
			return
		case other.systemFault != nil:
			l.systemFault = fmt.Errorf("it needs %s: %w", other.Name, other.systemFault)
		case !l.refines(other) && other.isRefinement():
			l.systemFault = fmt.Errorf("%s would have to see %s, and B cannot see a refinement", l.Name, other.Name)
		}
	}
}

// checkSystemName warns of the names that clash only in B, where a component's
// name is an identifier and the variables of a seen component are in scope.
func (l *Level) checkSystemName() {
	if s, owner := l.resolve(l.Name); s != nil {
		l.refuseSystem(fmt.Sprintf("the model's name %s is also %s", l.Name, s.describe(owner)))
	}
	for _, other := range l.visible {
		if s := l.body.names[other.Name]; s != nil {
			l.refuseSystem(fmt.Sprintf("the name of the model %s is also %s", other.Name, s.describe(l)))
		}
		if l.inherits[other] {
			continue
		}
		for _, variable := range other.body.variables {
			if s, owner := l.resolve(variable); s != nil {
				l.refuseSystem(fmt.Sprintf("%s, a variable of the used model %s, is also %s", variable, other.Name, s.describe(owner)))
			}
		}
	}
}

func (l *Level) refuseSystem(why string) {
	if l.systemFault == nil {
		l.systemFault = fmt.Errorf("%s, and B has one name space for both", why)
		l.report(nameField, problem{
			warning: true, code: codeSystemName, message: l.systemFault.Error(), hint: "rename one of them to get B System text",
		})
	}
}
