package recall

import (
	"bytes"
	"cmp"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/events"
	"kaossync/internal/plan/history"
	"kaossync/internal/plan/target"
	"kaossync/internal/syntax/jsonsyntax"
	"kaossync/trace"
)

// An item is the smallest part of a file that an edit adds, changes or deletes.
type item struct {
	value string
	// formula is the value as a tree, if it is one.
	formula *formula.Node
	// element is what the user calls the thing that it is part of.
	element string
	// text, if it is set, has words that any file with this value has too.
	text string
	// outline is set for an event: its formulas, whatever their numbers. Two people may well think of one name, but hardly of that too.
	outline string
	// isOwn says that only this file has it, and isCommon that two people may well come up with it independently.
	isOwn, isCommon bool
	// isPlace says that the value is the path of the place before it in a list whose order matters.
	isPlace bool
}

// mayBeIn is false only if a file lacks one of the item's words. That spares parsing most old versions.
func (it item) mayBeIn(data []byte) bool {
	words := strings.FieldsFunc(it.text, func(r rune) bool { return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	isUTF16 := bytes.IndexByte(data, 0) >= 0
	return isUTF16 || !slices.ContainsFunc(words, func(word string) bool { return !bytes.Contains(data, []byte(word)) })
}

// saysMoreThan is false of an item that a user may well reach from an earlier one by themselves, as by deleting a member of a list.
func (it item) saysMoreThan(earlier item) bool {
	hasOnlyShrunk := it.formula != nil && len(it.value) < len(earlier.value) && it.mayBeIn([]byte(earlier.text))
	return it.value != "" && !it.isCommon && !hasOnlyShrunk
}

// items has those of one version of a file, by a path that says where each is. Layout plays no part.
type items map[string]item

// present is the value of an item that has no other.
const present = "present"

// itemsOf returns nil for a file that cannot be read.
func itemsOf(side trace.Side, name string, data []byte) items {
	if data == nil {
		return nil
	}
	found := items{}
	if side == trace.Model || side == history.Goals {
		file := jsonsyntax.Parse(name, data)
		if file.Root == nil {
			return nil
		}
		found.addJSON(file.Root, "", item{element: strings.TrimSuffix(name, path.Ext(name)), isOwn: side == history.Goals})
		for _, comment := range file.Comments {
			found.addRemark(comment)
		}
		return found
	}
	doc, err := target.Of(side).Open(name, data, bsystem.Scope{})
	if err != nil {
		return nil
	}
	if found.addComponent(withBodiesRead(doc)); side == trace.Rodin {
		found.addPluginData(parseXML(name, data))
	} else {
		found.addRestOfB(name, data, doc.Component().Comment)
		// Atelier B proves from all the conjuncts of a clause at once, but the order of guards goes to Rodin.
		maps.DeleteFunc(found, func(at string, it item) bool { return it.isPlace && !strings.HasPrefix(at, "event ") })
	}
	return found
}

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

func (all items) addJSON(v *jsonsyntax.Value, at string, outer item) {
	switch v.Kind {
	case jsonsyntax.Object:
		for i := range v.Items {
			member, inner := &v.Items[i], outer
			inner.isOwn = inner.isOwn || strings.HasPrefix(member.Key, "x-") || at == "" && (member.Key == "rodin" || member.Key == "typeConstants")
			// A concept's entry also holds its variable, and the comments of the names that it lists.
			if member.Key == "variableName" {
				inner.element = member.Text
			} else if v.Key == "comments" {
				inner.element = member.Key
			}
			all.addJSON(member, at+"/"+member.Key, inner)
		}
	case jsonsyntax.Array:
		previous := listStart
		for i := range v.Items {
			entry, inner := &v.Items[i], outer
			if name := entry.Member("name"); entry.Kind == jsonsyntax.Object && name != nil {
				inner.element = name.Text
				if all.addJSON(entry, at+"/"+name.Text, inner); outer.isOwn {
					previous = all.addPlace(at+"/"+name.Text, previous, name.Text)
				}
			} else {
				if inner.value = present; entry.Kind == jsonsyntax.String {
					inner.text = entry.Text
				}
				if inner.text != "" && !inner.isOwn && v.Key != "body" && v.Key != "head" {
					inner.element = entry.Text
				}
				all[at+"/"+spell(entry)] = inner
			}
		}
	default:
		outer.value, outer.text, outer.isCommon = "="+v.Text, v.Text, v.Kind != jsonsyntax.String
		all[at] = outer
	}
}

// listStart comes before the first place of each list.
const listStart = "start"

// addPlace notes where something stands, as the steps of a MILESTONE and the hypotheses of a proof depend on that.
func (all items) addPlace(of, previous, element string) (at string) {
	at = of + " place"
	all.add(at, previous, item{element: element, isOwn: true, isCommon: true, isPlace: true})
	return at
}

func (all items) hasPlace(at string) bool { return at == listStart || all[at].isPlace }

func spell(v *jsonsyntax.Value) string {
	parts := []string{v.Key, v.Text}
	for i := range v.Items {
		parts = append(parts, spell(&v.Items[i]))
	}
	return "(" + strings.Join(parts, " ") + ")"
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

func (all items) add(at, value string, it item) {
	if it.value = value; value != "" {
		all[at] = it
	}
}

func (all items) has(element string) bool {
	for _, it := range all {
		if it.element == element {
			return true
		}
	}
	return false
}

// changedSince lists the paths of the items that are not as in an earlier version, in order.
func (all items) changedSince(earlier items) (paths []string) {
	for at, it := range all {
		// What has come or gone beside it has not moved it.
		if earlier[at].value != it.value && (!it.isPlace || all.hasPlace(earlier[at].value) && earlier.hasPlace(it.value)) {
			paths = append(paths, at)
		}
	}
	for at, it := range earlier {
		if all[at].value == "" && !it.isPlace {
			paths = append(paths, at)
		}
	}
	slices.Sort(paths)
	return paths
}

func (all items) elements() map[string]bool {
	elements := map[string]bool{}
	for _, it := range all {
		elements[it.element] = true
	}
	return elements
}
