package draft

import (
	"bytes"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/sourcegraph/conc/iter"

	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// TraceExtension ends the name of each file of the trace.
const TraceExtension = ".trace"

// Trace is what was agreed for one level.
type Trace struct {
	trace.Level
	// Unusable marks one that must not be replaced, which pauses its level.
	Unusable bool
	// Found says what is wrong with its file.
	Found finding.Findings
}

// byFullness has the targets in the order in which their links speak for the model. Rodin can say all that a model does.
var byFullness = [...]trace.Side{trace.Rodin, trace.BSystem}

// Fullest returns the target whose links say most of the model, or nil if there is none.
func (t Trace) Fullest() (trace.Side, *trace.Target) {
	for _, side := range byFullness {
		if agreed := t.Targets[side]; agreed != nil {
			return side, agreed
		}
	}
	return "", nil
}

// Disputed names, in order, the entities and inherited variables that have no agreed state.
func (t Trace) Disputed() (names []string) {
	for _, target := range t.Targets {
		for key, link := range target.Links {
			if _, isEntity := EntityKey(key); isEntity && link.Disputed {
				names = append(names, key.Name)
			}
		}
		for _, pair := range target.Links[InheritedKey].Model.Pairs() {
			if Inheritance(pair.Value) == Disputed {
				names = append(names, pair.Key)
			}
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(names)))
}

// Traces is the files of the trace, each decoded when first needed.
type Traces struct {
	Folder Folder
	stored map[string]func() Trace
	edited map[string]Trace
}

// ReadTraces decodes nothing yet.
func ReadTraces(folder Folder) Traces {
	t := Traces{Folder: folder, stored: map[string]func() Trace{}, edited: map[string]Trace{}}
	for _, name := range folder.Names() {
		level := strings.TrimSuffix(name, TraceExtension)
		t.stored[level] = decoderOf(folder, level)
	}
	return t
}

func decoderOf(folder Folder, level string) func() Trace {
	name := level + TraceExtension
	return sync.OnceValue(func() Trace { return decodeTrace(level, folder.PathOf(name), folder.Files[name]) })
}

func emptyTrace(level string) Trace {
	return Trace{Level: trace.Level{Name: level, Targets: map[trace.Side]*trace.Target{}}}
}

func decodeTrace(level, path string, f File) Trace {
	t := emptyTrace(level)
	if f.Err != nil {
		t.Unusable = true
		t.Found.Fail("unreadable", path, f.Err)
		return t
	}
	decoded, err := trace.Decode(f.Data)
	if errors.Is(err, trace.ErrNewer) {
		t.Unusable = true
		t.Found.Report(diag.Error, "trace-version", path, err.Error(), "upgrade kaossync")
	} else if syntax, ok := errors.AsType[*trace.SyntaxError](err); ok {
		t.Found.Diagnostics = []diag.Diagnostic{{
			Severity: diag.Warning, Code: finding.CodeTraceRebuilt, Place: diag.Place{File: path, Line: syntax.Line, Column: 1},
			Message: syntax.Cause + ", so the links of " + level + " are rebuilt from names and meaning",
		}}
	} else {
		t.Level, t.Name = *decoded, level
	}
	return t
}

// Of returns a level's trace, which is empty if it has none.
func (t Traces) Of(level string) Trace {
	if edited, ok := t.edited[level]; ok {
		return edited
	}
	return t.Stored(level)
}

// Decode has the files of some levels decoded side by side, since they are about to be needed.
func (t Traces) Decode(levels []string) {
	iter.ForEach(levels, func(level *string) { t.Stored(*level) })
}

// Stored returns a level's trace as its file has it.
func (t Traces) Stored(level string) Trace {
	if decode := t.stored[level]; decode != nil {
		return decode()
	}
	return emptyTrace(level)
}

// Agreed returns an entity's state in the model when a target last agreed on it, or none. It answers
// only for a level that an earlier version first synced: the defaults of any other always follow the model.
func (t Traces) Agreed(level string, key meaning.Key) meaning.Values {
	for _, side := range byFullness {
		target := t.Of(level).Targets[side]
		if target != nil && target.Links[DefaultsKey].Model != fitted && !target.Links[LinkKey(key)].Model.IsZero() {
			return meaning.ValuesOf(target.Links[LinkKey(key)].Model)
		}
	}
	return meaning.Values{}
}

// Has reports whether a level has a trace.
func (t Traces) Has(level string) bool {
	_, isEdited := t.edited[level]
	return isEdited || t.stored[level] != nil
}

// Names lists the levels that have a trace, in order.
func (t Traces) Names() []string {
	names := slices.AppendSeq(slices.Collect(maps.Keys(t.stored)), maps.Keys(t.edited))
	slices.Sort(names)
	return slices.Compact(names)
}

func (t Traces) copy() Traces {
	t.edited = maps.Clone(t.edited)
	return t
}

// Without returns the traces less one level's.
func (t Traces) Without(level string) Traces {
	t.Folder, t.stored, t.edited = t.Folder.Copy(), maps.Clone(t.stored), maps.Clone(t.edited)
	t.Folder.Put(level+TraceExtension, nil)
	delete(t.stored, level)
	delete(t.edited, level)
	return t
}

// Apart returns the traces with one level's decoded from its file as it now is, and kept no longer than they are.
func (t Traces) Apart(level string) Traces {
	if t.stored[level] != nil {
		t.stored = maps.Clone(t.stored)
		t.stored[level] = decoderOf(t.Folder, level)
	}
	return t
}

// Moved returns the traces with one level's made another's.
func (t Traces) Moved(from, to string) Traces {
	moved := t.Of(from)
	moved.Name = to
	t = t.Without(from)
	t.edited[to] = moved
	return t
}

// WithLinks returns the traces with the links of each of a level's targets edited.
func (t Traces) WithLinks(level string, edit func(links map[trace.Key]trace.Link)) Traces {
	edited := t.Of(level)
	edited.Targets = maps.Clone(edited.Targets)
	for side, target := range edited.Targets {
		edited.Targets[side] = &trace.Target{Files: target.Files, Links: maps.Clone(target.Links), Unlabelled: target.Unlabelled}
		edit(edited.Targets[side].Links)
	}
	t = t.copy()
	t.edited[level] = edited
	return t
}

// Encode returns the folder with each edited trace written out.
func (t Traces) Encode(models Models) Folder {
	folder := t.Folder.Copy()
	names := slices.Collect(maps.Keys(t.edited))
	encode := func(name *string) []byte {
		level, edited := models.Level(*name), t.edited[*name]
		if level == nil || edited.Unusable || len(edited.Targets) == 0 {
			return nil
		}
		edited.File = FileOf(level)
		if encoded := edited.EncodeMergeable(); !t.says(*name, encoded) {
			return encoded
		}
		return nil
	}
	for i, encoded := range iter.Map(names, encode) {
		if encoded != nil {
			folder.Put(names[i]+TraceExtension, encoded)
		}
	}
	return folder
}

// says reports whether a level's file has the content already. Other line ends, or the format of an earlier release, are no reason to write.
func (t Traces) says(level string, encoded []byte) bool {
	data := t.Folder.Files[level+TraceExtension].Data
	if data == nil || bytes.Equal(data, encoded) || ContentDigest(data) == ContentDigest(encoded) {
		return data != nil
	}
	header := encoded[:bytes.IndexByte(encoded, '\n')]
	return !bytes.HasPrefix(data, header) && bytes.Equal(new(t.stored[level]()).EncodeMergeable(), encoded)
}
