package simulation

import (
	"fmt"
	"math/bits"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"kaossync/internal/plan/planner"
	"kaossync/trace"
)

// Each value that an editor types is a word that occurs nowhere else, so it is enough to look for words in the files.

// A thing is an element that an editor added.
type thing struct {
	level int
	kind  *kind
	// cells has the name, then the numbers, then perhaps a comment.
	cells []*cell
	uses  *thing
	// home is the file that it was first written in.
	home string
	// typed has the wording that its formulas were given there.
	typed []string
	// twin came in the save that deleted this one, and is so like it that the save was a rename.
	twin *thing
	// isWhole says that a sync has seen all the steps that add it.
	isWhole bool
}

func (t *thing) name() *cell { return t.cells[0] }

func (t *thing) String() string { return t.name().words[0] }

func (t *thing) isNamed(name string) bool { return slices.Contains(t.name().words, name) }

func (t *thing) isSubjectOf(c planner.Conflict) bool {
	return t.isNamed(strings.TrimPrefix(c.Name, "T_")) || slices.ContainsFunc(c.Aliases, func(alias string) bool {
		return t.isNamed(alias) || t.kind == remark && strings.Contains(alias, t.String())
	})
}

func (t *thing) isFellowOf(other *thing) bool {
	return t.kind.declares == items && other.kind.declares == items && other.level == t.level
}

// A cell is one field of a thing.
type cell struct {
	*thing
	// words has every value that it was ever given.
	words     []string
	isComment bool
}

// values is a set of a cell's words, by their places.
type values uint64

func (v values) count() int { return bits.OnesCount64(uint64(v)) }

func (c *cell) spell(v values) (words []string) {
	for i, word := range c.words {
		if v&(1<<i) != 0 {
			words = append(words, word)
		}
	}
	return words
}

// A view has the values that some text shows.
type view map[*cell]values

func (v view) agreesOn(t *thing, other view) bool {
	return !slices.ContainsFunc(t.cells, func(c *cell) bool { return v[c] != other[c] })
}

// A catalogue has all that the editors of a run have ever typed, in whichever clone.
type catalogue struct {
	things []*thing
	cells  map[string]*cell
	// views and labels keep what was found in each text.
	views  map[string]view
	labels map[string]map[*thing][]string
}

func newCatalogue() *catalogue {
	return &catalogue{cells: map[string]*cell{}, views: map[string]view{}, labels: map[string]map[*thing][]string{}}
}

// newWord gives a cell a value that nothing has had.
func (g *catalogue) newWord(c *cell) string {
	word := strconv.Itoa(900001 + len(g.cells))
	if c.isComment {
		word = fmt.Sprint("c", len(g.cells), "x")
	} else if c == c.name() {
		word = fmt.Sprint("n", len(g.cells), "x")
	}
	c.words, g.cells[word] = append(c.words, word), c
	return word
}

// newThing returns a thing with its first values, and those as the placeholders of its kind.
func (g *catalogue) newThing(k *kind, level int, home string, hasComment bool) (t *thing, words []string) {
	t = &thing{kind: k, level: level, home: home}
	placeholders := []string{"NAME", "ONE", "TWO"}[:1+k.numbers()]
	if hasComment {
		placeholders = append(placeholders, "NOTE")
	}
	for _, placeholder := range placeholders {
		c := &cell{thing: t, isComment: placeholder == "NOTE"}
		t.cells = append(t.cells, c)
		words = append(words, placeholder, g.newWord(c))
	}
	g.things = append(g.things, t)
	return t, append(words, "NOTE", "", "#", strconv.Itoa(level))
}

// isOnlyUsedAfter tells a mere use of a value by the text before it. Editors write that of a name after
// a plus sign. A variable that was saved without a first value starts with any of its type, numbers and all.
func (c *cell) isOnlyUsedAfter(text string) bool {
	if c == c.name() {
		return strings.HasSuffix(strings.TrimRight(text, " "), "+")
	}
	formula := text[strings.LastIndexAny(text, "\n\";|")+1:]
	return strings.Contains(formula, ":∈") || strings.Contains(formula, "::") || strings.HasSuffix(text[:len(text)-len(formula)], `"initialIn": "`)
}

func (g *catalogue) viewOf(text string) view {
	v, isKnown := g.views[text]
	if isKnown {
		return v
	}
	v = view{}
	eachWord(text, func(start, end int) {
		if c := g.cells[text[start:end]]; c != nil && !c.isOnlyUsedAfter(text[:start]) {
			v[c] |= 1 << slices.Index(c.words, text[start:end])
		}
	})
	g.views[text] = v
	return v
}

func isWordByte(text string, at int) bool {
	if at >= len(text) {
		return false
	}
	c := text[at]
	return c == '_' || (c >= '0' && c <= '9') || (c|0x20 >= 'a' && c|0x20 <= 'z')
}

// eachWord visits the words that stand alone, and so not those that a label is made from.
func eachWord(text string, visit func(start, end int)) {
	for start := 0; start < len(text); start++ {
		end := start
		for isWordByte(text, end) {
			end++
		}
		if isLabel := isWordByte(text, end+1) && text[end] == '.'; end > start && !isLabel {
			visit(start, end)
		}
		start = end
	}
}

func replaceWord(text, from, to string) string {
	var out strings.Builder
	done := 0
	eachWord(text, func(start, end int) {
		if text[start:end] == from {
			out.WriteString(text[done:start] + to)
			done = end
		}
	})
	return out.String() + text[done:]
}

// These find the label of a formula that starts with a thing's name, or its type constant's.
var labelled = []*regexp.Regexp{
	regexp.MustCompile(`label="(?P<label>[^"]+)" org.eventb.core.predicate="(?:T_)?(?P<name>n\d+x)`),
	regexp.MustCompile(`assignment="(?P<name>n\d+x)[^"]*" org.eventb.core.label="(?P<label>[^"]+)"`),
	regexp.MustCompile(`/\* (?P<label>\S+) \*/ (?:T_)?(?P<name>n\d+x) *[:<=][^=]`),
}

func (g *catalogue) labelsIn(text string) map[*thing][]string {
	if labels, isKnown := g.labels[text]; isKnown {
		return labels
	}
	labels := map[*thing][]string{}
	g.labels[text] = labels
	for _, pattern := range labelled {
		for _, match := range pattern.FindAllStringSubmatch(text, -1) {
			t := g.cells[match[pattern.SubexpIndex("name")]].thing
			labels[t] = append(labels[t], match[pattern.SubexpIndex("label")])
		}
	}
	return labels
}

var sides = []trace.Side{trace.Model, trace.Rodin, trace.BSystem}

func filesOf(side trace.Side, level int) []string {
	name := folders[side] + "/level" + strconv.Itoa(level)
	switch {
	case side == trace.Model:
		return []string{name + ".json"}
	case side == trace.Rodin:
		return []string{name + "_ctx.buc", name + ".bum"}
	case level == 0:
		return []string{name + ".sys"}
	default:
		return []string{name + ".ref"}
	}
}

// isShownOn reports whether a side has a place for the cell.
func (c *cell) isShownOn(side trace.Side) bool {
	if c.kind.staysHome {
		return strings.HasPrefix(c.home, folders[side])
	}
	return !c.isComment || side != trace.BSystem
}
