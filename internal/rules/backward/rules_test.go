package backward_test

import "testing"

func TestThePapersRules(t *testing.T) {
	tell(t, []story{
		{name: "carrier set", context: "set Van", entries: "concepts Van", rules: "Van 1"},
		{name: "variable concept", machine: "variable X_Book | invariant i X_Book ⊆ Book | action a X_Book ≔ ∅",
			entries: "concepts Book isVariable", rules: "X_Book 2"},
		{name: "variable concept under another name", machine: "variable stock | invariant i stock ∈ ℙ(Book) | action a stock ≔ Book",
			entries: "concepts Book initial=Book isVariable variableName=stock", rules: "stock 2"},
		{name: "closed concept stays closed", machine: "variable used | invariant i used ⊆ Shelf | action a used ≔ ∅",
			entries: "concepts Shelf closed individuals=[top low] initial={} isVariable variableName=used", rules: "used 2"},
		{name: "variable with no action", machine: "variable X_Book | invariant i X_Book ⊆ Book",
			entries: "concepts Book initial=<nil> isVariable", rules: "X_Book 2"},
		{name: "attribute", context: "constant tint | axiom a tint ∈ Book → Colour",
			entries: "attributes tint domain=Book isFunctional isTotal range=Colour typeConstant=false", rules: "tint 3"},
		{name: "attribute to an abstract data set", context: "constant notes | axiom a notes ∈ Book ↔ Text",
			entries: "attributes notes domain=Book range=Text typeConstant=false", rules: "notes 3"},
		{name: "variable attribute", machine: "variable age | invariant i age ∈ X_Person ⇸ ℕ | action a age ≔ ∅",
			entries: "attributes age domain=X_Person isFunctional isVariable range=NATURAL", rules: "age 3"},
		{name: "relation to an ancestor's concept", context: "constant at | axiom a at ∈ Shelf → Street",
			entries: "relations at domain=Shelf range=Street rangeCardinality=1 typeConstant=false", rules: "at 4"},
		{name: "sub-concept", context: "constant Novel | axiom a Novel ⊆ Book", entries: "concepts Novel parent=Book", rules: "Novel 5"},
		{name: "sub-concept by power set", context: "constant Lane | axiom a Lane ∈ ℙ(Street)", entries: "concepts Lane parent=Street", rules: "Lane 5"},
		{name: "item", context: "constant green", rewrite: [2]string{"{blue})", "{blue}, {green})"},
			entries: "dataSets Colour elements=[red blue green]", rules: "green 6"},
		{name: "individual", context: "constant atlas | axiom a atlas ∈ Book", entries: "individuals atlas concept=Book", rules: "atlas 7"},
		{name: "individual outside the closure", context: "constant best | axiom a best ∈ Shelf", entries: "individuals best concept=Shelf", rules: "best 7"},
		{name: "individual in the closure", context: "constant mid | axiom a mid ∈ Shelf", rewrite: [2]string{"{low})", "{low}, {mid})"},
			entries: "concepts Shelf individuals=[top low mid]", rules: "mid 7"},
		{name: "data value", context: "constant usual | axiom a usual ∈ Colour", entries: "dataValues usual type=Colour", rules: "usual 8"},
		{name: "data value with a literal", context: "constant n | axiom a n ∈ ℤ | axiom b −5 = n", entries: "dataValues n lexicalForm=-5 type=INTEGER", rules: "n 8"},
		{name: "all at once", context: "set Van | constant Big | constant v | constant load | axiom a Big ⊆ Van | axiom b v ∈ Big | axiom c load ∈ Big ⇸ Book",
			entries: "concepts Van | concepts Big parent=Van | individuals v concept=Big | relations load domain=Big range=Book rangeCardinality=0..1 typeConstant=false",
			rules:   "Van 1 | Big 5 | v 7 | load 4"},
	})
}

