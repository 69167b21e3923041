package formula

// maxInt is Atelier B's MAXINT, unless a project sets another. Its MININT is the opposite.
const maxInt = 1<<31 - 1

// asBounded spells out MAXINT, MININT and the sets that end there, and returns nil for any other term.
func (t *BTerm) asBounded() *BTerm {
	if t.op != 0 {
		return nil
	}
	switch greatest := bNumber(maxInt); t.text {
	case "MAXINT":
		return greatest
	case "MININT":
		return bApply(Negate, greatest)
	case "NAT":
		return bApply(UpTo, bNumber(0), greatest)
	case "NAT1":
		return bApply(UpTo, bNumber(1), greatest)
	case "INT":
		return bApply(UpTo, bApply(Negate, greatest), greatest)
	}
	return nil
}

// noCounterpart explains why a B construct, given by its spelling, cannot be read.
func noCounterpart(spelling string) string {
	const lacking = " has no Event-B counterpart"
	switch spelling {
	case "[", "<>":
		return "a sequence" + lacking
	case "seq", "seq1", "iseq", "iseq1", "perm", "size", "first", "last", "front", "tail", "rev", "conc",
		"^", "->", "<-", `/|\`, `\|/`:
		return "the sequence operator " + spelling + lacking
	case "rec", "struct", "'":
		return "a record" + lacking
	case ".":
		return "a name with a prefix" + lacking
	case "STRING":
		return "B's type STRING" + lacking + "; a carrier set of that name is spelt STRING_"
	}
	switch first := spelling[0]; {
	case first == '"':
		return "a string" + lacking
	case '0' <= first && first <= '9':
		return "the real number " + excerpt(spelling) + lacking
	}
	return "B's " + spelling + lacking
}
