package sync

import (
	"fmt"
	"slices"
	"strings"

	"kaossync/internal/store/workspace"
	"kaossync/internal/syntax/diag"
)

// Side is one of the three places where an element is written.
type Side string

// The sides.
const (
	Model   Side = "model"
	Rodin   Side = "rodin"
	BSystem Side = "bsystem"
)

// Direction names the side that a change is written to.
type Direction string

// The directions.
const (
	ToModel   Direction = "to-model"
	ToRodin   Direction = "to-rodin"
	ToBSystem Direction = "to-bsystem"
)

// Action is what a change does to its element.
type Action string

// The actions. Restored is for what a stale save or a lost file had taken away.
const (
	Added    Action = "added"
	Changed  Action = "changed"
	Removed  Action = "removed"
	Renamed  Action = "renamed"
	Restored Action = "restored"
	// Moved is a goal theorem that went below a new invariant.
	Moved Action = "moved"
)

// Report is what a call did, or would do, and what it left. Its four lists are never nil.
// Paths are relative to the workspace, with forward slashes.
type Report struct {
	Changes     []Change     `json:"changes"`
	Pending     []Pending    `json:"pending"`
	Conflicts   []Conflict   `json:"conflicts"`
	Diagnostics []Diagnostic `json:"diagnostics"`
	// RenamedProofs are the stored proofs that follow a rename, and ReopenedProofs those that no longer fit after the writes.
	RenamedProofs  []Proof `json:"renamedProofs,omitempty"`
	ReopenedProofs []Proof `json:"reopenedProofs,omitempty"`

	// Files are the files written.
	Files []File `json:"-"`
	// RefreshRodin says that a file which Rodin may have loaded is among them.
	RefreshRodin bool `json:"-"`
}

// Change is one element carried to one side.
type Change struct {
	Direction Direction `json:"direction"`
	Rule      string    `json:"rule"`
	Model     string    `json:"model"`
	Element   string    `json:"element"`
	Action    Action    `json:"action"`
	File      string    `json:"file"`
	// From is the former name of a renamed element.
	From string `json:"from,omitempty"`
	// Declares marks a set, a constant or a variable that Rule brought into the model.
	Declares bool `json:"-"`
}

// Pending is an element that is kept as it is, and tried again at the next sync.
type Pending struct {
	Element string `json:"element"`
	Reason  string `json:"reason"`
	Model   string `json:"model"`
	File    string `json:"file"`
	// Line is 0 if it is unknown.
	Line int `json:"line"`
}

// Conflict is a difference that only the user can end.
type Conflict struct {
	Element string `json:"element"`
	Model   string `json:"model"`
	Reason  string `json:"reason"`
	File    string `json:"file"`
	// Base is the last agreed state of what differs, and Sides what each side has now.
	Base  string          `json:"base"`
	Sides map[Side]string `json:"sides"`
	// Users names what still uses a deleted element.
	Users []string `json:"users"`
}

// Diagnostic is a finding about a file. Its Severity is "error", "warning" or "info";
// it has a stable Code, a File, Line and Column, a Message and maybe a Hint.
type Diagnostic = diag.Diagnostic

// File is one file of a transaction.
type File struct {
	Path string
	// Side is empty for the trace and the configuration.
	Side Side
	// Before and After are nil for a file that is absent. Undo and Init give neither.
	Before, After []byte
}

// NeedsUser reports whether there is an error or a conflict.
func (r Report) NeedsUser() bool { return len(r.Conflicts) > 0 || diag.HasErrors(r.Diagnostics) }

// InSync reports whether there was nothing to carry, and nothing is pending or needs the user.
func (r Report) InSync() bool {
	return !r.NeedsUser() && len(r.Changes)+len(r.Pending) == 0 &&
		!slices.ContainsFunc(r.Files, func(f File) bool { return f.Side != "" }) &&
		!slices.ContainsFunc(r.Diagnostics, func(d Diagnostic) bool { return d.Code == workspace.CodeInterrupted })
}

func (r *Report) add(severity diag.Severity, code, file, message, hint string) {
	r.Diagnostics = append(r.Diagnostics, Diagnostic{Severity: severity, Code: code, Place: diag.Place{File: file}, Message: message, Hint: hint})
}

// String says the file, the element and the rule.
func (c Change) String() string {
	element := c.Element
	if c.From != "" {
		element = c.From + " to " + element
	}
	return fmt.Sprintf("%s: %s %s (rule %s)", c.File, c.Action, element, c.Rule)
}

// String says the place, the element and the reason.
func (p Pending) String() string {
	return fmt.Sprintf("%s%s is pending: %s", placePrefix(p.File, p.Line), p.Element, p.Reason)
}

// String says the file, the element and the reason, and on further lines the base and each side.
func (c Conflict) String() string {
	lines := []string{fmt.Sprintf("%sconflict over %s: %s", placePrefix(c.File, 0), c.Element, c.Reason)}
	row := func(name, text string) {
		lines = append(lines, fmt.Sprintf("  %-8s %s", name+":", strings.ReplaceAll(text, "\n", "\n           ")))
	}
	if c.Base != "" {
		row("base", c.Base)
	}
	for _, side := range []Side{Model, Rodin, BSystem} {
		if text, ok := c.Sides[side]; ok {
			row(string(side), text)
		}
	}
	if len(c.Users) > 0 {
		row("used by", strings.Join(c.Users, "\n"))
	}
	return strings.Join(lines, "\n")
}

func placePrefix(file string, line int) string {
	switch {
	case file == "":
		return ""
	case line == 0:
		return file + ": "
	}
	return fmt.Sprintf("%s:%d: ", file, line)
}
