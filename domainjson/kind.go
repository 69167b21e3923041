package domainjson

// kinds returns every kind, in the order in which a new file has their lists.
func kinds() [7]Kind {
	return [...]Kind{Concept, Individual, DataSet, DataValue, Relation, Attribute, Predicate}
}

func (k Kind) valid() bool { return Concept <= k && k <= Predicate }

// String names the kind as messages do: "concept", "data set".
func (k Kind) String() string {
	if !k.valid() {
		return "element"
	}
	return [...]string{"concept", "individual", "data set", "data value", "relation", "attribute", "predicate"}[k-Concept]
}

func (k Kind) withArticle() string {
	if k == Individual || k == Attribute {
		return "an " + k.String()
	}
	return "a " + k.String()
}

// listKey is the top-level key of the kind's list.
func (k Kind) listKey() string {
	return [...]string{"concepts", "individuals", "dataSets", "dataValues", "relations", "attributes", "predicates"}[k-Concept]
}

// kindSet has a bit for each Kind.
type kindSet uint8

const (
	concepts kindSet = 1 << (iota + Concept)
	individuals
	dataSets
	dataValues
	relations
	attributes
	predicates

	links     = relations | attributes
	variables = concepts | individuals | dataValues | links
	everyKind = variables | dataSets | predicates
)

func (s kindSet) has(k Kind) bool { return s&(1<<k) != 0 }
