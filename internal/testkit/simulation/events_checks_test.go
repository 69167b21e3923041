package simulation

import (
	"cmp"
	"maps"
	"path"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/plan/planner"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/static"
	"kaossync/trace"
)

// check is law 2 at all times, and law 4 once nothing is listed.
func (s *eventWorld) check(plan *planner.Plan) {
	// A save of B text may leave a ref below it dangling, which is that file's error.
	for _, d := range plan.Diagnostics {
		s.require(d.Severity != diag.Error || d.Code == string(static.BadRefinement) && path.Dir(d.File) == folders[trace.BSystem], "the sync reports %v", &d)
	}
	isSettled := len(findingsOf(plan)) == 0 && !diag.HasErrors(plan.Diagnostics)
	for _, n := range slices.Sorted(maps.Keys(s.isWanted)) {
		rodin, text := eventFiles(s.home[n])
		inRodin, inText := hasNumber(s.get(rodin), n), hasNumber(s.get(text), n)
		// If both sides were saved over it, only a conflict still has it.
		isShown := slices.ContainsFunc(plan.Conflicts, func(c planner.Conflict) bool { return hasNumber(c.Base, n) })
		s.require(!s.isWanted[n] || inRodin || inText || isShown, "law 2: %s is lost", n)
		s.require(s.isWanted[n] || !isSettled || s.wasRenamed[n] || !inRodin && !inText, "law 2: %s was deleted, and is back", n)
	}
	var inRodin, inText eventNumbers
	for level := 0; level < s.levels && isSettled; level++ {
		inRodin, inText = s.numbersInRodin(level, inRodin), s.numbersInText(level, inText)
		s.require(maps.EqualFunc(inRodin, inText, slices.Equal), "law 4: at level %d Rodin has %v, and B text %v", level, inRodin, inText)
		s.checkVariant(level, plan)
	}
}

func (s *eventWorld) checkVariant(level int, plan *planner.Plan) {
	_, file := eventFiles(level)
	doc, err := bsystem.Parse(file, []byte(s.get(file)), bsystem.Scope{})
	s.must(err)
	variants := s.rodinMachine(level).Variants
	s.require(len(variants) <= 1, "level %d has %d variants in Rodin", level, len(variants))
	inRodin, inText := numbersIn(append(variants, bsystem.Clause{})[0].Text), numbersIn(cmp.Or(doc.Variant(), &bsystem.Clause{}).Text)
	isListed := slices.ContainsFunc(plan.Diagnostics, func(d diag.Diagnostic) bool {
		return d.File == file && strings.Contains(d.Message, "cannot say the variant")
	})
	s.require(slices.Equal(inRodin, inText) || isListed && inText == nil, "law 4: at level %d the variant has %v in Rodin, and %v in B text", level, inRodin, inText)
}

// eventNumbers has the numbers in each event that can happen, inherited ones included.
type eventNumbers map[string][]string

func (s *eventWorld) numbersInRodin(level int, above eventNumbers) eventNumbers {
	all := eventNumbers{}
	for _, e := range s.rodinMachine(level).Events[1:] {
		var numbers []string
		if e.Extended {
			numbers = above[e.Refines[0]]
		}
		for _, clause := range slices.Concat(e.Guards, e.Actions) {
			numbers = append(slices.Clip(numbers), numbersIn(clause.Text)...)
		}
		if len(numbers) > 0 {
			all[e.Label] = slices.Sorted(slices.Values(numbers))
		}
	}
	return all
}

func (s *eventWorld) numbersInText(level int, above eventNumbers) eventNumbers {
	_, file := eventFiles(level)
	doc, err := bsystem.Parse(file, []byte(s.get(file)), bsystem.Scope{})
	s.must(err)
	all := eventNumbers{}
	maps.Copy(all, above)
	for _, e := range doc.Component().Events[1:] {
		delete(all, e.Label)
	}
	for _, e := range doc.Component().Events[1:] {
		label, _, _ := strings.Cut(e.Label, "_ev")
		if delete(all, label); len(numbersIn(e.Body)) > 0 {
			defer func() { all[label] = slices.Sorted(slices.Values(numbersIn(e.Body))) }()
		}
	}
	return all
}