func TestFurtherRules(t *testing.T) {
	tell(t, []story{
		{name: "enumeration", context: "set Size | constant s | constant m | axiom a partition(Size, {s}, {m})",
			entries: "dataSets Size elements=[s m]", rules: "Size enumeration | s enumeration | m enumeration"},
		{name: "attribute to a new enumeration", context: "set Size | constant s | constant fit | axiom f fit ∈ Book ↔ Size | axiom a partition(Size, {s})",
			entries: "dataSets Size elements=[s] | attributes fit domain=Book range=Size typeConstant=false", rules: "Size enumeration | s enumeration | fit 3"},
		{name: "closed sub-concept", context: "constant Rare | constant a | axiom r Rare ⊆ Book | axiom p partition(Rare, {a})",
			entries: "concepts Rare individuals=[a] parent=Book", rules: "Rare 5 | a 7"},
		{name: "listed and distinct", context: "set Size | constant s | constant m | axiom a Size = {s, m} | axiom b s ≠ m",
			entries: "dataSets Size elements=[s m]",
			rules:   "Size enumeration | s enumeration | m enumeration"},
		{name: "axiom", context: "axiom few card( Book ) < 9", entries: "predicates few formula=card( Book ) < 9", rules: "few formula"},
		{name: "invariants", machine: "invariant own X_Person ≠ Person | invariant both card(X_Person) ≤ day | invariant above day < 9 | theorem none Book ≠ ∅",
			entries: "predicates own formula=X_Person ≠ Person | predicates both formula=card(X_Person) ≤ day gluing | predicates above formula=day < 9 | predicates none formula=Book ≠ ∅ invariant theorem",
			rules:   "own formula | both formula | above formula | none formula"},
		{name: "maplets", context: "axiom m near = {top ↦ low}", entries: "relations near domain=Shelf maplets=[[top low]] range=Shelf", rules: "near maplets"},
		{name: "first maplets", machine: "variable tint | invariant i tint ∈ Shelf ⇸ Colour | action a tint ≔ {top ↦ red}",
			entries: "attributes tint domain=Shelf isFunctional isVariable maplets=[[top red]] range=Colour typeConstant=false", rules: "tint 3 | tint maplets"},
		{name: "first maplets that break the type", machine: "variable tint | invariant i tint ∈ Shelf → Colour | action a tint ≔ {top ↦ red}",
			entries: "attributes tint domain=Shelf initial={top |-> red} isFunctional isTotal isVariable range=Colour typeConstant=false", rules: "tint 3 | tint maplets"},
		{name: "first value outside the type", machine: "variable n | invariant i n ∈ ℕ1 | action a n ≔ 0",
			entries: "dataValues n initial=0 isVariable type=NAT1", rules: "n scalar"},
		{name: "variable individual", machine: "variable at | invariant i at ∈ Shelf | action a at ≔ top",
			entries: "individuals at concept=Shelf initial=top isVariable", rules: "at scalar"},
		{name: "scalars", machine: "variable n | variable b | invariant i n ∈ 0‥9 ∧ b ∈ BOOL | action a n, b ≔ 1, TRUE",
			entries: "dataValues n initial=1 isVariable type=0..9 | dataValues b initial=TRUE isVariable type=BOOL", rules: "n scalar | b scalar"},
		{name: "chosen first values", machine: "variable n | variable m | variable k | invariant i {n, m, k} ⊆ ℕ | action a n, m :∣ n' < m' | action b k :∈ 1‥2",
			entries: "dataValues n initialSuchThat=n' < m' isVariable type=NATURAL | dataValues m initialSuchThat=n' < m' isVariable type=NATURAL | dataValues k initialIn=1..2 isVariable type=NATURAL",
			rules:   "n scalar | m scalar | k scalar"},
		{name: "second variable of a concept", machine: "variable staff | invariant i staff ⊆ Person | action a staff ≔ ∅",
			entries: "concepts staff isVariable parent=Person variableOnly", rules: "staff subset"},
		{name: "variable of an ancestor's concept", machine: "variable shut | invariant i shut ⊆ Street | action a shut ≔ ∅",
			entries: "concepts shut isVariable parent=Street variableOnly", rules: "shut subset"},
		{name: "subset of an expression", context: "constant Ends | axiom a Ends ⊆ dom(near)", entries: "concepts Ends parent=dom(near)", rules: "Ends subset"},
		{name: "defined set", context: "constant Slot | constant s | axiom d Slot = 1‥9 | axiom t s ∈ Slot",
			entries: "dataSets Slot labels=map[value:d] value=1..9 | dataValues s type=Slot", rules: "Slot definition | d statement | s 8"},
		{name: "defined set and its member in one axiom", context: "constant Slot | constant s | axiom d Slot = 1‥9 ∧ s ∈ Slot",
			entries: "dataSets Slot labels=map[value:d] value=1..9 | dataValues s type=Slot", rules: "Slot definition | d statement | s 8"},
		{name: "definition that needs its own member", context: "constant Slot | constant s | axiom d Slot = 1‥9 ∧ s ∈ Slot ∧ s > 2",
			entries: "dataValues Slot type=POW(INT) | predicates d formula=Slot = 1‥9 ∧ s > 2 | dataValues s type=Slot", rules: "Slot definition | d formula | s 8"},
		{name: "equation that defines nothing", context: "constant r | axiom d r = r∼ | axiom e top ↦ low ∈ r",
			entries: "dataValues r includes=[top |-> low] labels=map[includes:e] type=Shelf <-> Shelf | predicates d formula=r = r∼", rules: "r inferred | d formula | e statement"},
		{name: "two sets in one axiom", context: "constant A | constant B | axiom d A = 1‥9 ∧ B = A ∖ {1}",
			entries: `dataSets A labels=map[value:d] value=1..9 | dataSets B labels=map[value:d] value=A \ {1}`, rules: "A definition | B definition | d statement"},
		{name: "set of defined values", context: "constant a | constant S | axiom v a = 1 | axiom d S = {a}",
			entries: "dataValues a lexicalForm=1 type=INTEGER | dataSets S labels=map[value:d] value={a}", rules: "a definition | S definition | d statement"},
		{name: "defined value", context: "constant n | axiom d n = card(Shelf)",
			entries: "dataValues n labels=map[value:d] type=INTEGER value=card(Shelf)", rules: "n definition | d statement"},
		{name: "inferred", context: "constant n | axiom d n > 2", entries: "dataValues n type=INTEGER | predicates d formula=n > 2", rules: "n inferred | d formula"},
	})
}

