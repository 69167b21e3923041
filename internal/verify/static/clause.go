package static

import (
	"errors"
	"iter"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/notation"
)

// labels gives the element that has each label.
type labels map[string]holder

type holder struct {
	noun string
	// blamed is set if a clash is an error of that element too.
	blamed *site
}

// claim takes a label for an element, and reports whether it can have it.
func (c *checker) claim(used labels, at site, label string, by holder) bool {
	if strings.TrimFunc(label, func(r rune) bool { return r <= ' ' }) == "" {
		c.add(at, BadLabel, nil, "the label is empty")
		return false
	}
	other, taken := used[label]
	if !taken {
		used[label] = by
		return true
	}
	c.about(at, LabelClash, label, "the label %s already belongs to an earlier %s", other.noun)
	if other.blamed != nil {
		c.about(*other.blamed, LabelClash, label, "the label %s is used again")
		used[label] = holder{noun: other.noun}
	}
	return false
}

// clauseRules says how one sort of formula is checked.
type clauseRules struct {
	noun, event string
	scope       *scope
	// types says that it may give a type to a name, and readsAbstract that it may use a variable that this machine drops.
	types, readsAbstract bool
	// sharesBlame says that a later use of its label is its error too.
	sharesBlame bool
	// names replaces the usual check of the free names, and env the scope's types.
	names func(at site, f *formula.Node) bool
	env   formula.Env
	// accept is a last check of a well-typed formula, with the types that it gives.
	accept func(at site, f *formula.Node, inferred formula.Types) bool
}

// verdict is what became of a formula.
type verdict uint8

const (
	rejected verdict = iota
	// unchecked is for a formula that has no error as far as is known.
	unchecked
	accepted
)

func (c *checker) clauses(clauses []bsystem.Clause, used labels, rules clauseRules) {
	for i := range clauses {
		c.clause(&clauses[i], used, rules)
	}
}

func (r clauseRules) site(clause *bsystem.Clause) site {
	return site{origin: clause.Origin, event: r.event, noun: r.noun, label: clause.Label}
}

// clause checks a formula, and gives its types to the names that lack one. It returns the names in it.
func (c *checker) clause(clause *bsystem.Clause, used labels, rules clauseRules) (verdict, []string) {
	at, names, v := rules.site(clause), formula.FreeNames(clause.Formula), rejected
	by := holder{noun: rules.noun}
	if rules.sharesBlame {
		by.blamed = new(at)
	}
	hasLabel := c.claim(used, at, clause.Label, by)
	switch {
	case clause.Formula != nil:
		if hasLabel {
			v = c.formula(at, clause.Formula, names, rules)
		}
	case !c.project.options.Theory || strings.TrimSpace(clause.Text) == "":
		c.add(at, Syntax, nil, "the formula does not parse: %s", clause.Problem)
		names = words(clause.Text)
	default:
		v, names = unchecked, words(clause.Text)
	}
	if v != accepted {
		c.note(at, names, v, rules)
	}
	return v, names
}

func (c *checker) formula(at site, f *formula.Node, names []string, rules clauseRules) verdict {
	if rules.names != nil && !rules.names(at, f) || rules.names == nil && !c.usable(at, f, names, rules) {
		return rejected
	}
	var env formula.Env = rules.scope
	if rules.env != nil {
		env = rules.env
	}
	isOpaque := func(text string) bool {
		sym := rules.scope.find(strings.TrimSuffix(text, "'"))
		return env.TypeOf(text) == nil && (sym == nil && c.isOpen() || sym != nil && sym.opaque)
	}
	inferred, err := formula.Check(f, env)
	if (err != nil || len(inferred) > 0) && c.isOpen() && slices.ContainsFunc(names, isOpaque) {
		return unchecked
	}
	if err != nil {
		c.add(at, IllTyped, names, "%v", err)
		if cause, ok := errors.AsType[*formula.Error](err); ok {
			c.last().Hint = cause.Hint
		}
		return rejected
	}
	if len(inferred) > 0 && !rules.types {
		for _, text := range names {
			if inferred[text] != nil {
				c.about(at, Untyped, text, "%s has no type here")
			}
		}
		return rejected
	}
	if rules.accept != nil && !rules.accept(at, f, inferred) {
		return rejected
	}
	for text, t := range inferred {
		if sym := rules.scope.find(text); sym != nil {
			sym.typ = t
		}
	}
	return accepted
}

// isOpen reports whether names may be in scope that are not known.
func (c *checker) isOpen() bool { return c.partial || c.project.options.Theory }

// usable reports whether a formula may use all those names.
func (c *checker) usable(at site, f *formula.Node, names []string, rules clauseRules) bool {
	ok := true
	for _, text := range names {
		_, fits := c.resolve(at, f, text, rules)
		ok = ok && fits
	}
	return ok
}

// resolve reports whether a formula may use a name. The symbol is nil if it may not, or if the name is not known.
func (c *checker) resolve(at site, f *formula.Node, text string, rules clauseRules) (*symbol, bool) {
	switch sym := rules.scope.find(text); {
	case sym == nil && c.isOpen():
		return nil, true
	case sym == nil && isApplied(f, text):
		c.about(at, UndeclaredOperator, text, "%s is not declared")
		c.last().Hint = "declare it; if the Theory plug-in provides it, keep the project's theory path (a .tul file) in the folder"
	case sym == nil:
		c.about(at, Undeclared, text, "%s is not declared")
	case sym.faulty:
		c.about(at, FaultyName, text, "%s cannot be used, since its declaration in %s has an error", sym.owner)
	case rules.hides(sym):
		c.about(at, Disappeared, text, "the variable %s has disappeared: %s does not keep it", c.component.Name)
	default:
		return sym, true
	}
	return nil, false
}

func (r clauseRules) hides(sym *symbol) bool {
	return sym.role == droppedVariable && (!sym.abstract || !r.readsAbstract)
}

func isApplied(f *formula.Node, text string) bool {
	if f.Op == formula.Apply && f.Args[0].Op == formula.Ident && f.Args[0].Name == text {
		return true
	}
	return slices.ContainsFunc(f.Args, func(arg *formula.Node) bool { return isApplied(arg, text) })
}

// note records what the names stand for in a formula that was not checked in full, so that a change of that shows.
func (c *checker) note(at site, names []string, v verdict, rules clauseRules) {
	for _, text := range names {
		sym := rules.scope.find(strings.TrimSuffix(text, "'"))
		if sym == nil || rules.hides(sym) {
			c.about(at, UnknownName, text, "the formula cannot be checked, and mentions %s, which is not declared there")
			continue
		}
		if v == unchecked && rules.types && sym.lacksType() {
			sym.opaque = true
		}
		c.about(at, Mention, text, "the formula cannot be checked, and mentions %s, which has type %s", sym.typ)
		if sym.typ != nil {
			c.last().Type = sym.typ.String()
		}
	}
}

// words returns whatever could be a name in a text that does not parse, once each.
func words(text string) []string {
	var found []string
	for word := range wordsIn(text) {
		found = append(found, word)
	}
	return distinct(found)
}

// wordsIn yields each word that could be a name, with the text after it.
func wordsIn(text string) iter.Seq2[string, string] {
	return func(yield func(word, rest string) bool) {
		for rest := text; rest != ""; {
			start := strings.TrimLeftFunc(rest, notation.IsBreak)
			rest = strings.TrimLeftFunc(start, func(r rune) bool { return !notation.IsBreak(r) })
			if word := start[:len(start)-len(rest)]; formula.CheckName(word) == nil && !yield(word, rest) {
				return
			}
		}
	}
}
