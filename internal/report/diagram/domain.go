package diagram

import (
	"slices"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/report/view"
)

// A builder draws the elements of some levels.
type builder struct {
	Diagram
	drawn map[*view.Level]bool
	// level is the one whose elements are being added.
	level *view.Level
	// values holds that level's data values.
	values  *Box
	named   map[*domainjson.Element]*Box
	unnamed map[expression]*Box
	depends map[[2]*Box]bool
}

// An expression is a set with no name. Two levels may mean different sets by one text.
type expression struct {
	// declarers names the level of each name in the text.
	declarers, text string
}

// Domain draws what the levels declare, and the sets of other levels that they build on.
func Domain(levels ...*view.Level) *Diagram {
	b := &builder{drawn: map[*view.Level]bool{}, named: map[*domainjson.Element]*Box{}, unnamed: map[expression]*Box{}, depends: map[[2]*Box]bool{}}
	for _, level := range levels {
		b.drawn[level] = true
	}
	for _, b.level = range levels {
		b.values = &Box{Shape: Values, Text: Text{Label: "Values"}, Note: b.origin(b.level)}
		for _, e := range b.level.Elements {
			if e.Source != nil && e.Entity.Sort.IsName() {
				b.add(e)
			}
		}
		for _, e := range b.level.Elements {
			b.addStatements(e)
		}
		if len(b.values.Attributes) > 0 {
			b.Boxes = slices.Insert(b.Boxes, 0, b.values)
		}
	}
	// Inheritance comes first, so that a layout keeps supersets on top.
	order := []Stroke{Specialises, Relates, Depends}
	slices.SortStableFunc(b.Lines, func(x, y Line) int { return slices.Index(order, x.Stroke) - slices.Index(order, y.Stroke) })
	return &b.Diagram
}

// origin names a level wherever the diagram alone does not tell it.
func (b *builder) origin(level *view.Level) string {
	if b.drawn[level] && len(b.drawn) == 1 {
		return ""
	}
	return "from " + view.OneLine(level.Name)
}

func (b *builder) add(e *view.Element) {
	switch entity := e.Entity; {
	case isSet(e) && e.Name == e.Source.Name:
		box := b.boxOf(e)
		if e.Source.NonEmpty {
			box.Attributes = append(box.Attributes, Text{Label: "{not empty}"})
		}
		if parent := entity.Superset(); parent != nil {
			line := Line{Stroke: Specialises, From: box, To: b.anchor(parent)}
			if !isNameOf(line.To, parent) {
				line.Notes = []string{"within " + setText(parent)}
			}
			b.Lines = append(b.Lines, line)
		}
	case isSet(e):
		box := b.boxOf(e)
		box.Attributes = append(box.Attributes, show(e, " : current members"))
	case entity.Relation != nil && e.Source.Kind == domainjson.Relation:
		b.addRelation(e)
	case entity.Relation != nil:
		b.addAttribute(e)
	case e.Source.Kind == domainjson.DataValue || entity.MemberOf == nil:
		rest := " : " + view.SetText(entity.MemberOf)
		if entity.Value != nil {
			rest += " = " + entity.Value.String()
		}
		b.values.Attributes = append(b.values.Attributes, show(e, rest))
		b.dependOn(b.values, entity.MemberOf)
	default:
		box := b.anchor(entity.MemberOf)
		// An individual of an enumeration equals one of its items, and must not look like a further one.
		isPlain := isNameOf(box, entity.MemberOf) && (box.Shape != Enumeration || box.Element.Source == e.Source)
		box.Members = append(box.Members, show(e, unless(isPlain, " in "+setText(entity.MemberOf))))
	}
}

// isSet reports whether an element is a concept, a concept's variable or a data set.
func isSet(e *view.Element) bool {
	return e.Source != nil && (e.Source.Kind == domainjson.Concept || e.Source.Kind == domainjson.DataSet) &&
		(e.Name == e.Source.Name || e.IsVariable())
}

func (b *builder) addRelation(e *view.Element) {
	r := e.Entity.Relation
	line := Line{
		Stroke: Relates, From: b.anchor(r.Domain), To: b.anchor(r.Range), Text: show(e, ""),
		FromEnd: r.DomainCard.String(), ToEnd: r.RangeCard.String(),
	}
	if !isNameOf(line.From, r.Domain) {
		line.Notes = append(line.Notes, "from "+setText(r.Domain))
	}
	if !isNameOf(line.To, r.Range) {
		line.Notes = append(line.Notes, "to "+setText(r.Range))
	}
	line.Notes = append(line.Notes, view.Characteristics(r)...)
	b.Lines = append(b.Lines, line)
}

