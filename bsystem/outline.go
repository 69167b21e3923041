package bsystem

import (
	"fmt"
	"sort"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/btoken"
)

// outline is the syntax of a file: a header, sections, and END.
type outline struct {
	text             string
	tokens, comments []btoken.Token
	// header is a keyword such as SYSTEM; the first section starts at headerEnd.
	header, name btoken.Token
	parameters   list
	headerEnd    int
	sections     []*section
	bySlot       [slotCount]*section
	definitions  definitions
	// isSkimmed says that the sections of predicates have been given no items.
	isSkimmed bool
}

// section is what B calls a clause: a keyword and what follows it. It runs from
// the end of the section before it to the end of its own last line.
type section struct {
	slot slot
	// tokens lie between keyword and after.
	keyword, after btoken.Token
	start, end     int
	tokens         []btoken.Token
	list           list
}

// list is the stretch of text that holds some items and their separators.
type list struct {
	start, end int
	items      []*item
}

// item is a declaration, a formula or an event.
type item struct {
	list  *list
	index int
	// from is where the label comment starts, and start if there is none.
	from, start, end int
	// separated is the offset after the separator before it, if there is one.
	separated int
	label     string
	// name is the identifier that the item declares.
	name    btoken.Token
	members *list
	// term is nil for a substitution that is no simple assignment.
	term *formula.BTerm
	// termBase is the offset from which those in term count.
	termBase int
	// sequential marks a substitution with an outermost ;.
	sequential bool
	// isReserved marks an item that an Origin in an edit names, and isClaimed one that an entry has taken, with its
	// inner comments. Each edit parses items of its own.
	isReserved, isClaimed bool
	refines               []btoken.Token
	bodyStart             int

	meaning
}

// meaning is what reading the file has made of an item.
type meaning struct {
	formula *formula.Node
	problem string
	// id is the Origin.ID, and zero for an item that is no part of the component.
	id int32
	// hidesTypes marks a text that spells types which formula leaves out.
	hidesTypes bool
	// givesType marks a conjunct that only tells B a type, and is no Clause. A former one keeps the comment, which is no label.
	givesType, gaveType bool
	// isInherited marks the declaration of a name that an abstraction has introduced.
	isInherited bool
}

func (l *list) add(it *item) {
	it.list, it.index, it.from = l, len(l.items), it.start
	l.items = append(l.items, it)
}

// parseOutline takes the files of definitions that the text may name.
func parseOutline(text string, definitionFiles map[string][]byte) (*outline, error) {
	return skimOutline(text, definitionFiles, false)
}

func skimOutline(text string, definitionFiles map[string][]byte, skims bool) (*outline, error) {
	return parseOutlineWith(text, skims, func(o *outline) error { return o.readDefinitions(definitionFiles) })
}

func parseOutlineWith(text string, skims bool, define func(*outline) error) (*outline, error) {
	tokens, comments, err := btoken.Scan(text)
	if err != nil {
		return nil, err
	}
	o := &outline{text: text, tokens: tokens, comments: comments, header: tokens[0]}
	rest, err := o.parseHeader()
	if err != nil {
		return nil, err
	}
	// A formula may use a definition that stands below it, so all the sections are found first.
	var cutShort error
	for start := o.headerEnd; btoken.IsClause(rest[0].Text); {
		var s *section
		if s, cutShort = o.findSection(rest, start); cutShort != nil {
			break
		}
		rest, start = rest[1+len(s.tokens):], s.end
	}
	if err := define(o); err != nil {
		return nil, err
	}
	o.isSkimmed = skims && o.maySkim()
	for _, s := range o.sections {
		if o.isSkimmed && s.slot.holdsPredicates() {
			continue
		}
		if err := o.parseItems(s, run{tokens: s.tokens, after: s.after}); err != nil {
			return nil, err
		}
	}
	if cutShort != nil {
		return nil, cutShort
	}
	return o, o.checkEnd(rest)
}

func (o *outline) checkEnd(rest []btoken.Token) error {
	refines := o.bySlot[slotRefines]
	switch {
	case rest[0].Kind == btoken.EOF:
		return rest[0].Expected("END")
	case rest[0].Text != "END":
		return rest[0].Expected("a clause such as SETS or PROPERTIES, or END")
	case rest[1].Kind != btoken.EOF:
		return rest[1].Expected("nothing after the component's END")
	case refines == nil && o.isRefinement():
		return &btoken.Error{Offset: o.header.Start, Message: "a " + o.header.Text + " needs a REFINES clause"}
	case refines != nil && !o.isRefinement():
		return &btoken.Error{Offset: refines.keyword.Start, Message: "a " + o.header.Text + " cannot refine", Hint: "start the file with REFINEMENT"}
	case refines != nil && len(refines.list.items) > 1:
		return within(o.tokens, refines.list.items[0].end, refines.end)[0].Expected("one name after REFINES")
	}
	return nil
}

