package static

import (
	"path"
	"slices"
	"strings"
	"unicode"

	"kaossync/bsystem"
)

// IsTheoryFile reports whether a file in a Rodin folder shows that the project uses the Theory plug-in.
func IsTheoryFile(name string) bool {
	return slices.Contains([]string{".tul", ".tcl", ".tuf", ".tcf", ".dtf"}, path.Ext(name))
}

// SuggestsTheory reports whether a Rodin project uses the Theory plug-in by the look of its formulas, as in a
// copy without the plug-in's files: several names occur only before arguments, and no component declares them.
// One such name is taken for a slip. It checks every file, and loads them all only if some formula could be such.
func (p *Project) SuggestsTheory() bool {
	kinds := map[Kind]bool{}
	for _, f := range p.Faults() {
		kinds[f.Kind] = true
	}
	if kinds[MissingComponent] || !kinds[UndeclaredOperator] && !kinds[Syntax] {
		return false
	}
	onlyApplied := map[string]bool{}
	for _, file := range p.files {
		if read, ok := p.open(file).(rodinSource); ok {
			noteUses(read.component, onlyApplied)
		}
	}
	operators := 0
	for _, only := range onlyApplied {
		if only {
			operators++
		}
	}
	return operators > 1
}

func noteUses(c *bsystem.Component, onlyApplied map[string]bool) {
	declarations, clauses := slices.Concat(c.Sets, c.Constants, c.Variables), slices.Concat(c.Axioms, c.Invariants, c.Variants)
	for _, event := range c.Events {
		declarations = append(declarations, event.Parameters...)
		clauses = append(clauses, slices.Concat(event.Guards, event.Witnesses, event.Actions)...)
	}
	for _, d := range declarations {
		onlyApplied[d.Name] = false
	}
	for _, clause := range clauses {
		for word, rest := range wordsIn(clause.Text) {
			only, seen := onlyApplied[word]
			onlyApplied[word] = (only || !seen) && strings.HasPrefix(strings.TrimLeftFunc(rest, unicode.IsSpace), "(")
		}
	}
}
