package trace

import (
	"testing"

	"pgregory.net/rapid"
)

func TestAChainOfGapsPassesOverNoLink(t *testing.T) {
	keys := []Key{{}, {Axiom, "b"}, {Name, "a"}, {Name, "b"}}
	chains := 0
	rapid.Check(t, func(t *rapid.T) {
		p := &pile{links: map[Key]Link{}}
		var at Key
		for range rapid.IntRange(1, 4).Draw(t, "lines") {
			// Most lines go on from the last.
			from := rapid.SampledFrom(append([]Key{at, at, at, at, at, at, at, at}, keys...)).Draw(t, "from")
			if at = rapid.SampledFrom(keys).Draw(t, "to"); from != (Key{}) {
				p.addLink(from, Link{})
			}
			p.gaps = append(p.gaps, gap{from, at})
		}
		if !p.isChain() {
			return
		}
		chains++
		p.disputePassedOver()
		for key, link := range p.links {
			if link.Disputed {
				t.Fatalf("the chain %v passes over %v", p.gaps, key)
			}
		}
	})
	if chains == 0 {
		t.Error("no chain was tried")
	}
}
