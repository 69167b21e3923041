package goals

import (
	"slices"
	"strconv"

	"kaossync/bsystem/formula"
)

func freshName(base string, taken func(string) bool) string {
	name := base
	for i := 1; taken(name); i++ {
		name = base + "_" + strconv.Itoa(i)
	}
	return name
}

// unshadow renames each bound variable that hides a name in scope, which Rodin
// warns of. It happens when a guard binds the name of another event's parameter.
func unshadow(n *formula.Node, inScope func(string) bool) *formula.Node {
	if len(n.Args) == 0 {
		return n
	}
	renamed := *n
	renamed.Vars, renamed.Args = slices.Clone(n.Vars), slices.Clone(n.Args)
	inner := inScope
	if len(n.Vars) > 0 {
		bound := map[string]bool{}
		for _, variable := range n.Vars {
			bound[variable.Name] = true
		}
		inner = func(name string) bool { return bound[name] || inScope(name) }
		for i, variable := range n.Vars {
			if !inScope(variable.Name) {
				continue
			}
			name := freshName(variable.Name, inner)
			bound[name] = true
			renamed.Vars[i] = &formula.Node{Op: formula.Ident, Name: name, OfType: variable.OfType}
			for j, arg := range renamed.Args {
				renamed.Args[j] = formula.Substitute(arg, map[string]*formula.Node{variable.Name: formula.Name(name)})
			}
		}
	}
	for i, arg := range renamed.Args {
		renamed.Args[i] = unshadow(arg, inner)
	}
	return &renamed
}
