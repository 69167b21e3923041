package index

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/notation"
	"kaossync/internal/syntax/bnames"
	"kaossync/internal/syntax/btoken"
	"kaossync/internal/syntax/jsonsyntax"
)

// Role says what a thing is, for choosing its icon.
type Role uint8

// The roles.
const (
	IsSet Role = iota + 1
	IsConstant
	IsVariable
	IsPredicate
	IsModel
	IsEvent
	IsKey
)

var roleOfSort = map[meaning.Sort]Role{
	meaning.CarrierSet: IsSet, meaning.Constant: IsConstant, meaning.Variable: IsVariable, meaning.Axiom: IsPredicate, meaning.Invariant: IsPredicate,
}

// Candidate is something that may be typed at a place.
type Candidate struct {
	Text string
	Role Role
	// Detail is its type, and Note its comment or what the schema says.
	Detail, Note string
}

// Complete returns all that may be typed at a cursor, the nearest in scope first, and the text that it would replace.
func (x *Index) Complete(f *File, offset int) (Span, []Candidate) {
	if f.read().Format == BText {
		return wordAround(f.Text, offset), x.namesInB(f, offset)
	}
	value, level := f.sketch.At(offset), x.LevelOf(f)
	start, end := value.Content()
	if value.Kind != jsonsyntax.String || offset < start {
		return Span{}, nil
	}
	whole := Span{start, end}
	if end == value.End {
		// The rest of the line is no part of a string that is not closed yet.
		whole.End = offset
	}
	if value.IsKey {
		return whole, keysFor(value, f.schemaAt(value.Parent))
	}
	var candidates []Candidate
	switch s := f.schemaAt(value); {
	case s.Holds == holdsModel:
		for _, other := range x.Levels {
			if other != level {
				candidates = append(candidates, Candidate{Text: other.Name, Role: IsModel, Note: other.Doc.Model().Comment})
			}
		}
	case s.Holds == holdsText:
		for _, example := range s.Examples {
			candidates = append(candidates, Candidate{Text: example, Role: IsConstant})
		}
	case level != nil && s.Holds == holdsLabel:
		for _, e := range level.Entities {
			if !e.Sort.IsName() {
				candidates = append(candidates, Candidate{Text: e.Name, Role: IsPredicate, Note: e.Comment})
			}
		}
	case level != nil && s.Holds == holdsFormula:
		at := value.Decoded(offset)
		typed := wordAround(value.Text, at)
		for _, name := range boundAt(level, value.Text, at) {
			candidates = append(candidates, Candidate{Text: name, Role: IsVariable})
		}
		candidates = append(candidates, namesIn(level)...)
		for _, name := range forward.BuiltInNames() {
			candidates = append(candidates, Candidate{Text: name, Role: IsConstant, Detail: "built in"})
		}
		return Span{value.Offset(typed.Start), value.Offset(typed.End)}, distinct(candidates)
	}
	return whole, candidates
}

func keysFor(key *jsonsyntax.Sketch, object *schema) (candidates []Candidate) {
	for _, name := range slices.Sorted(maps.Keys(object.Properties)) {
		if member := key.Parent.Member(name); member == nil || member.Key == key {
			candidates = append(candidates, Candidate{Text: name, Role: IsKey, Note: object.Properties[name].Description})
		}
	}
	return candidates
}

// wordAround returns the word that a cursor touches, or else the cursor.
func wordAround(text string, offset int) Span {
	line := strings.LastIndexByte(text[:offset], '\n') + 1
	for at, name := range notation.Words(text[line:]) {
		if span := (Span{line + at, line + at + len(name)}); span.Touches(offset) {
			return span
		} else if span.Start > offset {
			break
		}
	}
	return Span{offset, offset}
}

// namesIn lists the names in a level's scope.
func namesIn(level *forward.Level) (candidates []Candidate) {
	add := func(name string, role Role, note string) {
		c := Candidate{Text: name, Role: role, Note: note}
		if t := level.TypeOf(name); t != nil {
			c.Detail = t.String()
		}
		candidates = append(candidates, c)
	}
	for _, owner := range slices.Backward(append(slices.Clip(level.Visible()), level)) {
		for _, e := range owner.Entities {
			if found, _ := level.Lookup(e.Name); found != e {
				continue
			}
			if add(e.Name, roleOfSort[e.Sort], e.Comment); e.HasTypeConstant() {
				add(meaning.TypeConstantName(e.Name), IsConstant, "")
			}
		}
	}
	return candidates
}

// namesInB lists the names of the file's model, those that only B text has, and what the event at a cursor binds, as B spells them.
func (x *Index) namesInB(f *File, offset int) []Candidate {
	spellings := map[string]string{}
	var candidates, declared []Candidate
	level := x.LevelOf(f)
	for _, other := range x.componentsInSight(f) {
		if other.component == nil {
			continue
		}
		for _, part := range other.component.Parts {
			role := roleOfSection(part.Section)
			spellings[part.Declares.Name] = part.Declares.Text
			// A variable that a refinement does not declare again has ended.
			if part.Declares.Text != "" && role != IsEvent && (role != IsVariable || other == f) {
				declared = append(declared, Candidate{Text: part.Declares.Text, Role: role})
			}
		}
	}
	if level != nil {
		for _, c := range namesIn(level) {
			c.Text = cmp.Or(spellings[c.Text], btoken.Escape(c.Text))
			candidates = append(candidates, c)
		}
	}
	return distinct(slices.Concat(candidates, declared, f.localsBefore(wordAround(f.Text, offset).Start)))
}

// localsBefore lists the identifiers that are not free, from the start of the event around an offset up to it.
func (f *File) localsBefore(offset int) (candidates []Candidate) {
	start, isFree := offset, map[int]bool{}
	for _, w := range f.words {
		if isFree[w.Start] = true; w.declares && w.kind == Event && w.Start < offset {
			start = w.Start
		}
	}
	if f.component == nil {
		// Nothing is known of scopes, so any may be.
		start, isFree = 0, nil
	}
	for _, w := range identifiersIn(f.Text, Span{start, offset}) {
		if !isFree[w.Start] {
			candidates = append(candidates, Candidate{Text: f.Text[w.Start:w.End], Role: IsVariable})
		}
	}
	return candidates
}

func roleOfSection(section bnames.Section) Role {
	switch section {
	case bnames.Sets:
		return IsSet
	case bnames.Variables, bnames.ConcreteVariables:
		return IsVariable
	case bnames.Events:
		return IsEvent
	}
	return IsConstant
}

// distinct keeps the first candidate with each text.
func distinct(candidates []Candidate) []Candidate {
	seen := map[string]bool{}
	return slices.DeleteFunc(candidates, func(c Candidate) bool {
		isRepeat := seen[c.Text]
		seen[c.Text] = true
		return isRepeat
	})
}