func TestWaysOfTyping(t *testing.T) {
	tell(t, []story{
		{name: "product", context: "constant on | axiom a on ⊆ Book × Shelf", entries: "relations on domain=Book range=Shelf typeConstant=false", rules: "on 4"},
		{name: "power set of a product", context: "constant on | axiom a on ∈ ℙ(Book × Shelf)", entries: "relations on domain=Book range=Shelf typeConstant=false", rules: "on 4"},
		{name: "set extension", context: "constant a | constant b | axiom t {a, b} ⊆ Book", entries: "individuals a concept=Book | individuals b concept=Book", rules: "a 7 | b 7"},
		{name: "set extension that says more", context: "constant a | axiom t {a, top} ⊆ dom(near)",
			entries: "dataValues a type=dom(near) | predicates t formula={a, top} ⊆ dom(near)", rules: "a 8 | t formula"},
		{name: "conjunction", context: "constant n | axiom t n > 2 ∧ n ∈ ℕ", entries: "dataValues n type=NATURAL | predicates t formula=n > 2", rules: "n 8 | t formula"},
		{name: "type constant", context: "constant T_on | constant on | axiom d T_on = Book ⇸ Shelf | axiom t on ∈ T_on",
			entries: "relations on domain=Book range=Shelf rangeCardinality=0..1", rules: "on 4"},
		{name: "parts of a partition", context: "constant Old | constant New | constant odd | axiom p partition(Book, Old, New, {odd})",
			entries: "concepts Old parent=Book | concepts New parent=Book | individuals odd concept=Book | concepts Book labels=map[partition:p] partition=[Old New {odd}]",
			rules:   "Old 5 | New 5 | odd 7 | p statement"},
		{name: "strict subset", context: "constant Old | axiom p Old ⊂ Book", entries: "concepts Old parent=Book | predicates p formula=Old ⊂ Book", rules: "Old 5 | p formula"},
		{name: "arrow beside an inclusion", context: "constant by | axiom t by ∈ Shelf ↔ Shelf | axiom p by ⊆ near",
			entries: "relations by domain=Shelf parent=near range=Shelf typeConstant=false", rules: "by 4 | by characteristic"},
		{name: "operands", context: "constant f | constant g | constant h | axiom f f ∈ 1‥3 ↔ ℙ(Book) | axiom g g ∈ Book × Shelf ↔ Shelf | axiom h h ∈ Book ↔ (Shelf → BOOL)",
			entries: "attributes f domain=1..3 range=POW(Book) typeConstant=false | relations g domain=Book ** Shelf range=Shelf typeConstant=false | attributes h domain=Book range=Shelf --> BOOL typeConstant=false",
			rules:   "f 3 | g 4 | h 3"},
		{name: "variable operand", machine: "variable has | invariant t has ∈ Book ↔ X_Person | action a has ≔ ∅",
			entries: "relations has domain=Book isVariable range=X_Person", rules: "has 4"},
		{name: "subsets of each other", context: "constant A | constant B | axiom a A ⊆ B | axiom b B ⊆ A | axiom c top ∈ A",
			entries: "concepts A includes=[top] labels=map[includes:c] parent=B | dataValues B labels=map[subsetOf:b] subsetOf=[A] type=POW(Shelf)",
			rules:   "A subset | B inferred | b statement | c statement"},
	})
}

