package projecttest

import (
	"fmt"
	"maps"
	"slices"

	"kaossync/bsystem/formula"
)

// Compare lists how a generated project differs in meaning from the user's:
// in components, links, names, types, assumptions, theorems and first values.
// It uses neither the forward nor the backward rules.
func Compare(users, generated Files) []string {
	theirs, ours := load(users, true), load(generated, false)
	var differences []string
	for file := range ours {
		if theirs[file] == nil {
			differences = append(differences, file+" is extra")
		}
	}
	for file, their := range theirs {
		if ours[file] == nil {
			differences = append(differences, file+" is missing")
			continue
		}
		our := ours[file]
		for _, d := range slices.Concat(compareNames(their, our), compareFormulas(their, our), compareStarts(their, our)) {
			differences = append(differences, file+": "+d)
		}
	}
	slices.Sort(differences)
	return differences
}

func compareNames(their, our *unit) (differences []string) {
	if their.Refines != our.Refines || !maps.Equal(their.contexts, our.contexts) {
		differences = append(differences, fmt.Sprintf("refines %q and sees %v, not %q and %v", our.Refines, our.contexts, their.Refines, their.contexts))
	}
	want, got := their.declarations(), our.declarations()
	for name := range got {
		if want[name] == "" {
			differences = append(differences, fmt.Sprintf("the %s %s is extra", name.Kind, name.Identifier))
		}
	}
	for name, typ := range want {
		if got[name] != typ {
			differences = append(differences, fmt.Sprintf("the %s %s has the type %q, not %s", name.Kind, name.Identifier, got[name], typ))
		}
	}
	for _, label := range our.rejected {
		differences = append(differences, label+" does not type-check where it stands")
	}
	return differences
}

func compareFormulas(their, our *unit) (differences []string) {
	for _, label := range their.rejected {
		differences = append(differences, label+" cannot be judged")
	}
	theirs, ours := their.facts(), our.facts()
	for _, f := range theirs {
		if !our.grants(ours, f) {
			differences = append(differences, "lost: "+f.String())
		}
	}
	// What only names a type holds of the user's names too, whose types are compared elsewhere.
	for _, f := range ours {
		if !f.theorem && their.isTyping(f.Node) {
			theirs = append(theirs, f)
		}
	}
	for _, f := range ours {
		if !their.grants(theirs, f) {
			differences = append(differences, "invented: "+f.String())
		}
	}
	return differences
}

// compareStarts leaves out inherited variables, whose actions are the user's as events are.
func compareStarts(their, our *unit) (differences []string) {
	for _, variable := range their.Variables {
		want, got := their.actionOn(variable.Name), our.actionOn(variable.Name)
		if want == nil && (got == nil || got.Op != formula.BecomesEqual) {
			continue
		}
		isShared := want != nil && slices.ContainsFunc(want.Vars, func(v *formula.Node) bool { return their.inherits(v.Name) })
		if !their.inherits(variable.Name) && !isShared && !sameAction(want, got) {
			differences = append(differences, fmt.Sprintf("%s starts with %v, not %v", variable.Name, got, want))
		}
	}
	return differences
}

func sameAction(a, b *formula.Node) bool {
	if a == nil || b == nil || a.Op != b.Op || len(a.Vars) != len(b.Vars) {
		return false
	}
	isAssigned := func(v *formula.Node) bool {
		return slices.ContainsFunc(b.Vars, func(w *formula.Node) bool { return v.Name == w.Name })
	}
	return every(a.Vars, isAssigned) && formula.Same(sorted(a.Args[0]), sorted(b.Args[0]))
}

func every[T any](list []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(list, func(item T) bool { return !holds(item) })
}
