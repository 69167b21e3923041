package sieve

import (
	"strconv"
	"testing"
)

func TestASieveHasItsNamesAndFewOthers(t *testing.T) {
	const others = 10000
	for _, size := range []int{0, 1, 7, 5000} {
		table := map[string]bool{}
		for i := range size {
			table["own"+strconv.Itoa(i)] = true
		}
		s, passed := Of(table), 0
		for name := range table {
			if s.Lacks(HashOf(name)) {
				t.Fatalf("a sieve of %d lacks %s", size, name)
			}
		}
		for i := range others {
			if !s.Lacks(HashOf("other" + strconv.Itoa(i))) {
				passed++
			}
		}
		if passed > others/10 {
			t.Errorf("a sieve of %d lets %d of %d other names pass", size, passed, others)
		}
	}
}

func TestTheZeroSieveRulesNothingOut(t *testing.T) {
	if (Sieve{}).Lacks(HashOf("any")) {
		t.Error("it lacks a name")
	}
}
