package formula

import "strings"

// noCounterpart explains why a B construct, given by its spelling, cannot be read.
func noCounterpart(spelling string) string {
	const lacking = " has no Event-B counterpart"
	switch spelling {
	case "INT", "NAT", "NAT1":
		unbounded := strings.NewReplacer("INT", "INTEGER", "NAT", "NATURAL").Replace(spelling)
		return spelling + " stops at MAXINT and" + lacking + "; the unbounded set is " + unbounded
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
