package btoken

// IsKeyword reports whether word belongs to B's grammar, and so cannot be a name.
func IsKeyword(word string) bool {
	switch word {
	case "ABSTRACT_CONSTANTS", "ABSTRACT_VARIABLES", "ANY", "ASSERT", "ASSERTIONS", "BE", "BEGIN", "BOOL",
		"CASE", "CHOICE", "CONCRETE_CONSTANTS", "CONCRETE_VARIABLES", "CONSTANTS", "CONSTRAINTS",
		"DEFINITIONS", "DO", "EITHER", "ELSE", "ELSIF", "END", "EVENTS", "EXTENDS", "FALSE", "FIN", "FIN1",
		"FLOAT", "IF", "IMPLEMENTATION", "IMPORTS", "IN", "INCLUDES", "INITIALISATION", "INT", "INTEGER",
		"INTER", "INVARIANT", "LET", "LOCAL_OPERATIONS", "MACHINE", "MAXINT", "MININT", "NAT", "NAT1",
		"NATURAL", "NATURAL1", "OF", "OPERATIONS", "OR", "PI", "POW", "POW1", "PRE", "PROMOTES",
		"PROPERTIES", "REAL", "REFINEMENT", "REFINES", "SEES", "SELECT", "SET", "SETS", "SIGMA", "STRING",
		"SYSTEM", "THEN", "TRUE", "UNION", "USES", "VALUES", "VAR", "VARIABLES", "VARIANT", "WHEN",
		"WHERE", "WHILE", "arity", "bfalse", "bin", "bool", "btree", "card", "ceiling", "closure",
		"closure1", "conc", "const", "dom", "father", "first", "floor", "fnc", "front", "id", "infix",
		"inter", "iseq", "iseq1", "iterate", "last", "left", "max", "min", "mirror", "mod", "not", "or",
		"perm", "postfix", "pred", "prefix", "prj1", "prj2", "ran", "rank", "real", "rec", "rel", "rev",
		"right", "seq", "seq1", "size", "sizet", "skip", "son", "sons", "struct", "subtree", "succ",
		"tail", "top", "tree", "union", "HIDDEN_CONSTANTS", "HIDDEN_VARIABLES", "JUMPIF", "LABEL", "TO",
		"VISIBLE_CONSTANTS", "VISIBLE_VARIABLES", "WITNESS", "ref":
		return true
	}
	return false
}

// isToolWord reports whether Atelier B's prover or ProB keeps word for itself.
// Such a name is never written.
func isToolWord(word string) bool {
	switch word {
	case "EXPRESSIONS", "FREETYPES", "INITIALIZATION", "MODEL", "PREDICATES", "btrue":
		return true
	}
	return IsProverWord(word)
}

// IsProverWord reports whether Atelier B refuses word as a name, for its prover's sake.
func IsProverWord(word string) bool {
	switch word {
	case "ARI", "CATL", "DED", "DEF", "FLAT", "FORWARD", "FORWARDTHEORIES", "GEN", "HYP", "IS", "LMAP",
		"MAP", "MODR", "NEWV", "NORMAL", "NORMALTHEORIES", "PROOFLEVEL", "PROOFMETHOD", "RES", "REV",
		"RULE", "SETSPE", "SHELL", "SUB", "THEORIES", "THEORY", "WRITE", "bUpident", "band", "bappend",
		"bcall", "bcall1", "bcall2", "bcatl", "bclean", "bclose", "bcompile", "bconnect", "bcrel",
		"bcrelr", "bcrer", "bctrule", "bdef1", "bdef2", "bdump", "berv", "bfwd", "bget", "bgethyp",
		"bgetresult", "bgoal", "bguard", "bhalt", "bident", "binhyp", "blemma", "blen", "blenf", "blent",
		"blident", "bload", "blvar", "bmark", "bmatch", "bmodr", "bnewv", "bnlmap", "bnmap", "bnot",
		"bnum", "bpattern", "bpop", "bprintf", "bproved", "breade", "breadf", "brecompact", "bresetcomp",
		"bresult", "brev", "brule", "bsearch", "bsetmode", "bshell", "bslmap", "bsmap", "bsparemem",
		"bsrv", "bstatistics", "bstring", "bsubfrm", "btest", "bunproved", "bvrb", "bwritef", "bwritem",
		"choice", "divide", "finite", "infinite", "minus", "multiply", "plus", "trace":
		return true
	}
	return false
}

// IsClause reports whether word opens a clause of a component.
func IsClause(word string) bool {
	switch word {
	case "REFINES", "SEES", "SETS", "PROPERTIES", "INVARIANT", "ASSERTIONS", "VARIANT", "DEFINITIONS",
		"CONSTANTS", "CONCRETE_CONSTANTS", "VISIBLE_CONSTANTS", "ABSTRACT_CONSTANTS", "HIDDEN_CONSTANTS",
		"VARIABLES", "CONCRETE_VARIABLES", "VISIBLE_VARIABLES", "ABSTRACT_VARIABLES", "HIDDEN_VARIABLES",
		"INITIALISATION", "EVENTS", "OPERATIONS", "LOCAL_OPERATIONS",
		"INCLUDES", "EXTENDS", "USES", "IMPORTS", "PROMOTES", "CONSTRAINTS", "VALUES":
		return true
	}
	return false
}

// OpensBlock reports whether word starts a substitution that END closes.
func OpensBlock(word string) bool {
	switch word {
	case "BEGIN", "SELECT", "ANY", "PRE", "IF", "CASE", "EITHER", "LET", "VAR", "CHOICE", "ASSERT", "WHILE", "WITNESS":
		return true
	}
	return false
}

// IsStructural reports whether word is a keyword that cannot start a formula.
func IsStructural(word string) bool {
	switch word {
	case "SYSTEM", "REFINEMENT", "MACHINE", "IMPLEMENTATION", "END", "THEN", "WHERE", "WHEN", "ELSE", "ELSIF",
		"BE", "IN", "DO", "OF", "OR", "skip", "ref", "or", "mod":
		return true
	}
	return IsClause(word) || OpensBlock(word)
}
