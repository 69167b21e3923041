package domainjson

import (
	"errors"
	"slices"
	"strconv"
	"strings"
)

// String spells the cardinality as a model file does: "1", "0..1", "2..*".
func (c Cardinality) String() string {
	switch c.Max {
	case Unbounded:
		return strconv.Itoa(c.Min) + "..*"
	case c.Min:
		return strconv.Itoa(c.Min)
	}
	return strconv.Itoa(c.Min) + ".." + strconv.Itoa(c.Max)
}

var dots = strings.NewReplacer("‥", "..", "…", "..")

func parseCardinality(text string) (Cardinality, error) {
	if strings.TrimSpace(text) == "*" {
		return Cardinality{Max: Unbounded}, nil
	}
	low, high, isRange := strings.Cut(dots.Replace(text), "..")
	if !isRange {
		high = low
	}
	minimum, err := parseBound(low)
	if err != nil || isUnbounded(high) {
		return Cardinality{minimum, Unbounded}, err
	}
	maximum, err := parseBound(high)
	if err == nil && minimum > maximum {
		err = errors.New("its minimum is above its maximum")
	}
	return Cardinality{minimum, maximum}, err
}

// isUnbounded accepts UML's star, and the letter of entity-relationship diagrams.
func isUnbounded(bound string) bool {
	return slices.Contains([]string{"*", "n", "N", "∞"}, strings.TrimSpace(bound))
}

func parseBound(text string) (int, error) {
	bound, err := strconv.ParseUint(strings.TrimSpace(text), 10, 31)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return 0, errors.New("a bound is too large")
	case err != nil:
		return 0, errors.New("its bounds must be whole numbers from 0")
	}
	return int(bound), nil
}
