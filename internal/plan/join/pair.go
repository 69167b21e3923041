package join

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/rules/forward"
	"kaossync/internal/syntax/diag"
)

// None says, among a model's components in Corrections.Pairs, that it has no others.
const None = "none"

// Pairing says which components stand for a model.
type Pairing struct {
	Model            string
	Context, Machine Match
}

// Match is one component of a model, and why it was chosen. It is zero where the project has none.
type Match struct{ Component, Reason string }

// The reasons that are no guess.
const (
	reasonGiven = "as given"
	reasonKey   = "as the model says"
)

// A seat is a level's place for a context or for a machine.
type seat struct {
	level *forward.Level
	kind  bsystem.Kind
}

var kinds = [...]bsystem.Kind{bsystem.Machine, bsystem.Context}

// component returns the name that the model gives it, and whether the rodin key spells that out.
func (s seat) component() (name string, isStated bool) {
	if s.kind == bsystem.Context {
		return s.level.Context, s.level.Doc.Model().Context != nil
	}
	return s.level.Machine, s.level.Doc.Model().Machine != nil
}

// A seating is a pairing while it is being made.
type seating struct {
	project
	levels []*forward.Level
	// open has the seats that are still to be filled, and taken the components that have one.
	open    []seat
	seated  map[seat]*component
	taken   map[*component]bool
	reasons map[seat]string
}

// Pair finds the components of the levels that are joining; the other levels have theirs already.
// It fails if a correction cannot be followed, or if nothing tells two choices apart.
func Pair(levels []*forward.Level, isJoining func(*forward.Level) bool, components []*bsystem.Component, given map[string][]string) ([]Pairing, error) {
	s := seating{project: projectOf(components), levels: levels, seated: map[seat]*component{}, taken: map[*component]bool{}, reasons: map[seat]string{}}
	for _, level := range levels {
		for _, kind := range kinds {
			if at := (seat{level, kind}); isJoining(level) {
				s.open = append(s.open, at)
			} else {
				s.seatNamed(at)
			}
		}
	}
	for _, model := range slices.Sorted(maps.Keys(given)) {
		if err := s.follow(model, given[model], isJoining); err != nil {
			return nil, err
		}
	}
	for _, at := range slices.Clone(s.open) {
		if _, isStated := at.component(); isStated {
			s.seatNamed(at)
		}
	}
	if err := s.guess(); err != nil {
		return nil, err
	}
	var pairings []Pairing
	for _, level := range levels {
		if isJoining(level) {
			pairings = append(pairings, Pairing{level.Name, s.match(seat{level, bsystem.Context}), s.match(seat{level, bsystem.Machine})})
		}
	}
	return pairings, nil
}

func (s *seating) match(at seat) Match {
	if c := s.seated[at]; c != nil {
		return Match{c.Name, s.reasons[at]}
	}
	return Match{}
}

// fill closes a seat, with a component or with none.
func (s *seating) fill(at seat, c *component, reason string) {
	s.open = slices.DeleteFunc(s.open, func(other seat) bool { return other == at })
	if c != nil {
		s.seated[at], s.taken[c], s.reasons[at] = c, true, reason
	}
}

func (s *seating) seatNamed(at seat) {
	name, _ := at.component()
	if c := s.find(at.kind, name); name == "" || (c != nil && !s.taken[c]) {
		s.fill(at, c, reasonKey)
	}
}

// follow seats the components that the user gives a model.
func (s *seating) follow(model string, names []string, isJoining func(*forward.Level) bool) error {
	var known []string
	for _, level := range s.levels {
		known = append(known, level.Name)
	}
	if !slices.Contains(known, model) {
		return unknown("there is no model", model, known)
	}
	level := s.levels[slices.Index(known, model)]
	if !isJoining(level) {
		return refuse(model+" is bound to its components already", "if it has only just been joined, `kaossync undo` takes that back")
	}
	isComplete := false
	for _, name := range names {
		i := slices.IndexFunc(s.components, func(c *component) bool { return c.Name == name })
		if i < 0 && name == None {
			isComplete = true
			continue
		} else if i < 0 {
			return unknown("the project has no component", name, s.names())
		}
		c := s.components[i]
		switch at := (seat{level, c.Kind}); {
		case s.taken[c]:
			return refuse(name+" cannot stand for two models", "")
		case s.seated[at] != nil:
			return refuse(fmt.Sprintf("%s cannot have both %s and %s", model, s.seated[at].Name, name), "a model has at most one context and one machine; the other gets a model of its own")
		default:
			s.fill(at, c, reasonGiven)
		}
	}
	if isComplete {
		s.open = slices.DeleteFunc(s.open, func(at seat) bool { return at.level == level })
	}
	return nil
}

// guess fills seats for as long as some candidate beats all its rivals. Machines go first, since they decide which contexts can follow.
func (s *seating) guess() error {
	candidates := s.candidates()
	for {
		fitting := s.fitting(candidates)
		if len(fitting) == 0 {
			return nil
		}
		best := slices.IndexFunc(fitting, func(c candidate) bool { return len(tiesOf(c, fitting)) == 0 })
		if best < 0 {
			return ambiguity(fitting[0], tiesOf(fitting[0], fitting)[0])
		}
		s.fill(fitting[best].seat, fitting[best].component, fitting[best].reason())
	}
}

// tiesOf lists the candidates for the same seat or component that are no worse.
func tiesOf(c candidate, all []candidate) (ties []candidate) {
	for _, other := range all {
		if other.score() < c.score() && other.hasEvidence() == c.hasEvidence() && other.kind == c.kind {
			break
		}
		if (other.seat == c.seat) != (other.component == c.component) && other.hasEvidence() == c.hasEvidence() {
			ties = append(ties, other)
		}
	}
	return ties
}

func ambiguity(a, b candidate) error {
	message := fmt.Sprintf("%s fits %s and %s equally well", a.level.Name, a.Name, b.Name)
	if a.component == b.component {
		message = fmt.Sprintf("%s fits the models %s and %s equally well", a.Name, a.level.Name, b.level.Name)
	}
	return refuse(message, fmt.Sprintf("choose one, as with --pair %s=%s, or neither, with --pair %[1]s=%[3]s", a.level.Name, a.Name, None))
}

func refuse(message, hint string) error {
	return &diag.Diagnostic{Severity: diag.Error, Code: "adopt", Message: message, Hint: hint}
}

func unknown(what, name string, known []string) error {
	if nearest := diag.Nearest(name, known); nearest != "" {
		return refuse(what+" "+name, fmt.Sprintf("did you mean %s?", nearest))
	}
	if len(known) == 0 || len(known) > maxListed {
		return refuse(what+" "+name, "")
	}
	return refuse(what+" "+name, "there are "+strings.Join(known, ", "))
}

const maxListed = 12
