package recall

import (
	"slices"
	"strings"
	"unicode"

	"kaossync/internal/store/gitmerge"
	"kaossync/internal/syntax/btoken"
	"kaossync/internal/syntax/textfile"
	"kaossync/internal/syntax/xmlsyntax"
)

// Comments and plug-in data mean nothing to a sync, but they are somebody's work, and a stale save can undo a pull of them.

func (all items) addRemark(comment string) {
	const longestShown = 40
	text := strings.Join(strings.Fields(strings.Trim(comment, "/*")), " ")
	shown := []rune(text)
	// Two people may each write TODO.
	isCommon := !strings.ContainsFunc(text, func(r rune) bool { return r == ' ' || unicode.IsDigit(r) })
	all.add("remark "+text, present, item{element: `the comment "` + string(shown[:min(len(shown), longestShown)]) + `"`, isOwn: true, isCommon: isCommon})
}

// addRemarksOfB leaves out the labels, which are single words, and the comment that the model has too.
func (all items) addRemarksOfB(name string, data []byte, ofModel string) {
	text, _, _ := textfile.Decode(name, data) // It has been parsed.
	_, comments, _ := btoken.Scan(text)
	for _, comment := range comments {
		if words := strings.Fields(strings.Trim(comment.Text, "/*")); len(words) > 1 && !slices.Equal(words, strings.Fields(ofModel)) {
			all.addRemark(comment.Text)
		}
	}
}

func (all items) addPluginData(name string, data []byte) {
	_, _, plugins := pluginDataIn(name, data)
	for _, e := range plugins {
		all.add("data "+e.Tag+" "+e.Value("name"), spellXML(e), item{element: e.Tag + " " + e.Value("name"), isOwn: true, isCommon: true})
	}
}

// pluginDataIn returns the children of a Rodin file's root that are not Event-B's own.
func pluginDataIn(name string, data []byte) (text string, root *xmlsyntax.Element, plugins []*xmlsyntax.Element) {
	text, _, _ = textfile.Decode(name, data) // What cannot be decoded cannot be parsed.
	root, err := xmlsyntax.Parse(name, text)
	if err != nil {
		return "", nil, nil
	}
	return text, root, slices.DeleteFunc(slices.Clone(root.Children), func(e *xmlsyntax.Element) bool { return strings.HasPrefix(e.Tag, "org.eventb.core.") })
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

// withPluginData applies to a saved Rodin file what changed of the plug-ins' data from seen to latest. In a clash the save's stays.
func withPluginData(name string, seen, latest, saved []byte) ([]byte, error) {
	before, after := items{}, items{}
	before.addPluginData(name, seen)
	after.addPluginData(name, latest)
	text, root, _ := pluginDataIn(name, saved)
	if len(after.changedSince(before)) == 0 || root == nil {
		return saved, nil
	}
	// Under the save's own root, nothing else differs between the two.
	alone := func(data []byte) []byte {
		only := text[:root.AttributesEnd()] + ">"
		source, _, plugins := pluginDataIn(name, data)
		for _, e := range plugins {
			only += source[e.Lead:e.End]
		}
		return []byte(only + "\n</" + root.Tag + ">\n")
	}
	merged, _, err := gitmerge.TheirsWins(name, gitmerge.Versions{Base: alone(seen), Ours: alone(latest), Theirs: saved})
	return merged, err
}
