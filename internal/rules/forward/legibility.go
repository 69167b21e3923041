package forward

import (
	"fmt"
	"slices"

	"kaossync/bsystem/formula"
)

// checkLegibility mentions what Rodin accepts in a formula of the model, but warns of.
func (b *builder) checkLegibility(u *unit, t *text, inMachine bool) {
	var walk func(n *formula.Node, bound []string)
	walk = func(n *formula.Node, bound []string) {
		for _, variable := range n.Vars {
			hidden := ""
			if s := b.symbol(variable.Name); s != nil && (inMachine || !s.isVariable()) {
				hidden = "a declared name"
			} else if slices.Contains(bound, variable.Name) {
				hidden = "another bound variable"
			}
			if bound = append(bound, variable.Name); hidden != "" {
				b.report(u, t.place(int(variable.Start)), problem{
					info: true, code: codeShadowedName,
					message: fmt.Sprintf("the bound variable %s hides %s, which Rodin warns of", variable.Name, hidden),
					hint:    shadowHint(n),
				})
			}
		}
		if n.Op == formula.Exists && n.Args[0].Op == formula.Implies {
			b.report(u, t.place(int(n.Start)), problem{
				info: true, code: codeExistsImplies,
				message: "∃ over an implication holds for any value that makes its left side false, which Rodin warns of",
				hint:    "write ∧ in place of ⇒, or ∀ in place of ∃",
			})
		}
		for _, arg := range n.Args {
			walk(arg, bound)
		}
	}
	if t.node != nil {
		walk(t.node, nil)
	}
}

func shadowHint(binder *formula.Node) string {
	if binder.Form == formula.Implicit {
		return "{E ∣ P} binds every name in E: write {x · P ∣ E}"
	}
	return "give it another name"
}
