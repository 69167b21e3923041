package formula

import "strings"

func (p *parser) expression() phrase { return p.require(p.formula(0), Expression) }
func (p *parser) predicate() phrase  { return p.require(p.formula(0), Predicate) }

// formula reads as far as the operator to its left, if any, allows.
func (p *parser) formula(parent tokenKind) phrase {
	// An operand and its brackets each recurse once; maxDepth itself is checked on the tree.
	if p.depth++; p.depth > 3*maxDepth {
		panic(tooDeep(p.tokens[p.at].start, p.tokens[p.at].end))
	}
	parentAt, enclosing := p.at-1, p.parent
	p.parent = parent
	left := p.primary()
	for {
		next, bar := infixLevel(p.peek()), parentLevel(parent)
		if next == levelNone || next < bar {
			break
		}
		if next == bar {
			if !groupsLeft(parent, p.peek()) {
				panic(p.ambiguous(p.tokens[parentAt], p.tokens[p.at]))
			}
			break
		}
		left = p.extend(left)
	}
	p.depth, p.parent = p.depth-1, enclosing
	return left
}

// infixLevel is the precedence of a token that follows an operand.
func infixLevel(kind tokenKind) level {
	switch {
	case kind == tokenOpenParen || kind == tokenOpenBracket || kind == Converse:
		return levelPostfix
	case kind == tokenOfType:
		return levelOfType
	case kind < tokenOpenParen && (operators[kind].shape == shapeInfix || operators[kind].shape == shapeChain):
		return operators[kind].level
	}
	return levelNone
}

func parentLevel(kind tokenKind) level {
	if kind == tokenOfType {
		return levelOfType
	}
	return operators[kind].level
}

// operandCategory is what an infix or prefix operator takes.
func operandCategory(op Op) Category {
	if operators[op].level <= levelNot {
		return Predicate
	}
	return Expression
}

// operand reads what stands to the right of op, which has just been taken.
func (p *parser) operand(op Op) phrase {
	before, first := p.tokens[p.at-1], p.tokens[p.at]
	right := p.require(p.formula(op), operandCategory(op))
	// Just before a closing bracket, Rodin holds the operand against the operator
	// one further out, if any. So it accepts (P ⇒ ∀x·Q), but not P ⇒ ∀x·Q.
	against := op
	if next := p.peek(); next == tokenCloseParen || next == tokenCloseBracket || next == tokenCloseBrace {
		against = p.parent
	}
	opensBinder := first.kind < tokenOpenParen && operators[first.kind].shape == shapeBinder
	inner := right.node.Op
	weaker := (inner == Negate || infixLevel(inner) != levelNone) && operators[inner].level <= parentLevel(against)
	if opensBinder && against != 0 || weaker && !right.bracketed() {
		text := excerpt(p.text[right.start:right.end])
		panic(errorAt(first.start, first.end, "write "+p.source(before)+" ("+text+")",
			"`%s` needs brackets after %s", text, quoted(p.source(before))))
	}
	return right
}

// extend reads the operator that follows left, and its other operands.
func (p *parser) extend(left phrase) phrase {
	if p.peek() == tokenOfType {
		return p.typedAtom(left)
	}
	op := p.peek()
	if infixLevel(op) == levelPostfix {
		return p.postfix(p.require(left, Expression))
	}
	p.require(left, operandCategory(op))
	if operators[op].shape == shapeChain {
		members, height := p.list(left, op, func() phrase { return p.operand(op) })
		return p.finish(op, left.start, height, members...)
	}
	p.take()
	right := p.operand(op)
	return p.finish(op, left.start, max(left.height, right.height), left.node, right.node)
}

func (p *parser) postfix(left phrase) phrase {
	opener := p.take().kind
	if opener == Converse {
		return p.finish(Converse, left.start, left.height, left.node)
	}
	op := Apply
	if opener == tokenOpenBracket {
		op = Image
	}
	inside := p.expression()
	p.expect(opener + 1)
	return p.finish(op, left.start, max(left.height, inside.height), left.node, inside.node)
}

func (p *parser) primary() phrase {
	t := p.tokens[p.at]
	switch t.kind {
	case Ident:
		return p.name()
	case Int:
		p.take()
		literal := p.finish(Int, t.start, 0)
		literal.node.Name = decimal(p.source(t))
		return literal
	case tokenOpenParen:
		p.take()
		inside := p.formula(0)
		p.expect(tokenCloseParen)
		inside.start, inside.end = t.start, p.tokens[p.at-1].end
		return inside
	case tokenOpenBrace:
		return p.braces()
	case Not:
		p.take()
		inside := p.operand(Not)
		return p.finish(Not, t.start, inside.height, inside.node)
	case Minus:
		return p.negation()
	}
	if t.kind < tokenOpenParen {
		switch operators[t.kind].shape {
		case shapeAtom:
			return p.finish(p.take().kind, t.start, 0)
		case shapeCall:
			return p.call()
		case shapeBinder:
			return p.binder()
		}
	}
	panic(p.unexpected("a name, a number or a bracket"))
}

func (p *parser) name() phrase {
	if p.peek() != Ident {
		panic(p.unexpected("a name"))
	}
	t := p.take()
	name := p.finish(Ident, t.start, 0)
	name.node.Name = p.source(t)
	return name
}

// negation reads a leading minus. Glued to a literal, it is that literal's sign.
func (p *parser) negation() phrase {
	minus := p.take()
	inside := p.operand(Negate)
	literal := inside.node
	if literal.Op != Int || literal.Start != minus.end {
		return p.finish(Negate, minus.start, inside.height, literal)
	}
	if digits, negative := strings.CutPrefix(literal.Name, "-"); negative || digits == "0" {
		literal.Name = digits
	} else {
		literal.Name = "-" + digits
	}
	literal.Start, inside.start = minus.start, minus.start
	return inside
}

func (p *parser) call() phrase {
	t := p.take()
	if !p.accept(tokenOpenParen) {
		panic(errorAt(t.start, t.end, "write "+p.source(t)+"(…); the word is reserved and cannot be a name",
			"%s needs its argument in round brackets", quoted(p.source(t))))
	}
	category := Expression
	if t.kind == BoolOf {
		category = Predicate
	}
	first := p.require(p.formula(0), category)
	args, height := []*Node{first.node}, first.height
	if t.kind == Partition {
		args, height = p.list(first, tokenComma, p.expression)
	}
	p.expect(tokenCloseParen)
	return p.finish(t.kind, t.start, height, args...)
}
