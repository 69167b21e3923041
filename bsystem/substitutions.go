package bsystem

import (
	"errors"
	"regexp"
	"slices"
	"sync"

	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/bnames"
	"kaossync/internal/syntax/btoken"
)

// blockShapes gives the keywords that may follow the one that opens a block, each after a space.
var blockShapes = sync.OnceValue(func() map[string]*regexp.Regexp {
	shapes := map[string]*regexp.Regexp{}
	for opener, shape := range map[string]string{
		"BEGIN": "", "PRE": " THEN", "ASSERT": " THEN", "WITNESS": " THEN", "CHOICE": "( OR)*",
		"IF": " THEN( ELSIF THEN)*( ELSE)?", "SELECT": " THEN( WHEN THEN)*( ELSE)?",
		"CASE": " OF", "EITHER": " THEN( OR THEN)*( ELSE)?",
		"ANY": " WHERE THEN", "LET": " BE IN", "VAR": " IN", "WHILE": " DO( INVARIANT| VARIANT){2}",
	} {
		shapes[opener] = regexp.MustCompile("^" + shape + "$")
	}
	return shapes
})

// parseSubstitution finds the formulas of any substitution, in the scopes that it opens. Its definitions have been replaced.
// This is for checking alone: what Event-B can say of an event is read elsewhere.
func parseSubstitution(r run) (steps []bnames.Step, err error) {
	for sequent := range r.split(";") {
		for branch := range sequent.split("||") {
			step, err := parseStep(branch)
			if err != nil {
				return nil, err
			}
			steps = append(steps, step)
		}
	}
	return steps, nil
}

func parseStep(r run) (step bnames.Step, err error) {
	first, last := r.at(0), len(r.tokens)-1
	switch {
	case last < 0:
		return step, r.after.Expected("a substitution")
	case first.Text == "(" && r.closer(0) == last:
		step.Inner, err = parseSubstitution(r.slice(1, last))
		return step, err
	case btoken.OpensBlock(first.Text) && r.closer(0) == last:
		return parseBlockStep(r)
	case !first.IsName():
		return step, checkBlock(r)
	case r.has(":=") || r.has("::") || r.has(":"):
		return formulaStep(r, formula.Assignment)
	}
	// What is left is the call of an operation: [results <--] name [(arguments)].
	call := r.slice((r.index("<--")+1)%(last+2), last+1)
	_, size := referenceIn(call)
	if call.at(size).Text == "(" {
		size = call.closer(size) + 1
	}
	if size != len(call.tokens) {
		return step, call.at(size).Expected(`":="`)
	}
	return step, nil
}

func formulaStep(r run, c formula.Category) (bnames.Step, error) {
	if len(r.tokens) == 0 {
		return bnames.Step{}, r.after.Expected("a formula")
	}
	term, err := formula.ParseBTokens(r.tokens, c)
	if fault, ok := errors.AsType[*formula.Error](err); ok {
		err = &btoken.Error{Offset: r.at(0).Start + fault.Start, Message: fault.Message, Hint: fault.Hint}
	}
	return bnames.Step{Term: term, Category: c, Offset: r.at(0).Start}, err
}

// parseBlockStep cuts a block at its keywords. Each says what follows it.
func parseBlockStep(r run) (step bnames.Step, err error) {
	opener, keyword, shape := r.at(0), r.at(0), ""
	for rest := r.slice(1, len(r.tokens)-1); ; {
		depth := 0
		end := slices.IndexFunc(rest.tokens, func(t btoken.Token) bool {
			depth += t.Nesting()
			return depth == 0 && isAmong(t, "THEN", "WHEN", "ELSE", "ELSIF", "WHERE", "BE", "IN", "OR", "OF", "DO", "INVARIANT", "VARIANT")
		})
		if end < 0 {
			end = len(rest.tokens)
		}
		if err := addSegment(&step, opener.Text, keyword.Text, rest.slice(0, end)); err != nil {
			return step, err
		} else if end == len(rest.tokens) {
			break
		}
		keyword, rest = rest.at(end), rest.slice(end+1, len(rest.tokens))
		shape += " " + keyword.Text
	}
	if !blockShapes()[opener.Text].MatchString(shape) {
		err = &btoken.Error{Offset: opener.Start, Message: "B has no substitution " + opener.Text + shape + " END"}
	}
	return step, err
}

func addSegment(step *bnames.Step, opener, keyword string, r run) (err error) {
	var inner bnames.Step
	switch keyword {
	case "ANY", "LET", "VAR":
		var names list
		err = names.parse(r, ",", parseName)
		for _, it := range names.items {
			step.Binds = append(step.Binds, bnames.Binding{Word: wordOf(it.name), NeedsType: keyword != "VAR"})
		}
		return err
	case "PRE", "ASSERT", "WITNESS", "IF", "ELSIF", "SELECT", "WHEN", "WHERE", "BE", "WHILE", "INVARIANT":
		inner, err = formulaStep(r, formula.Predicate)
	case "CASE", "EITHER", "VARIANT":
		inner, err = formulaStep(r, formula.Expression)
	default:
		if keyword == "OR" && opener == "EITHER" {
			inner, err = formulaStep(r, formula.Expression)
		} else {
			inner.Inner, err = parseSubstitution(r)
		}
	}
	step.Inner = append(step.Inner, inner)
	return err
}
