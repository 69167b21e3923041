package formula

import (
	"fmt"
	"unicode/utf8"
)

// Error is a syntax or type error in a formula.
type Error struct {
	// Start and End are byte offsets into the parsed text.
	Start, End int
	// Hint says how to mend the formula; it may be empty.
	Message, Hint string
}

func (e *Error) Error() string { return e.Message }

func errorAt(start, end int32, hint, format string, args ...any) *Error {
	return &Error{Start: int(start), End: int(end), Message: fmt.Sprintf(format, args...), Hint: hint}
}

// catchError ends the unwinding by which the parser and the type checker leave
// their recursion at the first error.
func catchError(err *error) {
	switch cause := recover().(type) {
	case nil:
	case *Error:
		*err = cause
	default:
		panic(cause)
	}
}

// excerpt shortens a piece of formula for a message.
func excerpt(text string) string {
	limit := 120
	if len(text) <= limit {
		return text
	}
	for limit > 0 && !utf8.RuneStart(text[limit]) {
		limit--
	}
	return text[:limit] + "…"
}

func quoted(text string) string { return "`" + excerpt(text) + "`" }
