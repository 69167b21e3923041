package mps

import (
	"slices"
	"strings"

	"kaossync/bsystem/formula"
)

// eventB turns raw text into Event-B's ASCII. The text is meant as B, though its
// authors also wrote Event-B's \ and !x,y. Text that is neither is kept, with
// the spellings that could be told, for the model checks to point at.
func (v vocabulary) eventB(text string) string {
	tokens, balanced := tokenize(text)
	if !balanced {
		return strings.TrimSpace(text)
	}
	var respelt strings.Builder
	writeTokens(&respelt, v.respell(tokens))
	parsed, err := formula.Parse(respelt.String(), formula.Predicate, formula.ASCII)
	if err != nil {
		return strings.TrimSpace(respelt.String())
	}
	return formula.Print(v.withSetOperators(parsed, false), formula.ASCII)
}

func (v vocabulary) respell(tokens []token) []token {
	tokens = slices.Clone(tokens)
	for i := range tokens {
		t := &tokens[i]
		t.inside = v.respell(t.inside)
		if _, declared := v[t.text]; !declared {
			t.text = spelling(t.text)
		}
		switch bar := indexOf(t.inside, "|"); {
		case t.text == "{" && bar > 0 && indexOf(t.inside[:bar], ".") < 0:
			t.inside = append(asPattern(t.inside[:bar]), t.inside[bar:]...)
		case t.text == "(" && i > 0 && (v[tokens[i-1].text] || tokens[i-1].text == "~") && indexOf(t.inside, ",") > 0:
			t.inside = asPattern(t.inside)
		}
	}
	tokens = closeBinders(tokens)
	bar := indexOf(tokens, "|") + 1
	return append(tokens[:bar:bar], groupConnectives(tokens[bar:])...)
}

func spelling(text string) string {
	switch text {
	case "NATURAL":
		return "NAT"
	case "NATURAL1":
		return "NAT1"
	case "INTEGER":
		return "INT"
	case "neg":
		return "not"
	case "btrue":
		return "true"
	case "bfalse":
		return "false"
	case "**":
		return "^"
	}
	return text
}

// asPattern writes B's tuple x, y as x |-> y.
func asPattern(tokens []token) []token {
	tokens = slices.Clone(tokens)
	for i := range tokens {
		if tokens[i].text == "," {
			tokens[i].text = "|->"
		}
	}
	return tokens
}

// closeBinders brackets each !x.(P), since in B its scope ends with the bracket
// and in Event-B it would run on.
func closeBinders(tokens []token) []token {
	var closed []token
	for len(tokens) > 0 {
		dot := binderDot(tokens)
		if dot < 0 {
			closed, tokens = append(closed, tokens[0]), tokens[1:]
			continue
		}
		names := tokens[1:dot]
		if len(names) == 1 && names[0].text == "(" {
			names = append([]token{{text: " "}}, names[0].inside...)
		}
		if tokens[0].text == "%" {
			names = asPattern(names)
		}
		body := tokens[dot+1 : dot+2]
		if indexOf(body[0].inside, "|") >= 0 {
			body = body[0].inside
		}
		binder := slices.Concat(tokens[:1], names, tokens[dot:dot+1], body)
		if tokens = tokens[dot+2:]; len(closed)+len(tokens) == 0 {
			return binder
		}
		closed = append(closed, bracket(binder))
	}
	return closed
}

// binderDot returns the index of the dot if tokens start with a binder in B's form, else -1.
func binderDot(tokens []token) int {
	if indexOf(tokens[:1], "!", "#", "%", "UNION", "INTER") < 0 {
		return -1
	}
	dot := 2
	for dot < len(tokens) && tokens[dot].text == "," {
		dot += 2
	}
	if dot+1 >= len(tokens) || tokens[dot].text != "." || tokens[dot+1].text != "(" {
		return -1
	}
	return dot
}

// groupConnectives writes out B's grouping: <=> binds tightest, then & and or
// alike, then =>, all to the left.
func groupConnectives(tokens []token) []token {
	if indexOf(tokens, "!", "#") >= 0 {
		// A binder that is still open is in Event-B's form, or is all there is.
		return tokens
	}
	return groupLeft(tokens, [][]string{{"=>"}, {"&", "or"}})
}

func groupLeft(tokens []token, levels [][]string) []token {
	if len(levels) == 0 {
		if indexOf(tokens, "<=>") >= 0 {
			return []token{bracket(tokens)}
		}
		return tokens
	}
	var grouped []token
	previous, nesting := "", 0
	for {
		at := indexOf(tokens, levels[0]...)
		if at < 0 {
			return append(grouped, groupLeft(tokens, levels[1:])...)
		}
		grouped = append(grouped, groupLeft(tokens[:at], levels[1:])...)
		// Past the limit, Event-B refuses the mix, so nothing is misread.
		if next := tokens[at].text; previous != "" && (next != previous || next == "=>") && nesting < maxDepth {
			grouped, nesting = []token{bracket(grouped)}, nesting+1
		}
		previous = tokens[at].text
		grouped, tokens = append(grouped, tokens[at]), tokens[at+1:]
	}
}
