package formula

import (
	"errors"
	"fmt"

	"kaossync/internal/syntax/btoken"
)

// bParser stops at its first fault: from then on it sees only the end of the text.
type bParser struct {
	// tokens lack the EOF, which is end. The offsets of terms and errors count from base.
	tokens  []btoken.Token
	end     btoken.Token
	base    int
	at      int
	nesting int
	fault   *btoken.Error
}

// ParseB parses a B System predicate, expression or simple substitution with
// Atelier B's precedence. It checks syntax alone, and accepts what Event-B
// lacks. The error is an *Error.
func ParseB(text string, c Category) (*BTerm, error) {
	tokens, _, err := btoken.Scan(text)
	p := &bParser{}
	if errors.As(err, &p.fault) {
		return nil, p.error()
	}
	p.tokens, p.end = tokens[:len(tokens)-1], tokens[len(tokens)-1]
	return p.whole(c)
}

// ParseBTokens is ParseB for text that is scanned already. Offsets count from the first token, which must exist.
func ParseBTokens(tokens []btoken.Token, c Category) (*BTerm, error) {
	p := &bParser{tokens: tokens, end: btoken.Token{Start: tokens[len(tokens)-1].End()}, base: tokens[0].Start}
	return p.whole(c)
}

func (p *bParser) whole(c Category) (t *BTerm, err error) {
	if len(p.tokens) > maxSymbols {
		return nil, tooLong()
	}
	if c == Assignment {
		t = p.assignment()
	} else {
		t = p.term(bLevelImplies)
	}
	if p.peek().Kind != btoken.EOF {
		p.fail(p.peek().Expected("an operator such as &"))
	}
	if p.fault != nil {
		return nil, p.error()
	}
	return t, nil
}

func (p *bParser) error() error {
	offset := p.fault.Offset - p.base
	return &Error{Start: offset, End: offset, Message: p.fault.Message, Hint: p.fault.Hint}
}

func (p *bParser) token(at int) *btoken.Token {
	if at = max(at, 0); at < len(p.tokens) {
		return &p.tokens[at]
	}
	return &p.end
}

func (p *bParser) peek() *btoken.Token { return p.token(p.at) }

func (p *bParser) take() *btoken.Token {
	token := p.peek()
	if token.Kind != btoken.EOF {
		p.at++
	}
	return token
}

func (p *bParser) accept(symbol string) bool {
	if p.peek().Text != symbol {
		return false
	}
	p.at++
	return true
}

func (p *bParser) expect(symbol string) {
	if !p.accept(symbol) {
		p.fail(p.peek().Expected(fmt.Sprintf("%q", symbol)))
	}
}

func (p *bParser) fail(fault *btoken.Error) {
	if p.fault == nil {
		p.fault = fault
	}
	p.at = len(p.tokens)
}

func (p *bParser) failTooDeep(offset int) {
	p.fail(&btoken.Error{Offset: offset, Message: fmt.Sprintf("the formula is nested more than %d deep", maxBDepth)})
}

// finish gives t the span from start to the last token taken.
func (p *bParser) finish(start int, t *BTerm) *BTerm {
	t.start, t.end = start-p.base, p.token(p.at-1).End()-p.base
	if t.depth > maxBDepth {
		p.failTooDeep(start)
	}
	return t
}

// term parses operators of at least that level.
func (p *bParser) term(level int) *BTerm {
	// A level of a term can cost an operand and two pairs of brackets.
	if p.nesting++; p.nesting > 4*maxBDepth {
		p.failTooDeep(p.peek().Start)
	}
	left := p.operand()
	for bLevel(p.peek().Text) >= level {
		symbol := p.take().Text
		op, rightLevel := bOperator(symbol), bLevel(symbol)+1
		if op == Power {
			rightLevel--
		}
		args := []*BTerm{left, p.term(rightLevel)}
		for operators[op].shape == shapeChain && p.accept(symbol) {
			args = append(args, p.term(rightLevel))
		}
		left = p.finish(p.base+left.start, newBTerm(op, symbol, nil, args...))
	}
	p.nesting--
	return left
}

func (p *bParser) operand() *BTerm {
	start := p.peek().Start
	if previous := p.token(p.at - 1); p.accept("-") {
		isJoined := previous.End() == start && (previous.Text == "-" || previous.Text == "+")
		return p.finish(start, newBTerm(Negate, "-", nil, p.term(bLevelNegate)).laxIf(isJoined))
	}
	t := p.finish(start, p.primary())
	for {
		switch symbol := p.peek().Text; {
		case p.accept("~"):
			t = newBTerm(Converse, symbol, nil, t)
		case p.accept("("):
			t = newBTerm(Apply, "", nil, t, p.until(")"))
		case p.accept("["):
			t = newBTerm(Image, "", nil, t, p.until("]"))
		case p.accept("'"), p.accept("."):
			p.name()
			t = newBTerm(0, symbol, nil, t)
		default:
			return t
		}
		p.finish(start, t)
	}
}

