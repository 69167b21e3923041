package join

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"kaossync/bsystem"
	"kaossync/internal/rules/forward"
)

// A candidate is a component for a seat, with what speaks for it.
type candidate struct {
	seat
	*component
	*evidence
	// neighbours weighs the references that it has in common with the level, by the seats filled so far.
	neighbours int
}

// An evidence is what a seat and a component have in common, whatever the other seats hold.
type evidence struct {
	own                         content
	sharedNames, sharedFormulas int
	isNamesake, hasSameNumber   bool
}

// What counts beside content, which gives up to 1.
const (
	namesakeWeight  = 0.3
	neighbourWeight = 0.05
	numberWeight    = 0.01
)

func (c candidate) hasEvidence() bool { return c.sharedNames+c.sharedFormulas > 0 || c.isNamesake }

func (c candidate) score() float64 {
	score := neighbourWeight * float64(c.neighbours)
	// A name counts twice as much as a formula.
	if shared := 2*c.sharedNames + c.sharedFormulas; shared > 0 {
		score += 2 * float64(shared) / float64(c.own.size()+len(c.own.names)+c.size()+len(c.names))
	}
	if c.isNamesake {
		score += namesakeWeight
	}
	if c.hasSameNumber {
		score += numberWeight
	}
	return score
}

func (c candidate) reason() string {
	var reasons []string
	if c.isNamesake {
		reasons = append(reasons, "namesake")
	}
	if c.sharedNames > 0 {
		reasons = append(reasons, fmt.Sprintf("%d/%d names", c.sharedNames, len(c.own.names)))
	} else if c.sharedFormulas > 0 {
		reasons = append(reasons, fmt.Sprintf("%d/%d formulas", c.sharedFormulas, len(c.own.formulas)))
	}
	return cmp.Or(strings.Join(reasons, ", "), "by its place alone")
}

func (s *seating) candidates() (all []candidate) {
	for _, at := range s.open {
		own := at.content()
		name, _ := at.component()
		for _, c := range s.components {
			if c.Kind == at.kind {
				all = append(all, candidate{seat: at, component: c, evidence: &evidence{
					own: own, sharedNames: shared(own.names, c.names), sharedFormulas: shared(own.formulas, c.formulas),
					isNamesake:    strings.EqualFold(c.Name, name) || strings.EqualFold(c.Name, at.level.Name),
					hasSameNumber: numberIn(c.Name) == numberIn(at.level.Name),
				}})
			}
		}
	}
	return all
}

func shared(a, b map[string]bool) (count int) {
	for item := range a {
		if b[item] {
			count++
		}
	}
	return count
}

// numberIn returns the digits of a name, by which refinements are often counted from none or 0.
func numberIn(name string) string {
	return strings.TrimLeft(strings.Join(strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsDigit(r) }), ""), "0")
}

// fitting lists the candidates that are still possible, in the order to try them.
func (s *seating) fitting(candidates []candidate) (fitting []candidate) {
	isOpen := map[seat]bool{}
	for _, at := range s.open {
		isOpen[at] = true
	}
	for _, c := range candidates {
		if !isOpen[c.seat] || s.taken[c.component] {
			continue
		}
		var isPlaced bool
		if c.neighbours, isPlaced = s.place(c); (c.hasEvidence() || isPlaced) && s.isPossible(c) {
			fitting = append(fitting, c)
		}
	}
	rank := func(c candidate) int {
		if c.hasEvidence() {
			return slices.Index(kinds[:], c.kind)
		}
		return len(kinds) + slices.Index(kinds[:], c.kind)
	}
	slices.SortStableFunc(fitting, func(a, b candidate) int { return cmp.Or(rank(a)-rank(b), cmp.Compare(b.score(), a.score())) })
	return fitting
}

// partners returns the context and the machine that the level would have. Either may be nil.
func (s *seating) partners(c candidate) (context, machine *component) {
	if c.kind == bsystem.Context {
		return c.component, s.seated[seat{c.level, bsystem.Machine}]
	}
	return s.seated[seat{c.level, bsystem.Context}], c.component
}

// isPossible rules out what would make models depend on each other.
func (s *seating) isPossible(c candidate) bool {
	context, machine := s.partners(c)
	if context == nil {
		return true
	}
	isSeen := slices.ContainsFunc(s.components, func(other *component) bool { return other.Kind == bsystem.Machine && other.sight[context] })
	if machine != nil && isSeen && !machine.introduces(context) {
		return false
	}
	for at, other := range s.seated {
		if other.sight[context] && slices.Contains(c.level.Visible(), at.level) {
			return false
		}
	}
	return true
}

// place weighs what the component refers to, or is referred to by, as the level is.
// It also reports whether that alone is reason enough.
func (s *seating) place(c candidate) (neighbours int, isEnough bool) {
	if context, machine := s.partners(c); context != nil && machine != nil && machine.introduces(context) {
		// Of several contexts that a machine brings in, none is its own for that.
		neighbours++
		isEnough = c.kind == bsystem.Machine || len(context.sight)+1 == len(machine.sight) || len(machine.Sees) == 1
	}
	if above := s.above(c.level, c.kind); above != nil && c.buildsOn(above) {
		// Many machines may see one context, but each refines only one.
		neighbours += 2
		isEnough = isEnough || ((c.kind == bsystem.Machine || c.size() == 0) && s.isLoose(c.level))
	}
	for _, level := range s.levels {
		if below := s.seated[seat{level, c.kind}]; level.Parent == c.level && below != nil && below.buildsOn(c.component) {
			return neighbours + 2, isEnough || c.kind == bsystem.Machine
		}
	}
	return neighbours, isEnough
}

// isLoose reports whether nothing but its parent tells where a level belongs.
func (s *seating) isLoose(level *forward.Level) bool {
	return len(level.Entities) == 0 && !slices.ContainsFunc(s.levels, func(child *forward.Level) bool {
		return child.Parent == level && s.seated[seat{child, bsystem.Machine}] != nil
	})
}

// above returns the component of the level's parent, or of the nearest ancestor whose model does not do without.
func (s *seating) above(level *forward.Level, kind bsystem.Kind) *component {
	for level = level.Parent; level != nil; level = level.Parent {
		at := seat{level, kind}
		if name, _ := at.component(); name != "" {
			return s.seated[at]
		}
	}
	return nil
}

func (c *component) buildsOn(other *component) bool {
	return c.abstraction == other || (c.Kind == bsystem.Context && slices.Contains(c.Sees, other.Name))
}
