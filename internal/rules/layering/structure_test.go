package layering_test

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/testkit/projecttest"
)

// structuralForms are the conjuncts that state plain structure, found without the backward rules. They are matched against
// text with no spaces, with c for a set or a constant, v for a variable, 1 for a literal, and a first T in a theorem.
var structuralForms = []struct {
	name string
	*regexp.Regexp
}{
	{"finite, size", form(`F\([cv]\)|C\([cv]\)[=≤≥<>][c1]|[c1][=≤≥<>]C\([cv]\)|C\([cv]\)∈[c1]‥[c1]`)},
	{"enumeration", form(`P\([cv](,\{[cv1]\})+\)|[cv]=\{[cv1,]+\}|\{[cv1,]+\}=[cv]|c≠c|¬\(?c=c\)?`)},
	{"disjoint, partition", form(`P\([cv](,[cv]|,\{[cv1,]+\})+\)|[cv]∩[cv]=∅|∅=[cv]∩[cv]|[cv]=[cv](∪[cv])+|[cv](∪[cv])+=[cv]`)},
	{"literal value", form(`c=[c1](‥[c1])?|[c1](‥[c1])?=c`)},
	{"maplets, members", form(`c=\{[c1↦,()]*↦[c1↦,()]*\}|c\([c1]\)=[c1]|[c1]↦[c1]∈[cv]`)},
	{"function by theorem", regexp.MustCompile("^Tc∈.*[↔⇸→⤔↣⤀↠⤖\ue100-\ue102]")},
	{"variable set", form(`v[⊆⊂][cv]|v∈W\([cv]\)`)},
}

func form(pattern string) *regexp.Regexp { return regexp.MustCompile("^T?(" + pattern + ")$") }

var (
	word     = regexp.MustCompile(`−?\d+|[\pL_][\pL\pN_]*`)
	keywords = map[string]string{"finite": "F", "card": "C", "partition": "P", "ℙ": "W", "ℙ1": "W", "TRUE": "1", "FALSE": "1"}
)

// A tally counts, for each form, the conjuncts that a project has and those that became structure.
type tally struct{ found, structure map[string]int }

func TestPublicProjectsBecomeStructure(t *testing.T) {
	eachCollection(t, func(t *testing.T, projects []project) {
		assumed, proved := tally{map[string]int{}, map[string]int{}}, tally{map[string]int{}, map[string]int{}}
		for _, p := range projects {
			if len(p.types) == 0 {
				continue
			}
			components := projecttest.Components(p.files)
			for _, level := range projecttest.New(t, "rodin", p.files).Adopt().Model.Levels {
				for _, file := range []string{level.Context + ".buc", level.Machine + ".bum"} {
					if c := components[file]; c != nil {
						countStructure(level, c, map[bool]tally{false: assumed, true: proved})
					}
				}
			}
		}
		found, structure := assumed.log(t, "assumed")
		proved.log(t, "theorems")
		if found == 0 || structure*100 < found*85 {
			t.Errorf("%d of %d assumptions of a structural form became structure, which is under 85%%", structure, found)
		}
	})
}

func (c tally) log(t *testing.T, title string) (found, structure int) {
	for _, name := range slices.Sorted(maps.Keys(c.found)) {
		found, structure = found+c.found[name], structure+c.structure[name]
		t.Logf("%s, %s: %d of %d", title, name, c.structure[name], c.found[name])
	}
	return found, structure
}

func countStructure(level *forward.Level, c *bsystem.Component, byTheorem map[bool]tally) {
	for _, clause := range slices.Concat(c.Axioms, c.Invariants) {
		for _, conjunct := range formula.Conjuncts(clause.Formula) {
			outline := outlineOf(level, conjunct, clause.Theorem)
			for _, f := range structuralForms {
				if !f.MatchString(outline) {
					continue
				}
				if byTheorem[clause.Theorem].found[f.name]++; !isStillFormula(level, clause.Label, conjunct) {
					byTheorem[clause.Theorem].structure[f.name]++
				}
				break
			}
		}
	}
}

func outlineOf(level *forward.Level, conjunct *formula.Node, isTheorem bool) string {
	outline := word.ReplaceAllStringFunc(conjunct.String(), func(name string) string {
		switch e, _ := level.Lookup(name); {
		case keywords[name] != "":
			return keywords[name]
		case strings.Trim(name, "−0123456789") == "":
			return "1"
		case e == nil:
			return "?"
		case e.Sort == meaning.Variable:
			return "v"
		default:
			return "c"
		}
	})
	if outline = strings.ReplaceAll(outline, " ", ""); isTheorem {
		return "T" + outline
	}
	return outline
}

// isStillFormula reports whether the model file has a conjunct in a predicate, or has the set or function that it types as mere data.
func isStillFormula(level *forward.Level, label string, conjunct *formula.Node) bool {
	isTyping := conjunct.Op == formula.In || conjunct.Op == formula.SubsetEq
	return slices.ContainsFunc(level.Doc.Model().Elements, func(el domainjson.Element) bool {
		if el.Kind == domainjson.DataSet || el.Kind == domainjson.DataValue {
			return isTyping && el.Name == conjunct.Args[0].Name
		}
		if el.Kind != domainjson.Predicate || el.Name != label {
			return false
		}
		stored, err := level.Parse(el.Formula, formula.Predicate)
		return err != nil || slices.ContainsFunc(formula.Conjuncts(stored), func(p *formula.Node) bool { return formula.Same(p, conjunct) })
	})
}
