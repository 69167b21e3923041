package textfile

import (
	"strings"

	"kaossync/internal/syntax/diag"
)

// checkContent refuses what an interrupted save or merge leaves, whatever the format.
func checkContent(file, text string) *diag.Diagnostic {
	if strings.TrimSpace(text) == "" {
		return fileFault(file, "empty-file", "the file is empty", saveAgain)
	}
	if offset := strings.IndexByte(text, 0); offset >= 0 {
		return faultAt(file, text[:offset], offset, "nul-bytes", "the file holds NUL bytes: it is half written, or it is not text", saveAgain)
	}
	for _, marker := range []string{"<<<<<<<", ">>>>>>>"} {
		if offset := findMarker(text, marker); offset >= 0 {
			return faultAt(file, text, offset, "merge-conflict", "the file holds git conflict markers",
				"finish the merge: keep the lines you want, and delete the <<<<<<<, ======= and >>>>>>> lines")
		}
	}
	return nil
}

// findMarker finds marker as the first word of a line.
func findMarker(text, marker string) int {
	for from := 0; ; {
		found := strings.Index(text[from:], marker)
		if found < 0 {
			return -1
		}
		start := from + found
		from = start + len(marker)
		if (start == 0 || text[start-1] == '\n') && (from == len(text) || strings.IndexByte(" \r\n", text[from]) >= 0) {
			return start
		}
	}
}
