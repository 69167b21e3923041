package workspace

import (
	"fmt"
	"strings"

	"kaossync/internal/store/safewrite"
	"kaossync/internal/syntax/diag"
)

// The codes of the notices.
const (
	CodeInterrupted = "interrupted"
	CodeRecovered   = "recovered"
	CodeRescued     = "rescued"
)

// Notices tells the user what an interrupted transaction has left, or what became of it.
func (o Outcome) Notices() []diag.Diagnostic {
	var notices []diag.Diagnostic
	note := func(code, file, message, hint string) {
		notices = append(notices, diag.Diagnostic{Severity: diag.Warning, Code: code, Place: diag.Place{File: file}, Message: message, Hint: hint})
	}
	if o.Interrupted {
		note(CodeInterrupted, "", "a write was cut short, so the files may disagree", "`kaossync once` completes it or takes it back")
	}
	if o.Recovery.Outcome != safewrite.Clean {
		message := fmt.Sprintf("the interrupted %q was completed", o.Recovery.Label)
		if o.Recovery.Outcome == safewrite.RolledBack {
			message = fmt.Sprintf("the interrupted %q was taken back", o.Recovery.Label)
		}
		if len(o.Recovery.Edited) > 0 {
			message += "; your edits to " + strings.Join(o.Recovery.Edited, ", ") + " are kept"
		}
		note(CodeRecovered, "", message, "")
	}
	for _, rescue := range o.Recovery.Rescued {
		note(CodeRescued, rescue.Path, rescue.String(), "")
	}
	return notices
}
