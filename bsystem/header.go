package bsystem

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"kaossync/internal/syntax/bnames"
	"kaossync/internal/syntax/btoken"
	"kaossync/internal/syntax/textfile"
)

// parseHeader reads keyword name [(parameters)], and returns the tokens that follow.
func (o *outline) parseHeader() ([]btoken.Token, error) {
	if !isAmong(o.header, "SYSTEM", "MACHINE", "REFINEMENT", "IMPLEMENTATION") {
		return nil, o.header.Expected("SYSTEM, MACHINE or REFINEMENT")
	}
	if o.name = o.tokens[1]; !o.name.IsName() {
		return nil, o.name.ExpectedName()
	}
	r, size := run{tokens: o.tokens}, 2
	if r.at(size).Text == "(" {
		last := r.closer(size)
		if r.at(last).Text != ")" {
			return nil, notClosed(r.at(size))
		}
		if err := o.parameters.parse(r.slice(size+1, last), ",", parseName); err != nil {
			return nil, err
		}
		size = last + 1
	}
	o.headerEnd = o.endOfLine(r.at(size-1), r.at(size))
	return o.tokens[size:], nil
}

func (o *outline) isRefinement() bool { return isAmong(o.header, "REFINEMENT", "IMPLEMENTATION") }

// rootKeyword returns the header that Atelier B requires in a file of a component that refines none.
func rootKeyword(file string) string {
	if bnames.Extension(file) == bnames.MachineExtension {
		return "MACHINE"
	}
	return "SYSTEM"
}

// isSetParameter applies B's rule: a parameter with no small letter is a set.
func isSetParameter(word btoken.Token) bool { return !strings.ContainsFunc(word.Text, unicode.IsLower) }

func (e *editor) withoutParameters(declarations []Declaration) []Declaration {
	parameters := byName(e.parameters.items)
	if len(parameters) == 0 {
		return declarations
	}
	return slices.DeleteFunc(slices.Clone(declarations), func(d Declaration) bool { return parameters[d.Name] != nil })
}

// isConstraint reports whether an axiom belongs in CONSTRAINTS: PROPERTIES cannot name a parameter.
func (e *editor) isConstraint(axiom entry) bool {
	found := axiom.old != nil && e.in(slotConstraints)(axiom.old)
	if parameters := wordsOf(e.parameters.items); len(parameters) > 0 {
		axiom.term.Identifiers(func(word string) { found = found || parameters[word] })
	}
	return found
}

// A reference names another component, with the prefix that its variables have here, if any.
type reference struct{ prefix, name btoken.Token }

// referenceIn reads [prefix.]name, and returns how many tokens that is.
func referenceIn(r run) (ref reference, size int) {
	for ref.name, size = r.at(0), 1; r.at(size).Text == "."; size += 2 {
		ref.prefix, ref.name = ref.name, r.at(size+1)
	}
	return ref, size
}

func parseSeen(r run) (*item, error) {
	_, size := referenceIn(r)
	it, err := parseName(r.slice(min(size-1, len(r.tokens)), len(r.tokens)))
	if err == nil {
		it.start = r.at(0).Start
	}
	return it, err
}

// inclusions returns the machines whose sets, constants and variables a clause other than SEES and REFINES brings.
func (o *outline) inclusions() (found []reference) {
	for _, s := range o.sections {
		if isAmong(s.keyword, "INCLUDES", "EXTENDS", "USES", "IMPORTS") {
			for part := range (run{tokens: s.tokens}).split(",") {
				if ref, _ := referenceIn(part); ref.name.IsName() {
					found = append(found, ref)
				}
			}
		}
	}
	return found
}

// A bequest is the identifiers that B passes down a chain of refinements in a way of its own.
// A concrete variable stays without being listed again, and an abstract constant only by being listed again.
type bequest struct{ concreteVariables, abstractConstants []string }

// bequestOf goes by tokens, so that a syntax error further down a file changes nothing below it.
func bequestOf(abstractions [][]byte) (b bequest) {
	for _, data := range abstractions {
		// Most files have neither clause. One in UTF-16 has to be decoded to tell.
		if !hasQualified(data, "CONSTANTS") && !hasQualified(data, "VARIABLES") && bytes.IndexByte(data, 0) < 0 {
			continue
		}
		text, _, _ := textfile.Decode("", data)
		tokens, _, _ := btoken.Scan(text)
		in := slotOther
		for _, token := range tokens {
			switch {
			case token.Text == ",":
			case !token.IsName():
				in = slotOf(token.Text)
			case in == slotConcreteVariables:
				b.concreteVariables = append(b.concreteVariables, token.Text)
			case in == slotAbstractConstants:
				b.abstractConstants = append(b.abstractConstants, token.Text)
			}
		}
	}
	return b
}

// hasQualified reports whether a keyword stands after an underscore. Names are full of those, so the search is for the keyword.
func hasQualified(data []byte, keyword string) bool {
	for {
		before, after, found := bytes.Cut(data, []byte(keyword))
		if !found || bytes.HasSuffix(before, []byte("_")) {
			return found
		}
		data = after
	}
}

// parametersOf returns the list that a refinement has to repeat from the header of the nearest abstraction.
func parametersOf(abstractions [][]byte) string {
	if len(abstractions) == 0 {
		return ""
	}
	text, _, _ := textfile.Decode("", abstractions[0])
	tokens, _, _ := btoken.Scan(text)
	r := run{tokens: tokens}
	if r.at(2).Text != "(" || r.at(r.closer(2)).Text != ")" {
		return ""
	}
	var words []string
	for parameter := range r.slice(3, r.closer(2)).split(",") {
		if parameter.at(0).IsName() {
			words = append(words, parameter.at(0).Text)
		}
	}
	if len(words) == 0 {
		return ""
	}
	return "(" + strings.Join(words, ", ") + ")"
}

// implicitVariables returns the concrete variables of the abstractions that the file does not list.
func (d *Document) implicitVariables() []string {
	if len(d.bequest.concreteVariables) == 0 {
		return nil
	}
	listed := wordsOf(slices.Concat(d.itemsOf(slotVariables), d.itemsOf(slotConcreteVariables)))
	return slices.DeleteFunc(slices.Clone(d.bequest.concreteVariables), func(word string) bool { return listed[word] })
}
