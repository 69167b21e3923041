package gitmerge

import (
	"html"
	"strings"
	"unicode"

	"kaossync/internal/syntax/xmlsyntax"
)

// enumerationHead matches the start of the formulas that list a set's members or a relation's maplets.
var enumerationHead = pattern(`^\s*(?:partition\s*\(\s*[\pL\pN_]+\s*,|[\pL\pN_]+\s*[=≔]\s*\{)`)

// emptyValue matches the first value that has no items yet.
var emptyValue = pattern(`^\s*([\pL\pN_]+)\s*≔\s*∅\s*$`)

var firstName = pattern(`^[\s(]*(?:partition\s*\(\s*)?([\pL\pN_]+)`)

// isModelsList reports whether a label is one that a sync gives to a list of the name that a formula starts with.
// Two branches that each start that list have then done as the merged model says.
func isModelsList(label, formula string) bool {
	name := firstName().FindStringSubmatch(formula)
	owner, role, _ := strings.Cut(label, ".")
	// B text respells a name that is one of its keywords, or a single letter.
	return name != nil && strings.HasPrefix(name[1], owner) && (role == "members" || role == "maplets")
}

// rodinEnumeration makes a list of the attribute that holds a formula, if that is one.
func rodinEnumeration(text string, whole span, a xmlsyntax.Attribute, label string) (span, bool) {
	n, start := *whole.node, int(a.Quote)+1
	n.list = &list{separator: ",", shared: isModelsList(label, a.Value)}
	if name := emptyValue().FindStringSubmatch(a.Value); name != nil {
		n.meaning = a.Name + "=" + name[1] + "≔{"
		return span{&n, whole.start, whole.end}, true
	}
	from, items, to := enumerationIn(text, start, whole.end-1)
	if items == nil {
		return whole, false
	}
	n.meaning = a.Name + "=" + squeeze(text[start:from])
	return commaLayout.fill(&n, text, whole.start, from, items, to, whole.end), true
}

// commaLayout is for a formula, which has no comments.
var commaLayout = layout(pattern(`(,)`))

// enumerationIn finds the items of the Event-B formula between start and end, and the stretch that they stand in.
// Two people who add an individual each have then not edited the same thing. It returns no items for any other formula.
func enumerationIn(text string, start, end int) (from int, items []span, to int) {
	head := enumerationHead().FindString(text[start:end])
	// A binder has commas of its own.
	if head == "" || strings.ContainsAny(html.UnescapeString(text[start:end]), "·∣") {
		return 0, nil, 0
	}
	from = start + len(head)
	depth, itemStart := 0, from
	for i, r := range text[from:end] {
		at := from + i
		if strings.ContainsRune("([{", r) {
			depth++
		} else if strings.ContainsRune(")]}", r) {
			depth--
		}
		if depth < 0 || depth == 0 && r == ',' {
			rest := strings.TrimLeftFunc(text[itemStart:at], unicode.IsSpace)
			item := strings.TrimRightFunc(rest, unicode.IsSpace)
			if item == "" || depth < 0 && strings.TrimSpace(text[at+1:end]) != "" {
				break
			}
			meaning := html.UnescapeString(item)
			n := &node{key: squeeze(meaning), title: meaning, text: item, meaning: squeeze(meaning), nameless: strings.Contains(meaning, "↦")}
			items, itemStart = append(items, span{n, at - len(rest), at - len(rest) + len(item)}), at+1
			if depth < 0 {
				return from, items, at
			}
		}
	}
	return 0, nil, 0
}
