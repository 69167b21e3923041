package draft

import (
	"fmt"
	"strings"

	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// Renaming changes one identifier, or one predicate's label, of a level.
type Renaming struct {
	Level    string
	Space    meaning.Space
	From, To string
}

// FromKey returns the entity's key before the renaming.
func (r Renaming) FromKey() meaning.Key { return meaning.Key{Space: r.Space, Name: r.From} }

// ToKey returns the entity's key after the renaming.
func (r Renaming) ToKey() meaning.Key { return meaning.Key{Space: r.Space, Name: r.To} }

// IsOfName tells an identifier from a label.
func (r Renaming) IsOfName() bool { return r.Space == meaning.Names }

// Reversed returns the renaming that takes this one back.
func (r Renaming) Reversed() Renaming { return Renaming{r.Level, r.Space, r.To, r.From} }

// Section returns the list that holds a renamed predicate.
func (r Renaming) Section() backward.Section {
	if r.Space == meaning.InvariantLabels {
		return backward.Invariants
	}
	return backward.Axioms
}

// OfTypeConstant returns the renaming that keeps a relation's type constant named after it.
func (r Renaming) OfTypeConstant() Renaming {
	return Renaming{r.Level, r.Space, meaning.TypeConstantName(r.From), meaning.TypeConstantName(r.To)}
}

// GeneratedLabel returns a label that was made from the old name as it is made from the new one, and any other as it is.
func (r Renaming) GeneratedLabel(label string) string {
	for _, r := range []Renaming{r, r.OfTypeConstant()} {
		if role, ok := strings.CutPrefix(label, r.From+"."); ok {
			return r.To + "." + role
		}
	}
	return label
}

// RememberRenaming notes a renaming in a Copy, for a stale save that has missed it. No name or label holds a line break.
func (l *Level) RememberRenaming(r Renaming) {
	l.RememberUnder(RenamedKey, trace.Pair{Key: string(linkKinds[r.Space]), Value: r.From + "\n" + r.To})
}

// Renamings lists the level's latest renames, oldest first.
func (l *Level) Renamings() []Renaming {
	var all []Renaming
	for _, pair := range l.Agreed.Links[RenamedKey].Earlier.Pairs() {
		from, to, _ := strings.Cut(pair.Value, "\n")
		if key, ok := EntityKey(trace.Key{Kind: trace.Kind(pair.Key)}); ok {
			all = append(all, Renaming{l.Name(), key.Space, from, to})
		}
	}
	return all
}

// Holders returns the levels in whose files a renamed name or label may stand, or an error if one of them cannot be edited now.
func (s Side) Holders(r Renaming) ([]*Level, error) {
	var levels []*Level
	for _, level := range s.Levels {
		switch isOwner := level.Name() == r.Level; {
		case !isOwner && (!r.IsOfName() || !level.Sees(s.Level(r.Level))):
		case level.Status == Open && (isOwner || level.Reading.Sort(r.From) == 0):
			levels = append(levels, level)
		case level.Status != Open && len(level.Agreed.Files) > 0:
			return nil, fmt.Errorf("%s is paused in %s", level.Name(), s.Title())
		}
	}
	return levels, nil
}
