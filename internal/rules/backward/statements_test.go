package backward_test

import "testing"

func TestStatements(t *testing.T) {
	const subsets = "constant Old | constant New | axiom o Old ⊆ Book | axiom n New ⊆ Book | "
	const declared = "Old 5 | New 5 | "
	tellInOrders(t, 2, []story{
		{name: "finite", context: "axiom few finite( Book )", entries: "concepts Book finite labels=map[finite:few]", rules: "few statement"},
		{name: "size", context: "axiom c finite(Book) ∧ 4 = card(Book)", entries: "concepts Book labels=map[size:c] size=4", rules: "c statement"},
		{name: "bounds", context: "axiom c card(Book) ∈ 2‥5 | axiom d card(Text) > 0",
			entries: "concepts Book labels=map[maxSize:c minSize:c] maxSize=5 minSize=2 | dataSets Text labels=map[minSize:d] minSize=1", rules: "c statement | d statement"},
		{name: "two subjects in one axiom", context: "axiom c finite(Book) ∧ finite(Street)",
			entries: "concepts Book finite labels=map[finite:c] | additions Street finite labels=map[finite:c]", rules: "c statement"},
		{name: "disjoint and covering", context: subsets + "axiom d Old ∩ New = ∅ | axiom u Old ∪ New = Book",
			entries: "concepts Book coveredBy=[Old New] labels=map[coveredBy:u] | concepts Old disjointFrom=[New] labels=map[disjointFrom:d] parent=Book | concepts New parent=Book",
			rules:   declared + "d statement | u statement"},
		{name: "variables that partition a constant", machine: "variable a | variable b | invariant p partition(Street, a, b) | action i a, b ≔ Street, ∅",
			entries: "additions Street labels=map[partition:p] partition=[a b] | concepts a initial=Street isVariable parent=Street variableOnly | concepts b isVariable parent=Street variableOnly",
			rules:   "a subset | b subset | p statement"},
		{name: "closure of an inherited concept", context: "constant high | constant mall | axiom p partition(Street, {high}, {mall})",
			entries: "additions Street closure=[high mall] labels=map[closure:p] | individuals high concept=Street | individuals mall concept=Street", rules: "high 7 | mall 7 | p statement"},
		{name: "a concept's variable", machine: "invariant f finite(X_Person)", entries: "additions X_Person finite labels=map[finite:f]", rules: "f statement"},
		{name: "item as a value", context: "constant usual | axiom t usual ∈ Colour | axiom v usual = red",
			entries: "dataValues usual labels=map[value:v] type=Colour value=red", rules: "usual 8 | v statement"},
		{name: "image", context: "constant w | axiom t w ∈ Shelf → ℕ | axiom v w(top) = 3",
			entries: "attributes w domain=Shelf images=[[top 3]] isFunctional isTotal labels=map[images:v] range=NATURAL typeConstant=false", rules: "w 3 | v statement"},
		{name: "members that may be equal", context: "set Size | constant s | constant m | axiom a Size = {s, m}",
			entries: "concepts Size labels=map[members:a] members=[s m] | individuals s concept=Size | individuals m concept=Size", rules: "Size 1 | s 7 | m 7 | a statement"},
		{name: "an invariant with no variable", machine: "invariant f finite(Book)", entries: "predicates f formula=finite(Book) invariant", rules: "f formula"},
		{name: "a theorem", context: "theorem f finite(Shelf)", entries: "predicates f formula=finite(Shelf) theorem", rules: "f formula"},
		{name: "only in part", context: "axiom f finite(Book) ∧ Book ≠ ∅", entries: "predicates f formula=finite(Book) ∧ Book ≠ ∅", rules: "f formula"},
	})
}

func TestEnumerationsByEquation(t *testing.T) {
	const names = "set Size | constant s | constant m | constant l | axiom a Size = {s, m, l} | "
	const entries, rules = "dataSets Size elements=[s m l]", "Size enumeration | s enumeration | m enumeration | l enumeration"
	tellInOrders(t, 2, []story{
		{name: "inequalities", context: names + "axiom b s ≠ m ∧ l ≠ s | axiom c ¬ m = l", entries: entries, rules: rules},
		{name: "size", context: names + "axiom b card(Size) = 3", entries: entries, rules: rules},
		{name: "an inequality too few", context: names + "axiom b s ≠ m ∧ m ≠ l",
			entries: "concepts Size labels=map[members:a] members=[s m l] | individuals l concept=Size | " +
				"individuals s concept=Size distinctFrom=[m] labels=map[distinctFrom:b] | individuals m concept=Size distinctFrom=[l] labels=map[distinctFrom:b]",
			rules: "Size 1 | s 7 | m 7 | l 7 | a statement | b statement"},
		{name: "another size", context: names + "axiom b card(Size) = 2",
			entries: "concepts Size labels=map[members:a size:b] members=[s m l] size=2 | individuals s concept=Size | individuals m concept=Size | individuals l concept=Size",
			rules:   "Size 1 | s 7 | m 7 | l 7 | a statement | b statement"},
		{name: "a theorem tells nothing apart", context: names + "theorem b card(Size) = 3",
			entries: "concepts Size labels=map[members:a] members=[s m l] | individuals s concept=Size | individuals m concept=Size | individuals l concept=Size | predicates b formula=card(Size) = 3 theorem",
			rules:   "Size 1 | s 7 | m 7 | l 7 | a statement | b formula"},
	})
}

func TestSetsAndFunctionsHoweverTyped(t *testing.T) {
	tellInOrders(t, 2, []story{
		{name: "function typed by a theorem", context: "constant w | axiom d w = {top ↦ 1, low ↦ 5} | theorem t w ∈ Shelf → ℕ",
			entries: "attributes w domain=Shelf isFunctional isTotal maplets=[[top 1] [low 5]] range=NATURAL typeConstant=false typeIsTheorem", rules: "w 3 | w maplets"},
		{name: "function that only its pairs type", context: "constant w | axiom d w = {top ↦ 1, low ↦ 5}",
			entries: "attributes w domain=Shelf maplets=[[top 1] [low 5]] range=INTEGER typeConstant=false", rules: "w 3 | w maplets"},
		{name: "function with a definition", context: "constant w | axiom d w = (λx·x ∈ Shelf ∣ 1) | theorem t w ∈ Shelf → ℕ",
			entries: "attributes w domain=Shelf isFunctional isTotal range=NATURAL typeConstant=false typeIsTheorem | predicates d formula=w = (λx·x ∈ Shelf ∣ 1)", rules: "w 3 | d formula"},
		{name: "never empty", machine: "variable s | invariant t s ∈ ℙ1(Book) | action a s ≔ Book",
			entries: "concepts s initial=Book isVariable nonEmpty parent=Book variableOnly", rules: "s subset"},
		{name: "defined", machine: "variable s | invariant t s = Person ∖ X_Person | action a s ≔ Person",
			entries: "concepts s initial=Person isVariable parent=Person variableOnly | predicates t formula=s = Person ∖ X_Person", rules: "s subset | t formula"},
	})
}
