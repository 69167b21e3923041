package simulation

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"kaossync/internal/plan/planner"
	"kaossync/trace"
)

// end saves every edit and ends every conflict, and then tries laws 4 and 5.
func (s *session) end() {
	for _, e := range s.editors {
		e.finish()
	}
	s.resolveAll()
	s.removeOrphans()
	if plan := s.resolveAll(); len(plan.Pending) > 0 {
		s.unfinished++
		return
	}
	s.requireSameMeaning(s.byFirstNames(s.specification()), s.byFirstNames(s.afresh().specification()), "synced and generated afresh")
	s.requireSavesDoNotMatter()
}

func (s *session) resolveAll() *planner.Plan {
	for attempts := 0; len(s.checkedSync().Conflicts) > 0; attempts++ {
		s.require(attempts < 60, "no choice ends %v", s.last.Conflicts)
		if attempts < 20 {
			s.resolveSome()
		} else {
			// Two items of one enumeration wait for each other.
			s.resolve(s.last.Conflicts)
		}
	}
	return s.last
}

// removeOrphans deletes what still uses a thing that is gone.
func (s *session) removeOrphans() {
	for _, e := range s.editors {
		for _, t := range s.things {
			if t.level != e.level || t.uses == nil || s.live(t.uses.name()) != 0 || s.viewOf(s.get(e.file))[t.name()] == 0 {
				continue
			}
			if e.reload(); e.wordOf(t.name()) != "" {
				e.cut(t)
				e.finish()
			}
		}
	}
}

// requireSavesDoNotMatter is law 5: some additions, saved at once and step by step.
func (s *session) requireSavesDoNotMatter() {
	atOnce, stepwise := s.fork(""), s.fork("")
	e := pick(s.world, slices.DeleteFunc(slices.Clone(s.editors), func(e *editor) bool { return e.side == trace.Model }))
	text := s.get(e.file)
	for range 3 {
		k := pick(s.world, kinds)
		if !e.holds(k) {
			continue
		}
		_, words := s.newThing(k, e.level, e.file, false)
		steps, _ := e.typist().add(k, strings.NewReplacer(append(words, "USED", "0")...))
		s.Shuffle(len(steps), func(i, j int) { steps[i], steps[j] = steps[j], steps[i] })
		for _, step := range steps {
			text = step(text)
			stepwise.put(e.file, text)
			stepwise.sync()
		}
	}
	atOnce.put(e.file, text)
	atOnce.sync()
	for _, name := range s.filesIn("model") {
		once, steps := atOnce.elements(name), stepwise.elements(name)
		s.require(slices.Equal(once, steps), "law 5: one save gives %v, several give %v", once, steps)
	}
}

// elements spells a model's elements in an order of their own.
func (w *world) elements(file string) []string {
	var all []string
	for _, el := range w.model(file).Model().Elements {
		el.ID = 0
		text, err := json.Marshal(el)
		w.must(err)
		all = append(all, string(text))
	}
	slices.Sort(all)
	return all
}

// byFirstNames hides the one name that may differ: a relation that is renamed by hand keeps its type constant.
func (s *session) byFirstNames(spec specification) specification {
	for _, says := range spec {
		for _, statement := range slices.Collect(maps.Keys(says)) {
			delete(says, statement)
			for _, t := range s.things {
				for _, name := range t.name().words[1:] {
					statement = replaceWord(statement, "T_"+name, "T_"+t.String())
				}
			}
			says[statement] = true
		}
	}
	return spec
}