func (b *builder) addAttribute(e *view.Element) {
	r := e.Entity.Relation
	box := b.anchor(r.Domain)
	notes := view.Characteristics(r)
	if r.DomainCard != (domainjson.Cardinality{Max: domainjson.Unbounded}) {
		notes = append(notes, r.DomainCard.String()+" per value")
	}
	if !isNameOf(box, r.Domain) {
		notes = append(notes, "on "+setText(r.Domain))
	}
	rest := " : " + view.SetText(r.Range) + " [" + r.RangeCard.String() + "]" + unless(len(notes) == 0, " {"+strings.Join(notes, ", ")+"}")
	box.Attributes = append(box.Attributes, show(e, rest))
	b.dependOn(box, r.Range)
}

// dependOn joins a box to each named set that an expression mentions.
func (b *builder) dependOn(box *Box, set *formula.Node) {
	if set == nil {
		return
	}
	for _, name := range formula.FreeNames(set) {
		if e := b.level.Resolve(name); e != nil && isSet(e) {
			if pair := [2]*Box{box, b.boxOf(e)}; pair[1] != box && !b.depends[pair] {
				b.depends[pair] = true
				b.Lines = append(b.Lines, Line{Stroke: Depends, From: box, To: pair[1]})
			}
		}
	}
}

// boxOf returns the box of a concept or a data set, which its variable shares.
func (b *builder) boxOf(e *view.Element) *Box {
	box := b.named[e.Source]
	if box != nil {
		return box
	}
	box = &Box{Shape: Concept, Note: b.origin(e.Level), Inherited: !b.drawn[e.Level]}
	if owner := e.Level.Resolve(e.Source.Name); owner != nil {
		e = owner
	}
	box.Text = show(e, "")
	if len(e.Source.Elements) > 0 {
		box.Shape = Enumeration
	} else if e.Source.Kind == domainjson.DataSet {
		box.Shape = DataSet
	}
	b.named[e.Source], b.Boxes = box, append(b.Boxes, box)
	return box
}

// anchor returns the box that holds the members of a set.
func (b *builder) anchor(set *formula.Node) *Box {
	if e := b.superset(set); e != nil {
		return b.boxOf(e)
	}
	key := expression{text: setText(set)}
	if set != nil {
		for _, name := range formula.FreeNames(set) {
			if e := b.level.Resolve(name); e != nil {
				key.declarers += e.Level.Name + "\n"
			}
		}
	}
	box := b.unnamed[key]
	if box == nil {
		box = &Box{Shape: Expression, Text: Text{Label: key.text}}
		b.unnamed[key], b.Boxes = box, append(b.Boxes, box)
		b.dependOn(box, set)
	}
	return box
}

// maxHops bounds the relations followed to a named set. Those of a faulty model may form a cycle.
const maxHops = 16

// superset returns a concept or a data set that is sure to include a set, or nil.
// That of dom(r) is r's domain.
func (b *builder) superset(set *formula.Node) *view.Element {
	for hops := 0; set != nil && hops < maxHops; hops++ {
		switch set.Op {
		case formula.Ident:
			if e := b.level.Resolve(set.Name); e != nil && isSet(e) {
				return e
			}
			return nil
		case formula.SetMinus, formula.Inter:
			set = set.Args[0]
		case formula.Dom, formula.Ran:
			set = b.endOf(set)
		default:
			return nil
		}
	}
	return nil
}

// endOf returns the declared domain for dom(r), and the declared range for ran(r).
func (b *builder) endOf(set *formula.Node) *formula.Node {
	if set.Args[0].Op != formula.Ident {
		return nil
	}
	switch e := b.level.Resolve(set.Args[0].Name); {
	case e == nil || e.Entity == nil || e.Entity.Relation == nil:
		return nil
	case set.Op == formula.Dom:
		return e.Entity.Relation.Domain
	default:
		return e.Entity.Relation.Range
	}
}

// isNameOf reports whether a box stands for just that set, rather than a larger one.
func isNameOf(box *Box, set *formula.Node) bool {
	return box.Element == nil || set.Op == formula.Ident && set.Name == box.Element.Name
}

func setText(set *formula.Node) string { return view.OneLine(view.SetText(set)) }

func unless(omit bool, text string) string {
	if omit {
		return ""
	}
	return text
}