func (o *outline) findSection(tokens []btoken.Token, start int) (*section, error) {
	s := &section{keyword: tokens[0], slot: slotOf(tokens[0].Text), start: start}
	if other := o.bySlot[s.slot]; other != nil && s.slot != slotOther {
		return nil, &btoken.Error{
			Offset: s.keyword.Start, Hint: "join the two",
			Message: fmt.Sprintf("the component already has the clause %s", other.keyword.Text),
		}
	}
	size, err := sectionSize(tokens[1:], s.slot.holdsBlocks())
	if err != nil {
		return nil, err
	}
	s.tokens, s.after, s.end = tokens[1:1+size], tokens[size+1], o.endOfLine(tokens[size], tokens[size+1])
	s.list = list{start: s.keyword.End(), end: s.end}
	if size == 0 && s.slot != slotEvents {
		return nil, &btoken.Error{Offset: s.keyword.Start, Message: s.keyword.Text + " is empty", Hint: "leave the keyword out"}
	}
	if o.sections = append(o.sections, s); s.slot != slotOther {
		o.bySlot[s.slot] = s
	}
	return s, nil
}

// sectionSize counts the tokens before the next clause or the component's END.
func sectionSize(tokens []btoken.Token, holdsBlocks bool) (int, error) {
	var open []btoken.Token
	for i, token := range tokens {
		inLoop := len(open) > 0 && (token.Text == "INVARIANT" || token.Text == "VARIANT")
		isLast := token.Kind == btoken.EOF || btoken.IsClause(token.Text) && !inLoop
		switch {
		case len(open) == 0 && (isLast || token.Text == "END"):
			return i, nil
		case isLast:
			return 0, notClosed(open[len(open)-1])
		case !holdsBlocks:
		case token.Nesting() > 0:
			open = append(open, token)
		case token.Nesting() < 0 && len(open) == 0:
			return 0, &btoken.Error{Offset: token.Start, Message: fmt.Sprintf("%s closes nothing", token)}
		case token.Nesting() < 0 && token.Text != closerOf(open[len(open)-1]):
			return 0, notClosed(open[len(open)-1])
		case token.Nesting() < 0:
			open = open[:len(open)-1]
		}
	}
	return len(tokens) - 1, nil
}

func notClosed(opener btoken.Token) error {
	return &btoken.Error{Offset: opener.Start, Message: fmt.Sprintf("%s is not closed by %q", opener, closerOf(opener))}
}

func closerOf(opener btoken.Token) string {
	if i := strings.Index("([{", opener.Text); i >= 0 {
		return ")]}"[i : i+1]
	}
	return "END"
}

// endOfLine returns the offset after last's line, or after last if next is on that line.
func (o *outline) endOfLine(last, next btoken.Token) int {
	offset := last.End()
	for _, p := range splitGap(o.text[offset:next.Start]) {
		if offset += len(p.text); p.kind == pieceNewline {
			return offset
		}
	}
	return last.End()
}

// within returns those of the sorted tokens that start between two offsets.
func within(tokens []btoken.Token, start, end int) []btoken.Token {
	first := sort.Search(len(tokens), func(i int) bool { return tokens[i].Start >= start })
	return new(cursor(tokens[first:])).within(start, end)
}

// A cursor is the tokens that are left of a walk from left to right.
type cursor []btoken.Token

// within is the function of that name, for a start that is not before the last one.
func (c *cursor) within(start, end int) []btoken.Token {
	rest, size := *c, 0
	for len(rest) > 0 && rest[0].Start < start {
		rest = rest[1:]
	}
	for size < len(rest) && rest[size].Start < end {
		size++
	}
	*c = rest
	return rest[:size]
}

func (o *outline) source(it *item) string { return o.text[it.start:it.end] }

// itemsOf returns the items of a section, and none if the file lacks it.
func (o *outline) itemsOf(s slot) []*item {
	if o.bySlot[s] == nil {
		return nil
	}
	return o.bySlot[s].list.items
}
