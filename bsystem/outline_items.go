package bsystem

import (
	"errors"
	"iter"
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/btoken"
)

// run is some consecutive tokens, and the one after them.
type run struct {
	tokens []btoken.Token
	after  btoken.Token
}

func (r run) at(i int) btoken.Token {
	if i < len(r.tokens) {
		return r.tokens[i]
	}
	return r.after
}

func (r run) slice(from, to int) run { return run{r.tokens[from:to], r.at(to)} }

func (r run) item() *item {
	return &item{start: r.tokens[0].Start, end: r.tokens[len(r.tokens)-1].End()}
}

// split cuts r at each separator that no bracket or block encloses.
func (r run) split(separator string) iter.Seq[run] {
	return func(yield func(run) bool) {
		for rest := r; ; {
			at := rest.index(separator)
			if !yield(rest.slice(0, at)) || at == len(rest.tokens) {
				return
			}
			rest = rest.slice(at+1, len(rest.tokens))
		}
	}
}

// index returns the place of the first separator that no bracket or block encloses, or len(r.tokens).
func (r run) index(separator string) int {
	depth := 0
	for i, token := range r.tokens {
		if depth += token.Nesting(); depth == 0 && token.Text == separator {
			return i
		}
	}
	return len(r.tokens)
}

func (r run) has(separator string) bool { return r.index(separator) < len(r.tokens) }

// closer returns the index of the token that closes the one at i, or len(r.tokens).
func (r run) closer(i int) int {
	for depth := 0; i < len(r.tokens); i++ {
		if depth += r.tokens[i].Nesting(); depth == 0 {
			break
		}
	}
	return i
}

// unwrapped returns r without a BEGIN … END that is round all of it.
func (r run) unwrapped() (run, bool) {
	last := len(r.tokens) - 1
	if r.at(0).Text != "BEGIN" || r.closer(0) != last {
		return r, false
	}
	return r.slice(1, last), true
}

func (l *list) parse(r run, separator string, parseItem func(run) (*item, error)) error {
	separated := 0
	for part := range r.split(separator) {
		it, err := parseItem(part)
		if err != nil {
			return err
		}
		l.add(it)
		it.separated, separated = separated, part.after.End()
	}
	return nil
}

func (o *outline) parseItems(s *section, r run) (err error) {
	separator := s.slot.separator()
	switch {
	case separator == "" || len(r.tokens) == 0:
	case s.slot == slotSees:
		err = s.list.parse(r, separator, parseSeen)
	case separator == ",":
		err = s.list.parse(r, separator, parseName)
	case separator == "&":
		err = o.parseConjuncts(&s.list, r)
	case s.slot == slotSets:
		err = s.list.parse(r, separator, parseSet)
	case s.slot == slotAssertions:
		err = s.list.parse(r, separator, o.parsePredicate)
	case s.slot == slotEvents:
		err = s.list.parse(r, separator, parseEvent)
	default:
		err = o.parseInitialisation(&s.list, r)
	}
	if err == nil && s.slot.holdsPredicates() {
		o.findLabels(&s.list)
	}
	return err
}

func parseName(r run) (*item, error) {
	if !r.at(0).IsName() {
		return nil, r.at(0).ExpectedName()
	}
	if len(r.tokens) > 1 {
		return nil, r.at(1).Expected(`","`)
	}
	it := r.item()
	it.name = r.at(0)
	return it, nil
}

func parseSet(r run) (*item, error) {
	if len(r.tokens) <= 1 || !r.at(0).IsName() {
		return parseName(r)
	}
	last := r.closer(2)
	switch {
	case r.at(1).Text != "=":
		return nil, r.at(1).Expected(`";" or "="`)
	case r.at(2).Text != "{":
		return nil, r.at(2).Expected(`"{"`)
	case r.at(last).Text != "}":
		return nil, notClosed(r.at(2))
	case last+1 < len(r.tokens):
		return nil, r.at(last + 1).Expected(`";"`)
	}
	it := r.item()
	it.name, it.members = r.at(0), &list{start: r.at(2).End(), end: r.at(last).Start}
	return it, it.members.parse(r.slice(3, last), ",", parseName)
}

func (o *outline) parseFormula(r run, c formula.Category) (*item, error) {
	if len(r.tokens) == 0 {
		return nil, r.after.Expected("a formula")
	}
	it := r.item()
	tokens, err := o.definitions.expand(r.tokens)
	if err != nil {
		return nil, err
	} else if len(tokens) == 0 {
		return nil, r.at(0).Expected("a formula")
	}
	if inner, isWrapped := (run{tokens: tokens}).unwrapped(); isWrapped && c == formula.Assignment && len(inner.tokens) > 0 {
		tokens = inner.tokens
	}
	if tokens[0].Start != it.start {
		// An empty definition came first.
		tokens[0] = tokens[0].StandingFor(it.start, tokens[0].End())
	}
	it.termBase = it.start
	it.term, err = formula.ParseBTokens(tokens, c)
	if fault, ok := errors.AsType[*formula.Error](err); ok {
		return nil, &btoken.Error{Offset: it.start + fault.Start, Message: fault.Message, Hint: fault.Hint}
	}
	return it, err
}

