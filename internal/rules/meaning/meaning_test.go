package meaning

import (
	"testing"

	"kaossync/bsystem/formula"
)

func expression(t *testing.T, text string) *formula.Node {
	t.Helper()
	node, err := formula.Parse(text, formula.Expression, formula.Unicode)
	if err != nil {
		t.Fatal(err)
	}
	return node
}

func TestSpellingsOfOneTypingHaveOneState(t *testing.T) {
	state := func(e Entity) Values { return e.Normal().Values() }
	subset := func(set string) Values { return state(Entity{Sort: Constant, Name: "r", SubsetOf: expression(t, set)}) }
	member := func(set string) Values { return state(Entity{Sort: Constant, Name: "r", MemberOf: expression(t, set)}) }
	if subset("A") != member("ℙ(A)") || subset("A × B") != member("A ↔ B") || member("ℙ(A × B)") != member("A ↔ B") {
		t.Error("equivalent typings have different states")
	}
	if subset("A") == member("ℙ1(A)") || member("A ⇸ B") == member("A → B") || member("A ↣ B") == member("A ↠ B") {
		t.Error("different typings have one state")
	}
}

func TestMapletsMergeOneByOne(t *testing.T) {
	const agreed = "{a ↦ x, b ↦ y}"
	for _, c := range []struct{ ours, theirs, want string }{
		{"{a ↦ x, b ↦ y, c ↦ x}", "{a ↦ x, b ↦ y, d ↦ y}", "{a ↦ x, b ↦ y, c ↦ x, d ↦ y}"},
		{"{b ↦ y}", "{a ↦ x, b ↦ z}", "{b ↦ z}"},
		{"{a ↦ x}", "{b ↦ y}", "∅"},
		{"{a ↦ y, b ↦ y}", "{a ↦ z, b ↦ y}", ""},
		{"A × B", "{a ↦ x}", ""},
	} {
		ours, theirs := &Entity{Name: "r", Value: expression(t, c.ours)}, &Entity{Name: "r", Value: expression(t, c.theirs)}
		merged, ok := ours.MergeList(FieldValue, agreed, theirs)
		if ok != (c.want != "") || (ok && !formula.Same(merged.Value, expression(t, c.want))) {
			t.Errorf("%s with %s: got %+v, want %q", c.ours, c.theirs, merged, c.want)
		}
	}
}

func TestRenamingAStateSparesBoundNamesAndComments(t *testing.T) {
	e := &Entity{Sort: Constant, Name: "s", SubsetOf: expression(t, "{a} ∪ {a·a ∈ T ∣ a}"), Members: []string{"a", "aa"}, Comment: "a"}
	want := &Entity{Sort: Constant, Name: "s", SubsetOf: expression(t, "{b} ∪ {a·a ∈ T ∣ a}"), Members: []string{"b", "aa"}, Comment: "a"}
	values := e.Values()
	if got := ValuesOf(values.State()).Rename("a", "b"); got != want.Values() {
		t.Errorf("got %q, want %q", got, want.Values())
	}
}
