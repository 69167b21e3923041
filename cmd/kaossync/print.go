package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"kaossync/internal/cli/terminal"
	"kaossync/internal/store/workspace"
	"kaossync/internal/syntax/diag"
	"kaossync/sync"
)

// write puts text on standard output as it is.
func (a *app) write(text string) {
	if _, err := io.WriteString(a.stdout, text); a.outputErr == nil {
		a.outputErr = err
	}
}

// say prints a line that --quiet and --json leave out.
func (a *app) say(format string, args ...any) {
	if !a.quiet && !a.json {
		a.write(terminal.Printable(fmt.Sprintf(format, args...)) + "\n")
	}
}

func (a *app) printJSON(value any) {
	encoder := json.NewEncoder(a.stdout)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(value); a.outputErr == nil {
		a.outputErr = err
	}
}

func (a *app) printDiagnostics(diagnostics []diag.Diagnostic) {
	var text strings.Builder
	colour := terminal.Colour(a.stderr)
	for _, d := range diagnostics {
		if !a.quiet || d.Severity == diag.Error || (d.Severity == diag.Warning && (a.warningsNeedUser || d.Code == workspace.CodeRescued)) {
			text.WriteString(d.Render(colour))
		}
	}
	_, _ = io.WriteString(a.stderr, text.String()) // There is nowhere left to report a failure.
}

// printFindings prints what a sync left: diagnostics, pending items and conflicts.
func (a *app) printFindings(report sync.Report) {
	a.printDiagnostics(report.Diagnostics)
	for _, pending := range report.Pending {
		a.say("%s", pending)
	}
	colour := terminal.Colour(a.stdout)
	for _, conflict := range report.Conflicts {
		headline, sides, _ := strings.Cut(terminal.Printable(conflict.String())+"\n", "\n")
		a.write(terminal.Red.Paint(colour, headline) + "\n" + sides)
	}
	if len(report.Conflicts) > 0 {
		a.say("To end a conflict, make the sides agree, or run: kaossync resolve NAME --take model|rodin|bsystem")
	}
}

func (a *app) printChanges(report sync.Report) {
	if a.quiet {
		return
	}
	for _, line := range report.Summary() {
		a.say("%s", line)
	}
}

// finish prints the report of a call that wrote, and ends the command.
func (a *app) finish(report sync.Report) error {
	if a.json {
		a.printJSON(report)
		return verdict(report)
	}
	a.printChanges(report)
	a.printFindings(report)
	a.adviseRefresh(report)
	if left := leftOver(report); left != "" {
		a.say("Left: %s.", left)
	} else {
		a.say("In sync.")
	}
	return verdict(report)
}

func (a *app) adviseRefresh(report sync.Report) {
	if report.RefreshRodin {
		a.say("%s, %s.", terminal.RefreshAdvice, terminal.AutomaticRefreshAdvice)
	}
}

// leftOver counts what is not in sync for good, or is "".
func leftOver(report sync.Report) string {
	return tally(counted{countOf(report.Diagnostics, diag.Error), "error"}, counted{len(report.Conflicts), "conflict"}, counted{len(report.Pending), "pending item"})
}

func countOf(diagnostics []diag.Diagnostic, severity diag.Severity) int {
	count := 0
	for _, d := range diagnostics {
		if d.Severity == severity {
			count++
		}
	}
	return count
}

// counted is a number of things.
type counted struct {
	number int
	noun   string
}

func (c counted) String() string {
	if c.number == 1 {
		return "1 " + c.noun
	}
	return fmt.Sprintf("%d %ss", c.number, c.noun)
}

// tally lists the counts that are not zero.
func tally(counts ...counted) string {
	var parts []string
	for _, c := range counts {
		if c.number > 0 {
			parts = append(parts, c.String())
		}
	}
	return strings.Join(parts, ", ")
}

func pathsOf(files []sync.File) []string {
	paths := make([]string, len(files))
	for i, f := range files {
		paths[i] = f.Path
	}
	return paths
}

// filesOutput is the JSON of a command that writes files which no change accounts for.
type filesOutput struct {
	sync.Report
	Paths []string `json:"files"`
}
