package gitmerge

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/zeebo/xxh3"

	"kaossync/internal/rules/goals"
	"kaossync/internal/syntax/textfile"
	"kaossync/internal/syntax/xmlsyntax"
)

const (
	core         = "org.eventb.core."
	internalName = "name"
	stamp        = "kaossync.revision"
	// camille starts the attributes in which that editor keeps the component as text, and which it prefers to the XML.
	camille = "org.eventb.texttools.text_"
)

// naming lists the attributes that an element is known by. Elements of different types may not share their values either.
var naming = []string{core + "identifier", core + "label", core + "target"}

// rodinRanks is the usual order of the elements. Rodin heeds the order only within one type.
var rodinRanks = []string{
	"extendsContext", "refinesMachine", "seesContext", "refinesEvent", "carrierSet", "constant", "variable", "parameter",
	"axiom", "invariant", "variant", "guard", "witness", "action", "event",
}

func parseRodin(file, text string) (*node, error) {
	root, err := xmlsyntax.Parse(file, text)
	if err != nil {
		return nil, err
	}
	n := rodinElement(text, root, nil).node
	n.title, n.lead.comments, n.trail.after = "", text[:root.Start], text[root.End:]
	return n, nil
}

// rodinElement returns a list of an element's attributes and, last, of its content.
func rodinElement(text string, e, parent *xmlsyntax.Element) span {
	kind := strings.TrimPrefix(e.Tag, core)
	isShared := parent == nil || isInitialisation(e)
	n := &node{meaning: e.Tag, hint: e.Value(internalName), rank: slices.Index(rodinRanks, kind), list: &list{unordered: true, shared: isShared}}
	if n.rank < 0 {
		n.rank = len(rodinRanks)
	}
	n.key, n.title = e.Tag+" "+n.hint, kind
	if i := slices.IndexFunc(naming, func(name string) bool { return e.Attribute(name) != nil }); i >= 0 {
		n.key, n.title = naming[i]+" "+e.Value(naming[i]), kind+" "+e.Value(naming[i])
	}
	switch {
	case kind == "refinesMachine" || kind == "variant" && n.title == kind:
		// A machine has only one.
		n.key = kind
	case e.Attribute(core+"target") != nil:
		n.key = n.title
	}
	var parts []span
	for _, a := range e.Attributes {
		part := rodinAttribute(text, a)
		// The formula of an event is one decision, whatever its shape. The others may be the lists of a model.
		if (a.Name == core+"predicate" || a.Name == core+"assignment") && parent != nil && (parent.Tag != core+"event" || isInitialisation(parent)) {
			if listed, ok := rodinEnumeration(text, part, a, e.Value(core+"label")); ok {
				part, n.list.shared = listed, listed.list.shared
			}
		}
		parts = append(parts, part)
	}
	parts = append(parts, rodinContent(text, e, isShared))
	return xmlLayout.fill(n, text, e.Start, e.Start+len("<"+e.Tag), parts, e.End, e.End)
}

func isInitialisation(e *xmlsyntax.Element) bool {
	return e.Tag == core+"event" && e.Value(core+"label") == "INITIALISATION"
}

func rodinAttribute(text string, a xmlsyntax.Attribute) span {
	end := int(a.End)
	start := end - len(strings.TrimLeft(text[a.Lead:end], " \t\r\n"))
	n := &node{key: a.Name, title: strings.TrimPrefix(a.Name, core), text: text[start:end], meaning: a.Name + "=" + a.Value}
	n.quiet = a.Name == internalName || a.Name == stamp
	return span{n, start, end}
}

// rodinContent runs from the end of the attributes, so that it is all that differs between an empty element and another.
func rodinContent(text string, e *xmlsyntax.Element, isShared bool) span {
	n := &node{key: ">", rank: 1, list: &list{shared: isShared, prepare: keepNamesApart}}
	var children []span
	for _, child := range e.Children {
		children = append(children, rodinElement(text, child, e))
	}
	to := e.End
	if e.Content < e.End {
		to = strings.LastIndex(text[:e.End], "</")
	}
	return xmlLayout.fill(n, text, e.AttributesEnd(), e.Content, children, to, e.End)
}

// keepNamesApart renames their elements that have the internal name of another of ours.
// Rodin counts the names up, so two additions get the same, and it ignores the second without a word.
func keepNamesApart(entries []*entry) {
	type name struct{ tag, name string }
	owners, taken := map[name]*entry{}, map[string]bool{}
	for _, e := range entries {
		if n := e.nodes[ours]; n != nil {
			owners[name{n.meaning, n.hint}], taken[n.hint] = e, true
		}
		if n := e.nodes[theirs]; n != nil {
			taken[n.hint] = true
		}
	}
	for _, e := range entries {
		n := e.nodes[theirs]
		if n == nil || n.hint == "" {
			continue
		}
		// Two additions under one label clash, and whoever keeps both must not be left with one name.
		owner := owners[name{n.meaning, n.hint}]
		if owner == nil || owner == e && (e.nodes[base] != nil || n.list.shared || n.digest(withComments) == e.nodes[ours].digest(withComments)) {
			continue
		}
		// Rodin's counting passes over a name with a dollar sign.
		fresh := n.hint
		for i := 2; taken[fresh]; i++ {
			fresh = n.hint + "$" + strconv.Itoa(i)
		}
		taken[fresh] = true
		a := n.items()[slices.IndexFunc(n.items(), func(a *node) bool { return a.key == internalName })]
		a.text, a.meaning = internalName+`="`+xmlsyntax.Escape(fresh)+`"`, internalName+"="+fresh
	}
}

// isGoalMachine reports whether the next sync writes the file afresh, so that a clash in it needs nobody.
// One obligation depends on the events of several goals, which different people edit.
func isGoalMachine(text string) bool {
	root := xmlsyntax.RootTag(text)
	return root != nil && strings.HasPrefix(root.Value(core+"comment"), goals.MachineMark)
}

// settleRodin drops Camille's text, which would hide the merge. Two new stamps give a third, as the result is neither side's write.
func settleRodin(texts *versions[string]) {
	var roots versions[*xmlsyntax.Element]
	var stamps versions[string]
	for v, text := range texts {
		roots[v] = cmp.Or(xmlsyntax.RootTag(text), &xmlsyntax.Element{})
		stamps[v] = roots[v].Value(stamp)
	}
	isStampedTwice := stamps[ours] != stamps[base] && stamps[theirs] != stamps[base] && stamps[ours] != stamps[theirs]
	for v, root := range roots {
		var edits []textfile.Edit
		for _, a := range root.Attributes {
			if strings.HasPrefix(a.Name, camille) {
				edits = append(edits, textfile.Edit{Start: int(a.Lead), End: int(a.End)})
			} else if a.Name == stamp && version(v) != base && isStampedTwice {
				edits = append(edits, textfile.Edit{Start: int(a.Quote), End: int(a.End), Text: `"` + stampAfter(stamps[ours], stamps[theirs]) + `"`})
			}
		}
		texts[v] = textfile.Splice(texts[v], 0, len(texts[v]), edits)
	}
}

func stampAfter(a, b string) string {
	count := func(stamp string) uint64 {
		digits, _, _ := strings.Cut(stamp, "-")
		count, _ := strconv.ParseUint(digits, 10, 31) // Any stamp may come first.
		return count
	}
	return fmt.Sprintf("%d-%010x", max(count(a), count(b))+1, xxh3.HashString(min(a, b)+max(a, b))>>24)
}
