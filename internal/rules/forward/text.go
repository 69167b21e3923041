package forward

import (
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/horn"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/notation"
	"kaossync/internal/syntax/diag"
)

// maxHints bounds the searches for a nearest name in one model, since each reads every name.
const maxHints = 100

// text is a parsed string of an element, or its Horn clause. Its node is nil if there is none.
type text struct {
	node *formula.Node
	// names are its free names.
	names []string
	at    field
	// doubt is the syntax error to report if the tree turns out wrong.
	doubt  error
	clause *horn.Clause
	// parts are the subjects and operands of a formula that keys give.
	parts []text
}

// place returns where an offset in the text's tree or errors lies.
func (t *text) place(offset int) field {
	at := t.at
	if t.parts != nil {
		return at
	}
	if t.clause != nil {
		position := t.clause.Locate(offset)
		at, offset = item("body", position.Atom), position.Offset
		if position.InHead {
			at.key = "head"
		}
	}
	at.offset = int32(offset)
	return at
}

// span is place for a part of the text. One that runs over several atoms has no length.
func (t *text) span(start, end int) field {
	at := t.place(start)
	if last := t.place(end); last.key == at.key && last.row == at.row {
		at.length = last.offset - at.offset
	}
	return at
}

// placeOf returns where the text first has a name free.
func (t *text) placeOf(name string) field {
	for i := range t.parts {
		if slices.Contains(t.parts[i].names, name) {
			return t.parts[i].placeOf(name)
		}
	}
	if node := firstFree(t.node, name); node != nil {
		return t.span(int(node.Start), int(node.End))
	}
	return t.place(0)
}

func firstFree(n *formula.Node, name string) *formula.Node {
	if n.Op == formula.Ident && n.Name == name {
		return n
	}
	if slices.ContainsFunc(n.Vars, func(v *formula.Node) bool { return v.Name == name }) {
		return nil
	}
	for _, arg := range n.Args {
		if found := firstFree(arg, name); found != nil {
			return found
		}
	}
	return nil
}

// read parses a field of an element.
func (b *builder) read(u *unit, at field, source string, c formula.Category) text {
	t := text{at: at}
	if strings.TrimSpace(source) == "" && b.level.flaw != nil {
		b.blame(u, b.level.flaw)
		return t
	}
	reading, err := notation.Read(source, c, b.inScope)
	if word := strings.TrimSpace(source); err != nil && builtinFor(word) != "" { // bool is an operator
		b.report(u, at, b.missingName(word, sighting{}))
		return t
	} else if err != nil {
		b.reportError(u, &t, codeSyntax, err)
		return t
	}
	t.node, t.doubt, t.names = reading.Node, reading.Doubt, freeNames(reading.Node)
	return t
}

func freeNames(n *formula.Node) []string {
	if n.Op == formula.Ident {
		return []string{n.Name}
	}
	return formula.FreeNames(n)
}

func (b *builder) reportError(u *unit, t *text, code string, err error) {
	if t.doubt != nil {
		code, err = codeSyntax, t.doubt
	}
	fault := notation.Fault(err)
	b.report(u, t.span(fault.Start, fault.End), problem{code: code, message: fault.Message, hint: fault.Hint})
}

// resolve reports whether the text was read, and every name in it is in scope and sound.
func (b *builder) resolve(u *unit, t *text) bool {
	sound := t.node != nil
	for _, name := range t.names {
		found := b.find(name)
		switch {
		case found.inScope() && found.fault == nil:
			continue
		case found.inScope():
			b.blame(u, found.fault)
		case found.symbol == nil && b.level.gap != nil:
			b.blame(u, b.level.gap)
		case found.symbol == nil && b.level.flaw != nil && b.nearestName(name) == "":
			b.blame(u, b.level.flaw)
		case t.doubt != nil:
			b.reportError(u, t, codeSyntax, t.doubt)
			return false
		default:
			b.report(u, t.placeOf(name), b.missingName(name, found))
		}
		sound = false
	}
	return sound
}

func (b *builder) missingName(name string, found sighting) problem {
	if found.symbol == nil {
		return problem{code: codeUnknownName, message: fmt.Sprintf("unknown name %s", diag.Reveal(name)), hint: b.unknownNameHint(name)}
	}
	_, owner := b.level.search(name)
	if found.reach == private {
		return problem{
			code:    codeOutOfScope,
			message: fmt.Sprintf("%s is a variable of %s, which is used and not refined", name, owner.Name),
			hint:    `"uses" shows only a model's sets and constants`,
		}
	}
	return problem{
		code:    codeOutOfScope,
		message: fmt.Sprintf("the variable %s was dropped in %s", name, b.level.dropperOf(name, owner).Name),
		hint:    "only the model that drops a variable may still mention it",
	}
}

func (b *builder) unknownNameHint(name string) string {
	if relation, ok := strings.CutPrefix(name, meaning.TypeConstantName("")); ok && b.inScope(relation) {
		return fmt.Sprintf("%s has no type constant: write the type out", relation)
	}
	if concept, ok := strings.CutPrefix(name, meaning.ConceptVariableName("")); ok && b.inScope(concept) {
		return fmt.Sprintf(`only a concept with "isVariable" and no "variableName" has one; did you mean %s?`, concept)
	}
	if strings.HasSuffix(name, "'") {
		return `only "initialSuchThat" has primed names`
	}
	if nearest := b.nearestName(name); nearest != "" {
		return fmt.Sprintf("did you mean %s?", diag.Reveal(nearest))
	}
	return "declare it in this model, or in one that it refines or uses"
}

// BuiltInNames lists the sets and values that a model can use without declaring them.
func BuiltInNames() []string {
	return []string{"NATURAL", "INTEGER", "BOOL", "STRING", "FLOAT", "TRUE", "FALSE"}
}

func (b *builder) nearestName(name string) string {
	if b.hints++; b.hints > maxHints {
		return ""
	}
	if b.known == nil {
		b.known = BuiltInNames()
		for _, l := range append(slices.Clip(b.level.visible), b.level) {
			for known, s := range l.body.names {
				if !s.isVariable() || l == b.level || b.level.inherits[l] {
					b.known = append(b.known, known)
				}
			}
		}
	}
	nearest := diag.Nearest(name, b.known)
	if builtin := builtinFor(name); builtin != "" && !strings.EqualFold(nearest, name) {
		return builtin
	}
	return nearest
}

// firstVariable returns the first variable that the text mentions, or "".
func (b *builder) firstVariable(t *text) string {
	for _, name := range t.names {
		if s := b.symbol(name); s != nil && s.isVariable() {
			return name
		}
	}
	return ""
}

// checkStatic reports a variable in a text that gives a constant its type or value.
func (b *builder) checkStatic(u *unit, t *text, constant string) bool {
	variable := b.firstVariable(t)
	if variable != "" {
		b.report(u, t.placeOf(variable), problem{
			code:    codeConstantVaries,
			message: fmt.Sprintf("the constant %s depends on the variable %s", constant, variable),
			hint:    fmt.Sprintf("make %s a variable, or use a constant in place of %s", constant, variable),
		})
	}
	return variable == ""
}
