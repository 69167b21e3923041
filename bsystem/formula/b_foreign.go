package formula

import "strconv"

// maxInt is Atelier B's MAXINT, unless a project sets another. Its MININT is the opposite.
const maxInt = 1<<31 - 1

// boundedIntegers returns the exact meaning of MAXINT, MININT and the sets that end there, and nil for any other spelling.
func boundedIntegers(spelling string) *Node {
	number := func(n int) *Node { return &Node{Op: Int, Name: strconv.Itoa(n)} }
	switch spelling {
	case "MAXINT":
		return number(maxInt)
	case "MININT":
		return number(-maxInt)
	case "NAT":
		return New(UpTo, number(0), number(maxInt))
	case "NAT1":
		return New(UpTo, number(1), number(maxInt))
	case "INT":
		return New(UpTo, number(-maxInt), number(maxInt))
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
