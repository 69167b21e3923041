package reconcile

import (
	"maps"
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// read brings each active view's reading up to date with its files and with the levels that it sees.
func (s *side) read() {
	altered := map[*forward.Level]bool{}
	for _, v := range s.active() {
		if v.dependsOnPaused() {
			v.pause()
			continue
		}
		if v.reading != nil && !v.isOutdated && !slices.ContainsFunc(v.level.Visible(), func(l *forward.Level) bool { return altered[l] }) {
			continue
		}
		before, variables := v.reading, v.readVariables
		v.read()
		v.readVariables, v.isOutdated = v.variables, false
		altered[v.level] = v.state != active || before == nil || !maps.Equal(variables, v.variables) || !sameNames(before, v.reading)
	}
}

// sameNames reports whether another level would find no difference between two readings.
func sameNames(a, b *backward.Reading) bool {
	return len(a.Pending) == len(b.Pending) && maps.EqualFunc(a.Types, b.Types, (*formula.Type).Equal) &&
		!slices.ContainsFunc(a.Links, func(l *backward.Link) bool { return a.Sort(l.Key.Name) != b.Sort(l.Key.Name) })
}

// pause sets a level aside, with its files as they were found.
func (v *view) pause() {
	v.state, v.reading, v.differences = paused, nil, nil
}

func (v *view) read() {
	outer := v.outer()
	scope := bsystem.Scope{Types: environments{outer, inheritedTypes{v}}, Spellings: outer.spellings()}
	var earlier []*staleView
	for _, pt := range v.parts {
		// B text is parsed by type, so it is read again whenever its scope may have changed.
		if pt.doc != nil && !pt.isOutdated && pt.Part != trace.System {
			continue
		}
		pt.scope = scope
		agreedLabels := v.base.Unlabelled
		err := v.open(pt)
		if err == nil && pt.stale != nil {
			var repaired *staleView
			if repaired, err = v.repair(pt, agreedLabels); repaired != nil {
				earlier = append(earlier, repaired)
			}
		}
		if err != nil {
			v.found.fail("unreadable", pt.file.path, err)
			v.pause()
			return
		}
	}
	if machine := v.dynamic().content(); machine != nil {
		v.variables = variablesOf(machine)
	}
	v.reading = v.readComponents(v.static().content(), v.dynamic().content(), outer)
	v.states = make(map[*meaning.Entity]trace.State, len(v.reading.Links))
	for _, link := range v.reading.Links {
		if link.Entity != nil {
			values := link.Entity.Values()
			v.states[link.Entity] = values.State()
		}
	}
	v.rewindContested(earlier, outer)
}

func (v *view) open(pt *part) error {
	doc, err := v.side.open(pt.file, pt.scope)
	if err != nil {
		return err
	}
	pt.doc, pt.component, pt.isOutdated = doc, doc.Component(), false
	if pt.Part == trace.System {
		pt.component = v.labelled(doc.Component(), v.base.Unlabelled)
		v.noteLabels(pt, pt.component, false)
	}
	if !pt.needsStamp {
		return nil
	}
	if err := v.write(pt, pt.component.Clone()); err != nil {
		return err
	}
	return v.open(pt)
}

func (v *view) readComponents(static, dynamic *bsystem.Component, outer *outer) *backward.Reading {
	return backward.Read(backward.Input{Static: static, Dynamic: dynamic, Outer: outer, Hints: v.hints()})
}

func (v *view) spellings() map[string]string {
	if v.state != active {
		return nil
	}
	return v.parts[0].doc.Spellings()
}
