package gitmerge

import (
	"slices"
	"strconv"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/syntax/btoken"
)

// bClauses has the clauses in their usual order.
var bClauses = []string{
	"SYSTEM", "REFINEMENT", "REFINES", "SEES", "SETS", "CONSTANTS", "CONCRETE_CONSTANTS", "ABSTRACT_CONSTANTS", "PROPERTIES", "VARIABLES",
	"ABSTRACT_VARIABLES", "CONCRETE_VARIABLES", "INVARIANT", "ASSERTIONS", "VARIANT", "INITIALISATION", "EVENTS", "OPERATIONS", "DEFINITIONS",
}

// bSeparator returns what stands between the items after a keyword, or "" if they are one whole.
func bSeparator(keyword string) string {
	switch keyword {
	case "SETS", "ASSERTIONS", "EVENTS", "OPERATIONS", "DEFINITIONS":
		return ";"
	case "PROPERTIES", "INVARIANT", "WHERE", "SELECT", "PRE", "ASSERT", "WITNESS":
		return "&"
	case "INITIALISATION", "BEGIN", "THEN":
		return "||"
	case "SEES", "ANY", "{":
		return ","
	}
	if strings.HasSuffix(keyword, "CONSTANTS") || strings.HasSuffix(keyword, "VARIABLES") {
		return ","
	}
	return ""
}

// A bText is a file that is known to be well formed.
type bText struct {
	text string
	all  tokens
	// inEvent says that an event is being read, where a formula is one decision, whatever its shape.
	inEvent bool
}

func parseB(file, text string) (*node, error) {
	if _, err := bsystem.Parse(file, []byte(text), bsystem.Scope{}); err != nil {
		return nil, err
	}
	all, _, err := btoken.Scan(text)
	if err != nil {
		return nil, err
	}
	b, body, last := bText{text: text, all: all}, tokens(all[:len(all)-2]), all[len(all)-2]
	clauses := b.sections(body, append([]int{0}, body.outermost(btoken.IsClause)...))
	for _, clause := range clauses {
		if clause.rank = slices.Index(bClauses, clause.key); clause.rank < 0 {
			clause.rank = len(bClauses)
		}
		if clause.list != nil {
			clause.list.shared, clause.list.optional = true, true
		}
	}
	root := &node{list: &list{shared: true}}
	slashLayout.fill(root, text, all[0].Start, all[0].Start, clauses, last.Start, last.End())
	root.lead.comments, root.trail.after = text[:all[0].Start], text[last.End():]
	return root, nil
}

// sections cuts tokens before each of the keywords at those places.
func (b bText) sections(t tokens, starts []int) (sections []span) {
	for i, start := range starts {
		part := t[start:append(starts, len(t))[i+1]]
		s := b.leaf(part)
		if bSeparator(part[0].Text) != "" {
			end := b.endOfLine(part[len(part)-1])
			s = b.list(part[0].Start, part[0].End(), part[1:], part[0].Text, end, end)
		}
		s.key, s.title = part[0].Text, part[0].Text
		sections = append(sections, s)
	}
	return sections
}

// endOfLine returns the end of a token, with the comments that end its line.
func (b bText) endOfLine(token btoken.Token) int {
	i, _ := slices.BinarySearchFunc(b.all, token.Start, func(t btoken.Token, start int) int { return t.Start - start })
	return token.End() + len(slashLayout.restOfLine(b.text[token.End():b.all[i+1].Start]))
}

func (b bText) leaf(t tokens) span {
	start, end := t[0].Start, t[len(t)-1].End()
	return span{&node{text: b.text[start:end], meaning: squeeze(b.text[start:end])}, start, end}
}

func (b bText) list(start, from int, inside tokens, keyword string, to, end int) span {
	separator := bSeparator(keyword)
	var items []span
	for _, part := range inside.split(separator) {
		items = append(items, b.item(part, keyword))
	}
	n := &node{list: &list{separator: separator}}
	if separator == "&" || separator == "||" {
		n.list.separator = " " + separator
	}
	whole := slashLayout.fill(n, b.text, start, from, items, to, end)
	n.meaning = squeeze(n.text)
	if !holdsPredicates(keyword) {
		return whole
	}
	for _, item := range items {
		if label := bLabel().FindStringSubmatch(item.lead.comments); label != nil && label[1]+label[2] != "kaossync.type" {
			item.key, item.title, item.nameless = "label "+label[1]+label[2], label[1]+label[2], false
			if item.list != nil {
				item.list.shared = isModelsList(item.title, item.text)
			}
		}
	}
	return whole
}

var bLabel = pattern(`(?:/\*\s*@?([^\s*]+?):?\s*\*/|//\s*@?(\S+?):?)[ \t]*\r?\n?[ \t]*$`)

func holdsPredicates(keyword string) bool {
	return bSeparator(keyword) == "&" || keyword == "ASSERTIONS"
}

// item knows a predicate by its text, a substitution by what it assigns, and all else by its first name.
func (b bText) item(t tokens, keyword string) span {
	b.inEvent = b.inEvent || keyword == "EVENTS" || keyword == "OPERATIONS"
	s, ok := b.enumeration(t)
	if !ok {
		if s, ok = b.block(t); !ok {
			s = b.leaf(t)
		}
	}
	if keyword == "SETS" && len(t) == 1 {
		// It is the enumeration that has no items yet.
		s.meaning, s.list = s.meaning+"={", &list{separator: ","}
	}
	known := t
	if bSeparator(keyword) == "||" {
		assigns := t.outermost(func(text string) bool { return text == ":=" || text == "::" || text == ":" })
		if known = t[:append(assigns, len(t))[0]]; s.list != nil && len(assigns) == 0 {
			known = t[:1]
		}
	} else if bSeparator(keyword) == ";" && !holdsPredicates(keyword) {
		known = t[:1]
	}
	s.key, s.title, s.nameless = known.String(), known.String(), len(t) > 1 && len(known) == len(t)
	return s
}

// enumeration reads `S = {a, b}`, `r := {a |-> b}` and `(S = {a, b} & card(S) = 2)`.
func (b bText) enumeration(t tokens) (span, bool) {
	name := 0
	if t[0].Text == "(" {
		name = 1
	}
	opener := name + 2
	if b.inEvent || len(t) <= opener || t[opener].Text != "{" || t[name+1].Text != "=" && t[name+1].Text != ":=" {
		return span{}, false
	}
	closer := t.closer(opener)
	if closer < 0 || len(t[opener+1:closer].outermost(func(text string) bool { return text == "|" })) > 0 {
		return span{}, false
	}
	s := b.list(t[0].Start, t[opener].End(), t[opener+1:closer], "{", t[closer].Start, t[len(t)-1].End())
	if name == 0 {
		return s, closer == len(t)-1
	}
	s.list.count = func(closing string, items int) string {
		return bCount().ReplaceAllString(closing, strconv.Itoa(items)+"$1")
	}
	return s, t[closer:].String() == "} & card ( "+t[name].Text+" ) = "+strconv.Itoa(len(s.list.items))+" )"
}

var bCount = pattern(`\d+(\s*\))$`)

var bStamp = pattern(`(?m)^[ \t]*/\* kaossync\.revision: \S+ \*/[ \t]*\r?\n`)

// settleB drops the stamps that earlier releases put in B text, unless they agree.
func settleB(texts *versions[string]) {
	if first := bStamp().FindString(texts[base]); first == bStamp().FindString(texts[ours]) && first == bStamp().FindString(texts[theirs]) {
		return
	}
	for v, text := range texts {
		texts[v] = bStamp().ReplaceAllString(text, "")
	}
}
