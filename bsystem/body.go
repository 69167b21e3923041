package bsystem

import (
	"errors"
	"fmt"
	"slices"

	"kaossync/internal/syntax/btoken"
)

// body is the syntax of an event that Event-B can say: blocks, each round the next, and parallel assignments in the last.
type body struct {
	start, end int
	// inputs are the parameters in the event's header.
	inputs  list
	blocks  []*block
	actions list
}

// block is BEGIN … END, or ANY, SELECT, PRE, WITNESS or ASSERT with its conjuncts.
type block struct {
	// The head runs from keyword to then, which are one token in a BEGIN.
	keyword, then, end    btoken.Token
	parameters, conjuncts list
}

const (
	wordBegin   = "BEGIN"
	wordAny     = "ANY"
	wordSelect  = "SELECT"
	wordPre     = "PRE"
	wordWitness = "WITNESS"
	wordAssert  = "ASSERT"
)

func isGuarding(keyword string) bool {
	return keyword == wordAny || keyword == wordSelect || keyword == wordPre
}

func noCounterpart(what string) error { return errors.New(what + " has no Event-B counterpart") }

// parseBody fails for an event that is more than guards and parallel assignments.
func (o *outline) parseBody(event *item) (*body, error) {
	b := &body{start: event.bodyStart, end: event.end}
	if err := b.parseInputs(run{tokens: within(o.tokens, event.start, event.bodyStart)}); err != nil {
		return nil, err
	}
	r := run{tokens: within(o.tokens, b.start, b.end)}
	b.actions.start, b.actions.end = b.start, b.end
	for btoken.OpensBlock(r.at(0).Text) && r.closer(0) == len(r.tokens)-1 {
		next, inner, err := o.parseBlock(r)
		if err != nil {
			return nil, err
		}
		if isGuarding(next.keyword.Text) && slices.ContainsFunc(b.blocks, func(outer *block) bool { return outer.keyword.Text == wordAssert }) {
			return nil, noCounterpart("a guard inside an ASSERT")
		}
		b.blocks, r = append(b.blocks, next), inner
		b.actions.start, b.actions.end = next.then.End(), next.end.Start
	}
	return b, o.parseActions(&b.actions, r)
}

func (b *body) parseInputs(header run) error {
	if header.has("<--") {
		return noCounterpart("an operation's result")
	}
	if header.at(1).Text != "(" {
		return nil
	}
	return b.inputs.parse(header.slice(2, header.closer(1)), ",", parseName)
}

// parseBlock takes a run that is one block, and also returns the substitution inside.
func (o *outline) parseBlock(r run) (*block, run, error) {
	b := &block{keyword: r.at(0), then: r.at(0), end: r.at(len(r.tokens) - 1)}
	rest := r.slice(1, len(r.tokens)-1)
	switch word := b.keyword.Text; {
	case word == wordBegin:
		return b, rest, nil
	case !isGuarding(word) && word != wordWitness && word != wordAssert:
		return nil, rest, noCounterpart("the substitution " + word + " …")
	case rest.has("WHEN") || rest.has("ELSE"):
		return nil, rest, noCounterpart("a " + word + " with several branches")
	}
	b.conjuncts.start = b.keyword.End()
	if b.keyword.Text == wordAny {
		names, after, err := rest.cut("WHERE")
		if err == nil {
			err = b.parameters.parse(names, ",", parseName)
		}
		if err != nil {
			return nil, rest, err
		}
		b.parameters.start, b.parameters.end = b.keyword.End(), names.after.Start
		b.conjuncts.start, rest = names.after.End(), after
	}
	predicate, inner, err := rest.cut("THEN")
	if err == nil {
		err = o.parseConjuncts(&b.conjuncts, predicate)
	}
	b.then, b.conjuncts.end = predicate.after, predicate.after.Start
	o.findLabels(&b.conjuncts)
	return b, inner, err
}

// cut returns what stands before and after a keyword.
func (r run) cut(keyword string) (before, after run, err error) {
	at := r.index(keyword)
	if at == len(r.tokens) {
		return r, r, r.after.Expected(keyword)
	}
	return r.slice(0, at), r.slice(at+1, len(r.tokens)), nil
}

func (o *outline) parseActions(actions *list, r run) error {
	if r.has(";") {
		return noCounterpart("a sequence of substitutions")
	}
	if err := actions.parse(r, "||", o.parseAction); err != nil {
		return err
	}
	for _, it := range actions.items {
		tokens := within(o.tokens, it.start, it.end)
		if inner, _ := (run{tokens: tokens}).unwrapped(); it.term == nil && (len(inner.tokens) > 1 || inner.at(0).Text != "skip") {
			return noCounterpart(fmt.Sprintf("the substitution %s …", inner.at(0).Text))
		}
	}
	o.findLabels(actions)
	return nil
}

// parameters lists those of the header and of every ANY.
func (b *body) parameters() []*item {
	all := slices.Clone(b.inputs.items)
	for _, block := range b.blocks {
		all = append(all, block.parameters.items...)
	}
	return all
}

// items lists the conjuncts and the actions. A clause's Origin.ID is its place here, from 1.
func (b *body) items() (all []*item) {
	for _, block := range b.blocks {
		all = append(all, block.conjuncts.items...)
	}
	return append(all, b.actions.items...)
}
