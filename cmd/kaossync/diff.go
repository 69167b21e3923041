package main

import (
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"kaossync/internal/cli/terminal"
	"kaossync/internal/plan/target"
	"kaossync/internal/syntax/textfile"
	"kaossync/sync"
)

// A fileDiff is what a dry run would do to one file.
type fileDiff struct {
	File string `json:"file"`
	Diff string `json:"diff"`
}

// diffsOf leaves out the trace, which only records the rest, and proof files, which are not for people to read.
func diffsOf(files []sync.File) []fileDiff {
	diffs := []fileDiff{}
	for _, f := range files {
		if f.Side != "" && !strings.HasSuffix(f.Path, target.ProofExtension) {
			from, before := diffSide("a/", f.Path, f.Before)
			to, after := diffSide("b/", f.Path, f.After)
			diffs = append(diffs, fileDiff{f.Path, udiff.Unified(from, to, before, after)})
		}
	}
	return diffs
}

// diffSide returns the label and the text of one side of a diff.
func diffSide(prefix, path string, data []byte) (label, text string) {
	if data == nil {
		return "/dev/null", ""
	}
	text, _, err := textfile.Decode(path, data)
	if err != nil {
		text = string(data)
	}
	return prefix + path, text
}

func (a *app) printDiffs(files []sync.File) {
	if !a.quiet {
		colour := terminal.Colour(a.stdout)
		for _, d := range diffsOf(files) {
			a.write(paintDiff(d.Diff, colour))
		}
	}
}

// printPreview prints the report of a dry run.
func (a *app) printPreview(report sync.Report) {
	a.printDiffs(report.Files)
	a.printChanges(report)
	a.printFindings(report)
	a.say("Dry run: nothing was written.")
}

func paintDiff(diff string, colour bool) string {
	if !colour {
		return diff
	}
	styles := map[byte]terminal.Style{'+': terminal.Green, '-': terminal.Red, '@': terminal.Cyan}
	var painted strings.Builder
	for line := range strings.Lines(terminal.Printable(diff)) {
		if style, ok := styles[line[0]]; ok {
			line = style.Paint(true, strings.TrimSuffix(line, "\n")) + "\n"
		}
		painted.WriteString(line)
	}
	return painted.String()
}
