package reach

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/zeebo/xxh3"

	"kaossync/internal/plan/draft"
	"kaossync/internal/rules/forward"
	"kaossync/trace"
)

// BehaviourStands reports whether events and goals would come out as they did when last settled, with nothing to report.
// Those span levels, so this spares an edit of an axiom the reading of them all.
func BehaviourStands(w draft.Workspace, goals []byte, settled Settled) bool {
	common := commonDigest(w, goals)
	return !slices.ContainsFunc(w.Models.Levels, func(level *forward.Level) bool {
		was := settled[level.Name]
		return was.Behaviour == "" || was.Trace != traceDigest(w, level) || behaviourOf(w, common, level, was) != was.Behaviour
	})
}

// behaviourOf digests all that the events and goals of a level depend on: the types of its names, and its files but for their axioms.
// It is what it was if the level has not been read, and "" if it could not be.
func behaviourOf(w draft.Workspace, common string, model *forward.Level, was SettledLevel) string {
	sum := xxh3.New()
	_, _ = sum.WriteString(common) // A hash takes every write.
	for _, s := range w.Sides {
		level := s.Level(model.Name)
		switch {
		case level.Status == draft.InStep:
			return was.Behaviour
		case level.Status != draft.Open || len(level.Reading.Pending) > 0:
			return ""
		}
		_, _ = fmt.Fprintln(sum, s.Side(), xxh3.Hash128(s.Folder.Files[draft.GoalMachineFile(model.Name)].Data))
		for _, pt := range level.Parts {
			if _, _ = fmt.Fprintln(sum, pt.Name, pt.Content.Sees); pt.Part != trace.Context {
				writeWithoutAxioms(sum, pt)
			}
		}
	}
	for _, e := range model.Entities {
		if typ := model.TypeOf(e.Name); typ != nil && e.Sort.IsName() {
			_, _ = sum.WriteString(e.Name + " " + e.Sort.String() + " " + typ.String() + "\n")
		}
		if e.HasTypeConstant() {
			_, _ = sum.WriteString("with its type constant\n")
		}
	}
	return draft.ShortHex(sum.Sum128())
}

// writeWithoutAxioms leaves an axiom in if it does not stand in the file as it was read, which only costs time.
func writeWithoutAxioms(sum *xxh3.Hasher, pt draft.Part) {
	rest := pt.Data
	for _, axiom := range pt.Content.Axioms {
		before, after, isThere := bytes.Cut(rest, []byte(axiom.Text))
		if !isThere {
			break
		}
		_, _ = sum.Write(before)
		rest = after
	}
	_, _ = sum.Write(rest)
}