func TestArrows(t *testing.T) {
	var stories []story
	for arrow, bounds := range map[string][2]string{
		"↔": {}, "\ue100": {"", "1..*"}, "\ue101": {"1..*", ""}, "\ue102": {"1..*", "1..*"},
		"⇸": {"", "0..1"}, "→": {"", "1"}, "⤔": {"0..1", "0..1"}, "↣": {"0..1", "1"}, "⤀": {"1..*", "0..1"}, "↠": {"1..*", "1"}, "⤖": {"1", "1"},
	} {
		field := func(key, value string) string {
			if value == "" {
				return ""
			}
			return " " + key + "=" + value
		}
		stories = append(stories, story{
			name: arrow, context: "constant on | axiom t on ∈ Book " + arrow + " Shelf", rules: "on 4",
			entries: "relations on domain=Book" + field("domainCardinality", bounds[0]) + " range=Shelf" + field("rangeCardinality", bounds[1]) + " typeConstant=false",
		})
	}
	tellInOrders(t, 1, stories)
}

func TestTheoremsStayTheorems(t *testing.T) {
	tell(t, []story{
		{name: "typing", context: "constant a | theorem t a ∈ Book", entries: "individuals a concept=Book typeIsTheorem", rules: "a 7"},
		{name: "narrow typing", context: "constant n | theorem t n ∈ ℕ", entries: "dataValues n type=NATURAL typeIsTheorem", rules: "n 8"},
		{name: "typing that follows from a definition", context: "constant n | axiom d n = 5 | theorem t n ∈ ℕ",
			entries: "dataValues n lexicalForm=5 type=INTEGER | predicates t formula=n ∈ ℕ theorem", rules: "n definition | t formula"},
		{name: "variable", machine: "variable s | theorem t s ⊆ Book | action a s ≔ ∅",
			entries: "concepts s isVariable parent=Book typeIsTheorem variableOnly", rules: "s subset"},
		{name: "set extension that says more", context: "constant a | theorem t {a, top} ⊆ dom(near)",
			entries: "dataValues a type=dom(near) typeIsTheorem | predicates t formula={a, top} ⊆ dom(near) theorem", rules: "a 8 | t formula"},
		{name: "total relation", context: "constant on | theorem t on ∈ Book \ue100 Shelf",
			entries: "relations on domain=Book range=Shelf rangeCardinality=1..* typeConstant=false typeIsTheorem", rules: "on 4"},
		{name: "assumed bound on a proved type", context: "constant on | theorem t on ∈ Book ⇸ Shelf | axiom b dom(on) = Book",
			entries: "relations on domain=Book range=Shelf rangeCardinality=0..1 typeConstant=false typeIsTheorem | predicates b formula=dom(on) = Book", rules: "on 4 | b formula"},
		{name: "fields", context: "theorem s near = near∼ | theorem b dom(near) = Shelf | theorem m near = {top ↦ top}",
			entries: "predicates s formula=near = near∼ theorem | predicates b formula=dom(near) = Shelf theorem | predicates m formula=near = {top ↦ top} theorem",
			rules:   "s formula | b formula | m formula"},
		{name: "partition", context: "constant a | theorem p partition(Book, {a})",
			entries: "dataValues a type=Book | predicates p formula=partition(Book, {a}) theorem", rules: "a inferred | p formula"},
	})
}

func TestSharedTypeConstantKeepsItsArrow(t *testing.T) {
	const shared = "constant T_on | constant on | constant q | axiom t on ∈ T_on | axiom q q ∈ T_on | "
	tell(t, []story{
		{name: "bound", context: shared + "axiom d T_on = Book ⇸ Shelf | axiom b dom(on) = Book",
			entries: "relations on domain=Book range=Shelf rangeCardinality=0..1 | dataValues q type=T_on | predicates b formula=dom(on) = Book", rules: "on 4 | q 8 | b formula"},
		{name: "total relation", context: shared + "axiom d T_on = Book \ue100 Shelf",
			entries: "dataSets T_on labels=map[value:d] value=Book <<-> Shelf | dataValues on type=T_on | dataValues q type=T_on", rules: "T_on definition | d statement | on 8 | q 8"},
	})
}