func (o *outline) parsePredicate(r run) (*item, error) { return o.parseFormula(r, formula.Predicate) }

func (o *outline) parseConjuncts(l *list, r run) error {
	whole, err := o.parsePredicate(r)
	if err != nil {
		return err
	}
	conjuncts, first, start, tokens := whole.term.Conjuncts(), 0, whole.start, cursor(r.tokens)
	l.items = make([]*item, 0, len(conjuncts))
	var separator btoken.Token
	for i, term := range conjuncts {
		it := &item{start: start, end: whole.end, term: term, termBase: whole.start}
		separated := separator.End()
		if i+1 < len(conjuncts) {
			_, end := term.Span()
			next, _ := conjuncts[i+1].Span()
			// The conjuncts of one definition are one item: no & of this text parts them.
			between := tokens.within(whole.start+end, whole.start+max(end, next))
			if len(between) != 1 || between[0].Text != "&" {
				continue
			}
			it.end, start, separator = whole.start+end, whole.start+next, between[0]
		}
		if first < i {
			if it, err = o.parsePredicate(run{tokens: within(r.tokens, it.start, it.end)}); err != nil {
				return err
			}
		}
		l.add(it)
		first, it.separated = i+1, separated
	}
	return nil
}

func (o *outline) parseInitialisation(l *list, r run) error {
	if inner, ok := r.unwrapped(); ok {
		l.start, l.end, r = r.at(0).End(), inner.after.Start, inner
	}
	if !r.has(";") {
		return l.parse(r, "||", o.parseAction)
	}
	// As ; and || share a level, no part of this is a branch of the whole.
	it := r.item()
	it.sequential = true
	l.add(it)
	return nil
}

func (o *outline) parseAction(r run) (*item, error) {
	inner, _ := r.unwrapped()
	if len(inner.tokens) == 0 {
		return nil, inner.after.Expected("a substitution")
	}
	assigns := slices.ContainsFunc(inner.tokens, func(t btoken.Token) bool {
		return t.Text == ":=" || t.Text == "::" || t.Text == ":"
	})
	switch {
	case o.definesAssignment(inner):
	case !inner.at(0).IsName() || inner.has("||") || inner.has(";"):
		return r.item(), checkBlock(inner)
	case !assigns && inner.at(1).Text != "=":
		// A call, or the use of a definition.
		return r.item(), nil
	}
	it, err := o.parseFormula(inner, formula.Assignment)
	if err == nil {
		it.start, it.end = r.tokens[0].Start, r.tokens[len(r.tokens)-1].End()
	}
	return it, err
}

// checkBlock finds a separator that is missing after a substitution.
func checkBlock(r run) error {
	if first := r.at(0); first.Text == "skip" || btoken.OpensBlock(first.Text) {
		next := r.closer(0) + 1
		if text := r.at(next).Text; next < len(r.tokens) && text != "||" && text != ";" {
			return r.at(next).Expected(`";" or "||"`)
		}
	} else if !first.IsName() && first.Text != "(" {
		return first.Expected("a substitution")
	}
	return nil
}

// parseEvent reads [results <--] name [(parameters)] [ref names] = body.
func parseEvent(r run) (*item, error) {
	header := r.slice(0, r.index("="))
	at := slices.IndexFunc(header.tokens, func(t btoken.Token) bool { return t.Text == "<--" }) + 1
	if !r.at(at).IsName() {
		return nil, r.at(at).ExpectedName()
	}
	it := r.item()
	if it.name = r.at(at); btoken.Unescape(it.name.Text) == Initialisation {
		return nil, &btoken.Error{Offset: it.name.Start, Message: "an event cannot be named after the initialisation"}
	}
	if at++; r.at(at).Text == "(" {
		at = r.closer(at) + 1
	}
	for separator := "ref"; r.at(at).Text == separator; separator, at = ",", at+2 {
		if !r.at(at + 1).IsName() {
			return nil, r.at(at + 1).ExpectedName()
		}
		it.refines = append(it.refines, r.at(at+1))
	}
	if r.at(at).Text != "=" {
		return nil, r.at(at).Expected(`"="`)
	}
	it.bodyStart = r.at(at + 1).Start
	return it, checkBlock(r.slice(at+1, len(r.tokens)))
}
