package read

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// labelPrefixes start the labels given to conjuncts of B text. They differ from Rodin's own.
var labelPrefixes = [...]string{backward.Axioms: "b_axm", backward.Invariants: "b_inv"}

// Labelled returns B text's component with a label on every conjunct. One that
// has none in the file is known again by its text, its meaning or its place.
func Labelled(level *draft.Level, c *bsystem.Component, known []trace.Unlabelled) *bsystem.Component {
	c = withTheoremsPlaced(level, c)
	if !slices.ContainsFunc(c.Axioms, isUnlabelled) && !slices.ContainsFunc(c.Invariants, isUnlabelled) {
		return c
	}
	c = c.Clone()
	for _, section := range []backward.Section{backward.Axioms, backward.Invariants} {
		l := labeller{Level: level, section: section, clauses: backward.Clauses(c, c, section), taken: map[string]bool{}}
		for _, clause := range l.clauses {
			l.taken[clause.Label] = true
		}
		kind := draft.LinkKey(backward.PredicateKey(section, "")).Kind
		l.known = slices.DeleteFunc(slices.Clone(known), func(u trace.Unlabelled) bool { return u.Kind != kind })
		l.byText()
		l.byMeaning()
		l.byRename()
		l.byPlace()
		l.byNumber()
	}
	return c
}

// withTheoremsPlaced moves to the invariants the assertions that belong there
// although they mention none of the file's variables. B text has one list for both kinds.
func withTheoremsPlaced(level *draft.Level, c *bsystem.Component) *bsystem.Component {
	isKnown := func(section backward.Section, label string) bool {
		key := backward.PredicateKey(section, label)
		return level.IsLinked(key) || level.Model.Entity(key) != nil
	}
	isNowConstant := func(name string) bool {
		e, _ := level.Model.Lookup(name)
		return e != nil && e.Sort == meaning.Variable && slices.ContainsFunc(c.Constants, func(d bsystem.Declaration) bool { return d.Name == name })
	}
	isInvariant := func(clause *bsystem.Clause, earlier []bsystem.Clause) bool {
		sameLabel := func(other bsystem.Clause) bool { return other.Label == clause.Label }
		if slices.ContainsFunc(target.NamesIn(clause), func(name string) bool { return inheritedTypes{level.Model}.TypeOf(name) != nil }) {
			return true
		}
		// One that was an invariant only for a variable's sake follows that name to the constants.
		if e := level.Model.Entity(backward.PredicateKey(backward.Invariants, clause.Label)); e != nil && slices.ContainsFunc(e.Uses(), isNowConstant) {
			return false
		}
		return isKnown(backward.Invariants, clause.Label) && !slices.ContainsFunc(c.Invariants, sameLabel) &&
			(!isKnown(backward.Axioms, clause.Label) || slices.ContainsFunc(earlier, sameLabel))
	}
	axioms := make([]bsystem.Clause, 0, len(c.Axioms))
	var moved []bsystem.Clause
	for _, clause := range c.Axioms {
		if clause.Theorem && isInvariant(&clause, axioms) {
			moved = append(moved, clause)
		} else {
			axioms = append(axioms, clause)
		}
	}
	if len(moved) == 0 {
		return c
	}
	placed := *c
	placed.Axioms, placed.Invariants = axioms, slices.Concat(c.Invariants, moved)
	slices.SortStableFunc(placed.Invariants, func(a, b bsystem.Clause) int {
		return cmp.Or(cmp.Compare(a.Origin.Line, b.Origin.Line), cmp.Compare(a.Origin.Column, b.Origin.Column))
	})
	return &placed
}

func isUnlabelled(c bsystem.Clause) bool { return c.Label == "" }

type labeller struct {
	*draft.Level
	section backward.Section
	clauses []bsystem.Clause
	known   []trace.Unlabelled
	taken   map[string]bool
}

// each gives every unlabelled clause the first free label of those proposed for it.
func (l *labeller) each(propose func(i int) []string) {
	for i := range l.clauses {
		if l.clauses[i].Label != "" {
			continue
		}
		for _, label := range propose(i) {
			if !l.taken[label] {
				l.clauses[i].Label, l.taken[label] = label, true
				break
			}
		}
	}
}

func (l *labeller) byText() {
	labels := map[string][]string{}
	for _, u := range l.known {
		labels[u.Text] = append(labels[u.Text], u.Label)
	}
	l.each(func(i int) []string { return labels[draft.TextOf(&l.clauses[i])] })
}

// byMeaning finds the model's predicate for a clause that lost its label comment, or its trace.
func (l *labeller) byMeaning() {
	var missing []*meaning.Entity
	for _, e := range l.Model.Entities {
		if !e.Sort.IsName() && backward.SectionOf(e.Sort) == l.section && !l.taken[e.Name] {
			missing = append(missing, e)
		}
	}
	l.each(func(i int) []string {
		var labels []string
		for _, e := range missing {
			if f := l.clauses[i].Formula; f != nil && formula.Same(f, l.Target.ReadBack(e.Formula, l.Model)) {
				labels = append(labels, e.Name)
			}
		}
		return labels
	})
}

// byRename finds a typing whose name has been replaced, where the conjunct before it has gone too and so tells no place.
func (l *labeller) byRename() {
	var adrift []trace.Unlabelled
	for _, u := range l.known {
		if !l.taken[u.Label] && !l.taken[u.After] && u.After != "" && u.After != u.Label {
			adrift = append(adrift, u)
		}
	}
	l.each(func(i int) (labels []string) {
		f := l.clauses[i].Formula
		if f == nil || (f.Op != formula.In && f.Op != formula.SubsetEq) || f.Args[0].Op != formula.Ident || l.IsLinked(meaning.Key{Name: f.Args[0].Name}) {
			return nil
		}
		for _, u := range adrift {
			if former, _, _ := strings.Cut(u.Text, " "); formula.Rename(f, f.Args[0].Name, former).String() == u.Text {
				labels = append(labels, u.Label)
			}
		}
		return labels
	})
}

// byPlace takes a new text right where an old one went missing for an edit of it.
func (l *labeller) byPlace() {
	labels := map[string][]string{}
	for _, u := range l.known {
		labels[u.After] = append(labels[u.After], u.Label)
	}
	l.each(func(i int) []string {
		if i == 0 {
			return labels[""]
		}
		if l.clauses[i-1].Label == "" {
			return nil
		}
		return labels[l.clauses[i-1].Label]
	})
}

func (l *labeller) byNumber() {
	for _, u := range l.known {
		l.taken[u.Label] = true
	}
	number := 0
	l.each(func(int) []string {
		for {
			number++
			key := backward.PredicateKey(l.section, labelPrefixes[l.section]+strconv.Itoa(number))
			if !l.IsLinked(key) && !l.taken[key.Name] && !l.isPredicateName(key.Name) {
				return []string{key.Name}
			}
		}
	})
}

// isPredicateName reports whether the model has a predicate of that name.
func (l *labeller) isPredicateName(name string) bool {
	return l.Model.Entity(backward.PredicateKey(backward.Axioms, name)) != nil || l.Model.Entity(backward.PredicateKey(backward.Invariants, name)) != nil
}
