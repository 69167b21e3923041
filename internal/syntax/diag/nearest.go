package diag

import (
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

const (
	// maxTypos is the most slips that a long word may hold and still be recognised.
	maxTypos = 3
	// maxWordLength keeps the quadratic comparison away from text that is no name.
	maxWordLength = 256
)

// Nearest returns the candidate that word is most likely a slip for, or "" if
// none is close. A candidate that differs only in case wins; of two that are
// equally close, the first in sorted order, so the candidates' order is free.
func Nearest(word string, candidates []string) string {
	length := utf8.RuneCountInString(word)
	if length > maxWordLength {
		return ""
	}
	lower := strings.ToLower(word)
	best, limit := "", min((length+1)/3, length-2, maxTypos)
	limit = max(limit, 0)
	for _, candidate := range candidates {
		if gap := utf8.RuneCountInString(candidate) - length; gap > limit || -gap > limit {
			continue
		}
		typos := countTypos(lower, strings.ToLower(candidate))
		if typos < limit || typos == limit && (best == "" || candidate < best) {
			best, limit = candidate, typos
		}
	}
	return best
}

// countTypos is the edit distance, with two swapped neighbours counted as one slip.
func countTypos(a, b string) int {
	distance := levenshtein.ComputeDistance(a, b)
	if distance != 2 || len(a) != len(b) {
		return distance
	}
	i := 0
	for a[i] == b[i] {
		i++
	}
	if i+1 < len(a) && a[i] == b[i+1] && a[i+1] == b[i] && a[i+2:] == b[i+2:] {
		return 1
	}
	return distance
}
