package reconcile

import (
	"cmp"
	"slices"
	"strconv"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// labelPrefixes start the labels given to conjuncts of B text. They differ from Rodin's own.
var labelPrefixes = [...]string{backward.Axioms: "b_axm", backward.Invariants: "b_inv"}

// labelled returns B text's component with a label on every conjunct. One that
// has none in the file is known again by its text, its meaning or its place.
func (v *view) labelled(c *bsystem.Component, known []trace.Unlabelled) *bsystem.Component {
	c = v.withTheoremsPlaced(c)
	if !slices.ContainsFunc(c.Axioms, isUnlabelled) && !slices.ContainsFunc(c.Invariants, isUnlabelled) {
		return c
	}
	c = c.Clone()
	for _, section := range []backward.Section{backward.Axioms, backward.Invariants} {
		l := labeller{view: v, section: section, clauses: backward.Clauses(c, c, section), taken: map[string]bool{}}
		for _, clause := range l.clauses {
			l.taken[clause.Label] = true
		}
		kind := linkKey(backward.PredicateKey(section, "")).Kind
		l.known = slices.DeleteFunc(slices.Clone(known), func(u trace.Unlabelled) bool { return u.Kind != kind })
		l.byText()
		l.byMeaning()
		l.byPlace()
		l.byNumber()
	}
	return c
}

// withTheoremsPlaced moves to the invariants the assertions that belong there
// although they mention none of the file's variables. B text has one list for both kinds.
func (v *view) withTheoremsPlaced(c *bsystem.Component) *bsystem.Component {
	isKnown := func(section backward.Section, label string) bool {
		key := backward.PredicateKey(section, label)
		_, linked := v.base.Links[linkKey(key)]
		return linked || v.level.Entity(key) != nil
	}
	isNowConstant := func(name string) bool {
		e, _ := v.level.Lookup(name)
		return e != nil && e.Sort == meaning.Variable && slices.ContainsFunc(c.Constants, func(d bsystem.Declaration) bool { return d.Name == name })
	}
	isInvariant := func(clause *bsystem.Clause, earlier []bsystem.Clause) bool {
		sameLabel := func(other bsystem.Clause) bool { return other.Label == clause.Label }
		if slices.ContainsFunc(target.NamesIn(clause), func(name string) bool { return inheritedTypes{v}.TypeOf(name) != nil }) {
			return true
		}
		// One that was an invariant only for a variable's sake follows that name to the constants.
		if e := v.level.Entity(backward.PredicateKey(backward.Invariants, clause.Label)); e != nil && slices.ContainsFunc(e.Uses(), isNowConstant) {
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
	*view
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
	l.each(func(i int) []string { return labels[textOf(&l.clauses[i])] })
}

// textOf spells a clause so that its layout does not matter.
func textOf(c *bsystem.Clause) string {
	if c.Formula != nil {
		return c.Formula.String()
	}
	return c.Text
}

// byMeaning finds the model's predicate for a clause that lost its label comment, or its trace.
func (l *labeller) byMeaning() {
	var missing []*meaning.Entity
	for _, e := range l.level.Entities {
		if !e.Sort.IsName() && backward.SectionOf(e.Sort) == l.section && !l.taken[e.Name] {
			missing = append(missing, e)
		}
	}
	l.each(func(i int) []string {
		var labels []string
		for _, e := range missing {
			if f := l.clauses[i].Formula; f != nil && formula.Same(f, l.side.ReadBack(e.Formula, l.level)) {
				labels = append(labels, e.Name)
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
			if _, linked := l.base.Links[linkKey(key)]; !linked && !l.taken[key.Name] && !l.isPredicateName(key.Name) {
				return []string{key.Name}
			}
		}
	})
}

// isPredicateName reports whether the model has a predicate of that name.
func (v *view) isPredicateName(name string) bool {
	return v.level.Entity(backward.PredicateKey(backward.Axioms, name)) != nil || v.level.Entity(backward.PredicateKey(backward.Invariants, name)) != nil
}

// noteLabels records the labels that a component has and its file does not.
// A text that is gone stays on record, as its own predecessor, while its predicate
// is in conflict, and for a while after a write: a stale save can bring it back.
func (v *view) noteLabels(pt *part, c *bsystem.Component, isWrite bool) {
	if pt.Part != trace.System {
		return
	}
	noted := unlabelledIn(pt.doc.Component(), c)
	texts := make(map[trace.Key]string, len(noted))
	for _, u := range noted {
		texts[trace.Key{Kind: u.Kind, Name: u.Label}] = u.Text
	}
	var replaced []trace.Unlabelled
	for _, u := range v.base.Unlabelled {
		key, wasGone := trace.Key{Kind: u.Kind, Name: u.Label}, u.After == u.Label
		if u.After = u.Label; texts[key] == u.Text {
			continue
		}
		_, linked := v.base.Links[key]
		hasLabel := func(c bsystem.Clause) bool { return c.Label == u.Label }
		if linked && !slices.ContainsFunc(c.Axioms, hasLabel) && !slices.ContainsFunc(c.Invariants, hasLabel) {
			noted = append(noted, u)
		} else if wasGone {
			replaced = append(replaced, u)
		} else if isWrite {
			replaced = slices.Insert(replaced, 0, u)
		}
	}
	v.base.Unlabelled = append(noted, replaced[:min(len(replaced), maxRemembered)]...)
}

func unlabelledIn(file, labelled *bsystem.Component) []trace.Unlabelled {
	var noted []trace.Unlabelled
	for _, section := range []backward.Section{backward.Axioms, backward.Invariants} {
		bare := map[int]bool{}
		for _, clause := range slices.Concat(file.Axioms, file.Invariants) {
			if clause.Label == "" {
				bare[clause.Origin.ID] = true
			}
		}
		after := ""
		for _, clause := range backward.Clauses(labelled, labelled, section) {
			if bare[clause.Origin.ID] {
				noted = append(noted, trace.Unlabelled{Kind: linkKey(backward.PredicateKey(section, "")).Kind, Label: clause.Label, After: after, Text: textOf(&clause)})
			}
			after = clause.Label
		}
	}
	return noted
}
