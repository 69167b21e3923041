package recall

import (
	"cmp"
	"slices"
	"strings"

	"kaossync/internal/store/gitmerge"
	"kaossync/internal/syntax/textfile"
	"kaossync/internal/syntax/xmlsyntax"
)

// Plug-ins add elements and attributes at any depth of a Rodin file. A sync reads none, but they are somebody's work.

const eventB = "org.eventb.core."

func isPluginElement(e *xmlsyntax.Element) bool { return !strings.HasPrefix(e.Tag, eventB) }

// isPluginAttribute counts the configuration, which lists the plug-ins that check the file, and not Camille's copy of the text.
func isPluginAttribute(a xmlsyntax.Attribute) bool {
	isOfOthers := strings.Contains(a.Name, ".") && !slices.ContainsFunc([]string{eventB, "kaossync.", "org.eventb.texttools."}, func(prefix string) bool {
		return strings.HasPrefix(a.Name, prefix)
	})
	return isOfOthers || a.Name == eventB+"configuration"
}

// nameOf returns what the user calls one of Event-B's elements.
func nameOf(e *xmlsyntax.Element) string {
	return cmp.Or(e.Value(eventB+"label"), e.Value(eventB+"identifier"), e.Value(eventB+"target"))
}

type xmlFile struct {
	text     string
	root     *xmlsyntax.Element
	encoding textfile.Encoding
}

func parseXML(name string, data []byte) xmlFile {
	text, encoding, _ := textfile.Decode(name, data) // What cannot be decoded cannot be parsed.
	root, err := xmlsyntax.Parse(name, text)
	if err != nil {
		return xmlFile{}
	}
	return xmlFile{text, root, encoding}
}

func (all items) addPluginData(f xmlFile) {
	var add func(e *xmlsyntax.Element, at, element string)
	add = func(e *xmlsyntax.Element, at, element string) {
		for _, a := range e.Attributes {
			if isPluginAttribute(a) {
				all.add(at+a.Name, "="+a.Value, item{element: cmp.Or(element, a.Name), isOwn: true, isCommon: true})
			}
		}
		for _, child := range e.Children {
			if name := child.Tag + " " + child.Value("name"); isPluginElement(child) {
				all.add(at+name, spellXML(child), item{element: cmp.Or(element, name), isOwn: true, isCommon: true})
			} else if len(child.Children) > 0 || slices.ContainsFunc(child.Attributes, isPluginAttribute) {
				add(child, at+child.Tag+" "+nameOf(child)+"/", cmp.Or(element, nameOf(child)))
			}
		}
	}
	if f.root != nil {
		add(f.root, "data ", "")
	}
}

func spellXML(e *xmlsyntax.Element) string {
	parts := []string{e.Tag}
	for _, a := range e.Attributes {
		parts = append(parts, a.Name+"="+a.Value)
	}
	slices.Sort(parts[1:])
	for _, child := range e.Children {
		parts = append(parts, spellXML(child))
	}
	return "(" + strings.Join(parts, " ") + ")"
}

// withPluginData applies to a repaired Rodin file what changed of the plug-ins' data from seen to latest. In a clash the save's stays.
func withPluginData(name string, seen, latest, repaired []byte) ([]byte, error) {
	earlier, later, before, after := parseXML(name, seen), parseXML(name, latest), items{}, items{}
	before.addPluginData(earlier)
	after.addPluginData(later)
	if len(after.changedSince(before)) == 0 {
		return repaired, nil
	}
	host := parseXML(name, repaired)
	if host.root == nil {
		return repaired, nil
	}
	base, baseErr := host.withDataOf(earlier)
	ours, oursErr := host.withDataOf(later)
	if err := cmp.Or(baseErr, oursErr); err != nil {
		return nil, err
	}
	merged, _, err := gitmerge.TheirsWins(name, gitmerge.Versions{Base: base, Ours: ours, Theirs: repaired})
	return merged, err
}

// withDataOf returns the file with another's plug-in data in place of its own.
func (f xmlFile) withDataOf(donor xmlFile) ([]byte, error) {
	var out strings.Builder
	var write func(e, counterpart *xmlsyntax.Element)
	write = func(e, counterpart *xmlsyntax.Element) {
		out.WriteString(f.text[e.Lead:e.Start] + "<" + e.Tag)
		for _, a := range e.Attributes {
			if !isPluginAttribute(a) {
				out.WriteString(f.text[a.Lead:a.End])
			}
		}
		for _, a := range counterpart.Attributes {
			if isPluginAttribute(a) {
				out.WriteString(donor.text[a.Lead:a.End])
			}
		}
		var plugins strings.Builder
		counterparts := map[[2]string]*xmlsyntax.Element{}
		for _, child := range counterpart.Children {
			if counterparts[[2]string{child.Tag, nameOf(child)}] = child; isPluginElement(child) {
				plugins.WriteString(donor.text[child.Lead:child.End])
			}
		}
		if len(e.Children)+plugins.Len() == 0 {
			out.WriteString(f.text[e.AttributesEnd():e.End])
			return
		}
		out.WriteString(">")
		for _, child := range e.Children {
			if !isPluginElement(child) {
				write(child, cmp.Or(counterparts[[2]string{child.Tag, nameOf(child)}], &xmlsyntax.Element{}))
			}
		}
		end := f.text[e.Lead:e.Start]
		if last := len(e.Children) - 1; last >= 0 {
			end, _, _ = strings.Cut(f.text[e.Children[last].End:e.End], "</")
		}
		out.WriteString(plugins.String() + end + "</" + e.Tag + ">")
	}
	out.WriteString(f.text[:f.root.Lead])
	write(f.root, cmp.Or(donor.root, &xmlsyntax.Element{}))
	return f.encoding.Encode(out.String() + f.text[f.root.End:])
}
