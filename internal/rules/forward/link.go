package forward

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"kaossync/domainjson"
	"kaossync/internal/syntax/diag"
)

// linker ties each model to its parent and to the models that it uses.
type linker struct {
	result *Result
	// path is the chain of levels being linked.
	path []*Level
	// unreadable says that a file gave no model at all, which may be the one that is missed.
	unreadable bool
}

func link(docs []*domainjson.Document) *Result {
	var levels []*Level
	for _, doc := range docs {
		if doc != nil {
			levels = append(levels, newLevel(doc))
		}
	}
	slices.SortStableFunc(levels, func(a, b *Level) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Doc.File(), b.Doc.File()))
	})
	k := linker{result: &Result{byName: make(map[string]*Level, len(levels))}}
	k.unreadable = len(levels) < len(docs)
	for _, l := range slices.Backward(levels) {
		k.result.byName[l.Name] = l
		k.unreadable = k.unreadable || l.Name == ""
	}
	for _, l := range levels {
		k.visit(l)
	}
	return k.result
}

func newLevel(doc *domainjson.Document) *Level {
	m := doc.Model()
	l := &Level{Doc: doc, Name: m.Name, Context: m.Name + "_ctx", Machine: m.Name, typed: make(chan struct{})}
	if m.Context != nil {
		l.Context = *m.Context
	}
	if m.Machine != nil {
		l.Machine = *m.Machine
	}
	// A document that has an error refuses every update with that error.
	_, err := doc.Update(&domainjson.Model{})
	l.Broken = errors.As(err, &l.flaw)
	return l
}

func (k *linker) visit(l *Level) {
	if l.inherits != nil {
		return
	}
	l.inherits = map[*Level]bool{}
	k.path = append(k.path, l)
	m := l.Doc.Model()
	if m.Parent != "" {
		l.Parent = k.dependency(l, m.Parent, field{key: "parent"})
	}
	for i, name := range m.Uses {
		if used := k.dependency(l, name, item("uses", i)); used != nil && !slices.Contains(l.Uses, used) {
			l.Uses = append(l.Uses, used)
		}
	}
	for ancestor := l.Parent; ancestor != nil; ancestor = ancestor.Parent {
		l.inherits[ancestor] = true
	}
	k.path = k.path[:len(k.path)-1]
	k.result.Levels = append(k.result.Levels, l)
}

// dependency links the named model and brings it, and all it sees, into l's sight.
func (k *linker) dependency(l *Level, name string, at field) *Level {
	target := k.result.byName[name]
	if target == nil {
		hint := didYouMean(name, slices.Collect(maps.Keys(k.result.byName)), "a model is known by its \"name\", not by its file")
		missing := problem{code: codeUnknownModel, message: fmt.Sprintf("there is no model %s", name), hint: hint}
		if k.unreadable {
			l.gap, l.Broken = missing.at(l.Doc, at.spot(0)), true
		} else {
			l.gap = new(l.report(at, missing))
		}
		return nil
	}
	if start := slices.Index(k.path, target); start >= 0 {
		var names []string
		for _, step := range k.path[start:] {
			names = append(names, step.Name)
		}
		l.gap = new(l.report(at, problem{
			code:    codeCycle,
			message: "models depend on each other: " + strings.Join(append(names, name), " → "),
			hint:    "remove one of these \"parent\" or \"uses\" links",
		}))
		return nil
	}
	k.visit(target)
	l.gap, l.flaw = cmp.Or(l.gap, target.gap), cmp.Or(l.flaw, target.flaw)
	if len(l.visible) == 0 {
		l.inherits, l.visible = make(map[*Level]bool, len(target.visible)+1), make([]*Level, 0, len(target.visible)+1)
	}
	for _, other := range append(slices.Clip(target.visible), target) {
		if !l.Sees(other) {
			l.inherits[other] = false
			l.visible = append(l.visible, other)
		}
	}
	return target
}

// Sees reports whether other is among the Visible levels.
func (l *Level) Sees(other *Level) bool {
	_, found := l.inherits[other]
	return found
}

// covers reports whether other is l, or in its sight.
func (l *Level) covers(other *Level) bool { return l != nil && (l == other || l.Sees(other)) }

// report records a problem of the model as a whole.
func (l *Level) report(at field, p problem) diag.Diagnostic {
	d := p.at(l.Doc, at.spot(0))
	l.diagnostics = append(l.diagnostics, *d)
	l.Broken = l.Broken || !p.warning
	return *d
}

// checkJoins finds the names that two models declare which only l sees together.
func (l *Level) checkJoins() {
	if len(l.Uses) == 0 {
		return
	}
	for i, second := range l.visible {
		for _, first := range l.visible[:i] {
			if l.joins(first, second) {
				l.checkJoin(first, second)
			}
		}
	}
}

// joins reports whether no level that l depends on has compared the two in full.
func (l *Level) joins(first, second *Level) bool {
	if l.Parent.covers(first) && l.Parent.covers(second) {
		return false
	}
	return l.inherits[first] || l.inherits[second] ||
		!slices.ContainsFunc(l.Uses, func(used *Level) bool { return used.covers(first) && used.covers(second) })
}

func (l *Level) checkJoin(first, second *Level) {
	few, many := first, second
	if len(few.body.names) > len(many.body.names) {
		few, many = many, few
	}
	counts := func(owner *Level, s *symbol) bool {
		return s != nil && s.fault == nil && (!s.isVariable() || l.inherits[owner])
	}
	var clashes []string
	for name, s := range few.body.names {
		if counts(few, s) && counts(many, many.body.names[name]) {
			clashes = append(clashes, name)
		}
	}
	slices.Sort(clashes)
	for _, name := range clashes {
		hint := "rename one of them, or move the declaration to a model that both use"
		if first.body.names[name].unit == nil || second.body.names[name].unit == nil {
			hint = fmt.Sprintf("declare %s as a data set in a model that both use", name)
		}
		l.report(field{key: "uses"}, problem{
			code:    codeNameClash,
			message: fmt.Sprintf("%s is declared in both %s and %s, which this model sees together", name, first.Name, second.Name),
			hint:    hint,
		})
	}
}
