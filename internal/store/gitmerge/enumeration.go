package gitmerge

import (
	"html"
	"strings"
	"unicode"
)

// enumerationHead matches the start of the formulas that list a set's members or a relation's maplets.
var enumerationHead = pattern(`^\s*(?:partition\s*\(\s*[\pL\pN_]+\s*,|[\pL\pN_]+\s*[=≔]\s*\{)`)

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
