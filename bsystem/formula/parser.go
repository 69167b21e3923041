package formula

import "sync"

// The limits keep every walk over a parsed tree within the stack, and every
// offset within an int32. Lists and chains such as a ∧ b ∧ c are flat, so only
// maxSymbols bounds them, and the memory that they take.
const (
	maxDepth   = 1000
	maxLength  = 64 << 20
	maxSymbols = 1 << 20
)

func tooDeep(start, end int32) *Error {
	return errorAt(start, end, "split it into several formulas", "the formula is nested more than %d deep", maxDepth)
}

func tooLong() *Error {
	return errorAt(0, 0, "split it into several formulas", "the formula has more than %d names, numbers and operators", maxSymbols)
}

// Parse reads a formula of the given category. The error is an *Error.
// A formula may be 64 MiB long, have a million symbols, and nest 1,000 deep.
func Parse(text string, c Category, s Syntax) (*Node, error) {
	p := parsers.Get().(*parser)
	defer p.release()
	node, err := p.parse(text, c, s)
	if err != nil && s == Unicode {
		if better := misplacedASCII(text, c); better != nil {
			return nil, better
		}
	}
	return node, err
}

var parsers = sync.Pool{New: func() any { return new(parser) }}

type parser struct {
	text   string
	syntax Syntax
	tokens []token
	at     int
	depth  int
	// parent is the operator to the left of what is being read, or 0.
	parent tokenKind
	// nodes and links are handed out piecemeal, so that a tree costs two allocations.
	nodes []Node
	links []*Node
	// pending holds the members of the lists being read.
	pending []*Node
	// typeNames are the carrier sets named after a ⦂, which leave no node.
	typeNames []*Node
}

func (p *parser) release() {
	*p = parser{tokens: p.tokens[:0], pending: p.pending[:0]}
	parsers.Put(p)
}

// phrase is a parsed node with the extent of its text, brackets included.
type phrase struct {
	node       *Node
	start, end int32
	height     int32
}

func (f phrase) bracketed() bool { return f.start != f.node.Start }

func (p *parser) parse(text string, c Category, s Syntax) (node *Node, err error) {
	if len(text) > maxLength {
		return nil, errorAt(0, 0, "split it into several formulas", "the formula is longer than %d MiB", maxLength>>20)
	}
	var problem *Error
	p.text, p.syntax = text, s
	if p.tokens, problem = tokenize(p.tokens, text, s); problem != nil {
		return nil, problem
	}
	if problem = checkBrackets(p.tokens); problem != nil {
		return nil, problem
	}
	defer catchError(&err)
	p.reserve()
	var whole phrase
	if c == Assignment {
		whole = p.assignment()
	} else {
		whole = p.formula(0)
	}
	if p.peek() != tokenEnd {
		panic(p.unexpected("an operator or the end of the formula"))
	}
	return p.require(whole, c).node, nil
}

// reserve makes room for the nodes that the tokens will give, give or take a few.
func (p *parser) reserve() {
	count := 0
	previous := tokenEnd
	for _, t := range p.tokens {
		applies := t.kind == tokenOpenParen && (previous == Ident || previous == tokenCloseParen)
		if t.kind < tokenOpenParen || t.kind == tokenOpenBrace || t.kind == tokenOpenBracket || applies {
			count++
		}
		previous = t.kind
	}
	p.nodes, p.links = make([]Node, count), make([]*Node, max(count-1, 0))
}

func (p *parser) peek() tokenKind { return p.tokens[p.at].kind }

func (p *parser) take() token {
	p.at++
	return p.tokens[p.at-1]
}

func (p *parser) accept(kind tokenKind) bool {
	if p.peek() != kind {
		return false
	}
	p.at++
	return true
}

func (p *parser) expect(kind tokenKind) {
	if !p.accept(kind) {
		panic(p.unexpected(quoted(tokenSpelling(kind, p.syntax))))
	}
}

func (p *parser) source(t token) string { return p.text[t.start:t.end] }

// finish builds a node from start to the last token taken, over operands of the given height.
func (p *parser) finish(op Op, start, height int32, args ...*Node) phrase {
	end := p.tokens[p.at-1].end
	if height >= maxDepth {
		panic(tooDeep(start, end))
	}
	if len(p.nodes) == 0 {
		p.nodes = make([]Node, 2)
	}
	node := &p.nodes[0]
	p.nodes = p.nodes[1:]
	node.Op, node.Start, node.End, node.Args = op, start, end, p.keep(args)
	return phrase{node, start, end, height + 1}
}

func (p *parser) keep(nodes []*Node) []*Node {
	size := len(nodes)
	if size == 0 {
		return nil
	}
	if size > len(p.links) {
		return append(make([]*Node, 0, size), nodes...)
	}
	kept := p.links[:size:size]
	p.links = p.links[size:]
	copy(kept, nodes)
	return kept
}

// list reads the members that follow first, each after a separator. The result
// is valid until the next list is read.
func (p *parser) list(first phrase, separator tokenKind, member func() phrase) (members []*Node, height int32) {
	base := len(p.pending)
	p.pending, height = append(p.pending, first.node), first.height
	for p.accept(separator) {
		next := member()
		p.pending, height = append(p.pending, next.node), max(height, next.height)
	}
	members, p.pending = p.pending[base:], p.pending[:base]
	return members, height
}
