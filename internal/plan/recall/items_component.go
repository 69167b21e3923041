package recall

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/events"
	"kaossync/internal/plan/target"
)

// withBodiesRead returns a file's component, with guards and actions in place of each body of B text that consists of those.
func withBodiesRead(doc target.Document) *bsystem.Component {
	text := target.BDocument(doc)
	if text == nil {
		return doc.Component()
	}
	c := doc.Component().Clone()
	for i, event := range c.Events {
		if read := text.Behaviour(event, nil); read.Problem == "" {
			c.Events[i], c.Events[i].Body = read.Event, ""
		}
	}
	if variant := text.Variant(); variant != nil {
		c.Variants = []bsystem.Clause{*variant}
	}
	return c
}

func (all items) addComponent(c *bsystem.Component) {
	// The model's comment is that of the machine, if the level has one.
	all.add("comment", c.Comment, item{element: c.Name, isOwn: c.Kind == bsystem.Context})
	all.add("refines", c.Refines, item{element: c.Name, isCommon: true})
	for _, seen := range c.Sees {
		all.add("sees "+seen, present, item{element: c.Name, isCommon: true})
	}
	for sort, declarations := range map[string][]bsystem.Declaration{"set": c.Sets, "constant": c.Constants, "variable": c.Variables} {
		for _, d := range declarations {
			all.add("name "+d.Name, sort, item{element: d.Name, text: d.Name})
			all.add("comment on "+d.Name, d.Comment, item{element: d.Name})
		}
	}
	all.addClauses("axiom ", c.Axioms, item{})
	all.addClauses("invariant ", c.Invariants, item{})
	all.addClauses("variant ", c.Variants, item{element: events.Variant, isOwn: true})
	for i := range c.Events {
		all.addEvent(&c.Events[i])
	}
}

func (all items) addEvent(e *bsystem.Event) {
	at, of := "event "+e.Label+"/", item{element: e.Label, isOwn: true}
	common := of
	common.isCommon = true
	header := []string{present, strings.Join(e.Refines, ","), map[bool]string{true: "extended"}[e.Extended], string('0' + rune(e.Convergence))}
	whole := common
	whole.isOwn = e.Label != bsystem.Initialisation
	for _, c := range slices.Concat(e.Guards, e.Actions) {
		whole.outline += digits.ReplaceAllString(strings.Join(strings.Fields(c.Text), ""), "0")
	}
	all.add(at, strings.Join(header, " "), whole)
	all.add(at+"comment", e.Comment, of)
	all.add(at+"body", strings.Join(strings.Fields(e.Body), " "), of)
	for _, p := range e.Parameters {
		all.add(at+"parameter "+p.Name, present+p.Comment, common)
	}
	all.addClauses(at+"guard ", e.Guards, of)
	all.addClauses(at+"witness ", e.Witnesses, of)
	if e.Label == bsystem.Initialisation {
		of = item{}
	}
	all.addClauses(at+"action ", e.Actions, of)
}

var digits = regexp.MustCompile(`\b\d+`)

// numbered matches the labels that tools count up.
var numbered = regexp.MustCompile(`^(b_)?[[:alpha:]]{3}[\d_.]+$`)

func (all items) addClauses(at string, clauses []bsystem.Clause, outer item) {
	previous := listStart
	for i := range clauses {
		c, of := &clauses[i], outer
		text, name := strings.Join(strings.Fields(c.Text), ""), c.Label
		if c.Formula != nil && c.Formula.Op.Category() == formula.Assignment && name == "" {
			name = c.Formula.Vars[0].Name
		}
		if subject := subjectOf(c.Formula); name == "" && all[at+subject].value == "" {
			name = subject
		}
		name = cmp.Or(name, text)
		of.element = cmp.Or(of.element, name)
		of.isOwn = of.isOwn || isUnread(*c)
		whole, label := of, of
		whole.formula, label.isCommon = c.Formula, numbered.MatchString(name)
		whole.text, label.text = c.Text, c.Label
		all.add(at+name, text+map[bool]string{true: " theorem"}[c.Theorem], whole)
		if c.Label != "" {
			all.add(at+name+" label", present, label)
		}
		all.add(at+name+" comment", c.Comment, of)
		if c.Formula != nil && c.Formula.Op.Category() == formula.Predicate {
			previous = all.addPlace(at+name, previous, of.element)
		}
		for _, member := range listedIn(c.Formula) {
			all.add(at+name+" has "+member.String(), present, of)
		}
	}
}

// namesOf lists what the element of a formula's items may be called.
func namesOf(c *bsystem.Clause) []string {
	if c.Formula != nil && c.Formula.Op.Category() == formula.Assignment {
		return []string{c.Label, c.Formula.Vars[0].Name}
	}
	return []string{c.Label, subjectOf(c.Formula), strings.Join(strings.Fields(c.Text), "")}
}

// isUnread is true of a formula that does not parse, such as one with a Theory operator. No other side has it.
func isUnread(c bsystem.Clause) bool { return c.Formula == nil }

// subjectOf returns the name that a formula types or defines, by which one without a label is known through an edit.
func subjectOf(f *formula.Node) string {
	if f == nil || (f.Op != formula.In && f.Op != formula.SubsetEq && f.Op != formula.Equal) {
		return ""
	}
	return f.Args[0].Name
}

// listedIn returns the maplets of r = {…} or r ≔ {…}, which people add one by one.
func listedIn(f *formula.Node) []*formula.Node {
	if f == nil || (f.Op != formula.Equal && f.Op != formula.BecomesEqual) {
		return nil
	}
	if list := f.Args[len(f.Args)-1]; list.Op == formula.SetExtension {
		return slices.DeleteFunc(slices.Clone(list.Args), func(n *formula.Node) bool { return n.Op != formula.Maplet })
	}
	return nil
}
