package formula

func (p *parser) assignment() phrase {
	first := p.name()
	if p.accept(tokenOpenParen) {
		return p.pointAssignment(first)
	}
	names, _ := p.list(first, tokenComma, p.name)
	vars := p.keep(names)
	if kind := p.peek(); kind < BecomesEqual || kind > BecomesSuchThat {
		problem := p.unexpected("an assignment operator")
		problem.Hint = "an action is x ≔ E, f(a) ≔ E, x :∈ S or x :∣ P"
		panic(problem)
	}
	becomes := p.take()
	values, height := p.assigned(becomes, len(vars))
	result := p.finish(becomes.kind, first.start, height, values...)
	result.node.Vars = vars
	return result
}

// assigned reads the right-hand side of an assignment to count variables.
func (p *parser) assigned(becomes token, count int) ([]*Node, int32) {
	if becomes.kind == BecomesEqual {
		values, height := p.list(p.expression(), tokenComma, p.expression)
		if len(values) != count {
			panic(errorAt(becomes.start, becomes.end, "give one value for each variable",
				"the assignment has %d on its left and %d on its right", count, len(values)))
		}
		return values, height
	}
	if becomes.kind == BecomesSuchThat {
		condition := p.predicate()
		return []*Node{condition.node}, condition.height
	}
	if count > 1 {
		panic(errorAt(becomes.start, becomes.end, "write x, y :∣ x' ↦ y' ∈ S", "%s sets one variable only", quoted(p.source(becomes))))
	}
	set := p.expression()
	return []*Node{set.node}, set.height
}

// pointAssignment reads the rest of f(a) ≔ E as an override of f, as Rodin does.
func (p *parser) pointAssignment(function phrase) phrase {
	point := p.expression()
	p.expect(tokenCloseParen)
	p.expect(BecomesEqual)
	value := p.expression()
	pair := p.finish(Maplet, point.start, max(point.height, value.height), point.node, value.node)
	set := p.finish(SetExtension, point.start, pair.height, pair.node)
	before := *function.node
	override := p.finish(Override, function.start, set.height, &before, set.node)
	result := p.finish(BecomesEqual, function.start, override.height, override.node)
	result.node.Vars = []*Node{function.node}
	return result
}
