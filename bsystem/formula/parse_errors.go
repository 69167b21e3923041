package formula

import "fmt"

func (p *parser) unexpected(wanted string) *Error {
	found := p.tokens[p.at]
	if found.kind != tokenEnd {
		return errorAt(found.start, found.end, p.hintFor(found), "expected %s, found %s", wanted, quoted(p.source(found)))
	}
	if p.at == 0 {
		return errorAt(0, found.end, "", "the formula is empty")
	}
	last := p.tokens[p.at-1]
	return errorAt(last.start, last.end, "", "the formula ends after %s: expected %s", quoted(p.source(last)), wanted)
}

func (p *parser) hintFor(found token) string {
	switch kind := found.kind; {
	case kind == tokenComma:
		return "a pair is written a ↦ b, and a function of two arguments is applied as f(a ↦ b)"
	case kind == tokenBar || kind == tokenDot:
		return "the forms are ∀x·P, {x·P ∣ E}, {E ∣ P} and λx·P ∣ E"
	case kind == Ident || kind == Int:
		return "an operator may be missing before it"
	case kind >= tokenOpenParen:
		return ""
	case kind.Category() == Assignment:
		return "an assignment stands alone, in an action; equality is ="
	case nameEnd(p.source(found), 0) > 0:
		return quoted(p.source(found)) + " is a reserved word and cannot be a name"
	}
	return ""
}

func (p *parser) ambiguous(left, right token) *Error {
	a, b := p.source(left), p.source(right)
	hint := fmt.Sprintf("write (a %s b) %s c or a %s (b %s c)", a, b, a, b)
	if infixLevel(right.kind) == levelComparison {
		hint = fmt.Sprintf("write a %s b %s b %s c", a, And.spelling(p.syntax), b)
		return errorAt(right.start, right.end, hint, "%s cannot follow %s: comparisons do not chain", quoted(b), quoted(a))
	}
	return errorAt(right.start, right.end, hint, "%s after %s needs brackets to say which comes first", quoted(b), quoted(a))
}

// require refuses a predicate in place of an expression, and the reverse.
func (p *parser) require(f phrase, want Category) phrase {
	if f.node.Op.Category() == want {
		return f
	}
	text := quoted(p.text[f.start:f.end])
	if want == Predicate {
		panic(errorAt(f.start, f.end, "say something of it with =, ∈ or ⊆; a BOOL value is tested as b = TRUE",
			"%s is an expression, but a predicate is needed here", text))
	}
	hint := "bool(P) turns a predicate into a BOOL value, and ⇔ compares two predicates"
	if f.node.Op == Top || f.node.Op == Bottom {
		hint = "the BOOL values are TRUE and FALSE"
	}
	panic(errorAt(f.start, f.end, hint, "%s is a predicate, but an expression is needed here", text))
}

// misplacedASCII explains a failure in Unicode mode by the first ASCII spelling
// in text, or returns nil. A word such as "or" is also a legal name, so it is
// blamed only if the text is good ASCII.
func misplacedASCII(text string, c Category) *Error {
	var p parser
	_, err := p.parse(text, c, ASCII)
	for _, t := range p.tokens {
		if t.kind == Ident || t.kind == Int || t.kind == EmptySet || t.kind == tokenEnd {
			continue
		}
		written, symbol := p.source(t), tokenSpelling(t.kind, Unicode)
		if written != symbol && (err == nil || nameEnd(written, 0) == 0) {
			return errorAt(t.start, t.end, fmt.Sprintf("write %s %U", symbol, []rune(symbol)),
				"%s is the ASCII spelling of %s, and Rodin's files hold Unicode only", quoted(written), quoted(symbol))
		}
	}
	return nil
}
