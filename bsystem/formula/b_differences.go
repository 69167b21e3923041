package formula

import "slices"

// Differences calls visit, from left to right, on the smallest parts of a parsed term that have to be
// replaced for it to say what a written one does. The caller has to read the result back: a part
// that a definition brings has the place of all that the definition does.
//
// Deprecated: Update of bsystem.Document edits a formula in place, and keeps more of its text.
func (t *BTerm) Differences(written *BTerm, visit func(start, end int, text string)) {
	switch {
	case t.saysSame(written):
	case t.op == written.op && t.text == written.text && len(t.args) == len(written.args) && len(t.args) > 0 && t.hasOwnOperands() &&
		slices.EqualFunc(t.vars, written.vars, (*BTerm).equal):
		for i, operand := range t.args {
			operand.Differences(written.args[i], visit)
		}
	default:
		visit(t.start, t.end, written.bracketed(t.brackets).String())
	}
}

func (t *BTerm) saysSame(written *BTerm) bool {
	if bounded := t.asBounded(); bounded != nil {
		return bounded.equal(written)
	}
	return t.op == written.op && t.text == written.text &&
		slices.EqualFunc(t.vars, written.vars, (*BTerm).equal) && slices.EqualFunc(t.args, written.args, (*BTerm).saysSame)
}

// hasOwnOperands reports whether each operand has a place of its own within the term.
func (t *BTerm) hasOwnOperands() bool {
	for i, operand := range t.args {
		if i > 0 && operand.start < t.args[i-1].end || operand.start == t.start && operand.end == t.end {
			return false
		}
	}
	return true
}
