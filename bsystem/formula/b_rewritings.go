package formula

import (
	"slices"
	"strconv"
)

// Each Event-B construct that B lacks has a function here that spells it, and
// one that recognises that spelling.

func bTruth(holds bool) *BTerm {
	left := 0
	if holds {
		left = 1
	}
	return bApply(Equal, bNumber(left), bNumber(1))
}

func bNumber(n int) *BTerm { return newBTerm(Int, strconv.Itoa(n), nil) }

// asTruth returns Top, Bottom or zero.
func (t *BTerm) asTruth() Op {
	switch {
	case t.op != Equal || !t.args[1].isLeaf(Int, "1"):
		return 0
	case t.args[0].isLeaf(Int, "1"):
		return Top
	case t.args[0].isLeaf(Int, "0"):
		return Bottom
	}
	return 0
}

func bFinite(set *BTerm) *BTerm { return bApply(In, set, bSpelt(Finite, "FIN", set)) }

func (t *BTerm) isFinite() bool {
	return t.op == In && t.args[1].op == Finite && t.args[1].text == "FIN" && t.args[0].equal(t.args[1].args[0])
}

func areBSingletons(parts []*BTerm) bool {
	return !slices.ContainsFunc(parts, func(part *BTerm) bool { return part.op != SetExtension || len(part.args) != 1 })
}

func bPartition(set *BTerm, parts []*BTerm) *BTerm {
	if areBSingletons(parts) {
		members := bApply(EmptySet)
		if len(parts) > 0 {
			items := make([]*BTerm, len(parts))
			for i, part := range parts {
				items[i] = part.args[0]
			}
			members = bApply(SetExtension, items...)
		}
		return bApply(And, bApply(Equal, set, members), bApply(Equal, bApply(Card, set), bNumber(len(parts)))).bracketed(1)
	}
	if len(parts) == 1 {
		return bApply(Equal, set, parts[0])
	}
	conjuncts := []*BTerm{bApply(Equal, set, bApply(Union, parts...))}
	for i, part := range parts {
		for _, other := range parts[i+1:] {
			conjuncts = append(conjuncts, bApply(Equal, bApply(Inter, part, other), bApply(EmptySet)))
		}
	}
	return bApply(And, conjuncts...).bracketed(1)
}

// asPartition returns the set and then its parts, or nil.
func (t *BTerm) asPartition() []*BTerm {
	if t.op != And || !t.args[0].is(Equal) {
		return nil
	}
	set, whole, rest := t.args[0].args[0], t.args[0].args[1], t.args[1:]
	operands := []*BTerm{set}
	switch whole.op {
	case SetExtension, EmptySet:
		if len(rest) == 1 && rest[0].equal(bApply(Equal, bApply(Card, set), bNumber(len(whole.args)))) {
			for _, item := range whole.args {
				operands = append(operands, bApply(SetExtension, item))
			}
			return operands
		}
	case Union:
		if saysDisjoint(rest, whole.args) {
			return append(operands, whole.args...)
		}
	}
	return nil
}

func saysDisjoint(conjuncts, parts []*BTerm) bool {
	for i, part := range parts {
		for _, other := range parts[i+1:] {
			if len(conjuncts) == 0 || !conjuncts[0].equal(bApply(Equal, bApply(Inter, part, other), bApply(EmptySet))) {
				return false
			}
			conjuncts = conjuncts[1:]
		}
	}
	return len(conjuncts) == 0
}

// bRelations spells a total or surjective relation arrow.
func bRelations(op Op, relation, from, to *BTerm) *BTerm {
	conjuncts := []*BTerm{bApply(In, relation, bApply(Rel, from, to))}
	if op != SurjRel {
		conjuncts = append(conjuncts, bApply(Equal, bApply(Dom, relation), from))
	}
	if op != TotalRel {
		conjuncts = append(conjuncts, bApply(Equal, bApply(Ran, relation), to))
	}
	return newBTerm(Comprehension, "", []*BTerm{relation}, bApply(And, conjuncts...))
}

// asRelations returns the arrow, or zero, and its operands.
func (t *BTerm) asRelations() (Op, []*BTerm) {
	if t.op != Comprehension || len(t.args) != 1 || t.args[0].op != And {
		return 0, nil
	}
	first := t.args[0].args[0]
	if !first.is(In) || first.args[1].op != Rel || first.args[1].mentions(t.vars[0].text) {
		return 0, nil
	}
	sets := first.args[1].args
	for _, op := range []Op{TotalRel, SurjRel, TotalSurjRel} {
		if t.equal(bRelations(op, t.vars[0], sets[0], sets[1])) {
			return op, sets
		}
	}
	return 0, nil
}

// isImageSet recognises {x·P∣E} spelt as UNION(xx).(P | {E}).
func (t *BTerm) isImageSet() bool {
	return t.op == QuantUnion && t.args[1].is(SetExtension) && len(t.args[1].args) == 1
}

// isTypedEmptySet recognises the shape of ∅ ⦂ ℙ(T), spelt {} /\ T.
func (t *BTerm) isTypedEmptySet() bool {
	return t.op == Inter && len(t.args) == 2 && t.args[0].is(EmptySet)
}

// bShielded spells a pair as (id(T))(pair).
func bShielded(pair, typ *BTerm) *BTerm {
	return bApply(Apply, bSpelt(Identity, "id", typ).bracketed(1), bApply(Maplet, pair.args...))
}

// isShielded recognises that shape, but for T being a type.
func (t *BTerm) isShielded() bool {
	return t.op == Apply && t.args[0].op == Identity && t.args[0].brackets == 1 && t.args[1].op == Maplet
}

// literal brackets a part of a term that happens to look like a rewriting, so
// that it is read as it stands.
func (t *BTerm) literal() *BTerm {
	switch arrow, _ := t.asRelations(); {
	case t.asTruth() != 0, t.asPartition() != nil, t.op == Negate && t.args[0].op == Int:
		return t.withArg(0, t.args[0].bracketed(1))
	case t.isImageSet():
		return t.withArg(1, t.args[1].bracketed(1))
	case arrow != 0:
		body := t.args[0]
		return t.withArg(0, body.withArg(0, body.args[0].bracketed(1)))
	}
	return t
}

func (t *BTerm) withArg(index int, arg *BTerm) *BTerm {
	clone := *t
	clone.args = slices.Clone(t.args)
	clone.args[index] = arg
	return &clone
}
