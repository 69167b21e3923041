// Package diag describes a fault in a user's file: where it is, why, and what to do.
package diag

import (
	"fmt"
	"slices"
)

// Severity says whether a diagnostic stops work on its file.
type Severity string

// The severities, as --json prints them.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Info    Severity = "info"
)

// Place is a position in a file. Lines and columns count characters from 1; zero is unknown.
type Place struct {
	// File is relative to the workspace, with forward slashes.
	File   string `json:"file"`
	Line   int    `json:"line"`
	Column int    `json:"column"`
	// Source is the text of that line.
	Source string `json:"-"`
}

// Diagnostic is one finding. Code is a stable kebab-case name for its kind.
type Diagnostic struct {
	Severity Severity `json:"severity"`
	Code     string   `json:"code"`
	Place
	// Length counts the characters that it is about, from Column on. It is zero if that is not known.
	Length  int    `json:"-"`
	Message string `json:"message"`
	Hint    string `json:"hint,omitempty"`
	// Event and Label name the element of a specification that a static error is about.
	Event string `json:"event,omitempty"`
	Label string `json:"label,omitempty"`
}

// Error makes a *Diagnostic usable as the error of a reader.
func (d *Diagnostic) Error() string {
	if d.Line == 0 {
		return fmt.Sprintf("%s: %s", d.File, d.Message)
	}
	return fmt.Sprintf("%s:%d:%d: %s", d.File, d.Line, d.Column, d.Message)
}

// HasErrors reports whether any of the diagnostics is an error.
func HasErrors(diagnostics []Diagnostic) bool {
	return slices.ContainsFunc(diagnostics, func(d Diagnostic) bool { return d.Severity == Error })
}
