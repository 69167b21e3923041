package formula

import (
	"strconv"

	"kaossync/internal/syntax/splice"
)

// Outline says where the parts of a parsed term stand, with its offsets counted from base. It serves bsystem's edits in place,
// and cannot be called from outside this module.
func (t *BTerm) Outline(base splice.Base) *splice.Term {
	outlines := func(terms []*BTerm) []*splice.Term {
		all := make([]*splice.Term, len(terms))
		for i, term := range terms {
			all[i] = term.Outline(base)
		}
		return all
	}
	out := &splice.Term{Kind: strconv.Itoa(int(t.op)) + " " + t.text, Start: base.Offset + t.start, End: base.Offset + t.end, Operands: outlines(t.args)}
	switch {
	case t.op.Category() == Assignment:
		out.Operands = []*splice.Term{splice.Group(outlines(t.vars)), splice.Group(out.Operands)}
	case len(t.vars) > 0:
		// Several variables need brackets, and one does not.
		out.Kind += strconv.Itoa(min(len(t.vars), 2))
		out.Operands = append([]*splice.Term{splice.Group(outlines(t.vars))}, out.Operands...)
	case t.op == Maplet:
		// A comma says the same.
		out.Kind = operators[Maplet].b
	case t.op == Mul:
		// A * B * C is written (A * B) * C if those are sets.
		for len(out.Operands) > 2 {
			first := &splice.Term{Kind: out.Kind, Start: out.Operands[0].Start, End: out.Operands[1].End, Operands: []*splice.Term{out.Operands[0], out.Operands[1]}}
			out.Operands = out.Operands[1:]
			out.Operands[0] = first
		}
	default:
		out.IsList = t.op == SetExtension || operators[t.op].shape == shapeChain
	}
	return out
}
