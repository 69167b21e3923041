package reconcile

import (
	"slices"

	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// A standpoint is the model or the target, as the side on which to look for renames.
type standpoint struct {
	// agreed and now give a difference's state on that side; now is nil where it is absent.
	agreed func(*difference) trace.State
	now    func(*difference) *meaning.Entity
	isGone func(*difference) bool
}

var (
	inTheModel = standpoint{
		agreed: func(d *difference) trace.State { return d.base.Model },
		now:    func(d *difference) *meaning.Entity { return d.model },
		isGone: func(d *difference) bool {
			return d.model == nil && (d.target != nil || d.link == nil) && d.view.level.TypeOf(d.key.Name) == nil
		},
	}
	inTheTarget = standpoint{
		agreed: func(d *difference) trace.State { return d.base.Target },
		now:    func(d *difference) *meaning.Entity { return d.target },
		isGone: func(d *difference) bool {
			return d.target == nil && (d.link == nil || d.link.Declaration == nil) && !d.isAbsorbed() && (d.key.Space == meaning.Names || !d.view.isBroken(d))
		},
	}
)

// A match is a vanished entity and a new one that is the same under another name.
type match struct {
	gone, fresh *difference
	// isSure says that a deletion and an addition would not look like this.
	isSure bool
}

func (m match) renaming() renaming {
	return renaming{m.gone.view.level.Name, m.gone.key.Space, m.gone.key.Name, m.fresh.key.Name}
}

// matches finds the renames of one level. A new entity must have the vanished
// one's definition, and either its label, or its place in other formulas. In the
// model, where there are no labels, being the only such pair will do.
func (v *view) matches(at standpoint, isModel bool) []match {
	var gone, fresh []*difference
	for _, d := range v.differences {
		if d.hasBase && !d.base.Disputed && at.isGone(d) {
			gone = append(gone, d)
		} else if !d.hasBase && at.now(d) != nil && !d.isDisputed() && (!isModel || d.link == nil) {
			fresh = append(fresh, d)
		}
	}
	if len(gone) == 0 || len(fresh) == 0 {
		return nil
	}
	substitutes, isInFormula := v.substitutes(at, gone, fresh)
	byDefinition, byLabel := map[meaning.Values][]*difference{}, map[string]*difference{}
	for _, d := range fresh {
		if !isModel && d.link.Carrier(meaning.RoleType) != nil {
			byLabel[d.link.Carrier(meaning.RoleType).Label] = d
		}
		definition := definitionOf(at.now(d).Values(), d.key, nil)
		byDefinition[definition] = append(byDefinition[definition], d)
	}
	var matches []match
	claims := map[*difference]int{}
	for _, g := range gone {
		alike := byDefinition[definitionOf(meaning.ValuesOf(at.agreed(g)), g.key, substitutes)]
		candidates := slices.DeleteFunc(slices.Clone(alike), func(n *difference) bool {
			return g.key.Space == meaning.Names && substitutes[g.key.Name] != n.key.Name && (isModel || !sharesLabel(g, n))
		})
		if len(candidates) == 0 && isModel && substitutes[g.key.Name] == "" {
			candidates = alike
		}
		isSure := len(candidates) == 1 && substitutes[g.key.Name] == candidates[0].key.Name && isInFormula[g.key.Name]
		label := g.base.Labels.Get(string(meaning.RoleType))
		switch heir := byLabel[label]; {
		case heir == nil || g.key.Space != meaning.Names:
		case label == g.key.Name+"."+string(meaning.RoleType):
			// Nobody gives a new formula a label that was made from another name.
			candidates, isSure = []*difference{heir}, true
		case len(candidates) == 0 && v.side.Side() == trace.Rodin && g.base.Derived && g.model != nil && !g.isModelChanged() && g.model.Sort == heir.target.Sort:
			// Rodin's var1 gets its real name and type, and the model has nothing of its own to lose.
			candidates = []*difference{heir}
		}
		if len(candidates) == 1 {
			matches = append(matches, match{g, candidates[0], isSure})
			claims[candidates[0]]++
		}
	}
	return slices.DeleteFunc(matches, func(m match) bool { return claims[m.fresh] > 1 })
}

// definitionOf is what makes an entity the same under any name.
func definitionOf(values meaning.Values, key meaning.Key, substitutes map[string]string) meaning.Values {
	if key.Space == meaning.Names {
		values = values.Rename(key.Name, "self")
	}
	for _, name := range values.Names() {
		if to, ok := substitutes[name]; ok {
			values = values.Rename(name, to)
		}
	}
	// These may lag behind a rename that is made by hand, one formula at a time.
	for _, f := range []meaning.Field{meaning.FieldComment, meaning.FieldInit, meaning.FieldMembers, meaning.FieldValue, meaning.FieldFlags, meaning.FieldParent, meaning.FieldInitIsAny} {
		values[f] = ""
	}
	return values
}

func sharesLabel(gone, fresh *difference) bool {
	if fresh.target.Sort == meaning.CarrierSet {
		hint := gone.base.Earlier.Get(hintLabel)
		return hint != "" && hint == fresh.link.Declaration.Origin.Hint
	}
	c := fresh.link.Carrier(meaning.RoleType)
	label := gone.base.Labels.Get(string(meaning.RoleType))
	return c != nil && (c.Label == label || c.Label == match{gone: gone, fresh: fresh}.renaming().generatedLabel(label))
}

// substitutes maps each vanished name to the new one that stands exactly where it stood in
// other entities, and says of each whether that was in more than a list of members.
func (v *view) substitutes(at standpoint, gone, fresh []*difference) (found map[string]string, isInFormula map[string]bool) {
	isGone, isFresh := namesOf(gone), namesOf(fresh)
	found, isInFormula = map[string]string{}, map[string]bool{}
	ambiguous := map[string]bool{}
	align := func(was meaning.Values, e *meaning.Entity) {
		now := e.Values()
		for f := range meaning.FieldCount {
			var a, b meaning.Values
			a[f], b[f] = was[f], now[f]
			before, after := a.Names(), b.Names()
			if a == b || len(before) != len(after) {
				continue
			}
			pairs := map[string]string{}
			for i, name := range before {
				if isGone[name] && isFresh[after[i]] {
					pairs[name], a = after[i], a.Rename(name, after[i])
				}
			}
			for from, to := range pairs {
				if a == b {
					ambiguous[from] = ambiguous[from] || (found[from] != "" && found[from] != to)
					found[from], isInFormula[from] = to, isInFormula[from] || f != meaning.FieldMembers
				}
			}
		}
	}
	for _, other := range v.side.active() {
		for _, d := range other.differences {
			if e := at.now(d); other.sees(v) && d.hasBase && e != nil {
				align(meaning.ValuesOf(at.agreed(d)), e)
			}
		}
	}
	for name := range ambiguous {
		if ambiguous[name] {
			delete(found, name)
		}
	}
	return found, isInFormula
}

func namesOf(differences []*difference) map[string]bool {
	names := map[string]bool{}
	for _, d := range differences {
		names[d.key.Name] = names[d.key.Name] || d.key.Space == meaning.Names
	}
	return names
}
