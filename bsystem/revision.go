package bsystem

import (
	"strings"

	"kaossync/internal/syntax/btoken"
	"kaossync/internal/syntax/textfile"
)

const revisionPrefix = "/* kaossync.revision: "

// Revision returns the stamp of a file, even of one with a syntax error, or "" if it has none.
func Revision(data []byte) string {
	text, _, err := textfile.Decode("", data)
	if err != nil {
		return ""
	}
	// The stamp is near the top, so the text after its last mention need not be scanned.
	last := strings.LastIndex(text, revisionPrefix)
	if last < 0 {
		return ""
	}
	if length := strings.Index(text[last:], "*/"); length >= 0 {
		text = text[:last+length+2]
	}
	_, comments, _ := btoken.Scan(text)
	_, revision := findRevision(comments)
	return revision
}

func findRevision(comments []btoken.Token) (comment btoken.Token, revision string) {
	for _, comment := range comments {
		if rest, ok := strings.CutPrefix(comment.Text, revisionPrefix); ok {
			return comment, unescapeWord(strings.TrimSpace(strings.TrimSuffix(rest, "*/")))
		}
	}
	return comment, ""
}

// stampEdits put the stamp on its own line after the header, and nowhere else.
func (e *editor) stampEdits(o *outline) []textfile.Edit {
	var edits []textfile.Edit
	if old, _ := findRevision(o.comments); old.Text != "" {
		removal := textfile.Edit{Start: old.Start, End: old.End(), Text: " "}
		rest := strings.TrimLeft(o.text[old.End():], " \t")
		if indent, ok := indentAt(o.text, old.Start); ok && newlineSize(rest) > 0 {
			removal = textfile.Edit{Start: old.Start - len(indent), End: len(o.text) - len(rest) + newlineSize(rest)}
		}
		edits = append(edits, removal)
	}
	if e.want.Revision == "" {
		return edits
	}
	at := o.headerEnd
	if len(o.sections) > 0 && o.sections[0].slot == slotRefines {
		at = o.sections[0].end
	}
	stamp := revisionPrefix + escapeWord(e.want.Revision, e.encoding) + " */" + e.newline
	return append(edits, textfile.Edit{Start: at, End: at, Text: e.lineBreakAfter(o.text[:at]) + stamp})
}
