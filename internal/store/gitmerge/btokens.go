package gitmerge

import (
	"slices"
	"strings"

	"kaossync/internal/syntax/btoken"
)

// bLooser has the operators that bind less tightly than a separator, and so make its items one.
var bLooser = map[string][]string{"&": {"or", "=>"}, "||": {";"}}

type tokens []btoken.Token

// outermost returns the places of the tokens outside all brackets and blocks that pass a test.
func (t tokens) outermost(test func(text string) bool) (places []int) {
	depth := 0
	for i, token := range t {
		if depth == 0 && test(token.Text) {
			places = append(places, i)
		}
		depth += token.Nesting()
	}
	return places
}

func (t tokens) split(separator string) (parts []tokens) {
	if len(t) == 0 {
		return nil
	}
	from := 0
	if len(t.outermost(func(text string) bool { return slices.Contains(bLooser[separator], text) })) == 0 {
		for _, at := range t.outermost(func(text string) bool { return text == separator }) {
			parts, from = append(parts, t[from:at]), at+1
		}
	}
	return slices.DeleteFunc(append(parts, t[from:]), func(part tokens) bool { return len(part) == 0 })
}

// closer returns the place of the token that closes the one at a place, or -1.
func (t tokens) closer(opener int) int {
	depth := 0
	for i := opener; i < len(t); i++ {
		if depth += t[i].Nesting(); depth == 0 {
			return i
		}
	}
	return -1
}

func (t tokens) String() string {
	texts := make([]string, len(t))
	for i, token := range t {
		texts[i] = token.Text
	}
	return strings.Join(texts, " ")
}
