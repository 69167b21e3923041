package goals

import "strings"

// claim is the shape of an obligation.
type claim uint8

const (
	// strengthensGuard is Gi_Guard ⇒ G_Guard.
	strengthensGuard claim = iota
	// achievesPost is Gi_Post ∧ … ⇒ G_Post.
	achievesPost
	// enablesNext is Gi_Post ⇒ Gj_Guard.
	enablesNext
	// excludesOther is Gi_Post ⇒ ¬Gj_Guard.
	excludesOther
)

// obligation is one theorem of a refinement, in terms of goal names.
type obligation struct {
	label      string
	claim      claim
	premises   []string
	conclusion string
}

// obligations lists what refining a goal owes. Labels hold names, never
// positions, so that a proof outlives the insertion of a sub-goal.
func obligations(goal *Goal) []obligation {
	var subs []string
	for _, child := range goal.Children {
		subs = append(subs, child.Name)
	}
	if len(subs) == 0 {
		return nil
	}
	var list []obligation
	owe := func(c claim, premise, conclusion string) {
		verb := [...]string{".guard.", ".post.", ".enables.", ".excludes."}[c]
		list = append(list, obligation{premise + verb + conclusion, c, []string{premise}, conclusion})
	}
	switch goal.Operator {
	case And:
		for _, sub := range subs {
			owe(strengthensGuard, sub, goal.Name)
		}
		list = append(list, obligation{goal.Name + ".and.post", achievesPost, subs, goal.Name})
	case Or:
		for _, c := range []claim{strengthensGuard, achievesPost} {
			for _, sub := range subs {
				owe(c, sub, goal.Name)
			}
		}
		for _, sub := range subs {
			for _, other := range subs {
				if other != sub {
					owe(excludesOther, sub, other)
				}
			}
		}
	case Milestone:
		owe(strengthensGuard, subs[0], goal.Name)
		for i, next := range subs[1:] {
			owe(enablesNext, subs[i], next)
		}
		owe(achievesPost, subs[len(subs)-1], goal.Name)
	}
	return list
}

// String states the obligation as the method does, in words that stay true
// for as long as its label does.
func (o obligation) String() string {
	switch {
	case o.claim == strengthensGuard:
		return o.premises[0] + "_Guard ⇒ " + o.conclusion + "_Guard"
	case o.claim == enablesNext:
		return o.premises[0] + "_Post ⇒ " + o.conclusion + "_Guard"
	case o.claim == excludesOther:
		return o.premises[0] + "_Post ⇒ ¬" + o.conclusion + "_Guard"
	case strings.HasPrefix(o.label, o.conclusion+"."):
		return "the Post of all sub-goals ⇒ " + o.conclusion + "_Post"
	}
	return o.premises[0] + "_Post ⇒ " + o.conclusion + "_Post"
}

// owed returns the obligations of every refinement, by the level of its sub-goals.
func (t *Tree) owed() map[string][]obligation {
	byLevel := map[string][]obligation{}
	for goal := range t.nodes() {
		if goal.depth+1 < len(t.Levels) {
			name := t.Levels[goal.depth+1].Name
			byLevel[name] = append(byLevel[name], obligations(goal.Goal)...)
		}
	}
	return byLevel
}

// Ownership tells the goal theorems that earlier versions wrote from the invariants that belong in the model.
type Ownership struct{ theorems map[linkKey]bool }

// Owned gathers the theorems that a tree, which may be nil, calls for or that the links record.
func Owned(tree *Tree, links []Link) Ownership {
	o := Ownership{map[linkKey]bool{}}
	for _, link := range links {
		o.theorems[linkKey{link.Level, link.Kind, link.Label}] = true
	}
	if tree != nil {
		for level, list := range tree.owed() {
			for _, owed := range list {
				o.theorems[linkKey{level, theoremLink, owed.label}] = true
			}
		}
	}
	return o
}

// IsTheorem reports whether the invariant with that label is a goal theorem.
func (o Ownership) IsTheorem(level, label string) bool {
	return o.theorems[linkKey{level, theoremLink, label}]
}
