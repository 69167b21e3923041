package bsystem

import (
	"fmt"
	"net/url"
	"strings"
	"unicode"
	"unicode/utf8"

	"kaossync/internal/syntax/btoken"
	"kaossync/internal/syntax/textfile"
)

// typeComment stands before a conjunct that only tells B the type of a name.
const typeComment = "/* kaossync.type */"

// commentBefore returns the comment that only spaces part from an item.
func (c *cursor) commentBefore(it *item) (comment btoken.Token, gapStart int, ok bool) {
	gapStart = max(it.list.start, it.separated)
	comments := c.within(gapStart, it.start)
	if len(comments) == 0 {
		return comment, gapStart, false
	}
	return comments[len(comments)-1], gapStart, true
}

func (o *outline) findLabels(l *list) {
	comments := cursor(within(o.comments, l.start, l.end))
	for _, it := range l.items {
		comment, gapStart, ok := comments.commentBefore(it)
		if !ok {
			continue
		}
		breaks := countNewlines(o.text[comment.End():it.start])
		trailing := breaks > 0 && countNewlines(o.text[gapStart:comment.Start]) == 0
		if label := labelIn(comment.Text); label != "" && breaks <= 1 && !trailing {
			it.label, it.from = label, comment.Start
		}
	}
}

func countNewlines(text string) (count int) {
	for i := range len(text) {
		if text[i] == '\n' || text[i] == '\r' && !strings.HasPrefix(text[i+1:], "\n") {
			count++
		}
	}
	return count
}

// labelIn returns the single word that a comment holds, or nothing.
func labelIn(comment string) string {
	word := comment[2:]
	if comment[1] == '*' {
		word = word[:len(word)-2]
	}
	word = strings.TrimSuffix(strings.TrimPrefix(strings.TrimFunc(word, btoken.IsSpace), "@"), ":")
	if strings.ContainsFunc(word, btoken.IsSpace) || !strings.ContainsFunc(word, isAlphanumeric) {
		return ""
	}
	return unescapeWord(word)
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

func unescapeWord(word string) string {
	if !strings.Contains(word, "%") {
		return word
	}
	if text, err := url.PathUnescape(word); err == nil && utf8.ValidString(text) {
		return text
	}
	return word
}

// escapeWord spells any text as one word that a comment can hold and labelIn reads back.
func escapeWord(text string, encoding textfile.Encoding) string {
	var word strings.Builder
	word.Grow(len(text))
	disguise := !strings.ContainsFunc(text, isAlphanumeric) || strings.HasPrefix(text, "@") || "/* "+text+" */" == typeComment
	for i, r := range text {
		if i == 0 && disguise || r == ':' && i == len(text)-1 || r == '%' || r == '*' || r == ' ' || !unicode.IsPrint(r) {
			word.WriteString(percentEscape(r))
		} else {
			word.WriteRune(r)
		}
	}
	return encoding.Escape(word.String(), percentEscape)
}

func percentEscape(r rune) string {
	var escaped []byte
	for _, b := range []byte(string(r)) {
		escaped = fmt.Appendf(escaped, "%%%02X", b)
	}
	return string(escaped)
}

func labelComment(label string, encoding textfile.Encoding) string {
	return "/* " + escapeWord(label, encoding) + " */"
}
