package match

import (
	"slices"
	"strings"

	"kaossync/internal/plan/draft"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// Rename is a vanished entity, and a new one that is the same under another name.
type Rename struct {
	Gone, Fresh *Difference
	// IsSure says that a deletion and an addition would not look like this.
	IsSure bool
	// IsOnlyAlike says that nothing but their definition connects the two, and that the model says more of the old one than the target can.
	IsOnlyAlike bool
	// IsFaint says that they have not even a label or their comment in common.
	IsFaint bool
}

// Renaming returns the change of name.
func (r Rename) Renaming() draft.Renaming {
	return draft.Renaming{Level: r.Gone.Level, Space: r.Gone.Key.Space, From: r.Gone.Key.Name, To: r.Fresh.Key.Name}
}

// IsBeingTyped reports whether a name that the model only mirrors has got more letters at its end, or fewer.
func (r Rename) IsBeingTyped() bool {
	from, to := r.Gone.Key.Name, r.Fresh.Key.Name
	return r.Gone.IsOfName() && r.Gone.Base.Derived && !r.Gone.ModelChanged && (strings.HasPrefix(to, from) || strings.HasPrefix(from, to))
}

// RenamesInModel finds what the model has renamed since it last agreed with a target.
func RenamesInModel(s draft.Side, all Differences) []Rename { return renames(inTheModel, s, all) }

// RenamesInTarget finds what the user has renamed by hand in a target.
func RenamesInTarget(s draft.Side, all Differences) []Rename { return renames(inTheTarget, s, all) }

// A standpoint is the model or the target, as the side on which to look for renames.
type standpoint struct {
	isModel bool
	// agreed and now give a difference's state on that side; now is nil where it is absent.
	agreed func(*Difference) trace.State
	now    func(*Difference) *meaning.Entity
	isGone func(*Difference) bool
}

var (
	inTheModel = standpoint{
		isModel: true,
		agreed:  func(d *Difference) trace.State { return d.Base.Model },
		now:     func(d *Difference) *meaning.Entity { return d.InModel },
		isGone: func(d *Difference) bool {
			return d.InModel == nil && (d.InTarget != nil || d.Link == nil) && d.Dialect.Model.TypeOf(d.Key.Name) == nil
		},
	}
	inTheTarget = standpoint{
		agreed: func(d *Difference) trace.State { return d.Base.Target },
		now:    func(d *Difference) *meaning.Entity { return d.InTarget },
		isGone: func(d *Difference) bool {
			return d.InTarget == nil && !d.IsDeclaredOnly() && !d.IsAbsorbed && (d.IsOfName() || !d.IsBeingEdited)
		},
	}
)

func renames(at standpoint, s draft.Side, all Differences) (found []Rename) {
	for _, level := range s.Open() {
		var gone, fresh []*Difference
		for _, d := range all[level.Name()] {
			if d.HasBase && !d.Base.Disputed && at.isGone(d) {
				gone = append(gone, d)
			} else if !d.HasBase && at.now(d) != nil && !d.Disputed && (!at.isModel || d.Link == nil) {
				fresh = append(fresh, d)
			}
		}
		if len(gone) == 0 || len(fresh) == 0 {
			continue
		}
		var edited []*Difference
		for _, other := range s.Open() {
			if other.Sees(level) {
				edited = append(edited, all[other.Name()]...)
			}
		}
		found = append(found, at.pair(gone, fresh, edited)...)
	}
	return found
}

// pair finds the renames of one level. A new entity must have the vanished
// one's definition, and either its label, or its place in other formulas. In the
// model, where there are no labels, being the only such pair will do.
func (at standpoint) pair(gone, fresh, edited []*Difference) []Rename {
	substitutes, isInFormula := at.substitutes(gone, fresh, edited)
	byDefinition, byLabel := map[meaning.Values][]*Difference{}, map[string]*Difference{}
	for _, d := range fresh {
		if !at.isModel && d.Link.Carrier(meaning.RoleType) != nil {
			byLabel[d.Link.Carrier(meaning.RoleType).Label] = d
		}
		definition := definitionOf(at.now(d).Values(), d.Key, nil)
		byDefinition[definition] = append(byDefinition[definition], d)
	}
	var found []Rename
	type claim struct {
		fresh       *Difference
		isOnlyAlike bool
	}
	claims := map[claim]int{}
	for _, g := range gone {
		alike := byDefinition[definitionOf(meaning.ValuesOf(at.agreed(g)), g.Key, substitutes)]
		candidates := slices.DeleteFunc(slices.Clone(alike), func(n *Difference) bool {
			return g.IsOfName() && substitutes[g.Key.Name] != n.Key.Name && (at.isModel || !sharesLabel(g, n))
		})
		if len(candidates) == 0 && at.isModel && substitutes[g.Key.Name] == "" {
			candidates = closest(alike, meaning.ValuesOf(at.agreed(g))[meaning.FieldComment])
		}
		isSure := len(candidates) == 1 && substitutes[g.Key.Name] == candidates[0].Key.Name && isInFormula[g.Key.Name]
		label := g.Base.Labels.Get(string(meaning.RoleType))
		switch heir := byLabel[label]; {
		case heir == nil || !g.IsOfName():
		case strings.HasSuffix(label, "."+string(meaning.RoleType)) && label != heir.Key.Name+"."+string(meaning.RoleType):
			// Nobody gives a new formula a label that was made from another name.
			candidates, isSure = []*Difference{heir}, true
		case len(candidates) == 0 && onlyMirrorsRodin(g) && g.InModel.Sort == heir.InTarget.Sort:
			// Rodin's var1 gets its real name and type, and the model has nothing of its own to lose.
			candidates = []*Difference{heir}
		}
		isOnlyAlike := len(candidates) == 0 && len(alike) > 0 && !at.isModel && alike[0].InModel == nil && hasUnshownParts(g)
		if isOnlyAlike {
			candidates = alike[:1]
		}
		if len(candidates) == 1 {
			found = append(found, Rename{g, candidates[0], isSure, isOnlyAlike, !isSure && at.shareOnlyDefinition(g, candidates[0])})
			claims[claim{candidates[0], isOnlyAlike}]++
		}
	}
	// A mere likeness gives way to any better sign.
	return slices.DeleteFunc(found, func(r Rename) bool {
		return claims[claim{r.Fresh, r.IsOnlyAlike}] > 1 || r.IsOnlyAlike && claims[claim{r.Fresh, false}] > 0
	})
}

func (at standpoint) shareOnlyDefinition(gone, fresh *Difference) bool {
	if !gone.IsOfName() || meaning.ValuesOf(at.agreed(gone))[meaning.FieldComment] == at.now(fresh).Comment {
		return false
	}
	if at.isModel {
		return true
	}
	typing := fresh.Link.Carrier(meaning.RoleType)
	return typing != nil && !typing.Implied && typing.Label != gone.Base.Labels.Get(string(meaning.RoleType))
}

// closest narrows several lookalikes in the model to those with the same comment.
func closest(alike []*Difference, comment string) []*Difference {
	if len(alike) < 2 {
		return alike
	}
	return slices.DeleteFunc(slices.Clone(alike), func(d *Difference) bool { return d.InModel.Comment != comment })
}

func hasUnshownParts(d *Difference) bool {
	return d.InModel != nil && (d.Dialect.Model.Entity(d.Key).Comment != d.InModel.Comment || d.hasOwnExtensions())
}

func onlyMirrorsRodin(d *Difference) bool {
	return d.Dialect.Side() == trace.Rodin && d.Base.Derived && d.InModel != nil && !d.ModelChanged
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

func sharesLabel(gone, fresh *Difference) bool {
	if fresh.InTarget.Sort == meaning.CarrierSet {
		hint := gone.Base.Earlier.Get(draft.HintLabel)
		// B text has no internal names. There, a set that only mirrors the text may still be being typed.
		return (hint != "" && hint == fresh.Link.Declaration.Origin.Hint) || (hint == "" && Rename{Gone: gone, Fresh: fresh}.IsBeingTyped())
	}
	c := fresh.Link.Carrier(meaning.RoleType)
	label := gone.Base.Labels.Get(string(meaning.RoleType))
	return c != nil && (c.Label == label || c.Label == Rename{Gone: gone, Fresh: fresh}.Renaming().GeneratedLabel(label))
}

// substitutes maps each vanished name to the new one that stands exactly where it stood in
// the edited entities, and says of each whether that was in more than a list of members.
func (at standpoint) substitutes(gone, fresh, edited []*Difference) (found map[string]string, isInFormula map[string]bool) {
	isGone, isFresh := namesOf(gone), namesOf(fresh)
	found, isInFormula = map[string]string{}, map[string]bool{}
	ambiguous := map[string]bool{}
	for _, d := range edited {
		if !d.HasBase || at.now(d) == nil {
			continue
		}
		was, now := meaning.ValuesOf(at.agreed(d)), at.now(d).Values()
		for f := range meaning.FieldCount {
			for from, to := range aligned(f, was[f], now[f], isGone, isFresh) {
				ambiguous[from] = ambiguous[from] || (found[from] != "" && found[from] != to)
				found[from], isInFormula[from] = to, isInFormula[from] || f != meaning.FieldMembers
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

// aligned returns the substitution of new names for vanished ones that turns one value of a field into another, or nil.
func aligned(f meaning.Field, was, now string, isGone, isFresh map[string]bool) map[string]string {
	if was == now && f != meaning.FieldMembers {
		return nil
	}
	var a, b meaning.Values
	a[f], b[f] = was, now
	before, after := a.Names(), b.Names()
	if f == meaning.FieldMembers {
		// A stale save may have missed other members, so the only one that went and the only one that came need not stand in one place.
		if went, came := among(before, isGone), among(after, isFresh); len(went) == 1 && len(came) == 1 {
			return map[string]string{went[0]: came[0]}
		}
	}
	if a == b || len(before) != len(after) {
		return nil
	}
	pairs := map[string]string{}
	for i, name := range before {
		if isGone[name] && isFresh[after[i]] {
			pairs[name], a = after[i], a.Rename(name, after[i])
		}
	}
	if a != b {
		return nil
	}
	return pairs
}

func among(names []string, isWanted map[string]bool) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !isWanted[name] })
}

func namesOf(differences []*Difference) map[string]bool {
	names := map[string]bool{}
	for _, d := range differences {
		names[d.Key.Name] = names[d.Key.Name] || d.IsOfName()
	}
	return names
}
