package domainjson

import "kaossync/internal/syntax/jsonsyntax"

// field is one key of an entry. Reading and writing both go by this table.
type field struct {
	key             string
	kinds, required kindSet
	slot            func(*Element) slot
}

// fields is in the order in which a new entry has its keys.
var fields = [...]field{
	{"name", everyKind, everyKind, func(e *Element) slot { return (*requiredText)(&e.Name) }},
	{"comment", everyKind, 0, func(e *Element) slot { return (*text)(&e.Comment) }},
	{"concept", individuals, individuals, func(e *Element) slot { return (*requiredText)(&e.Concept) }},
	{"type", dataValues, dataValues, func(e *Element) slot { return (*requiredText)(&e.Type) }},
	{"domain", links, links, func(e *Element) slot { return (*requiredText)(&e.Domain) }},
	{"range", links, links, func(e *Element) slot { return (*requiredText)(&e.Range) }},
	{"parent", concepts | links, 0, func(e *Element) slot { return (*textOrNull)(&e.Parent) }},
	{"lexicalForm", dataValues, 0, func(e *Element) slot { return lexicalForm{&e.LexicalForm} }},
	{"isVariable", variables, 0, func(e *Element) slot { return (*boolean)(&e.IsVariable) }},
	{"variableName", concepts, 0, func(e *Element) slot { return (*text)(&e.VariableName) }},
	{"variableOnly", concepts, 0, func(e *Element) slot { return (*boolean)(&e.VariableOnly) }},
	{"nonEmpty", concepts, 0, func(e *Element) slot { return (*boolean)(&e.NonEmpty) }},
	{"individuals", concepts, 0, func(e *Element) slot { return (*texts)(&e.Individuals) }},
	{"closed", concepts, 0, func(e *Element) slot { return choice{&e.Closed} }},
	{"elements", dataSets, 0, func(e *Element) slot { return (*texts)(&e.Elements) }},
	{"definedBy", dataSets, 0, func(e *Element) slot { return (*text)(&e.DefinedBy) }},
	{"isFunctional", attributes, 0, func(e *Element) slot { return (*boolean)(&e.IsFunctional) }},
	{"isTotal", attributes, 0, func(e *Element) slot { return (*boolean)(&e.IsTotal) }},
	{"isTransitive", relations, 0, func(e *Element) slot { return (*boolean)(&e.IsTransitive) }},
	{"isSymmetric", relations, 0, func(e *Element) slot { return (*boolean)(&e.IsSymmetric) }},
	{"isASymmetric", relations, 0, func(e *Element) slot { return (*boolean)(&e.IsASymmetric) }},
	{"isReflexive", relations, 0, func(e *Element) slot { return (*boolean)(&e.IsReflexive) }},
	{"isIrreflexive", relations, 0, func(e *Element) slot { return (*boolean)(&e.IsIrreflexive) }},
	{"domainCardinality", links, 0, func(e *Element) slot { return cardinality{&e.DomainCardinality} }},
	{"rangeCardinality", relations, 0, func(e *Element) slot { return cardinality{&e.RangeCardinality} }},
	{"maplets", links | additions, 0, func(e *Element) slot { return (*maplets)(&e.Maplets) }},
	{"finite", sets, 0, func(e *Element) slot { return (*boolean)(&e.Finite) }},
	{"size", sets, 0, func(e *Element) slot { return (*term)(&e.Size) }},
	{"minSize", sets, 0, func(e *Element) slot { return (*term)(&e.MinSize) }},
	{"maxSize", sets, 0, func(e *Element) slot { return (*term)(&e.MaxSize) }},
	{"value", subjects, 0, func(e *Element) slot { return (*term)(&e.Value) }},
	{"members", sets, 0, func(e *Element) slot { return (*terms)(&e.Members) }},
	{"closure", sets, 0, func(e *Element) slot { return (*terms)(&e.Closure) }},
	{"includes", sets, 0, func(e *Element) slot { return (*terms)(&e.Includes) }},
	{"partition", sets, 0, func(e *Element) slot { return (*texts)(&e.Partition) }},
	{"coveredBy", sets, 0, func(e *Element) slot { return (*texts)(&e.CoveredBy) }},
	{"subsetOf", sets, 0, func(e *Element) slot { return (*texts)(&e.SubsetOf) }},
	{"disjointFrom", sets, 0, func(e *Element) slot { return (*texts)(&e.DisjointFrom) }},
	{"distinctFrom", subjects, 0, func(e *Element) slot { return (*texts)(&e.DistinctFrom) }},
	{"images", links | additions, 0, func(e *Element) slot { return (*maplets)(&e.Images) }},
	{keyInitial, variables, 0, func(e *Element) slot { return (*initial)(&e.Initial) }},
	{"typeConstant", links, 0, func(e *Element) slot { return choice{&e.TypeConstant} }},
	{"typeIsTheorem", declarers, 0, func(e *Element) slot { return (*boolean)(&e.TypeIsTheorem) }},
	{"labels", subjects, 0, func(e *Element) slot { return (*dictionary)(&e.Labels) }},
	{"comments", subjects, 0, func(e *Element) slot { return (*dictionary)(&e.Comments) }},
	{"gluing", predicates, 0, func(e *Element) slot { return (*boolean)(&e.Gluing) }},
	{"theorem", predicates, 0, func(e *Element) slot { return (*boolean)(&e.Theorem) }},
	{"invariant", predicates, 0, func(e *Element) slot { return (*boolean)(&e.Invariant) }},
	{"formula", predicates, 0, func(e *Element) slot { return (*text)(&e.Formula) }},
	{"body", predicates, 0, func(e *Element) slot { return (*texts)(&e.Body) }},
	{"head", predicates, 0, func(e *Element) slot { return (*texts)(&e.Head) }},
}

