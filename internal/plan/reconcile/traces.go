package reconcile

import (
	"bytes"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// TraceExtension ends the name of each file of the trace.
const TraceExtension = ".trace"

// A levelTrace is one file of the trace, decoded when first needed.
type levelTrace struct {
	*trace.Level
	// unusable marks one that must not be replaced, which pauses its level.
	unusable bool
}

func (p *planner) traceOf(level string) *levelTrace {
	if p.traces[level] == nil {
		p.traces[level] = p.decodeTrace(level)
	}
	return p.traces[level]
}

func (p *planner) decodeTrace(level string) *levelTrace {
	f := p.traceFiles.file(level + TraceExtension)
	empty := &trace.Level{Name: level, Targets: map[trace.Side]*trace.Target{}}
	if !f.exists() {
		return &levelTrace{Level: empty}
	}
	if f.err != nil {
		p.lasting.fail("unreadable", f.path, f.err)
		return &levelTrace{empty, true}
	}
	decoded, err := trace.Decode(f.data)
	if errors.Is(err, trace.ErrNewer) {
		p.lasting.report(diag.Error, "trace-version", f.path, err.Error(), "upgrade kaossync")
		return &levelTrace{empty, true}
	}
	if syntax, ok := errors.AsType[*trace.SyntaxError](err); ok {
		p.lasting.diagnostics = append(p.lasting.diagnostics, diag.Diagnostic{
			Severity: diag.Warning, Code: codeTraceRebuilt, Place: diag.Place{File: f.path, Line: syntax.Line, Column: 1},
			Message: syntax.Cause + ", so the links of " + level + " are rebuilt from names and meaning",
		})
		return &levelTrace{Level: empty}
	}
	decoded.Name = level
	return &levelTrace{Level: decoded}
}

// tracedLevels names the levels that have a file in the trace.
func (p *planner) tracedLevels() []string {
	var names []string
	for _, f := range p.traceFiles.present() {
		names = append(names, strings.TrimSuffix(f.name, TraceExtension))
	}
	return names
}

func (p *planner) forgetTrace(level string) {
	p.traceFiles.file(level + TraceExtension).data = nil
	delete(p.traces, level)
}

// moveTrace makes one level's trace another's.
func (p *planner) moveTrace(from, to string) {
	t := p.traceOf(from)
	p.forgetTrace(from)
	t.Name, p.traces[to] = to, t
}

func (p *planner) storeTraces() {
	for name, t := range p.traces {
		level := p.result.Level(name)
		if level == nil || t.unusable || len(t.Targets) == 0 {
			continue
		}
		t.File = path.Base(level.Doc.File())
		f, encoded := p.traceFiles.file(name+TraceExtension), t.Encode()
		// A checkout with other line ends is no reason to write.
		if f.data == nil || (!bytes.Equal(f.data, encoded) && contentDigest(f.data) != contentDigest(encoded)) {
			f.data = encoded
		}
	}
}

// checkFolders reports whether there is anything to sync, and pauses each target whose folder is gone.
func (p *planner) checkFolders() bool {
	for _, f := range []*folder{p.models, p.traceFiles} {
		if f.Err != nil {
			p.lasting.fail("unreadable", f.Path, f.Err)
			return false
		}
	}
	if len(p.models.present()) == 0 {
		rodin := p.side(trace.Rodin)
		if len(p.tracedLevels()) > 0 || rodin == nil || len(rodin.components()) == 0 {
			p.lasting.report(diag.Error, "no-model", p.models.Path, "the model folder is missing or holds no model, so nothing is synced",
				"restore it, or start a workspace with `kaossync init` or `kaossync adopt`")
			return false
		}
	}
	for _, s := range p.sides {
		s.checkFolder()
	}
	return true
}

func (s *side) checkFolder() {
	p := s.planner
	if s.folder.Err != nil {
		s.paused = true
		p.lasting.fail("unreadable", s.folder.Path, s.folder.Err)
		return
	}
	if len(s.components()) > 0 || p.in.Request.TakeAll == trace.Model {
		return
	}
	s.paused = slices.ContainsFunc(p.tracedLevels(), func(level string) bool { return p.traceOf(level).Targets[s.Side()] != nil })
	if s.paused {
		p.lasting.report(diag.Error, "folder-missing", s.folder.Path,
			fmt.Sprintf("the folder is missing or was emptied, so %s is paused; nothing is taken as deleted", s.Title()),
			"restore it, or generate it again with `kaossync resolve --all --take model`")
	}
}

// placeOrphans deals with each trace whose model is gone: it was renamed, or deleted.
func (p *planner) placeOrphans() {
	for _, name := range p.tracedLevels() {
		if p.result.Level(name) != nil {
			continue
		}
		orphan := p.traceOf(name)
		if heir := p.heirOf(orphan); heir != nil {
			p.moveTrace(name, heir.Name)
		} else if !orphan.unusable && !diag.HasErrors(p.modelDiagnostics) {
			p.dropOrphan(orphan)
		}
	}
}

// heirOf returns the level without a trace that has the orphan's model file or one of its components.
func (p *planner) heirOf(orphan *levelTrace) *forward.Level {
	for _, level := range p.result.Levels {
		if orphan.unusable || level.Broken || p.traceFiles.has(level.Name+TraceExtension) || p.traces[level.Name] != nil {
			continue
		}
		if path.Base(level.Doc.File()) == orphan.File || orphan.declaresAs(level) {
			return level
		}
		for _, s := range p.sides {
			for _, f := range s.Files(level) {
				if t := orphan.Targets[s.Side()]; t != nil && t.File(f.Part) != nil && t.File(f.Part).Name == f.Name {
					return level
				}
			}
		}
	}
	return nil
}

// declaresAs reports whether the trace links some names, and the level declares them all.
func (t *levelTrace) declaresAs(level *forward.Level) bool {
	found := false
	for _, target := range t.Targets {
		for key := range target.Links {
			if key.Kind == trace.Name {
				if found = level.Entity(meaning.Key{Name: key.Name}) != nil; !found {
					return false
				}
			}
		}
	}
	return found
}

func (p *planner) dropOrphan(orphan *levelTrace) {
	type leftover struct {
		side      trace.Side
		file      *file
		generated string
	}
	var left []leftover
	conflict := Conflict{
		ConflictID: ConflictID{orphan.Name, trace.Key{Kind: trace.Header, Name: orphan.Name}}, File: path.Join(p.models.Path, orphan.File),
		Sides:  map[trace.Side]string{trace.Model: absent},
		Reason: "the model file is gone, but its components are still there; taking the model deletes those that hold nothing of yours, taking rodin derives the model again",
	}
	for _, s := range p.sides {
		if s.paused {
			return
		}
		if t := orphan.Targets[s.Side()]; t != nil {
			for _, bound := range t.Files {
				if s.folder.has(bound.Name) {
					left = append(left, leftover{s.Side(), s.folder.file(bound.Name), bound.Generated})
					conflict.Sides[s.Side()] = strings.TrimSpace(conflict.Sides[s.Side()] + " " + bound.Name)
				}
			}
		}
	}
	switch winner := p.decisionOn(conflict.ConflictID); {
	case len(left) == 0:
	case winner == trace.Model:
		for _, c := range left {
			if c.file.err == nil && c.generated == contentDigest(c.file.data) {
				c.file.data = nil
				p.changes = append(p.changes, Change{To: c.side, Action: Removed, Rule: ruleComponent, Model: orphan.Name, Element: componentName(c.file.name), File: c.file.path})
			}
		}
	case winner == trace.Rodin || p.in.Request.Adopt:
		p.in.Request.Adopt = true
	default:
		p.lasting.conflicts = append(p.lasting.conflicts, conflict)
		return
	}
	p.forgetTrace(orphan.Name)
}

// linkKey returns the key that an entity has in the trace.
func linkKey(key meaning.Key) trace.Key {
	return trace.Key{Kind: linkKinds[key.Space], Name: key.Name}
}

var linkKinds = [...]trace.Kind{meaning.Names: trace.Name, meaning.AxiomLabels: trace.Axiom, meaning.InvariantLabels: trace.Invariant}

// entityKey is the inverse of linkKey; it fails for a link that is no entity's.
func entityKey(key trace.Key) (meaning.Key, bool) {
	space := slices.Index(linkKinds[:], key.Kind)
	return meaning.Key{Space: meaning.Space(space), Name: key.Name}, space >= 0
}
