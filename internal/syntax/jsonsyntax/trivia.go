package jsonsyntax

import (
	"strings"
	"unicode/utf8"
)

// Trivia is the white space and the comments between two tokens.

// commentLength measures the comment that text starts with, without its line end; zero if there is none.
func commentLength(text string) int {
	switch {
	case strings.HasPrefix(text, "//"):
		if end := strings.IndexAny(text, "\r\n"); end >= 0 {
			return end
		}
		return len(text)
	case strings.HasPrefix(text, "/*"):
		if end := strings.Index(text[2:], "*/"); end >= 0 {
			return end + len("/**/")
		}
	}
	return 0
}

// stringLength measures the string that text starts with.
func stringLength(text string) int {
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '"':
			return i + 1
		}
	}
	return len(text)
}

// indexOutsideComments finds the first of the wanted bytes in trivia, or gives -1.
func indexOutsideComments(trivia, wanted string) int {
	for i := 0; i < len(trivia); i += max(commentLength(trivia[i:]), 1) {
		if strings.IndexByte(wanted, trivia[i]) >= 0 {
			return i
		}
	}
	return -1
}

func appendComments(comments []string, trivia ...string) []string {
	for _, text := range trivia {
		for i := 0; i < len(text); i++ {
			if length := commentLength(text[i:]); length > 0 {
				comments = append(comments, text[i:i+length])
				i += length - 1
			}
		}
	}
	return comments
}

func hasComment(trivia string) bool { return strings.Contains(trivia, "/") }

// endsInLineComment reports whether a token written after trivia would be swallowed.
func endsInLineComment(trivia string) bool {
	comments := appendComments(nil, trivia)
	return len(comments) > 0 && strings.HasPrefix(comments[len(comments)-1], "//") && strings.HasSuffix(trivia, comments[len(comments)-1])
}

func breaksLine(text string) bool {
	return strings.IndexByte(text, '\n') >= 0 || strings.IndexByte(text, '\r') >= 0
}

func leadingSpace(trivia string) string {
	if end := strings.IndexByte(trivia, '/'); end >= 0 {
		return trivia[:end]
	}
	return trivia
}

// respace replaces the white space that trivia starts with.
func respace(trivia, space string) string { return space + trivia[len(leadingSpace(trivia)):] }

// indentAfter returns the indentation of the line on which trivia ends, given that of the line on which it starts.
func indentAfter(trivia, indent string) string {
	if last := strings.LastIndexAny(trivia, "\r\n"); last >= 0 {
		line := trivia[last+1:]
		return line[:len(line)-len(strings.TrimLeftFunc(line, isSpace))]
	}
	return indent
}

func width(text string) int { return utf8.RuneCountInString(text) }
