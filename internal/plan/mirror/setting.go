package mirror

import (
	"bytes"
	"slices"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// Setting says whether events are to be carried.
type Setting uint8

// The settings. AsBefore goes by the trace, and is on in a workspace that has none yet.
const (
	AsBefore Setting = iota
	On
	Off
)

// The link that marks a level which was last synced with its events carried.
var (
	carriedKey  = trace.Key{Kind: trace.Header, Name: "events"}
	carried     = trace.NewState(trace.Pair{Key: "events", Value: "carried"})
	carriedLink = trace.Link{Origin: trace.Model, Model: carried, Target: carried}
)

// IsOn reports whether a workspace has its events carried. It is only on trial in one that has lost
// its trace: that may be older than the setting, so it stays on only if nothing would have to change.
func (s Setting) IsOn(w draft.Workspace) (isOn, isOnTrial bool) {
	levels := w.Traces.Names()
	switch {
	case s != AsBefore:
		return s == On, false
	case len(levels) == 0:
		isFilled := func(s draft.Side) bool { return len(s.Components()) > 0 }
		return true, len(w.Models.Levels) > 0 && len(w.Sides) > 1 && isFilled(w.Sides[0]) && isFilled(w.Sides[1])
	}
	// The mark is looked for in the bytes, so that a trace which a merge has damaged still tells.
	return slices.ContainsFunc(levels, func(level string) bool {
		return bytes.Contains(w.Traces.Folder.Files[level+draft.TraceExtension].Data, []byte("\tevents=carried\t"))
	}), false
}

// Mark records in the open levels of a side whether their events are carried.
func Mark(s draft.Side, isOn bool) draft.Side {
	link := carriedLink
	if s = s.Copy(); !isOn {
		link = trace.Link{}
	}
	for _, level := range s.Open() {
		s.Put(level.Recording(map[trace.Key]trace.Link{carriedKey: link}))
	}
	return s
}

const turnOn = "set bsystem.events to true in kaossync.yaml to have them carried both ways"

// OffNotice says that Rodin and the B text may differ in their events.
func OffNotice() diag.Diagnostic {
	return diag.Diagnostic{Severity: diag.Info, Code: finding.CodeEventsOff, Message: "events are not carried between Rodin and B text, so they may differ there", Hint: turnOn}
}