func (p *bParser) until(closer string) *BTerm {
	t := p.term(bLevelParallel)
	p.expect(closer)
	return t
}

func (p *bParser) primary() *BTerm {
	token := p.take()
	switch token.Text {
	case "(":
		t := p.until(")")
		t.brackets++
		return t
	case "{":
		return p.braces()
	case btoken.EmptySet:
		return bApply(EmptySet)
	case "[":
		if p.accept("]") {
			return newBTerm(0, "[", nil).laxIf(p.isSpaced())
		}
		return newBTerm(0, "[", nil, p.until("]"))
	case "!", "#", "%", "UNION", "INTER", "SIGMA", "PI":
		return p.binder(token.Text)
	}
	switch {
	case token.IsName():
		return bIdent(token.Text)
	case token.Kind == btoken.Integer:
		return newBTerm(Int, token.Text, nil)
	case token.Kind == btoken.Real, token.Kind == btoken.String, token.Text == "<>":
		return newBTerm(0, token.Text, nil)
	case token.Kind == btoken.Word && !btoken.IsStructural(token.Text):
		return p.builtIn(token.Text)
	}
	p.fail(token.Expected("a formula"))
	return newBTerm(0, "", nil)
}

func (p *bParser) builtIn(word string) *BTerm {
	op := bOperator(word)
	switch {
	case word == btoken.Float:
		return bIdent(word)
	case op == 0, operators[op].shape == shapeAtom && operators[op].b != "":
		return newBTerm(op, word, nil)
	case op == Not && p.peek().Text == word:
		return newBTerm(op, word, nil, p.term(bLevelNegate))
	}
	p.expect("(")
	arg := p.until(")")
	if (op == Prj1 || op == Prj2) && arg.isLeaf(Maplet, ",") {
		return newBTerm(op, word, nil, arg.args...)
	}
	return newBTerm(op, word, nil, arg)
}

func (p *bParser) binder(symbol string) *BTerm {
	bracketed := p.accept("(")
	vars := p.names()
	if bracketed {
		p.expect(")")
	}
	p.expect(".")
	p.expect("(")
	op := bOperator(symbol)
	if op == ForAll || op == Exists {
		return newBTerm(op, symbol, vars, p.until(")")).laxIf(len(vars) > 1 && !bracketed)
	}
	guard := p.until("|")
	return newBTerm(op, symbol, vars, guard, p.until(")")).laxIf(len(vars) > 1 && !bracketed)
}

// isSpaced reports whether anything stands between the last two tokens.
func (p *bParser) isSpaced() bool { return p.tokens[p.at-2].End() < p.tokens[p.at-1].Start }

func (t *BTerm) laxIf(isLax bool) *BTerm {
	t.isLax = isLax
	return t
}

func (p *bParser) braces() *BTerm {
	if p.accept("}") {
		return bApply(EmptySet).laxIf(p.isSpaced())
	}
	first := p.at
	items := p.items()
	if p.peek().Text != "|" {
		p.expect("}")
		return newBTerm(SetExtension, "", nil, items...)
	}
	p.at = first
	bracketed := p.accept("(")
	vars := p.names()
	if bracketed {
		p.expect(")")
	}
	p.expect("|")
	return newBTerm(Comprehension, "", vars, p.until("}")).laxIf(bracketed)
}

func (p *bParser) items() []*BTerm {
	items := []*BTerm{p.term(bLevelComma + 1)}
	for p.accept(",") {
		items = append(items, p.term(bLevelComma+1))
	}
	return items
}

func (p *bParser) names() []*BTerm {
	names := []*BTerm{p.name()}
	for p.accept(",") {
		names = append(names, p.name())
	}
	return names
}

func (p *bParser) name() *BTerm {
	token := p.take()
	if !token.IsName() {
		p.fail(token.ExpectedName())
	}
	return p.finish(token.Start, bIdent(token.Text))
}

func (p *bParser) assignment() *BTerm {
	start := p.peek().Start
	targets := p.items()
	switch token := p.take(); token.Text {
	case ":=", "::":
		return p.finish(start, newBTerm(bOperator(token.Text), token.Text, targets, p.items()...))
	case ":":
		p.expect("(")
		return p.finish(start, newBTerm(BecomesSuchThat, ":", targets, p.until(")").bracketed(1)))
	default:
		p.fail(token.Expected(`":=", "::" or ":"`))
		return nil
	}
}
