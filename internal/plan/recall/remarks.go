package recall

import (
	"slices"
	"strings"
	"unicode"

	"kaossync/internal/syntax/btoken"
	"kaossync/internal/syntax/textfile"
)

// Comments mean nothing to a sync, but they are somebody's work, and a stale save can undo a pull of them.

func (all items) addRemark(comment string) {
	const longestShown = 40
	text := strings.Join(strings.Fields(strings.Trim(comment, "/*")), " ")
	shown := []rune(text)
	// Two people may each write TODO.
	isCommon := !strings.ContainsFunc(text, func(r rune) bool { return r == ' ' || unicode.IsDigit(r) })
	all.add("remark "+text, present, item{element: `the comment "` + string(shown[:min(len(shown), longestShown)]) + `"`, isOwn: true, isCommon: isCommon})
}

// addRestOfB adds what the component does not have: the comments that are neither labels nor the model's, and clauses such as DEFINITIONS.
func (all items) addRestOfB(name string, data []byte, ofModel string) {
	text, _, _ := textfile.Decode(name, data) // It has been parsed.
	tokens, comments, _ := btoken.Scan(text)
	isLabel := map[string]bool{"kaossync.type": true}
	for at, it := range all {
		if strings.HasSuffix(at, " label") {
			isLabel[it.text] = true
		}
	}
	for _, comment := range comments {
		words := strings.Fields(strings.Trim(comment.Text, "/*"))
		if len(words) > 0 && !slices.Equal(words, strings.Fields(ofModel)) && (len(words) > 1 || !isLabel[strings.Trim(words[0], "@:")]) {
			all.addRemark(comment.Text)
		}
	}
	clause, entry := "", []string(nil)
	// The last two tokens are the component's END and the end of the text.
	for i, token := range tokens[:max(0, len(tokens)-1)] {
		if !btoken.IsClause(token.Text) && token.Text != ";" && i < len(tokens)-2 {
			entry = append(entry, token.Text)
			continue
		}
		if text := strings.Join(entry, " "); slices.Contains(unreadClauses, clause) {
			// A definition is known by its name, and the rest of one that has a semicolon by its text.
			name, _, _ := strings.Cut(text, " == ")
			all.add(clause+" "+name, "="+text, item{element: clause, isOwn: true, isCommon: len(entry) < 2})
		}
		if entry = entry[:0]; btoken.IsClause(token.Text) {
			clause = token.Text
		}
	}
}

var unreadClauses = []string{"DEFINITIONS", "INCLUDES", "EXTENDS", "USES", "IMPORTS", "PROMOTES", "CONSTRAINTS", "VALUES", "LOCAL_OPERATIONS"}
