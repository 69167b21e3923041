package domainjson

// kinds returns every kind, in the order in which a new file has their lists.
func kinds() [8]Kind {
	return [...]Kind{Concept, Individual, DataSet, DataValue, Relation, Attribute, Addition, Predicate}
}

func (k Kind) valid() bool { return Concept <= k && k <= Addition }

// Declares reports whether an element of the kind introduces its name.
func (k Kind) Declares() bool { return k.valid() && k < Predicate }

// HasKey reports whether an entry of the kind may have that key.
func (k Kind) HasKey(key string) bool {
	for i := range fields {
		if fields[i].key == key {
			return fields[i].kinds.has(k)
		}
	}
	return false
}

// String names the kind as messages do: "concept", "data set".
func (k Kind) String() string {
	if !k.valid() {
		return "element"
	}
	return [...]string{"concept", "individual", "data set", "data value", "relation", "attribute", "predicate", "addition"}[k-Concept]
}

func (k Kind) withArticle() string {
	if k == Individual || k == Attribute || k == Addition {
		return "an " + k.String()
	}
	return "a " + k.String()
}

// listKey is the top-level key of the kind's list.
func (k Kind) listKey() string {
	return [...]string{"concepts", "individuals", "dataSets", "dataValues", "relations", "attributes", "predicates", "additions"}[k-Concept]
}

// kindSet has a bit for each Kind.
type kindSet uint16

const (
	concepts kindSet = 1 << (iota + Concept)
	individuals
	dataSets
	dataValues
	relations
	attributes
	predicates
	additions

	links     = relations | attributes
	variables = concepts | individuals | dataValues | links
	declarers = variables | dataSets
	subjects  = declarers | additions
	sets      = subjects &^ individuals
	everyKind = subjects | predicates
)

func (s kindSet) has(k Kind) bool { return s&(1<<k) != 0 }
