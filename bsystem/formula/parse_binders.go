package formula

// binder reads a formula that starts with ∀, ∃, λ, ⋃ or ⋂.
func (p *parser) binder() phrase {
	t := p.take()
	switch {
	case t.kind == Comprehension:
		return p.lambda(t.start)
	case t.kind.Category() == Predicate:
		vars, height := p.declarations()
		body := p.predicate()
		quantified := p.finish(t.kind, t.start, max(height, body.height), body.node)
		quantified.node.Vars = vars
		return quantified
	case p.atDeclarations():
		return p.explicit(t.kind, t.start)
	}
	return p.implicit(t.kind, t.start, p.expression())
}

// braces reads a set in extension or in comprehension.
func (p *parser) braces() phrase {
	start := p.take().start
	if p.accept(tokenCloseBrace) {
		return p.finish(SetExtension, start, 0)
	}
	if p.atDeclarations() {
		return p.closeBrace(p.explicit(Comprehension, start))
	}
	first := p.expression()
	if p.peek() == tokenBar {
		return p.closeBrace(p.implicit(Comprehension, start, first))
	}
	members, height := p.list(first, tokenComma, p.expression)
	return p.closeBrace(p.finish(SetExtension, start, height, members...))
}

func (p *parser) closeBrace(set phrase) phrase {
	p.expect(tokenCloseBrace)
	set.end = p.tokens[p.at-1].end
	set.node.End = set.end
	return set
}

// atDeclarations tells "x, y·" and "x⦂" from the start of an expression.
func (p *parser) atDeclarations() bool {
	for at := p.at; p.tokens[at].kind == Ident; at += 2 {
		if next := p.tokens[at+1].kind; next != tokenComma {
			return next == tokenDot || next == tokenOfType
		}
	}
	return false
}

// declarations reads bound variables and the dot after them.
func (p *parser) declarations() ([]*Node, int32) {
	if t := p.tokens[p.at]; t.kind == tokenOpenParen {
		panic(errorAt(t.start, t.end, "write ∀x,y·P, or !x,y.P in ASCII", "bound variables take no brackets"))
	}
	vars, height := p.list(p.declaration(), tokenComma, p.declaration)
	if p.peek() != tokenDot {
		problem := p.unexpected(quoted(tokenSpelling(tokenDot, p.syntax)) + " after the bound variables")
		problem.Hint = "list the names, then say what they are: ∀x,y·x ∈ S ∧ y ∈ T ⇒ …"
		panic(problem)
	}
	p.take()
	return p.keep(vars), height
}

func (p *parser) declaration() phrase {
	name := p.name()
	if p.accept(tokenOfType) {
		name.node.OfType, name.height = p.writtenType()
	}
	return name
}

// explicit reads x·P∣E.
func (p *parser) explicit(op Op, start int32) phrase {
	vars, height := p.declarations()
	condition := p.predicate()
	p.expect(tokenBar)
	value := p.expression()
	result := p.finish(op, start, max(height, condition.height, value.height), condition.node, value.node)
	result.node.Vars = vars
	return result
}

// implicit reads the rest of E∣P, which binds every name of E.
func (p *parser) implicit(op Op, start int32, value phrase) phrase {
	p.expect(tokenBar)
	var vars []*Node
	for _, name := range freeIdentifiers(value.node) {
		declared := *name
		vars = append(vars, &declared)
	}
	if len(vars) == 0 {
		panic(errorAt(value.start, value.end, "name the bound variables: {x·P ∣ E}",
			"%s has no variable to bind", quoted(p.text[value.start:value.end])))
	}
	condition := p.predicate()
	result := p.finish(op, start, max(condition.height, value.height), condition.node, value.node)
	result.node.Vars, result.node.Form = vars, Implicit
	return result
}

func (p *parser) lambda(start int32) phrase {
	var declared scope[*Node]
	pattern := p.pattern(&declared)
	if p.peek() != tokenDot {
		problem := p.unexpected(quoted(tokenSpelling(tokenDot, p.syntax)) + " after the variables of a λ")
		problem.Hint = "join several variables with ↦: λx ↦ y·P ∣ E"
		panic(problem)
	}
	p.take()
	condition := p.predicate()
	p.expect(tokenBar)
	body := p.expression()
	pair := p.finish(Maplet, pattern.start, max(pattern.height, body.height), pattern.node, body.node)
	result := p.finish(Comprehension, start, max(condition.height, pair.height), condition.node, pair.node)
	result.node.Vars, result.node.Form = declared.values(), Lambda
	return result
}

func (p *parser) pattern(declared *scope[*Node]) phrase {
	left := p.patternPart(declared)
	for p.accept(Maplet) {
		right := p.patternPart(declared)
		left = p.finish(Maplet, left.start, max(left.height, right.height), left.node, right.node)
	}
	return left
}

func (p *parser) patternPart(declared *scope[*Node]) phrase {
	if start := p.tokens[p.at].start; p.accept(tokenOpenParen) {
		inside := p.pattern(declared)
		p.expect(tokenCloseParen)
		inside.start = start
		return inside
	}
	part := p.declaration()
	variable := *part.node
	if declared.has(variable.Name) {
		panic(errorAt(variable.Start, variable.End, "give each variable its own name", "%s occurs twice in the pattern of a λ", quoted(variable.Name)))
	}
	declared.push(variable.Name, &variable)
	part.node.OfType = nil
	return part
}