// header is a key of the top level, other than the version and the lists.
type header struct {
	key  string
	slot func(*Model) slot
}

var headers = [...]header{
	{"name", func(m *Model) slot { return (*requiredText)(&m.Name) }},
	{"parent", func(m *Model) slot { return (*textOrNull)(&m.Parent) }},
	{"comment", func(m *Model) slot { return (*text)(&m.Comment) }},
	{"uses", func(m *Model) slot { return (*texts)(&m.Uses) }},
	{"drops", func(m *Model) slot { return (*texts)(&m.Drops) }},
	{"rodin", func(m *Model) slot { return (*rodinNames)(m) }},
	{"typeConstants", func(m *Model) slot { return choice{&m.TypeConstants} }},
}

// entryShape is the keys of one kind, with the field that each belongs to.
type entryShape struct {
	jsonsyntax.Shape
	fields []*field
}

func shapeOf(kind Kind) *entryShape {
	shape := &entryShape{Shape: jsonsyntax.Shape{Name: kind.withArticle()}}
	for i := range fields {
		f := &fields[i]
		if f.required.has(kind) {
			shape.Required = append(shape.Required, f.key)
		}
		if !f.kinds.has(kind) {
			continue
		}
		shape.Keys, shape.fields = append(shape.Keys, f.key), append(shape.fields, f)
		if f.key == keyInitial {
			shape.Keys, shape.fields = append(shape.Keys, keyInitialIn, keyInitialSuchThat), append(shape.fields, f, f)
		}
	}
	return shape
}

// modelShape has the keys of headers, then the kinds' lists, then the version.
func modelShape() *jsonsyntax.Shape {
	shape := &jsonsyntax.Shape{Name: "a model", Required: []string{"name"}}
	for _, h := range headers {
		shape.Keys = append(shape.Keys, h.key)
	}
	for _, kind := range kinds() {
		shape.Keys = append(shape.Keys, kind.listKey())
	}
	shape.Keys = append(shape.Keys, "version")
	return shape
}
