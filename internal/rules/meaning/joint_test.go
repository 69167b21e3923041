package meaning

import (
	"fmt"
	"strings"
	"testing"

	"kaossync/bsystem/formula"
	"kaossync/trace"
)

func jointAction(t *testing.T, variables, value int) *formula.Node {
	t.Helper()
	var names, conjuncts []string
	for i := range variables {
		names, conjuncts = append(names, fmt.Sprint("v", i)), append(conjuncts, fmt.Sprintf("v%d' = %d", i, value))
	}
	action, err := formula.Parse(strings.Join(names, ",")+" :∣ "+strings.Join(conjuncts, " ∧ "), formula.Assignment, formula.Unicode)
	if err != nil {
		t.Fatal(err)
	}
	return action
}

func TestAnActionOfManyVariablesIsKnownByItsDigest(t *testing.T) {
	if few := jointAction(t, maxSpeltJoint, 0); SpellAction(few) != few.String() {
		t.Errorf("an action of a few variables is spelt %s", SpellAction(few))
	}
	for _, variables := range []int{maxSpeltJoint + 1, 1000} {
		action := jointAction(t, variables, 0)
		spelt := SpellAction(action)
		if len(spelt) > 60 || spelt != SpellAction(jointAction(t, variables, 0)) || spelt == SpellAction(jointAction(t, variables, 1)) {
			t.Errorf("%s does not stand for that action alone", spelt)
		}
		if stored := ValuesOf(trace.NewState(trace.Pair{Key: "initial", Value: action.String()})); stored[FieldInit] != spelt {
			t.Errorf("an older trace gives %s, not %s", stored[FieldInit], spelt)
		}
	}
}
