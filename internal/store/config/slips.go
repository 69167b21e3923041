package config

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"kaossync/internal/store/disk"
	"kaossync/internal/syntax/diag"
)

const (
	curlyQuotes        = "“”„‘’‚«»"
	straightQuotesHint = `write straight quotes (") or none; a word processor makes them curly`
)

// inCurlyQuotes leaves an apostrophe within a name alone.
var inCurlyQuotes = regexp.MustCompile(`(^|,)\s*[` + curlyQuotes + `]`)

func quotesHint(text string) string {
	if inCurlyQuotes.MatchString(text) {
		return straightQuotesHint
	}
	return ""
}

// doubt objects to a value that is legal, but cannot be what was meant. Curly quotes, which YAML takes
// for part of it, are an error unless they do no new harm: in a pattern, or in a path that exists under that name.
func (s setting) doubt(text string, from source) *diag.Diagnostic {
	switch {
	case quotesHint(text) != "":
		d := fault("config-quotes", from.place, fmt.Sprintf("the curly quotes in %s are taken as part of the value of %s", text, s.key), straightQuotesHint)
		if s.kind != pathKind || exists(text, from.base) {
			d.Severity = diag.Info
		}
		return d
	case s.kind == pathKind && isOnForeignDrive(text):
		return &diag.Diagnostic{Severity: diag.Info, Code: "config-path", Place: from.place,
			Message: s.key + " is a path of Windows, which here is the name of a folder in the workspace", Hint: "a relative path works on every system"}
	}
	return nil
}

var onDrive = regexp.MustCompile(`^([A-Za-z]:[\\/]|\\\\)`)

func isOnForeignDrive(path string) bool {
	return filepath.Separator == '/' && onDrive.MatchString(path)
}

// inLocalSpelling takes the backslashes of a path from Windows for separators, unless a file has that very name.
func inLocalSpelling(path, base string) string {
	if !strings.Contains(path, `\`) || filepath.Separator != '/' || isOnForeignDrive(path) || exists(path, base) {
		return path
	}
	return strings.ReplaceAll(path, `\`, "/")
}

func exists(path, base string) bool {
	path, err := disk.Locate(base, path)
	if err == nil {
		_, err = os.Lstat(path)
	}
	return err == nil
}
