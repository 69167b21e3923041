package bsystem

import (
	"slices"
	"strings"

	"kaossync/internal/syntax/btoken"
)

// binding is a bound identifier, with its declaration and uses.
type binding struct {
	tokens []btoken.Token
	// depth is that of the bracket or block whose end is the end of its scope.
	depth int
}

// scopeWalk finds the free identifiers of formulas and substitutions alike,
// from their tokens, so that it needs no reading of them.
type scopeWalk struct {
	// bound holds the bindings in scope by identifier, innermost last.
	bound map[string][]*binding
	order []*binding
	// records says of each open bracket whether it holds the fields of a record.
	records []bool
	visit   func(word btoken.Token)
	// visitPrefixed, if it is set, is told of the last name in each such as copy.level.
	visitPrefixed func(word btoken.Token)
}

func (w *scopeWalk) bind(tokens []btoken.Token, depth int) {
	for _, token := range tokens {
		if token.IsName() {
			b := &binding{tokens: []btoken.Token{token}, depth: depth}
			w.bound[token.Text], w.order = append(w.bound[token.Text], b), append(w.order, b)
		}
	}
}

func (w *scopeWalk) unbind(depth int) {
	for len(w.order) > 0 && w.order[len(w.order)-1].depth >= depth {
		word := w.order[len(w.order)-1].tokens[0].Text
		w.bound[word], w.order = w.bound[word][:len(w.bound[word])-1], w.order[:len(w.order)-1]
	}
}

// walk visits the free identifiers of tokens, in which those of parameters are bound.
func (w *scopeWalk) walk(parameters, tokens []btoken.Token) {
	w.bind(parameters, 0)
	r := run{tokens: tokens}
	for i := 0; i < len(tokens); i++ {
		token, previous := tokens[i], ""
		if i > 0 {
			previous = tokens[i-1].Text
		}
		switch step := token.Nesting(); {
		case step > 0:
			w.records = append(w.records, previous == "rec" || previous == "struct")
		case step < 0 && len(w.records) > 0:
			w.unbind(len(w.records))
			w.records = w.records[:len(w.records)-1]
		case token.IsName() && !w.isField(previous, r.at(i+1).Text):
			w.use(token)
		case token.IsName() && previous == "." && r.at(i+1).Text != "." && w.visitPrefixed != nil:
			w.visitPrefixed(token)
		}
		if end := binderEnd(r, i); end > i {
			// The scope is the block or braces just opened, or the bracket that comes next.
			w.bind(tokens[i+1:end], len(w.records)+1-token.Nesting())
			i = end - 1
		}
	}
	w.unbind(0)
	w.records = w.records[:0]
}

func (w *scopeWalk) isField(previous, next string) bool {
	inRecord := len(w.records) > 0 && w.records[len(w.records)-1]
	return previous == "'" || previous == "." || inRecord && next == ":" && (previous == "(" || previous == ",")
}

func (w *scopeWalk) use(token btoken.Token) {
	token.Text = strings.TrimSuffix(token.Text, btoken.OldValue)
	if bindings := w.bound[token.Text]; len(bindings) > 0 {
		innermost := bindings[len(bindings)-1]
		innermost.tokens = append(innermost.tokens, token)
		return
	}
	w.visit(token)
}

// binderEnd returns the index after the names that the token at i binds, or i if it binds none.
func binderEnd(r run, i int) int {
	var follower string
	switch r.at(i).Text {
	case "!", "#", "%", "UNION", "INTER", "SIGMA", "PI":
		follower = "."
	case "{":
		follower = "|"
	case "ANY":
		follower = "WHERE"
	case "LET":
		follower = "BE"
	case "VAR":
		follower = "IN"
	default:
		return i
	}
	end := i + 1
	for r.at(end).IsName() || slices.Contains([]string{",", "(", ")"}, r.at(end).Text) {
		end++
	}
	if r.at(end).Text != follower {
		return i
	}
	return end
}

// place is a part of a file in which identifiers occur.
type place struct {
	where string
	// opaque says that no formula of the component stands for it.
	opaque, isDefinition bool
	parameters, tokens   []btoken.Token
}

func (d *Document) places() (places []place) {
	for _, it := range d.parameters.items {
		places = append(places, place{where: d.header.Text, tokens: []btoken.Token{it.name}})
	}
	for _, s := range d.sections {
		switch {
		case s.slot <= slotSees:
		case s.slot == slotDefinitions:
			for _, def := range d.definitions.own {
				places = append(places, place{"definition " + def.name.Text, true, true, def.parameters, def.body})
			}
		case s.slot.separator() == "":
			places = append(places, place{where: s.keyword.Text, opaque: true, tokens: s.tokens})
		default:
			for _, it := range s.list.items {
				places = append(places, d.placeOf(s, it))
			}
		}
	}
	return places
}

func (d *Document) placeOf(s *section, it *item) place {
	if s.slot == slotEvents {
		parameters := slices.DeleteFunc(slices.Clone(within(d.tokens, it.start, it.bodyStart)), func(t btoken.Token) bool {
			return t == it.name || slices.Contains(it.refines, t)
		})
		return place{"event " + btoken.Unescape(it.name.Text), true, false, parameters, within(d.tokens, it.bodyStart, it.end)}
	}
	p := place{where: s.keyword.Text, opaque: it.problem != "", tokens: within(d.tokens, it.start, it.end)}
	if it.label != "" {
		p.where += " " + it.label
	}
	return p
}
