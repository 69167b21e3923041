package view

import (
	"iter"
	"path"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/backward"
	"kaossync/rodinxml"
	"kaossync/trace"
)

// ProofStatus is what Rodin's last build recorded for one component.
type ProofStatus struct {
	Component, File string
	// Absent says that Rodin has left no status, and Problem why the one it left cannot be read.
	Absent  bool
	Problem string
	Open    []Obligation
}

// Obligation is an open proof obligation. One about a hand-written event has no elements.
type Obligation struct {
	Name     string
	Elements []*Element
}

func (s *specification) addProofs() {
	if s.binding.Side != trace.Rodin {
		return
	}
	for _, f := range s.allFiles() {
		status := ProofStatus{Component: f.Name, File: strings.TrimSuffix(f.path, path.Ext(f.path)) + target.StatusExtension}
		var open []string
		data, err := s.files.read(status.File)
		if status.Absent = data == nil && err == nil; data != nil {
			open, err = rodinxml.OpenProofs(data)
		}
		if err != nil {
			status.Problem = err.Error()
		}
		if len(open) > 0 {
			status.Open = s.openObligations(f, open)
		}
		s.Proofs = append(s.Proofs, status)
	}
}

func (s *specification) openObligations(f *file, names []string) []Obligation {
	predicates, actions := s.ownersByLabel(backward.Axioms), map[string][]*Element{}
	if f.Kind == bsystem.Machine {
		predicates, actions = s.ownersByLabel(backward.Invariants), s.ownersByLabel(backward.Actions)
	}
	var list []Obligation
	for _, name := range names {
		elements := s.provedBy(name, predicates, actions)
		for _, e := range elements {
			e.OpenProofs = append(e.OpenProofs, name)
		}
		list = append(list, Obligation{name, elements})
	}
	return list
}

func (s *specification) ownersByLabel(section backward.Section) map[string][]*Element {
	owners := map[string][]*Element{}
	clauses, _, _ := s.section(section)
	for i := range clauses {
		if list := s.owners[&clauses[i]]; list != nil {
			owners[clauses[i].Label] = list
		}
	}
	return owners
}

// provedBy returns the elements that an obligation is about. Rodin names one
// label/TYPE, event/label/TYPE or event/TYPE, and a label may hold a slash.
func (s *specification) provedBy(obligation string, predicates, actions map[string][]*Element) []*Element {
	cut := strings.LastIndexByte(obligation, '/')
	if cut < 0 {
		return nil
	}
	subject, kind := obligation[:cut], obligation[cut+1:]
	if owners := predicates[asRead(subject, predicates)]; owners != nil && (kind == "WD" || kind == "THM") {
		return owners
	}
	for event, label := range splits(subject) {
		event, label = strings.TrimSpace(event), asRead(asRead(label, actions), predicates)
		switch {
		case kind == "INV" && predicates[label] != nil:
			return predicates[label]
		case event == bsystem.Initialisation && actions[label] != nil && (kind == "FIS" || kind == "WD"):
			return actions[label]
		case s.obligations[event] != nil:
			return []*Element{s.obligations[event]}
		case s.goalOf(event) != nil:
			return []*Element{s.goalOf(event)}
		}
	}
	return nil
}

// asRead returns the label under which a clause is read: Rodin's own keeps the white space around it.
func asRead(label string, owners map[string][]*Element) string {
	if trimmed := strings.TrimSpace(label); owners[label] == nil && owners[trimmed] != nil {
		return trimmed
	}
	return label
}

// splits yields the two sides of each slash, and last the whole text.
func splits(text string) iter.Seq2[string, string] {
	return func(yield func(before, after string) bool) {
		for i, r := range text {
			if r == '/' && !yield(text[:i], text[i+1:]) {
				return
			}
		}
		yield(text, "")
	}
}
